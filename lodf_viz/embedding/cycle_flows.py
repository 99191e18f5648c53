"""What an event looks like on the faces."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lodf_viz.model.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.model.display import count, html_table
from lodf_viz.model.frames import DataFrame, frame


class Envelopes(NamedTuple):
    """The bounds of Proposition 4, in MW, indexed by dual distance from each one's own pole.

    ``upper[d]`` is max(0, the largest Δf at distance d from the counter-clockwise pole), and ``lower[d]``
    is min(0, the least Δf at distance d from the clockwise pole). A pole that lies outside has none.
    """

    upper: Floats
    lower: Floats


@dataclass(frozen=True, eq=False, repr=False)
class CycleFlows(ReadOnlyArrays):
    """One entry per inner face. Along any line, ΔF = Δf(left face) − Δf(right face).

    Attributes
    ----------
    values
        Δf in MW, positive counter-clockwise. The outer face has 0. NaN after a change of injections, as in most cuts.
    domain
        +1 counter-clockwise, −1 clockwise, 0 where |Δf| is under 1e-9 of the largest.
    dual_distance
        Steps in the weak dual from the nearest pole; NaN if there is no way.
    domain_count
        The connected sets of faces with one sense.
    domain_shares
        Each domain's share of Σ |Δf| × area, largest first. Crossings make many domains that hold nearly nothing.
    poles
        The faces beside the perturbed lines, and those that a split merges: first the counter-clockwise ones,
        then the others.
    """

    values: Floats
    domain: Ints
    dual_distance: Floats
    envelopes: Envelopes
    domain_count: int
    poles: tuple[Ints, Ints]
    domain_shares: Floats = field(default_factory=lambda: np.empty(0))

    def to_frame(self) -> DataFrame:
        """A pandas table by face index. ``cycle_flow`` holds ``values``."""
        return frame(
            {"face": np.arange(len(self.values))},
            cycle_flow=self.values,
            domain=self.domain,
            dual_distance=self.dual_distance,
        )

    def __repr__(self) -> str:
        return f"<CycleFlows: {count(len(self.values), 'face')}, {count(self.domain_count, 'domain')}>"

    def _repr_html_(self) -> str:
        senses = {1: "↺", -1: "↻", 0: ""}
        rows = (
            (face, self.values[face], senses[self.domain[face]], f"{self.dual_distance[face]:.0f}")
            for face in np.argsort(-np.abs(self.values), kind="stable")
        )
        header = ("Face", "Δf (MW)", "Sense", "Dual distance")
        return html_table(repr(self)[1:-1], header, rows, len(self.values))
