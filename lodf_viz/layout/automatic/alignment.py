"""The last step: fit the map's shape, and turn lines to run level, upright or at 45°."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from lodf_viz.layout.automatic.bends import with_bend_points, with_real_bends_only
from lodf_viz.layout.automatic.energy import plane_energy
from lodf_viz.layout.automatic.relaxation import relax
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.polyline_layout import ASPECT, PolylineLayout
from lodf_viz.layout.segment_geometry import least_gap, spans
from lodf_viz.model.arrays import Floats

#: The pull towards the eight directions grows by stages, so that each line finds the one that suits the whole.
_LAST_ALIGNMENTS = 2, 5, 12
_SNAP, _SNAP_ANGLE = 60, np.radians(3)
#: Level and upright lines read better than diagonal ones.
_SQUARENESS = 0.5
#: Of the room in narrow faces, the room round buses, and the share of the map that is filled.
_LEGIBILITY_WEIGHTS = 1.0, 0.3, 0.7
_STEPS = 12
_TURNS = 30
_TRIES_PER_POINT, _MOST_TRIES = 4, 200
_MOST_STRETCH = 1.25
_FRAME_PER_HULL = 0.9, 1.15
_AREA_PER_POINT = 2.2
_MOST_POINTS = 600
_FEWEST_LATTICE_FACES = 6
_LATTICE_ORDER = 0.7


@dataclass(frozen=True)
class _Frame:
    """The box to fill, which has the map's shape once x and y are multiplied by ``stretch``."""

    half_size: Floats
    stretch: Floats

    def fit(
        self, layout: PolylineLayout, alignment: float | Floats, budget: WorkBudget
    ) -> tuple[PolylineLayout, float]:
        energy = plane_energy(layout).framed(self.half_size).aligned(alignment, 8, self.stretch)
        energy = energy.aligned(np.minimum(alignment, _SQUARENESS), 4, self.stretch)
        points, cost = relax(layout.points, energy, _STEPS, budget)
        return layout.moved(points), cost


def fit_and_align(layouts: list[PolylineLayout], budget: WorkBudget) -> PolylineLayout:
    """Finish one of these relaxed plane layouts, best first, in the best turn that the budget lets us find."""
    first = layouts[0].moved(orientations(layouts[0].points)[0])
    if lattice := _as_a_lattice(first, budget):
        return with_real_bends_only(lattice)
    if len(first.points) > _MOST_POINTS:
        return with_real_bends_only(first)

    frame = _frame_for(first.points)
    random = np.random.default_rng(0)
    results = []
    for done in range(min(_TRIES_PER_POINT * len(first.points), _MOST_TRIES)):
        # The best embedding and turn go first. Uneven pulls then lead each try to another arrangement.
        layout = layouts[random.integers(min(done // 2 + 1, len(layouts)))]
        layout = with_bend_points(
            layout.moved(orientations(layout.points)[random.integers(min(done + 1, _TURNS // 2))])
        )
        uneven = random.lognormal(0, 1, len(layout.segments))
        for alignment in (0, 0.5 * uneven, 1.5 * uneven, *_LAST_ALIGNMENTS):
            layout, energy = frame.fit(layout, alignment, budget)
        legibility = _legibility(layout.moved(layout.points * frame.stretch))
        results.append((layout, energy / len(first.points) - legibility))
        if not budget.within(1):
            break
    best, _ = min(results, key=lambda entry: entry[1])
    slant = np.angle(_headings(best.moved(best.points * frame.stretch)) ** 8) / 8
    best, _ = frame.fit(best, np.where(np.abs(slant) < _SNAP_ANGLE, _SNAP, 0.0), budget)
    return with_real_bends_only(best.moved(best.points * frame.stretch))


def orientations(points: Floats) -> Floats:
    """Centred turns of a drawing, those first that come out largest on the map."""
    turned = _turned(points, np.linspace(0, np.pi, _TURNS, endpoint=False))
    return turned[np.argsort(_room_taken(turned), kind="stable")]


def _turned(points: Floats, angles: Floats) -> Floats:
    places = np.outer(np.exp(1j * angles), points @ [1, 1j])
    turned = np.stack([places.real, places.imag], axis=-1)
    return turned - (turned.min(axis=1, keepdims=True) + turned.max(axis=1, keepdims=True)) / 2


def _room_taken(turned: Floats) -> Floats:
    return (np.ptp(turned, axis=1) * [1, ASPECT]).max(axis=1)


def _legibility(layout: PolylineLayout) -> float:
    """Higher if the drawing has the map's shape, and there leaves room round buses and for labels in faces."""
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(layout.points[layout.segments])))
    gap = least_gap(layout.points, layout.segments)
    narrow_face = np.mean((shapely.length(faces) / shapely.area(faces)) ** 2) ** -0.5 if len(faces) else gap
    across = np.maximum(np.ptp(layout.points, axis=0), 1) * [1, ASPECT]
    return float(np.log(np.array([narrow_face, gap, across.min()]) / across.max()) @ _LEGIBILITY_WEIGHTS)


def _headings(layout: PolylineLayout) -> NDArray[np.complex128]:
    return np.exp(1j * np.angle(spans(layout.points, layout.segments) @ [1, 1j]))


def _frame_for(points: Floats) -> _Frame:
    width, height = np.maximum(np.ptp(points, axis=0), 1)
    stretch = np.clip(ASPECT * height / width, 1, _MOST_STRETCH)
    hull = max(shapely.multipoints(points).convex_hull.area, len(points))
    area = hull * np.clip(_AREA_PER_POINT * len(points) / hull, *_FRAME_PER_HULL)
    return _Frame(np.sqrt(area * np.array([ASPECT / stretch, stretch / ASPECT])) / 2, np.array([stretch, 1]))


def _as_a_lattice(layout: PolylineLayout, budget: WorkBudget) -> PolylineLayout | None:
    """A mesh whose lines already keep to four or six directions is only levelled: a frame would distort it."""
    order, directions = max(((np.mean(_headings(layout) ** k), k) for k in (4, 6)), key=lambda pair: abs(pair[0]))
    if abs(order) < _LATTICE_ORDER or len(layout.segments) - len(layout.points) + 1 < _FEWEST_LATTICE_FACES:
        return None
    turned = _turned(layout.points, (2 * np.pi * np.arange(directions) - np.angle(order)) / directions)
    points = turned[_room_taken(turned).argmin()]
    energy = plane_energy(layout).aligned(_SNAP, directions, np.ones(2))
    return layout.moved(relax(points, energy, _STEPS, budget)[0])
