"""Kirchhoff's laws in cycle space: A = CᵗXC, factorised once, and M = CA⁻¹Cᵗ."""

from copy import copy

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.solver.diagonal import Diagonal, diagonal_of_m
from lodf_viz.solver.formulas import CANCELLED, columns_of_m
from lodf_viz.solver.grid_graph import GridGraph
from lodf_viz.solver.magnitudes import magnitude_classes
from lodf_viz.solver.sparse_lu import SparseLU
from lodf_viz.support.progress import Progress, silent

#: What stands in for zero on a loop without reactance, as a share of the least other reactance. Its effect on
#: any flow is below rounding.
_STAND_IN = 1e-20


class NoUniqueFlow(ArithmeticError):
    """Kirchhoff's laws have no solution, or many. The message says why."""


class ShortedPhaseShift(NoUniqueFlow):
    """The phase shifts round a loop without reactance do not add up to 0."""


_CANCELLING = "positive and negative reactances cancel round a loop"


class CycleSpace:
    """Lines with reactances, and the flows that they carry. Lines and buses go by index.

    ``shift`` is the phase shift in radians times the MVA base, so that a line's angle drop is xF + shift.
    The lines listed as ``ideal`` must form no loop. They keep a reactance of exactly 0 even beside others of 0.

    Attributes
    ----------
    C, Ct, A
        The cycle basis, lines × cycles; its transpose; and CᵗXC, factorised.
    """

    def __init__(
        self, bus_count: int, from_bus: Ints, to_bus: Ints, reactance: Floats, shift: Floats, ideal: Ints | None = None
    ) -> None:
        self.graph = GridGraph(bus_count, from_bus, to_bus, magnitude_classes(bus_count, from_bus, to_bus, reactance))
        self.C, self.Ct = self.graph.basis, self.graph.cycles
        self.reactance, self.shift = reactance, shift
        self.in_zero_loop, self._shift_round_cycle = self._zero_loops_and_shifts()
        if ideal is not None:
            self.in_zero_loop[ideal] = False
        self._x = reactance
        if self.in_zero_loop.any():
            least = np.abs(reactance[reactance != 0]).min(initial=1)
            self._x = np.where(self.in_zero_loop, _STAND_IN * least, reactance)
        self.A = self._factorise()
        self._diagonal: Diagonal | None = None

    def with_shift(self, shift: Floats) -> "CycleSpace":
        """The same lines with other phase shifts. They share the factorisation."""
        if np.array_equal(shift, self.shift):
            return self
        other = copy(self)
        other.shift = shift
        other._shift_round_cycle = other._zero_loops_and_shifts()[1]
        return other

    def _zero_loops_and_shifts(self) -> tuple[Bools, Floats]:
        """The lines on a loop without any reactance, and Cᵗ shift. The basis has cycles that span those loops."""
        shifts, zero = self.Ct @ self.shift, self.reactance == 0
        if not zero.any():
            return zero, shifts
        zero_cycles = abs(self.Ct) @ ~zero == 0
        if (np.abs(shifts[zero_cycles]) > 1e-9).any():
            raise ShortedPhaseShift("a difference of phase angles drives a loop that has no reactance")
        shifts[zero_cycles] = 0
        return abs(self.C) @ zero_cycles > 0, shifts

    def _factorise(self) -> SparseLU:
        definite = bool((self._x >= 0).all())
        Ct_X = self.Ct.copy()
        Ct_X.data *= self._x[Ct_X.indices]
        try:
            A = SparseLU((Ct_X @ self.C).T, definite)
        except RuntimeError:
            raise NoUniqueFlow("the reactances differ too widely" if definite else _CANCELLING) from None
        if not definite and (np.abs(A.pivots()) < CANCELLED * abs(Ct_X).sum(axis=1)).any():
            raise NoUniqueFlow(_CANCELLING)
        return A

    def columns(self, lines: Ints) -> Floats:
        """These lines' columns of M."""
        return columns_of_m(self.C, self.A, lines)

    def diagonal(self, progress: Progress = silent) -> Diagonal:
        """M_ℓℓ for every line. It is found on first use, and kept."""
        if self._diagonal is None:
            self._diagonal = diagonal_of_m(self.graph, self.C, self.A, progress)
        return self._diagonal

    def transfer(self, injections: Floats) -> Floats:
        """The change of flows for a change of injections that balances in every island, or for rows of them."""
        flows = self.graph.tree_flows(injections)
        return flows + (self.C @ self.cycle_flows(flows.T)).T

    def cycle_flows(self, flows: Floats) -> Floats:
        """−A⁻¹CᵗXF: the cycle flows that make flows F, or columns of them, obey Kirchhoff's voltage law."""
        return self.A.solve(-(self.Ct @ (self._x * flows.T).T))

    def flows(self, injections: Floats) -> Floats:
        """The flows for injections that balance in every island, with the phase shifters at work."""
        flows = self.graph.tree_flows(injections)
        for _ in range(2):  # The second pass removes the rounding of the first, whose flows were huge.
            # Shifts are summed apart: two that cancel would round away the drop along a tiny reactance.
            flows -= self.C @ self.A.solve(self.Ct @ (self._x * flows) + self._shift_round_cycle)
        return flows

    def sensitivities(self, lines: Ints) -> Floats:
        """lines × buses: the flow per MW sent from the bus to its island's root, (1 − MX) T."""
        drops = -self._x[:, None] * self.columns(lines)
        drops[lines, np.arange(len(lines))] += 1
        return self.graph.potentials(drops).T
