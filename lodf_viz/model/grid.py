"""The electrical model: buses, lines and injections, with positions if the source has them."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from lodf_viz.model import grid_edits
from lodf_viz.model.display import count, html_table
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid_data import BusName, GridData, LineName, Lines, bus_index

_WARNING_STYLE = "border-left: 4px solid #e69f00; background: #e69f0022; padding: 4px 8px"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Grid(GridData):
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
        index = bus_index(self, bus)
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

    def without(self, lines: Lines = (), buses: Iterable[BusName] | BusName = ()) -> "Grid":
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
