"""Lists of events in many hours, against a solve of each changed network in each hour."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pytest import approx

import lodf_viz as lv
from lodf_viz.events import Event, Fail, Trip
from lodf_viz.solver.cycle_space import CycleSpace
from lodf_viz.studies.assessment.results import worst_first
from tests.events.changed_network import ChangedNetwork, flows_and_angles, grid_with_zeros
from tests.nodal import nodal_flows
from tests.solver.grids import islands, make_grid, rebalance, seeds

CLOSE = {"rel": 1e-6, "abs": 1e-6}


def ratings_of(grid):
    return np.where(grid.rating > 0, grid.rating, np.inf)


def listed(found, event, snapshot):
    return {v.line: v.flow for v in found.violations if v.event is event and v.snapshot == snapshot}


def overloads(grid, flows):
    return {grid.line_ids[line]: flows[line] for line in np.flatnonzero(np.abs(flows) > 1.001 * ratings_of(grid))}


def rated_solver(seed):
    grid = grid_with_zeros(seed)
    return lv.Solver(replace(grid, rating=0.3 * np.append(grid.rating[:-1], 100)))


@given(seeds)
def test_any_mix_of_actions_gives_the_overloads_of_its_changed_network(seed):
    solver = rated_solver(seed)
    networks = [ChangedNetwork(solver, seed + offset) for offset in range(4)]
    found = lv.assess(solver, [changed.event for changed in networks])
    for changed, outcome in zip(networks, found.outcomes, strict=True):
        assert listed(found, changed.event, None) == approx(overloads(changed.grid, changed.flows), **CLOSE)
        assert outcome.loading == approx((np.abs(changed.flows) / ratings_of(changed.grid)).max(), **CLOSE)
        assert (outcome.islands, outcome.shed_mw) == approx(
            (len(islands(changed.grid, changed.failed)), changed.shed_mw), **CLOSE
        )


@settings(max_examples=25)
@given(seeds)
def test_every_ready_list_in_every_hour_equals_a_solve_of_that_hour(seed):
    solver = rated_solver(seed)
    grid, demand = solver.grid, solver.generation - solver.injections
    # Only generators change, so each hour's generation and load follow from its injections.
    changes = np.random.default_rng(seed).uniform(-1, 0.3, (3, grid.bus_count)) * solver.generation.clip(0)
    for island in islands(grid):
        changes[:, max(island, key=lambda bus: solver.generation[bus])] -= changes[:, island].sum(axis=1)
    changes = changes[(solver.generation + changes >= np.minimum(solver.generation, 0)).all(axis=1)]
    hours = np.vstack([solver.generation, solver.generation + changes])
    events = [event for kind in ("lines", "corridors", "generators", "buses") for event in lv.contingencies(grid, kind)]
    found = lv.assess(solver, events, snapshots=hours - demand)
    for position, event in enumerate(events):
        failed, shed = set(solver.apply(event).failed), []
        out = [grid.bus_ids.index(action.bus) for action in event.actions if hasattr(action, "bus")]
        changed = replace(grid, capacity=np.where(np.isin(np.arange(grid.bus_count), out), 0, grid.capacity))
        for hour, generation in enumerate(hours.copy()):
            generation[out] = 0
            generation, served = rebalance(changed, generation, demand, failed)
            flows = flows_and_angles(grid, generation - served, failed)[0]
            assert listed(found, event, hour) == approx(overloads(grid, flows), **CLOSE)
            assert found.loading[position, hour] == approx((np.abs(flows) / ratings_of(grid)).max(), **CLOSE)
            shed.append((demand.clip(0) - served.clip(0)).sum())
        assert found.outcomes[position].shed_mw == approx(max(shed), **CLOSE)


@pytest.mark.parametrize(
    "text", ["split 16: 26, 27, load; shift 3: 4", "trip 32; balance reference", "transfer 1: 20, 90"]
)
def test_rare_events_follow_the_hours_too(text):
    grid, event = lv.load("case39"), Event.parse(text)
    solver = lv.Solver(grid)
    scales = 1 + 0.3 * (grid.generation == 0) * np.array([[-1], [1]])
    hours = [lv.Solver(replace(grid, demand=grid.demand * scale)) for scale in scales]
    found = lv.assess(solver, [event], snapshots=[hour.injections for hour in hours])
    assert found.loading[0] == approx([np.abs(hour.apply(event).flows / grid.rating).max() for hour in hours])


def test_the_corridors_of_texas():
    grid = lv.load("texas")
    found = lv.assess(lv.Solver(grid), lv.contingencies(grid, "corridors"))
    assert (len(found.outcomes), sum(outcome.violations > 0 for outcome in found.outcomes)) == (420, 126)
    assert found.loading.max() == approx(2.39639, abs=1e-5)


def test_a_year_is_taken_in_runs_on_one_factorisation(monkeypatch):
    grid = lv.load("case39")
    solver, scales = lv.Solver(grid), np.linspace(0.5, 1.3, 50)
    monkeypatch.setattr("lodf_viz.studies.assessment.hours._FLOWS_AT_ONCE", 7 * grid.line_count)
    monkeypatch.setattr(CycleSpace, "_factorise", None)
    shares = []
    table = pd.DataFrame(np.outer(scales, solver.injections), [f"h{hour}" for hour in range(50)], grid.bus_ids)
    found = lv.assess(
        solver, [Event([Fail(9)])], snapshots=table.iloc[:, ::-1], progress=lambda at, _: shares.append(at)
    )
    after, before = (np.abs(nodal_flows(grid, solver.injections, out)) / grid.rating for out in ([8], []))
    assert found.loading[0] == approx(scales * after.max()) and found.intact_loading == approx(scales * before.max())
    expected = [(f"h{hour}", grid.line_ids[line]) for hour, line in np.argwhere(np.outer(scales, after) > 1.001)]
    assert [(each.snapshot, each.line) for each in found.violations] == expected
    assert shares == sorted(shares) and len(shares) > 7 and len(found.to_frame()) == len(expected)


def test_a_line_that_loses_a_circuit_is_held_to_half_its_rating():
    # Both lines are spurs, so no flow changes.
    grid = make_grid([(0, 1, 1), (0, 2, 1)], [150, -60, -90], rating=[100, 100])
    (violation,) = lv.assess(lv.Solver(grid), [Event([Fail(1, share=0.5)])]).violations
    assert (violation.line, violation.loading) == ("1", approx(1.2))


def test_the_most_shed_load_is_kept_from_run_to_run(monkeypatch):
    monkeypatch.setattr("lodf_viz.studies.assessment.hours._FLOWS_AT_ONCE", 1)
    solver = lv.Solver(lv.load("case30"))
    found = lv.assess(solver, [Event([Fail("25-26")])], snapshots=np.outer([1, 2, 0.5], solver.injections))
    assert found.outcomes[0].shed_mw == approx(7)


def test_overloads_of_the_intact_grid_are_marked_and_give_way_at_the_limit(monkeypatch):
    # Line 4 is a spur at 200 %. The loss of line 1 takes line 2 to 120 %.
    grid = make_grid(
        [(0, 1, 1), (0, 1, 1), (1, 2, 1), (0, 3, 1), (1, 2, 1)], [80, -60, 0, -20], rating=[99, 50, 9, 10, 9]
    )
    solver, events = lv.Solver(grid), [Event([Fail(line)]) for line in (3, 1, 5)]
    found = lv.assess(solver, events)
    assert [(v.line, v.overloaded_before) for v in found.violations] == [("4", True), ("2", False), *[("4", True)] * 2]
    assert worst_first(found)[0] == 1 and found.outcomes[1].worst.line == "2"
    monkeypatch.setenv("LODF_VIZ_MAX_VIOLATIONS", "1")
    found = lv.assess(solver, events)
    assert [v.line for v in found.violations] == ["2"] and found.violation_count == 4
    assert found.notes[0].startswith("The limit is reached: only the worst 1 of 4")


def test_a_three_winding_transformer_is_one_event():
    lines = [(0, 3, 1), (1, 3, 1), (2, 3, 1), (0, 1, 1), (0, 4, 1), (1, 2, 1)]
    grid = make_grid(lines, np.zeros(5), line_ids=["T w1", "T w2", "T w3", "a", "ring hv", "ring lv"])
    assert [(event.name, len(event.actions)) for event in lv.contingencies(grid, "lines")] == [
        ("transformer T", 3),
        *((f"line {id_}", 1) for id_ in grid.line_ids[3:]),
    ]


def test_an_event_without_a_dc_flow_is_the_worst_and_loses_no_other():
    grid = make_grid([(0, 1, 1), (0, 1, -1), (0, 1, 2)], [10, -10], rating=[1, 1, 1])
    found = lv.assess(lv.Solver(grid), lv.contingencies(grid, "lines"))
    assert worst_first(found)[0] == 2 and "no DC flow" in found.notes[-1] and found.outcomes[0].violations == 2
    assert found.to_dict()["events"][2]["loading"] is None


def test_all_events_that_do_not_fit_are_refused_together():
    solver = lv.Solver(lv.load("case5"))
    with pytest.raises(lv.GridError, match=r"(?s)'Storm'.*no line '77'.*'trip 9'.*no bus '9'"):
        lv.assess(solver, [Event([Fail(77)], "Storm"), Event([Fail(1)]), Event([Trip(9)])])
    for events, snapshots in (("lines", None), (["fail 1"], None), ([], "first"), ([], np.zeros((2, 4)))):
        with pytest.raises(lv.GridError):
            lv.assess(solver, events, snapshots=snapshots)
    with pytest.raises(lv.GridError, match="neither a file nor a list"):
        lv.contingencies(solver.grid, "corridor")
