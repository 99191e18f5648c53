"""Input that trips other tools, each with a value worked out on paper."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from lodf_viz import GridError, Solver, load
from lodf_viz.solver import Balance
from tests.solver.grids import make_grid

TRIANGLE = [(0, 1, 1), (1, 2, 1), (0, 2, 1)]


def test_a_tree_has_only_bridges():
    solver = Solver(make_grid([(0, 1, 1), (2, 1, 1)], [30, -10, -20]))
    assert solver.flows == pytest.approx([30, -20])
    assert np.isnan(solver.lodf()).all()
    assert solver.outage(scale={"1": 5}).flows == pytest.approx([30, -20])
    assert solver.outage(["2"]).balances == (Balance(2, 10, 0, -20), Balance(1, 20, 20, 0))


def test_a_deficit_takes_spare_capacity_in_proportion_and_then_sheds():
    def cut_off(capacity):
        fields = {"generation": [70, 10, 20], "demand": [0, 25, 75], "capacity": [70, *capacity]}
        return Solver(make_grid([(0, 1, 1), (1, 2, 1)], [0] * 3, **fields)).outage(["1"])

    assert cut_off([110, 60]).injections == pytest.approx([0, 10 + 50 - 25, 20 + 20 - 75])
    assert cut_off([20, 40]).injections == pytest.approx([0, 20 - 15, 40 - 45])
    assert cut_off([20, 40]).shed_mw == pytest.approx(40)
    # An infinite capacity counts as the island's load, 100 MW.
    assert cut_off([np.inf, 70]).injections == pytest.approx([0, 10 + 45 - 25, 20 + 25 - 75])


def test_two_lines_in_series_cut_the_grid():
    outage = Solver(make_grid(TRIANGLE, [90, -30, -60])).outage(["1", "2"])
    assert outage.cut and outage.shed_mw == pytest.approx(30)
    assert outage.flows == pytest.approx([0, 0, 60])


def test_a_bus_without_lines_is_an_island_and_its_load_is_noted():
    solver = Solver(make_grid(TRIANGLE, [90, 0, -90, -7]))
    assert solver.flows == pytest.approx([30, 30, 60])
    assert "bus 4: 7.0 MW" in solver.notes[0]
    outage = solver.outage(["3"])
    assert (outage.islands, outage.cut, outage.shed_mw) == (2, False, 0)
    assert not solver.ptdf()[:, 3].any()


def test_a_grid_without_lines_solves():
    solver = Solver(make_grid([], [0, 0]))
    assert (solver.lodf().shape, solver.ptdf().shape, solver.outage().islands) == ((0, 0), (0, 2), 2)


def test_an_island_without_a_reference_leans_on_its_largest_generator():
    solver = Solver(make_grid([(0, 1, 1), (2, 3, 1), (3, 4, 1)], [5, -5, 1, -30, 9]))
    assert solver.generation == pytest.approx([5, 0, 1, 0, 29])
    assert "No reference bus" in solver.notes[0] and "bus 5" in solver.notes[0]


@pytest.mark.parametrize(("given", "noted"), [(99, False), (50, True)])
def test_the_reference_takes_the_mismatch_and_a_large_one_is_noted(given, noted):
    solver = Solver(make_grid(TRIANGLE, [0, given, -100]))
    assert solver.generation == pytest.approx([100 - given, given, 0])
    assert bool(solver.notes) == noted


def test_parallel_circuits_in_opposite_directions():
    solver = Solver(make_grid([(0, 1, 1), (1, 0, 3)], [40, -40]))
    assert solver.flows == pytest.approx([30, -10])
    assert solver.lodf() == pytest.approx(-np.ones((2, 2)))


def test_a_line_from_a_bus_to_itself_carries_nothing_and_affects_nothing():
    solver = Solver(make_grid([*TRIANGLE, (1, 1, 1), (2, 2, 0)], [90, 0, -90]))
    assert solver.flows == pytest.approx([30, 30, 60, 0, 0])
    assert solver.lodf(failed=["4"])[:, 0].tolist() == [0, 0, 0, -1, 0]
    assert (solver.topology.cycles, solver.topology.merged_cycles) == (3, 1)


def test_a_line_without_reactance_takes_everything():
    solver = Solver(make_grid([(0, 1, 1), (1, 2, 1), (0, 2, 0)], [90, 0, -90]))
    assert solver.flows == pytest.approx([0, 0, 90]) and not solver.notes
    assert solver.outage(["3"]).flows == pytest.approx([90, 90, 0])
    assert solver.outage(scale={"3": 7}).flows == pytest.approx([0, 0, 90])


def test_a_loop_without_reactance_divides_the_flow_evenly_and_is_noted():
    solver = Solver(make_grid([(0, 1, 0), (1, 2, 0), (0, 2, 0), (0, 2, 0.1)], [90, 0, -90]))
    assert solver.flows == pytest.approx([30, 30, 60, 0], abs=1e-5)
    assert "lines 1, 2 and 3" in solver.notes[0]
    assert solver.lodf(failed=["3"])[:, 0] == pytest.approx([1, 1, -1, 0], abs=1e-6)
    assert solver.outage(["1", "3"]).flows == pytest.approx([0, 0, 0, 90], abs=1e-5)


def test_a_phase_shifter_on_a_loop_without_reactance_is_refused():
    with pytest.raises(GridError, match=r"phase angles.*lines 1 and 2"):
        Solver(make_grid([(0, 1, 0), (0, 1, 0)], [1, -1], phase_shift=[0.1, 0]))


def test_negative_reactance_gives_an_lodf_above_one():
    solver = Solver(make_grid([(0, 1, 1), (0, 1, -2), (0, 1, 1)], [30, -30]))
    assert solver.flows == pytest.approx([20, -10, 20])
    assert solver.lodf(failed=["1"])[:, 0] == pytest.approx([-1, -1, 2])


def test_reactances_that_cancel_are_refused():
    with pytest.raises(GridError, match=r"cancel round a loop.*line 3"):
        Solver(make_grid([(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.3)], [1, 0, -1]))


def test_an_event_that_makes_reactances_cancel_is_refused():
    solver = Solver(make_grid([(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.3), (0, 2, 0.7)], [1, 0, -1]))
    assert np.isnan(solver.lodf()).all(axis=0).tolist() == [False, False, False, True]
    with pytest.raises(GridError, match="no DC flow after"):
        solver.outage(["4"])
    with pytest.raises(GridError, match="no DC flow after"):
        Solver(make_grid([(0, 1, 1), (0, 1, -0.1)], [1, -1])).outage(scale={"1": 0.1})


def test_a_phase_shifter_drives_a_loop_flow_and_leaves_the_lodf_alone():
    plain, shifted = (Solver(make_grid(TRIANGLE, [90, 0, -90], phase_shift=[s, 0, 0])) for s in (0, 0.3))
    assert shifted.flows == pytest.approx([20, 20, 70])
    assert shifted.lodf() == pytest.approx(plain.lodf())
    assert shifted.outage(["1"]).flows == pytest.approx([0, 0, 90])


def test_several_references_hold_their_angles_and_then_their_injections():
    lines = [(0, 1, 0.1), (1, 2, 0.3)]
    solver = Solver(make_grid(lines, [0, -40, 0], reference_buses=[0, 2], reference_angles=[0, 0.04]))
    assert solver.generation == pytest.approx([20, 0, 20])
    assert solver.outage(scale={"2": 5}).flows == pytest.approx([20, -20])


def test_reactances_twelve_orders_apart():
    solver = Solver(make_grid([(0, 1, 1e6), (0, 1, 1e-6), (0, 1, 3e-6)], [40, -40]))
    assert solver.flows == pytest.approx([0, 30, 10], abs=1e-6)
    assert solver.outage(["2", "3"]).flows == pytest.approx([40, 0, 0], abs=1e-6)
    assert solver.lodf(failed=["2"])[:, 0] == pytest.approx([0, -1, 1], abs=1e-9)


def test_a_huge_factor_is_nearly_a_failure():
    solver = Solver(load("case30"))
    assert solver.outage(scale={"10": 1e9}).flows == pytest.approx(solver.outage(["10"]).flows, abs=1e-5)


@pytest.mark.parametrize("factor", [0, -1, np.nan, np.inf, 1e12, None, "much"])
def test_a_senseless_factor_is_refused(factor):
    with pytest.raises(GridError, match=r"Cannot scale .*(line 1|factor)"):
        Solver(make_grid(TRIANGLE, [0] * 3)).outage(scale={"1": factor})


@pytest.mark.parametrize(("fail", "scale"), [(["1", "1-2"], {}), (["1"], {"1": 2}), ([], {"1": 2, "2-1": 3})])
def test_a_line_named_twice_is_refused(fail, scale):
    with pytest.raises(GridError, match="line 1 more than once"):
        Solver(make_grid(TRIANGLE, [0] * 3)).outage(fail, scale)


def test_limits_are_checked(monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_DENSE_BYTES", "64")
    monkeypatch.setenv("LODF_VIZ_MAX_EVENT_LINES", "1")
    solver = Solver(make_grid(TRIANGLE, [0] * 3))
    assert solver.lodf(failed=["1"]).shape == (3, 1)
    for too_much in (solver.lodf, solver.ptdf, lambda: solver.outage(["1", "2"])):
        with pytest.raises(GridError, match="over the limit"):
            too_much()


def test_results_cannot_be_changed():
    solver = Solver(load("case5"))
    outage = solver.outage(["1"], {"2": 0.5})
    for values in (solver.flows, solver.generation, solver.injections, outage.flows, outage.scaled):
        with pytest.raises((ValueError, TypeError)):
            values[0] = 1


def test_a_solver_and_its_results_can_go_to_a_worker_process():
    solver = Solver(load("case5"))
    outage = solver.outage(["1"], {"2": 0.5})
    solver_there, outage_there = pickle.loads(pickle.dumps((solver, outage)))
    assert solver_there.outage(["1"], {"2": 0.5}).flows.tolist() == outage_there.flows.tolist()
    assert outage_there.scaled == {1: 0.5}


def test_threads_share_a_solver():
    shared, private = (Solver(load("case118")) for _ in range(2))
    with ThreadPoolExecutor(8) as pool:
        outages = list(pool.map(shared.outage, shared.grid.line_ids))
    for line, outage in zip(shared.grid.line_ids, outages, strict=True):
        assert np.array_equal(outage.flows, private.outage(line).flows)


@pytest.mark.filterwarnings("error")
def test_an_overflow_is_refused_without_a_warning():
    with pytest.raises(GridError):
        Solver(make_grid([(0, 1, 1e308), (1, 2, 1e308), (0, 2, 1e308)], [90, 0, -90]))


def test_failing_none_leaves_only_the_scaling():
    solver = Solver(make_grid(TRIANGLE, [90, 0, -90]))
    assert solver.outage(fail=None, scale={"3": 2}).flows == pytest.approx([45, 45, 45])
