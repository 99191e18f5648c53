import io
import tempfile
from urllib.parse import quote

import pytest

import lodf_viz as lv
from lodf_viz.app import column_dialog
from lodf_viz.app.serving import upload_folder, uploads
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.report.link import Link
from lodf_viz.support.resources import DATA, cache_folder
from tests.app.client import ODD_NAMES, Client, array, text_of

TRIANGLE = (DATA / "lessons" / "triangle.m").read_bytes()


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("LODF_VIZ_CACHE", str(tmp_path / "cache"))


def test_an_upload_is_named_by_its_content_and_opens_on_another_worker(client):
    name = client.upload(ODD_NAMES)["grid"]
    assert client.upload(dict(reversed(ODD_NAMES.items())))["grid"] == name != client.upload({"t.m": TRIANGLE})["grid"]
    answer = Client(create_app()).scene(Link(grid=name).failing("a,b:c%2C&#").query())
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


@pytest.mark.parametrize("damage", ["edited", "emptied", "deleted", "added to"])
def test_a_damaged_upload_is_refused_and_uploading_it_again_mends_it(damage):
    name = Client(create_app()).upload({"t.m": TRIANGLE})["grid"]
    file = cache_folder("uploads") / "v1" / name.removeprefix("upload:") / "t.m"
    {
        "edited": lambda: file.write_bytes(TRIANGLE.replace(b"2 1 30", b"2 1 80")),
        "emptied": lambda: file.write_bytes(b""),
        "deleted": file.unlink,
        "added to": lambda: file.with_name("u.m").write_bytes(TRIANGLE),
    }[damage]()
    restarted = Client(create_app())
    assert "damaged" in restarted.scene(f"grid={name}")["error"]
    assert restarted.upload({"t.m": TRIANGLE})["grid"] == name
    assert "supply 90.0 MW" in restarted.scene(f"grid={name}")["scene"]["summary"]


def test_coordinates_complete_the_upload_that_is_open(client):
    coordinates = {"places.csv": (DATA / "lessons" / "triangle.csv").read_bytes()}
    alone = client.upload({"t.m": TRIANGLE})["grid"]
    assert client.upload(coordinates, beside=alone)["grid"] == client.upload({"t.m": TRIANGLE, **coordinates})["grid"]
    assert "error" in client.upload(coordinates)
    assert "error" in client.upload({"notes.txt": b"no grid"}, beside=alone)


def test_a_notice_beside_the_grid_is_passed_over_with_a_note(client):
    name = client.upload({"t.m": TRIANGLE, "NOTICE.txt": b"from, to, x and others may use this\n1,2,3"})["grid"]
    assert "NOTICE.txt" in " ".join(client.get(f"grid?grid={name}").json["grid"]["first_notes"])


LINES = {"lines.csv": b"from,to,x\nA,B,0.1\nB,C,0.1\nA,C,0.1\n"}
BUSES = {"buses.csv": b"bus,generation,load\nA,90,0\nB,0,0\nC,0,90\n"}


def grid_of(client, answer):
    return client.get(f"grid?grid={answer['grid']}").json["grid"]


@pytest.mark.parametrize(("first", "second"), [(LINES, BUSES), (BUSES, LINES)])
def test_a_second_upload_completes_the_first(client, first, second):
    begun = client.upload(first)
    whole = client.upload(second, beside=begun.get("grid") or begun["ask"])
    assert array(grid_of(client, whole)["flows"]) == pytest.approx([30, 30, 60])
    assert next(iter(first)) in whole["note"]


def test_a_second_upload_corrects_the_first(client):
    first = client.upload(LINES | BUSES | {"z.csv": b"bus,x,y\nA,0,0\nB,1,0\nC,0,1\n"})
    moved = client.upload({"better.csv": b"bus,x,y\nA,0,0\nB,5,0\nC,0,1\n"}, beside=first["grid"])
    assert array(grid_of(client, moved)["geometry"]["buses"]).tolist() == [0, 0, 5, 0, 0, 1]
    weaker = client.upload({"lines.csv": LINES["lines.csv"].replace(b"A,C,0.1", b"A,C,0.2")}, beside=moved["grid"])
    assert array(grid_of(client, weaker)["flows"]) == pytest.approx([45, 45, 45])


def test_another_grids_tables_are_not_mixed_with_the_open_ones(client):
    first = client.upload(LINES | BUSES)["grid"]
    for other in ({"ring.csv": LINES["lines.csv"]}, ODD_NAMES, {"t.m": TRIANGLE}):
        assert client.upload(other, beside=first) == client.upload(other)


def test_the_message_about_a_faulty_second_upload_is_about_it(client):
    first = client.upload({"t.m": TRIANGLE})["grid"]
    error = client.upload({"places.csv": b"bus,x,y\n1,0,0\n2,one,0\n3,1,1\n"}, beside=first)["error"]
    assert "places.csv" in error and "one" in error


def test_warnings_stand_out_and_name_no_folder_of_the_server(client, recwarn):
    grid = grid_of(client, client.upload(LINES))
    assert "warning" in grid["updates"]["about-button"]["children"] and grid["first_notes"][0].startswith("⚠")
    assert tempfile.gettempdir() not in str(grid["first_notes"])
    assert [warning for warning in recwarn if warning.category is lv.GridWarning] == []


def test_answers_of_a_newer_version_are_refused(client, monkeypatch):
    with monkeypatch.context() as newer:
        newer.setattr(upload_folder, "_ANSWERS_VERSION", 2)
        name = upload_folder.store(upload_folder.Upload(BUSES | LINES, {"x": "x (%)"}))
    assert "version 2" in client.scene(f"grid={name}")["error"]


def test_what_is_not_needed_is_said_only_on_request(client):
    lines = {"lines.csv": b"from,to,x,comment\nA,B,0.1,old\nB,C,0.1,new\nA,C,0.1,new\n"}
    grid = grid_of(client, client.upload(lines | BUSES))
    assert "Not needed" in text_of(grid["updates"]["about-text"]) and "Not needed" not in str(grid["first_notes"])


def test_a_warning_names_the_way_to_the_dialog_but_not_within_it():
    buses = {"buses.csv": b"bus,generation,load,Qux\nA,90,0,1\nB,0,0,2\nC,0,90,7\n"}
    found = uploads.look_at(upload_folder.Upload(LINES | buses))
    assert found.grid.warnings[0].endswith("its role with Open › Check the columns.")
    assert text_of(column_dialog.outcome(found)).endswith("its role with the menus above.")
