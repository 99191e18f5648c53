"""A grid's other snapshots come from its one reading, and equal those that are read on their own."""

import pickle
import shutil

import numpy as np
import pytest
from pytest import approx

import lodf_viz as lv
from lodf_viz.events import Event, Fail, Trip
from lodf_viz.model.snapshots import at_snapshot
from lodf_viz.solver.cycle_space import CycleSpace
from tests.readers.hourly import FORMS, LOAD, SOLAR, written

pytestmark = pytest.mark.filterwarnings("ignore::lodf_viz.GridWarning")


@pytest.mark.parametrize("form", FORMS)
def test_all_hours_are_assessed_once_the_files_are_gone(form, tmp_path, monkeypatch):
    grid = pickle.loads(pickle.dumps(lv.load(written(tmp_path / "grid", form), snapshot=3)))
    noon = lv.load(tmp_path / "grid", snapshot=12)
    shutil.rmtree(tmp_path / "grid")
    assert set(at_snapshot(grid, 12).notes) == set(noon.notes)
    assert [event.name for event in lv.contingencies(grid, "generators")] == ["generator A", "generator C"]
    solver = lv.Solver(grid)
    monkeypatch.setattr(CycleSpace, "_factorise", None)
    found = lv.assess(solver, [Event([Fail("ab")]), Event([Fail("ab"), Trip("C")])], snapshots="all")
    # Without line ab, B's load comes through C.
    assert found.loading == approx(np.array([np.maximum(LOAD, LOAD + 5 - SOLAR), LOAD + 5]) / 70)
    assert found.snapshots == grid.snapshots and found.outcomes[0].worst.snapshot == grid.snapshots[23]


@pytest.mark.parametrize("form", FORMS)
def test_an_edit_holds_in_every_hour(form, tmp_path):
    grid = lv.load(written(tmp_path, form)).with_bus("B", demand=77).with_new_bus("D", demand=1)
    noon = at_snapshot(at_snapshot(grid.with_new_line("cd", "C", "D", 0.1), 5), 12, with_notes=False)
    assert dict(zip(noon.bus_ids, noon.demand, strict=True)) == {"A": 0, "B": 77, "C": 5, "D": 1}
    assert noon.generation[noon.bus_ids.index("C")] == 40 and noon.line_count == 4


@pytest.mark.parametrize(("form", "file"), [("a column per bus", "loads"), ("PyPSA", "loads-p_set")])
def test_a_bad_cell_refuses_its_own_hour_each_time_and_no_other(form, file, tmp_path):
    grid = lv.load(written(tmp_path, form, **{file: ("70.0", "7o")}))
    for _ in range(2):
        with pytest.raises(lv.GridError, match=f"Snapshot {grid.snapshots[5]} cannot be read.*'7o'"):
            lv.assess(lv.Solver(grid), [], snapshots="all")
        assert at_snapshot(grid, 6).demand.max() == 72


def test_lines_that_differ_between_cases_get_their_own_factorisation(tmp_path):
    rows = ["ab,A,B,1,70", "bc,B,C,1,70", "ca,C,A,1,70", "ad,A,D,1,70", "db,D,B,1,70"]
    cases = [f"{year},{row}" for year, count in ((2030, 5), (2040, 4)) for row in rows[:count]]
    (tmp_path / "lines.csv").write_text("\n".join(["year,line,from,to,x,rating", *cases]))
    (tmp_path / "buses.csv").write_text("bus,generation,load\nA,100,0\nB,0,100\nC,0,0\nD,0,0\n")
    grid = lv.load(tmp_path)
    found = lv.assess(lv.Solver(grid), [Event([Fail("ab")]), Event([Fail("db")])], snapshots="all")
    assert 70 * found.loading == approx(np.array([[50, 100], [200 / 3, 200 / 3]])) and "lines differ" in found.notes[0]
    with pytest.raises(lv.GridError, match="edits do not carry over"):
        at_snapshot(grid.with_line("ab", rating=5), 1)


def test_a_saved_grid_says_that_it_has_only_one_snapshot(tmp_path):
    lv.load(written(tmp_path / "grid", "PyPSA")).save(tmp_path / "saved.json")
    with pytest.raises(lv.GridError, match="holds only snapshot 2026-06-01 00:00:00"):
        lv.assess(lv.Solver(lv.load(tmp_path / "saved.json")), [], snapshots="all")


def test_some_of_an_hourly_tables_buses_may_have_numbers_and_others_names(tmp_path):
    (tmp_path / "lines.csv").write_text("from,to,x\n1,2,0.1\n2,3,0.1\n3,3b,0.1\n")
    (tmp_path / "loads.csv").write_text("hour,2,3,3b\n0,1.5,2.5,3.5\n1,4.5,5.5,6.5\n")
    assert sorted(lv.load(tmp_path, snapshot=1).demand) == [0, 4.5, 5.5, 6.5]
