"""Random injections: each line's mean flow, its spread and its chance of overload after an event."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from lodf_viz.events.event import Event, line_event
from lodf_viz.model.arrays import Floats, Ints, ReadOnlyArrays, real_number
from lodf_viz.model.display import html_table, listing, percent
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import LineName, Lines
from lodf_viz.model.ratings import OVERLOAD, Ratings
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.batching import batches
from lodf_viz.solver.event_power import generators_left
from lodf_viz.solver.injections import per_bus
from lodf_viz.solver.network import Network
from lodf_viz.solver.outage import network_of
from lodf_viz.solver.solver import base_case_of, ratings
from lodf_viz.support.progress import Progress, checked_progress, silent

_CUT = (
    "The event cuts the grid. An island without a reference bus leaves its fluctuations to its largest generator, "
    "and one without a generator has none."
)
_TRIPPED_REFERENCE = "The reference bus has tripped, so the largest generator that is left takes up the fluctuations."


@dataclass(frozen=True, eq=False, repr=False)
class Risk(ReadOnlyArrays):
    """The result of :func:`risk`.

    Attributes
    ----------
    outage
        The event at the mean injections.
    std
        Each flow's standard deviation, in MW.
    ratings
        What an overload is measured against.
    """

    outage: Outage
    std: Floats
    ratings: Ratings

    @property
    def mean(self) -> Floats:
        """Each line's mean flow after the event, in MW."""
        return self.outage.flows

    @property
    def overload_probability(self) -> Floats:
        """Per line: the chance that its flow, taken as normal, overloads it in either direction."""
        limit, varies = OVERLOAD * self.ratings.mw, self.std > 0
        std = np.where(varies, self.std, 1)
        tails = ndtr((self.mean - limit) / std) + ndtr((-self.mean - limit) / std)
        return np.where(varies, tails, np.abs(self.mean) > limit)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed."""
        tripped = network_of(self.outage).effect.tripped
        has_lost_reference = any(bus in tripped for bus in self.outage.grid.reference_buses.tolist())
        return (*self.ratings.notes, *[_CUT] * self.outage.cut, *[_TRIPPED_REFERENCE] * has_lost_reference)

    def to_frame(self) -> DataFrame:
        """A pandas table by line id."""
        return frame(
            {"line": self.outage.grid.line_ids},
            mean=self.mean,
            std=self.std,
            rating=self.ratings.mw,
            overload_probability=self.overload_probability,
        )

    def __repr__(self) -> str:
        chance = percent(self.overload_probability.max(initial=0))
        return f"<Risk in {self.outage.grid.name}: a line's chance of overload is up to {chance}>"

    def _repr_html_(self) -> str:
        ids, chance = self.outage.grid.line_ids, self.overload_probability
        rows = (
            (ids[line], self.mean[line], self.std[line], self.ratings.mw[line], percent(chance[line]))
            for line in np.argsort(-chance, kind="stable").tolist()
        )
        header = ("Line", "Mean (MW)", "Standard deviation (MW)", "Rating (MW)", "Chance of overload")
        return html_table(repr(self)[1:-1], header, rows, len(ids))


def risk(
    solver: Solver,
    fail: Event | Lines | None,
    sigma: ArrayLike | Mapping[str, float],
    *,
    scale: Mapping[LineName, float] | None = None,
    margin: float | None = None,
    progress: Progress = silent,
) -> Risk:
    """The flows after an event if the injections vary at random: Var F_k = Σ_n T_kn² σ_n².

    T is the PTDF after the event, so the reference bus takes up the fluctuations. They are independent and
    normal, around the injections after the event. A split bus varies on the busbar of its generator, or on that of
    its load if it has no generator. The work is a solve for each bus that varies, with no dense T.

    Parameters
    ----------
    fail, scale
        An ``Event``, or the arguments of :meth:`Solver.outage`. With ``()`` the grid is intact.
    sigma
        The injections' standard deviation in MW: one for all buses, or one per bus. A mapping or a
        pandas Series goes by bus id, and a bus that it leaves out has 0.
    margin
        See :func:`ratings`.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> found = risk(lv.Solver(lv.load("case5")), ["2"], sigma=50)
    >>> float(found.std[5].round(1)), float(found.overload_probability[5].round(2))
    (54.1, 0.99)
    """
    base_case = base_case_of(solver)
    sigmas, limits = _sigma_per_bus(base_case.grid, sigma), ratings(solver, margin)
    outage = solver.apply(fail + line_event((), scale) if isinstance(fail, Event) else line_event(fail, scale))
    network = network_of(outage)
    std = _standard_deviations(base_case, network, sigmas, checked_progress(progress))
    return Risk(outage, std, network.effect.ratings_left(limits))


def _sigma_per_bus(grid: Grid, sigma: Any) -> Floats:
    if isinstance(sigma, Real | str) or getattr(sigma, "shape", None) == ():
        if not 0 <= real_number(sigma) < np.inf:
            raise GridError(f"sigma is {sigma}. Give a standard deviation of 0 MW or more.")
        return np.full(grid.bus_count, real_number(sigma))
    sigmas = per_bus(grid, sigma, "sigma")
    if (sigmas < 0).any():
        buses = listing([grid.bus_ids[bus] for bus in np.flatnonzero(sigmas < 0)])
        raise GridError(f"sigma is negative at bus {buses}. Give a standard deviation of 0 MW or more.")
    return sigmas


def _standard_deviations(base_case: BaseCase, network: Network, sigmas: Floats, progress: Progress) -> Floats:
    grid, transfer = base_case.grid, base_case.transfer_in(network)
    place = network.busbars.of_power(np.arange(grid.bus_count))
    taker = _takers(network)[place]
    varying = np.flatnonzero((sigmas > 0) & (taker != place))
    variance, done = np.zeros(grid.line_count), 0
    for buses in batches(varying, grid.line_count):
        progress(done / len(varying), "Varying each bus's injection")
        injections, rows = np.zeros((len(buses), network.busbars.count)), np.arange(len(buses))
        injections[rows, place[buses]], injections[rows, taker[buses]] = sigmas[buses], -sigmas[buses]
        flows = transfer(injections)
        variance += np.einsum("ij,ij->j", flows, flows)
        done += len(buses)
    return np.sqrt(variance)


def _takers(network: Network) -> Ints:
    """Per busbar: the one that takes up its fluctuation. In an island without power, that is the busbar itself."""
    generators, island = generators_left(network.effect, network.busbars), network.island_of_busbar
    slack = generators.slack(island)
    return np.where(generators.can_balance(slack)[island], slack[island], np.arange(len(island)))
