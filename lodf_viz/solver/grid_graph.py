"""What follows from the graph alone: islands, a cycle basis, bridges, blocks and lines in series."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from lodf_viz.model.arrays import Bools, Floats, Ints, largest_in_each
from lodf_viz.model.caching import cached_property
from lodf_viz.solver.short_cycles import reduced
from lodf_viz.support.graphs import adjacency, components, first_spanning_forest


class GridGraph:
    """A multigraph with a spanning forest and a basis of short cycles.

    With ``classes``, a whole number per line, the basis respects them: the cycles among the lines up to any class
    are spanned by basis cycles among those lines. The forest then prefers low classes; else it is breadth-first.

    Inside, buses go by their rank in a breadth-first search of the forest. Rank 0 is a virtual bus above every
    island's root, and a parent always ranks below its children.
    """

    def __init__(self, bus_count: int, from_bus: Ints, to_bus: Ints, classes: Ints | None = None) -> None:
        self.bus_count, self.line_count = bus_count, len(from_bus)
        self.from_bus, self.to_bus = from_bus, to_bus
        self.island_of_bus = components(bus_count, from_bus, to_bus)
        self.islands = int(self.island_of_bus.max(initial=-1)) + 1
        self.cycle_count = self.line_count - bus_count + self.islands
        self._classes = np.zeros(self.line_count, np.intp) if classes is None else classes
        self._rank, self._parent = self._spanning_forest()

        tails, heads = self._rank[from_bus], self._rank[to_bus]
        self._deep, self._shallow = np.maximum(tails, heads), np.minimum(tails, heads)
        self._upward = np.where(tails >= heads, 1.0, -1.0)
        keys = self._key(self._deep, self._shallow)
        self._by_corridor = np.argsort(keys * (self._classes.max(initial=0) + 1) + self._classes, kind="stable")
        self._leads = np.diff(keys[self._by_corridor], prepend=-1) != 0
        self._leaders = self._by_corridor[self._leads]
        self._corridor_keys = keys[self._leaders]
        self._tree = self._leaders[self._parent[self._deep[self._leaders]] == self._shallow[self._leaders]]

    def _key(self, deep: Ints, shallow: Ints) -> Ints:
        return deep * (self.bus_count + 1) + shallow

    def _spanning_forest(self) -> tuple[Ints, Ints]:
        """Each bus's rank, and each rank's parent."""
        from_bus, to_bus = self.from_bus, self.to_bus
        roots = largest_in_each(self.island_of_bus, np.bincount(np.append(from_bus, to_bus), minlength=self.bus_count))
        rank, parent = self._search(from_bus, to_bus, roots)
        if not self._classes.any():
            return rank, parent
        # Within a class, lines come in the order of the search, so the forest stays nearly breadth-first.
        order = np.lexsort((*np.sort([rank[from_bus], rank[to_bus]], axis=0), self._classes))
        forest = order[first_spanning_forest(self.bus_count, from_bus[order], to_bus[order])]
        return self._search(from_bus[forest], to_bus[forest], roots)

    def _search(self, from_bus: Ints, to_bus: Ints, roots: Ints) -> tuple[Ints, Ints]:
        top = self.bus_count
        tails = np.concatenate([from_bus, to_bus, np.full(self.islands, top)])
        heads = np.concatenate([to_bus, from_bus, roots])
        order, before = breadth_first_order(adjacency(top + 1, tails, heads), top)
        before[top] = top
        rank = np.empty(top + 1, np.intp)
        rank[order] = np.arange(top + 1)
        return rank[:top], rank[before[order]]

    @cached_property
    def _ancestors(self) -> list[Ints]:
        """Each bus's ancestor 1, 2, 4, ... steps up, so that a sum along the tree takes log(depth) passes."""
        jumps = [self._parent]
        while jumps[-1].any():
            jumps.append(jumps[-1][jumps[-1]])
        return jumps[:-1]

    def _path_sums(self, values: NDArray[Any]) -> NDArray[Any]:
        for ancestor in self._ancestors:
            values = values + values[ancestor]
        return values

    @cached_property
    def subtrees(self) -> tuple[Ints, Ints, Ints]:
        """Each bus's place in depth-first order, and the places from and before which a line's subtree lies.

        The range is empty for a line outside the forest.
        """
        sizes = np.ones(self.bus_count + 1)
        for ancestor in self._ancestors:
            sizes += np.bincount(ancestor, sizes, len(sizes))
        sizes, parents = sizes[1:].astype(np.intp), self._parent[1:]
        earlier = np.cumsum(sizes) - sizes
        after_siblings = earlier - earlier[parents.searchsorted(parents)]
        places = self._path_sums(np.append(0, after_siblings + 1))[1:] - 1
        starts, stops = np.zeros((2, self.line_count), np.intp)
        children = self._deep[self._tree] - 1
        starts[self._tree], stops[self._tree] = places[children], (places + sizes)[children]
        return places[self._rank - 1], starts, stops

    @cached_property
    def _depth_first(self) -> Ints:
        return np.argsort(self.subtrees[0])

    def subtree_sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """Per line: the sum of the values of the buses below it. The last axis runs over buses."""
        _, starts, stops = self.subtrees
        running = np.zeros((*values.shape[:-1], self.bus_count + 1), values.dtype)
        np.cumsum(values.take(self._depth_first, axis=-1), axis=-1, out=running[..., 1:])
        return running.take(stops, axis=-1) - running.take(starts, axis=-1)

    def below(self, lines: Ints) -> Bools:
        """lines × buses: whether the bus's way to its root leads through the line."""
        places, starts, stops = self.subtrees
        return (starts[lines, None] <= places) & (places < stops[lines, None])

    def tree_flows(self, injections: Floats) -> Floats:
        """Flows on the forest alone that carry the injections to each island's root."""
        return self._upward * self.subtree_sums(injections)

    def potentials(self, drops: Floats) -> Floats:
        """The transpose of ``tree_flows``, for columns of drops along the lines: N × columns."""
        steps = np.zeros((self.bus_count + 1, drops.shape[1]))
        steps[self._deep[self._tree]] = self._upward[self._tree, None] * drops[self._tree]
        return self._path_sums(steps)[self._rank]

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """K, buses × lines: +1 where a line starts and −1 where it ends. A line from a bus to itself has no entry."""
        size, lines = (self.bus_count, self.line_count), np.arange(self.line_count)
        starts, ends = (
            sparse.csr_array((np.ones(len(lines)), (end, lines)), size) for end in (self.from_bus, self.to_bus)
        )
        return starts - ends

    @cached_property
    def cycles(self) -> sparse.csr_array:
        """Cᵗ, cycles × lines, with KC = 0. Its entries are whole numbers, and each cycle lies in one block."""
        return reduced(*self._ladder_cycles())

    @cached_property
    def basis(self) -> sparse.csr_array:
        """C, lines × cycles."""
        return self.cycles.T.tocsr()

    def _ladder_cycles(self) -> tuple[sparse.csr_array, Ints]:
        """One cycle for each line outside the forest, far shorter than its fundamental cycle, and that line's class.

        From the line's two ends, the cycle climbs the forest until another line joins the two climbs,
        like the next rung of a ladder. That rung is nearer the root, so the cycles are independent.
        A line of a higher class is no rung.
        """
        outside = np.ones(self.line_count, bool)
        outside[self._tree] = False
        cycle_of = np.cumsum(outside) - 1
        chords = np.flatnonzero(outside)
        class_of_cycle = self._classes[chords]
        entries = [(chords, cycle_of[chords], self._upward[chords])]

        loops = self._deep == self._shallow
        repeats = np.flatnonzero(~self._leads & ~loops[self._by_corridor])
        circuit, previous = self._by_corridor[repeats], self._by_corridor[repeats - 1]
        entries.append((previous, cycle_of[circuit], -self._upward[previous]))

        up_line = np.zeros(self.bus_count + 1, np.intp)
        up_line[self._deep[self._tree]] = self._tree
        starts = self._leaders[(outside & ~loops)[self._leaders]]
        cycles, deep, shallow = cycle_of[starts], self._deep[starts], self._shallow[starts]
        sense = np.full(len(starts), -1.0)  # +1 where the cycle runs upward at its deep end
        while len(cycles):
            lines, above = up_line[deep], self._parent[deep]
            entries.append((lines, cycles, sense * self._upward[lines]))
            sense = np.where(above > shallow, sense, -sense)
            deep, shallow = np.maximum(above, shallow), np.minimum(above, shallow)
            keys = self._key(deep, shallow)
            corridors = self._corridor_keys.searchsorted(keys)
            closed = self._corridor_keys[corridors] == keys
            if closed.any():
                closed[closed] = self._classes[self._leaders[corridors[closed]]] <= class_of_cycle[cycles[closed]]
                rungs = self._leaders[corridors[closed]]
                entries.append((rungs, cycles[closed], sense[closed] * self._upward[rungs]))
                cycles, deep, shallow, sense = (part[~closed] for part in (cycles, deep, shallow, sense))
        lines, cycles, signs = (np.concatenate(part) for part in zip(*entries, strict=True))
        return sparse.csr_array((signs, (cycles, lines)), shape=(len(chords), self.line_count)), class_of_cycle

    @cached_property
    def is_bridge(self) -> Bools:
        return self._random_circulation == 0

    @cached_property
    def block_of_line(self) -> Ints:
        """Lines are in one block just if a chain of basis cycles links them."""
        lines, cycles = self.basis.tocoo().coords
        return components(sum(self.basis.shape), lines, self.line_count + cycles)[: self.line_count]

    @cached_property
    def _random_circulation(self) -> NDArray[np.int64]:
        """A random circulation, in 64-bit integers that wrap round. It needs no cycle basis.

        Every circulation is 0 on a bridge, and the same up to sign on lines in series. This one tells
        any two other lines apart, but for a chance of about 1e-19.
        """
        circulation = np.random.default_rng(0).integers(-(2**63), 2**63, self.line_count)
        sources = np.zeros(self.bus_count, np.int64)
        np.add.at(sources, self.from_bus, circulation)
        np.subtract.at(sources, self.to_bus, circulation)
        return circulation - self._upward.astype(np.int64) * self.subtree_sums(sources)

    @cached_property
    def series(self) -> tuple[Ints, Ints, Floats]:
        """Chains of lines in series: one line of each chain, each line's chain, and its sign in it.

        Lines are in series if their rows of C agree up to sign. They then share a column of M, and any
        two of them cut the grid. The bridges make up one more chain.
        """
        circulation = self._random_circulation
        _, firsts, chain = np.unique(np.abs(circulation), return_index=True, return_inverse=True)
        return firsts, chain, np.where(circulation == circulation[firsts[chain]], 1.0, -1.0)

    @property
    def merged_cycles(self) -> int:
        corridors = np.count_nonzero(self._deep[self._leaders] != self._shallow[self._leaders])
        return int(corridors) - len(self._tree)

    def islands_without(self, failed: Ints) -> Ints:
        """Each bus's island once these lines are gone."""
        bridges = failed[self.is_bridge[failed]]
        if len(failed) < 2 or len(np.unique(self.block_of_line[failed])) == len(failed):
            if not len(bridges):
                return self.island_of_bus
            if len(bridges) == 1:
                return self._split_off(self.below(bridges)[0])
        return components(self.bus_count, np.delete(self.from_bus, failed), np.delete(self.to_bus, failed))

    def split_cuts(self, lines: Ints, signs: Floats) -> Bools:
        """Whether a split cuts the grid. ``signs`` is w for each of the lines, or has a row for each of several splits.

        It does if every loop that comes in by a moved line also leaves by one.
        """
        return signs.astype(np.int64) @ self._random_circulation[lines] == 0

    def islands_after_split(self, bus: int, lines: Ints, signs: Floats) -> Ints:
        """Each bus's island, and then that of a second busbar to which these lines move. ``signs`` is w for each."""
        if not self.split_cuts(lines, signs):
            return np.append(self.island_of_bus, self.island_of_bus[bus])
        # Each moved line on a bus's way to the root leads to the other side of the cut.
        side = np.logical_xor.reduce(self.below(lines))
        behind = (side != side[bus]) & (self.island_of_bus == self.island_of_bus[bus])
        if not behind.any():
            return np.append(self.island_of_bus, self.islands)
        islands = self._split_off(behind)
        return np.append(islands, islands[behind.argmax()])

    def _split_off(self, part: Bools) -> Ints:
        """The islands once this part of one of them is on its own, still in the order of their first bus."""
        whole = self.island_of_bus == self.island_of_bus[part.argmax()]
        later = whole & ~part if part[whole.argmax()] else part
        label = self.island_of_bus[: later.argmax()].max() + 1
        return np.where(later, label, self.island_of_bus + (self.island_of_bus >= label))
