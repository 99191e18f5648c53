import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lodf_viz import GridError, Solver, cascade, load
from tests.nodal import incidence, nodal_flows
from tests.solver.grids import ids, islands, make_grid, random_grid, rebalance, seeds


def plain_loop(solver, tripped, rating):
    grid, lost = solver.grid, []
    generation, demand = solver.generation, solver.generation - solver.injections
    load_before = demand.clip(0).sum()
    while len(tripped):
        lost += list(tripped)
        generation, demand = rebalance(grid, generation, demand, lost)
        flows = nodal_flows(grid, generation - demand, lost)
        yield ids(grid, tripped), len(islands(grid, lost)), load_before - demand.clip(0).sum(), flows
        tripped = np.flatnonzero(abs(flows) > 1.001 * rating)


def assert_equals_plain_loop(solver, line, margin):
    result = cascade(solver, ids(solver.grid, [line]), margin)
    expected = plain_loop(solver, [line], result.ratings.mw)
    for step, (tripped, island_count, shed, flows) in zip(result.steps, expected, strict=True):
        assert (list(step.tripped), step.islands) == (tripped, island_count)
        assert step.shed_mw == pytest.approx(shed, abs=1e-6)
        assert step.flows == pytest.approx(flows, abs=1e-6)
    return result


@given(seeds, st.sampled_from([None, 0, 0.1, 0.5]))
def test_a_cascade_equals_a_plain_loop_of_nodal_solves(seed, margin):
    solver = Solver(random_grid(seed, most_buses=30))
    assert_equals_plain_loop(solver, abs(solver.flows).argmax(), margin)


def test_a_cascade_of_many_lines_equals_the_plain_loop():
    solver = Solver(load("case118"))
    result = assert_equals_plain_loop(solver, solver.grid.line_index("38"), 0.05)
    assert sum(len(step.tripped) for step in result.steps) > 60


@given(seeds)
def test_each_step_is_an_outage_of_its_own_and_power_balances(seed):
    solver = Solver(random_grid(seed, most_buses=30))
    flows, island_count = solver.flows, solver.topology.islands
    for step in cascade(solver, ids(solver.grid, [abs(flows).argmax()]), 0.1).steps:
        outage = step.outage
        assert outage.flows_before is flows
        assert outage.delta_flows == pytest.approx(outage.flows - flows)
        assert outage.cut == (step.islands > island_count)
        assert incidence(solver.grid) @ step.flows == pytest.approx(outage.injections, abs=1e-7)
        flows, island_count = step.flows, step.islands


def test_a_line_overloaded_in_the_intact_grid_gets_an_assumed_rating():
    grid = make_grid([(0, 1, 1), (0, 1, 1), (0, 2, 1)], [100, -40, -60], rating=[50, 50, 10])
    result = cascade(Solver(grid), "1")
    assert result.ratings.mw.tolist() == [50, 50, 90]
    assert result.ratings.assumed.tolist() == [False, False, True]
    assert len(result.steps) == 1 and "overloaded in the intact grid: 3" in result.notes[-1]


def test_a_line_on_its_limit_does_not_trip():
    (step,) = cascade(Solver(load("case5")), []).steps
    assert 240 < abs(step.flows[5]) < 240.01


def test_the_json_has_the_documented_fields():
    grid = make_grid([(0, 1, 1), (0, 1, 1)], [40, -40], rating=[30, 30])
    assert json.loads(json.dumps(cascade(Solver(grid), ["2"]).to_dict(), allow_nan=False)) == {
        "steps": [
            {"tripped": ["2"], "islands": 1, "shed_mw": 0},
            {"tripped": ["1"], "islands": 2, "shed_mw": 40},
        ],
        "notes": [],
    }


def test_a_grid_in_place_of_a_solver_is_refused():
    with pytest.raises(GridError, match="needs a Solver"):
        cascade(load("case5"), ["1"])
