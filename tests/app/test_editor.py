"""Edits, as the page asks for them: one step at a time, each on the link that the last one gave."""

import json
from contextlib import closing
from urllib.parse import urlencode

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import lodf_viz as lv
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.app.serving.server import Server
from lodf_viz.report.editing.edit_list import Edit, EditList
from lodf_viz.report.figure_arguments import result_for
from lodf_viz.report.page import wire
from lodf_viz.report.url import split_query
from lodf_viz.scene import VIEWS
from tests.app.client import Client, array, text_of, waiting
from tests.nodal import nodal_flows
from tests.solver.grids import seeds

CORNERS = ["B::x2:y1", "B::x6:y1", "B::x6:y5", "B::x2:y5"]
RING = [*CORNERS, "L::f1:t2", "L::f2:t3", "L::f3:t4", "L::f4:t1", "b:1:g60", "b:2:d60"]

#: Version 1 of edits, with every kind of entry. Users have saved such links: never edit this, only add to it.
VERSION_1 = "1,B:6:x9:y1.5:g10:d30:nA%2C b%3A,L:7:f3:t6:x0.02:r50:s0,_,b:2:d250,l:1:x0.03:r300:s-2,-l:6,-b:5"


@pytest.fixture(scope="module")
def server():
    with closing(Server()) as running:
        yield running


def edit(client, link, *steps):
    answer = client.scene(f"{link}&mode=edit")
    for step in steps:
        answer = client.scene(f"{answer['query']}&{urlencode({'do': step})}")
    return answer


def flows_by_id(client, query):
    grid, readout = client.get(f"grid?{query}").json["grid"], client.scene(query)["scene"]["readout"]
    flows = array(readout["flows_before"] or grid["flows"]) + array(readout["delta_flows"])
    return dict(zip(grid["geometry"]["line_ids"], flows.tolist(), strict=True))


def leaving(answer):
    return answer["query"].replace("&mode=edit", "")


def saved(client, query, tmp_path, name="grid.json"):
    (tmp_path / name).write_bytes(client.get(f"download/{name}?{query}").data)
    return lv.load(tmp_path / name)


def test_version_1_of_edits_opens_whole(client, tmp_path):
    assert str(EditList.read(VERSION_1)) == VERSION_1
    grid = saved(client, urlencode({"grid": "case5", "edit": VERSION_1}), tmp_path)
    assert (grid.bus_names, grid.line_ids) == (("1", "2", "3", "4", "A, b:"), ("1", "2", "4", "5", "7"))
    assert (grid.demand.tolist(), grid.generation[-1], grid.positions[-1].tolist()) == (
        [0, 250, 300, 400, 30],
        10,
        [9, 1.5],
    )
    assert (grid.reactance[[0, -1]].tolist(), grid.rating[[0, -1]].tolist()) == ([0.03, 0.02], [300, 50])
    assert np.degrees(grid.phase_shift[0]) == pytest.approx(-2)


@given(*[st.text(st.sampled_from("a1,:%2C3A5_-é "), min_size=1)] * 2)
def test_any_id_and_name_survive_a_link(id_, name):
    edits = EditList(recent=(Edit("add", "bus", id_, {"name": name, "demand": 0.1}),))
    assert EditList.read(str(edits)) == edits


@pytest.mark.parametrize("text", ["2,b:1:d5", "1,q:1", "1,b:1:z5", "1,b:99:d5", "1,l:1:xnan"])
def test_edits_that_cannot_be_used_are_refused_and_not_dropped(client, text):
    assert "error" in client.scene(f"grid=case5&edit={text}")


def test_a_ring_from_nothing_and_its_diagonal(client):
    answer = edit(client, "grid=new", *RING, "L::f1:t3", "l:5:x0.1")
    assert flows_by_id(client, answer["query"]) == pytest.approx({"1": 37.5, "2": -22.5, "3": -7.5, "4": -7.5, "5": 15})
    scene = answer["scene"]
    assert scene["summary"].startswith(
        "The new line 5 (buses 1–3) carries 15.0 MW. Line 2 (2–3) gains 7.5 MW; 3 lines lose"
    )
    assert sorted(array(scene["picture"]["face_spin"])) == [-1, 1] and answer["chart"]


def test_a_new_lines_reactance_suits_its_length(client):
    assert "L:5:f1:t3:x0.14" in edit(client, "grid=new", *RING, "L::f1:t3")["query"]


@pytest.mark.parametrize(
    ("steps", "lack"),
    [
        (0, "a first bus"),
        (1, "another bus"),
        (2, "no line yet"),
        (5, "Bus 3 has no line"),
        (8, "no generator"),
        (9, "no load"),
    ],
)
def test_an_incomplete_grid_is_drawn_in_every_view_and_says_what_it_lacks(client, steps, lack):
    answer = edit(client, "grid=new", *RING[:steps])
    assert lack in answer["scene"]["summary"]
    for query in (answer["query"], leaving(answer)):
        assert [client.scene(f"{query}&view={view}&dual=1&suggest=1")["problems"] for view in VIEWS] == [[]] * len(
            VIEWS
        )
    for study in ("screen", "blocks", "cascade", "risk"):
        assert client.scene(f"{leaving(answer)}&study={study}")["scene"]["summary"]
    for name in ("figure.svg", "lines.csv", "faces.csv", "page.html", "grid.json"):
        assert not client.get(f"download/{name}?{leaving(answer)}").is_json


def test_a_phase_shift_is_a_loop_and_a_load_is_a_transfer(client):
    triangle = edit(client, "grid=new", *CORNERS[:3], "L::f1:t2:x0.1", "L::f2:t3:x0.1", "L::f3:t1:x0.1", "b:1:g1")
    shifted = edit(client, leaving(triangle), "l:1:s3")["scene"]
    assert np.abs(array(shifted["readout"]["cycle_flow"])) == pytest.approx([17.453], abs=1e-3)
    loaded = edit(client, leaving(triangle), "b:2:d90")
    assert array(loaded["scene"]["readout"]["delta_flows"]) == pytest.approx([60, -30, -30])
    assert "a transfer of 90.0 MW from bus 1 to bus 2" in loaded["scene"]["summary"]
    assert loaded["scene"]["readout"]["cycle_flow"] is None
    assert "Bus 1 takes up the difference" in text_of(loaded["updates"]["inspector-note"])


@pytest.mark.parametrize(
    ("step", "words"),
    [("l:5:x0.003", "This is Braess's paradox"), ("l:5:x0.3", ""), ("l:6:x0.3", ""), ("b:4:d500", "")],
)
def test_braess_is_named_only_where_a_stronger_grid_loads_a_line_more(client, step, words):
    summary = edit(client, "grid=case5", step)["scene"]["summary"]
    assert words in summary and ("Braess" in summary) == bool(words)


@pytest.mark.parametrize("grid", ["case30", "case14", "germany"])
def test_moving_a_bus_moves_only_it_and_changes_no_flow(client, grid):
    before = places(client, f"grid={grid}&mode=edit")
    x, y = before[2] + 0.3
    moved = edit(client, f"grid={grid}", f"b:3:x{x}:y{y}")
    before = before.copy()
    before[2] = x, y
    assert places(client, moved["query"]) == pytest.approx(before, abs=2e-3)
    assert moved["scene"]["summary"].startswith("No flow has changed")


@pytest.mark.parametrize(
    ("step", "cause"), [("l:2:x-0.1", "no DC flow"), ("b:1:d1,5", "decimal point"), ("L::f1:t9", "no bus '9'")]
)
def test_a_refused_edit_gives_its_cause_and_the_earlier_ones_stay(client, step, cause):
    before = edit(client, "grid=new", *CORNERS[:2], "L::f1:t2", "L::f1:t2", "b:1:g9", "b:2:d9")
    after = client.scene(f"{before['query']}&{urlencode({'do': step})}")
    assert after["query"] == before["query"] and cause in after["problems"][0]


def random_step(rng, grid):
    """The step, and the same change made with the library."""
    bus, other = rng.choice(grid.bus_ids, 2, replace=False).tolist()
    line, value = rng.choice(grid.line_ids).item(), round(rng.uniform(0.02, 0.5), 3)
    free = str(rng.integers(100, 10**6))
    return [
        (f"b:{bus}:d{100 * value}", lambda: grid.with_bus(bus, demand=100 * value)),
        (f"b:{bus}:g{100 * value}", lambda: grid.with_bus(bus, generation=100 * value)),
        (f"l:{line}:x{value}:s{value}", lambda: grid.with_line(line, reactance=value, shift_degrees=value)),
        (f"L:{free}:f{bus}:t{other}:x{value}", lambda: grid.with_new_line(free, bus, other, reactance=value)),
        (f"B:{free}:x{value}:y{9 * value}:d5", lambda: grid.with_new_bus(free, demand=5)),
        (f"-l:{line}", lambda: grid.without(lines=[line])),
        (f"-b:{bus}", lambda: grid.without(buses=[bus])),
        ("_", lambda: grid),
    ][rng.integers(8)]


@settings(max_examples=12)
@given(seeds)
def test_any_steps_give_the_flows_of_a_nodal_solve_on_any_worker(client, seed):
    rng, grid, steps = np.random.default_rng(seed), lv.load("case14"), []
    for _ in range(8):
        step, change = random_step(rng, grid)
        grid, steps = change(), [*steps, step]
    answer, other_worker = edit(client, "grid=case14", *steps), Client(create_app())
    expected = dict(zip(grid.line_ids, nodal_flows(grid, lv.Solver(grid).injections), strict=True))
    assert flows_by_id(other_worker, leaving(answer)) == pytest.approx(expected, abs=1e-3)
    compared = flows_by_id(other_worker, answer["query"])
    assert compared == pytest.approx(dict.fromkeys(compared, 0) | expected, abs=1e-3)
    assert other_worker.scene(answer["query"]) == answer


@pytest.mark.parametrize("name", ["grid.json", "grid.xlsx", "grid.m"])
def test_a_saved_grid_opens_with_its_flows_and_its_drawing(client, tmp_path, name):
    answer = edit(client, "grid=case14", "B::x1:y1:d9", "L::f15:t4", "-l:3")
    grid = saved(client, answer["query"], tmp_path, name)
    assert lv.Solver(grid).flows == pytest.approx([*flows_by_id(client, leaving(answer)).values()], abs=1e-3)
    drawn = array(client.get(f"grid?{leaving(answer)}").json["grid"]["geometry"]["buses"])
    assert lv.embed(grid).positions.ravel() == pytest.approx(drawn, abs=1e-4)


@pytest.mark.parametrize(
    ("link", "steps"), [("grid=new", [*RING, "L::f1:t3"]), ("grid=case30", ["-l:7", "_", "L::f1:t6", "-l:9"])]
)
def test_the_copied_python_makes_the_same_edits(client, monkeypatch, link, steps):
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    answer = edit(client, link, *steps)
    for query in (answer["query"], f"{leaving(answer)}&fail=2", f"{leaving(answer)}&study=screen"):
        exec(client.get(f"download/view.py?{query}").text, names := {})
        title = " ".join(names["figure"].layout.title.text.replace("<br>", " ").split())
        assert title == client.scene(query)["scene"]["summary"]


def thirty_buses():
    buses = [f"B:{bus + 1}:x{bus % 6 + 0.5}:y{bus // 6 + 0.5}:g{100 + bus}:d{100.5 + bus}" for bus in range(30)]
    pairs = [(bus, bus + step) for bus in range(30) for step in (1, 6) if bus + step < 30 and (step > 1 or bus % 6 < 5)]
    return [*buses, *(f"L:{at + 1}:f{start + 1}:t{end + 1}:x0.125:r250" for at, (start, end) in enumerate(pairs))]


def test_a_drawn_grid_of_thirty_buses_fits_in_a_link(client):
    answer = edit(client, f"grid=new&edit=1,{','.join(thirty_buses())}", *(f"b:7:d{load}" for load in range(5)))
    assert len(answer["query"]) < 3000 and answer["query"].count("b:7") == 2 and not answer["was_stored"]


def test_beyond_what_a_link_holds_the_grid_is_stored_and_the_app_says_so(client, monkeypatch):
    short = edit(client, "grid=new", *RING, "L::f1:t3")
    monkeypatch.setenv("LODF_VIZ_MAX_LINK_CHARACTERS", str(len(short["query"]) - 5))
    answer = edit(client, "grid=new", *RING, "L::f1:t3")
    assert split_query(answer["query"])["grid"].startswith("upload:") and "edit=" not in answer["query"]
    assert "Save" in answer["problems"][0]
    assert flows_by_id(client, answer["query"]) == pytest.approx(flows_by_id(client, short["query"]))


def test_another_site_cannot_make_a_step(client):
    assert "own page" in json.loads(client.http.get("/api/scene?grid=new&mode=edit&do=B:").data)["error"]


def places(client, query):
    return array(client.get(f"grid?{query}").json["grid"]["geometry"]["buses"]).reshape(-1, 2)


@pytest.mark.parametrize(
    ("step", "field", "shown"),
    [
        ("b:2:d123456.7", "load", "123456.7"),
        ("l:1:x0.01234567", "reactance", "0.01234567"),
        ("l:1:s3.3", "shift", "3.3"),
        ("l:1:r", "rating", "0"),
        ("b:2:d", "load", "0"),
    ],
)
def test_a_field_shows_what_was_typed_and_an_empty_one_means_none(client, step, field, shown):
    answer = edit(client, "grid=case5", step)
    assert (answer["updates"][f"edit-{field}"]["value"], answer["problems"]) == (shown, [])


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("L::f1:t4", "You have removed bus 4"),
        ("b:4:x1:y1", "You have removed bus 4"),
        ("l:5:x1", "You have removed line 5"),
        ("b:2:d1e300", "1e300 is too large for a load"),
        ("l:1:x", "reactance cannot be left empty"),
    ],
)
def test_a_step_that_makes_no_sense_is_refused_in_plain_words(client, step, cause):
    answer = edit(client, "grid=case5", "-b:4", step)
    assert cause in answer["problems"][0] and split_query(answer["query"])["edit"] == "1,-b:4"


@pytest.mark.parametrize("link", ["grid=new&edit=1,B:1:x2:y1,B:2:x6:y1", "grid=case14", "grid=germany"])
def test_no_bus_is_put_on_another(client, link):
    x, y = places(client, link)[0] + 0.2 * ("new" in link)
    unchanged = split_query(link).get("edit")
    added, moved = (edit(client, link, f"{bus}:x{x}:y{y}") for bus in ("B:", "b:2"))
    assert [split_query(answer["query"]).get("edit") for answer in (added, moved)] == [unchanged] * 2
    assert "select=b:1" in added["query"] and "would hide bus 1" in moved["problems"][0]


@pytest.mark.parametrize(
    ("steps", "words", "before"),
    [
        (["l:1:x0.2", "l:1:x0.3"], "your latest changes to line 1", 45),
        (["L::f1:t3", "l:5:x0.1"], "you added line 5", 45),
        (["L::f1:t3:x0.1", "-l:5"], "you removed line 5", 37.5),
    ],
)
def test_a_drawn_grid_says_what_it_is_compared_with(client, steps, words, before):
    answer = edit(client, "grid=new", *RING, *steps)
    assert text_of(answer["updates"]["baseline"]) == f"The map compares with the grid before {words}."
    assert array(answer["scene"]["readout"]["flows_before"])[0] == pytest.approx(before)


@pytest.mark.parametrize("grid", ["square:4", pytest.param("germany", marks=pytest.mark.slow)])
def test_an_automatic_layout_stays_through_the_editor(client, tmp_path, monkeypatch, grid):
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    link = f"grid={grid}&layout=auto"
    before = places(client, link)
    point = before[2] + 0.25
    steps = ["L::f1:t9", "B::x{}:y{}".format(*point)]
    for taken, expected in enumerate([before, before, np.vstack([before, point])]):
        answer = edit(client, link, *steps[:taken])
        for query in (answer["query"], leaving(answer)):
            assert places(client, query) == pytest.approx(expected, abs=0.01)
            exec(client.get(f"download/view.py?{query}").text, names := {})
            assert names["embedding"].positions == pytest.approx(expected, abs=0.01)
        assert client.get(f"grid?{query}").json["grid"]["updates"]["layout-switch"]["hidden"] == (taken == 2)
    assert lv.embed(saved(client, query, tmp_path)).positions == pytest.approx(expected, abs=0.01)


def test_a_torus_that_is_no_longer_drawn_as_one_says_so(client):
    built = edit(client, "grid=torus:4", "L::f6:t11")
    assert "drawn in the plane" in built["problems"][0]
    assert "No longer drawn as a torus" in client.scene(f"{leaving(built)}&fail=1")["scene"]["promise"]
    assert edit(client, "grid=torus:4", "l:1:x3")["problems"] == []
    assert "drawn in the plane" in client.scene(leaving(edit(client, "grid=torus:4", "-l:1")))["problems"][0]


def test_outside_the_editor_a_changed_grid_says_so_and_offers_the_original(client):
    changed = client.scene("grid=case5&edit=1,-l:6&view=after")
    assert changed["scene"]["summary"].startswith("The grid has your edits, and no line has failed: 5 buses and 5")
    assert (changed["offer"]["text"], changed["offer"]["href"]) == ("Back to the original", "?grid=case5&view=after")
    for query in ("grid=case5", leaving(edit(client, "grid=new", *RING))):
        assert client.scene(query)["offer"] is None and "intact" in client.scene(query)["scene"]["summary"]


def test_the_offline_page_is_not_offered_in_the_editor(client):
    answers = (client.scene(f"grid=case5&mode={mode}") for mode in ("edit", "fail"))
    assert [answer["updates"]["export-page-html"]["hidden"] for answer in answers] == [True, False]


@settings(max_examples=15)
@given(seeds)
@example(472)  # It builds a bus and no line.
@example(473)  # It changes nothing.
def test_a_figure_of_a_comparison_has_the_apps_sentence_and_marks(server, seed):
    rng, original = np.random.default_rng(seed), lv.load("case14")
    grid, edits = original, EditList()
    for _ in range(rng.integers(1, 4)):
        if (step := random_step(rng, grid)[0]) != "_":
            grid, edits = Edit.read(step).apply(grid), edits.with_edit(Edit.read(step))
    shown = waiting(lambda: server.result(urlencode({"grid": "case14", "mode": "edit", "edit": edits})))
    outage = lv.compare(original, grid)
    embedding = lv.embed(outage.grid, like=lv.embed(original))
    for view in ("cycle", "before", "after", "inputs"):
        own, apps = (
            result_for("figure", embedding, outage, view, False, {}).scene,
            shown.shown_as(view=view).view_scene(),
        )
        assert own.summary == apps.summary
        assert wire.dumps(own.picture) == wire.dumps(apps.picture)


@pytest.mark.parametrize(
    ("steps", "left"),
    [
        (["l:6:s-12", "l:6:r9", "l:6:r240"], "1,l:6:s-12"),
        (["b:2:d1", "b:2:nX", "b:2:d300", "b:2:n2"], None),
        (["l:6:r9", "_", "l:6:r240"], "1,l:6:r9,_,l:6:r240"),
    ],
)
def test_a_value_that_is_changed_back_leaves_the_link(client, steps, left):
    assert split_query(edit(client, "grid=case5", *steps)["query"]).get("edit") == left


@pytest.mark.parametrize(
    ("partner", "outcome"),
    [
        ("north mill", "L:7:f1:t3:"),
        ("4", "L:7:f1:t4:"),
        ("Twin", "Give the id of one: 2 and 4"),
        ("Mill", "whole name"),
    ],
)
def test_a_line_is_built_to_a_bus_by_its_id_or_else_its_name(client, partner, outcome):
    answer = edit(client, "grid=case5&edit=1,b:2:nTwin,b:4:nTwin,b:3:nNorth Mill,b:5:n4", f"L::f1:t{partner}")
    assert outcome in " ".join([answer["query"], *answer["problems"]])


def test_on_a_map_the_fields_are_the_longitude_and_latitude_of_the_link(client):
    longitude, latitude = lv.load("germany").positions[2]
    shown = edit(client, "grid=germany&select=b:3")["updates"]
    assert [float(shown[f"edit-{axis}"]["value"]) for axis in "xy"] == pytest.approx([longitude, latitude])
    assert "Longitude (°" in text_of(shown["edit-x-label"])
    moved = edit(client, "grid=germany", "b:3:X9.5")
    assert EditList.read(split_query(moved["query"])["edit"]).recent[0].values == pytest.approx(
        {"x": 9.5, "y": latitude}
    )
    assert moved["updates"]["edit-x"]["value"] == "9.5"
    assert "(longitude, latitude)" in edit(client, "grid=germany", "b:3:Y95")["problems"][0]
    assert "b:1:x3:y1" in edit(client, "grid=new", "B::x2:y1", "_", "b:1:X3")["query"]


def test_a_drawn_grid_takes_a_name(client, tmp_path, monkeypatch):
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    for steps in (
        ["g::nOld", *RING, "g::nIt's mine"],
        ["g::nIt's mine", *RING],
        [*RING, "g::nIt's mine", "g::nIt's mine"],
    ):
        answer = edit(client, "grid=new", *steps)
        for query in (answer["query"], leaving(answer)):
            exec(client.get(f"download/view.py?{query}").text, names := {})
            shown = client.get(f"grid?{query}").json["grid"]["geometry"]["name"]
            assert shown == names["grid"].name == saved(client, query, tmp_path).name == "It's mine"
