"""Kirchhoff's laws in cycle space: A = CᵗXC, factorised once, and M = CA⁻¹Cᵗ."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from lodf_viz.arrays import Bools, Floats, Ints
from lodf_viz.solver.grid_graph import GridGraph
from lodf_viz.solver.sparse_lu import SparseLU

#: A sum this much smaller than its terms has cancelled, and is taken for zero.
CANCELLED = 1e-11


class NoUniqueFlow(ArithmeticError):
    """Kirchhoff's laws have no solution, or many. The message says why."""


_CANCELLING = "positive and negative reactances cancel round a loop"


def entries_of_rows(matrix: sparse.csr_array, rows: Ints) -> tuple[Ints, Ints, Floats]:
    """Row, column and value of each entry of ``matrix[rows]``, without the overhead of SciPy's indexing."""
    starts = matrix.indptr[rows]
    lengths = matrix.indptr[rows + 1] - starts
    entries = np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
    return np.repeat(np.arange(len(rows)), lengths), matrix.indices[entries], matrix.data[entries]


def rows_as_columns(matrix: sparse.csr_array, rows: Ints) -> Floats:
    which, columns, values = entries_of_rows(matrix, rows)
    dense = np.zeros((matrix.shape[1], len(rows)))
    dense[columns, which] = values
    return dense


class CycleSpace:
    """Lines with reactances, and the flows that they carry. Lines and buses go by index.

    ``shift`` is the phase shift in radians times the MVA base, so that a line's angle drop is xF + shift.
    """

    def __init__(self, graph: GridGraph, reactance: Floats, shift: Floats) -> None:
        self.graph, self.shift = graph, shift
        self.given_reactance = reactance
        self.in_zero_loop = _zero_loops(graph, reactance, shift)
        self.reactance = reactance
        if self.in_zero_loop.any():
            self.reactance = np.where(self.in_zero_loop, _negligible(reactance), reactance)
        self.definite = bool((reactance >= 0).all())
        self.C, self.Ct = graph.basis, graph.cycles
        self.A = self._factorise()

    def _factorise(self) -> SparseLU:
        weighted = self.Ct.copy()
        weighted.data *= self.reactance[weighted.indices]
        try:
            A = SparseLU((weighted @ self.C).T, self.definite)
        except RuntimeError:
            raise NoUniqueFlow("the reactances differ too widely" if self.definite else _CANCELLING) from None
        if not self.definite:
            lengths = abs(weighted).sum(axis=1)
            if (np.abs(A.pivots()) < CANCELLED * lengths).any():
                raise NoUniqueFlow(_CANCELLING)
        return A

    def circulation(self, drops: Floats) -> Floats:
        """M times a vector, or times each column of a matrix."""
        return self.C @ self.A.solve(self.Ct @ drops)

    def columns(self, lines: Ints) -> Floats:
        """These lines' columns of M."""
        return self.C @ self.A.solve(rows_as_columns(self.C, lines))

    def transfer(self, injections: Floats) -> Floats:
        """The change of flows for a change of injections that balances in every island, or for rows of them."""
        flows = self.graph.tree_flows(injections)
        return flows - self.circulation((self.reactance * flows).T).T

    def flows(self, injections: Floats) -> Floats:
        """The flows for injections that balance in every island, with the phase shifters at work."""
        flows = self.graph.tree_flows(injections)
        for _ in range(2):  # The second pass removes the rounding of the first, whose flows were huge.
            flows -= self.circulation(self.reactance * flows + self.shift)
        return flows

    def sensitivities(self, lines: Ints) -> Floats:
        """lines × buses: the flow per MW sent from the bus to its island's root, (1 − MX) T."""
        drops = -self.reactance[:, None] * self.columns(lines)
        drops[lines, np.arange(len(lines))] += 1
        return self.graph.potentials(drops).T

    def flows_without(self, failed: Ints, scaled: Mapping[int, float], injections: Floats) -> Floats:
        """The flows after an event of any size, from a new factorisation."""
        reactance = self.given_reactance.copy()
        reactance[list(scaled)] *= list(scaled.values())
        kept = np.delete(np.arange(len(reactance)), failed)
        graph = GridGraph(self.graph.bus_count, self.graph.from_bus[kept], self.graph.to_bus[kept])
        flows = np.zeros(len(reactance))
        flows[kept] = CycleSpace(graph, reactance[kept], self.shift[kept]).flows(injections)
        return flows


def _zero_loops(graph: GridGraph, reactance: Floats, shift: Floats) -> Bools:
    """The lines on a cycle that has no reactance at all."""
    found = reactance == 0
    if found.any():
        shorts = GridGraph(graph.bus_count, graph.from_bus[found], graph.to_bus[found])
        if (np.abs(shorts.cycles @ shift[found]) > 1e-9).any():
            raise NoUniqueFlow("a difference of phase angles drives a loop that has no reactance")
        found[found.copy()] = ~shorts.is_bridge
    return found


def _negligible(reactance: Floats) -> float:
    """A stand-in for zero, whose bias and whose rounding error are both near 1e-8."""
    sizes = np.abs(reactance[reactance != 0])
    return 1e-8 * float(np.sqrt(sizes.min() * np.median(sizes))) if len(sizes) else 1.0
