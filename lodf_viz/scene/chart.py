"""The decay chart: the size of the change against distance from the event."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.embedding import CycleFlows
from lodf_viz.embedding.distances import line_distances, straight_distance
from lodf_viz.embedding.statistics import rank_correlations
from lodf_viz.scene import palette
from lodf_viz.scene.change import Change

DISTANCES = ("dual", "hops", "straight")


@dataclass(frozen=True)
class Curve:
    x: Floats
    y: Floats
    ink: int
    text: str
    dashed: bool = False


@dataclass(frozen=True)
class Series:
    """One point per face or per line; NaN is left out.

    Attributes
    ----------
    sense
        The domain that a point lies in: +1 for ↺, −1 for ↻, 0 for neither.
    correlations
        Spearman's ρ of y with each kind of distance.
    origin
        With a logarithmic y, x is placed at log(x + origin) if this is set, so that power laws are straight.
    """

    x: Floats
    y: Floats
    sense: Ints
    x_title: str
    y_title: str
    curves: list[Curve]
    correlations: dict[str, float]
    origin: float | None


@dataclass(frozen=True)
class Chart:
    faces: Series
    lines: Series


def decay_chart(change: Change, flows: CycleFlows, distance: str) -> Chart:
    drawn, surface = change.drawn, change.drawn.surface
    of_lines = line_distances(drawn.embedding, change.perturbed, flows.dual_distance)
    of_faces = {
        "dual": flows.dual_distance,
        "hops": surface.least_around(of_lines["hops"]),
        "straight": straight_distance(drawn.embedding, surface.faces.centres, change.perturbed),
    }
    unit = "km" if drawn.embedding.drawing.in_km else "drawing units"
    x_title = {"dual": "dual distance (faces)", "hops": "hops (lines)", "straight": f"straight line ({unit})"}

    def series(distances: dict[str, Floats], sizes: Floats, sense: Ints, symbol: str, power: int) -> Series:
        x, y = distances[distance], np.where(sizes > 1e-9 * sizes.max(initial=0), sizes, np.nan)
        # On a lattice a face at dual distance d is d + ½ away, and the line beyond it d + 1.
        origin = power / 2 if drawn.is_lattice and distance == "dual" else None
        curves = _envelopes(flows) if power == 1 and distance == "dual" else []
        curves += _guide(x, y, origin, power) if origin else []
        correlations = rank_correlations(sizes, distances)
        return Series(x, y, sense, x_title[distance], f"|{symbol}| ({change.unit})", curves, correlations, origin)

    beside = np.append(flows.values, 0)[surface.faces.side_faces].sum(axis=1)
    line_sense = np.sign(np.bincount(surface.faces.side_line, beside, drawn.grid.line_count)).astype(np.intp)
    return Chart(
        faces=series(of_faces, np.abs(flows.values * flows.domain), flows.domain, "Δf", 1),
        lines=series(of_lines, change.elsewhere, line_sense, "ΔF", 2),
    )


def _envelopes(flows: CycleFlows) -> list[Curve]:
    least = 1e-9 * np.abs(flows.values).max(initial=0)
    sides = ((flows.envelopes.upper, palette.COUNTER_CLOCKWISE), (-flows.envelopes.lower, palette.CLOCKWISE))
    return [
        Curve(np.flatnonzero(bound > least).astype(float), bound[bound > least], ink, "")
        for bound, ink in sides
        if (bound > least).any()
    ]


def _guide(x: Floats, y: Floats, origin: float, power: int) -> list[Curve]:
    """1/r or 1/r², through the largest value two faces out."""
    anchors = y[(x == 2) & np.isfinite(y)]
    if not len(anchors):
        return []
    steps = np.linspace(0, np.nanmax(x), 60)
    steps = steps**2 / steps[-1]
    law = anchors.max() * ((2 + origin) / (steps + origin)) ** power
    return [Curve(steps, law, palette.MUTED, "1/r" if power == 1 else "1/r²", dashed=True)]
