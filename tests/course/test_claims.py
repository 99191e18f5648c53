"""What the shipped lessons say in words, against nodal solves, and what they show."""

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.app.serving.server import Server
from lodf_viz.scene import palette
from lodf_viz.support.resources import DATA
from tests.app.client import text_of, waiting
from tests.nodal import nodal_flows


@pytest.fixture(scope="module")
def opened():
    server = Server()
    return lambda query: waiting(lambda: server.result(query))


def before_and_change(grid, fail=(), scale=None):
    injections = lv.Solver(grid).injections
    factors = {grid.line_index(line): factor for line, factor in (scale or {}).items()}
    before = nodal_flows(grid, injections)
    return before, nodal_flows(grid, injections, grid.line_indices(fail), factors) - before


def panel(client, query):
    return " ".join(text_of(client.scene(query)["updates"]["panel"]).split())


def test_lesson_2_names_every_line_that_a_detour_opposes_and_the_one_that_overshoots(client):
    grid = lv.load("case5")
    before, change = before_and_change(grid, ["1-4"])
    opposed = ["–".join(grid.ends(line)) for line in np.flatnonzero(before * change < 0) if line != 1]
    overshot = ["–".join(grid.ends(line)) for line in np.flatnonzero(change / before < -2)]
    said = panel(client, "lesson=2&lesson_step=2&guess=3-4")
    assert "on lines {}, {} and {}, and relieve 2 of them".format(*opposed) in said and len(opposed) == 3
    assert overshot == ["3–4"] and "against its flow, but overshoots" in said


def test_lesson_3s_line_that_changes_most_and_the_second():
    grid = lv.load("case30")
    sizes = np.abs(before_and_change(grid, ["4-6"])[1])
    assert [line for line in np.argsort(-sizes) if line != grid.line_index("4-6")][:2] == [
        *grid.line_indices(["2-6", "2-4"])
    ]


def test_lesson_5_colours_the_lines_that_change_and_no_others(opened):
    result = opened("lesson=5&lesson_step=2&reveal=1")
    changes = np.abs(before_and_change(result.grid, ["25-27"])[1]) > 1e-9
    assert ((result.scene.picture.line_ink != palette.QUIET) == changes).all()
    assert np.count_nonzero(~changes) == 3 + len(lv.blocks(result.grid).bridges)


def test_in_lesson_6_only_a_part_of_the_drawn_power_takes_the_marked_line(client):
    change = np.abs(before_and_change(lv.load("case5"), scale={"3-4": 0.1})[1])
    said = panel(client, "lesson=6&lesson_step=2&reveal=1")
    assert f"The {change[4]:.1f} MW more" in said and f"and {change[5]:.1f} MW of them" in said


def test_lesson_7_names_the_circuits_that_trip():
    grid = lv.load("germany")
    overloaded = np.flatnonzero(np.abs(sum(before_and_change(grid, ["28", "29"]))) > 1.001 * grid.rating)
    ends = [(grid.bus_names[grid.from_bus[line]], grid.bus_names[grid.to_bus[line]]) for line in overloaded]
    assert ends == [("Wolmirstedt", "Helmstedt")] * 2


def test_only_a_part_of_the_switched_off_power_goes_south():
    grid = lv.load(DATA / "challenges" / "switch-off")
    before, change = before_and_change(grid, ["4-6"])
    assert 0 < change[grid.line_index("3-5")] < before[grid.line_index("4-6")] / 2


@pytest.mark.parametrize("step", ["lesson=4&lesson_step=1", "lesson=7&lesson_step=2"])
def test_a_step_that_zooms_frames_its_marked_line_in_under_half_of_the_drawing(opened, step):
    result = opened(step)
    low, high = np.reshape(result.scene.picture.focus, (2, 2))
    grid, positions = result.grid, result.drawn.embedding.positions
    (line,) = grid.line_indices(result.solution.step.fail)
    ends = positions[[grid.from_bus[line], grid.to_bus[line]]]
    assert result.zooms and (low <= ends).all() and (ends <= high).all()
    assert (high - low < np.ptp(positions, axis=0) / 2).all()


@pytest.mark.parametrize(
    ("guess", "is_right"), [("65.5", True), ("0.655", True), ("-0,65", True), ("0.655%25", False), ("0.5", False)]
)
def test_a_share_is_taken_in_per_cent_and_as_a_fraction(opened, guess, is_right):
    result = opened(f"lesson=2&lesson_step=3&guess={guess}")
    assert result.verdict.is_right is opened(result.link.query()).verdict.is_right is is_right
    assert ("0.5 = 50 % is too low" in result.verdict.text) == (guess == "0.5")


@pytest.mark.parametrize(
    "edits", ["l:3:s-12:r250", "l:3:r9,_,l:3:s-12:r250:x0.2", "l:1:s0,b:4:d300,l:3:s-12", "B:5:x1:y1,_,-b:5,l:3:s-12"]
)
def test_a_value_that_equals_the_original_is_no_edit(opened, edits):
    assert opened(f"lesson=steer&lesson_step=3&edit=1,{edits}").verdict.is_right


@pytest.mark.parametrize("name", ["secure", "switch-off", "steer"])
def test_a_shown_answer_says_so_and_its_link_keeps_that(client, name):
    link = client.scene(f"lesson={name}&lesson_step=3&reveal=1")["query"]
    moved = client.scene(f"{link}&do=b:1:x-3:y0")["query"]
    for shown in (link, moved):
        assert "The answer was shown." in panel(client, shown) and "Solved" not in panel(client, shown)
    assert "✓ Solved" in panel(client, link.replace("&reveal=1", ""))


def test_outside_the_editor_a_challenge_leads_back_and_names_no_missing_button(client):
    said = panel(client, "grid=lesson:secure&lesson=secure&lesson_step=3&edit=1,L:9:f2:t5:x0.1&fail=1")
    assert "Not yet" in said and "Back to the editor" in said and "Undo" not in said
