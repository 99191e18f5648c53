"""The ready lists of events, and the user's own."""

import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import compress

import numpy as np

from lodf_viz.events import Event, Fail, LoseBus, Trip
from lodf_viz.model.arrays import Bools
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import bus_index
from lodf_viz.model.snapshots import at_snapshot, source_of
from lodf_viz.solver import Solver
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.event_power import LEAST_GENERATION_MW
from lodf_viz.support.progress import Progress, checked_progress, silent

#: How the readers name the lines that stand for one transformer's windings.
_WINDINGS = (" w1", " w2", " w3", " hv", " mv", " lv")


def contingencies(grid: Grid, kind: str | os.PathLike[str], *, progress: Progress = silent) -> list[Event]:
    """A contingency is an event that a grid should withstand. This gives a list of them, each with a name.

    Parameters
    ----------
    kind
        ``"lines"`` fails each line, and each three-winding transformer as one. ``"corridors"`` fails all circuits
        between two buses, where there are several. ``"generators"`` trips each bus that generates, in any of the
        grid's snapshots. ``"buses"`` loses each bus. Anything else is the path of a CSV file or a workbook with the
        columns ``name`` and ``action``, in which rows of the same name are one event.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> first, *others = lv.contingencies(lv.load("case118"), "corridors")
    >>> first.name, str(first), len(others)
    ('corridor 42–49', 'fail 66; fail 67', 6)
    """
    if not isinstance(grid, Grid):
        raise GridError(f"contingencies needs a Grid, not a {type(grid).__name__}. Pass solver.grid, or load one.")
    if isinstance(kind, str) and kind in LISTS:
        return LISTS[kind](grid, checked_progress(progress))
    path = os.path.expanduser(kind) if isinstance(kind, str | os.PathLike) else ""  # noqa: PTH111  (a Path may raise)
    if not os.path.exists(path):  # noqa: PTH110
        raise GridError(f"{shortened(str(kind))!r} is neither a file nor a list. The lists are {', '.join(LISTS)}.")
    from lodf_viz.readers.text import read_bytes

    return own_list(grid, read_bytes(path), path, checked_progress(progress))


def own_list(grid: Grid, content: bytes, file: str, progress: Progress = silent) -> list[Event]:
    """The events in a user's file, each of which has been tried on the grid."""
    from lodf_viz.readers.event_list import read_event_list

    solver, generates = Solver(grid), cache(partial(_generating_buses, grid, progress))

    def check(event: Event) -> None:
        progress(0.0, "Reading the list")
        solver.apply(event)
        # The solver lets any bus of a grid with snapshots trip, since it may generate in another one.
        for action in event.actions if grid.snapshots else ():
            if isinstance(action, Trip) and not generates()[bus_index(grid, action.bus)]:
                raise GridError(f"Bus {action.bus} generates in no snapshot, so there is nothing to trip.")

    return read_event_list(content, file, check)


def windings_of(grid: Grid) -> dict[str, list[int]]:
    """By the name of each three-winding transformer, the lines that stand for it. They meet at its star point."""
    named = defaultdict(list)
    for line, id_ in enumerate(grid.line_ids):
        if id_.endswith(_WINDINGS):
            named[id_.rpartition(" ")[0]].append(line)
    several = ((name, lines) for name, lines in named.items() if len(lines) > 1)
    return {name: lines for name, lines in several if set.intersection(*({*grid.ends(line)} for line in lines))}


def _lines(grid: Grid, progress: Progress) -> list[Event]:
    events = {line: _failure(grid, [line], _line_name(id_)) for line, id_ in enumerate(grid.line_ids)}
    for name, lines in windings_of(grid).items():
        events[lines[0]] = _failure(grid, lines, f"transformer {name}")
        for line in lines[1:]:
            del events[line]
    return [*events.values()]


def _line_name(id_: str) -> str:
    return id_ if id_.lower().startswith(("line", "transformer", "trafo")) else f"line {id_}"


def _corridors(grid: Grid, progress: Progress) -> list[Event]:
    between = defaultdict(list)
    for line in np.flatnonzero(grid.from_bus != grid.to_bus).tolist():
        between[frozenset(grid.ends(line))].append(line)
    several = (lines for lines in between.values() if len(lines) > 1)
    return [_failure(grid, lines, "corridor {}–{}".format(*grid.ends(lines[0]))) for lines in several]


def _generators(grid: Grid, progress: Progress) -> list[Event]:
    buses = compress(grid.bus_ids, _generating_buses(grid, progress))
    return [Event([Trip(bus)], f"generator {bus}") for bus in buses]


def _buses(grid: Grid, progress: Progress) -> list[Event]:
    return [Event([LoseBus(bus)], f"bus {bus}") for bus in grid.bus_ids]


def _failure(grid: Grid, lines: Sequence[int], name: str) -> Event:
    return Event([Fail(grid.line_ids[line]) for line in lines], name)


def _generating_buses(grid: Grid, progress: Progress) -> Bools:
    """A solar plant gives nothing in a first snapshot at midnight, so all snapshots count."""
    case = BaseCase(grid)
    generating = set(compress(grid.bus_ids, case.dispatch.generation >= LEAST_GENERATION_MW))
    for position in range(len(grid.snapshots) if source_of(grid) else 0):
        progress(position / len(grid.snapshots), "Reading the snapshots")
        case = BaseCase(at_snapshot(grid, position, with_notes=False), like=case)
        generating.update(compress(case.grid.bus_ids, case.dispatch.generation >= LEAST_GENERATION_MW))
    return np.array([bus in generating for bus in grid.bus_ids], bool)


LISTS: dict[str, Callable[[Grid, Progress], list[Event]]] = {
    "lines": _lines,
    "corridors": _corridors,
    "generators": _generators,
    "buses": _buses,
}
