"""The actions that lead from one grid to another. ``compare`` lists them, on the grid that has the lines of both."""

from dataclasses import dataclass
from math import inf

from lodf_viz.events.action import Action, LineAction
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.scale import Scale
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import BusName, bus_index


@dataclass(frozen=True)
class Difference(Action):
    def check(self, grid: Grid) -> None:
        raise GridError(f"'{self}' needs a solver of its own. Change the grid, and pass both grids to compare().")


@dataclass(frozen=True)
class RemoveLine(LineAction, Difference):
    verb = "remove"

    def check(self, grid: Grid) -> None:
        """To the solver it is a failure."""

    def record(self, effect: NetworkEffect) -> None:
        effect.fail(effect.grid.line_index(self.line))


@dataclass(frozen=True)
class SetReactance(LineAction, Difference):
    verb = "set-reactance"
    reactance: float

    def check(self, grid: Grid) -> None:
        Scale(self.line, self._factor(grid))

    def record(self, effect: NetworkEffect) -> None:
        line = effect.grid.line_index(self.line)
        effect.scale(line, self._factor(effect.grid))
        effect.reactance[line] = self.reactance

    def _factor(self, grid: Grid) -> float:
        old = float(grid.reactance[grid.line_index(self.line)])
        return self.reactance / old if old else self.reactance * inf


@dataclass(frozen=True)
class ChangeShift(LineAction, Difference):
    verb = "change-shift"
    degrees: float

    def check(self, grid: Grid) -> None:
        """To the solver it is a shift."""

    def record(self, effect: NetworkEffect) -> None:
        effect.shift(effect.grid.line_index(self.line), self.degrees)


@dataclass(frozen=True)
class BuildLine(LineAction, Difference):
    verb = "build"

    def record(self, effect: NetworkEffect) -> None:
        effect.new_lines.append(effect.grid.line_index(self.line))


@dataclass(frozen=True)
class AddBus(Difference):
    verb = "add-bus"
    bus: BusName

    def record(self, effect: NetworkEffect) -> None:
        effect.new_buses.append(bus_index(effect.grid, self.bus))


@dataclass(frozen=True)
class RemoveBus(Difference):
    verb = "remove-bus"
    bus: BusName

    def record(self, effect: NetworkEffect) -> None:
        effect.removed_buses.append(bus_index(effect.grid, self.bus))


@dataclass(frozen=True)
class SetPower(Difference):
    verb = "set-power"
    bus: BusName
    generation: float
    demand: float

    def record(self, effect: NetworkEffect) -> None:
        effect.power[bus_index(effect.grid, self.bus)] = self.generation, self.demand


DIFFERENCES: tuple[type[Action], ...] = (RemoveLine, SetReactance, ChangeShift, BuildLine, AddBus, RemoveBus, SetPower)
