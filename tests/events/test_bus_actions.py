"""Trips, lost buses, splits, transfers, redispatch and voltage angles."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import lodf_viz as lv
from lodf_viz.events import Event, Fail, LoseBus, Redispatch, Scale, Split, Transfer, Trip
from lodf_viz.solver.cycle_space import CycleSpace
from tests.events.changed_network import ChangedNetwork, flows_and_angles, grid_with_zeros
from tests.nodal import incidence, nodal_flows
from tests.solver.grids import islands, make_grid, rebalance, seeds

CLOSE = {"rel": 1e-6, "abs": 1e-6}


def after(name, text):
    return lv.Solver(lv.load(name)).apply(Event.parse(text))


@given(seeds)
def test_any_mix_of_actions_equals_a_solve_of_the_changed_network(seed):
    solver = lv.Solver(grid := grid_with_zeros(seed))
    changed = ChangedNetwork(solver, seed)
    outage, parts = solver.apply(changed.event), islands(changed.grid, changed.failed)
    assert outage.flows == approx(changed.flows, **CLOSE)
    assert (set(outage.failed), outage.islands) == (changed.failed, len(parts))
    assert outage.shed_mw == approx(changed.shed_mw, **CLOSE)
    assert outage.injections == approx(np.bincount(changed.bus_of, changed.injections), **CLOSE)
    assert outage.is_circulation == np.allclose(incidence(grid) @ outage.delta_flows, 0, atol=1e-7)
    for part in parts:
        buses = [bus for bus in part if bus < grid.bus_count]
        offsets = outage.angles[buses] - changed.angles[buses]
        assert offsets == approx(offsets[:1].repeat(len(buses)), **CLOSE)
    assert np.array_equal(pickle.loads(pickle.dumps(outage)).angles, outage.angles)


@given(seeds)
def test_one_split_alone_finds_its_islands_without_a_search(seed):
    solver = lv.Solver(grid := grid_with_zeros(seed))
    for bus in range(grid.bus_count):
        own = np.flatnonzero((grid.from_bus == bus) | (grid.to_bus == bus))
        for moved in (own[:size] for size in range(1, len(own))):
            outage = solver.apply(Event([Split(bus + 1, moved + 1)]))
            is_moved = np.isin(np.arange(grid.line_count), moved)
            ends = (np.where(is_moved & (end == bus), grid.bus_count, end) for end in (grid.from_bus, grid.to_bus))
            parts = islands(make_grid([*zip(*ends, grid.reactance, strict=True)], np.zeros(grid.bus_count + 1)))
            assert [balance.buses for balance in outage.balances] == [*map(len, parts)]
            assert all(each in parts[island] for each, island in enumerate(outage.island_of_bus))


@given(seeds)
def test_a_cascade_goes_on_in_the_changed_network(seed):
    solver = lv.Solver(grid_with_zeros(seed))
    changed = ChangedNetwork(solver, seed)
    changed_power = any(isinstance(action, Transfer | Redispatch) for action in changed.event.actions)
    cascade, failed = lv.cascade(solver, changed.event, margin=0.2), set()
    generation, demand = changed.generation, changed.demand
    for step in cascade.steps:
        failed |= set(step.outage.failed)
        assert incidence(solver.grid) @ step.flows == approx(step.outage.injections, **CLOSE)
        if not changed_power:
            generation, demand = rebalance(changed.grid, generation, demand, failed)
            assert step.flows == approx(flows_and_angles(changed.grid, generation - demand, failed)[0], **CLOSE)
    assert (np.abs(cascade.steps[-1].flows) <= 1.001 * cascade.ratings.mw).all()


@given(seeds)
def test_watching_starts_from_the_event(seed):
    solver = lv.Solver(grid := grid_with_zeros(seed))
    changed = ChangedNetwork(solver, seed)
    threats, parts = lv.watch(solver, "1", changed.event).threats, len(islands(changed.grid, changed.failed))
    for line in range(grid.line_count):
        if len(islands(changed.grid, changed.failed | {line})) == parts:
            flows = flows_and_angles(changed.grid, changed.injections, changed.failed | {line})[0]
            assert threats[line] == approx(flows[0] - changed.flows[0], **CLOSE)


def test_a_later_cut_is_balanced_by_the_events_rule():
    solver, event = lv.Solver(grid := lv.load("case30")), Event([Trip(2)], balance="reference")
    # Line 16 is the bridge to the generator at bus 13.
    lost = solver.generation[[1, 12]] @ (np.eye(30)[0] - np.eye(30)[[1, 12]])
    change = nodal_flows(grid, solver.injections + lost, [15])[0] - solver.apply(event).flows[0]
    assert lv.watch(solver, "1", event).threats[15] == approx(change)


def test_risk_follows_a_split_and_a_tripped_reference_bus():
    grid = lv.load("case14")
    found = lv.risk(lv.Solver(grid), Event([Split(4, [4, 7], load=True), Trip(1)]), {"4": 10})
    # By hand, bus 15 is the second busbar. Bus 2 is the largest generator that is left.
    ends = {name: getattr(grid, name).copy() for name in ("from_bus", "to_bus")}
    ends["to_bus"][3] = ends["from_bus"][6] = 14
    by_hand = make_grid([*zip(*ends.values(), grid.reactance, strict=True)], np.zeros(15))
    assert found.std == approx(np.abs(nodal_flows(by_hand, 10 * (np.eye(15)[14] - np.eye(15)[1]))), abs=1e-9)
    assert "reference bus has tripped" in found.notes[-1]


@pytest.mark.parametrize(
    ("name", "text", "line", "mw"),
    [
        ("case30", "trip 2", "1", 38.1638),
        ("case30", "trip 2; balance reference", "1", 60.3292),
        ("case118", "trip 10", "37", -216.2027),
        ("case30", "lose-bus 28", "33", -10.41),
        ("case14", "split 4: 4, 7", "7", 15.6710),
        ("case14", "split 4: 4, 7, load", "7", -15.9852),
        ("case14", "split 4: 4, 9", "7", -84.3381),
    ],
)
def test_known_flows(name, text, line, mw):
    outage = after(name, text)
    assert outage.flows[outage.grid.line_index(line)] == approx(mw, abs=1e-4)


def test_a_transfer_is_a_column_of_the_ptdf():
    change = [19.3917, 43.7588, 36.8495, 19.3917, 19.3917, -36.8495]
    assert after("case5", "transfer 1: 4, 100").delta_flows == approx(change, abs=1e-4)
    assert after("case5", "transfer 1: 4, 100; transfer 4: 1, 100").is_circulation


def test_known_angles():
    assert after("case5", "fail 2").angles == approx([5.7849, 0.7275, 0.6401, 0, 6.1667], abs=1e-4)
    assert -np.diff(after("case14", "fail 1").angles[:2]) == approx([30.9419], abs=1e-4)
    grid = lv.load("case118")
    assert lv.Solver(grid).angles[grid.reference_buses] == approx(np.degrees(grid.reference_angles))


def test_a_comparison_has_the_angles_of_the_changed_grid():
    grid = lv.load("case5")
    changed = grid.with_new_line(7, 2, 5, 0.03).with_line(1, reactance=0.1, shift_degrees=2).without(lines=["3"])
    assert lv.compare(grid, changed).angles == approx(lv.Solver(changed).angles)


def test_the_rule_of_balance_changes_whether_trips_of_case39_overload():
    solver = lv.Solver(grid := lv.load("case39"))

    def overloads(bus, balance):
        return (np.abs(solver.apply(Event([Trip(bus)], balance=balance)).flows) > 1.001 * grid.rating).any()

    buses = [grid.bus_ids[bus] for bus in np.flatnonzero(solver.generation > 0) if bus not in grid.reference_buses]
    assert (len(buses), sum(overloads(bus, "spare") != overloads(bus, "reference") for bus in buses)) == (9, 6)


def test_the_notes_say_who_made_up_for_the_loss():
    assert after("case30", "trip 2; balance reference").notes == ("Bus 1, the reference bus, gives 61.0 MW more.",)
    assert after("case30", "trip 1; balance reference").notes == ("Bus 2 gives 23.5 MW more.",)
    assert after("case30", "trip 2").notes[0].startswith("5 generators give 61.0 MW more (up to ")
    assert after("case30", "redispatch 1: 5, 2: -5").notes == after("case30", "lose-bus 28").notes == ()
    assert after("case30", "lose-bus 25").notes[0].startswith("The grid is cut into 3 islands, 6 generators give 3.5")


def test_a_lost_bus_loses_its_load_although_it_could_supply_it():
    solver = lv.Solver(lv.load("case30"))
    lost = solver.apply(Event([LoseBus(2)]))
    assert lost.flows == approx(solver.outage(lost.failed_ids).flows)
    assert (lost.shed_mw, solver.outage(lost.failed_ids).shed_mw) == approx((21.7, 0))


def test_an_uneven_redispatch_is_made_up_by_the_others():
    outage = after("case30", "redispatch 2: -20, 7: 5")
    gains = outage.injections - outage.injections_before
    assert gains[[1, 6]] == approx([-20, 5]) and gains.sum() == approx(0, abs=1e-9)


def test_a_lost_circuit_takes_its_share_of_the_rating():
    solver = lv.Solver(make_grid([(0, 1, 1)], [70, -70], rating=[100]))
    event = Event([Fail(1, share=0.5)])
    assert [step.tripped for step in lv.cascade(solver, event).steps] == [(), ("1",)]
    assert len(lv.cascade(solver, Event([Scale(1, 2)])).steps) == 1
    assert lv.risk(solver, event, 0).overload_probability.tolist() == [1]


def test_a_split_within_a_loop_without_reactance():
    grid = make_grid([(0, 1, 0), (0, 1, 0), (1, 2, 1), (2, 0, 2), (1, 2, 3)], [30, 0, -30])
    by_hand = replace(grid, to_bus=[1, 0, 2, 0, 2], from_bus=[0, 0, 1, 2, 0], reactance=[0, 1, 1, 2, 3])
    flows = lv.Solver(grid).apply(Event([Split(2, [2, 5])])).flows
    assert flows[2:] == approx(flows_and_angles(by_hand, [30, 0, -30], [1])[0][2:])


def test_a_mixed_event_needs_no_new_factorisation(monkeypatch):
    solver = lv.Solver(lv.load("case118"))
    monkeypatch.delattr(CycleSpace, "_factorise")
    text = "trip 10; lose-bus 30; split 49: 66, 71, load; transfer 1: 80, 50; redispatch 12: 5; fail 3: 0.5; shift 9: 2"
    outage = solver.apply(Event.parse(text))
    assert incidence(solver.grid) @ outage.flows == approx(outage.injections, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("trip 99", "has no bus '99'"),
        ("redispatch 1: 5, 99: -5", "has no bus '99'"),
        ("split 6: 99", "has no line '99'"),
        ("trip 3", "bus 3 generates nothing"),
        ("trip 2: 70", "generates 60.97 MW, so 70.0 MW cannot trip"),
        ("trip 2: 40; trip 2: 40", "80.0 MW cannot trip"),
        ("trip 2; trip 2: 5", "trips more than once"),
        ("trip 2: -5", "more than 0 MW"),
        ("split 6: 1", "line 1, which does not end there. Its lines are 6, 7, "),
        ("split 6", "with no line"),
        ("split 6: load", "with no line"),
        ("split 1: 1, 2", "all its lines"),
        ("split 1: 1; split 1: 2", "all its lines"),
        ("split 6: 7, 4-6", "line 7 more than once"),
        ("split 6: 7, load; split 6: 9, load", "its load more than once"),
        ("split 6: 7; lose-bus 6", "is lost, so it cannot be split"),
        ("lose-bus 6; lose-bus 6", "lost more than once"),
        ("transfer 1: 1, 5", "to itself"),
        ("transfer 1: 26, 5; fail 34", "different islands after this event"),
        ("transfer 1: 4, 1e308; transfer 1: 4, 1e308", "overflow"),
        ("fail 7: 0.5; scale 7: 2", "line 7 more than once"),
        ("fail 7: 0.5; fail 7", "line 7 more than once"),
        ("fail 7: 2", "above 0 and up to 1"),
    ],
)
def test_a_bad_event_is_refused_with_its_cause(text, words):
    with pytest.raises(lv.GridError, match=words):
        after("case30", text)


def test_a_split_that_cuts_the_grid_is_a_result():
    outage = after("case30", "split 25: 34")
    assert (outage.cut, outage.islands, outage.shed_mw) == (True, 2, approx(3.5))
