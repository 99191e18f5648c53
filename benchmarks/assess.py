"""All line outages in many hours: a day beside PyPSA's ``lpf_contingency``, and a year on its own.

Run ``python -m benchmarks.assess``. It has pip download PyPSA's source package, which holds SciGRID.
"""

import logging
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import lodf_viz as lv
from benchmarks import cases, report

HOURS_IN_A_YEAR = 8_760


def assess_day(network, line_ids):
    """From the network in memory, so reading its snapshots is counted."""
    grid = lv.load(network, snapshot=0)
    events = [event for event in lv.contingencies(grid, "lines") if event.actions[0].line in line_ids]
    return lv.assess(lv.Solver(grid), events, snapshots="all")


def difference(found, ids, peer_flows):
    """The largest in MW among the violations, and that of the worst loading of any event in any hour."""
    grid = found.ratings.grid
    rows, hours = {id_: row for row, id_ in enumerate(ids)}, {label: at for at, label in enumerate(found.snapshots)}
    columns = {outcome.event.name: column for column, outcome in enumerate(found.outcomes)}
    loading = np.abs(peer_flows) / found.ratings.mw[grid.line_indices(ids), None]
    if (expected := (loading > 1.001).sum()) != len(found.violations):
        raise SystemExit(f"PyPSA has {expected} violations, and lodf-viz {len(found.violations)}.")
    theirs = [peer_flows[hours[each.snapshot], rows[each.line], columns[each.event.name]] for each in found.violations]
    ours = [each.flow for each in found.violations]
    return np.abs(np.subtract(ours, theirs)).max(), np.abs(loading.max(axis=1).T - found.loading).max()


def optimised_scigrid():
    """As in PyPSA's example, lines may carry 70 % of their ratings, and three of them are strengthened."""
    # The process that measures a year imports this module, and must not count PyPSA's memory.
    from data.derive import scigrid

    with TemporaryDirectory() as folder:
        network = scigrid(Path(folder))
    network.lines.s_max_pu = 0.7
    network.lines.loc[["316", "527", "602"], "s_nom"] = 1715
    network.optimize(log_to_console=False, progress=False)
    network.generators_t.p_set, network.storage_units_t.p_set = network.generators_t.p, network.storage_units_t.p
    return network


def day():
    network = optimised_scigrid()
    solver = lv.Solver(lv.load(network, snapshot=0))
    ids, branches = solver.grid.line_ids, network.passive_branches().index
    # PyPSA cannot rebalance islands, so both sides leave out the bridges.
    meshed = np.flatnonzero(~solver.topology.is_bridge)
    meshed_ids, tables = {ids[line] for line in meshed}, []
    (ours,) = cases.median_seconds([lambda: assess_day(network, meshed_ids)])
    found = assess_day(network, meshed_ids)
    theirs = cases.seconds(
        lambda: tables.extend(network.lpf_contingency(hour, [*branches[meshed]]) for hour in network.snapshots)
    )
    mw, loading = difference(found, ids, np.array([table.loc[branches].to_numpy()[:, 1:] for table in tables]))
    times = cases.duration(ours), cases.duration(theirs), f"{theirs / ours:.0f} ×"
    row = len(meshed), f"{len(found.violations):,}", *times, f"{mw:.0e} MW, {loading:.0e}"
    columns = ("Outages", "Violations", "lodf-viz", "PyPSA", "Speed-up", "Largest difference")
    report.print_table("The 24 hours of SciGRID", columns, [row])


def year(grid):
    """The injections follow a daily wave, and each bus has a noise of 10 % on top."""
    solver, hours = lv.Solver(grid), np.arange(HOURS_IN_A_YEAR)[:, None]
    noise = np.random.default_rng(0).normal(1, 0.1, (HOURS_IN_A_YEAR, grid.bus_count))
    injections = solver.injections * (0.85 + 0.15 * np.sin(2 * np.pi * hours / 24)) * noise
    injections -= injections.mean(axis=1, keepdims=True)
    events, found = lv.contingencies(grid, "lines"), []
    taken = cases.seconds(lambda: found.append(lv.assess(solver, events, snapshots=injections)))
    return f"{found[0].violation_count:,}", f"{len(found[0].violations):,}", cases.duration(taken)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    day()
    cases.print_measured("A year of hours", ("Violations", "Kept", "Time"), year, ["germany"])
