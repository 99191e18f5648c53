"""Flows for other injections than the base case's, before or after an event."""

from typing import Any

import numpy as np

from lodf_viz.model.arrays import Floats, Ints, real_numbers
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.ids import as_ids
from lodf_viz.solver.balance import Dispatch, Generators
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.batching import batches
from lodf_viz.solver.outage import Outage, network_of


def per_bus(grid: Grid, given: Any, name: str, most_dimensions: int = 1) -> Floats:
    """Finite MW, with the buses along the last axis. A mapping or a pandas object goes by bus id."""
    ids = None
    if hasattr(given, "keys"):
        ids = as_ids(given.keys())
    try:
        if ids is None or hasattr(given, "to_numpy"):
            values = real_numbers(given)
        else:
            values = real_numbers(list(given.values())).T
    except (TypeError, ValueError, OverflowError):
        raise GridError(f"{name} must hold only numbers, in MW, and equally many for each bus.") from None
    if ids is not None:
        values = _in_bus_order(grid, ids, values, name)
    if not 1 <= values.ndim <= most_dimensions or values.shape[-1] != grid.bus_count:
        wanted = "one value per bus" if most_dimensions == 1 else "a row per case and a column per bus"
        raise GridError(f"{name} has the shape {values.shape}. Give {wanted}: {grid.name} has {grid.bus_count:,}.")
    if not np.isfinite(values).all():
        buses = np.flatnonzero(~np.isfinite(np.atleast_2d(values)).all(axis=0))
        raise GridError(f"{name} must be finite, but is not at bus {listing([grid.bus_ids[bus] for bus in buses])}.")
    return values


def _in_bus_order(grid: Grid, ids: tuple[str, ...], values: Floats, name: str) -> Floats:
    index_of_bus = {id_: bus for bus, id_ in enumerate(grid.bus_ids)}
    if unknown := [repr(id_) for id_ in ids if id_ not in index_of_bus]:
        raise GridError(
            f"{name} is labelled by bus id, but {grid.name} has no bus {listing(unknown)}. "
            "Use the labels in grid.bus_ids, or give a plain array in their order."
        )
    if len(set(ids)) < len(ids):
        raise GridError(f"{name} names a bus more than once. Give each bus one entry.")
    ordered = np.zeros((*values.shape[:-1], grid.bus_count))
    ordered[..., [index_of_bus[id_] for id_ in ids]] = values
    return ordered


def flows_for(base_case: BaseCase, outage: Outage, injections: Floats) -> Floats:
    """cases × lines: F = F_event + T (P − P_event), with T the PTDF after the event."""
    transfer = base_case.transfer_in(network_of(outage))
    flows = np.empty((len(injections), base_case.grid.line_count))
    for cases in batches(np.arange(len(injections)), base_case.grid.line_count):
        balanced = balanced_by_slack(base_case, injections[cases])
        if outage.cut:
            balanced = _rebalanced(base_case.dispatch, balanced, outage.island_of_bus)
        flows[cases] = outage.flows + transfer(balanced - outage.injections)
    return flows


def balanced_by_slack(base_case: BaseCase, injections: Floats) -> Floats:
    """Each case's injections once the slack buses of the intact grid have taken the mismatch."""
    powered, balanced = Generators.of(base_case.grid).can_balance(base_case.slack), injections.copy()
    balanced[:, base_case.slack] -= _island_sums(balanced, base_case.graph.island_of_bus) * powered
    if powered.all():
        return balanced
    # As in the base case, only negative demand can supply an island without a generator.
    return _rebalanced(base_case.dispatch, balanced, base_case.graph.island_of_bus)


def as_dispatch(base: Dispatch, injections: Floats) -> Dispatch:
    """A row for each case. What a bus injects beyond the base case is generation if it has a generator."""
    has_generator = (base.capacity > 0) | (base.generation != 0)
    generation = base.generation + has_generator * (injections - base.injections)
    generation = np.maximum(generation, np.minimum(base.generation, 0))  # A further fall is more demand.
    return Dispatch(generation, generation - injections, base.capacity)


def _island_sums(injections: Floats, island_of_bus: Ints) -> Floats:
    """cases × islands."""
    order = np.argsort(island_of_bus, kind="stable")
    starts = np.flatnonzero(np.diff(island_of_bus[order], prepend=-1))
    return np.add.reduceat(injections[:, order], starts, axis=1)


def _rebalanced(base: Dispatch, injections: Floats, island_of_bus: Ints) -> Floats:
    """Each case's injections once these islands balance."""
    labels = island_of_bus + (island_of_bus.max() + 1) * np.arange(len(injections))[:, None]
    return as_dispatch(base, injections).rebalanced(labels).injections
