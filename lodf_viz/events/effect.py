"""What an event does to the network, by index. The solver and the pictures read this, and know no action."""

from copy import copy
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import ends_at, lines_at
from lodf_viz.model.ratings import Ratings


class BusSplit(NamedTuple):
    """The ``lines`` move to a second busbar, and so may the bus's generation and its load."""

    bus: int
    lines: Ints
    generation: bool
    load: bool

    def signs(self, grid: Grid) -> Floats:
        """w for each of the lines: +1 if it leaves the bus, −1 if it arrives there, and 0 if it does both."""
        return (grid.from_bus[self.lines] == self.bus).astype(float) - (grid.to_bus[self.lines] == self.bus)


class PowerTransfer(NamedTuple):
    from_bus: int
    to_bus: int
    mw: float


@dataclass(eq=False)
class NetworkEffect:
    """Each action of an event records its part here.

    Attributes
    ----------
    balance
        The event's rule for who makes up for lost power.
    scaled, shifted
        For each line that changes, the factor on its reactance and the degrees added to its phase shift.
    derated
        For each line that loses some of its circuits, the share of its rating that is left. It is scaled too.
    tripped, redispatched
        For each bus, the MW of generation that it loses, with None for all, and the MW more that it feeds in.
    edits_grid
        Whether the event makes another grid of this one, as the editor does. Only then can it have the
        new lines, the new and removed buses, and the new ``reactance`` and ``power`` (generation, demand).
    """

    grid: Grid
    balance: str = "spare"
    scaled: dict[int, float] = field(default_factory=dict)
    shifted: dict[int, float] = field(default_factory=dict)
    derated: dict[int, float] = field(default_factory=dict)
    splits: list[BusSplit] = field(default_factory=list)
    lost_buses: list[int] = field(default_factory=list)
    tripped: dict[int, float | None] = field(default_factory=dict)
    redispatched: dict[int, float] = field(default_factory=dict)
    transfers: list[PowerTransfer] = field(default_factory=list)
    edits_grid: bool = False
    new_lines: list[int] = field(default_factory=list)
    new_buses: list[int] = field(default_factory=list)
    removed_buses: list[int] = field(default_factory=list)
    reactance: dict[int, float] = field(default_factory=dict)
    power: dict[int, tuple[float, float]] = field(default_factory=dict)
    # A dictionary keeps the order, and finds a line quickly.
    _failed: dict[int, None] = field(default_factory=dict)

    @property
    def failed(self) -> Ints:
        return np.array([*self._failed], np.intp)

    @property
    def failed_by_name(self) -> Ints:
        """The failed lines without those of lost buses."""
        failed = self.failed
        if not self.lost_buses:
            return failed
        return failed[~ends_at(self.grid, failed, self.lost_buses)]

    @property
    def perturbed(self) -> Ints:
        """The lines at which the event has a dipole: first those that fail, then those that change or are new."""
        return np.array([*dict.fromkeys([*self._failed, *self.scaled, *self.new_lines, *self.shifted])], np.intp)

    @property
    def perturbed_or_moved(self) -> Ints:
        """The perturbed lines, and then those that move to a second busbar."""
        return np.concatenate([self.perturbed, *(split.lines for split in self.splits)])

    @property
    def power_buses(self) -> list[int]:
        """The buses whose power the event itself changes. Those that make up for it are not among them."""
        ends = (bus for start, end, _ in self.transfers for bus in (start, end))
        return [*dict.fromkeys([*self.tripped, *self.lost_buses, *self.redispatched, *ends])]

    @property
    def power_or_split_buses(self) -> list[int]:
        return [*self.power_buses, *(split.bus for split in self.splits)]

    @property
    def acts_at_buses(self) -> bool:
        return bool(self.splits or self.power_buses)

    @property
    def loss(self) -> str:
        """What its failed lines are called."""
        return "removed" if self.edits_grid else "failed"

    def ratings_left(self, ratings: Ratings) -> Ratings:
        """A line that loses some of its circuits loses their part of its rating."""
        if not self.derated:
            return ratings
        mw = ratings.mw.copy()
        mw[[*self.derated]] *= [*self.derated.values()]
        return replace(ratings, mw=mw)

    def fail(self, line: int) -> None:
        if line in self._failed or line in self.scaled or line in self.shifted:
            raise self._line_conflict(line)
        self._failed[line] = None

    def scale(self, line: int, factor: float) -> None:
        if line in self._failed or line in self.scaled:
            raise self._line_conflict(line)
        self.scaled[line] = factor

    def shift(self, line: int, degrees: float) -> None:
        if line in self._failed:
            raise self._line_conflict(line)
        self.shifted[line] = self.shifted.get(line, 0.0) + degrees

    def trip(self, bus: int, mw: float | None) -> None:
        earlier = self.tripped.get(bus, 0.0)
        if earlier is None or (earlier and mw is None):
            raise self._bus_conflict(bus, "trips more than once", "Trip all its generation once, or give the MW")
        self.tripped[bus] = None if mw is None else earlier + mw

    def lose_bus(self, bus: int) -> None:
        if bus in self.lost_buses:
            raise self._bus_conflict(bus, "is lost more than once", "Name it once")
        self.lost_buses.append(bus)

    def split(self, split: BusSplit) -> None:
        grid, bus = self.grid, split.bus
        own = lines_at(grid, bus).tolist()
        if foreign := [line for line in split.lines.tolist() if line not in own]:
            cause = f"cannot be split with line {grid.line_ids[foreign[0]]}, which does not end there"
            ids = listing([grid.line_ids[line] for line in own], most=12)
            raise self._bus_conflict(bus, cause, f"Its lines are {ids}" if own else "It has no line")
        together = [*(other for other in self.splits if other.bus == bus), split]
        moved = [line for each in together for line in each.lines.tolist()]
        twice = [f"line {grid.line_ids[line]}" for line in own if moved.count(line) > 1]
        twice += [f"its {part}" for part in ("generation", "load") if sum(getattr(s, part) for s in together) > 1]
        if twice:
            raise self._bus_conflict(bus, f"is split with {twice[0]} more than once", "It can move to one busbar only")
        if len(moved) == len(own):
            raise self._bus_conflict(bus, "cannot be split with all its lines", "Leave one on the first busbar")
        self.splits.append(split)

    def finish(self) -> None:
        """Fails the lines of the lost buses, whatever else happens to them. It comes after the last action."""
        for bus in self.lost_buses:
            if bus in self.redispatched or any(split.bus == bus for split in self.splits):
                raise self._bus_conflict(bus, "is lost, so it cannot be split or redispatched", "Leave one action out")
            self._take_out(lines_at(self.grid, bus))

    def followed_by(self, later: "NetworkEffect") -> "NetworkEffect":
        """The two together, if lines fail or are scaled afterwards. What this one changed stays until it fails."""
        both = copy(self)
        both.scaled, both.shifted, both.derated = {**self.scaled}, {**self.shifted}, {**self.derated}
        both._failed = {**self._failed}
        for line, factor in later.scaled.items():
            both.scaled[line] = self.scaled.get(line, 1.0) * factor
        both._take_out(later.failed)
        return both

    def _take_out(self, lines: Ints) -> None:
        self._failed |= dict.fromkeys(lines.tolist())
        for changes in (self.scaled, self.shifted, self.derated):
            for line in changes.keys() & self._failed.keys():
                del changes[line]

    def _line_conflict(self, line: int) -> GridError:
        return GridError(
            f"{self.grid.name}: the event names line {self.grid.line_ids[line]} more than once. "
            "A line can fail once or be scaled once, and a line that fails cannot change as well."
        )

    def _bus_conflict(self, bus: int, cause: str, remedy: str) -> GridError:
        return GridError(f"{self.grid.name}: bus {self.grid.bus_ids[bus]} {cause}. {remedy}.")
