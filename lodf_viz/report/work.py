"""Computations that may take long, described so that a server can share, cache and cancel them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from lodf_viz.model.limits import Limit
from lodf_viz.support.progress import Progress, silent

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Work(Generic[Outcome]):
    """One computation on one grid.

    Attributes
    ----------
    task
        What the progress bar and a refusal call it.
    key
        Says which computation it is, and holds all that its outcome depends on apart from the grid.
    limit
        The most lines for which a server does it.
    is_heavy
        It takes a core and much memory, so a server runs few at once.
    spans_snapshots
        Its outcome is the same whichever snapshot of the grid is open.
    """

    task: str
    key: Hashable
    compute: Callable[[Progress], Outcome]
    limit: Limit | None = None
    is_heavy: bool = False
    spans_snapshots: bool = False


#: Gives the outcome of a piece of work.
Runner = Callable[[Work[Any]], Any]


def run_here(work: Work[Outcome]) -> Outcome:
    """The runner for one's own machine: no cache, and no limit."""
    return work.compute(silent)
