"""From the arguments of ``lv.figure`` and ``lv.plot`` to the result that they picture."""

from typing import Any

from lodf_viz.embedding import Embedding
from lodf_viz.model.errors import GridError
from lodf_viz.report.link import DEFAULTS, NOT_FOR_FIGURES, Link, read_parameter, written
from lodf_viz.report.resolve import result_of
from lodf_viz.report.result import Result
from lodf_viz.scene import VIEWS, DrawnGrid
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.comparison import grid_afterwards


def result_for(
    caller: str, embedding: Embedding, outage: Outage | None, view: str, dual: bool, parameters: dict[str, Any]
) -> Result:
    """``caller`` is the function's name, for messages."""
    if not isinstance(embedding, Embedding):
        raise GridError(f"{caller} needs an Embedding, not a {type(embedding).__name__}. Pass embed(grid).")
    if not isinstance(outage, Outage | None):
        raise GridError(f"{caller} needs an Outage, not a {type(outage).__name__}. Pass solver.outage(...).")
    check_view(view)
    if outage is not None:
        embedding.require_same_grid(outage)
    drawn = DrawnGrid(embedding, None if outage is None else Solver(grid_afterwards(outage)))
    link = _link(caller, drawn, parameters | {"dual": bool(dual), "view": None if view == "decay" else view})
    return as_asked(result_of(link, drawn, outage=outage))


def as_asked(result: Result) -> Result:
    """Where the app would show something else, with a message, a figure is refused."""
    if result.problems:
        raise GridError(" ".join(result.problems))
    return result


def check_view(view: str) -> None:
    """A figure may show the decay chart in place of a view of the map."""
    if view not in (*VIEWS, "decay"):
        raise GridError(f"There is no view {view!r}. Choose one of {', '.join(VIEWS)}, decay.")


def _link(caller: str, drawn: DrawnGrid, parameters: dict[str, Any]) -> Link:
    values = {}
    for name, value in parameters.items():
        if name not in DEFAULTS or name in NOT_FOR_FIGURES:
            raise TypeError(f"{caller}() got an unexpected keyword argument {name!r}")
        try:
            values[name] = read_parameter(name, text) if (text := written(value)) else DEFAULTS[name]
        except ValueError as error:
            raise GridError(f"{name} is {value!r}, but must be {error}.") from None
    if values.get("watch"):
        values["watch"] = drawn.grid.line_ids[drawn.grid.line_index(values["watch"])]
    return Link(**values)
