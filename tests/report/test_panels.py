"""The words beside the map."""

import json
import re

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.events import Event
from lodf_viz.support.resources import DATA
from tests.app.client import array, text_of


def section(client, link, id_):
    return text_of(client.scene(link)["updates"][id_])


def test_the_table_starts_with_the_overloaded_line_and_has_no_signs(client):
    table = " ".join(section(client, "grid=case5&fail=2", "affected").split())
    assert "Change 6 (4–5) 240.0 362.4 ⚠ 151 % 122.4 more 3 (1–5) 226.5 104.1 122.4 less" in table
    assert "4 (2–3) 50.3 14.1 reverses" in table and "−" not in table


def test_a_screening_maps_numbers_are_called_consequences(client):
    scene = client.scene("grid=case30&study=screen")["scene"]
    assert scene["picture"]["label_prefix"] == "if lost\n"
    assert "not its own loading" in scene["summary"] and "intact, the worst is 77 %" in scene["summary"]


@pytest.mark.parametrize(("link", "is_non_local"), [("grid=torus:10&fail=1", True), ("grid=germany&fail=446", False)])
def test_a_topological_share_belongs_to_its_embedding(client, link, is_non_local):
    scene = client.scene(f"{link}&part=topological")["scene"]
    assert (
        "in this embedding" in scene["summary"] and "in this embedding" in scene["picture"]["legend"]["keys"][0]["text"]
    )
    assert ("non-local" in scene["summary"]) == is_non_local


def test_an_idle_line_has_no_domains_and_no_correlation(client):
    answer = client.scene("grid=square:5&suggest=1")
    assert "ρ" in text_of(answer["updates"]["distance-dual"])
    even = (DATA / "lessons" / "triangle.m").read_bytes().replace(b"2 1 30", b"2 1 45").replace(b"3 1 60", b"3 1 45")
    answer = client.scene(f"grid={client.upload({'even.m': even})['grid']}&fail=3")
    assert "carried nothing" in answer["scene"]["summary"] and "domain" not in answer["scene"]["promise"]
    assert answer["chart"] is None and "ρ" not in text_of(answer["updates"]["distance-dual"])


def test_lesson_4_takes_all_four_lines_that_look_equal(client):
    grid = lv.load("square:22")
    failed = grid.line_index("231-232")
    ends = {grid.from_bus[failed], grid.to_bus[failed]}
    crossing = [
        id_
        for id_, start, end in zip(grid.line_ids, grid.from_bus, grid.to_bus, strict=True)
        if {start, end} & ends and abs(start - end) > 1
    ]
    assert [section(client, f"lesson=4&guess={id_}", "panel").count("✓ Right") for id_ in crossing] == [1] * 4


@pytest.mark.parametrize(("guess", "words"), [("29-30", "not distant"), ("36-37", "not distant"), ("57-58", "✓ Right")])
def test_lesson_8_wants_a_distant_line(client, guess, words):
    assert words in section(client, f"lesson=8&guess={guess}", "panel")


def test_lesson_7_states_the_redispatch_that_it_assumes(client):
    solver = lv.Solver(lv.load("germany"))
    last = lv.cascade(solver, ["28", "29"]).steps[-1].outage
    lowered = -sum(min(balance.redispatch_mw, 0) for balance in last.balances)
    stated = re.search(r"change their output by ([\d,]+) MW", section(client, "lesson=7&reveal=1", "panel"))[1]
    assert int(stated.replace(",", "")) == round(lowered) > 10_000


def test_a_line_that_nothing_threatens_gets_words_and_no_empty_table(client):
    answer = client.scene("grid=case30&study=watch&watch=34")
    assert "never adds" in text_of(answer["updates"]["panel"]) and "Table" not in str(answer["updates"]["panel"])
    assert answer["scene"]["picture"]["legend"]["ramp"] is None


@pytest.mark.parametrize(("event", "words"), [("10,41", "fail, which takes"), ("34", "fails, which splits")])
def test_a_screened_event_is_told_in_a_whole_sentence(client, event, words):
    assert words in client.scene(f"grid=case30&study=screen&fail={event}")["scene"]["summary"]


@pytest.mark.parametrize("link", ["grid=texas&fail=816", "grid=germany&fail=49", "grid=texas&fail=816&chart=lines"])
def test_a_thinned_chart_keeps_the_extremes_of_each_sense(client, link):
    chart = client.scene(link)["chart"]
    x, y, sense = (array(chart["dots"][name]) for name in ("x", "y", "sense"))
    for trace in (trace for trace in chart["figure"]["data"] if "customdata" in trace):
        own, drawn = (sense == trace["meta"]) & np.isfinite(x + y), array(trace["customdata"])
        assert (y[drawn].max(), y[drawn].min(), x[drawn].max()) == (y[own].max(), y[own].min(), x[own].max())


def test_a_changed_line_gives_its_old_and_its_new_values(client):
    grid = lv.load("case30")
    outage = lv.Solver(grid).apply(Event.parse("scale 7: 2; shift 9: -3"))
    labels = lv.figure(lv.embed(grid), outage).to_json()
    assert all(
        json.dumps(words)[1:-1] in json.dumps(json.loads(labels)) for words in ("0.04 → 0.08 per unit", "0 → −3°")
    )
    texts = client.scene("grid=case30&scale=7:2&view=inputs")["scene"]["picture"]["line_text"]
    assert [line for line, text in enumerate(texts) if "→" in text] == [6] and "x 0.04 → 0.08" in texts[6]
