"""The intact grid in a run of snapshots, which are called hours here. A year is taken a few hundred hours at a time."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count, shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import Ratings, ratings_for
from lodf_viz.model.snapshots import at_snapshot, have_same_lines, source_of
from lodf_viz.solver import Solver
from lodf_viz.solver.balance import Dispatch
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.injections import as_dispatch, balanced_by_slack, per_bus
from lodf_viz.solver.solver import at_first_snapshot, base_case_of, ratings

#: A run has about this many flows.
_FLOWS_AT_ONCE = 750_000


@dataclass(frozen=True, eq=False)
class Hours:
    """Hours in which the grid has the same lines, and so the factorisation of ``base_case``.

    Attributes
    ----------
    start
        The position of the first among all snapshots.
    dispatch, flows
        Hours × buses, and lines × hours.
    case_at
        Gives one of these hours as a base case of its own.
    """

    base_case: BaseCase
    ratings: Ratings
    start: int
    dispatch: Dispatch
    flows: Floats
    case_at: Callable[[int], BaseCase]

    def __len__(self) -> int:
        return self.flows.shape[1]

    @cached_property
    def loading(self) -> Floats:
        return np.abs(self.flows) / self.ratings.mw[:, None]


class Snapshots:
    """The snapshots that were asked for. Reading them adds to ``notes``.

    ``labels`` has None for the grid as it is, a grid's own labels, a pandas table's index, or else positions.
    """

    def __init__(self, solver: Solver, margin: float | None, given: Any) -> None:
        base_case = base_case_of(solver)
        self._base_case, self._margin, grid = base_case, margin, base_case.grid
        self.ratings = ratings(solver, margin)
        self._injections: Floats | None = None
        self._warnings: dict[str, tuple[str, list[str]]] = {}
        self._has_other_lines = False
        self.labels: tuple[Any, ...] = (None,)
        if isinstance(given, str):
            _require_all(base_case, given)
            self.labels = grid.snapshots or (None,)
            if self.ratings.assumed.any():
                self.ratings = ratings(at_first_snapshot(solver), margin)
        elif given is not None:
            self._injections = np.atleast_2d(per_bus(grid, given, "snapshots", most_dimensions=2))
            self.labels = tuple(given.index if hasattr(given, "columns") else range(len(self._injections)))
            if not self.labels:
                raise GridError("snapshots has no rows. Give a row of injections for each case.")

    def runs(self, reading: Callable[[int], None]) -> Iterator[Hours]:
        """While snapshots are read from a file, ``reading`` is told how many have been handed out."""
        base_case, grid = self._base_case, self._base_case.grid
        length = max(_FLOWS_AT_ONCE // max(grid.line_count, grid.bus_count, 1), 1)
        if self._injections is not None:
            for start in range(0, len(self.labels), length):
                yield self._of_injections(start, self._injections[start : start + length])
        elif self.labels == (None,):
            yield self._of_cases(0, [base_case])
        else:
            cases: list[BaseCase] = []
            for position in range(len(self.labels)):
                reading(position - len(cases))
                case = BaseCase(at_snapshot(grid, position, with_notes=False), cases[-1] if cases else base_case)
                if cases and (len(cases) == length or not have_same_lines(case.grid, cases[0].grid)):
                    yield self._of_cases(position - len(cases), cases)
                    cases = []
                cases.append(case)
                for text in sorted({*case.grid.warnings} - {*grid.warnings}):
                    # Warnings that differ only in their powers are told once.
                    kind = re.sub(r"[−+]?[\d,.]+ MW", "", text)
                    self._warnings.setdefault(kind, (text, []))[1].append(case.grid.snapshot)
            yield self._of_cases(len(self.labels) - len(cases), cases)

    @property
    def notes(self) -> list[str]:
        notes = [*self.ratings.notes]
        if self.ratings.assumed.any() and len(self.labels) > 1:
            label = self.ratings.grid.snapshot
            notes.append(
                f"The same ratings hold in every snapshot.{f' They come from snapshot {label}.' if label else ''}"
            )
        if self._has_other_lines:
            notes.append(
                "The lines differ between snapshots. An action on a line or bus that one lacks is left out there."
            )
        for text, labels in [*self._warnings.values()][:5]:
            others = f", and likewise in {count(len(labels) - 1, 'other')}" if len(labels) > 1 else ""
            notes.append(f"In snapshot {labels[0]}{others}: {text}")
        if len(self._warnings) > 5:
            notes.append(
                f"Other snapshots have {count(len(self._warnings) - 5, 'more warning')}. Open one to see its own."
            )
        return notes

    def _of_cases(self, start: int, cases: list[BaseCase]) -> Hours:
        first, limits = cases[0], self.ratings
        if not have_same_lines(first.grid, limits.grid):
            self._has_other_lines, limits = True, ratings_for(first.grid, first.flows, self._margin)
        powers = ([getattr(case.dispatch, name) for case in cases] for name in ("generation", "demand", "capacity"))
        flows = np.column_stack([case.flows for case in cases])
        return Hours(first, limits, start, Dispatch(*map(np.array, powers)), flows, cases.__getitem__)

    def _of_injections(self, start: int, injections: Floats) -> Hours:
        base_case = self._base_case
        balanced = balanced_by_slack(base_case, injections)
        dispatch = as_dispatch(base_case.dispatch, balanced)
        dispatch = replace(dispatch, capacity=np.broadcast_to(dispatch.capacity, balanced.shape))
        flows = base_case.flows + base_case.cycle_space.transfer(balanced - base_case.injections)
        case_at = cache(partial(_case_in, base_case, dispatch))
        return Hours(base_case, self.ratings, start, dispatch, np.ascontiguousarray(flows.T), case_at)


def _require_all(base_case: BaseCase, given: str) -> None:
    grid = base_case.grid
    if given != "all":
        raise GridError(
            f"snapshots is {shortened(given)!r}. Give 'all', or injections with a row per case. "
            "For one snapshot, name it when you load the grid."
        )
    if grid.snapshots and not source_of(grid):
        raise GridError(
            f"{grid.name} holds only snapshot {grid.snapshot}. For the others, load the file that it came from."
        )


def _case_in(base_case: BaseCase, dispatch: Dispatch, hour: int) -> BaseCase:
    power = {"generation": dispatch.generation[hour], "demand": dispatch.demand[hour]}
    # Being a snapshot lets an idle plant trip. The dispatch is balanced already, so each island needs one reference.
    references = np.intersect1d(base_case.slack, base_case.grid.reference_buses)
    grid = replace(
        base_case.grid, **power, snapshots=(str(hour),), reference_buses=references, reference_angles=np.empty(0)
    )
    return BaseCase(grid, like=base_case)
