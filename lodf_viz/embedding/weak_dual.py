"""The weak dual of a drawn grid: its inner faces, which of them are neighbours, and the cycle flows on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from lodf_viz.embedding.cycle_flows import CycleFlows
from lodf_viz.embedding.domains import connected_domains, decay_envelopes, domain_shares
from lodf_viz.embedding.dual_routes import DualRoutes, route_dual_edges
from lodf_viz.embedding.faces import OUTER, Faces
from lodf_viz.embedding.site import NO_PLACES, Coupler
from lodf_viz.embedding.strokes import Strokes
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.grid import Grid
from lodf_viz.support.graphs import is_among, steps_from

# A face whose |Δf| is under this share of the largest is in no domain.
_NEGLIGIBLE = 1e-9
# Up to this many points, measuring to each is faster than building and searching a tree.
_FEW_POINTS = 64


@dataclass(frozen=True, eq=False)
class WeakDual:
    """Of a drawing in the plane. The outer face is no part of it."""

    strokes: Strokes
    faces: Faces
    anchors: Floats  # a point on each line
    face_values: Callable[[Floats], Floats]  # ΔF per line → Δf per face

    def cycle_flows(
        self, delta_flows: Floats, perturbed: Ints, rounding: float = 0.0, couplers: Sequence[Coupler] = ()
    ) -> CycleFlows:
        """The faces' view of a flow change without sources, caused at the ``perturbed`` lines and open couplers.

        A cycle flow of up to ``rounding`` is 0.
        """
        values = self.face_values(delta_flows)
        # Rounding is judged against the lines too: an event inside one corridor leaves only noise on faces.
        values = np.where(np.abs(values) > max(rounding, 1e-13 * np.abs(delta_flows).max(initial=0)), values, 0.0)
        domain = (np.sign(values) * (np.abs(values) > _NEGLIGIBLE * np.abs(values).max(initial=0))).astype(np.intp)
        poles = self._poles(delta_flows, perturbed)
        # A line of no length has no sides, so the faces that it touches stand for both.
        touched = self._touching(perturbed[~self._has_sides[perturbed]])
        for coupler in couplers:
            high, low = self.poles_of_coupler(delta_flows, coupler)
            poles = np.union1d(poles[0], high), np.union1d(poles[1], low)
            if not len(high) + len(low):
                touched = np.append(touched, self._faces_at(coupler.place[None])[1])
        from_pole = [steps_from(self.faces.adjacency, np.append(faces, touched)) for faces in poles]
        labels = connected_domains(self.faces.adjacency, domain)
        return CycleFlows(
            values=values,
            domain=domain,
            dual_distance=np.fmin(*from_pole),
            envelopes=decay_envelopes(values, *from_pole),
            domain_count=int(labels.max(initial=-1)) + 1,
            poles=poles,
            domain_shares=domain_shares(labels, values, self.faces.areas),
        )

    def dual_distance(self, perturbed: Ints, places: Floats = NO_PLACES) -> Floats:
        """Each face's steps from the nearest face that touches one of these lines or places."""
        at_places = [self._faces_at(places)[1]] if len(places) else []
        return steps_from(self.faces.adjacency, np.concatenate([self._touching(perturbed), *at_places]))

    def poles_of_coupler(self, delta_flows: Floats, coupler: Coupler) -> tuple[Ints, Ints]:
        """The faces that a split drives counter-clockwise, and clockwise: those between a moved and a staying line.

        Its source is Cᵗw. Each moved line adds to the face on its left and takes from the face on its right,
        so the two cancel in a face between two moved lines.
        """
        rows = np.flatnonzero(is_among(self.faces.side_line, coupler.lines))
        sides = np.unique(np.column_stack([self.faces.side_line[rows], self.faces.side_faces[rows]]), axis=0)
        # Where lines cross, a line also passes faces far from its bus.
        round_bus = np.append(self._faces_at(coupler.place[None])[1], OUTER)
        line, left, right = sides[is_among(sides[:, 1:], round_bus).all(axis=1)].T
        sense = np.sign(coupler.signs @ delta_flows[coupler.lines]) or 1
        strengths = sense * (coupler.signs * coupler.shares)[coupler.lines.searchsorted(line)]
        source = np.zeros(len(self.faces) + 1)
        np.add.at(source, np.append(left, right), np.append(strengths, -strengths))
        return np.flatnonzero(source[:OUTER] > _NEGLIGIBLE), np.flatnonzero(source[:OUTER] < -_NEGLIGIBLE)

    def with_reactances_of(self, grid: Grid) -> "WeakDual":
        """For a grid with the same lines. In the plane, Δf follows from ΔF alone."""
        return self

    def routes(self) -> DualRoutes:
        """A way to draw each edge, inside its two faces."""
        return route_dual_edges(self.faces)

    def straight_distance(self, points: Floats, lines: Ints, places: Floats = NO_PLACES) -> Floats:
        """From each of the anchors or centres given to the nearest of these lines' middles and these places."""
        return self.distance_from_middles(points, lines, places)

    def distance_from_middles(self, points: Floats, lines: Ints, places: Floats = NO_PLACES) -> Floats:
        """The same from any points."""
        return nearest_distances(points, np.vstack([self.anchors[lines], places]))

    def least_beside(self, per_face: Floats) -> Floats:
        """For each line, the least value among the faces beside it; NaN if none has one."""
        line, face = self._contacts
        return _least_by_group(per_face[face], line, len(self.anchors))

    def least_around(self, per_line: Floats) -> Floats:
        """For each face, the least value among the lines round it."""
        line, face = self._contacts
        return _least_by_group(per_line[line], face, len(self.faces))

    @cached_property
    def _has_sides(self) -> Bools:
        return np.bincount(self.faces.side_line, minlength=len(self.anchors)) > 0

    @cached_property
    def _contacts(self) -> tuple[Ints, Ints]:
        """Pairs of a line and an inner face beside it. A line of no length has the faces it touches."""
        points = np.flatnonzero(~self._has_sides)
        point, touched = self._faces_at(self.anchors[points])
        line = np.concatenate([np.repeat(self.faces.side_line, 2), points[point]])
        face = np.concatenate([self.faces.side_faces.ravel(), touched])
        return line[face != OUTER], face[face != OUTER]

    def _faces_at(self, places: Floats) -> Ints:
        """Two rows: the index of one of the places, and a face that touches it."""
        reach = 1e-9 * np.ptp(self.anchors, axis=0).max() if len(places) and len(self.anchors) else 0.0
        return self.faces.tree.query(shapely.points(places), "dwithin", reach)

    def _touching(self, lines: Ints) -> Ints:
        line, face = self._contacts
        return face[is_among(line, lines)]

    def _poles(self, delta_flows: Floats, perturbed: Ints) -> tuple[Ints, Ints]:
        rows = np.flatnonzero(is_among(self.faces.side_line, perturbed))
        beside = self.faces.side_faces[rows]
        # ΔF = left − right, so the higher pole is on the left where the line's flow rises.
        falls = delta_flows[self.faces.side_line[rows]] < 0
        high, low = np.where(falls[:, None], beside[:, ::-1], beside).T
        return np.unique(high[high != OUTER]), np.unique(low[low != OUTER])


def nearest_distances(points: Floats, others: Floats) -> Floats:
    """From each point to the nearest of the others. It is infinite if there are none."""
    if len(others) > _FEW_POINTS:
        return KDTree(others).query(points)[0]
    return np.sqrt(cdist(others, points, "sqeuclidean").min(axis=0, initial=np.inf))


def _least_by_group(values: Floats, group: Ints, groups: int) -> Floats:
    least = np.full(groups, np.nan)
    np.fmin.at(least, group, values)
    return least
