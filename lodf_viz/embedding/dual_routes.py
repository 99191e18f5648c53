"""How the dual's edges are drawn: from centre to centre, crossing only the line between the two faces.

Each half runs from a face's centre to a door. In a convex face it is straight. Elsewhere it bends at
waypoints that stand off the corners which jut into the face, such as the tips of spurs.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from lodf_viz.embedding.faces import OUTER, Faces
from lodf_viz.embedding.strokes import as_complex
from lodf_viz.model.arrays import Bools, Floats, Ints

#: A waypoint's distance from its corner and the gap that routes keep there, as shares of the room at that
#: corner, and the most neighbours that a point looks at. Only the routes that find no way try the next row.
_ATTEMPTS = ((1.0, 0.7, 12), (1.0, 0.3, 12), (0.5, 0.0, 48), (0.02, 0.0, np.inf), (1e-4, 0.0, np.inf))
#: A line of sight stops this share short of its end, since a door lies on a wall.
_SHORT = 1e-6
_MOST_SHRINKS = 70
#: Each point looks at so many others at first, since a face full of trees has thousands of waypoints.
_NEAREST = 12


@dataclass(frozen=True, eq=False)
class DualRoutes:
    """Polyline p is ``points[starts[p]:starts[p + 1]]``, and draws ``edge[p]`` of the faces' ``dual_edges``.

    An edge has one polyline, or two if it leaves a torus's square and comes back on the opposite side.
    """

    points: Floats
    starts: Ints
    edge: Ints


def route_dual_edges(faces: Faces) -> DualRoutes:
    pairs, doors = faces.dual_edges
    # Halves 2e and 2e + 1 belong to edge e.
    half, order, bends = _bends(faces, pairs.ravel(), doors.repeat(2, axis=0))
    edges = np.arange(len(pairs))
    edge = np.concatenate([edges, edges, edges, half // 2])
    from_door = np.concatenate([np.repeat([-np.inf, 0, np.inf], len(edges)), np.where(half % 2, order, -order)])
    points = np.vstack([faces.centres[pairs[:, 0]], doors, faces.centres[pairs[:, 1]], bends])
    along = np.lexsort((from_door, edge))
    return DualRoutes(points[along], np.searchsorted(edge[along], np.arange(len(edges) + 1)), edges)


def _bends(faces: Faces, face: Ints, doors: Floats) -> tuple[Ints, Ints, Floats]:
    """For each bend: its half, its place counted from the door as 1, 2, …, and its point."""
    found = [(np.empty(0, np.intp), np.empty(0, np.intp), np.empty((0, 2)))]
    walls, wall_face = np.vstack([faces.edges, faces.edges[:, ::-1]]), faces.edge_faces.T.ravel()
    corners, outward, corner_face = _jutting_corners(walls, wall_face)
    pending = np.flatnonzero(np.isin(face, corner_face))
    for stand_off, gap, most in _ATTEMPTS:
        if not len(pending):
            break
        own_walls, own = np.isin(wall_face, face[pending]), np.isin(corner_face, face[pending])
        walls, wall_face = walls[own_walls], wall_face[own_walls]
        corners, outward, corner_face = corners[own], outward[own], corner_face[own]
        obstacles = _by_face(walls, wall_face, len(faces))
        reach = outward * _room(corners, outward, obstacles[corner_face], 0.8 * faces.radii[corner_face])[:, None]
        if gap:
            guards = np.stack([corners, corners + gap * reach], axis=1)
            obstacles = _by_face(np.vstack([walls, guards]), np.append(wall_face, corner_face), len(faces))

        roots = np.unique(corner_face)
        points = np.vstack([doors[pending], corners + stand_off * reach, faces.centres[roots]])
        point_face = np.concatenate([face[pending], corner_face, roots])
        first_root = len(points) - len(roots)
        parent = _search(points, point_face, len(pending), first_root, obstacles, most)
        half, at, place = pending, parent[: len(pending)], 1
        while (is_bend := (at >= 0) & (at < first_root)).any():
            half, at = half[is_bend], at[is_bend]
            found.append((half, np.full(len(half), place), points[at]))
            at, place = parent[at], place + 1
        pending = pending[parent[: len(pending)] < 0]
    half, order, bends = map(np.concatenate, zip(*found, strict=True))
    return half, order, bends


def _jutting_corners(walls: Floats, wall_face: Ints) -> tuple[Floats, Floats, Ints]:
    """The corners of inner faces that are wider than 180°, a direction out of each, and their faces.

    A sharp tip comes twice, to be passed on either side.
    ``walls`` hold each edge both ways, and ``wall_face`` the face on the left.
    """
    start, heading = walls[:, 0], np.angle(as_complex(walls[:, 1] - walls[:, 0]))
    order = np.lexsort((heading, *start.T))
    start, heading, face = start[order], heading[order], wall_face[order]
    is_last = (start != np.roll(start, -1, axis=0)).any(axis=1)
    following = np.roll(heading, -1)
    following[is_last] = heading[np.roll(is_last, 1)] + 2 * np.pi
    excess = np.where(face == OUTER, 0, following - heading - np.pi)
    blunt, sharp = np.flatnonzero((excess > 1e-7) & (excess <= 2)), np.flatnonzero(excess > 2)
    juts = np.concatenate([blunt, sharp, sharp])
    lean = np.repeat([0, -0.3, 0.3], [len(blunt), len(sharp), len(sharp)])
    angle = (heading + following)[juts] / 2 + lean * excess[juts]
    return start[juts], np.column_stack([np.cos(angle), np.sin(angle)]), face[juts]


def _by_face(segments: Floats, face: Ints, face_count: int) -> np.ndarray:
    """Each face's segments as one geometry that is quick to test against."""
    order = np.argsort(face, kind="stable")
    joined = np.full(face_count, None)
    shapely.multilinestrings(shapely.linestrings(segments[order]), indices=face[order], out=joined)
    shapely.prepare(joined)
    return joined


def _room(corners: Floats, outward: Floats, walls: np.ndarray, most: Floats) -> Floats:
    """How far one can step out from each corner and still be nearer to it than to any other wall."""
    room, cramped = most.copy(), np.arange(len(most))
    for _ in range(_MOST_SHRINKS):
        places = shapely.points(corners[cramped] + room[cramped, None] * outward[cramped])
        cramped = cramped[shapely.dwithin(walls[cramped], places, 0.95 * room[cramped])]
        room[cramped] *= 0.7
    return room


def _search(points: Floats, face: Ints, door_count: int, first_root: int, obstacles: np.ndarray, most: float) -> Ints:
    """Each point's predecessor on a short way from its face's centre, or −1 if it has none.

    The points are doors, then waypoints, then centres. All faces are searched at once, a bend at a time.
    """
    parent, length = np.full(len(points), -1), np.zeros(len(points))
    # A third coordinate keeps the faces out of each other's reach.
    layered = np.column_stack([(points - points[0]) / np.ptp(points, axis=0).max(), 4.0 * face])

    def reach(sources: Ints, targets: Ints, nearest: int) -> Bools:
        if not len(targets):
            return np.empty(0, bool)
        distance, index = KDTree(layered[targets]).query(layered[sources], nearest, distance_upper_bound=2)
        source, target = sources[np.nonzero(np.isfinite(distance))[0]], targets[index[np.isfinite(distance)]]
        steps = points[target] - points[source]
        total = length[source] + np.hypot(*steps.T)
        sights = shapely.linestrings(np.stack([points[source], points[target] - _SHORT * steps], axis=1))
        clear = np.flatnonzero(~shapely.intersects(obstacles[face[source]], sights))
        clear = clear[np.argsort(total[clear], kind="stable")]
        best = clear[np.unique(target[clear], return_index=True)[1]]
        parent[target[best]], length[target[best]] = source[best], total[best]
        return parent[targets] >= 0

    doors, waypoints, reached = np.split(np.arange(len(points)), [door_count, first_root])
    nearest = _NEAREST
    while len(doors):
        frontier = reached[np.isin(face[reached], face[doors])]
        while len(frontier):
            doors = doors[~reach(frontier, doors, 4 * nearest)]
            waypoints = waypoints[np.isin(face[waypoints], face[doors])]
            is_new = reach(frontier, waypoints, nearest)
            frontier, waypoints = waypoints[is_new], waypoints[~is_new]
            reached = np.append(reached, frontier)
        if nearest >= min(most, np.bincount(face[np.append(doors, waypoints)]).max(initial=0)):
            break
        nearest *= 4
    return parent
