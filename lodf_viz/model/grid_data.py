"""What a grid holds, its checks, and the way from the name of a bus or a line to its index."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lodf_viz.model import grid_arguments
from lodf_viz.model.arrays import Bools, Floats, Ints, ReadOnlyArrays, frozen
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.ids import as_id, several

#: A line's id, or ``FROM-TO``. A whole number stands for its digits, never for an index.
LineName = str | int
#: Several lines, or one alone.
Lines = Iterable[LineName] | LineName
#: A bus's id, likewise.
BusName = str | int


def _empty() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class GridData(ReadOnlyArrays):
    """The fields of a ``Grid``, whose docstring describes them."""

    name: str = "grid"
    bus_ids: tuple[str, ...]
    line_ids: tuple[str, ...]
    from_bus: Ints
    to_bus: Ints
    reactance: Floats
    generation: Floats
    demand: Floats
    capacity: Floats = field(default_factory=_empty)
    phase_shift: Floats = field(default_factory=_empty)
    rating: Floats = field(default_factory=_empty)
    reference_buses: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    reference_angles: Floats = field(default_factory=_empty)
    base_mva: float = 100.0
    bus_names: tuple[str, ...] = ()
    positions: Floats | None = None
    geographic: bool = False
    period: tuple[float, float] | None = None
    outline: tuple[Floats, ...] = ()
    example: str = ""
    credit: str = ""
    snapshots: tuple[str, ...] = ()
    snapshot: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    #: The way to the other snapshots: see ``snapshots.py``.
    _snapshot_origin: Any = None

    def __post_init__(self) -> None:
        def put(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        for name, value in grid_arguments.converted(vars(self)).items():
            put(name, value)
        put("bus_names", self.bus_names or self.bus_ids)
        put("warnings", tuple(self.warnings))
        put("notes", (*self.notes, *(warning for warning in self.warnings if warning not in self.notes)))
        put("outline", tuple(frozen(ring, float) for ring in self.outline))
        if np.isnan(self.reference_angles).all():  # An empty column of a table gives no angles.
            put("reference_angles", _empty())
        defaults = {
            "capacity": np.maximum(self.generation, 0),
            "phase_shift": np.zeros(self.line_count),
            "rating": np.zeros(self.line_count),
            "reference_angles": np.zeros(len(self.reference_buses)),
        }
        for name, default in defaults.items():
            if not len(getattr(self, name)):
                put(name, default)
        super().__post_init__()
        if problems := list(self._problems()):
            raise GridError(f"{self.name}: " + "; ".join(problems) + ".")

    def _problems(self) -> Iterable[str]:
        per_line = ("from_bus", "to_bus", "reactance", "phase_shift", "rating")
        per_bus = ("generation", "demand", "capacity", "bus_names")
        for noun, ids, names in (("line", self.line_ids, per_line), ("bus", self.bus_ids, per_bus)):
            if len(set(ids)) < len(ids):
                repeated = [id_ for id_, times in Counter(ids).items() if times > 1]
                yield f"the {noun} id {listing(repeated)} is repeated"
            for name in names:
                if len(getattr(self, name)) != len(ids):
                    yield f"{name} needs one value per {noun}"
        for name in ("reactance", "phase_shift", "generation", "demand", "reference_angles"):
            if not np.isfinite(getattr(self, name)).all():
                yield f"{name} must be finite"
        for name in ("from_bus", "to_bus", "reference_buses"):
            buses = getattr(self, name)
            if ((buses < 0) | (buses >= self.bus_count)).any():
                yield f"{name} names a bus that does not exist"
        if len(self.reference_angles) != len(self.reference_buses):
            yield "reference_angles needs one value per reference bus"
        if self.period is not None and not np.isfinite(self.period).all():
            yield "period must be finite"
        if self.positions is not None and self.positions.shape != (self.bus_count, 2):
            yield "positions needs x and y for each bus"

    @property
    def bus_count(self) -> int:
        return len(self.bus_ids)

    @property
    def line_count(self) -> int:
        return len(self.line_ids)

    def ends(self, line: int) -> tuple[str, str]:
        """The ids of the from-bus and the to-bus of the line at this index."""
        return self.bus_ids[self.from_bus[line]], self.bus_ids[self.to_bus[line]]

    def line_index(self, name: LineName) -> int:
        """The index of the line with this id, or of the only line that fits ``FROM-TO`` either way."""
        text = as_id(name)
        for spelling in (text, text.strip()):
            if spelling in self._index_of_line:
                return self._index_of_line[spelling]
        fits = self._lines_named_by_ends(text.strip())
        if len(fits) == 1:
            return fits[0]
        if fits:
            ids = listing([self.line_ids[line] for line in fits], most=12)
            raise GridError(f"{self.name}: {text!r} fits {len(fits)} lines. Name one by its id: {ids}.")
        hint = f", such as {self.line_ids[0]!r} or {'-'.join(self.ends(0))!r}" if self.line_ids else ""
        raise GridError(f"{self.name} has no line {text!r} in service. Give a line's id or FROM-TO{hint}.")

    def line_indices(self, names: Lines) -> Ints:
        """The indices of several lines, in the order given. A lone name counts as one line."""
        return np.array([self.line_index(name) for name in several(names)], np.intp)

    @cached_property
    def _index_of_bus(self) -> dict[str, int]:
        return {id_: bus for bus, id_ in enumerate(self.bus_ids)}

    @cached_property
    def _index_of_line(self) -> dict[str, int]:
        return {id_: line for line, id_ in enumerate(self.line_ids)}

    @cached_property
    def _lines_between(self) -> dict[frozenset[str], list[int]]:
        between = defaultdict(list)
        for line in range(self.line_count):
            between[frozenset(self.ends(line))].append(line)
        return dict(between)

    def _lines_named_by_ends(self, text: str) -> list[int]:
        # Bus ids may hold dashes themselves, so every dash is tried as the separator.
        dashes = (at for at, letter in enumerate(text) if letter in "-–")
        pairs = {frozenset((text[:at].strip(), text[at + 1 :].strip())) for at in dashes}
        return sorted(line for pair in pairs for line in self._lines_between.get(pair, ()))


def lines_at(grid: GridData, bus: int) -> Ints:
    """The indices of the lines that end at a bus."""
    return np.flatnonzero((grid.from_bus == bus) | (grid.to_bus == bus))


def ends_at(grid: GridData, lines: Ints, buses: Sequence[int]) -> Bools:
    """For each of these lines, whether it ends at one of those buses."""
    return np.isin(grid.from_bus[lines], buses) | np.isin(grid.to_bus[lines], buses)


def bus_index(grid: GridData, bus: object) -> int:
    text = as_id(bus)
    for spelling in (text, text.strip()):
        if spelling in grid._index_of_bus:
            return grid._index_of_bus[spelling]
    hint = f" Give a bus's id, such as {grid.bus_ids[0]!r}." if grid.bus_ids else " Add it with with_new_bus."
    raise GridError(f"{grid.name} has no bus {text!r}.{hint}")
