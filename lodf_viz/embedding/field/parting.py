"""Keep the two senses apart along a perturbed line. Smoothing alone lets the stronger one spill across it."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from lodf_viz.embedding.faces import OUTER
from lodf_viz.embedding.field.mesh import Mesh
from lodf_viz.embedding.strokes import as_complex
from lodf_viz.embedding.weak_dual import WeakDual, nearest_distances
from lodf_viz.layout.segment_geometry import cross, crossing_pairs, norm, offsets_from, spans
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.support.graphs import is_among

#: In face sizes from the line: up to the first, ψ keeps the sense of each face; from the second, it is untouched.
_FULL, _NONE = 0.5, 2.0
#: In face sizes: the width over which ψ rises from 0 on the domain boundary.
_RISE = 0.3


def parted(
    mesh: Mesh, stream: Floats, own_sense: Floats, dual: WeakDual, domain: Ints, perturbed: Ints
) -> tuple[Mesh, Floats]:
    """The mesh and ψ, changed near the perturbed lines so that ψ is 0 where these part the two domains.

    ``own_sense`` is, at each node, the smoothed Δf of only those faces that turn the way its own does.
    """
    boundary = dual.faces.edges[dual.faces.edges_between_senses(domain)]
    strokes = shapely.STRtree(shapely.linestrings(dual.strokes.ends[is_among(dual.strokes.line, perturbed)]))
    on_line = strokes.query(shapely.points(boundary.mean(axis=1)), "dwithin", 1e-9 * mesh.extent)[0]
    parting = shapely.linestrings(boundary[np.unique(on_line)])
    if not len(parting):
        return mesh, stream

    gaps = _gaps_to(parting, mesh)
    distance = gaps / mesh.face_size
    near = np.flatnonzero((distance < _NONE) & (mesh.face_of_node != OUTER))
    if not len(near):
        return mesh, stream
    to_boundary = _distances(mesh.nodes.take(near, axis=0), boundary, mesh.face_size[near].min() / 10)
    kept_apart = own_sense[near] * np.tanh(to_boundary / (_RISE * mesh.face_size[near]))
    share = np.cos(np.pi / 2 * np.clip((distance[near] - _FULL) / (_NONE - _FULL), 0, 1)) ** 2
    stream = stream.copy()
    stream[near] += share * (kept_apart - stream[near])

    triangles = _triangles_along(mesh, distance < _NONE, gaps)
    if not len(triangles):
        return mesh, stream
    nodes, is_free = mesh.nodes.copy(), mesh.face_of_node != OUTER
    for find_moves in (_onto_ends, _onto_lines):
        moved, places = find_moves(nodes, triangles, parting)
        moved, places = moved[is_free[moved]], places[is_free[moved]]
        nodes[moved], stream[moved], is_free[moved] = places, 0, False
    # Where faces are too thin to hold a node, a line may still run through a triangle.
    cores = shapely.polygons(0.999 * nodes[triangles] + 0.001 * nodes[triangles].mean(axis=1, keepdims=True))
    stream[triangles[shapely.STRtree(parting).query(cores, "intersects")[0]]] = 0
    return replace(mesh, nodes=nodes), stream


def _gaps_to(lines: np.ndarray, mesh: Mesh) -> Floats:
    """From each node to the lines, too large by at most an eighth of the least face size. Infinite far away."""
    samples = shapely.get_coordinates(shapely.segmentize(lines, mesh.face_size.min() / 4))
    (left, bottom), (right, top), (x, y) = samples.min(axis=0), samples.max(axis=0), mesh.nodes.T
    reach = _NONE * mesh.face_size
    near = np.flatnonzero((x > left - reach) & (x < right + reach) & (y > bottom - reach) & (y < top + reach))
    gaps = np.full(len(x), np.inf)
    gaps[near] = nearest_distances(mesh.nodes.take(near, axis=0), samples)
    return gaps


def _distances(points: Floats, segments: Floats, step: float) -> Floats:
    """From each point to the segment that is nearest, judged by samples ``step`` apart. Shapely's search is slower."""
    samples, segment = shapely.get_coordinates(
        shapely.segmentize(shapely.linestrings(segments), step), return_index=True
    )
    # Two segments share a corner, so a sample there would stand for either.
    is_stretch = segment[1:] == segment[:-1]
    middles = (samples[1:] + samples[:-1])[is_stretch] / 2
    nearest = segment[1:][is_stretch][KDTree(middles, leafsize=32, balanced_tree=False).query(points)[1]]
    return norm(offsets_from(points, *segments.take(nearest, axis=0).swapaxes(0, 1))[0])


def _triangles_along(mesh: Mesh, is_near: Bools, gaps: Floats) -> Ints:
    """Those that a line may cross, also after their corners have moved onto it."""
    first, second, third = is_near[mesh.triangles].T
    triangles = mesh.triangles.compress(first | second | third, axis=0)
    corners = as_complex(mesh.nodes.take(triangles.T, axis=0))
    longest = np.abs(corners - corners[[2, 0, 1]]).max(axis=0)
    return triangles[gaps.take(triangles.T).min(axis=0) <= longest + mesh.face_size.min() / 8]


def _onto_ends(nodes: Floats, triangles: Ints, lines: np.ndarray) -> tuple[Ints, Floats]:
    """The node nearest to each end of the lines, and that end."""
    corners, ends = np.unique(triangles), shapely.get_coordinates(lines)
    gaps, nearest = KDTree(nodes[corners]).query(ends)
    return _shortest_moves(corners[nearest], ends, gaps)


def _onto_lines(nodes: Floats, triangles: Ints, lines: np.ndarray) -> tuple[Ints, Floats]:
    """The nearer node of each side of a triangle that crosses a line, and where it crosses."""
    sides = np.column_stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])
    segments = shapely.get_coordinates(lines).reshape(-1, 2, 2)
    side, line = crossing_pairs(nodes[sides], segments)
    ends, (tail, head) = sides[side], segments[line].swapaxes(0, 1)
    start, along = nodes[ends[:, 0]], spans(nodes, ends)
    places = start + along * (cross(tail - start, head - tail) / cross(along, head - tail))[:, None]
    gaps = np.linalg.norm(nodes[ends] - places[:, None], axis=2)
    return _shortest_moves(ends[np.arange(len(ends)), gaps.argmin(axis=1)], places, gaps.min(axis=1))


def _shortest_moves(moved: Ints, places: Floats, gaps: Floats) -> tuple[Ints, Floats]:
    shortest_first = np.argsort(gaps, kind="stable")
    moved, first = np.unique(moved[shortest_first], return_index=True)
    return moved, places[shortest_first[first]]
