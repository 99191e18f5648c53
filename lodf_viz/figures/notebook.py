"""The figure for notebooks."""

from typing import TYPE_CHECKING

from lodf_viz.embedding import Embedding
from lodf_viz.errors import GridError
from lodf_viz.figures.plotly_chart import decay_figure
from lodf_viz.figures.plotly_map import map_figure
from lodf_viz.scene import VIEWS, Change, DrawnGrid, compose
from lodf_viz.solver import Outage, Solver

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def figure(embedding: Embedding, outage: Outage | None = None, *, view: str = "cycle", dual: bool = False) -> "Figure":
    """A Plotly figure of an event, with a legend, and hover labels on every line and face.

    Parameters
    ----------
    outage
        The event. Without one, the figure shows the intact grid's flows. A cut shows its islands.
    view
        ``"cycle"`` colours each face by its cycle flow, with the flow change as arrows on the lines.
        ``"field"`` draws field lines, ``"before"`` the flows, and ``"after"`` the loading.
        ``"decay"`` charts the change on faces and on lines against dual distance.
    dual
        Lay the weak dual over the map, with each face's dual distance.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case30")
    >>> picture = lv.figure(lv.embed(grid), lv.Solver(grid).outage(fail=["10-20"]), view="field")
    >>> picture.layout.title.text[:21]
    'Line 25 (10–20) fails'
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
    change = Change.of(drawn, outage or drawn.solver.outage())
    if view == "decay":
        return Figure(decay_figure(drawn.geometry, compose(change)))
    return Figure(map_figure(change, compose(change, view), dual))
