"""The cells that the drawn lines cut the plane into. A crossing is a corner of cells, never a bus."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from lodf_viz.embedding.strokes import Strokes, as_complex, near_pairs
from lodf_viz.layout.segment_geometry import norm, offsets
from lodf_viz.model.arrays import Bools, Floats, Ints, ReadOnlyArrays
from lodf_viz.model.caching import cached_property
from lodf_viz.support import graphs
from lodf_viz.support.progress import Progress, silent

#: The index of the outer face. Append a value to an array of faces, and this index finds it.
OUTER = -1

# Corners snap to a grid this fine, relative to the drawing, so that rounding leaves no sliver cells.
_SNAP = 2.0**-36
_SPUR_DIRECTIONS = 64
_TASK = "Finding the faces"


@dataclass(frozen=True, eq=False)
class Faces(ReadOnlyArrays):
    """The inner faces, the edges between them, and the faces beside each line.

    An edge is a stretch of drawn line between two corners. ``edge_faces`` holds the faces on its left
    and right; they are equal for a spur. ``side_line`` and ``side_faces`` say the same of every stretch
    of every line, seen from its from-bus.
    """

    polygons: np.ndarray
    centres: Floats
    radii: Floats  # of a disc round the centre that stays inside the face
    edges: Floats
    edge_faces: Ints
    side_line: Ints
    side_faces: Ints

    def __len__(self) -> int:
        return len(self.polygons)

    def rings(self, face: int) -> list[Floats]:
        """The outer ring, counter-clockwise, then the holes. Each repeats its first point."""
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(self.polygons[face])]

    def edges_between_senses(self, sense: Ints) -> Ints:
        """The edges that have a face of sense +1 on one side, and one of −1 on the other."""
        left, right = np.append(sense, 0)[self.edge_faces].T
        return np.flatnonzero(left * right < 0)

    @cached_property
    def areas(self) -> Floats:
        return shapely.area(self.polygons)

    @cached_property
    def dual_edges(self) -> tuple[Ints, Floats]:
        """Each pair of neighbouring inner faces once, and the door between them: the middle of a shared edge.

        The door is one that both centres can see, if there is one, so that the dual can be drawn straight.
        """
        pairs = np.sort(self.edge_faces, axis=1)
        inner = np.flatnonzero((pairs[:, 0] != OUTER) & (pairs[:, 0] != pairs[:, 1]))
        pairs, doors = pairs[inner], self.edges[inner].mean(axis=1)
        keys = pairs @ [len(self), 1]
        _, group, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        hidden = np.zeros(len(inner), np.intp)
        choice = np.flatnonzero(sizes[group] > 1)
        for faces in pairs[choice].T:
            sights = np.stack([self.centres[faces], 0.02 * self.centres[faces] + 0.98 * doors[choice]], axis=1)
            hidden[choice] += ~shapely.covers(self.polygons[faces], shapely.linestrings(sights))
        detour = np.linalg.norm(self.centres[pairs] - doors[:, None], axis=2).sum(axis=1)
        best_first = np.lexsort((detour, hidden))
        best = best_first[np.unique(keys[best_first], return_index=True)[1]]
        return pairs[best], doors[best]

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        return graphs.symmetric_adjacency(len(self), self.dual_edges[0])

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.polygons)


def find_faces(strokes: Strokes, progress: Progress = silent) -> Faces:
    progress(0, _TASK)
    pieces, piece_of_stroke, direction = strokes.distinct()
    segments = shapely.linestrings(pieces)
    snap = _snap_size(pieces)
    noded = shapely.get_parts(shapely.union_all(shapely.multilinestrings(segments), grid_size=snap))
    progress(0.25, _TASK)
    polygons = shapely.orient_polygons(shapely.get_parts(shapely.polygonize(noded)))
    edges = segments_of(noded)[0]
    edge_faces = _faces_beside(edges, polygons)
    progress(0.6, _TASK)

    edge, piece = _pieces_along(edges, pieces, 2 * snap)
    along = np.einsum("ij,ij->i", edges[edge, 1] - edges[edge, 0], pieces[piece, 1] - pieces[piece, 0])
    on_piece = sparse.csr_array((np.sign(along), (piece, edge)), shape=(len(pieces), len(edges)))
    on_stroke = on_piece[piece_of_stroke].tocoo()
    forward = on_stroke.data * direction[on_stroke.row] > 0
    beside = edge_faces[on_stroke.col]
    side_faces = np.where(forward[:, None], beside, beside[:, ::-1])
    progress(0.75, _TASK)
    discs = _inner_discs(_clear_of_spurs(polygons, edges, edge_faces))
    return Faces(polygons, *discs, edges, edge_faces, strokes.line[on_stroke.row], side_faces)


def segments_of(curves: np.ndarray) -> tuple[Floats, Ints]:
    """The straight segments of shapely line strings or rings, and the curve that each belongs to."""
    points, curve = shapely.get_coordinates(curves, return_index=True)
    joined = np.flatnonzero(curve[1:] == curve[:-1])
    return np.stack([points[joined], points[joined + 1]], axis=1), curve[joined]


def _snap_size(pieces: Floats) -> float:
    if not len(pieces):
        return _SNAP
    # Far from the origin, the floats themselves are coarser than the drawing's size suggests.
    size = max(np.ptp(pieces.reshape(-1, 2), axis=0).max(), np.abs(pieces).max() / 1024)
    return float(2.0 ** np.ceil(np.log2(size)) * _SNAP)


def _pieces_along(edges: Floats, pieces: Floats, reach: float) -> tuple[Ints, Ints]:
    """Pairs of an edge and a piece that passes through its middle. Overlapping lines share edges."""
    middles = edges.mean(axis=1)
    points, found = np.vstack([pieces.reshape(-1, 2), middles]), []
    for edge, piece in near_pairs(np.stack([middles, middles], axis=1), pieces, reach):
        trios = np.column_stack([2 * len(pieces) + edge, 2 * piece, 2 * piece + 1])
        found.append(np.stack([edge, piece])[:, norm(offsets(points, trios)[0]) <= reach])
    edge, piece = np.hstack(found)
    return edge, piece


def _faces_beside(edges: Floats, polygons: np.ndarray) -> Ints:
    rings, face_of_ring = shapely.get_rings(polygons, return_index=True)
    walls, ring_of_wall = segments_of(rings)
    # An oriented polygon lies on the left of each of its walls.
    corners, ends = np.unique(as_complex(np.concatenate([walls, edges, edges[:, ::-1]])), return_inverse=True)
    ways, way = np.unique(ends.reshape(-1, 2) @ [len(corners), 1], return_inverse=True)
    face_left_of = np.full(len(ways), OUTER, np.intp)
    face_left_of[way[: len(walls)]] = face_of_ring[ring_of_wall]
    beside = np.column_stack(np.split(face_left_of[way[len(walls) :]], 2))
    spurs = np.flatnonzero((beside == OUTER).all(axis=1))
    spur, face = shapely.STRtree(polygons).query(shapely.points(edges[spurs].mean(axis=1)), "within")
    beside[spurs[spur]] = face[:, None]
    return beside


def _clear_of_spurs(polygons: np.ndarray, edges: Floats, edge_faces: Ints) -> np.ndarray:
    """The polygons with a slit along each spur that reaches into them, so that no centre sits on one."""
    spurs = np.flatnonzero((edge_faces[:, 0] == edge_faces[:, 1]) & (edge_faces[:, 0] != OUTER))
    spurs = spurs[_outstanding(edges[spurs], edge_faces[spurs, 0])]
    spurs = spurs[np.argsort(edge_faces[spurs, 0], kind="stable")]
    faces, group = np.unique(edge_faces[spurs, 0], return_inverse=True)
    slit = polygons.copy()
    if len(faces):
        lines = shapely.multilinestrings(shapely.linestrings(edges[spurs]), indices=group)
        width = 1e-3 * shapely.area(polygons[faces]) / shapely.length(polygons[faces])
        slit[faces] = shapely.difference(polygons[faces], shapely.buffer(lines, width, quad_segs=1))
    return slit


def _outstanding(spurs: Floats, face: Ints) -> Bools:
    """False for a spur at a hub that runs close beside a longer one. Slits take the square of their number there."""
    kept = np.ones(len(spurs), bool)
    for root, tip in (as_complex(spurs).T, as_complex(spurs).T[::-1]):
        _, corner, sizes = np.unique(root, return_inverse=True, return_counts=True)
        direction = np.round(np.angle(tip - root) / (2 * np.pi) * _SPUR_DIRECTIONS)
        crowded = np.flatnonzero(sizes[corner] > _SPUR_DIRECTIONS)
        crowded = crowded[np.argsort(-np.abs(tip - root)[crowded], kind="stable")]
        longest = np.unique(np.column_stack([corner, face, direction])[crowded], axis=0, return_index=True)[1]
        kept[np.delete(crowded, longest)] = False
    return kept


def _inner_discs(polygons: np.ndarray) -> tuple[Floats, Floats]:
    """A point well inside each polygon, and its distance from the boundary."""
    walls = shapely.boundary(polygons)
    perimeter = shapely.length(polygons)
    thickness = shapely.area(polygons) / perimeter

    def room(points: np.ndarray, which: Ints) -> Floats:
        return shapely.distance(points, walls[which]) * shapely.contains(polygons[which], points)

    centres = shapely.centroid(polygons)
    radii = room(centres, np.arange(len(polygons)))
    # The centroid looks best in a plump face, but may lie outside a bent one.
    cramped = np.flatnonzero(radii < 1.3 * thickness)
    tolerance = np.maximum(thickness / 8, perimeter / 400)[cramped]
    deepest = shapely.get_point(shapely.maximum_inscribed_circle(polygons[cramped], tolerance), 0)
    for candidates in (deepest, shapely.point_on_surface(polygons[cramped])):
        candidate_radii = room(candidates, cramped)
        better = candidate_radii > 1.15 * radii[cramped]
        centres[cramped[better]] = candidates[better]
        radii[cramped[better]] = candidate_radii[better]
    return shapely.get_coordinates(centres), radii
