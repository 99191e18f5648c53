import pytest
from hypothesis import given
from hypothesis import strategies as st

import lodf_viz as lv
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.events import Event, Fail, Scale, Shift
from lodf_viz.events.event import line_event
from lodf_viz.report.link import Link
from lodf_viz.report.studies.watch import WatchStudy
from lodf_viz.report.url import parse, split_query
from lodf_viz.support.resources import DATA
from tests.app.client import Client, array
from tests.nodal import nodal_flows
from tests.report.test_exports import run_python

names = st.text(st.sampled_from("a1,:%2C5&=+ <é#"), min_size=1)

#: Version 1 of links, with every parameter. Users have saved such links: never edit this, only add to it.
VERSION_1 = (
    "grid=case30&snapshot=3&layout=auto&fail=10,12&scale=7:0.4&view=field&dual=1&continuum=1&unit=lodf&part=excess"
    "&chart=lines&axis=linear&distance=hops&study=cascade&order=2&rank=added&margin=0.25&step=2&watch=5&by=braess"
    "&lesson=3&guess=6&reveal=1&suggest=1"
)


@pytest.mark.parametrize(
    ("study", "others"),
    [("cascade", {"order", "rank", "watch", "by"}), ("screen", {"watch", "by"}), ("watch", {"order", "rank"})],
)
def test_a_version_1_link_opens_whole(study, others):
    given = split_query(VERSION_1) | {"study": study}
    link, problems = parse(given | {"v": "1"})
    assert (split_query(link.query()), problems) == ({name: given[name] for name in given.keys() - others}, [])
    assert link.event == Event([Fail("10"), Fail("12"), Scale("7", 0.4)])


@given(st.lists(names), st.dictionaries(names, st.floats(1e-6, 1e6)), st.lists(names), names)
def test_any_names_survive_a_link(fail, scale, shifted, watch):
    event = line_event(fail, scale) + Event([Shift(line, -2.5) for line in shifted])
    link = Link(event=event, study=WatchStudy(watch=watch))
    assert parse(split_query(link.query())) == (link, [])


def test_any_action_fits_into_a_link_and_into_its_python(client, monkeypatch):
    link, grid = "grid=case30&fail=12&event=SHIFT+6-8:+3", lv.load("case30")
    answer, injections = client.scene(link), lv.Solver(grid).injections
    expected = nodal_flows(grid.with_line("10", shift_degrees=3), injections, [11]) - nodal_flows(grid, injections)
    assert answer["query"] == "grid=case30&fail=12&event=shift+10:+3"
    assert array(answer["scene"]["readout"]["delta_flows"]) == pytest.approx(expected, abs=1e-4)
    assert run_python(client, link, monkeypatch)["outage"].delta_flows == pytest.approx(expected)


@pytest.mark.parametrize(
    ("study", "opened"),
    [
        ("screen", "study=screen"),
        ("watch", "fail=10&scale=7:2&study=watch&effects=1"),
        ("cascade", "fail=10&scale=7:2&study=cascade"),
    ],
)
def test_the_menu_opens_a_study_from_where_one_is(client, study, opened):
    here = "grid=case30&fail=10&scale=7:2&study=risk&uncertainty=0.3&lesson=3&part=sum"
    assert client.get(f"study/{study}?{here}").json == {"query": f"grid=case30&{opened}"}


def test_a_link_gives_the_flows_of_its_event(client):
    answer = client.scene("grid=case30&fail=6-8%2C12&scale=7:0.4")
    grid = lv.load("case30")
    injections = lv.Solver(grid).injections
    expected = nodal_flows(grid, injections, [9, 11], {6: 0.4}) - nodal_flows(grid, injections)
    assert answer["query"] == "grid=case30&fail=10,12&scale=7:0.4"
    assert array(answer["scene"]["readout"]["delta_flows"]) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("part", "words"),
    [
        ("fail=999", "no line '999'"),
        ("scale=7", "LINE:FACTOR"),
        ("scale=7:nan", "a number"),
        ("scale=7:-1", "a number"),
        ("view=x", "one of before"),
        ("margin=inf", "a number"),
        ("lesson=99", "no lesson 99"),
        ("v=2", "version 2"),
        ("study=watch&watch=x", "no line 'x'"),
        ("event=explode 7", "no action 'explode'"),
        ("event=remove 7", "edit="),
        ("event=shift 999: 2", "no line '999'"),
        ("fail=7&event=shift 7: 2", "more than once"),
        ("study=screen&order=3", "from 1 to 2"),
        ("fail=" + ",".join(["1"] * 51), "URL_EVENT_LINES"),
    ],
)
def test_a_bad_part_is_named_and_the_rest_works(client, part, words):
    answer = client.scene(f"grid=case30&dual=1&{part}")
    assert words in " ".join(answer["problems"])
    assert "grid=case30" in answer["query"] and "dual=1" in answer["query"]


def test_a_link_cannot_name_a_file_on_the_server(client, tmp_path):
    path = tmp_path / "private.m"
    path.write_bytes((DATA / "lessons" / "triangle.m").read_bytes())
    assert lv.load(path).line_count == 3
    for name in (path, f"file:{path}", f"upload:../../..{tmp_path}", f"lesson:{path}"):
        assert "error" in client.scene(f"grid={name}")


def test_a_link_cannot_ask_too_much_of_the_server(client):
    assert "URL_BUSES" in client.scene("grid=square:100000")["error"]
    assert "URL_PAIR_LINES" in client.scene("grid=square:52&study=screen&order=2")["problems"][0]


def test_the_grid_given_at_start_up_is_the_first_screen_and_leaves_the_examples_alone():
    own = Client(create_app(lv.load(DATA / "lessons" / "triangle.m")))
    assert own.scene("")["query"].startswith("grid=file:triangle&fail=")
    assert "30 buses" in own.scene("grid=case30")["scene"]["summary"]


def test_a_wsgi_server_finds_the_app():
    from lodf_viz.app import server

    assert b"js/app.js" in server.test_client().get("/").data
