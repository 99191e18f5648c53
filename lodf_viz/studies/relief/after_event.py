"""The grid as an event leaves it. Every remedy starts from its M and F."""

import numpy as np

from lodf_viz.events import Event
from lodf_viz.model.arrays import Floats
from lodf_viz.model.caching import cached_property
from lodf_viz.model.ratings import Ratings
from lodf_viz.solver import Solver
from lodf_viz.solver.cycle_space import CycleSpace
from lodf_viz.solver.outage import network_of
from lodf_viz.solver.solver import base_case_of


class AfterEvent:
    """The failed lines are left out, so a line's index here is its place in ``live``. Buses go by busbar.

    Attributes
    ----------
    live
        For each line that is left, its index in the grid.
    flows, rating
        MW for each of those lines. The rating is infinite where there is none.
    """

    def __init__(self, solver: Solver, event: Event, ratings: Ratings) -> None:
        self.solver, self.grid, self.intact_ratings = solver, solver.grid, ratings
        self.outage = solver.apply(event)
        self.network = network_of(self.outage)
        self.ratings = self.network.effect.ratings_left(ratings)
        self.live = self.network.live_lines
        self.flows, self.rating = self.outage.flows[self.live], self.ratings.mw[self.live]

    @cached_property
    def loading(self) -> Floats:
        return np.abs(self.flows) / self.rating

    @property
    def worst_loading(self) -> float:
        return float(self.loading.max(initial=0))

    @cached_property
    def cycle_space(self) -> CycleSpace:
        base_case, effect = base_case_of(self.solver), self.network.effect
        is_rewired = len(effect.failed) or effect.scaled or effect.splits
        return base_case.factorised(self.network) if is_rewired else base_case.cycle_space

    def line_id(self, line: int) -> str:
        return self.grid.line_ids[self.live[line]]

    def with_added(self, remedy: Event) -> "AfterEvent":
        return AfterEvent(self.solver, self.outage.event + remedy, self.intact_ratings)
