"""A geometry fitted to a rectangle of pixels, and how much detail there is room for."""

from collections.abc import Callable, Iterable
from math import ceil, floor, sqrt

import numpy as np

from lodf_viz.figures.marks import Marks, Places, text_width
from lodf_viz.model.arrays import Bools, Floats, Ints, largest_in_each
from lodf_viz.scene import Geometry
from lodf_viz.scene.picture import Busbar

Box = tuple[float, float, float, float]

_GOLDEN_ANGLE = 2.39996
_RING_RADIUS = 4.0
_MOST_NUMBERED = 500
#: The side of the squares by which free space is kept track of.
_CELL = 2


def clamp(value: float, least: float, most: float) -> float:
    return float(min(max(value, least), most))


class Viewport(Marks):
    """The marks of one map, ``width`` pixels wide and as high as it needs, up to ``tallest``.

    Attributes
    ----------
    scale, room
        Pixels per unit of the drawing, and between typical lines.
    numbered
        Whether buses are discs with their labels inside.
    strokes
        The ends of each of the geometry's strokes, with parallel circuits side by side.
    longest
        Each line's longest stroke, or −1 if it has no length.
    left_out
        The lines and the buses whose values found no room: the words for them, and their number.
    """

    def __init__(
        self,
        geometry: Geometry,
        width: float,
        tallest: float,
        box: Box | None = None,
        left_edge: float = 0,
        is_term: bool = False,
    ) -> None:
        """A term of a sum has its ``left_edge`` somewhere in the figure, and room at its sides for numbers."""
        super().__init__()
        self.geometry, self.width, self.left_edge = geometry, width, left_edge
        self.left_out: dict[str, int] = {}
        left, bottom, right, top = _cropped(geometry.bounds, box)
        margin = max(_margin(geometry), 20 * is_term)
        # Numbered buses carry their generator above them, and their load below.
        headroom = 2 * margin + (36 if len(geometry.buses) < 100 else 0)
        wide, high = right - left, top - bottom
        self.scale = 1 / (max(wide / (width - 2 * margin), high / (tallest - headroom)) or 1)
        self.height = max(high * self.scale + headroom, 0.3 * width)
        self._middle = complex(left + right, bottom + top) / 2
        self._taken = np.zeros((ceil(width / _CELL), ceil(self.height / _CELL)), bool)

        self.room = room = _spacing(geometry) * self.scale
        self.thinnest, self.widest = clamp(0.03 * room, 0.4, 1.3), clamp(0.75 * sqrt(room), 2.2, 6.5)
        self.lane_width = clamp(0.13 * room, 1.0, 8)
        self.shows_rings = room > 24
        self.buses = self.place(geometry.buses)
        self.face_centres = self.place(geometry.face_centres)
        self.face_radii = geometry.face_radii * self.scale
        longest_label = max(geometry.bus_labels, key=len, default="")
        disc = max(text_width(longest_label) / 2 + 1.8, clamp(0.1 * room, 9, 12))
        self.numbered = len(longest_label) <= 3 and room > 4.2 * disc and not geometry.in_km
        if self.numbered:
            shown = self.buses[self.shows(self.buses[:, None])]
            self.numbered = len(shown) < _MOST_NUMBERED and _are_apart(shown, 1.6 * disc)
        self.bus_radius = disc if self.numbered else clamp(0.075 * room - 0.3, 0, 3.5)

        ends = self.place(geometry.strokes)
        steps = ends[:, 1] - ends[:, 0]
        self.lengths = np.abs(steps)
        self.headings = np.exp(1j * np.angle(steps))
        leftward = 1j * self.headings * geometry.lane[geometry.stroke_line] * self.lane_width
        self.strokes = ends + leftward[:, None]
        self.longest = np.full(len(geometry.line_ids), -1)
        longest = largest_in_each(geometry.stroke_line, self.lengths)
        self.longest[geometry.stroke_line[longest]] = longest

    def open_bus(self, busbar: Busbar) -> tuple[complex, dict[int, complex]]:
        """Stops the moved lines short of their bus. Returns the second busbar's place, and where each line now ends."""
        geometry, reach, ends = self.geometry, max(2.7 * self.bus_radius, 10), {}
        for line in busbar.lines.tolist():
            if len(own := np.flatnonzero(geometry.stroke_line == line)):
                stroke, end = (own[0], 0) if geometry.from_bus[line] == busbar.bus else (own[-1], 1)
                share = min(1.7 * reach / self.lengths[stroke], 0.45)
                ends[line] = self.strokes[stroke, end] = self.along(stroke, 1 - share if end else share)
                self.lengths[stroke] *= 1 - share
        return complex(self.buses[busbar.bus]) + reach * complex(*busbar.away), ends

    def place(self, points: Floats) -> Places:
        return (points @ np.array([1, 1j]) - self._middle) * self.scale + complex(self.width, self.height) / 2

    def unplace(self, places: Places) -> Places:
        """Back from pixels to the figure's coordinates, which in its first viewport are the drawing's."""
        return (places + self.left_edge - complex(self.width, self.height) / 2) / self.scale + self._middle

    def shows(self, paths: Places) -> Bools:
        """Whether the box round each path, which runs along the last axis, meets the viewport."""
        x, y = paths.real, paths.imag
        across = (x.max(axis=-1) >= 0) & (x.min(axis=-1) <= self.width)
        return across & (y.max(axis=-1) >= 0) & (y.min(axis=-1) <= self.height)

    def along(self, stroke: int, share: float = 0.5) -> complex:
        start, end = self.strokes[stroke]
        return start + share * (end - start)

    def distances(self, at: complex) -> Floats:
        """From a place to each stroke."""
        local = (at - self.strokes[:, 0]) / self.headings
        return np.abs(local - local.real.clip(0, self.lengths))

    def middle(self, line: int) -> complex:
        """Where a line's mark goes: its middle, or for a line of no length its ring beside the substation."""
        if self.longest[line] >= 0:
            return self.along(self.longest[line])
        turn = max(self.geometry.turn[line], 0)
        reach = self.bus_radius + _RING_RADIUS * (2.1 + 1.1 * sqrt(turn))
        return self.buses[self.geometry.from_bus[line]] + reach * np.exp(1j * (0.9 - _GOLDEN_ANGLE * turn))

    def paths(self, lines: Iterable[int]) -> list[Places]:
        """The strokes of these lines, and a ring on a stalk for each line of no length."""
        chosen: Ints = np.fromiter(lines, np.intp)
        paths = list(self.strokes[np.isin(self.geometry.stroke_line, chosen) & self.shows(self.strokes)])
        for line in chosen[self.longest[chosen] < 0]:
            bus, centre = self.buses[self.geometry.from_bus[line]], self.middle(line)
            angles = np.angle(bus - centre) + np.linspace(0, 2 * np.pi, 25)
            paths.append(np.append(bus, centre + _RING_RADIUS * np.exp(1j * angles)))
        return paths

    def line_widths(self, weights: Ints) -> Floats:
        widths = self.thinnest + (self.widest - self.thinnest) * weights / 255
        # Circuits side by side must not merge into one.
        is_bundled = (self.geometry.lane != 0) & (self.lane_width > 5)
        return np.where(is_bundled, np.minimum(widths, self.lane_width - 1), widths)

    def checkpoint(self) -> Callable[[], None]:
        """The function that removes all marks made from now on, and frees their room."""
        marks = [*self.shapes], [*self.symbols], [*self.labels], self._taken.copy()

        def take_back() -> None:
            self.shapes, self.symbols, self.labels, self._taken = marks

        return take_back

    def take(self, at: complex, width: float, height: float | None = None) -> None:
        """Keep later marks out of a box centred on a place."""
        self._taken[self._cells(at, width, height or width)] = True

    def take_lines(self, lines: Ints) -> None:
        """Keep later marks off these lines."""
        shown = self.strokes[np.isin(self.geometry.stroke_line, lines) & self.shows(self.strokes)]
        for share in np.linspace(0, 1, ceil(self.width / _CELL)):
            places = (shown[:, 0] + share * (shown[:, 1] - shown[:, 0])) / _CELL
            cells = np.floor([places.real, places.imag]).astype(np.intp).T
            self._taken[tuple(cells[((cells >= 0) & (cells < self._taken.shape)).all(axis=1)].T)] = True

    def claim(self, at: complex, width: float, height: float | None = None) -> bool:
        """Take the box if it is free and wholly in the viewport."""
        height = height or width
        if abs(2 * at.real - self.width) > self.width - width:
            return False
        if abs(2 * at.imag - self.height) > self.height - height:
            return False
        if self._taken[self._cells(at, width, height)].any():
            return False
        self.take(at, width, height)
        return True

    def _cells(self, at: complex, width: float, height: float) -> tuple[slice, slice]:
        def span(middle: float, size: float) -> slice:
            low, high = (floor((middle + side * (size - 1) / 2) / _CELL) for side in (-1, 1))
            return slice(max(low, 0), max(high + 1, 0))

        return span(at.real, width), span(at.imag, height)


def _cropped(bounds: tuple[float, ...], box: Box | None) -> tuple[float, ...]:
    """The part of the box that holds any of the drawing, but no speck too small to paint."""
    if box is None:
        return bounds
    low, high = np.clip(np.reshape(box, (2, 2)), bounds[:2], bounds[2:])
    least = 1e-4 * max(bounds[2] - bounds[0], bounds[3] - bounds[1])
    growth = np.maximum(least - (high - low), 0) / 2
    return (*(low - growth), *(high + growth))


def _margin(geometry: Geometry) -> float:
    """Pixels round the drawing, for the discs and rings of its outermost buses."""
    if geometry.frame or geometry.outline:
        return 6
    return 30 if (geometry.turn >= 0).any() else 16


def _are_apart(places: Places, distance: float) -> bool:
    return np.count_nonzero(np.abs(places[:, None] - places) < distance) == len(places)


def _spacing(geometry: Geometry) -> float:
    left, bottom, right, top = geometry.bounds
    wide, high = right - left, top - bottom
    area = max(wide * high, max(wide, high) ** 2 / 4) or 1e4
    # Real grids crowd into cities, and leave much of their box empty.
    return sqrt(area / max(len(geometry.line_ids), 1)) * (0.7 if geometry.in_km else 1)
