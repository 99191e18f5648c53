"""From the arguments of ``lv.figure`` and ``lv.plot`` to the result that they picture."""

from dataclasses import replace
from typing import Any

from lodf_viz.embedding import Embedding
from lodf_viz.embedding.embedding import require_embedding
from lodf_viz.model.errors import GridError
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.parameters import declared, written
from lodf_viz.report.resolve import result_of, with_ids
from lodf_viz.report.result import Result
from lodf_viz.report.studies import STUDIES
from lodf_viz.report.url import link_from, readers
from lodf_viz.scene import VIEWS, DrawnGrid
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.comparison import grid_afterwards
from lodf_viz.solver.outage import history


def result_for(
    caller: str, embedding: Embedding, outage: Outage | None, view: str, dual: bool, parameters: dict[str, Any]
) -> Result:
    """``caller`` is the function's name, for messages."""
    require_embedding(caller, embedding)
    if not isinstance(outage, Outage | None):
        raise GridError(f"{caller} needs an Outage, not a {type(outage).__name__}. Pass solver.outage(...).")
    check_view(view)
    if outage is not None:
        embedding.require_same_grid(outage)
    drawn = DrawnGrid(embedding, None if outage is None else Solver(grid_afterwards(history(outage)[0])))
    link = _link(caller, parameters | {"dual": bool(dual), "view": None if view == "decay" else view})
    link, unknown = with_ids(replace(link, event=outage.event) if outage else link, drawn.grid)
    if unknown:
        raise GridError(unknown[0])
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


def _link(caller: str, parameters: dict[str, Any]) -> Link:
    """The embedding and the outage stand for a link's grid and event, and only the app has an editor and lessons."""
    known, values = readers(written(parameters.get("study"))), {}
    of_studies = {name for study in STUDIES.values() for name in declared(study)}
    for name, value in parameters.items():
        if name not in ("study", *names_in("map", "chart", "numbers"), *of_studies):
            raise TypeError(f"{caller}() got an unexpected keyword argument {name!r}")
        try:
            if name in known and (text := written(value)):
                values[name] = known[name](text)
        except ValueError as error:
            raise GridError(f"{name} is {value!r}, but must be {error}.") from None
    return link_from(values)
