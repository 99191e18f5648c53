"""``lv.figure``: what the app shows for an event, as a Plotly figure."""

from typing import TYPE_CHECKING, Any

from lodf_viz.app.link import DEFAULTS, NOT_FOR_FIGURES, Link, read_parameter, written
from lodf_viz.app.resolve import result_of
from lodf_viz.app.result import Result
from lodf_viz.embedding import Embedding
from lodf_viz.errors import GridError
from lodf_viz.figures.plotly_chart import chart_figure, side_by_side
from lodf_viz.figures.plotly_map import map_figure
from lodf_viz.scene import VIEWS, DrawnGrid
from lodf_viz.solver import Outage, Solver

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
        ``"inputs"`` the reactances, ratings, generation and load.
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

    if not isinstance(embedding, Embedding):
        raise GridError(f"figure needs an Embedding, not a {type(embedding).__name__}. Pass embed(grid).")
    if not isinstance(outage, Outage | None):
        raise GridError(f"figure needs an Outage, not a {type(outage).__name__}. Pass solver.outage(...).")
    if view not in (*VIEWS, "decay"):
        raise GridError(f"There is no view {view!r}. Choose one of {', '.join(VIEWS)}, decay.")
    if outage is not None:
        embedding.require_same_grid(outage)
    drawn = DrawnGrid(embedding, None if outage is None else Solver(outage.grid))
    link = _link(drawn, parameters | {"dual": bool(dual), "view": None if view == "decay" else view})
    result = result_of(link, drawn, outage=outage)
    if view == "decay":
        return Figure(_chart(result, is_single="chart" in parameters))
    return Figure(map_figure(result.change, result.scene, link.dual))


def _link(drawn: DrawnGrid, parameters: dict[str, Any]) -> Link:
    values = {}
    for name, value in parameters.items():
        if name not in DEFAULTS or name in NOT_FOR_FIGURES:
            raise TypeError(f"figure() got an unexpected keyword argument {name!r}")
        try:
            values[name] = read_parameter(name, text) if (text := written(value)) else DEFAULTS[name]
        except ValueError as error:
            raise GridError(f"{name} is {value!r}, but must be {error}.") from None
    if values.get("watch"):
        values["watch"] = drawn.grid.line_ids[drawn.grid.line_index(values["watch"])]
    return Link(**values)


def _chart(result: Result, is_single: bool) -> dict[str, Any]:
    charts = [result.chart] if is_single else [result.shown_as(chart=kind).chart for kind in ("faces", "lines")]
    series = [chart for chart in charts if chart]
    if not series:
        raise GridError(
            "Only an event that moves power and cuts nothing has a decay. Fail a line in a loop that carries some."
        )
    is_log, grid = result.link.axis == "log", result.grid
    return chart_figure(series[0], is_log, grid) if is_single else side_by_side(series, is_log, grid)
