"""The flow change that a scene shows: an event's whole ΔF, or a part or a multiple of it."""

from dataclasses import dataclass, replace
from math import degrees

import numpy as np

from lodf_viz.embedding import CycleFlows
from lodf_viz.embedding.rounding import delta_without_noise, rounding_mw
from lodf_viz.embedding.site import Site, site_of
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.event import effect_of
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.ratings import OVERLOAD, Ratings, own_ratings, ratings_for
from lodf_viz.model.snapshots import have_same_lines
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.path import Path, transfer_path
from lodf_viz.scene.splits import groups_of_moved_lines
from lodf_viz.solver import Outage
from lodf_viz.solver.network import Network
from lodf_viz.solver.outage import history, network_of


@dataclass(frozen=True, eq=False)
class FlowChange:
    """``delta`` is per line, in ``unit``. A part of ΔF has its own ``symbol``, ``caveat`` and ``sentence``."""

    drawn: DrawnGrid
    outage: Outage
    effect: NetworkEffect
    ratings: Ratings
    delta: Floats
    unit: str = "MW"
    symbol: str = "ΔF"
    caveat: str = ""
    sentence: str = ""
    #: Neither the file nor the user has given any.
    has_made_up_ratings: bool = False

    @classmethod
    def of(cls, drawn: DrawnGrid, outage: Outage, margin: float | None = None) -> "FlowChange":
        """Ratings are assumed by ``margin`` if it is given, unless the outage has ratings at which lines trip."""
        drawn.embedding.require_same_grid(outage)
        effect = effect_of(outage.event, outage.grid)
        if outage.trip_ratings:
            limits = outage.trip_ratings
        elif margin is not None:
            limits = ratings_for(drawn.grid, history(outage)[0].flows_before, margin)
        else:
            # Ratings that are assumed from an edited grid's own flows would say nothing about the edits.
            limits = own_ratings(drawn.grid) if effect.edits_grid else drawn.ratings
        is_made_up = limits is drawn.ratings and bool(limits.assumed.any())
        if not outage.trip_ratings:
            limits = network_of(outage).effect.ratings_left(limits)
        return cls(drawn, outage, effect, limits, delta_without_noise(outage), has_made_up_ratings=is_made_up)

    def held_to(self, ratings: Ratings) -> "FlowChange":
        """Against the ratings of another snapshot, if that has the same lines."""
        if not have_same_lines(ratings.grid, self.drawn.grid):
            return self
        return replace(self, ratings=self.network.effect.ratings_left(ratings))

    @property
    def has_event(self) -> bool:
        return bool(self.site or self.delta.any())

    @property
    def starts_from_base_case(self) -> bool:
        """Whether the flows before it are those of the drawn grid."""
        return self.outage.earlier is None and not self.effect.edits_grid

    @property
    def is_rebalanced(self) -> bool:
        """Whether power changes only because the grid is cut, and all generators of each island make up for that."""
        outage = self.outage
        return outage.cut and outage.event.balance == "spare" and not (outage.is_circulation or self.effect.power_buses)

    @property
    def is_one_line(self) -> bool:
        """Whether one line is all that the event acts on."""
        return len(self.perturbed) == 1 and not self.effect.acts_at_buses

    @cached_property
    def network(self) -> Network:
        """The grid afterwards. Unlike ``effect``, its own effect includes a cascade's earlier steps."""
        return network_of(self.outage)

    @cached_property
    def angles(self) -> Floats:
        """Degrees per busbar. They are NaN in an island in which no power is generated or taken."""
        network = self.network
        island = network.island_of_busbar - network.island_of_busbar.min(initial=0)
        power = np.abs(network.dispatch.generation) + np.abs(network.dispatch.demand)
        has_power = np.bincount(island, power)[island] > self.drawn.idle_flow
        return np.where(has_power, network.angles(self.outage.flows), np.nan)

    @cached_property
    def tripped_earlier(self) -> Ints:
        return np.concatenate([np.empty(0, np.intp), *(earlier.failed for earlier in history(self.outage)[:-1])])

    @cached_property
    def changed_lines(self) -> dict[int, tuple[float, float]]:
        """The reactance and the phase shift in degrees of each line that no longer has the drawn grid's."""
        first, grid = history(self.outage)[0], self.drawn.grid
        effect = self.effect if first is self.outage else effect_of(first.event, first.grid)
        if effect.edits_grid:
            return {}
        return {
            line: (
                float(grid.reactance[line] * effect.scaled.get(line, 1)),
                degrees(grid.phase_shift[line]) + effect.shifted.get(line, 0),
            )
            for line in (*effect.scaled, *effect.shifted)
        }

    @cached_property
    def loading(self) -> Floats:
        """|F| / rating after the event; 0 for a line without a rating."""
        return np.abs(self.outage.flows) / self.ratings.mw

    @property
    def loading_before(self) -> Floats:
        mw = self.ratings.mw.copy()
        mw[[*self.effect.derated]] /= [*self.effect.derated.values()]
        return np.abs(self.outage.flows_before) / mw

    @cached_property
    def overloaded(self) -> Ints:
        return np.flatnonzero(self.loading > OVERLOAD)

    @cached_property
    def rounding(self) -> float:
        """The size up to which ``delta`` may be rounding alone."""
        return max(1e-9 * np.abs(self.delta).max(initial=0), rounding_mw(self.outage) if self.unit == "MW" else 0)

    @cached_property
    def lodf(self) -> Floats | None:
        """The failed line's column of LODFs, if exactly one line fails and nothing is cut."""
        outage = self.outage
        if not (self.is_one_line and len(outage.failed) and self.starts_from_base_case) or outage.cut:
            return None
        line = outage.failed[0]
        if abs(outage.flows_before[line]) > 1e3 * self.drawn.idle_flow:
            return outage.delta_flows / outage.flows_before[line]
        return self.drawn.solver.lodf(failed=[self.drawn.grid.line_ids[line]])[:, 0]

    def per_unit(self) -> "FlowChange":
        """In per cent of the failed line's flow, which exists even if that flow is 0."""
        if self.lodf is None:
            return self
        sense = -1 if self.outage.flows_before[self.outage.failed[0]] < -self.drawn.idle_flow else 1
        return replace(self, delta=100 * sense * self.lodf, unit="%")

    @cached_property
    def perturbed(self) -> Ints:
        return self.effect.perturbed

    @cached_property
    def path(self) -> Path | None:
        """The way of the event's transfers, if no other power changes. The rest of ΔF is then a circulation."""
        if not self.effect.transfers or self.outage.is_circulation:
            return None
        others = self.outage.injections - self.outage.injections_before
        for start, end, mw in self.effect.transfers:
            others[[start, end]] -= mw, -mw
        return None if np.abs(others).max() > max(self.rounding, self.drawn.idle_flow) else transfer_path(self.network)

    @cached_property
    def site(self) -> Site:
        """A path's loops are those of a dipole at each of its lines."""
        site = site_of(self.effect, self.drawn.embedding.positions)
        return replace(site, lines=np.union1d(site.lines, self.path.lines)) if self.path else site

    @cached_property
    def moved_groups(self) -> int:
        """The most groups of neighbouring lines that one of the event's splits moves. It is 1 without a split."""
        return max((groups_of_moved_lines(self.drawn, split) for split in self.effect.splits), default=1)

    @cached_property
    def circulation(self) -> Floats:
        """``delta`` without the path."""
        return self.delta - self.path.flows if self.path else self.delta

    @cached_property
    def cycle_flows(self) -> CycleFlows | None:
        """None where there is no event, or a change of injections that no path accounts for."""
        if not (self.site and (self.outage.is_circulation or self.path)):
            return None
        return self.drawn.surface.cycle_flows(self.circulation, self.site.lines, self.rounding, self.site.couplers)

    @property
    def has_decay(self) -> bool:
        """Whether power moves, and does so from a place that distances can be measured from."""
        return bool(self.delta.any() and (self.cycle_flows or self.effect.power_buses))

    @cached_property
    def elsewhere(self) -> Floats:
        """|delta| on the lines that were not perturbed, and 0 on those that were."""
        sizes = np.abs(self.delta)
        sizes[self.perturbed] = 0
        return sizes * (sizes > self.rounding)

    @cached_property
    def headroom(self) -> float:
        """How much stronger the picture would be if the scaled lines failed.

        Scales leave this room, so that the picture grows as a slider moves towards failure.
        """
        outage, ids = self.outage, self.drawn.grid.line_ids
        now = np.abs(outage.delta_flows).max(initial=0)
        has_slider = outage.scaled.keys() - self.effect.derated.keys() and not self.effect.acts_at_buses
        if not has_slider or not self.starts_from_base_case or now <= self.drawn.idle_flow:
            return 1.0
        failure = self.drawn.solver.outage(fail=[ids[line] for line in self.perturbed])
        return 1.0 if failure.cut else max(1.0, float(np.abs(failure.delta_flows).max() / now))

    @cached_property
    def focus(self) -> tuple[float, ...] | None:
        """The box that holds the event's site and the lines that change by a tenth of the most."""
        if not self.site:
            return None
        grid, positions = self.drawn.grid, self.drawn.embedding.positions
        strong = np.flatnonzero(self.elsewhere > 0.1 * self.elsewhere.max())
        lines = np.concatenate([strong, np.argsort(-self.elsewhere)[: min(24, np.count_nonzero(self.elsewhere))]])
        lines = np.append(lines, self.site.lines)
        points = positions[np.concatenate([grid.from_bus[lines], grid.to_bus[lines], self.site.buses])]
        return (*points.min(axis=0).tolist(), *points.max(axis=0).tolist())
