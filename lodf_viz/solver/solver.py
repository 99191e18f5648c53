"""The public ``Solver``. It checks input and turns names into indices; ``BaseCase`` does the arithmetic."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from lodf_viz.events.event import Event, line_event
from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count, html_table
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import LineName, Lines
from lodf_viz.model.ratings import Ratings, ratings_for
from lodf_viz.model.snapshots import at_snapshot, source_of
from lodf_viz.solver import matrices
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.injections import flows_for, per_bus
from lodf_viz.solver.outage import Outage
from lodf_viz.solver.topology import Topology, topology_of


class Solver:
    """DC flows and outages by the dual method, factorised once. It may be shared between threads.

    With C a cycle basis and X the reactances, A = CᵗXC is factorised, and M = CA⁻¹Cᵗ gives every
    flow change. Nothing is divided by a reactance, which may be zero or negative.

    Raises
    ------
    GridError
        If the grid has no DC flow, as when reactances cancel round a loop.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> solver = lv.Solver(lv.load("case5"))
    >>> solver.outage(fail=["2"]).delta_flows.round(1).tolist()
    [64.4, -186.8, 122.4, 64.4, 64.4, -122.4]
    """

    def __init__(self, grid: Grid) -> None:
        if not isinstance(grid, Grid):
            raise GridError(f"Solver needs a Grid, not a {type(grid).__name__}. Pass it to load() first.")
        self._base_case = BaseCase(grid)

    @property
    def grid(self) -> Grid:
        return self._base_case.grid

    @property
    def flows(self) -> Floats:
        """MW per line in the intact grid, positive from its from-bus to its to-bus."""
        return self._base_case.flows

    @property
    def generation(self) -> Floats:
        """MW per bus, after the reference buses took the mismatch."""
        return self._base_case.dispatch.generation

    @property
    def injections(self) -> Floats:
        """Generation less served demand, in MW per bus. They sum to 0 in every island."""
        return self._base_case.injections

    @cached_property
    def angles(self) -> Floats:
        """Each bus's voltage angle in degrees. A reference bus has its given one, which is 0 in most grids."""
        return self.outage().angles

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in solving. The grid's own notes are not repeated."""
        return self._base_case.notes

    @cached_property
    def topology(self) -> Topology:
        """Islands, cycles, bridges and blocks."""
        return topology_of(self.grid, self._base_case.graph)

    @property
    def cycle_basis(self) -> sparse.csr_array:
        """C, lines × cycles: a basis of short cycles, with KC = 0 for the incidence matrix K.

        Its entries are whole numbers, positive where the cycle runs from a line's from-bus to its to-bus.
        """
        return self._base_case.cycle_space.C.copy()

    def lodf(self, monitored: Lines | None = None, failed: Lines | None = None) -> Floats:
        """Line outage distribution factors, LODF_kℓ = ΔF_k / F_ℓ = −M_kℓ / M_ℓℓ.

        Parameters
        ----------
        monitored, failed
            The lines k of the rows and ℓ of the columns; all by default. The rest is not computed.
            It takes a solve for each column or, if there are far fewer rows, for each row.

        Returns
        -------
        numpy.ndarray
            monitored × failed. It is −1 where k = ℓ, and exactly 0 outside the block of ℓ. A bridge's
            column is NaN, and so is that of a line whose loss lets reactances cancel round a loop.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> lv.Solver(lv.load("case5")).lodf(monitored=["1", "3"], failed=["2"]).round(3).tolist()
        [[0.345], [0.655]]
        """
        grid = self.grid
        rows = None if monitored is None else grid.line_indices(monitored)
        columns = np.arange(grid.line_count) if failed is None else grid.line_indices(failed)
        entries = len(columns) * (grid.line_count if rows is None else len(rows))
        limits.DENSE_BYTES.check(8 * entries, f"The LODF matrix of {grid.name}")
        return matrices.lodf(self._base_case.cycle_space, columns, rows).T

    def ptdf(self) -> Floats:
        """Power transfer distribution factors, lines × buses.

        Column n holds the flows of 1 MW sent from bus n to the first reference bus of its island,
        or to the island's largest generator if it has none.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> lv.Solver(lv.load("case5")).ptdf().shape
        (6, 5)
        """
        grid = self.grid
        limits.DENSE_BYTES.check(8 * grid.line_count * grid.bus_count, f"The PTDF matrix of {grid.name}")
        return matrices.ptdf(self._base_case.cycle_space, self._base_case.slack)

    def apply(self, event: Event) -> Outage:
        """The flows after an event, whose actions all happen at once: ΔF = −MU (Ξ⁻¹ + UᵗMU)⁻¹ UᵗF.

        U picks the lines and Ξ holds their added reactance, infinite for a failure. A split is the failure of the
        coupler between its busbars. F includes the effect of the event's phase shifts and of its changes of power.
        Each island that gains or loses power, as in a trip or a cut, is rebalanced.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> from lodf_viz.events import Event, Fail, Shift
        >>> lv.Solver(lv.load("case5")).apply(Event([Fail("2"), Shift("6", -3)]))
        <Outage in case5: 2 failed and 6 shifted>
        """
        if not isinstance(event, Event):
            raise GridError(f"apply needs an Event, not a {type(event).__name__}. Pass Event([…]) or Event.parse(…).")
        limits.EVENT_LINES.check(len(event.actions), f"An event in {self.grid.name}")
        for action in event.actions:
            action.check(self.grid)
        return self._base_case.apply(event)

    def outage(self, fail: Lines | None = (), scale: Mapping[LineName, float] | None = None) -> Outage:
        """Fail lines and change reactances, all at once. This is a shorthand for :meth:`apply`.

        Parameters
        ----------
        fail
            Lines by id or ``FROM-TO``.
        scale
            For other lines, the positive factor that multiplies their reactance.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> lv.Solver(lv.load("case30")).outage(fail=["25-26"], scale={"7": 0.4})
        <Outage in case30: 34 failed and 7 × 0.4; 2 islands, 3.5 MW shed>
        """
        return self.apply(line_event(fail, scale))

    def flows_for(self, injections: ArrayLike, fail: Lines | None = ()) -> Floats:
        """The flows for many cases of injections, such as the hours of a year, on one factorisation.

        Parameters
        ----------
        injections
            Generation less demand in MW, cases × buses, or one case alone. An array follows ``grid.bus_ids``.
            A pandas table's columns are bus ids, in any order, and a bus without one has 0. Each island's
            first reference bus takes a case's mismatch. An island without a generator gets no supply.
        fail
            Lines that are out in every case. If they cut the grid, each case is rebalanced as by
            :meth:`outage`. What a bus injects beyond the base case then counts as generation if it has
            a generator, and otherwise as less demand.

        Returns
        -------
        numpy.ndarray
            MW, cases × lines, with the phase shifters at work.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> solver = lv.Solver(lv.load("case5"))
        >>> solver.flows_for([solver.injections, solver.injections / 2], fail=["2"])[:, 0].round(1).tolist()
        [314.1, 157.1]
        """
        grid = self.grid
        cases = per_bus(grid, injections, "injections", most_dimensions=2)
        limits.DENSE_BYTES.check(8 * len(np.atleast_2d(cases)) * grid.line_count, f"The flows of {grid.name}")
        flows = flows_for(self._base_case, self.outage(fail), np.atleast_2d(cases))
        return flows[0] if cases.ndim == 1 else flows

    def __reduce__(self) -> tuple[type["Solver"], tuple[Grid]]:
        """A factorisation cannot be sent to another process, so it is made again there."""
        return Solver, (self.grid,)

    def to_frame(self) -> DataFrame:
        """The intact grid's flows as a pandas table, by line id."""
        return frame({"line": self.grid.line_ids}, flows=self.flows)

    def __repr__(self) -> str:
        return f"<Solver for {self.grid.name}: {count(self._base_case.graph.cycle_count, 'cycle')}>"

    def _repr_html_(self) -> str:
        grid = self.grid
        rows = ((id_, *grid.ends(line), self.flows[line]) for line, id_ in enumerate(grid.line_ids))
        return html_table(repr(self)[1:-1], ("Line", "From", "To", "Flow (MW)"), rows, grid.line_count)


def solver_like(solver: Solver, grid: Grid) -> Solver:
    """The solver of another grid, which shares this one's factorisation if it has the same lines."""
    other = Solver.__new__(Solver)
    other._base_case = BaseCase(grid, like=solver._base_case)
    return other


def ratings(solver: Solver, margin: float | None = None) -> Ratings:
    """The grid's own ratings, or those that :func:`ratings_for` assumes from its flows."""
    return ratings_for(base_case_of(solver).grid, solver.flows, margin)


def base_case_of(solver: Solver) -> BaseCase:
    """The solver's base case, for this package's own use."""
    if not isinstance(solver, Solver):
        raise GridError(f"This needs a Solver, not a {type(solver).__name__}. Pass Solver(grid).")
    return solver._base_case


def at_first_snapshot(solver: Solver) -> Solver:
    """Ratings that are assumed for all snapshots come from this one, so they do not depend on the one that is open."""
    grid = base_case_of(solver).grid
    is_another = source_of(grid) and grid.snapshot != grid.snapshots[0]
    return solver_like(solver, at_snapshot(grid, 0)) if is_another else solver
