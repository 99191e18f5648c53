"""What a lecturer's own steps do."""

import json
import shutil

import pytest

import lodf_viz as lv
from lodf_viz.app.serving.server import Server
from lodf_viz.report.page.element import markup
from lodf_viz.report.page.panel_elements import panel_elements
from lodf_viz.support.resources import DATA
from tests.app.client import waiting
from tests.nodal import nodal_flows


@pytest.fixture
def lesson(monkeypatch, tmp_path):
    """Writes a lesson of one step, and gives the function that opens a link to it."""
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    shutil.copytree(DATA / "challenges" / "steer", tmp_path / "steer")

    def written(grid, **keys):
        step = "".join(f"{key} = {json.dumps(value)}\n" for key, value in ({"text": "T"} | keys).items())
        (tmp_path / "mine.toml").write_text(f'version = 2\ntitle = "Mine"\ngrid = "{grid}"\n[[step]]\n{step}')
        server = Server()
        return lambda query="": waiting(lambda: server.result(f"lesson=9&{query}"))

    return written


def html(result):
    return markup(panel_elements(result.panel))


@pytest.mark.parametrize("layout", ["", "&layout=auto"])
def test_a_step_is_judged_on_the_grid_that_it_shows(lesson, layout):
    grid = lv.load("case30").with_bus("2", generation=0)
    flow = abs(nodal_flows(grid, lv.Solver(grid).injections, fail=[1])[0])
    keys = {"show": f"edit=1,b:2:g0{layout}", "fail": ["2"], "question": "Q", "answer": "{after:1}"}
    opened = lesson("case30", text="{generation:2}", **keys)
    assert ">0 MW<" in html(opened()) and opened().scene.picture.marks[0].letter == "?"
    answered = opened(f"guess={flow:.1f}")
    assert answered.verdict.is_right and abs(answered.change.outage.flows[0]) == pytest.approx(flow)
    assert answered.scene.picture.marks[0].letter == "✓"


@pytest.mark.parametrize(
    ("show", "reveal", "differs"),
    [
        ("margin=0.1", "", False),
        ("", "margin=0.1", False),
        ("margin=0.5", "margin=0.1", False),
        ("edit=1,b:2:g0", "edit=1,b:2:g0", False),
        ("", "edit=1,b:2:g0", True),
        ("", "fail=1-2&scale=2-3:0.5", True),
    ],
)
def test_a_predictions_numbers_are_those_of_its_map_or_it_says_so(lesson, show, reveal, differs):
    answered = lesson("case14", fail=["2-4"], question="Q", answer="{after:2-5}", show=show, reveal=reveal)("guess=1")
    drawn, judged = answered.change, answered.solution.event.change
    assert (drawn.outage.flows != pytest.approx(judged.outage.flows)) == differs
    assert differs or drawn.ratings.mw == pytest.approx(judged.ratings.mw)
    assert ("shows a variation" in html(answered)) == differs


def test_a_step_without_a_question_tells_of_the_event_that_it_shows(lesson):
    assert "65.4 MW" in html(lesson("case14", text="{after:2-5}", show="fail=2-4")())


@pytest.mark.parametrize("key", ["show", "reveal"])
def test_an_event_among_the_parameters_is_refused(lesson, key):
    with pytest.raises(lv.GridError, match=f"{key} cannot hold event="):
        lesson("case14", fail=["2-4"], **{key: "event=shift 7: -3"})()


CHALLENGE = {"question": "Q", "goal": "no_overload", "allow": "shift:1-3"}


def test_a_challenge_starts_from_the_edits_that_it_shows(lesson):
    opened = lesson("steer", show="edit=1,b:4:d270", **CHALLENGE)
    assert opened().verdict.is_right is None and "106 %" in opened().verdict.text
    assert opened("edit=1,b:4:d270,l:3:s-5").verdict.is_right
    assert "You may only" in opened("edit=1,l:3:s-14").verdict.text


def test_a_challenge_may_open_with_a_first_attempt(lesson):
    opened = lesson("steer", show="edit=1,l:3:s-14", **CHALLENGE)
    assert opened().verdict.is_right


def test_a_challenge_without_a_solution_does_not_offer_one(lesson):
    opened = lesson("steer", **CHALLENGE)
    assert "Just show me" not in html(opened()) and not opened("reveal=1").link.reveal


def test_a_share_of_no_event_is_an_error_that_names_the_missing_keys(lesson):
    with pytest.raises(lv.GridError, match=r"mine.toml: {share:1} has no value here.*fail or scale"):
        lesson("case5", text="{share:1}")()


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("{literal:{k}} {literal:a_[k]}", "{k} a_[k]"),
        ("{ a } {{faces}} }{", "{ a } {1} }{"),
        ("F_[k] and F_[{faces}]", "F<sub>k</sub> and F<sub>1</sub>"),
        ("{name:a_[k]} has {load:_[k]}", "a_[k] (A – _[k]) has 30.0 MW"),
        ("F_[{name:a_[k]}]", "F<sub>a_[k] (A – _[k])</sub>"),
    ],
)
def test_only_what_the_author_typed_is_markup(lesson, tmp_path, text, shown):
    odd_grid().save(tmp_path / "odd.json")
    assert f"<span>{shown}</span>" in html(lesson("odd.json", text=text)())


def odd_grid():
    return lv.Grid(
        bus_ids=["A", "_[k]", "C"],
        line_ids=["a_[k]", "b]", "c"],
        from_bus=[0, 1, 2],
        to_bus=[1, 2, 0],
        reactance=[0.1, 0.1, 0.1],
        generation=[90, 0, 0],
        demand=[0, 30, 60],
        positions=[(0, 0), (1, 0), (0, 1)],
    )


def test_the_working_sets_a_whole_id_low_whatever_it_holds(lesson, tmp_path):
    odd_grid().save(tmp_path / "odd.json")
    shown = html(lesson("odd.json")("study=working&scale=a_[k]:2,b]:3").inner)
    assert "ξ<sub>a_[k]</sub> = 0.1" in shown and "ξ<sub>b]</sub> = 0.2" in shown
