"""A grid drawn in the plane, with its faces and weak dual."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from lodf_viz.embedding import face_basis
from lodf_viz.embedding.crossings import TANGLED, TooManyCrossings, count_crossings, with_note_if_tangled
from lodf_viz.embedding.cycle_flows import CycleFlows
from lodf_viz.embedding.faces import Faces, find_faces
from lodf_viz.embedding.rounding import delta_without_noise, rounding_mw
from lodf_viz.embedding.site import Site, site_of
from lodf_viz.embedding.strokes import Strokes, as_complex, line_path, trace
from lodf_viz.embedding.torus import glued_square
from lodf_viz.embedding.weak_dual import WeakDual
from lodf_viz.embedding.winding import WindingNumbers
from lodf_viz.events.event import effect_of
from lodf_viz.layout import Drawing, draw
from lodf_viz.layout.redrawing import redraw
from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats, ReadOnlyArrays, largest_in_each
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count, html_table
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import LineName
from lodf_viz.solver import Outage
from lodf_viz.support.progress import Progress, between, checked_progress, silent

if TYPE_CHECKING:
    import networkx

#: Of the progress, where there is an automatic layout.
_LAYOUT_SHARE = 0.85


@dataclass(frozen=True, eq=False, repr=False)
class Embedding(ReadOnlyArrays):
    """A drawing of a grid and the faces it cuts the plane into. Get one from :func:`embed`.

    Attributes
    ----------
    crossings
        Pairs of drawn corridors that cross.
    is_plane
        No crossings, no buses in one place, no overlaps and no line through a third bus. Then the faces
        are a cycle basis of the corridors, and Propositions 3 and 4 hold for positive reactances.
    """

    grid: Grid
    drawing: Drawing
    surface: WeakDual
    crossings: int
    is_plane: bool

    @property
    def positions(self) -> Floats:
        """N × 2; in km if the grid has longitudes and latitudes."""
        return self.drawing.positions

    @cached_property
    def faces(self) -> tuple[list[Floats], ...]:
        """Each inner face as its rings: the outer one, then any holes."""
        return tuple(self.surface.faces.rings(face) for face in range(len(self.surface.faces)))

    @cached_property
    def dual(self) -> "networkx.Graph":
        """The weak dual, frozen. Nodes are face indices, with a point inside the face as ``pos``."""
        import networkx

        graph = networkx.Graph()
        for face, centre in enumerate(self.surface.faces.centres.tolist()):
            graph.add_node(face, pos=tuple(centre))
        graph.add_edges_from(self.surface.faces.dual_edges[0].tolist())
        return networkx.freeze(graph)

    @property
    def cycle_matrix(self) -> sparse.csr_array:
        """C on the faces, lines × faces: +1 where the face is on the line's left, and −1 on its right.

        Parallel circuits share their entry in proportion to 1/x. The drawing must be plane.
        """
        if not self.is_plane:
            raise GridError(
                f"The drawing of {self.grid.name} is not plane, so its faces are no cycle basis. "
                "Use solver.cycle_basis, or embed(grid, automatic=True) if the grid is planar."
            )
        return face_basis.cycle_matrix(self.grid, self.surface.faces)

    @property
    def dual_laplacian(self) -> sparse.csr_array:
        """A = CᵗXC on the faces: the dual's Laplacian with the outer face grounded. The drawing must be plane.

        If line ℓ fails, the cycle flows solve A Δf = −(F_ℓ / M_ℓℓ) Cᵗu_ℓ.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> sorted(lv.embed(lv.load("case5")).dual_laplacian.diagonal().round(4).tolist())
        [0.0665, 0.099]
        """
        C = self.cycle_matrix
        return sparse.csr_array(C.T @ sparse.diags_array(self.grid.reactance) @ C)

    @cached_property
    def shown(self) -> WeakDual:
        """What pictures show: the plane drawing, or for a torus the square with glued sides."""
        return glued_square(self.grid, self.positions) or self.surface

    def path(self, line: LineName) -> Floats:
        """The points of a line from its from-bus to its to-bus. Parallel circuits share one path."""
        return line_path(self.grid, self.drawing, self.grid.line_index(line))

    def cycle_flows(self, outage: Outage) -> CycleFlows:
        """The cycle flow Δf that an event induces on each face: Δf = W ΔF, with W the winding numbers.

        A change of injections, as in a trip, is no sum of cycle flows: its values are NaN. If no flow
        changes, as when an idle line fails, they are 0 and there is no domain.

        Examples
        --------
        >>> import lodf_viz as lv
        >>> grid = lv.load("case5")
        >>> flows = lv.embed(grid).cycle_flows(lv.Solver(grid).outage(fail=["2"]))
        >>> sorted(abs(flows.values).round(1).tolist())
        [64.4, 122.4]
        """
        self.require_same_grid(outage)
        if not outage.is_circulation:
            nothing = self.surface.cycle_flows(np.zeros(self.grid.line_count), np.empty(0, np.intp))
            return replace(nothing, values=np.full(len(nothing.values), np.nan))
        site = event_site(self, outage)
        return self.surface.cycle_flows(delta_without_noise(outage), site.lines, rounding_mw(outage), site.couplers)

    def require_same_grid(self, outage: Outage) -> None:
        if not isinstance(outage, Outage):
            raise GridError(f"This needs an Outage, not a {type(outage).__name__}. Pass solver.outage(...).")
        mine, theirs = self.grid, outage.grid
        if mine is not theirs and not _same_lines(mine, theirs):
            raise GridError(
                f"The outage is of {theirs!r}, but the embedding of {mine!r}. "
                "Use one grid for both. If lines were built, pass embed(outage.grid, like=embedding)."
            )

    def to_frame(self) -> DataFrame:
        """The positions as a pandas table, by bus id."""
        return frame({"bus": self.grid.bus_ids}, x=self.positions[:, 0], y=self.positions[:, 1])

    def __repr__(self) -> str:
        sizes = f"{count(len(self.surface.faces), 'face')}, {count(self.crossings, 'crossing')}"
        return f"<Embedding of {self.grid.name}: {sizes}>"

    def _repr_html_(self) -> str:
        rows = ((bus, *point) for bus, point in zip(self.grid.bus_ids, self.positions, strict=True))
        return html_table(repr(self)[1:-1], ("Bus", "x", "y"), rows, self.grid.bus_count)


def embed(
    grid: Grid, *, automatic: bool = False, like: Embedding | None = None, progress: Progress = silent
) -> Embedding:
    """Draw a grid, and find the faces and the weak dual of the drawing.

    The grid's own positions are used unless it has none or ``automatic`` is set. Lines may cross,
    but positions that give far more crossings than a real grid has are refused: set ``automatic`` then.

    Parameters
    ----------
    like
        The embedding of the grid that this one was changed from. Shared buses and lines are drawn as they
        are there, and no new layout is made. A new or moved bus goes to its position, which is in the
        coordinates of ``like.positions`` unless the grid is on a map. Without one it goes near its neighbours.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> lv.embed(lv.load("case30"))
    <Embedding of case30: 12 faces, 0 crossings>
    """
    if not isinstance(grid, Grid):
        raise GridError(f"embed needs a Grid, not {type(grid).__name__}. Pass it through lodf_viz.load first.")
    progress = checked_progress(progress)
    if like is None:
        drawing = draw(grid, automatic=automatic, progress=between(progress, 0, _LAYOUT_SHARE))
    else:
        require_embedding("like", like)
        if automatic and not like.drawing.automatic:
            raise GridError("like keeps a drawing, and automatic makes a new one. Give only one of them.")
        drawing = redraw(grid, like.grid, like.drawing, between(progress, 0, _LAYOUT_SHARE))
        if _same_lines(grid, like.grid) and np.array_equal(drawing.positions, like.positions):
            return replace(like, grid=grid, drawing=drawing)
    return _with_faces(grid, drawing, limits.CROSSINGS, progress)


def embed_untangled(grid: Grid, automatic: bool, progress: Progress) -> Embedding:
    """For the app, where a refusal would leave no map on which to switch the layout.

    Tangled positions are set aside for the automatic layout, with a note.
    """
    drawing = draw(grid, automatic=automatic, progress=between(progress, 0, _LAYOUT_SHARE))
    try:
        return _with_faces(grid, drawing, replace(limits.CROSSINGS, default=limits.CROSSINGS_IN_THE_APP), progress)
    except TooManyCrossings:
        if drawing.automatic:
            raise
    embedding = embed(grid, automatic=True, progress=progress)
    return replace(embedding, drawing=replace(embedding.drawing, notes=(TANGLED,)))


def _with_faces(grid: Grid, drawing: Drawing, most_crossings: limits.Limit, progress: Progress) -> Embedding:
    strokes = trace(grid, drawing)
    crossings = count_crossings(strokes.distinct()[0], grid, drawing.automatic, most_crossings)
    drawing = with_note_if_tangled(drawing, grid, crossings)
    faces = find_faces(strokes, between(progress, _LAYOUT_SHARE if drawing.automatic else 0, 1))
    winding = WindingNumbers(faces, strokes, grid.line_count)
    surface = WeakDual(strokes, faces, _middles(strokes, drawing.positions[grid.from_bus]), winding)
    return Embedding(grid, drawing, surface, crossings, not crossings and _is_simple(grid, drawing, strokes, faces))


def require_embedding(caller: str, given: object) -> None:
    if not isinstance(given, Embedding):
        raise GridError(f"{caller} needs an Embedding, not a {type(given).__name__}. Pass embed(grid).")


def event_site(embedding: Embedding, outage: Outage) -> Site:
    return site_of(effect_of(outage.event, outage.grid), embedding.positions)


def _same_lines(first: Grid, second: Grid) -> bool:
    return np.array_equal(first.from_bus, second.from_bus) and np.array_equal(first.to_bus, second.to_bus)


def _middles(strokes: Strokes, starts: Floats) -> Floats:
    """The middle of each line's longest stroke, or its start if it has no length."""
    middles = starts.copy()
    longest = largest_in_each(strokes.line, strokes.lengths)
    middles[strokes.line[longest]] = strokes.ends[longest].mean(axis=1)
    return middles


def _is_simple(grid: Grid, drawing: Drawing, strokes: Strokes, faces: Faces) -> bool:
    """Whether lines meet only at the buses they share: the noding split no stroke and merged no buses."""
    places = as_complex(drawing.positions[np.union1d(grid.from_bus, grid.to_bus)])
    return len(np.unique(places)) == len(places) and len(faces.side_line) == len(strokes.line)
