"""Steps with any event: their numbers and verdicts against nodal solves, and the shipped lessons' claims."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.app.serving.server import Server
from lodf_viz.course.choices import choices_of
from lodf_viz.course.placeholders import Placeholders
from lodf_viz.scene import palette
from lodf_viz.support.resources import DATA
from tests.app.client import waiting
from tests.course.own_lessons import challenge, question, write_lesson
from tests.events.changed_network import flows_and_angles
from tests.nodal import nodal_flows

RELIEVE = lv.load(DATA / "challenges" / "relieve")
POWER = RELIEVE.generation - RELIEVE.demand


@pytest.fixture(scope="module")
def shipped():
    server = Server()
    return lambda query: waiting(lambda: server.result(query))


@pytest.fixture
def own(monkeypatch, tmp_path):
    """Writes a lesson of one step, and gives the function that opens a link to it."""
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))

    def written(grid, step):
        write_lesson(tmp_path, grid, step)
        server = Server()
        return lambda query="": waiting(lambda: server.result(f"lesson=9&{query}"))

    return written


def value(result, name, subject=None):
    return Placeholders(result.solution.event, None).quantity(name, subject).value


def is_within_ratings(grid, injections, fail):
    return bool((np.abs(nodal_flows(grid, injections, fail)) <= 1.001 * grid.rating).all())


def test_the_new_lessons_go_by_name_and_leave_a_lecturers_numbers_alone(own):
    assert own("case5", {})().solution.following == "generator"
    assert [name for name in Server().lessons.headings() if name.isdecimal()] == [*"123456789"]


def test_the_generator_lessons_numbers_and_claims(shipped):
    grid, result = lv.load("case5"), shipped("lesson=generator&lesson_step=5")
    generation = lv.Solver(grid).generation
    spare = grid.capacity - generation
    raised = 210 * spare / spare.sum() - [210, 0, 0, 0, 0]
    old, old_angles = flows_and_angles(grid, generation - grid.demand, [])
    new, new_angles = flows_and_angles(grid, generation + raised - grid.demand, [])
    for bus, id_ in enumerate(grid.bus_ids):
        assert value(result, "spare", id_) == pytest.approx(spare[bus], abs=1e-6)
        assert value(result, "bus_change", id_) == pytest.approx(abs(raised[bus]), abs=1e-6)
        assert value(result, "angle", id_) == pytest.approx(new_angles[bus] - new_angles[3])
        assert value(result, "angle_before", id_) == pytest.approx(old_angles[bus] - old_angles[3])
    assert value(result, "angle_across", "1-5") == pytest.approx(new_angles[4] - new_angles[0])
    assert value(result, "angle_across_before", "1-5") == pytest.approx(old_angles[4] - old_angles[0])
    assert value(result, "share", "1-5") == pytest.approx(100 * abs(new[2] - old[2]) / 210)
    # Line 1–5 changes most, by what bus 5 gives and what reaches it from bus 4. Bus 5 has the highest angle.
    assert np.argmax(np.abs(new - old)) == 2 and old[2] - new[2] == pytest.approx(raised[4] + new[5] - old[5])
    assert new[5] > old[5] and np.argmax(old_angles) == 4


def test_the_transfers_loops_run_against_its_path(shipped):
    grid, result = lv.load("case5"), shipped("lesson=generator&lesson_step=3")
    change = nodal_flows(grid, np.array([0, 0, -100, 0, 100]))
    assert set(result.scene.picture.path) == set(grid.line_indices(["5-1", "1-2", "2-3"]))
    assert 0 < -change[2] < 100 and change[0] == pytest.approx(100 - value(result, "cycle_flow", "2,3"))


def test_the_split_lessons_numbers_and_claims(shipped):
    grid = lv.load("case14")
    injections = lv.Solver(grid).injections
    before = nodal_flows(grid, injections)
    ends = {"from_bus": grid.from_bus.copy(), "to_bus": grid.to_bus.copy()}
    ends["to_bus"][3] = ends["from_bus"][6] = 14
    after = nodal_flows(replace(grid.with_new_bus("15"), **ends), np.append(injections, 0))
    result, brought = shipped("lesson=split&lesson_step=2"), before[3] - before[6]
    assert before[3] > 0 > before[6] and value(result, "coupler") == pytest.approx(brought)
    assert after[3] == pytest.approx(after[6]) == value(result, "after", "2-4")
    faces = [value(result, "cycle_flow", buses) for buses in ("2,3,4", "4,5,6")]
    assert faces[0] == pytest.approx(after[2] - before[2]) and sum(faces) == pytest.approx(brought)
    assert value(result, "domains") == 2
    assert value(shipped("lesson=split&lesson_step=4"), "coupler") == pytest.approx(brought - grid.demand[3])


@pytest.mark.parametrize(("step", "failed", "bottleneck"), [(1, 8, [3, 6]), (3, 3, [4, 5])])
def test_the_floor_is_the_highest_loading_of_any_border(shipped, step, failed, bottleneck):
    borders = []
    for side in (side for size in range(1, 6) for side in combinations(range(6), size)):
        crosses = np.isin(RELIEVE.from_bus, side) != np.isin(RELIEVE.to_bus, side)
        lines = [line for line in np.flatnonzero(crosses).tolist() if line != failed]
        borders.append((100 * abs(POWER[[*side]].sum()) / RELIEVE.rating[lines].sum(), lines))
    result = shipped(f"lesson=relieve&lesson_step={step}")
    assert max(borders) == (pytest.approx(value(result, "floor")), bottleneck)
    assert result.solution.event.floor.bottleneck.tolist() == bottleneck
    assert (value(result, "floor") > 100) == (step == 3)
    assert value(result, "worst_loading") == pytest.approx(
        100 * (np.abs(nodal_flows(RELIEVE, fail=[failed])) / RELIEVE.rating).max()
    )


def test_one_switch_cures_the_first_overload_and_a_click_replaces_the_attempt(shipped):
    link = "grid=lesson:relieve&lesson=relieve&lesson_step=2"
    attempts = [shipped(f"{link}&fail={line + 1}") for line in range(7)]
    assert all(attempt.link.fail[0] == "9" for attempt in attempts)
    cures = [is_within_ratings(RELIEVE, POWER, [8, line]) for line in range(7)]
    assert [attempt.verdict.is_right for attempt in attempts] == cures == [line == 4 for line in range(7)]
    assert "cuts the grid" in shipped(f"{link}&fail=8").verdict.text and shipped(link).verdict.is_right is None


@pytest.mark.parametrize("event", ["redispatch 6: {0}, 1: -{0}", "transfer 6: 1, {0}"])
def test_a_redispatch_must_cure_the_overload_within_the_generators_limits(shipped, event):
    for mw in (10, 40, 72, 73, 90, 91):
        verdict = shipped(f"lesson=relieve&lesson_step=4&event={event.format(mw)}").verdict
        cures = is_within_ratings(RELIEVE, POWER + np.array([-mw, 0, 0, 0, 0, mw]), [3])
        assert verdict.is_right == (cures and mw <= 90) == (73 <= mw <= 90)


@pytest.mark.parametrize(
    ("step", "attempt", "words"),
    [
        (2, "fail=5,3", "You may only"),
        (2, "event=fail 5: 0.5", "You may only"),
        (2, "event=shift 4: -5", "You may only"),
        (2, "fail=5&edit=1,l:7:r900", "You may only"),
        (4, "fail=5", "You may only"),
        (4, "event=transfer 5: 1, 80", "Bus 5 has no generator"),
        (4, "event=transfer 1: 6, 50", "down by 40.0 MW at the most"),
    ],
)
def test_a_challenge_on_the_map_takes_no_other_remedy(shipped, step, attempt, words):
    verdict = shipped(f"lesson=relieve&lesson_step={step}&{attempt}").verdict
    assert verdict.is_right is False and words in verdict.text


def test_a_split_is_made_by_clicks_and_keeps_the_steps_event(own):
    opened = own("case39", challenge("split:16", event="fail 9", reveal="event=split 16: 26, 27"))
    first = opened("grid=case39&fail=9&splitting=16&alone=1&move=26")
    second = opened(f"{first.link.query()}&move=27")
    assert str(second.link.event) == "fail 9; split 16: 26, 27" == str(opened("reveal=1").link.event)
    assert second.verdict.is_right and "78 %" in second.verdict.text
    assert "only split bus 16" in opened("event=split 2: 1, 3").verdict.text


def test_every_split_is_listed_once(own):
    solution = own("relieve", challenge("split", event="fail 5-6"))().solution
    choices = choices_of(solution, solution.challenge)
    # Buses 1 to 5 have 2, 4, 3, 3 and 3 lines left, and buses 1, 4 and 5 have power that can move too.
    assert len({choice.link for choice in choices}) == len(choices) == 2 + 7 + 3 + 6 + 6
    assert "bus 2: line 3 and line 5" in [choice.label for choice in choices if choice.solves]


def test_a_redispatch_can_make_a_grid_secure(own):
    ratings = ",".join(f"l:{line}:r240" for line in range(1, 10))
    opened = own("relieve", challenge("redispatch", "secure", show=f"edit=1,{ratings}"))
    grid, verdicts = opened().grid, []
    for mw in (20, 50, 70):
        injections = POWER + np.array([-mw, 0, 0, 0, 0, mw])
        verdicts.append(opened(f"event=transfer 6: 1, {mw}").verdict.is_right)
        assert verdicts[-1] == all(is_within_ratings(grid, injections, [line]) for line in range(9))
    assert verdicts == [False, False, True]


def test_an_edit_is_judged_after_the_steps_event(own):
    opened = own("relieve", challenge("shift:2-4", event="fail 5-6"))
    for degrees in (0.5, -1, -5, -20):
        shifted = RELIEVE.with_line("4", shift_degrees=degrees)
        verdict = opened(f"edit=1,l:4:s{degrees}").verdict
        assert verdict.is_right == is_within_ratings(shifted, POWER, [8]) == (degrees == -5)


def test_a_question_marks_its_bus_and_a_moved_line_can_be_its_answer(own):
    asking = own("case14", question("changes_most", event="split 4: 4, 7"))
    assert asking().scene.picture.bus_ink[3] == palette.ACCENT and asking().scene.picture.marked.tolist() == [3, 6]
    assert asking("guess=7").verdict.is_right


@pytest.mark.parametrize(("guess", "is_right"), [("−0,82°", True), ("0.82", False)])
def test_an_angle_needs_its_sign(own, guess, is_right):
    assert own("case5", question("{angle:2}", event="trip 1"))(f"guess={guess}").verdict.is_right is is_right


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ({"event": "explode 2"}, "in step 1, event cannot be read. There is no action 'explode'"),
        ({"event": "trip 2"}, "bus 2 generates nothing"),
        ({"event": "trip 1", "text": "{coupler}"}, "exactly one split"),
        (challenge("redispatch:1"), "allow = 'redispatch:1' is unknown"),
        (challenge("split"), "meets the goal"),
    ],
)
def test_a_fault_in_an_event_is_named(own, step, words):
    with pytest.raises(lv.GridError, match=f"mine.toml.*{words}"):
        own("relieve", step)()
