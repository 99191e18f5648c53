import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import lodf_viz as lv
from tests.edits.ring import EMPTY, SQUARE, TRIANGLE


def test_a_new_line_is_a_dipole():
    outage = lv.compare(SQUARE, SQUARE.with_new_line("d", 0, 2, reactance=1))
    assert outage.grid.line_ids == ("1", "2", "3", "4", "d")
    assert outage.flows_before == approx([45, -15, -15, -15, 0])
    assert outage.flows == approx([37.5, -22.5, -7.5, -7.5, 15])
    embedding = lv.embed(outage.grid, like=lv.embed(SQUARE))
    flows = embedding.cycle_flows(outage)
    upper_left = int(embedding.faces[1][0][:, 1].mean() > embedding.faces[0][0][:, 1].mean())
    assert flows.values[[upper_left, 1 - upper_left]] == approx([7.5, -7.5])
    assert [pole.tolist() for pole in flows.poles] == [[upper_left], [1 - upper_left]]


def test_a_new_line_is_minus_its_outage_in_the_new_grid():
    grid = lv.load("case118")
    changed = grid.with_new_line("n", "15", "30", reactance=0.05)
    built, lost = lv.compare(grid, changed), lv.Solver(changed).outage(fail=["n"])
    embedding = lv.embed(built.grid, like=lv.embed(grid))
    assert embedding.cycle_flows(built).values == approx(-embedding.cycle_flows(lost).values, abs=1e-9)
    assert lv.decay(embedding, built).dual == approx(lv.decay(embedding, lost).dual, nan_ok=True)
    assert lv.decompose(embedding, built).geometric == approx(-lv.decompose(embedding, lost).geometric, abs=1e-9)


def test_a_phase_shift_circulates_against_itself():
    outage = lv.compare(TRIANGLE, TRIANGLE.with_line(1, shift_degrees=3))
    assert outage.delta_flows == approx([-17.453] * 3, abs=1e-3)
    flows = lv.embed(TRIANGLE).cycle_flows(outage)
    assert flows.values == approx([-17.453], abs=1e-3)
    assert [pole.tolist() for pole in flows.poles] == [[], [0]]
    assert [action.degrees for action in outage.event.actions] == approx([3])


def test_a_change_of_injections_is_a_transfer_without_cycle_flows():
    outage = lv.compare(TRIANGLE, TRIANGLE.with_bus(0, generation=30).with_bus(1, demand=30))
    assert outage.delta_flows == approx([20, -10, -10])
    assert (outage.cut, outage.shed_mw, outage.islands) == (False, 0, 1)
    assert outage.injections - outage.injections_before == approx([30, -30, 0])
    embedding = lv.embed(TRIANGLE)
    assert np.isnan(embedding.cycle_flows(outage).values).all()
    for study in (lv.decay, lv.decompose):
        with pytest.raises(lv.GridError, match="change of injections"):
            study(embedding, outage)


def test_load_at_the_reference_bus_changes_no_injection():
    grid = lv.load("case30")
    assert lv.compare(grid, grid.with_bus("1", demand=12.3)).is_circulation


def test_removing_and_scaling_lines_is_their_outage():
    grid = lv.load("case30")
    outage = lv.compare(grid, grid.without(lines=["10"]).with_line("7", reactance=0.4 * grid.reactance[6]))
    assert outage.grid is grid
    assert (outage.failed.tolist(), dict(outage.scaled)) == ([9], {6: approx(0.4)})
    assert outage.flows == approx(lv.Solver(grid).outage(fail=["10"], scale={"7": 0.4}).flows)


def test_removing_a_bridge_is_a_cut_and_removing_its_bus_is_none():
    grid = lv.load("case30")
    cut, removed = (lv.compare(grid, grid.without(**what)) for what in ({"lines": "25-26"}, {"buses": "26"}))
    assert (cut.cut, cut.islands, cut.shed_mw) == (True, 2, approx(3.5))
    assert (removed.cut, removed.islands, removed.shed_mw, removed.island_of_bus[25]) == (False, 1, 0, -1)
    assert removed.flows == approx(cut.flows)


def test_removing_a_bus_without_power_is_a_circulation():
    outage = lv.compare(SQUARE, SQUARE.without(buses=[3]))
    assert lv.embed(SQUARE).cycle_flows(outage).values == approx([15])


def test_an_id_used_again_is_the_same_line_only_between_the_same_buses():
    turned = lv.compare(SQUARE, SQUARE.without(lines=[1]).with_new_line(1, 1, 0, reactance=1))
    assert turned.delta_flows == approx([0] * 4)
    moved = lv.compare(SQUARE, SQUARE.without(lines=[1]).with_new_line(1, 0, 2, reactance=1))
    assert (moved.grid.line_ids[4], moved.failed.tolist()) == ("1 (new)", [0])
    assert moved.flows == approx([0, -60, -20, -20, 40])


def test_another_base_is_no_change():
    grid = SQUARE.with_line(2, shift_degrees=4)
    outage = lv.compare(grid, replace(grid, base_mva=30, reactance=0.3 * grid.reactance))
    assert repr(outage) == "<Outage in grid: no change>"
    assert outage.delta_flows == approx([0] * 4, abs=1e-12)


def test_a_comparison_can_be_sent_to_another_process():
    outage = lv.compare(SQUARE, SQUARE.with_new_line("d", 0, 2, reactance=1))
    assert str(pickle.loads(pickle.dumps(outage)).event) == "build d; balance reference"


def test_incomplete_grids_solve_embed_and_compare():
    lone = EMPTY.with_new_bus("a", position=(0, 0))
    apart = lone.with_new_bus("b", demand=60)
    unpowered = apart.with_new_line(1, "a", "b", reactance=1)
    grids = {EMPTY: 0, lone: 0, apart: 0, unpowered: 0, unpowered.with_bus("a", generation=1): 60}
    for first, flow_before in grids.items():
        for second, flow in grids.items():
            outage = lv.compare(first, second)
            assert outage.delta_flows.sum() == flow - flow_before
            embedding = lv.embed(outage.grid, like=lv.embed(first))
            assert len(np.unique(embedding.positions, axis=0)) == outage.grid.bus_count
            assert not len(embedding.cycle_flows(outage).values)
