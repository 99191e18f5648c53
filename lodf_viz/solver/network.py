"""Kirchhoff's laws in cycle space: A = CᵗXC, factorised once, and M = CA⁻¹Cᵗ."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from lodf_viz.arrays import Bools, Floats, Ints
from lodf_viz.solver.graph import Graph

#: A sum this much smaller than its terms has cancelled, and is taken for zero.
CANCELLED = 1e-11


class Singular(ArithmeticError):
    """Kirchhoff's laws have no solution, or many. The message says why."""


_RESONANCE = "positive and negative reactances cancel round a loop"


class Network:
    """Lines with reactances, and the flows that they carry. Lines and buses go by index.

    ``shift`` is the phase shift in radians times the MVA base, so that a line's angle drop is xF + shift.
    """

    def __init__(self, graph: Graph, reactance: Floats, shift: Floats) -> None:
        self.graph, self.shift = graph, shift
        self.given_reactance = reactance
        self.in_zero_loop = _zero_loops(graph, reactance, shift)
        self.reactance = reactance
        if self.in_zero_loop.any():
            self.reactance = np.where(self.in_zero_loop, _negligible(reactance), reactance)
        self.basis = graph.basis
        self._basis_t = self.basis.T.tocsr()
        self.factors = self._factorise()

    def _factorise(self) -> SuperLU:
        weighted = self.basis.copy()
        weighted.data *= np.repeat(self.reactance, np.diff(weighted.indptr))
        definite = bool((self.reactance >= 0).all())
        try:
            factors = splu(
                (self._basis_t @ weighted).T,
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0 if definite else 0.01,
                relax=1,
                panel_size=4,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            raise Singular(_RESONANCE if not definite else "the reactances differ too widely") from None
        if not definite:
            lengths = abs(self._basis_t) @ np.abs(self.reactance)
            if (np.abs(factors.U.diagonal()[factors.perm_c]) < CANCELLED * lengths).any():
                raise Singular(_RESONANCE)
        return factors

    def circulation(self, drops: Floats) -> Floats:
        """M times a vector, or times each column of a matrix."""
        return self.basis @ self.factors.solve(self._basis_t @ drops)

    def columns(self, lines: Ints) -> Floats:
        """These lines' columns of M."""
        sources = np.zeros((len(lines), self.basis.shape[1]))
        starts, cycles, signs = self.basis.indptr, self.basis.indices, self.basis.data
        for source, line in zip(sources, lines.tolist(), strict=True):
            source[cycles[starts[line] : starts[line + 1]]] = signs[starts[line] : starts[line + 1]]
        return self.basis @ self.factors.solve(sources.T)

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
        graph = Graph(self.graph.bus_count, self.graph.from_bus[kept], self.graph.to_bus[kept])
        flows = np.zeros(len(reactance))
        flows[kept] = Network(graph, reactance[kept], self.shift[kept]).flows(injections)
        return flows


def _zero_loops(graph: Graph, reactance: Floats, shift: Floats) -> Bools:
    """The lines on a cycle that has no reactance at all."""
    found = reactance == 0
    if found.any():
        shorts = Graph(graph.bus_count, graph.from_bus[found], graph.to_bus[found])
        if (np.abs(shorts.basis.T @ shift[found]) > 1e-9).any():
            raise Singular("a difference of phase angles drives a loop that has no reactance")
        found[found.copy()] = ~shorts.is_bridge
    return found


def _negligible(reactance: Floats) -> float:
    """A stand-in for zero, whose bias and whose rounding error are both near 1e-8."""
    sizes = np.abs(reactance[reactance != 0])
    return 1e-8 * float(np.sqrt(sizes.min() * np.median(sizes))) if len(sizes) else 1.0
