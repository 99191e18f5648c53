"""Draw a tree of blocks outwards from a centre, each block in a wedge of its own, without any search.

This is Eades's radial drawing of trees, with a convex polygon for each block. Planar blocks give no crossing.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import acos, cos, pi, sin, sqrt

import numpy as np

from lodf_viz.layout.automatic.convex_block import ConvexBlock
from lodf_viz.layout.automatic.outer_face import RootedBlock, blocks_of
from lodf_viz.layout.segment_geometry import norm, offsets
from lodf_viz.model.arrays import Floats, Ints

#: From one angle to a larger one.
Wedge = tuple[float, float]

_WIDEST_BLOCK = 2 * pi / 3
#: Of the way to the nearest other bus or line. Under a half, so that the discs round two buses never meet.
_DISC_SHARE = 0.45


def radial_places(size: int, edges: Ints) -> Floats:
    """A connected graph round its largest block, or a tree round its middle bus."""
    pairs, places = [(u, v) for u, v in edges.tolist()], np.zeros((size, 2))
    blocks = blocks_of(pairs)
    if len(edges) >= size:
        _BlockTree(blocks[1:], places).draw_round_block(ConvexBlock.of(blocks[0]))
    else:
        carried = {bus: weight for block in blocks for bus, weight in block.weight.items()}
        middle = min((bus for bus in carried if 2 * carried[bus] >= size), key=carried.__getitem__)
        draw_round_bus(middle, edges, places, edges[:0])
    return places


def draw_round_bus(bus: int, edges: Ints, places: Floats, drawn: Ints) -> None:
    """Set the ``places`` of what hangs on a bus by these ``edges``, clear of the segments that are ``drawn``."""
    _BlockTree(blocks_of([(u, v) for u, v in edges.tolist()], bus), places).draw_in_discs([(bus, drawn)])


@dataclass(frozen=True)
class _Circle:
    """``unit`` is the length that an ordinary line has here."""

    x: float
    y: float
    radius: float
    unit: float

    def widened(self, lines: float) -> "_Circle":
        return _Circle(self.x, self.y, self.radius + lines * self.unit, self.unit)

    def middle_of(self, wedge: Wedge) -> tuple[float, float]:
        return self.x + self.radius * cos(sum(wedge) / 2), self.y + self.radius * sin(sum(wedge) / 2)


@dataclass(frozen=True)
class _Arc:
    """Buses of a block's rim, each to go on the circle in the middle of its wedge."""

    block: ConvexBlock
    buses: list[int]
    circle: _Circle
    wedges: list[Wedge]


class _BlockTree:
    """The blocks that hang on each bus, and how many lines wide and deep all beyond that bus is."""

    def __init__(self, blocks: list[RootedBlock], places: Floats) -> None:
        self._places = places
        self._hanging: dict[int, list[ConvexBlock]] = defaultdict(list)
        self._width: dict[int, int] = defaultdict(int)
        self._step: dict[int, float] = defaultdict(float)
        self._depth_after_step: dict[int, float] = defaultdict(float)
        for block in map(ConvexBlock.of, reversed(blocks)):
            root, *others = block.rim
            self._hanging[root].append(block)
            self._width[root] += sum(self._widths(others))
            self._step[root] = max(self._step[root], sqrt(len(others) + len(block.inner)), len(others) / pi)
            self._depth_after_step[root] = max(self._depth_after_step[root], *map(self._depth, others))

    def draw_round_block(self, block: ConvexBlock) -> None:
        radius = max(len(block.rim) / (2 * pi), 0.6 * sqrt(len(block.rim) + len(block.inner)))
        # No bus gets so much of the circle that the others crowd together.
        widths = [min(width, len(block.rim) / 2) for width in self._widths(block.rim)]
        arc = _Arc(block, block.rim, _Circle(0, 0, radius, 1), _divided((0, 2 * pi), widths))
        self.draw_in_discs(self._draw_outwards([arc]))

    def draw_in_discs(self, enclosed: list[tuple[int, Ints]]) -> None:
        """Draw what hangs on each bus in the free disc round it, in the gaps between its drawn segments."""
        for bus, drawn in enclosed:
            gaps, room = _gaps_and_room(bus, self._places, drawn)
            unit = _DISC_SHARE * room / self._depth(bus) if len(drawn) else 1
            x, y = self._places[bus]
            circle = _Circle(x, y, self._step[bus] * unit, unit)
            # Each block goes to the gap that its share of the whole turn points at.
            shares = _divided((gaps[0][0], gaps[-1][1]), [self._block_width(block) for block in self._hanging[bus]])
            in_gap, ends = defaultdict(list), [end for _, end in gaps]
            chosen = [bisect_left(ends, sum(share) / 2) for share in shares]
            for gap, block in zip(chosen, self._hanging[bus], strict=True):
                in_gap[gap].append(block)
            enclosed += self._draw_outwards(
                [arc for gap, blocks in in_gap.items() for arc in self._arcs(blocks, circle, gaps[gap])]
            )

    def _draw_outwards(self, arcs: list[_Arc]) -> list[tuple[int, Ints]]:
        """Draw these and all that hangs on their rims. Returns the inner buses on which more hangs."""
        enclosed = []
        for arc in arcs:
            for bus, wedge in zip(arc.buses, arc.wedges, strict=True):
                self._places[bus] = arc.circle.middle_of(wedge)
                if bus in self._hanging:
                    beyond = arc.circle.widened(self._step[bus])
                    # Within the tangent at the bus, no line turns back into the circle.
                    visible = _narrowed(wedge, 2 * acos(arc.circle.radius / beyond.radius))
                    arcs += self._arcs(self._hanging[bus], beyond, visible)
            if (block := arc.block).inner:
                self._places[block.inner] = block.inner_places(self._places[block.rim])
                enclosed += [(bus, block.edges) for bus in block.inner if bus in self._hanging]
        return enclosed

    def _arcs(self, blocks: list[ConvexBlock], circle: _Circle, wedge: Wedge) -> list[_Arc]:
        wedges = _divided(wedge, [self._block_width(block) for block in blocks])
        return [
            _Arc(block, block.rim[1:], circle, _divided(_narrowed(own, _WIDEST_BLOCK), self._widths(block.rim[1:])))
            for block, own in zip(blocks, wedges, strict=True)
        ]

    def _widths(self, buses: list[int]) -> list[int]:
        return [self._width[bus] or 1 for bus in buses]

    def _block_width(self, block: ConvexBlock) -> int:
        return sum(self._widths(block.rim[1:]))

    def _depth(self, bus: int) -> float:
        return self._step[bus] + self._depth_after_step[bus]


def _divided(wedge: Wedge, widths: Sequence[float]) -> list[Wedge]:
    start, per_width = wedge[0], (wedge[1] - wedge[0]) / sum(widths)
    return list(pairwise(start + per_width * width for width in accumulate(widths, initial=0)))


def _narrowed(wedge: Wedge, most: float) -> Wedge:
    excess = max(wedge[1] - wedge[0] - most, 0)
    return wedge[0] + excess / 2, wedge[1] - excess / 2


def _gaps_and_room(bus: int, places: Floats, segments: Ints) -> tuple[list[Wedge], float]:
    """The wedges between a bus's segments, and its distance from their far ends and from all other segments."""
    is_own = (segments == bus).any(axis=1)
    spokes = places[segments[is_own].sum(axis=1) - bus] - places[bus]
    angles = np.sort(np.arctan2(spokes[:, 1], spokes[:, 0])).tolist() or [-pi / 2]
    away = offsets(places, np.insert(segments[~is_own], 0, bus, axis=1))[0]
    return list(pairwise([*angles, angles[0] + 2 * pi])), norm(np.vstack([spokes, away])).min(initial=np.inf)
