import csv
import io
import json
from urllib.parse import quote

import plotly.graph_objects as go
import pytest
from lodf_viz.app.factory import create_app
from lodf_viz.app.state import State

import lodf_viz as lv
from lodf_viz.resources import DATA, cache_folder
from tests.app.client import ODD_NAMES, Client, array

TRIANGLE = (DATA / "lessons" / "triangle.m").read_bytes()


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("LODF_VIZ_CACHE", str(tmp_path / "cache"))


def test_an_upload_is_named_by_its_content_and_opens_on_another_worker(client):
    name = client.upload(ODD_NAMES)["grid"]
    assert client.upload(dict(reversed(ODD_NAMES.items())))["grid"] == name != client.upload({"t.m": TRIANGLE})["grid"]
    answer = Client(create_app()).scene(State(grid=name, fail=("a,b:c%2C&#",)).query())
    assert array(answer["scene"]["readout"]["delta_flows"]) == pytest.approx([-40, 40, -40])


def test_a_hand_typed_link_may_hold_a_name_with_a_comma(client):
    name = client.upload({**ODD_NAMES, "lines.csv": ODD_NAMES["lines.csv"].replace(b":c%2C&#", b"")})["grid"]
    assert client.scene(f"grid={name}&fail={quote('a,b')}")["problems"] == []


def test_a_bad_upload_is_refused_by_its_own_name_and_not_kept(client, tmp_path):
    error = client.upload({"../../broken.m": TRIANGLE[:-60]})["error"]
    assert error.startswith("broken.m") and str(tmp_path) not in error
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_the_oldest_upload_makes_room_and_its_link_says_so(client, monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_UPLOAD_CACHE_BYTES", "250000")
    names = [client.upload({f"{letter}.m": TRIANGLE})["grid"] for letter in "abc"]
    assert len(list((cache_folder("uploads") / "v1").iterdir())) == 2
    assert "no longer on the server" in client.scene(f"grid={names[0]}")["error"]
    assert client.upload({"a.m": TRIANGLE})["grid"] == names[0]


def test_too_large_an_upload_is_refused_before_it_is_sent(client):
    assert "UPLOAD_BYTES" in client.get("upload?bytes=999999999").json["error"]


def test_another_sites_form_cannot_upload(client):
    response = client.http.post("/api/upload", data={"files": [(io.BytesIO(TRIANGLE), "t.m")]})
    assert "own page" in response.json["error"]


@pytest.mark.parametrize("name", ["template.xlsx", "template.zip"])
def test_the_template_is_a_grid_as_it_stands(client, name):
    grid = client.upload({name: client.get(f"download/{name}").data})["grid"]
    assert "6 buses and 8 lines" in client.scene(f"grid={grid}")["scene"]["summary"]


@pytest.mark.parametrize(("kind", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")])
@pytest.mark.parametrize(
    "query", ["fail=7&view=field&box=0,0,3,3", "study=screen", "study=cascade&fail=10&margin=0.2&step=1"]
)
def test_figures_download(client, kind, start, query):
    assert client.get(f"download/figure.{kind}?grid=case30&{query}").data.startswith(start)


def test_tables_download(client):
    rows = list(csv.reader(io.StringIO(client.get("download/faces.csv?grid=case30&fail=7").text)))
    assert len(rows) == 1 + 12
    assert len(json.loads(client.get("download/map.geojson?grid=germany&fail=446").data)["features"]) >= 948
    assert "longitude" in client.get("download/map.geojson?grid=case30&fail=7").json["error"]


@pytest.mark.parametrize(
    "query",
    [
        "grid=case30&fail=10,12&scale=7:0.4&view=field&dual=1",
        "grid=square:5&study=screen&order=2&margin=0.3",
        "grid=case30&study=cascade&fail=10&margin=0.2&step=1",
        "grid=case30&study=watch&watch=7&by=braess",
        "grid=case30&study=pairs&fail=7,6&part=excess",
        "grid=case30&study=blocks&fail=7",
        "grid=torus:4&fail=1&part=topological",
    ],
)
def test_the_copied_python_reproduces_the_view(client, monkeypatch, query):
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    exec(client.get(f"download/view.py?{query}").text, names := {})
    shown = array(client.scene(query)["scene"]["readout"]["delta_flows"])
    assert isinstance(names["outage"], lv.Outage) and isinstance(names["figure"], go.Figure)
    assert names["outage"].delta_flows == pytest.approx(shown, abs=1e-3)


def test_coordinates_complete_the_upload_that_is_open(client):
    coordinates = {"places.csv": (DATA / "lessons" / "triangle.csv").read_bytes()}
    alone = client.upload({"t.m": TRIANGLE})["grid"]
    assert client.upload(coordinates, beside=alone) == client.upload({"t.m": TRIANGLE, **coordinates})
    assert "error" in client.upload(coordinates)
    assert "error" in client.upload({"notes.txt": b"no grid"}, beside=alone)


def test_a_notice_beside_the_grid_is_passed_over_with_a_note(client):
    name = client.upload({"t.m": TRIANGLE, "NOTICE.txt": b"from, to, x and others may use this\n1,2,3"})["grid"]
    assert "NOTICE.txt" in " ".join(client.get(f"grid?grid={name}").json["notes"])
