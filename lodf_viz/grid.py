"""The electrical model: buses, lines and injections, with positions if the source has them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from lodf_viz import grid_arguments, grid_edits
from lodf_viz.arrays import Floats, Ints, ReadOnlyArrays, frozen
from lodf_viz.caching import cached_property
from lodf_viz.display import count, html_table, listing
from lodf_viz.errors import GridError
from lodf_viz.frames import DataFrame, frame
from lodf_viz.ids import as_id

#: A line's id, or ``FROM-TO``. A whole number stands for its digits, never for an index.
LineName = str | int
#: A bus's id, likewise.
BusName = str | int

_WARNING_STYLE = "border-left: 4px solid #e69f00; background: #e69f0022; padding: 4px 8px"


def _empty() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid(ReadOnlyArrays):
    """An immutable grid in the DC approximation. Get one from :func:`lodf_viz.load`, or build it from arrays.

    Attributes
    ----------
    bus_ids, line_ids
        Unique strings, in file order; numbers become strings. Only lines in service are listed.
    from_bus, to_bus
        Each line's ends, as indices into ``bus_ids``. A flow is positive from the first to the second.
    reactance
        Per unit on ``base_mva``, times the tap ratio. It may be zero or negative.
    phase_shift
        Radians: F = base_mva (θ_from − θ_to − shift) / x.
    rating
        MW; 0 means none.
    generation, demand
        MW per bus as the source gives them, so they need not balance. Demand includes shunt
        conductance and fixed transfers, and may be negative.
    capacity
        The most MW that each bus's running generators give; it may be infinite.
    reference_buses, reference_angles
        The buses that take the base case's mismatch, and their angles in radians.
    positions
        N × 2 with NaN where unknown, or None. Longitude and latitude in degrees if ``geographic``.
    period
        Width and height of the rectangle whose sides are glued, for a grid on a torus.
    outline
        Polylines to draw behind the grid, in the coordinates of ``positions``.
    example
        The example's name, such as ``case30`` or ``square:20``; empty for a user's grid or a changed one.
    snapshots, snapshot
        The labels of the source's snapshots, if it has several, and the one that was read.
    notes
        What was assumed or left out in reading.
    warnings
        Those of the notes that may have changed the flows.
    """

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

    def __post_init__(self) -> None:
        def put(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        for name, value in grid_arguments.converted(vars(self)).items():
            put(name, value)
        put("bus_names", self.bus_names or self.bus_ids)
        put("warnings", tuple(self.warnings))
        put("notes", (*self.notes, *(warning for warning in self.warnings if warning not in self.notes)))
        put("outline", tuple(frozen(ring, float) for ring in self.outline))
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
        for name in ("reactance", "phase_shift", "generation", "demand"):
            if not np.isfinite(getattr(self, name)).all():
                yield f"{name} must be finite"
        for name in ("from_bus", "to_bus", "reference_buses"):
            buses = getattr(self, name)
            if ((buses < 0) | (buses >= self.bus_count)).any():
                yield f"{name} names a bus that does not exist"
        if len(self.reference_angles) != len(self.reference_buses):
            yield "reference_angles needs one value per reference bus"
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

    def line_indices(self, names: Iterable[LineName] | LineName) -> Ints:
        """The indices of several lines, in the order given. A lone name counts as one line."""
        several = names if np.iterable(names) and not isinstance(names, str) else [names]
        return np.array([self.line_index(name) for name in several], np.intp)  # type: ignore[arg-type, union-attr]

    def with_bus(
        self,
        bus: BusName,
        *,
        generation: float | None = None,
        demand: float | None = None,
        capacity: float | None = None,
        position: ArrayLike | None = None,
        name: str | None = None,
    ) -> "Grid":
        """A copy in which this bus has the values given. The reference bus takes up any difference in MW.

        Unless it is given, the capacity rises with a generation that exceeds it. ``position`` is
        (longitude, latitude) on a map, and otherwise (x, y): see ``like`` in :func:`lodf_viz.embed`.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> lv.load("case5").with_bus("2", demand=40).demand.tolist()
        [0.0, 40.0, 300.0, 400.0, 0.0]
        """
        index = grid_edits.bus_index(self, bus)
        return grid_edits.change_bus(self, index, generation, demand, capacity, position, name)

    def with_line(
        self,
        line: LineName,
        *,
        reactance: float | None = None,
        rating: float | None = None,
        shift_degrees: float | None = None,
    ) -> "Grid":
        """A copy in which this line has the values given. Reactance is per unit; a rating of 0 MW means none."""
        return grid_edits.change_line(self, self.line_index(line), reactance, rating, shift_degrees)

    def with_new_bus(
        self,
        bus: BusName,
        *,
        generation: float = 0,
        demand: float = 0,
        capacity: float | None = None,
        position: ArrayLike | None = None,
        name: str | None = None,
    ) -> "Grid":
        """A copy with one more bus, which comes last. The values are as in :meth:`with_bus`."""
        larger = grid_edits.append_bus(self, bus)
        return grid_edits.change_bus(larger, self.bus_count, generation, demand, capacity, position, name)

    def with_new_line(
        self,
        line: LineName,
        from_bus: BusName,
        to_bus: BusName,
        reactance: float,
        *,
        rating: float = 0,
        shift_degrees: float = 0,
    ) -> "Grid":
        """A copy with one more line, which comes last. The values are as in :meth:`with_line`."""
        larger = grid_edits.append_line(self, line, from_bus, to_bus)
        required = np.nan if reactance is None else reactance
        return grid_edits.change_line(larger, self.line_count, required, rating, shift_degrees)

    def without(self, lines: Iterable[LineName] | LineName = (), buses: Iterable[BusName] | BusName = ()) -> "Grid":
        """A copy that lacks these lines and buses. A bus takes its lines with it.

        In an island that is left without a reference bus, the largest generator takes up the mismatch.
        """
        return grid_edits.remove(self, lines, buses)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the grid as ``.json``, which keeps everything, as an ``.xlsx`` workbook, or as a MATPOWER ``.m`` case.

        The file appears, or replaces an older one, only when it is whole.

        Warns
        -----
        GridWarning
            For each thing that the format cannot hold.
        """
        from lodf_viz.writers import save

        save(self, path)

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

    def to_frame(self) -> DataFrame:
        """The lines as a pandas table, by id."""
        return frame(
            {"line": self.line_ids},
            from_bus=[self.bus_ids[bus] for bus in self.from_bus],
            to_bus=[self.bus_ids[bus] for bus in self.to_bus],
            reactance=self.reactance,
            shift_degrees=np.degrees(self.phase_shift),
            rating=self.rating,
        )

    def __repr__(self) -> str:
        sizes = [count(self.bus_count, "bus", "buses"), count(self.line_count, "line")]
        return f"<Grid {self.name}: {', '.join(sizes + [count(len(self.warnings), 'warning')] * bool(self.warnings))}>"

    def _repr_html_(self) -> str:
        rows = (
            (id_, *self.ends(line), self.reactance[line], self.rating[line] or "none")
            for line, id_ in enumerate(self.line_ids)
        )
        header = ("Line", "From", "To", "x (p.u.)", "Rating (MW)")
        boxes = (f'<p style="{_WARNING_STYLE}"><b>Warning:</b> {escape(text)}</p>' for text in self.warnings)
        return "".join(boxes) + html_table(repr(self)[1:-1], header, rows, self.line_count)
