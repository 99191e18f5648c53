"""The worst loading of each event in each snapshot, as a Plotly heat map."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any

import numpy as np

from lodf_viz.figures.plotly_parts import LOOK, plain
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import percent
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import palette
from lodf_viz.scene.palette import LIGHT

_MOST_COLUMNS, _MOST_TICKS = 183, 4
_LONGEST_NAME, _LONGEST_TICK = 22, 13


def hours_figure(
    loading: Floats,
    names: Sequence[str],
    links: Sequence[str],
    labels: Sequence[str],
    short_labels: Mapping[str, str],
    open_row: int | None,
    open_column: int,
) -> dict[str, Any]:
    """``loading`` is events × snapshots. A year has too many to draw, so a cell then shows the worst of several.

    A click on a cell follows its row's link in ``meta.links``, at its snapshot in ``meta.snapshots``.
    """
    rows, step = len(loading), ceil(len(labels) / _MOST_COLUMNS)
    starts = range(0, len(labels), step)
    positions = np.column_stack([start + loading[:, start : start + step].argmax(axis=1) for start in starts])
    shown, snapshots = np.take_along_axis(loading, positions, axis=1), [[labels[at] for at in row] for row in positions]
    highest = max(float(shown[np.isfinite(shown)].max(initial=0)), 1.2)
    inks = {0: palette.PAPER, 0.5: palette.FAINT, 1: int(palette.AMOUNT[5]), OVERLOAD: palette.ALARM}
    scale = [[stop / highest, LIGHT[ink]] for stop, ink in (inks | {highest: palette.DEEP_ALARM}).items()]
    ticks = [0, 1, highest]
    cells = {
        "type": "heatmap",
        "z": np.minimum(shown, highest).round(4).tolist(),
        "zmin": 0,
        "zmax": highest,
        "colorscale": scale,
        "colorbar": {"thickness": 8, "outlinewidth": 0, "xpad": 4, "ypad": 0, "x": 1}
        | {"tickvals": ticks, "ticktext": ["0", *map(percent, ticks[1:])]},
        "hovertext": [
            [f"{plain(name)}<br>{plain(label)}<br><b>{_written(value)}</b>" for label, value in zip(*row, strict=True)]
            for name, *row in zip(names, snapshots, shown.tolist(), strict=True)
        ],
        "hoverinfo": "text",
        "xgap": int(len(starts) <= 48),
        "ygap": 1,
    }
    axis = {"fixedrange": True, "showgrid": False, "zeroline": False, "automargin": True}
    marked = [*range(0, len(starts), ceil(len(starts) / _MOST_TICKS))]
    title = "<b>Worst loading</b> by event and snapshot" + (f". A cell is the worst of {step}" if step > 1 else "")
    layout = LOOK | {
        "font": LOOK["font"] | {"size": 11},
        "margin": {"l": 34, "r": 50, "t": 22, "b": 20},
        "title": {"text": title, "font": {"size": 12}, "y": 0.99, "yanchor": "top"},
        "xaxis": axis
        | {"range": [-0.5, len(starts) - 0.5], "tickvals": marked, "tickangle": 0}
        | {"ticktext": [plain(short_labels[labels[starts[column]]][:_LONGEST_TICK]) for column in marked]},
        "yaxis": axis
        | {"range": [rows - 0.5, -0.5], "tickvals": [*range(rows)]}
        | {"ticktext": [plain(name[:_LONGEST_NAME]) for name in names]},
        "shapes": [_outline(open_column // step, range(rows) if open_row is None else [open_row])],
        "dragmode": False,
        "meta": {"links": [*links], "snapshots": snapshots},
    }
    return {"data": [cells], "layout": layout}


def _written(loading: float) -> str:
    return percent(loading) if np.isfinite(loading) else "no DC flow"


def _outline(column: int, rows: Sequence[int]) -> dict[str, Any]:
    box = {"x0": column - 0.5, "x1": column + 0.5, "y0": rows[0] - 0.5, "y1": rows[-1] + 0.5}
    return box | {"type": "rect", "line": {"color": LIGHT[palette.ACCENT], "width": 3}}
