"""Land and national borders round a grid that is drawn on a map, from Natural Earth.

data/coasts.npz holds shores, which are closed and have the land on their left, and borders. For each kind,
``sizes`` counts the points of each curve, and ``moves`` leads from point to point, 2 × n, in longitude and latitude.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from lodf_viz.embedding.rings import clipped_to_square, signed_area
from lodf_viz.layout import Drawing
from lodf_viz.layout.projection import Projection
from lodf_viz.layout.segment_geometry import cross
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.resources import DATA

#: The file's unit. Its 16-bit sums overflow by exactly one turn.
STEP_DEGREES = 360 / 2**16

_SOURCE_ERROR_KM = 1.5
#: In a narrower grid, that error would put many buses into the sea.
_LEAST_WIDTH_KM = 20 * _SOURCE_ERROR_KM
#: In widths of the grid: how far the land reaches, the finest detail, and the smallest island or lake.
_REACH, _DETAIL, _LEAST_SIZE = 4.0, 1 / 1000, 1 / 100
#: A grid near (0°, 0°) with a larger share of its buses further out at sea is a sketch that was taken for degrees.
_MOST_AT_SEA, _OPEN_SEA_KM = 0.1, 200.0


@dataclass(frozen=True)
class Coasts:
    """In the drawing's kilometres, and true to about ``error_km`` within the grid.

    ``land`` has closed rings, counter-clockwise round land and clockwise round water.
    """

    land: tuple[Floats, ...] = ()
    borders: tuple[Floats, ...] = ()
    error_km: float = 0.0


@dataclass(frozen=True)
class _Curves:
    """Curve c is ``points[starts[c]:starts[c + 1]]``."""

    points: Floats
    starts: Ints

    @classmethod
    def read(cls, kind: str, projection: Projection) -> Self:
        with np.load(DATA / "coasts.npz") as file:
            lonlat = STEP_DEGREES * file[f"{kind}_moves"].cumsum(axis=1, dtype=np.int16).T
            return cls(projection.to_km(lonlat), np.append(0, np.cumsum(file[f"{kind}_sizes"])))

    def signed_area(self) -> float:
        """Of all together, if they are closed."""
        return float(np.delete(cross(self.points[:-1], self.points[1:]), self.starts[1:-1] - 1).sum() / 2)

    def shown(self, width: float) -> list[Floats]:
        """Those within reach of a grid of this width, clipped, and with less detail the further they are from it."""
        reach, scale = _REACH * width, width / 2
        boxes = [extreme.reduceat(self.points, self.starts[:-1]) for extreme in (np.minimum, np.maximum)]
        low, high = np.arcsinh(np.clip(boxes, -reach, reach) / scale)
        is_kept = ((high - low).max(axis=1) > _LEAST_SIZE * width / scale) & (boxes[0] < reach).all(axis=1)
        curves = []
        for index in np.flatnonzero(is_kept & (boxes[1] > -reach).all(axis=1)):
            curve = self.points[self.starts[index] : self.starts[index + 1]]
            if np.abs(curve).max() > reach:
                curve = clipped_to_square(curve, -reach, reach)
            # asinh shrinks what is far away, so one tolerance serves everywhere.
            line = shapely.LineString(np.arcsinh(curve / scale))
            line = line.simplify(_DETAIL * width / scale, preserve_topology=False)
            curves.append(scale * np.sinh(shapely.get_coordinates(line)))
        return curves


def coasts_around(drawing: Drawing) -> Coasts:
    """Empty for a drawing that is no map, has its own outline, or would be misrepresented by them."""
    projection, width = (
        drawing._projection,
        float(np.ptp(drawing.positions, axis=0).max()) if len(drawing.positions) else 0.0,
    )
    if projection is None or drawing.outline or width < _LEAST_WIDTH_KM:
        return Coasts()
    shores = _Curves.read("shore", projection)
    land = [ring for ring in shores.shown(width) if len(ring) > 3]
    # The projection turns a ring round the far side of the Earth inside out. Land there surrounds all else.
    if shores.signed_area() < 0:
        land.insert(0, _REACH * width * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]))
    is_near_origin = _is_near_origin(projection.to_lonlat(drawing.positions))
    if is_near_origin and _share_on_open_sea(drawing.positions, land, shores.points) > _MOST_AT_SEA:
        return Coasts()
    borders = _Curves.read("border", projection).shown(width)
    return Coasts(tuple(land), tuple(borders), max(_SOURCE_ERROR_KM, _DETAIL * width))


def _is_near_origin(lonlat: Floats) -> bool:
    return bool(np.hypot(*lonlat.T).min() < np.clip(np.ptp(lonlat, axis=0).max(), 10, 30))


def _share_on_open_sea(buses: Floats, land: list[Floats], shore_points: Floats) -> float:
    sample = buses[:: 1 + len(buses) // 200]
    windings = np.zeros(len(sample))
    for ring in land:
        windings += np.sign(signed_area(ring)) * shapely.contains_xy(shapely.polygons(ring), *sample.T)
    nearby = shore_points[(np.abs(shore_points) < np.abs(buses).max() + _OPEN_SEA_KM).all(axis=1)]
    distances = KDTree(nearby, balanced_tree=False).query(sample[windings == 0])[0]
    return np.count_nonzero(distances > _OPEN_SEA_KM) / len(sample)
