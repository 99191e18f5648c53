"""Three measures of distance from an event, and how well each explains the decay."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from lodf_viz.embedding.embedding import Embedding, require_embedding
from lodf_viz.embedding.rounding import delta_without_noise, rounding_mw
from lodf_viz.embedding.site import Site, site_of
from lodf_viz.embedding.statistics import rank_correlations
from lodf_viz.events.event import effect_of
from lodf_viz.model.arrays import Floats, ReadOnlyArrays
from lodf_viz.model.display import html_table
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.solver import Outage
from lodf_viz.support import graphs

#: An event with more buses than this searches from several of them at once.
_MOST_SEARCHES = 20
_bus_links: WeakKeyDictionary[Grid, sparse.csr_array] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False, repr=False)
class Decay(ReadOnlyArrays):
    """Each line's distance from the event, NaN where it has none.

    Attributes
    ----------
    dual
        The dual distance of the line's nearer face.
    hops
        Lines between its nearer end and the nearer end of a perturbed line, or a bus of the event.
    straight
        From its middle to the middle of the nearest perturbed line, or to a bus of the event, in the drawing's unit.
    correlations
        Spearman's ρ between |ΔF| and each of the three, over the other lines whose flow changes.
    face_correlations
        The same for |Δf|, over the faces that have a cycle flow. Unless the drawing is plane, faces
        weigh by their area, since crossings make many slivers. A ρ is NaN where it is undefined: if
        fewer than three items change, as when an idle line fails, or if all of them tie.
    """

    dual: Floats
    hops: Floats
    straight: Floats
    correlations: Mapping[str, float]
    face_correlations: Mapping[str, float] = field(default_factory=dict)
    _line_ids: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("correlations", "face_correlations"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def to_frame(self) -> DataFrame:
        """The distances as a pandas table, by line id."""
        return frame({"line": self._line_ids}, dual=self.dual, hops=self.hops, straight=self.straight)

    def __repr__(self) -> str:
        found = ", ".join(f"{name} {rho:.2f}" for name, rho in self.correlations.items() if not np.isnan(rho))
        return f"<Decay: ρ {found or 'undefined'}>"

    def _repr_html_(self) -> str:
        rows = ((name, rho, self.face_correlations.get(name, np.nan)) for name, rho in self.correlations.items())
        return html_table("Rank correlation with distance", ("Distance", "|ΔF| of lines", "|Δf| of faces"), rows, 3)


def decay(embedding: Embedding, outage: Outage) -> Decay:
    """Compare dual distance, hops and straight-line distance as explanations of |ΔF| and |Δf|.

    An event that changes a bus's power, such as a trip, has no cycle flows. Only its lines have a decay.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case118")
    >>> lv.decay(lv.embed(grid), lv.Solver(grid).outage(fail=["38"])).correlations["dual"] < -0.5
    True
    """
    require_embedding("decay", embedding)
    embedding.require_same_grid(outage)
    effect, dual = effect_of(outage.event, outage.grid), embedding.shown.with_reactances_of(outage.grid)
    site, delta, rounding = site_of(effect, embedding.positions), delta_without_noise(outage), rounding_mw(outage)
    if not (outage.cut or outage.is_circulation or effect.power_buses):
        raise GridError("A change of injections in a comparison has no decay. Change only lines, or apply an event.")
    if not site or (outage.cut and not (effect.power_buses or (outage.is_circulation and delta.any()))):
        raise GridError("Only an event that moves power and cuts nothing off has a decay. Choose a line in a loop.")
    flows = dual.cycle_flows(delta, site.lines, rounding, site.couplers) if outage.is_circulation else None
    dual_distance = flows.dual_distance if flows else steps_from_site(embedding, site)
    of_lines = line_distances(embedding, site, dual_distance)
    of_faces = face_distances(embedding, site, dual_distance, of_lines["hops"])
    sizes, face_sizes = np.abs(delta), np.abs(flows.values) if flows else np.zeros(len(dual_distance))
    sizes[site.lines] = 0
    by_line = rank_correlations(sizes, of_lines, rounding=rounding)
    by_face = rank_correlations(face_sizes, of_faces, face_weights(embedding), rounding)
    return Decay(**of_lines, correlations=by_line, face_correlations=by_face, _line_ids=outage.grid.line_ids)


def steps_from_site(embedding: Embedding, site: Site) -> Floats:
    """Each face's dual distance, for an event that changes the power of some buses.

    That power also reaches faces to which the dual has no way: a plant may stand on a spur, and a bridge may part two
    meshes. Such a mesh counts from the faces where the power enters it, plus the hops that lead there.
    """
    dual = embedding.shown
    steps = dual.dual_distance(site.lines, site.places)
    if len(site.buses) == 1 and np.isfinite(steps).all():
        return steps
    mesh = csgraph.connected_components(dual.faces.adjacency, connection="strong")[1]
    for buses in np.array_split(site.buses, min(len(site.buses), _MOST_SEARCHES)):
        face_hops = dual.least_around(hops(embedding.grid, Site(site.lines[:0], buses)))
        to_mesh = np.full(len(mesh), np.nan)
        np.fmin.at(to_mesh, mesh, face_hops)
        entries = np.flatnonzero(face_hops == to_mesh[mesh])
        steps = np.fmin(steps, to_mesh[mesh] + graphs.steps_from(dual.faces.adjacency, entries))
    return steps


def line_distances(embedding: Embedding, site: Site, dual_distance: Floats) -> dict[str, Floats]:
    """The three distances of each line, given the dual distance of each face shown."""
    dual = embedding.shown
    return {
        "dual": dual.least_beside(dual_distance),
        "hops": hops(embedding.grid, site),
        "straight": dual.straight_distance(dual.anchors, site.lines, site.places),
    }


def face_distances(embedding: Embedding, site: Site, dual_distance: Floats, line_hops: Floats) -> dict[str, Floats]:
    """The three distances of each face shown. Its hops are those of the nearest line round it."""
    dual = embedding.shown
    return {
        "dual": dual_distance,
        "hops": dual.least_around(line_hops),
        "straight": dual.straight_distance(dual.faces.centres, site.lines, site.places),
    }


def face_weights(embedding: Embedding) -> Floats:
    """What each face shown counts for in a statistic, adding up to 1: its area, unless the drawing is plane."""
    areas = embedding.shown.faces.areas
    return np.ones(len(areas)) / len(areas) if embedding.is_plane else areas / areas.sum()


def hops(grid: Grid, site: Site) -> Floats:
    """Lines between each line's nearer end and the nearest bus that the site touches; NaN if there is no way."""
    if grid not in _bus_links:
        _bus_links[grid] = graphs.symmetric_adjacency(grid.bus_count, np.c_[grid.from_bus, grid.to_bus]).sign()
    touched = np.concatenate([grid.from_bus[site.lines], grid.to_bus[site.lines], site.buses])
    steps = graphs.steps_from(_bus_links[grid], touched)
    return np.fmin(steps[grid.from_bus], steps[grid.to_bus])
