"""The decay chart: the size of the change against distance from the event."""

from dataclasses import dataclass
from math import isclose

import numpy as np

from lodf_viz.embedding import CycleFlows, MeanDecay
from lodf_viz.embedding.distances import face_distances, face_weights, hops, line_distances, steps_from_site
from lodf_viz.embedding.rounding import rounding_mw
from lodf_viz.embedding.statistics import medians_by_distance, rank_correlations
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.propositions import unmet_conditions

#: Each kind of distance, with its short name.
DISTANCES = {"dual": "Dual", "hops": "Hops", "straight": "Straight"}
_STRAIGHT_BINS = 12
_FACES_PER_BIN = 4


@dataclass(frozen=True)
class Curve:
    """``name`` is its entry in a legend, and ``key`` a shorter one that curves of a kind share."""

    x: Floats
    y: Floats
    ink: int
    name: str
    key: str
    dashed: bool = False


@dataclass(frozen=True)
class Band:
    """The quartiles over all single outages, as if each moved as much power as this event."""

    x: Floats
    lower: Floats
    median: Floats
    upper: Floats
    name: str


@dataclass(frozen=True, kw_only=True)
class Series:
    """One dot per face or per line, as ``kind`` says; NaN is left out.

    Attributes
    ----------
    sense
        The domain that a dot lies in: +1 for ↺, −1 for ↻, 0 for neither.
    weights
        What each dot counts for, if they do not all count the same.
    is_symmetric
        Whether the two domains are so alike that their dots would hide each other.
    correlations
        The rank correlation ρ of y with each kind of distance.
    origin
        With a logarithmic y, x is placed at log(x + origin) if this is set, so that power laws are straight.
    """

    kind: str
    x: Floats
    y: Floats
    sense: Ints
    weights: Floats | None
    is_whole: bool
    is_symmetric: bool
    x_title: str
    y_title: str
    curves: list[Curve]
    correlations: dict[str, float]
    origin: float | None
    band: Band | None = None

    @cached_property
    def is_plotted(self) -> Bools:
        return np.isfinite(self.x) & np.isfinite(self.y)


def decay_series(change: FlowChange, kind: str, distance: str, typical: MeanDecay | None = None) -> Series | None:
    """The dots of the ``faces`` or of the ``lines``. Without cycle flows only the lines have any."""
    if not change.has_decay:
        return None
    drawn, flows, site = change.drawn, change.cycle_flows, change.site
    embedding, of_faces = drawn.embedding, kind == "faces" and flows is not None
    if flows and of_faces:
        distances = face_distances(embedding, site, flows.dual_distance, hops(embedding.grid, site))
        sizes, sense = np.abs(flows.values * flows.domain), flows.domain
    else:
        steps = flows.dual_distance if flows else steps_from_site(embedding, site)
        distances = line_distances(embedding, site, steps)
        sizes, sense = change.elsewhere, _sense_of_lines(change, flows)
    if not (flows or np.isfinite(distances[distance][sizes > 0]).any()):
        # The power moves along lines that are on no loop, and those have no dual distance.
        distance = "hops"
    weights = face_weights(embedding) if of_faces and not (embedding.is_plane or drawn.is_torus) else None
    x, y = distances[distance], np.where(sizes > change.rounding, sizes, np.nan)
    power = 1 if of_faces else 2
    # On a lattice a face at dual distance d is d + ½ away, and the line beyond it d + 1.
    origin = power / 2 if drawn.is_lattice and distance == "dual" else None
    curves = _power_laws(change, x, y, origin, power) if origin else []
    if flows and of_faces and distance == "dual" and not unmet_conditions(change):
        curves = [*_envelopes(flows), *curves]
    elif of_faces:
        curves = [*_median(x, sizes, weights, is_whole=distance != "straight"), *curves]
    peaks = [sizes[sense == side].max(initial=0) for side in (1, -1)]
    unit = "km" if embedding.drawing.in_km else "drawing units"
    x_titles = {"dual": "dual distance (faces)", "hops": "hops (lines)", "straight": f"straight line ({unit})"}
    return Series(
        kind="faces" if of_faces else "lines",
        x=x,
        y=y,
        sense=sense,
        weights=weights,
        is_whole=distance != "straight",
        is_symmetric=bool(flows) and (drawn.is_lattice or drawn.is_torus or isclose(*peaks, rel_tol=0.02)),
        x_title=x_titles[distance],
        y_title=f"|{'Δf' if of_faces else 'ΔF'}| ({change.unit})",
        curves=curves,
        correlations=rank_correlations(sizes, distances, weights, rounding_mw(change.outage) * (change.unit == "MW")),
        origin=origin,
        band=_band(change, typical, distance) if typical else None,
    )


def _band(change: FlowChange, typical: MeanDecay, distance: str) -> Band | None:
    """Only the whole change that one line causes is a multiple of that line's LODFs."""
    quartiles = getattr(typical, distance)
    if not change.is_one_line or change.symbol != "ΔF" or not len(quartiles.distance):
        return None
    moved = abs(change.delta[change.perturbed[0]])
    outages = ("a sample of " if typical.sampled else "all ") + count(len(typical.failed_ids), "outage")
    lower, median, upper = (moved * values for values in (quartiles.lower, quartiles.median, quartiles.upper))
    return Band(quartiles.distance, lower, median, upper, f"{outages}, scaled to this one:\nmedian and quartiles")


def _sense_of_lines(change: FlowChange, flows: CycleFlows | None) -> Ints:
    if flows is None:
        return np.zeros(len(change.delta), np.intp)
    faces = change.drawn.surface.faces
    beside = np.append(flows.values, 0)[faces.side_faces].sum(axis=1)
    return np.sign(np.bincount(faces.side_line, beside, change.drawn.grid.line_count)).astype(np.intp)


def _envelopes(flows: CycleFlows) -> list[Curve]:
    """Proposition 4. A face is no nearer to its own pole than its dot says, and they fall, so they bound the dots."""
    least = 1e-9 * np.abs(flows.values).max(initial=0)
    sides = (
        (flows.envelopes.upper, palette.COUNTER_CLOCKWISE, "envelope ↺"),
        (-flows.envelopes.lower, palette.CLOCKWISE, "envelope ↻"),
    )
    return [
        Curve(np.flatnonzero(bound > least).astype(float), bound[bound > least], ink, name, "upper bounds")
        for bound, ink, name in sides
        if np.count_nonzero(bound > least) > 1
    ]


def _median(x: Floats, sizes: Floats, weights: Floats | None, is_whole: bool) -> list[Curve]:
    bins = None if is_whole else min(_STRAIGHT_BINS, int(np.count_nonzero(sizes)) // _FACES_PER_BIN or 1)
    places, medians = medians_by_distance(sizes, x, weights, bins)
    name = "median" if weights is None else "median by area"
    return [Curve(places, medians, palette.TEXT, f"{name}: typical, not a bound", name)] if len(places) > 1 else []


def _power_laws(change: FlowChange, x: Floats, y: Floats, origin: float, power: int) -> list[Curve]:
    """A dipole's law, 1/r or 1/r², through the largest value two faces out.

    Power that one bus gains or loses spreads as 1/r, so then that law is drawn too. A path has no simple law.
    """
    anchors = y[(x == 2) & np.isfinite(y)]
    if change.path or not len(anchors):
        return []
    steps = np.linspace(0, np.nanmax(x), 30)
    steps = steps**2 / steps[-1]

    def law(exponent: int, ink: int, whose: str = "") -> Curve:
        name = ("1/r" if exponent == 1 else "1/r²") + whose
        return Curve(steps, anchors.max() * ((2 + origin) / (steps + origin)) ** exponent, ink, name, name, dashed=True)

    if change.cycle_flows:
        return [law(power, palette.MUTED)]
    return [law(1, palette.ACCENT, ", one bus"), law(2, palette.MUTED, ", a dipole")]
