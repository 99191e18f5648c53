"""``lv.figure``: what the app shows for an event, as a Plotly figure."""

from typing import TYPE_CHECKING, Any

from lodf_viz.embedding import Embedding
from lodf_viz.figures.plotly_chart import chart_figure, side_by_side
from lodf_viz.figures.plotly_map import map_figure
from lodf_viz.report.figure_arguments import result_for
from lodf_viz.solver import Outage

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def figure(
    embedding: Embedding, outage: Outage | None = None, *, view: str = "cycle", dual: bool = False, **parameters: Any
) -> "Figure":
    """A Plotly figure of an event, with a legend, and hover labels on every line, face and bus.

    Parameters
    ----------
    outage
        The event, or a cascade step's. Without one, the figure shows the intact grid's flows. A cut shows
        its islands.
    view
        ``"cycle"`` colours each face by its cycle flow, with the flow change as arrows on the lines.
        ``"field"`` draws field lines, ``"before"`` the flows, ``"after"`` the flows and the loading, and
        ``"inputs"`` the reactances, ratings, generation and load. ``"sum"`` sets three pictures of a small grid side
        by side: before + loops = after.
        ``"decay"`` charts the change on faces and on lines against distance, or with ``chart=`` on one of them.
    dual
        Lay the weak dual over the map, with each face's dual distance.
    **parameters
        Others of the app's links, which docs/app.md lists, such as ``margin=0.2`` or ``study="screen"``.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case30")
    >>> picture = lv.figure(lv.embed(grid), lv.Solver(grid).outage(fail=["10-20"]), view="field")
    >>> picture.layout.title.text[:8]
    'Line 25 '
    """
    from plotly.graph_objects import Figure

    result = result_for("figure", embedding, outage, view, dual, parameters)
    if view != "decay":
        return Figure(map_figure(result.change, result.scene, result.link.dual))
    charts, is_log = result.charts(both="chart" not in parameters), result.link.axis == "log"
    if len(charts) == 1:
        return Figure(chart_figure(charts[0], is_log, result.grid))
    return Figure(side_by_side(charts, is_log, result.grid))
