"""Splitting one bus: ΔF = −F_c M w / (wᵗM w), where the coupler carried F_c = wᵗF − p.

w is ±1 on the lines that move to the second busbar, and p is the injection that moves with them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product
from math import comb
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lodf_viz.events import Split
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.solver.batching import batches
from lodf_viz.solver.formulas import CANCELLED
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.search import Candidates
from lodf_viz.support.progress import Progress

#: At a bus with up to this many lines, every split is tried.
MOST_LINES = 12
#: At a larger bus, the groups of lines that move grow only until there are about as many of them.
_MOST_GROUPS = 2 ** (MOST_LINES - 1)
_LEAST_MW = 1e-6


class _BusSplits(NamedTuple):
    """The splits of one bus. ``w`` has a row for each over the bus's ``lines``, and ``power`` says what else moves."""

    bus: int
    lines: Ints
    w: Floats
    power: Bools
    strengths: Floats


@dataclass(frozen=True, eq=False)
class Splits(Candidates):
    """Its groups are the buses. ``power`` says for each split whether the generation moves, and whether the load does.

    ``limited`` gives, for each bus with too many lines for all splits to be tried, the most lines that were moved.
    """

    power: Bools
    strengths: Floats
    limited: dict[int, int]

    @classmethod
    def of(cls, after: AfterEvent, progress: Progress) -> "Splits":
        found = [*_splits_of_each_bus(after, progress)]
        limited = {each.bus: _most_moved(len(each.lines)) for each in found if len(each.lines) > MOST_LINES}
        found.append(_BusSplits(0, np.empty(0, np.intp), np.empty((0, 0)), np.empty((0, 2), bool), np.empty(0)))
        signs = np.concatenate([each.w[each.w != 0] for each in found])
        lines = np.concatenate([each.lines[each.w.nonzero()[1]] for each in found])
        ends = np.cumsum(np.concatenate([np.count_nonzero(each.w, axis=1) for each in found]))
        return cls(
            after,
            sparse.csr_array((signs, lines, np.append(0, ends)), shape=(len(ends), len(after.flows))),
            np.repeat([each.bus for each in found], [len(each.w) for each in found]),
            np.concatenate([each.power for each in found]),
            np.concatenate([each.strengths for each in found]),
            limited,
        )

    def amplitudes(self, chosen: Ints, responses: Floats, lines: Ints) -> tuple[Floats, Floats]:
        lines_moved = self.W.indptr[chosen + 1] - self.W.indptr[chosen]
        return self.strengths[chosen], lines_moved + self.power[chosen].sum(axis=1) / 3

    def action(self, candidate: int, amplitude: float) -> Split:
        lines = np.sort(self.W.indices[self.W.indptr[candidate] : self.W.indptr[candidate + 1]])
        bus, (generation, load) = self.after.grid.bus_ids[self.group[candidate]], self.power[candidate]
        return Split(bus, [*map(self.after.line_id, lines)], generation=generation, load=load)


def _splits_of_each_bus(after: AfterEvent, progress: Progress) -> Iterator[_BusSplits]:
    graph, dispatch = after.cycle_space.graph, after.network.own_dispatch
    # A second busbar of the event cannot be split again.
    K = graph.incidence[: after.grid.bus_count]
    # Cycle flows stay in their block, so a split can help only at a bus on a loop in the block of an overload.
    is_overloaded = (after.loading > 1) & ~graph.is_bridge
    can_help = np.isin(graph.block_of_line, graph.block_of_line[is_overloaded])
    M = _among_neighbours(after, K[abs(K) @ can_help > 0], progress)
    transferring = {bus for start, end, _ in after.network.effect.transfers for bus in (start, end)}
    for bus in np.flatnonzero(abs(K) @ can_help).tolist():
        progress(0.8 + 0.2 * bus / graph.bus_count, "Listing the bus splits")
        lines, signs = (values[K.indptr[bus] : K.indptr[bus + 1]] for values in (K.indices, K.data))
        injections = np.array([dispatch.generation[bus], -dispatch.demand[bus]])
        is_moved, power = _ways_to_split(len(lines), *(np.abs(injections) > _LEAST_MW).tolist(), bus in transferring)
        if len(is_moved):
            w, M_bus = is_moved * signs, M.of(lines)
            w_M_w = np.einsum("ij,ij->i", w @ M_bus, w)
            is_usable = ~graph.split_cuts(lines, w) & (np.abs(w_M_w) > CANCELLED * np.abs(M_bus).max())
            w, power, w_M_w = w[is_usable], power[is_usable], w_M_w[is_usable]
            coupler_flows = w @ after.flows[lines] - power @ injections
            yield _BusSplits(bus, lines, w, power, -coupler_flows / w_M_w)


class _SomeEntries(NamedTuple):
    """Entries of a square matrix, by the rising keys row × size + column."""

    size: int
    keys: Ints
    values: Floats

    def of(self, lines: Ints) -> Floats:
        return self.values[self.keys.searchsorted(lines[:, None].astype(np.int64) * self.size + lines)]


def _among_neighbours(after: AfterEvent, K: sparse.csr_array, progress: Progress) -> _SomeEntries:
    """M's entries for each two lines that meet at one of the buses in K. That takes a solve per line, but no L × L."""
    size, is_bridge = len(after.flows), after.cycle_space.graph.is_bridge
    pairs = sparse.csr_array(abs(K).T @ abs(K)).sorted_indices()
    rows, values = np.repeat(np.arange(size), np.diff(pairs.indptr)), np.zeros(pairs.nnz)
    parts = batches(np.unique(rows[~is_bridge[rows]]), size)
    for done, lines in enumerate(parts):
        progress(0.8 * done / len(parts), "Listing the bus splits")
        entries = np.arange(pairs.indptr[lines[0]], pairs.indptr[lines[-1] + 1])
        entries = entries[~is_bridge[rows[entries]]]
        values[entries] = after.cycle_space.columns(lines)[pairs.indices[entries], lines.searchsorted(rows[entries])]
    return _SomeEntries(size, rows * size + pairs.indices, values)


def _most_moved(line_count: int) -> int:
    """To move more than half of the lines is the same as to move the others."""
    most = line_count // 2
    if line_count > MOST_LINES:
        most = 1
        while sum(comb(line_count, size) for size in range(1, most + 2)) <= _MOST_GROUPS:
            most += 1
    return most


@cache
def _ways_to_split(line_count: int, has_generation: bool, has_load: bool, has_transfer: bool) -> tuple[Bools, Bools]:
    """A row for each different split of such a bus: which of its lines move, and whether its generation and load do.

    A transfer stays on the first busbar. Otherwise the busbars are alike, and a split equals its mirror image.
    """
    powers = [*product((False, True)[: 1 + has_generation], (False, True)[: 1 + has_load])]
    sizes = {*range(1, _most_moved(line_count) + 1)}
    if has_transfer:
        sizes |= {line_count - size for size in sizes}
    ways = [
        (lines, power)
        for size in sorted(sizes)
        for lines in combinations(range(line_count), size)
        # Of two equal halves, the one without the first line moves.
        if has_transfer or not (2 * size == line_count and 0 in lines)
        for power in powers
        # A busbar with one line and no power only opens that line, which is a switch.
        if (size > 1 or any(power)) and (has_transfer or line_count - size > 1 or power != powers[-1])
    ]
    is_moved = np.zeros((len(ways), line_count), bool)
    for row, (lines, _) in zip(is_moved, ways, strict=True):
        row[[*lines]] = True
    return is_moved, np.array([power for _, power in ways], bool).reshape(-1, 2)
