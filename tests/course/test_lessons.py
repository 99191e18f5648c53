import re
import shutil
from itertools import combinations

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.app.serving.server import Server
from lodf_viz.support.resources import DATA
from tests.app.client import Client, text_of, waiting
from tests.course.lesson_answers import ANSWERS, WITHOUT_A_PLACE
from tests.nodal import nodal_flows
from tests.release.recording import RECORDED

VERSION_1 = RECORDED / "lessons"


@pytest.fixture(scope="module")
def server():
    return Server()


def opened(server, query):
    return waiting(lambda: server.result(query))


def revealed(server, number):
    return opened(server, f"lesson={number}&reveal=1")


def right_lines(result):
    return np.flatnonzero(result.solution.prediction.rule.right).tolist()


def test_no_lesson_states_a_number_of_its_own():
    for path in DATA.glob("*/*.toml"):
        assert not re.search(r"\d\s*(MW|%)", path.read_text("utf-8")), path.name


@pytest.mark.parametrize("name", ANSWERS)
def test_every_step_opens_and_judges_a_right_and_a_wrong_answer(server, name):
    assert 3 <= len(server.lessons.lesson(name).steps) == len(ANSWERS[name]) <= 5
    for number, answers in enumerate(ANSWERS[name], 1):
        step = f"lesson={name}&lesson_step={number}"
        result = opened(server, step)
        assert result.problems == () and result.scene.summary
        assert result.solution.is_asking(result.link) == (answers is not None and answers.kind != "edit")
        if not result.solution.is_asking(result.link):
            continue
        right, wrong = (opened(server, f"{step}&guess={guess}") for guess in (answers.right, answers.wrong))
        assert (right.verdict.is_right, wrong.verdict.is_right, wrong.problems) == (True, False, ())
        assert wrong.solution.step.reason
        marks = [mark.letter for mark in wrong.scene.picture.marks if mark.is_near]
        assert marks == ["✗"] * ((name, number) != WITHOUT_A_PLACE)


def test_the_table_of_answers_has_every_shipped_lesson(server):
    assert list(server.lessons.headings()) == list(ANSWERS)


@pytest.mark.parametrize(
    ("number", "expected"),
    [(1, ["2-3"]), (2, ["1-5", "2-3"]), (3, ["2-6"]), (5, ["27-29", "27-30", "29-30"]), (6, ["2-3", "3-4"])],
)
def test_an_answer_that_names_no_step_is_to_the_question_of_version_1(server, number, expected):
    result = revealed(server, number)
    assert right_lines(result) == sorted(result.grid.line_indices(expected))


@pytest.mark.parametrize("step", ["lesson=2&lesson_step=3", "lesson=3&lesson_step=3", "lesson=4&lesson_step=3"])
def test_a_question_does_not_show_its_answer(server, step):
    scene = opened(server, f"{step}&view=cycle&study=cascade").scene
    assert not scene.readout.delta_flows.any() and scene.picture.label_prefix in ("", "Δ")
    assert scene.picture.label_prefix == "" or scene.picture.line_label is None


@pytest.mark.parametrize(
    ("typed", "is_right"), [("1242", True), ("1,242", True), (" 1242,4 mw", True), ("-1250", True), ("1,2", False)]
)
def test_a_number_is_read_as_people_type_it(server, typed, is_right):
    assert opened(server, f"lesson=7&lesson_step=2&guess={typed}").verdict.is_right is is_right


@pytest.mark.parametrize(
    ("step", "guess", "words"),
    [("1", "many", "no number"), ("1", "1,2,3", "no number"), ("1", "nan", "no number"), ("2", "99", "no line")],
)
def test_a_guess_of_the_wrong_kind_leaves_the_question_open(server, step, guess, words):
    result = opened(server, f"lesson=1&lesson_step={step}&guess={guess}")
    assert result.solution.is_asking(result.link) and not result.link.has_event and words in result.problems[0]


def test_the_editor_ends_a_lesson_but_not_a_challenge(server):
    assert not opened(server, "grid=case5&lesson=2&mode=edit").link.lesson
    assert opened(server, "grid=lesson:steer&lesson=steer&lesson_step=3&mode=edit").verdict


def attempt(server, name, edits, grid=None):
    link = f"grid={grid or f'lesson:{name}'}&lesson={name}&lesson_step=3&mode=edit"
    return opened(server, link + f"&edit=1,{edits}" * bool(edits)).verdict


def is_within_ratings(grid, fail=()):
    flows = nodal_flows(grid, grid.generation - grid.demand, fail=fail)
    return bool((np.abs(flows) <= 1.001 * np.where(grid.rating > 0, grid.rating, np.inf)).all())


@pytest.mark.parametrize("name", ["secure", "switch-off", "steer"])
def test_doing_nothing_fails_a_challenge_and_its_own_solution_passes(server, name):
    assert not attempt(server, name, "").is_right
    assert opened(server, f"lesson={name}&lesson_step=3&reveal=1").verdict.is_right


def test_an_untouched_challenge_names_its_task_above_the_map(server):
    assert "phase shift" in opened(server, "lesson=steer&lesson_step=3").scene.summary


def test_a_lesson_shows_no_chart_of_one_dot(client):
    assert client.scene("lesson=5&lesson_step=3&reveal=1")["updates"]["decay"]["hidden"]
    assert not client.scene("lesson=5&lesson_step=3&reveal=1&grid=case30&fail=7")["updates"]["decay"]["hidden"]
    assert not client.scene("lesson=8&reveal=1")["updates"]["decay"]["hidden"]


def test_only_a_line_past_both_weak_pairs_makes_the_grid_secure(server):
    grid, solutions = lv.load(DATA / "challenges" / "secure"), []
    for start, end in combinations(grid.bus_ids, 2):
        built = grid.with_new_line("9", start, end, reactance=0.2)
        is_secure = all(is_within_ratings(built, [line]) for line in range(9))
        assert attempt(server, "secure", f"L:9:f{start}:t{end}:x0.2").is_right == is_secure
        solutions += [start + end] * is_secure
    assert solutions == ["14", "15", "16"]


def test_only_one_line_relieves_the_overload(server):
    grid = lv.load(DATA / "challenges" / "switch-off")
    verdicts = [attempt(server, "switch-off", f"-l:{id_}").is_right for id_ in grid.line_ids]
    assert verdicts == [is_within_ratings(grid, [line]) for line in range(8)] == [line == 6 for line in range(8)]


def test_the_phase_shift_must_lie_in_its_window(server):
    # The south must gain from 30 to 50 MW, and a degree moves 100 MVA × (π / 180) / 0.6.
    least, most = (-mw * 0.6 / np.radians(100) for mw in (50, 30))
    for degrees in range(-20, 6):
        assert bool(attempt(server, "steer", f"l:3:s{degrees}").is_right) == (least <= degrees <= most), degrees


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("secure", "b:6:d10"),
        ("secure", "L:9:f1:t3:x0.1,_,L:10:f2:t4:x0.1"),
        ("secure", "l:2:r900,L:9:f2:t4:x0.1"),
        ("switch-off", "l:4:r900"),
        ("switch-off", "-b:6"),
        ("steer", "l:3:x0.12"),
        ("steer", "l:3:s-30:r900"),
        ("steer", "l:1:s14"),
    ],
)
def test_a_challenge_takes_no_other_remedy(server, name, edits):
    verdict = attempt(server, name, edits)
    assert verdict.is_right is False and "You may only" in verdict.text


def test_moving_a_bus_spoils_no_solution_and_another_grid_is_none(server):
    assert attempt(server, "switch-off", "b:6:x10:y2,-l:7").is_right
    assert not attempt(server, "switch-off", "-l:5", grid="case5").is_right


def test_lesson_6_is_a_paradox_by_a_nodal_solve():
    grid = lv.load("case5")
    injections = lv.Solver(grid).injections
    strengthened, weakened = (abs(nodal_flows(grid, injections, scale={4: factor})[5]) for factor in (0.1, 3))
    assert strengthened > 1.001 * grid.rating[5] > weakened
    assert abs(nodal_flows(grid, injections, fail=[4])[5]) < grid.rating[5]


def test_lesson_7s_grid_survives_either_outage_but_not_both(server):
    result = revealed(server, 7)
    solver, fail = result.drawn.solver, result.solution.step.fail
    assert [len(lv.cascade(solver, [line]).steps) for line in fail] == [1, 1]
    grid, marked = solver.grid, solver.grid.line_indices(fail)
    eastward = grid.positions[grid.to_bus[marked], 0] - grid.positions[grid.from_bus[marked], 0]
    assert (eastward * solver.flows[marked] < 0).all()
    assert len(right_lines(result)) == 2
    assert lv.cascade(solver, fail).steps[-1].shed_mw > 0


def test_a_lecturer_adds_a_lesson_by_adding_a_file(monkeypatch, tmp_path):
    text = (VERSION_1 / "2-five-buses.toml").read_text("utf-8")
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
    ("folder", "old", "new", "words"),
    [
        (VERSION_1, "version = 1", "version = 4", "version = 1, 2 or 3, not 4"),
        (VERSION_1, "title =", "titel =", "titel is not a key of lessons; title is missing"),
        (VERSION_1, 'fail = ["1-2"]', 'fail = "1-2"', "fail must be of type list"),
        (VERSION_1, '"reverses"', '"guesses"', "'guesses' is unknown"),
        (VERSION_1, "{before:1-2}", "{__class__}", "is unknown"),
        (VERSION_1, "intro =", "intro", "not valid TOML"),
        (DATA / "lessons", "reason =", "raison =", "in step 1, raison is not a key of steps"),
        (DATA / "lessons", 'answer = "reverses"', "", "in step 2, a question needs either"),
        (DATA / "lessons", "{after:1-3}", "{cycle_flow:1,7}", "step 2: .*7"),
        (DATA / "lessons", "view=after", "view=later", "in step 2, .*view=later"),
        (DATA / "lessons", "{after:1-3}", "{k}", "step 2: {k} is unknown.*{literal:{k}}"),
        (DATA / "lessons", '"reverses"', '"braess"', "step 2: .*needs the key watch"),
        (DATA / "lessons", 'answer = "reverses"', 'answer = "reverses"\nshow = "edit=1,-b:9"', "step 2: .*no bus '9'"),
    ],
)
def test_a_faulty_lesson_names_its_fault(monkeypatch, tmp_path, folder, old, new, words):
    for name in ("triangle.m", "triangle.csv"):
        shutil.copy(folder / name, tmp_path)
    text = (folder / "1-triangle.toml").read_text("utf-8")
    (tmp_path / "mine.toml").write_text(text.replace(old, new), "utf-8")
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    with pytest.raises(lv.GridError, match=f"mine.toml.*{words}"):
        revealed(Server(), 9)


def test_cutting_a_bus_off_solves_no_challenge_although_it_ends_the_overload(monkeypatch, tmp_path):
    (tmp_path / "spur").mkdir()
    (tmp_path / "spur" / "buses.csv").write_text("bus,generation,load\n1,90,0\n2,0,30\n3,0,0\n4,0,60\n")
    lines = "line,from,to,x,rating\n1,1,2,0.1,45\n2,1,3,0.1,100\n3,2,3,0.1,100\n4,2,4,0.1,100\n"
    (tmp_path / "spur" / "lines.csv").write_text(lines)
    step = 'text = "T"\nquestion = "Q"\ngoal = "no_overload"\nallow = "switch_off"\nreveal = "edit=1,-l:1"\n'
    (tmp_path / "mine.toml").write_text(f'version = 2\ntitle = "Spur"\ngrid = "spur"\n[[step]]\n{step}')
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    cut, solved = (opened(Server(), f"lesson=9&edit=1,-l:{line}") for line in (4, 1))
    assert not len(cut.change.overloaded)
    assert (cut.verdict.is_right, solved.verdict.is_right) == (False, True) and "cuts the grid" in cut.verdict.text
