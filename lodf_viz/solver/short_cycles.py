"""Making a cycle basis sparser. Each step takes one cycle from another, so it stays a basis."""

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Ints, largest_in_each

#: Short cycles keep A sparse. Shortening goes on while a round takes off this share of their length.
_WORTH_ANOTHER_ROUND = 0.25
#: A line on many short cycles makes a dense block of A, and shortening cannot help there.
_MOST_CYCLES_ON_A_LINE, _SHORT = 40, 4
_MOST_OVERLAP_ROUNDS = 3


def reduced(cycles: sparse.csr_array, classes: Ints) -> sparse.csr_array:
    """Cycles × lines that span the same space, and make a sparser A. No cycle takes in one of a higher class."""
    cycles = _with_less_overlap(cycles, classes)
    while (shorter := _shortened(cycles, classes)).nnz < cycles.nnz:
        cycles, gain = shorter, 1 - shorter.nnz / cycles.nnz
        if gain < _WORTH_ANOTHER_ROUND:
            break
    return cycles


def _with_less_overlap(cycles: sparse.csr_array, classes: Ints) -> sparse.csr_array:
    """Where many short cycles share a line, as in a reduced grid, take each from the next."""
    for _ in range(_MOST_OVERLAP_ROUNDS):
        lengths = np.diff(cycles.indptr)
        short = np.repeat(lengths <= _SHORT, lengths)
        cycles_on_line = np.bincount(cycles.indices, short)[cycles.indices] * short
        entries = np.flatnonzero(cycles_on_line > _MOST_CYCLES_ON_A_LINE)
        if not len(entries):
            break
        owners = cycles.indptr.searchsorted(entries, side="right") - 1
        worst = largest_in_each(owners, cycles_on_line[entries] * cycles.shape[1] + cycles.indices[entries])
        worst = worst[np.lexsort((classes[owners[worst]], cycles.indices[entries[worst]]))]
        owners, lines, signs = owners[worst], cycles.indices[entries[worst]], cycles.data[entries[worst]]
        next_ = np.flatnonzero(np.diff(lines) == 0) + 1
        steps = (np.sign(signs[next_] * signs[next_ - 1]), (owners[next_], owners[next_ - 1]))
        cycles = cycles - sparse.csr_array(steps, shape=(cycles.shape[0],) * 2) @ cycles
    return cycles


def _shortened(cycles: sparse.csr_array, classes: Ints) -> sparse.csr_array:
    """Take from each cycle the shorter one that shortens it most. The result is again a basis.

    This is one round of lattice reduction: |a ∓ b|² = |a|² + |b|² − 2 |a·b|.
    """
    overlaps = cycles @ cycles.T
    lengths, seconds = overlaps.diagonal(), overlaps.indices
    gains = 2 * np.abs(overlaps.data) - lengths[seconds]
    useful = np.flatnonzero(gains > 0)
    firsts = overlaps.indptr.searchsorted(useful, side="right") - 1
    rank = lengths * len(lengths) + np.arange(len(lengths))
    downward = (rank[seconds[useful]] < rank[firsts]) & (classes[seconds[useful]] <= classes[firsts])
    firsts, useful = firsts[downward], useful[downward]
    if not len(useful):
        return cycles
    best = largest_in_each(firsts, gains[useful])
    steps = (np.sign(overlaps.data[useful[best]]), (firsts[best], seconds[useful[best]]))
    return cycles - sparse.csr_array(steps, shape=overlaps.shape) @ cycles
