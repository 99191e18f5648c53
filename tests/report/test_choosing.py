"""The links that the bus menu, a split's clicks and a transfer's slider lead to, and what stands beside the map."""

import re
from urllib.parse import urlencode

import numpy as np
import pytest
from pytest import approx

import lodf_viz as lv
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.events import Event
from lodf_viz.report.url import split_query
from tests.app.client import ODD_NAMES, Client, text_of
from tests.nodal import nodal_flows
from tests.report.test_exports import rows


@pytest.fixture(scope="module")
def client():
    return Client(create_app())


def entries(client, query, bus):
    first = client.get(f"bus?{query}&{urlencode({'bus': bus})}").json["menus"][0]
    return {entry["text"]: entry for entry in first["entries"]}


def state_after(client, query):
    answer = client.scene(query.removeprefix("?"))
    return split_query(answer["query"]), answer["problems"]


def test_the_menu_offers_what_applies(client):
    lose, split, send = "Lose the bus", "Split it…", "Send power from here…"
    assert [*entries(client, "grid=case30", "2")] == ["Trip its generation (61.0 MW)", lose, split, send]
    assert [*entries(client, "grid=case30", "26")] == [lose, send]
    assert [*entries(client, "grid=case30&event=lose-bus 2", "2")] == ["Restore the bus"]
    assert "Change the split…" in entries(client, "grid=case30&event=split 2: 1", "2")


def test_an_entry_replaces_the_event_or_adds_to_it(client):
    entry = entries(client, "grid=case30&fail=10&view=field", "2")["Lose the bus"]
    assert state_after(client, entry["alone"]) == ({"grid": "case30", "event": "lose-bus 2", "view": "field"}, [])
    assert state_after(client, entry["added"])[0]["fail"] == "10"


def test_a_substation_has_a_menu_for_each_of_its_buses(client):
    titles = [menu["title"] for menu in client.get("bus?grid=germany&bus=123").json["menus"]]
    assert titles == ["Bus 123 (Rommerskirchen)", "Bus 123_220kV (Rommerskirchen 220 kV)"]


@pytest.mark.parametrize(
    ("query", "event", "problem"),
    [
        ("splitting=4&move=7", "split 4: 7", ""),
        ("event=split 4: 7, load&splitting=4&move=2-4", "split 4: 7, 4, load", ""),
        ("event=split 4: 7&splitting=4&move=7", None, ""),
        ("event=split 4: 7&splitting=4&move=1", "split 4: 7", "does not end there"),
        ("event=split 1: 1&splitting=1&move=2", "split 1: 1", "all its lines"),
        ("splitting=99&move=1", None, "no bus '99'"),
        ("event=trip 2&splitting=4&alone=1", "trip 2", ""),
        ("event=trip 2&splitting=4&alone=1&move=7", "split 4: 7", ""),
        ("event=trip 2&sending=1&alone=1&to=4", "transfer 1: 4, 100", ""),
        ("event=trip 2&sending=1&to=4", "trip 2; transfer 1: 4, 100", ""),
        ("event=balance reference&study=risk", None, ""),
        ("sending=1&to=4", "transfer 1: 4, 100", ""),
        ("sending=1&to=1", None, "to itself"),
        ("fail=14&sending=1&to=8", None, "different islands"),
        ("event=transfer 1: 4, 9; transfer 1: 4, 9&mw=2.5", "transfer 1: 4, 9; transfer 1: 4, 2.5", ""),
        ("event=trip 4; trip 2", "trip 2", "“trip 4” is left out. case14: bus 4 generates nothing"),
        ("event=trip 2&part=topological", "trip 2", "The map shows the whole change"),
    ],
)
def test_a_click_becomes_part_of_the_event_or_is_refused(client, query, event, problem):
    state, problems = state_after(client, f"grid=case14&{query}")
    assert state.get("event") == event and not state.keys() & {"move", "to", "mw"}
    assert problem in " ".join(problems) and bool(problems) == bool(problem)


def test_odd_names_survive_the_choosing(client):
    grid = client.upload(ODD_NAMES)["grid"]
    start = entries(client, f"grid={grid}", "Köln, Süd")["Split it…"]["alone"]
    state, problems = state_after(client, f"{start}&{urlencode({'move': 'a,b:c%2C&#'})}")
    (split,) = Event.parse(state["event"]).actions
    assert (split.bus, split.lines, problems) == ("Köln, Süd", ("a,b:c%2C&#",), [])


def test_the_event_is_listed_unless_it_is_one_line(client):
    assert client.scene("grid=case30&fail=10")["updates"]["event"]["hidden"]
    listed = text_of(client.scene("grid=case30&fail=10&event=trip 2")["updates"]["event"])
    assert re.match(r"Line 10 .* fails × Bus 2 loses .* × Made up by", listed)


def test_the_most_that_can_be_sent_fills_a_line(client):
    link, solver = "grid=case30&fail=12&event=transfer 1: 21, 10", lv.Solver(grid := lv.load("case30"))
    limits = [float(row["reaches its rating at (MW sent)"] or "inf") for row in rows(client, "study.csv", link)]
    sent = min(limits) * (np.eye(30)[0] - np.eye(30)[20])
    assert (np.abs(nodal_flows(grid, solver.injections + sent, [11])) / grid.rating).max() == approx(1)
    answer = client.scene(link)
    assert f"{min(limits):.1f} MW  can be sent" in text_of(answer["updates"]["panel"])
    assert answer["transfer"]["stops"] == client.scene(f"{link}&mw=17")["transfer"]["stops"]
    assert client.scene(f"{link}&mw=777")["transfer"]["stops"][-1] == 1000


def test_nothing_can_be_sent_along_an_overload(client):
    assert "Nothing" in text_of(client.scene("grid=case5&fail=2&event=transfer 5: 4, 10")["updates"]["panel"])


def test_a_transfers_faces_never_come_without_its_path(client):
    link = "grid=case5&event=transfer 1: 4, 100"
    assert {row["loops beside the path"] for row in rows(client, "faces.csv", link)} == {"2"}
    assert [float(row["path (MW)"]) for row in rows(client, "lines.csv", link)] == [0, 100, 0, 0, 0, 0]
    assert {row["cycle flow (MW)"] for row in rows(client, "faces.csv", "grid=case5&event=trip 1")} == {""}


@pytest.mark.parametrize("balance", ["spare", "reference"])
def test_a_tried_threat_does_what_the_table_says(client, balance):
    link = f"grid=case30&event=trip 2; split 6: 7; balance {balance}&study=watch&watch=1"
    for threat in rows(client, "study.csv", link):
        line = rows(client, "lines.csv", f"{link}&threat={threat['fails']}")[0]
        gain = abs(float(line["flow after (MW)"])) - abs(float(line["flow before (MW)"]))
        assert gain == approx(float(threat["watched line gains (MW)"]), abs=1e-6)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("event=trip 2&study=working", "changes what buses give or take"),
        ("event=split 6: 7&study=working", "not for an event at a bus"),
        ("event=trip 2&study=blocks", "can change flows in any block"),
        ("event=trip 2&fail=7&study=pairs", "leaves out the other actions"),
        ("event=trip 2&study=screen", "outages of the intact grid"),
    ],
)
def test_a_study_says_why_it_cannot_take_an_event(client, query, words):
    assert words in text_of(client.scene(f"grid=case30&{query}")["updates"]["panel"])
