"""An open grid, with everything that is worked out once and shared by all its scenes."""

from dataclasses import replace
from threading import Lock

import numpy as np
import shapely

from lodf_viz.embedding import Embedding, embed
from lodf_viz.embedding.faces import OUTER
from lodf_viz.embedding.field import Field, build_field
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import Ratings, idle_flow
from lodf_viz.model.snapshots import at_snapshot, have_same_lines
from lodf_viz.scene.geometry import Geometry, build_geometry
from lodf_viz.scene.names import bus_labels
from lodf_viz.solver import Solver
from lodf_viz.solver.balance import Dispatch
from lodf_viz.solver.solver import base_case_of, ratings, solver_like

_CANDIDATES = 12
_LATTICES = ("square", "triangular", "honeycomb")


class DrawnGrid:
    def __init__(self, embedding: Embedding, solver: Solver | None = None, like: "DrawnGrid | None" = None) -> None:
        """``like`` has the same lines in the same places, and hands on its geometry and its field's mesh."""
        self.embedding = embedding
        self.solver = solver or Solver(embedding.grid)
        # An embedding may be reused for a grid with the same lines, whose own values then count.
        self.grid = self.solver.grid
        self.surface = embedding.shown.with_reactances_of(self.grid)
        self.is_torus = embedding.shown is not embedding.surface
        self.is_lattice = self.grid.example.partition(":")[0] in _LATTICES and not embedding.drawing.automatic
        self._field: Field | None = None
        self._field_lock = Lock()
        if like and like.surface is self.surface:
            self._field, self.edge_circuits = like._field, like.edge_circuits
            self.geometry = replace(like.geometry, name=self.grid.name, bus_labels=bus_labels(self.grid))

    def at_snapshot(self, position: int) -> "DrawnGrid":
        """Another snapshot of its grid. While the lines are the same, so are the drawing and the factorisation."""
        grid = at_snapshot(self.grid, position)
        is_same = have_same_lines(grid, self.grid)
        embedding = replace(self.embedding, grid=grid) if is_same else embed(grid, like=self.embedding)
        return DrawnGrid(embedding, solver_like(self.solver, grid), like=self if is_same else None)

    @cached_property
    def geometry(self) -> Geometry:
        return build_geometry(self.embedding)

    @property
    def field(self) -> Field:
        with self._field_lock:
            if self._field is None:
                self._field = build_field(self.surface)
            return self._field

    @cached_property
    def ratings(self) -> Ratings:
        return ratings(self.solver)

    @property
    def dispatch(self) -> Dispatch:
        """Generation and load as they are solved: the reference buses have taken the mismatch."""
        return base_case_of(self.solver).dispatch

    @cached_property
    def edge_circuits(self) -> Ints:
        """How many circuits are drawn side by side along each edge of the faces."""
        geometry, middles = self.geometry, shapely.points(self.surface.faces.edges.mean(axis=1))
        circuits = np.bincount(geometry.bundle)[geometry.bundle][geometry.stroke_line]
        bundles = shapely.STRtree(shapely.linestrings(geometry.strokes[circuits > 1]))
        left, bottom, right, top = geometry.bounds
        edge, stroke = bundles.query(middles, "dwithin", 1e-7 * max(right - left, top - bottom))
        counts = np.ones(len(middles), np.intp)
        np.maximum.at(counts, edge, circuits[circuits > 1][stroke])
        return counts

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return (*self.grid.notes, *self.solver.notes, *self.embedding.drawing.notes)

    @cached_property
    def idle_flow(self) -> float:
        """Below this many MW a flow is rounding, not power."""
        return idle_flow(self.solver.flows)

    @cached_property
    def showcase(self) -> int | None:
        """A line whose failure makes a good first picture: busy, central, and with two plain domains."""
        faces, geometry = self.surface.faces, self.geometry
        between = (faces.side_faces != OUTER).all(axis=1) & (faces.side_faces[:, 0] != faces.side_faces[:, 1])
        room = np.zeros(self.grid.line_count)
        np.maximum.at(room, faces.side_line[between], faces.radii[faces.side_faces[between]].min(axis=1))
        flows = np.abs(self.solver.flows)
        usable = ~self.solver.topology.is_bridge & (flows > self.idle_flow)
        if not usable.any():
            return None
        circuits = np.bincount(geometry.bundle)[geometry.bundle]
        busy = np.minimum(flows / np.quantile(flows[usable], 0.9), 1)
        score = usable * (room + 1e-9) * self._centrality() * busy / circuits**3
        candidates = np.argsort(-score, kind="stable")[: min(_CANDIDATES, int(usable.sum()))].tolist()
        return max(candidates, key=lambda line: score[line] ** 0.5 * (self._weaker_domain(line) + 1e-12))

    def _weaker_domain(self, line: int) -> float:
        """How much colour the fainter of the two domains has when this line fails."""
        try:
            values = self.surface.face_values(self.solver.outage([self.grid.line_ids[line]]).delta_flows)
        except GridError:
            return 0.0
        colour = np.sqrt(np.abs(values) / (np.abs(values).max(initial=0) or 1)) * self.surface.faces.radii**2
        return float(min(colour[values > 0].sum(), colour[values < 0].sum()))

    def _centrality(self) -> Floats:
        positions = self.embedding.positions
        middle = (positions.min(axis=0) + positions.max(axis=0)) / 2
        # On a lattice every line has the same room, and symmetry is what pleases.
        reach = (0.04 if self.is_lattice or self.is_torus else 0.3) * np.ptp(positions, axis=0).max() or 1
        return 1 / (1 + ((self.surface.anchors - middle) ** 2).sum(axis=1) / reach**2) ** 2
