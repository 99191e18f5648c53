"""From a command's arguments to its grid, its solver and its event."""

from argparse import Namespace
from itertools import starmap

from lodf_viz.events import Event, Fail, LoseBus, Scale, Shift, Split, Transfer, Trip
from lodf_viz.model.grid import Grid
from lodf_viz.readers import read
from lodf_viz.solver import Solver


def read_grid(arguments: Namespace) -> Grid:
    coords, columns = getattr(arguments, "coords", None), dict(arguments.column) or None
    return read(arguments.grid, coords, snapshot=arguments.snapshot, columns=columns)


def read_solver(arguments: Namespace) -> Solver:
    return Solver(read_grid(arguments))


def read_event(arguments: Namespace) -> Event:
    actions = [
        *map(Fail, arguments.lines),
        *starmap(Scale, arguments.scale),
        *starmap(Shift, arguments.shift),
        *map(Trip, arguments.trip),
        *map(LoseBus, arguments.lose_bus),
        *starmap(Split, arguments.split),
        *starmap(Transfer, arguments.transfer),
    ]
    return sum(map(Event.parse, arguments.event), Event(actions, balance=arguments.balance))


def all_notes(solver: Solver, *others: str) -> list[str]:
    return list(dict.fromkeys([*solver.grid.notes, *solver.notes, *others]))
