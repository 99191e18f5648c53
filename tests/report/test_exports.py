"""Every export equals the screen: the response that the page paints for the same link."""

import csv
import io
import json
import re
import zlib
from base64 import b64decode
from html import unescape
from itertools import product
from xml.etree import ElementTree

import networkx
import numpy as np
import plotly.graph_objects as go
import pytest

import lodf_viz as lv
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.model.display import number
from lodf_viz.report.studies import STUDIES
from lodf_viz.report.url import split_query
from lodf_viz.scene import VIEWS
from lodf_viz.support.resources import DATA
from tests.app.client import Client, array, text_of
from tests.nodal import nodal_flows

#: Links for each study. A new study must be added here.
STUDY_LINKS = {
    "": ["fail=10&margin=0.2", "fail=10,12&scale=7:0.4&dual=1", "fail=34", "fail=7&unit=lodf", ""],
    "screen": ["margin=0.3", "order=2&rank=added", "fail=10&margin=0.2", "outages=buses", "outages=buses&fail=10"],
    "relieve": ["fail=10", "fail=10&preview=1", "fail=10&margin=0.2", "fail=1"],
    "pairs": ["fail=7", "fail=7,6&part=sum", "fail=7,6&part=excess"],
    "cascade": ["fail=10&margin=0.2", "fail=7&margin=0.2&step=1", "fail=7&margin=0.2&step=99"],
    "watch": ["watch=7", "watch=7&by=braess", "watch=7&fail=6", "watch=7&threat=6", "watch=7&fail=9&threat=6"],
    "risk": ["", "fail=7&uncertainty=0.3", "fail=34&margin=0.2", "scale=7:0.4&uncertainty=0"],
    "blocks": ["", "fail=37"],
    "working": ["", "fail=7", "fail=34"],
}
LINKS = [
    *(f"grid=case30&study={study}&{link}" for study in ("", *STUDIES) for link in STUDY_LINKS[study]),
    *(f"grid=torus:4&fail=1&part={part}" for part in ("geometric", "topological")),
    "grid=square:7&fail=40&continuum=1",
    "grid=case14&fail=3&layout=auto",
    *(f"grid=case30&event={event}&fail=41" for event in ("trip 2", "split 6: 7, 9, load", "transfer 1: 21, 10")),
    "grid=case30&event=lose-bus 6; fail 1: 0.5&study=cascade&step=1",
    "grid=case30&event=redispatch 1: 9, 2: -5; balance reference&study=risk",
    "grid=case30&event=trip 2&study=watch&watch=7&effects=1",
]
#: Without an event, a study's own map takes the place of all views.
SCREENS = [
    f"{link}&view={view}"
    for link, view in product(LINKS, VIEWS)
    if view == "cycle" or "fail" in link or "study=&" in link
]


def words(text):
    return " ".join(unescape(text).replace("<br>", " ").split())


def rows(client, name, link):
    return list(csv.DictReader(io.StringIO(client.get(f"download/{name}?{link}").data.decode("utf-8-sig"))))


def column(table, heading):
    return np.array([float(row[heading] or "nan") for row in table])


def run_python(client, link, monkeypatch):
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    exec(client.get(f"download/view.py?{link}").text, names := {})
    return names


def test_a_margin_reaches_the_map_the_table_and_the_python(client, monkeypatch):
    link, grid = "grid=case30&fail=10&view=after&margin=0.2", lv.load("case30")
    injections = lv.Solver(grid).injections
    before, after = (np.abs(nodal_flows(grid, injections, fail)) for fail in ([], [9]))
    loading = 100 * after[39] / (1.2 * max(before[39], np.median(before)))
    assert round(loading) == 407
    assert "407 %" in client.get(f"download/figure.svg?{link}").text
    assert column(rows(client, "lines.csv", link), "loading after (%)")[39] == pytest.approx(loading)
    assert "407 %" in run_python(client, link, monkeypatch)["figure"].to_json()


@pytest.mark.parametrize("link", SCREENS)
def test_the_tables_equal_the_screen(client, link):
    scene, lines = client.scene(link)["scene"], rows(client, "lines.csv", link)
    readout, picture = scene["readout"], scene["picture"]
    assert column(lines, "change (MW)") == pytest.approx(array(readout["delta_flows"]), abs=1e-4)
    for state, field in (("failed", "failed"), ("tripped earlier", "tripped_earlier")):
        if scene["view"] not in ("before", "inputs"):
            assert [line for line, row in enumerate(lines) if row["state"] == state] == sorted(array(picture[field]))
    if scene["view"]:
        assert np.flatnonzero(column(lines, "loading after (%)") > 100.1).tolist() == sorted(
            array(picture["overloaded"])
        )
    if picture["line_label"]:
        labels = np.abs(array(picture["line_label"]))
        numeric = [name for name in lines[0] if name.endswith(("(MW)", "(%)"))]
        shown = np.isfinite(labels)
        assert any(np.allclose(np.abs(column(lines, name))[shown], labels[shown], atol=1e-3) for name in numeric)
    if readout["cycle_flow"]:
        flows = column(rows(client, "faces.csv", link), f"cycle flow ({readout['unit']})")
        assert flows == pytest.approx(array(readout["cycle_flow"]), abs=1e-4)


@pytest.mark.parametrize("link", SCREENS)
def test_the_copied_python_equals_the_screen(client, monkeypatch, link):
    scene, names = client.scene(link)["scene"], run_python(client, link, monkeypatch)
    figure, picture = names["figure"], scene["picture"]
    # A threat is tried by the figure, on top of the script's outage.
    if "threat" not in link:
        assert names["outage"].delta_flows == pytest.approx(array(scene["readout"]["delta_flows"]), abs=1e-4)
    assert words(figure.layout.title.text) == words(scene["summary"])
    keys = [words(trace.name) for trace in figure.data if trace.showlegend]
    assert keys[: len(picture["legend"]["keys"])] == [key["text"] for key in picture["legend"]["keys"]]
    hovers = next(figure.select_traces({"name": "lines"})).hovertext
    if picture["label_name"]:
        for hover, label in zip(hovers, array(picture["line_label"]).tolist(), strict=True):
            assert np.isnan(label) or f"{number(abs(label))} {picture['unit']}" in hover


@pytest.mark.parametrize("link", SCREENS[::3])
def test_the_print_figure_equals_the_screen(client, link):
    scene, svg = client.scene(link)["scene"], ElementTree.fromstring(client.get(f"download/figure.svg?{link}").data)
    assert svg.find("{*}title").text.endswith(scene["summary"])
    text = " ".join(element.text for element in svg.findall(".//{*}text"))
    assert [key["text"] for key in scene["picture"]["legend"]["keys"] if key["text"] not in text] == []


@pytest.mark.parametrize("link", [*SCREENS[::2], "lesson=2", "lesson=2&guess=3"])
def test_the_offline_page_opens_on_the_screen(client, monkeypatch, link):
    monkeypatch.setenv("LODF_VIZ_MAX_PAGE_LINES", "1")
    screen, page = client.scene(link), client.get(f"download/page.html?{link}").text
    data = json.loads(re.search(r'id="page-data">(.*?)</script>', page)[1])
    given = json.loads(zlib.decompress(b64decode(data["given"])))
    scene = given["scenes"][split_query(data["query"]).get("view", "cycle")]
    assert (scene["summary"], scene["promise"]) == (screen["scene"]["summary"], screen["scene"]["promise"])
    for name in ("legend", "overloaded", "marked", "failed", "tripped_earlier", "line_ink", "face_ink"):
        assert scene["picture"].get(name, screen["scene"]["picture"][name]) == screen["scene"]["picture"][name]
    for id_ in ("panel", "affected", "islands"):
        shown = unescape(re.sub("<[^>]*>", "", given["updates"][id_]["innerHTML"]))
        assert "".join(shown.split()) == "".join(text_of(screen["updates"][id_]).split())


# The working has several tables, and a list's panel has a row per event where its CSV has one per violation.
# test_working.py and test_assessment.py check those.
@pytest.mark.parametrize(
    "link",
    [
        f"study={study}&{link}"
        for study in STUDIES
        for link in STUDY_LINKS[study]
        if study != "working" and "outages" not in link
    ],
)
def test_a_studys_table_equals_its_panel(client, link):
    updates = client.scene(f"grid=case30&{link}")["updates"]
    panel = table_rows(updates["panel"]["children"])
    if updates["export-study-csv"]["hidden"]:
        assert not panel and "no study's table" in client.get(f"download/study.csv?grid=case30&{link}").json["error"]
        return
    # The panel has the first rows of the table, and may have further cuts folded away.
    table = rows(client, "study.csv", f"grid=case30&{link}")
    table = [*table[:20], *(row for row in table[20:] if row.get("cut") == "yes")]
    for shown, row in zip(panel, table[: len(panel)], strict=True):
        numbers = [float(text) for text in re.findall(r"\d+(?:\.\d+)?", shown.replace(",", ""))]
        for heading, cell in row.items():
            if heading.endswith("(%)"):
                assert numbers[-1] == pytest.approx(float(cell), abs=0.5)
            elif heading.endswith("(MW)") and heading != "rating (MW)":
                assert number(float(cell)) in shown
            elif heading == "cut":
                assert (cell == "yes") == ("cut" in shown)
            elif heading in ("fails", "line", "partner", "bridge", "strengthened by 1 %"):
                assert all(re.search(rf"(^|\s){id_} \(", shown) for id_ in cell.split(" | "))


def test_a_studys_table_holds_the_whole_result(client):
    grid = lv.load("case300")
    graph = networkx.MultiGraph([*zip(grid.from_bus.tolist(), grid.to_bus.tolist(), strict=True)])
    bridges = {frozenset(grid.bus_ids[bus] for bus in ends) for ends in networkx.bridges(graph)}
    blocks = rows(client, "study.csv", "grid=case300&study=blocks")
    assert {frozenset(grid.ends(grid.line_index(row["bridge"]))) for row in blocks if row["bridge"]} == bridges
    assert len({row["block"] for row in blocks}) == len([*networkx.biconnected_components(graph)])
    assert "first 12 of 89 bridges" in text_of(client.scene("grid=case300&study=blocks")["updates"]["panel"])

    screening = rows(client, "study.csv", "grid=case300&study=screen")
    assert column(screening, "rank").tolist() == [*range(1, grid.line_count + 1)]
    assert (np.diff(column(screening, "reaches (%)")) < 1e-6).all()
    for table, heading in (
        (blocks, "line"),
        (screening, "fails"),
        (rows(client, "study.csv", "grid=case300&study=risk"), "line"),
    ):
        assert sorted(row[heading] for row in table) == sorted(grid.line_ids)
    assert len(rows(client, "study.csv", "grid=case300&study=watch&watch=50")) == grid.line_count - 1


def table_rows(node):
    """The text of each row in the bodies of a panel's tables."""
    if isinstance(node, list):
        return [row for child in node for row in table_rows(child)]
    if not isinstance(node, dict):
        return []
    children = node["props"].get("children")
    return [*map(text_of, children)] if node["type"] == "Tbody" else table_rows(children)


def test_share_offers_a_table_and_a_chart_only_while_there_is_one(client):
    def offered(link):
        updates = client.scene(link)["updates"]
        return [name for name in ("study-csv", "decay-pdf") if not updates[f"export-{name}"]["hidden"]]

    assert offered("grid=case30&fail=7") == ["decay-pdf"]
    assert offered("grid=case30&study=screen") == ["study-csv"]
    assert offered("grid=case30&fail=34") == offered("lesson=2") == []


@pytest.mark.parametrize("link", ["fail=7", "fail=7&chart=lines&distance=hops&axis=linear&unit=lodf&typical=1"])
def test_the_printed_chart_equals_the_screen(client, link):
    figure = client.scene(f"grid=case30&{link}")["chart"]["figure"]
    svg = ElementTree.fromstring(client.get(f"download/decay.svg?grid=case30&{link}").data)
    text = " ".join("".join(element.itertext()) for element in svg.findall(".//{*}text"))
    titles = [figure["layout"]["xaxis"]["title"]["text"], figure["layout"]["annotations"][0]["text"]]
    assert [words for words in (*titles, *(trace["name"] for trace in figure["data"])) if words not in text] == []


def test_geojson_equals_the_table(client):
    link = "grid=germany&fail=28,29&study=cascade&step=1&margin=0.4"
    features = json.loads(client.get(f"download/map.geojson?{link}").data)["features"]
    lines = [feature["properties"] for feature in features if feature["properties"]["kind"] == "line"]
    table = rows(client, "lines.csv", link)
    assert [line["loading_after_percent"] for line in lines] == column(table, "loading after (%)").tolist()
    assert [line["state"] for line in lines] == [row["state"] for row in table]


def test_the_figure_of_a_cascades_step_is_as_the_app_shows_it(client):
    grid = lv.load("case5")
    figure = lv.figure(lv.embed(grid), lv.cascade(lv.Solver(grid), ["2"]).steps[1].outage)
    summary = client.scene("grid=case5&fail=2&study=cascade&step=1")["scene"]["summary"]
    assert words(figure.layout.title.text) == summary and "step 2" in summary and "bridge" not in summary
    assert "tripped earlier" in [trace.name for trace in figure.data]


def test_the_python_of_an_upload_loads_the_file_and_not_its_namesake(client, monkeypatch, tmp_path):
    content = (DATA / "lessons" / "triangle.m").read_bytes()
    (tmp_path / "case14.m").write_bytes(content)
    monkeypatch.chdir(tmp_path)
    name = client.upload({"case14.m": content})["grid"]
    assert run_python(client, f"grid={name}&fail=1", monkeypatch)["grid"].bus_count == 3


@pytest.mark.parametrize(("kind", "start"), [("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_a_zoomed_figure_downloads(client, kind, start):
    assert client.get(f"download/figure.{kind}?grid=case30&fail=7&view=field&box=0,0,3,3").data.startswith(start)


@pytest.mark.parametrize(
    ("path", "message"), [("lines.xls?grid=case5", "Choose one of"), ("map.geojson?grid=case30", "longitude")]
)
def test_a_download_that_there_is_not_is_an_error(path, message):
    assert message in Client(create_app()).get(f"download/{path}").json["error"]
