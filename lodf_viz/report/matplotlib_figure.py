"""``lv.plot``: the figure for print, as a matplotlib figure."""

from typing import TYPE_CHECKING, Any

from lodf_viz.embedding import Embedding
from lodf_viz.figures.print_figure import chart_figure, map_figure
from lodf_viz.model.errors import GridError
from lodf_viz.report.figure_arguments import result_for
from lodf_viz.solver import Outage

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot(
    embedding: Embedding,
    outage: Outage | None = None,
    view: str = "cycle",
    ax: "Axes | None" = None,
    *,
    dual: bool = False,
    **parameters: Any,
) -> "Figure":
    """The print figure of an event, with its legend. The other arguments are those of :func:`figure`.

    Parameters
    ----------
    ax
        The axes to draw into, whose figure is returned. A map and its legend are fitted to the size that they
        have now, and their data coordinates become those of ``embedding.positions``. ``view="decay"`` draws
        the faces' chart there, or with ``chart="lines"`` the lines'.
        Without axes, the figure is new, 88 mm wide and unknown to pyplot, and has both charts.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case30")
    >>> lv.plot(lv.embed(grid), lv.Solver(grid).outage(fail=["10-20"]), view="decay").axes[0].get_xlabel()
    'dual distance (faces)'
    """
    from matplotlib.axes import Axes

    if not isinstance(ax, Axes | None):
        raise GridError(f"ax is a {type(ax).__name__}. Give one matplotlib Axes, or leave it out.")
    result = result_for("plot", embedding, outage, view, dual, parameters)
    if view == "decay":
        charts = result.charts(both=ax is None and "chart" not in parameters)
        return chart_figure(charts, result.link.axis == "log", ax)
    return map_figure(result.drawn.geometry, result.scene, dual=result.link.dual, ax=ax)
