"""A scene or its decay chart for print, one journal column wide. matplotlib is imported on first use."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lodf_viz.figures.caption import Caption
from lodf_viz.figures.marks import TEXT_SIZE
from lodf_viz.figures.panes import Panes
from lodf_viz.figures.viewport import Box
from lodf_viz.model.errors import GridError
from lodf_viz.scene import Geometry, Scene
from lodf_viz.scene.chart import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

KINDS = ("svg", "pdf", "png")

_COLUMN_MM, _PAGE_MM = 88, 180
_TYPE_POINTS = 7
_POINTS_PER_PIXEL = _TYPE_POINTS / TEXT_SIZE
_WIDTH = _COLUMN_MM / 25.4 * 72 / _POINTS_PER_PIXEL
_PAGE_WIDTH = _WIDTH * _PAGE_MM / _COLUMN_MM
#: The least share of a column that a map and its legend are laid out in.
_LEAST_SHARE = 0.9


def render(geometry: Geometry, scene: Scene, kind: str, *, dual: bool = False, box: Box | None = None) -> bytes:
    """The file of a figure with its legend and credits: 88 or 180 mm wide, with type of 7 pt or more.

    Parameters
    ----------
    kind
        ``"svg"`` or ``"pdf"``, which are vectors with real text, or ``"png"`` at 600 dpi.
    dual
        Lay the weak dual over the picture.
    box
        left, bottom, right, top of the part to show, in the drawing's unit.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> from lodf_viz.scene import FlowChange, DrawnGrid, compose
    >>> drawn = DrawnGrid(lv.embed(lv.load("case5")))
    >>> render(drawn.geometry, compose(FlowChange.of(drawn, drawn.solver.outage(["2"]))), "pdf")[:5]
    b'%PDF-'
    """
    if box is not None and not (box[0] <= box[2] and box[1] <= box[3]):
        raise GridError(f"{box} is no box. Give left, bottom, right and top.")
    return _file(lambda: map_figure(geometry, scene, dual=dual, box=box), kind, f"{geometry.name}: {scene.summary}")


def render_charts(charts: Sequence[Series], is_log: bool, kind: str, title: str) -> bytes:
    """The file of decay charts, one above the other."""
    return _file(lambda: chart_figure(charts, is_log), kind, title)


def _file(make: Callable[[], "Figure"], kind: str, title: str) -> bytes:
    if kind not in KINDS:
        raise GridError(f"There is no figure format {kind!r}. Choose one of {', '.join(KINDS)}.")
    from lodf_viz.figures import matplotlib_painter

    with matplotlib_painter.locked_settings():
        return matplotlib_painter.printed(make(), kind, title)


def map_figure(
    geometry: Geometry, scene: Scene, *, dual: bool = False, box: Box | None = None, ax: "Axes | None" = None
) -> "Figure":
    """The map with its legend and credits, in a new figure or fitted to the given axes."""
    from lodf_viz.figures import matplotlib_painter

    def painted(width: float, tallest: float) -> tuple[Panes, Caption]:
        panes = Panes(geometry, scene, width, tallest, box, dual, step=5)
        caption = Caption(width, matplotlib_painter.measure)
        if scene.picture.legend.ramp:
            caption.add_ramp(scene.picture.legend.ramp)
        caption.add_keys(panes.keys)
        source = f"Grid: {geometry.credit or geometry.name}".rstrip(".")
        caption.add_credit(f"{source}. Drawn\N{NO-BREAK SPACE}with\N{NO-BREAK SPACE}lodf-viz.")
        return panes, caption

    with matplotlib_painter.locked_settings():
        points, usual = _POINTS_PER_PIXEL, _PAGE_WIDTH if scene.picture.terms else _WIDTH
        if ax is None:
            panes, caption = painted(usual, 1.3 * _WIDTH)
            if scene.picture.line_text and panes.values_left_out:
                wide = painted(_PAGE_WIDTH, 1.2 * _PAGE_WIDTH)
                if wide[0].values_left_out < panes.values_left_out:
                    panes, caption = wide
            figure = matplotlib_painter.PrintFigure(panes.width * points, (panes.height + caption.height) * points)
            ax = figure.add_axes((0, 0, 1, 1))
        else:
            place = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
            room = np.array([place.width, place.height]) * 72 / ax.figure.dpi
            # In small axes the type shrinks too, or the legend would leave no room for the map.
            points = min(points, (room / [usual, _WIDTH]).min() / _LEAST_SHARE)
            width, height = room / points
            panes, caption = painted(width, height - painted(width, height)[1].height)
            points = min(points, room[1] / (panes.height + caption.height))
        matplotlib_painter.draw_map(ax, panes, caption, points)
    return _figure_of(ax)


def chart_figure(charts: Sequence[Series], is_log: bool, ax: "Axes | None" = None) -> "Figure":
    """Decay charts in a new figure, or one of them in the given axes, in their style."""
    import matplotlib

    from lodf_viz.figures import matplotlib_painter
    from lodf_viz.figures.matplotlib_chart import draw_chart

    if ax is not None:
        draw_chart(ax, charts[0], is_log)
        return _figure_of(ax)
    style: Any = {"font.size": _TYPE_POINTS, "axes.spines.top": False, "axes.spines.right": False}
    with matplotlib_painter.locked_settings(), matplotlib.rc_context(style):
        width = _WIDTH * _POINTS_PER_PIXEL
        figure = matplotlib_painter.PrintFigure(width, width * (0.2 + 0.55 * len(charts)), layout="constrained")
        for own, series in zip(figure.subplots(len(charts), squeeze=False)[:, 0], charts, strict=True):
            draw_chart(own, series, is_log, with_legend=False)
            own.tick_params(which="both", labelsize=_TYPE_POINTS)
        entries = {
            name: mark for own in figure.axes for mark, name in zip(*own.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=2, frameon=False, columnspacing=1)
    return figure


def _figure_of(ax: "Axes") -> "Figure":
    """The whole figure, also of axes in a subfigure."""
    figure: Any = ax.figure
    return figure.figure
