"""A triangle mesh over the faces, fine where they are small, on which Δf is smoothed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from lodf_viz.embedding.faces import OUTER, Faces, segments_of
from lodf_viz.model.arrays import Floats, Ints

_NODE_BUDGET = 15_000
_NODES_PER_FACE_SIDE = (2.0, 14.0)
_DEEPEST = 11

Spacing = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Floats
    triangles: Ints  # counter-clockwise
    face_of_node: Ints  # OUTER on the border
    face_size: Floats  # the typical width of the faces round each node
    extent: float


def nodes_per_face_side(face_count: int) -> float:
    return float(np.clip(np.sqrt(_NODE_BUDGET / face_count / 2), *_NODES_PER_FACE_SIDE))


def build_mesh(faces: Faces) -> Mesh:
    region = shapely.union_all(faces.polygons) if len(faces) < 2 else shapely.coverage_union_all(faces.polygons)
    shapely.prepare(region)
    low, high = np.reshape(shapely.bounds(region), (2, 2))
    extent = float((high - low).max())
    centres = KDTree(faces.centres)
    fineness = nodes_per_face_side(len(faces))

    def face_size(points: Floats) -> Floats:
        return np.clip(centres.query(points, k=[4])[0][:, 0], extent / 2**_DEEPEST, extent / 6)

    def spacing(points: Floats) -> Floats:
        return face_size(points) / fineness

    inner = _quadtree_centres((low + high) / 2, extent, spacing)
    border = _border_points(region, spacing)
    clear = KDTree(border).query(inner)[0] > 0.5 * spacing(inner)
    inner = inner[clear & shapely.contains_xy(region, *inner.T)]
    nodes = np.vstack([inner, border])
    face_of_node = np.full(len(nodes), OUTER)
    face, node = shapely.STRtree(shapely.points(inner)).query(faces.polygons, "intersects")
    face_of_node[node] = face
    triangles = Delaunay((nodes - low) / extent, qhull_options="QJ").simplices.astype(np.intp)
    return Mesh(nodes, triangles[(triangles < len(inner)).any(axis=1)], face_of_node, face_size(nodes), extent)


def _quadtree_centres(centre: Floats, side: float, spacing: Spacing) -> Floats:
    quarters = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]]) / 4
    cells, leaves = centre[None], []
    while len(cells):
        too_big = side > 1.4 * spacing(cells)
        leaves.append(cells[~too_big])
        cells = (cells[too_big, None] + side * quarters).reshape(-1, 2)
        side /= 2
    return np.vstack(leaves)


def _border_points(region: shapely.Geometry, spacing: Spacing) -> Floats:
    pieces = segments_of(shapely.get_rings(shapely.get_parts(region)))[0]
    starts = []
    while len(pieces):
        middles = pieces.mean(axis=1)
        too_long = np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1) > spacing(middles)
        starts.append(pieces[~too_long, 0])
        pieces, middles = pieces[too_long], middles[too_long]
        pieces = np.vstack([np.stack([pieces[:, 0], middles], 1), np.stack([middles, pieces[:, 1]], 1)])
    return np.unique(np.vstack(starts), axis=0)
