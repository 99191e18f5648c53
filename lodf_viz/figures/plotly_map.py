"""A scene's map as a Plotly figure. Marks that look alike share a trace, which keeps large grids quick."""

from collections.abc import Iterator, Sequence
from math import ceil
from textwrap import wrap
from typing import Any

import numpy as np

from lodf_viz.figures import plotly_hover
from lodf_viz.figures.marks import Area, Label, Marks, Places, Stroke, Symbol, text_width
from lodf_viz.figures.panes import Panes
from lodf_viz.figures.plotly_parts import LOOK, WIDTH, Trace, plain
from lodf_viz.figures.viewport import Viewport
from lodf_viz.scene import FlowChange, Scene
from lodf_viz.scene.palette import LIGHT, MUTED, PAPER
from lodf_viz.scene.picture import Key, Ramp

_TALLEST = 600
_WIDTH_OF_A_SUM = 1000
_ROW = 20
_RAMP_HEIGHT = 66
_TITLE_LETTERS = 100
#: Up to so many lines, their widths are finely graded.
_SMALL_GRID = 300

#: Plotly's marker for a symbol, and its size per unit of the symbol's.
_MARKERS = {
    "disc": ("circle", 2.0),
    "arrow": ("arrow", 2.6),
    "up": ("triangle-up", 2.0),
    "down": ("triangle-down", 2.0),
    "x": ("x-thin", 0.8),
    "!": ("line-ns", 0.55),
}
#: A key's line as width and dash, and its marker.
_SWATCHES = {
    "line": (3, "solid", None),
    "arrow": (2, "solid", "triangle-right"),
    "failed": (3, "solid", "x"),
    "cross": (0, "solid", "x"),
    "scaled": (5, "solid", None),
    "band": (8, "solid", None),
    "dashed": (1.5, "3px,3px", None),
    "generator": (0, "solid", "triangle-up"),
    "load": (0, "solid", "triangle-down"),
    "area": (0, "solid", "circle"),
    "bus": (0, "solid", "circle-open"),
    "overload": (0, "solid", "triangle-up"),
    "note": (0, "solid", None),
}


def map_figure(change: FlowChange, scene: Scene, dual: bool) -> dict[str, Any]:
    geometry, ramp = change.drawn.geometry, scene.picture.legend.ramp
    width = _WIDTH_OF_A_SUM if scene.picture.terms else WIDTH
    panes = Panes(geometry, scene, width, _TALLEST, None, dual, 17 if len(geometry.line_ids) <= _SMALL_GRID else 51)
    first, keys = panes.viewports[0], panes.keys
    faces, lines = plotly_hover.face_labels(scene), plotly_hover.line_labels(change, scene)
    buses = plotly_hover.bus_labels(change, scene)
    traces: list[Trace] = []
    for viewport in panes.viewports:
        traces += [
            *(_shape(viewport, shape) for shape in viewport.shapes),
            _markers(viewport, [symbol for symbol in viewport.symbols if symbol.shape in _MARKERS]),
            *_texts(viewport, viewport),
            _hover(viewport, "faces", viewport.face_centres[: len(faces)], faces),
            _hover(viewport, "lines", [*map(viewport.middle, range(len(lines)))], lines),
            _hover(viewport, "buses", viewport.buses, buses),
        ]
    traces += [*_texts(first, panes), *map(_key, keys)]
    title = wrap(scene.summary.replace(" MW", "\N{NO-BREAK SPACE}MW"), _TITLE_LETTERS, break_on_hyphens=False)
    top = 14 + _ROW * len(title)
    key_rows = ceil(1.3 * sum(text_width(key.text) + 45 for key in keys) / width)
    above_keys = _RAMP_HEIGHT if ramp else 0
    bottom = above_keys + _ROW * (key_rows + 1) + 16
    if ramp:
        traces.append(_colour_bar(ramp))
    low, high = first.unplace(np.array([0, complex(width, panes.height)]))
    credit = {"text": plain(geometry.credit), "font": {"size": 11, "color": LIGHT[MUTED]}, "showarrow": False}
    credit |= {"xref": "paper", "yref": "paper", "x": 0.99, "y": 0, "yanchor": "bottom", "yshift": 2 - bottom}
    layout = LOOK | {
        "width": width,
        "height": round(top + panes.height + bottom),
        "margin": {"l": 0, "r": 0, "t": top, "b": bottom, "autoexpand": False},
        "title": {"text": "<br>".join(map(plain, title)), "font": {"size": 13}, "x": 0.01, "y": 1}
        | {"yanchor": "top", "pad": {"t": 20 if len(title) > 1 else 10}},
        "xaxis": {"visible": False, "range": [low.real, high.real]},
        "yaxis": {"visible": False, "range": [low.imag, high.imag], "scaleanchor": "x"},
        "dragmode": "pan",
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": -above_keys / panes.height}
        | {"yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        "annotations": [credit] * bool(geometry.credit),
    }
    return {"data": [{"hoverinfo": "skip", "showlegend": False} | trace for trace in traces], "layout": layout}


def _xy(viewport: Viewport, places: Places | Sequence[complex]) -> Trace:
    points = viewport.unplace(np.asarray(places, complex))
    return {"type": "scatter", "x": points.real, "y": points.imag}


def _shape(viewport: Viewport, shape: Area | Stroke) -> Trace:
    gap = np.array([complex(np.nan, np.nan)])
    parts = shape.rings if isinstance(shape, Area) else shape.paths
    trace = _xy(viewport, np.concatenate([piece for part in parts for piece in (part, gap)][:-1])) | {"mode": "lines"}
    if isinstance(shape, Area):
        return trace | {"fill": "toself", "fillcolor": LIGHT[shape.ink], "line": {"width": 0}}
    dash = "{:.1f}px,{:.1f}px".format(*shape.dashes) if shape.dashes else "solid"
    return trace | {"line": {"color": LIGHT[shape.ink], "width": shape.width, "dash": dash}, "opacity": shape.opacity}


def _markers(viewport: Viewport, symbols: list[Symbol]) -> Trace:
    # Plotly holds an arrow by its tip, and turns it clockwise from north.
    tips = [s.at + 1.4 * s.size * s.heading * (s.shape == "arrow") for s in symbols]
    angles = [90 - np.degrees(np.angle(s.heading)) if s.shape == "arrow" else 0 for s in symbols]
    rims = [s.ink if s.shape in "x!" else s.rim for s in symbols]
    marker = {
        "symbol": [_MARKERS[s.shape][0] for s in symbols],
        "size": np.array([_MARKERS[s.shape][1] * s.size for s in symbols]),
        "angle": np.array(angles),
        "color": [LIGHT[s.ink] for s in symbols],
        "opacity": np.array([s.opacity for s in symbols]),
        "line": {
            "color": [LIGHT[PAPER if rim is None else rim] for rim in rims],
            "width": np.array([0 if rim is None else 1.4 for rim in rims]),
        },
    }
    return _xy(viewport, tips) | {"name": "symbols", "mode": "markers", "marker": marker}


def _texts(viewport: Viewport, marks: Marks) -> Iterator[Trace]:
    spins = [Label(s.shape, s.at, s.ink, 3 * s.size) for s in marks.symbols if s.shape not in _MARKERS]
    for name, labels, shadow in (
        ("senses", spins, "none"),
        ("labels", [label for label in marks.labels if not label.halo], "none"),
        (
            "labels on lines",
            [label for label in marks.labels if label.halo],
            ", ".join([f"0 0 2px {LIGHT[PAPER]}"] * 3),
        ),
    ):
        font = {
            "color": [LIGHT[label.ink] for label in labels],
            "size": [label.size for label in labels],
            "weight": [700 if label.bold else 400 for label in labels],
            "shadow": shadow,
        }
        if labels:
            texts = {"name": name, "mode": "text", "text": [plain(label.text) for label in labels], "textfont": font}
            yield _xy(viewport, [label.at for label in labels]) | texts


def _hover(viewport: Viewport, name: str, places: Places | Sequence[complex], texts: list[str]) -> Trace:
    unseen = {"mode": "markers", "marker": {"size": 8, "opacity": 0}}
    return _xy(viewport, places) | unseen | {"name": name, "hovertext": texts, "hoverinfo": "text"}


def _key(key: Key) -> Trace:
    width, dash, symbol = _SWATCHES[key.shape]
    return {
        "x": [None],
        "y": [None],
        "name": plain(key.text),
        "showlegend": True,
        "mode": "+".join(["lines"] * bool(width) + ["markers"] * bool(symbol)) or "none",
        "line": {"color": LIGHT[key.ink], "width": width, "dash": dash},
        "marker": {"color": LIGHT[key.ink], "size": 11, "symbol": symbol},
        "opacity": 0.6 if key.shape == "band" else 1,
    }


def _colour_bar(ramp: Ramp) -> Trace:
    places, texts = [place for place, _ in ramp.ticks], [text for _, text in ramp.ticks]
    texts[0], texts[-1] = f"{ramp.low} {texts[0]}".strip(), f"{texts[-1]} {ramp.high}".strip()
    bar = {"orientation": "h", "y": 0, "yanchor": "top", "ypad": 6, "len": 0.55, "thickness": 10, "outlinewidth": 0}
    bar |= {"title": {"text": plain(ramp.title), "side": "top", "font": {"size": 12}}}
    bar |= {"tickvals": places, "ticktext": list(map(plain, texts))}
    scale = {"colorscale": [LIGHT[ink] for ink in ramp.inks], "cmin": 0, "cmax": 1, "color": [0.5]}
    return {"x": [None], "y": [None], "mode": "markers", "marker": scale | {"showscale": True, "colorbar": bar}}
