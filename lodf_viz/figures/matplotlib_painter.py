"""Marks to axes and to a file, through matplotlib's object API."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from threading import RLock
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from lodf_viz.figures.caption import Caption
from lodf_viz.figures.marks import TEXT_SIZE, Area, Label, Marks, Places, Stroke, Symbol, printable
from lodf_viz.figures.panes import Panes
from lodf_viz.figures.symbol_outlines import outline
from lodf_viz.figures.viewport import Viewport
from lodf_viz.scene.palette import LIGHT, PAPER
from lodf_viz.support.version import VERSION

_DPI, _SCREEN_DPI = 600, 200
# It ships with matplotlib, and has Δ, ∝ and √.
_FONT = "DejaVu Sans"
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "lodf-viz", "pdf.fonttype": 42, "path.snap": False}
_LOCK = RLock()


@contextmanager
def locked_settings() -> Iterator[None]:
    """matplotlib takes "text stays text" from global settings only, so figures are made one at a time."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    settings: Any = defaults | _SETTINGS
    with _LOCK, matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def measure(text: str) -> float:
    font = FontProperties(family=[_FONT], size=TEXT_SIZE)
    return text_to_path.get_text_width_height_descent(printable(text), font, ismath=False)[0]


class PrintFigure(Figure):
    """A figure that a notebook shows, though pyplot does not know it."""

    def __init__(self, width: float, height: float, **options: Any) -> None:
        """The sizes are in points."""
        super().__init__(figsize=(width / 72, height / 72), dpi=_SCREEN_DPI, **options)

    def _repr_png_(self) -> bytes:
        file = BytesIO()
        self.savefig(file, format="png", dpi=_SCREEN_DPI)
        return file.getvalue()


def draw_map(ax: Axes, panes: Panes, caption: Caption, points: float) -> None:
    """The panes above their caption, the first in the drawing's coordinates. A pixel is so many ``points``."""
    first = panes.viewports[0]
    low, origin, high = first.unplace(np.array([-1j * caption.height, 0, complex(panes.width, panes.height)]))
    ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    ax.set_axis_off()
    placed: list[tuple[Marks, float]] = [(viewport, viewport.left_edge) for viewport in panes.viewports]
    for marks, left_edge in (*placed, (panes, 0), (caption, 0)):
        to_data = Affine2D().translate(left_edge, 0).scale(1 / first.scale).translate(origin.real, origin.imag)
        transform = to_data + ax.transData
        frame = Bbox.from_bounds(0, 0, first.width, first.height)
        clip = TransformedBbox(frame, transform) if isinstance(marks, Viewport) else None
        for artist in _artists(marks, points):
            # Below what a user adds to the axes.
            ax.add_artist(artist).set(transform=transform, zorder=0.5, in_layout=False)
            artist.set(clip_path=None, clip_box=clip, clip_on=clip is not None)


def printed(figure: Figure, kind: str, title: str) -> bytes:
    """The figure's file."""
    # Without a date, the same figure is the same file.
    maker = f"lodf-viz {VERSION}"
    about: dict[str, dict[str, Any]] = {
        "svg": {"Creator": maker, "Date": None},
        "pdf": {"Creator": maker, "CreationDate": None},
        "png": {"Software": maker},
    }
    file = BytesIO()
    figure.savefig(file, format=kind, dpi=_DPI, metadata=about[kind] | {"Title": printable(title)})
    return file.getvalue()


def _artists(marks: Marks, points: float) -> Iterator[Artist]:
    for shape in marks.shapes:
        yield _area(shape) if isinstance(shape, Area) else _stroke(shape, points)
    for symbol in marks.symbols:
        yield _symbol(symbol, points)
    for label in marks.labels:
        yield _label(label, points)


def _path(parts: Sequence[Places], closed: bool) -> Path:
    places = np.concatenate([np.append(part, part[0]) for part in parts] if closed else parts)
    ends = np.cumsum([len(part) + closed for part in parts])
    codes = np.full(len(places), Path.LINETO)
    codes[np.append(0, ends[:-1])] = Path.MOVETO
    if closed:
        codes[ends - 1] = Path.CLOSEPOLY
    return Path(np.column_stack([places.real, places.imag]), codes)


def _area(area: Area) -> Artist:
    return PathPatch(_path(area.rings, closed=True), facecolor=LIGHT[area.ink], edgecolor="none", linewidth=0)


def _stroke(stroke: Stroke, points: float) -> Artist:
    return PathPatch(
        _path(stroke.paths, closed=False),
        fill=False,
        edgecolor=LIGHT[stroke.ink],
        alpha=stroke.opacity,
        linewidth=stroke.width * points,
        linestyle=(0, [dash / stroke.width for dash in stroke.dashes]) if stroke.dashes else "solid",
        capstyle="butt" if stroke.dashes else "round",
        joinstyle="round",
    )


def _symbol(symbol: Symbol, points: float) -> Artist:
    centre = (symbol.at.real, symbol.at.imag)
    return PathPatch(
        Path.circle(centre, symbol.size) if symbol.shape == "disc" else _path(outline(symbol), closed=True),
        facecolor=LIGHT[symbol.ink],
        edgecolor="none" if symbol.rim is None else LIGHT[symbol.rim],
        alpha=symbol.opacity,
        linewidth=0 if symbol.rim is None else points,
        joinstyle="round",
    )


def _label(label: Label, points: float) -> Artist:
    # A rim round the letters would turn them into outlines, so a halo is a pale box.
    box: dict[str, Any] | None = None
    if label.halo:
        box = {"boxstyle": "round,pad=0.06,rounding_size=0.25", "fc": LIGHT[PAPER], "lw": 0, "alpha": 0.6}
    return Text(
        label.at.real,
        label.at.imag - 0.36 * label.size,
        printable(label.text),
        color=LIGHT[label.ink],
        fontfamily=[_FONT, "sans-serif"],
        fontsize=label.size * points,
        fontweight="bold" if label.bold else "normal",
        horizontalalignment=label.align,
        verticalalignment="baseline",
        parse_math=False,
        bbox=box,
    )
