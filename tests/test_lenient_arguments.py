"""Arguments in every shape that a release took, and clear errors for those that mean nothing."""

import numpy as np
import pandas as pd
import pytest

import lodf_viz as lv
from tests.nodal import nodal_flows

RING = {
    "bus_ids": [1, 2, 3],
    "line_ids": ["a", "b", "c"],
    "from_bus": [0, 1, 2],
    "to_bus": [1, 2, 0],
    "reactance": [0.1, 0.2, 0.1],
    "generation": [90, 0, 0],
    "demand": [0, 90, 0],
    "phase_shift": [0, 0, 0.01],
    "rating": [50, 60, 70],
    "reference_buses": [0],
}


def assert_is_the_ring(grid):
    assert lv.Solver(grid).flows == pytest.approx(nodal_flows(lv.Grid(**RING)))
    assert grid.rating.tolist() == RING["rating"]


@pytest.mark.parametrize("column", [pd.DataFrame, lambda values: np.array(values)[:, None]])
@pytest.mark.parametrize("name", ["rating", "reactance", "reference_buses"])
def test_a_column_is_a_list(name, column):
    assert_is_the_ring(lv.Grid(**RING | {name: column(RING[name])}))


@pytest.mark.parametrize("base", [[100], np.array([100.0]), np.array([[100.0]])])
def test_an_array_of_one_value_is_a_base(base):
    assert_is_the_ring(lv.Grid(**RING, base_mva=base))


@pytest.mark.parametrize("name", ["from_bus", "generation", "demand", "phase_shift", "reference_buses"])
def test_a_masked_value_is_used_with_a_warning(name):
    with pytest.warns(lv.GridWarning, match=f"{name} has masked entries"):
        assert_is_the_ring(lv.Grid(**RING | {name: np.ma.masked_equal(RING[name], 0)}))


SLOW_CALLS = {
    "embed": lambda solver, progress: lv.embed(solver.grid, progress=progress),
    "screen": lambda solver, progress: lv.screen(solver, progress=progress),
    "cascade": lambda solver, progress: lv.cascade(solver, ["2"], progress=progress),
    "watch": lambda solver, progress: lv.watch(solver, "2", progress=progress),
    "partners": lambda solver, progress: lv.partners(solver, "2", progress=progress),
    "risk": lambda solver, progress: lv.risk(solver, ["2"], 5, progress=progress),
    "mean_decay": lambda solver, progress: lv.mean_decay(lv.embed(solver.grid), solver, progress=progress),
}


@pytest.mark.parametrize("call", SLOW_CALLS.values(), ids=SLOW_CALLS)
def test_progress_may_be_none_but_nothing_else_that_is_no_function(call):
    solver = lv.Solver(lv.load("case5"))
    assert repr(call(solver, None)) == repr(call(solver, lambda share, task: None))
    with pytest.raises(lv.GridError, match="progress is True"):
        call(solver, True)


@pytest.mark.parametrize("sigma", ["much", np.array("much"), np.array(["a"] * 5), {"1": "a"}, None])
def test_a_sigma_that_is_no_number_is_refused(sigma):
    with pytest.raises(lv.GridError, match="sigma"):
        lv.risk(lv.Solver(lv.load("case5")), [], sigma)


def test_after_a_cut_the_first_reference_of_an_island_takes_its_fluctuations():
    grid = lv.Grid(
        bus_ids=[1, 2, 3, 4],
        line_ids=["a", "b", "c"],
        from_bus=[0, 1, 2],
        to_bus=[1, 2, 3],
        reactance=[0.1] * 3,
        generation=[10, 10, 0, 10],
        demand=[0, 0, 30, 0],
        reference_buses=[0, 3, 1],
    )
    after, before = (
        lv.risk(lv.Solver(each), fail, {"3": 5}).std for each, fail in ((grid, ["a"]), (grid.without("a"), []))
    )
    assert [*after[1:], *before] == pytest.approx([0, 5, 0, 5])


@pytest.mark.parametrize("use", [lv.load, lambda path: lv.load("case5", path), lv.Grid(**RING).save])
def test_a_path_with_a_nul_is_refused(use, tmp_path):
    with pytest.raises(lv.GridError, match=r"no such file|NUL"):
        use(tmp_path / "a\0.json")
