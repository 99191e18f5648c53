import re
import shutil

import pytest

import lodf_viz as lv
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.app.serving.server import Server
from lodf_viz.resources import DATA
from tests.app.client import Client, text_of, waiting
from tests.nodal import nodal_flows


@pytest.fixture(scope="module")
def server():
    return Server()


def revealed(server, number):
    return waiting(lambda: server.result(f"lesson={number}&reveal=1"))


def test_no_lesson_states_a_number_of_its_own():
    for path in (DATA / "lessons").glob("*.toml"):
        assert not re.search(r"\d\s*(MW|%)", path.read_text("utf-8")), path.name


@pytest.mark.parametrize(
    ("number", "expected"),
    [(1, ["2-3"]), (2, ["1-5", "2-3"]), (3, ["2-6"]), (5, ["27-29", "27-30", "29-30"]), (6, ["2-3", "3-4"])],
)
def test_the_right_answers(server, number, expected):
    result = revealed(server, number)
    assert result.lesson.right_answers.tolist() == sorted(result.grid.line_indices(expected))


def test_lesson_6_is_a_paradox_by_a_nodal_solve():
    grid = lv.load("case5")
    injections = lv.Solver(grid).injections
    strengthened, weakened = (abs(nodal_flows(grid, injections, scale={4: factor})[5]) for factor in (0.1, 3))
    assert strengthened > 1.001 * grid.rating[5] > weakened
    assert abs(nodal_flows(grid, injections, fail=[4])[5]) < grid.rating[5]


def test_lesson_7s_grid_survives_either_outage_but_not_both(server):
    result = revealed(server, 7)
    solver, fail = result.drawn.solver, result.lesson.lesson.fail
    assert [len(lv.cascade(solver, [line]).steps) for line in fail] == [1, 1]
    grid, marked = solver.grid, solver.grid.line_indices(fail)
    eastward = grid.positions[grid.to_bus[marked], 0] - grid.positions[grid.from_bus[marked], 0]
    assert (eastward * solver.flows[marked] < 0).all()
    assert len(result.lesson.right_answers) == 2
    assert lv.cascade(solver, fail).steps[-1].shed_mw > 0


def test_a_lecturer_adds_a_lesson_by_adding_a_file(monkeypatch, tmp_path):
    text = (DATA / "lessons" / "2-five-buses.toml").read_text("utf-8")
    (tmp_path / "mine.toml").write_text(
        text.replace('["1-4"]', '["1-2"]').replace("before:1-4", "before:1-2"), "utf-8-sig"
    )
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    assert "249.7 MW" in text_of(Client(create_app()).scene("lesson=9")["updates"]["panel"])


@pytest.mark.parametrize(
    ("file", "old", "new"), [("triangle.m", "2 1 30", "2 1 50"), ("triangle.csv", "\n2,", "\n2,-")]
)
def test_a_running_lesson_follows_its_grids_files(monkeypatch, tmp_path, file, old, new):
    for name in ("triangle.m", "triangle.csv", "1-triangle.toml"):
        shutil.copy(DATA / "lessons" / name, tmp_path)
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    running = Client(create_app())
    first = running.scene("lesson=9&reveal=1")
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    assert first != running.scene("lesson=9&reveal=1") == Client(create_app()).scene("lesson=9&reveal=1")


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
    with pytest.raises(lv.GridError, match=f"mine.toml.*{words}"):
        revealed(Server(), 9)
