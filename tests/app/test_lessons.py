import re
import shutil

import numpy as np
import pytest
from lodf_viz.app.lessons.facts import Facts
from lodf_viz.app.setting import Desk

import lodf_viz as lv
from lodf_viz.app.lessons.panel import lesson_panel
from lodf_viz.resources import DATA
from tests.app.client import waiting
from tests.nodal import nodal_flows


@pytest.fixture(scope="module")
def desk():
    return Desk()


def facts_of(desk, number):
    setting = waiting(lambda: desk.resolve(f"lesson={number}&reveal=1"))
    return Facts(setting.lesson, setting.drawn), setting


def test_no_lesson_states_a_number_of_its_own():
    for path in (DATA / "lessons").glob("*.toml"):
        assert not re.search(r"\d\s*(MW|%)", path.read_text("utf-8")), path.name


@pytest.mark.parametrize(
    ("number", "expected"),
    [(1, ["2-3"]), (2, ["1-5", "2-3"]), (3, ["2-6"]), (5, ["27-29", "27-30", "29-30"]), (6, ["2-3", "3-4"])],
)
def test_the_right_answers(desk, number, expected):
    facts, setting = facts_of(desk, number)
    right = np.flatnonzero(facts.rule.right).tolist()
    assert right == sorted(setting.drawn.grid.line_indices(expected))


def test_lesson_6_is_a_paradox_by_a_nodal_solve():
    grid = lv.load("case5")
    injections = lv.Solver(grid).injections
    strengthened, weakened = (abs(nodal_flows(grid, injections, scale={4: factor})[5]) for factor in (0.1, 3))
    assert strengthened > 1.001 * grid.rating[5] > weakened
    assert abs(nodal_flows(grid, injections, fail=[4])[5]) < grid.rating[5]


def test_lesson_7s_grid_survives_either_outage_but_not_both(desk):
    facts, setting = facts_of(desk, 7)
    solver = setting.drawn.solver
    assert [len(lv.cascade(solver, [line]).steps) for line in setting.lesson.fail] == [1, 1]
    grid, marked = solver.grid, solver.grid.line_indices(setting.lesson.fail)
    eastward = grid.positions[grid.to_bus[marked], 0] - grid.positions[grid.from_bus[marked], 0]
    assert (eastward * solver.flows[marked] < 0).all()
    assert facts.rule.right.sum() == 2
    assert lv.cascade(solver, setting.lesson.fail).steps[-1].shed_mw > 0


def test_a_lecturer_adds_a_lesson_by_adding_a_file(monkeypatch, tmp_path):
    text = (DATA / "lessons" / "2-five-buses.toml").read_text("utf-8")
    (tmp_path / "mine.toml").write_text(
        text.replace('["1-4"]', '["1-2"]').replace("before:1-4", "before:1-2"), "utf-8-sig"
    )
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    desk = Desk()
    assert "249.7 MW" in str(lesson_panel(waiting(lambda: desk.resolve("lesson=9"))))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 2", "version = 1, not 2"),
        ("title =", "titel =", "titel is not a key of lessons; title is missing"),
        ('fail = ["1-2"]', 'fail = "1-2"', "fail must be of type list"),
        ('"reverses"', '"guesses"', "'guesses' is unknown"),
        ("{before:1-2}", "{__class__}", "is unknown"),
        ("intro =", "intro", "not valid TOML"),
    ],
)
def test_a_faulty_lesson_names_its_fault(monkeypatch, tmp_path, old, new, words):
    for name in ("triangle.m", "triangle.csv"):
        shutil.copy(DATA / "lessons" / name, tmp_path)
    text = (DATA / "lessons" / "1-triangle.toml").read_text("utf-8")
    (tmp_path / "mine.toml").write_text(text.replace(old, new), "utf-8")
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    desk = Desk()
    with pytest.raises(lv.GridError, match=f"mine.toml.*{words}"):
        desk.course.lesson(9)
        lesson_panel(waiting(lambda: desk.resolve("lesson=9&reveal=1")))
