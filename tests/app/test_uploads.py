import io
import json
import os
import tempfile
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import quote, urlencode

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.app import column_dialog
from lodf_viz.app.serving import upload_folder, upload_reading
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.report.link import Link
from lodf_viz.support.resources import DATA, cache_folder
from tests.app.client import ODD_NAMES, Client, array, text_of
from tests.browser.driving import Server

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
    for other in ({"ring.csv": b"from,to,x\nD,E,0.1\nE,F,0.1\nD,F,0.1\n"}, ODD_NAMES, {"t.m": TRIANGLE}):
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
    lines = {"lines.csv": b"from,to,x,area\nA,B,0.1,old\nB,C,0.1,new\nA,C,0.1,new\n"}
    grid = grid_of(client, client.upload(lines | BUSES))
    assert "Not needed" in text_of(grid["updates"]["about-text"]) and "Not needed" not in str(grid["first_notes"])


def test_a_warning_names_the_way_to_the_dialog_but_not_within_it():
    buses = {"buses.csv": b"bus,generation,load,Qux\nA,90,0,1\nB,0,0,2\nC,0,90,7\n"}
    found = upload_reading.look_at(upload_folder.Upload(LINES | buses))
    assert found.grid.warnings[0].endswith("its role with Open › Check the columns.")
    assert text_of(column_dialog.outcome(found)).endswith("its role with the menus above.")


PLACES = {"places.csv": b"bus,lon,lat\n1,8,50\n2,9,50\n3,9,51\n"}
FIVE_PLACES = {"five.csv": PLACES["places.csv"] + b"4,8,51\n5,7.5,50.5\n"}


def post(client, files=None, **fields):
    parts = [(io.BytesIO(content), name) for name, content in (files or {}).items()]
    return client.http.post("/api/upload", data={"files": parts, **fields}, headers={"X-Lodf-Viz": "1"}).json


def read(answer):
    return upload_reading.read(answer["grid"], None)[0]


def names(answer):
    return list(upload_folder.fetch(answer.get("grid") or answer["ask"]).files)


def by_label(answer):
    return {choice["label"]: choice for choice in answer["choices"]}


def test_a_paste_never_takes_the_name_of_an_earlier_one(client):
    name = ""
    for text in (BUSES["buses.csv"], LINES["lines.csv"], b"bus,x,y\nA,0,0\nB,1,0\nC,0,1\n"):
        answer = post(client, pasted=(io.BytesIO(text), "text"), beside=name)
        name = answer.get("grid") or answer["ask"]
    assert names(answer) == ["pasted-1.txt", "pasted-2.txt", "pasted-3.txt"] and "choices" not in answer
    assert read(answer).demand.tolist() == [0, 0, 90] and read(answer).positions[1].tolist() == [1, 0]


def test_lines_between_the_open_grids_buses_raise_a_question(client):
    ratings = {"ratings.csv": b"from,to,rating\nA,B,10\nB,C,20\nA,C,30\n"}
    answer = client.upload(ratings, beside=client.upload(LINES | BUSES)["grid"])
    choices = by_label(answer)
    added = read(choices["Add to the open grid"])
    assert (added.reactance.tolist(), added.rating.tolist()) == ([0.1] * 3, [10, 20, 30])
    assert names(choices["Replace lines.csv"]) == ["buses.csv", "ratings.csv"]
    assert "⚠" in choices["Start a new grid"]["outcome"] and "⚠" not in choices["Add to the open grid"]["outcome"]
    assert answer["grid"] == choices["Start a new grid"]["grid"] == client.upload(ratings)["grid"]


@pytest.mark.parametrize("name", ["buses.csv", "towns.csv"])
def test_another_grids_buses_raise_a_question(client, name):
    towns = {name: b"bus,generation,load\nD,90,0\nE,0,0\nF,0,90\n"}
    answer = client.upload(towns, beside=client.upload(LINES | BUSES)["grid"])
    assert names(by_label(answer)["Start a new grid"]) == [name]


@pytest.mark.parametrize("grid", [{"t.m": TRIANGLE}, {"lines.csv": b"from,to,x\n1,2,1\n2,3,1\n1,3,1\n"}])
def test_coordinates_wait_for_their_grid(client, grid):
    answer = client.upload(grid, beside=client.upload(PLACES)["ask"])
    assert "choices" not in answer and read(answer).positions.tolist() == [[8, 50], [9, 50], [9, 51]]


def test_a_whole_grid_says_which_waiting_files_it_leaves_out(client):
    answer = client.upload({"t.m": TRIANGLE}, beside=client.upload(BUSES)["ask"])
    assert names(answer) == ["t.m"] and "buses.csv" in answer["note"]


@pytest.mark.parametrize("name", ["t.m", "corrected.m"])
def test_the_next_case_may_keep_the_coordinates(client, name):
    answer = client.upload({name: TRIANGLE + b"\n"}, beside=client.upload({"t.m": TRIANGLE} | PLACES)["grid"])
    assert {tuple(names(choice)) for choice in answer["choices"]} == {(name,), tuple(sorted([name, "places.csv"]))}


def test_an_example_takes_coordinates_and_gives_them_up(client, tmp_path, monkeypatch):
    answer = client.upload(FIVE_PLACES, beside="case5")
    grid, source = upload_reading.read(answer["grid"], None)
    assert "choices" not in answer and grid.geographic and grid.positions[4].tolist() == [7.5, 50.5]
    assert lv.Solver(grid).flows == pytest.approx(lv.Solver(lv.load("case5")).flows)
    (tmp_path / "five.csv").write_bytes(FIVE_PLACES["five.csv"])
    monkeypatch.chdir(tmp_path)
    assert eval(source.python()).positions.tolist() == grid.positions.tolist()
    assert post(client, beside=answer["grid"], remove="five.csv")["grid"] == "case5"


def test_an_example_asks_about_coordinates_of_other_buses_and_ignores_other_tables(client):
    assert [*by_label(client.upload(PLACES, beside="case5"))] == ["Place the buses of case5", "Start a new grid"]
    for other in (BUSES, LINES, {"t.m": TRIANGLE}):
        assert client.upload(other, beside="case5") == client.upload(other)


def test_a_file_is_removed_or_replaced_in_its_place(client):
    more = {"more.csv": b"bus,load\nC,70\n"}
    name = client.upload(more, beside=client.upload(LINES | BUSES)["grid"])["grid"]
    assert "more.csv" in text_of(grid_of(client, {"grid": name})["updates"]["grid-files"])
    assert post(client, beside=name, remove="more.csv")["grid"] == client.upload(LINES | BUSES)["grid"]
    replaced = post(client, {"z.csv": BUSES["buses.csv"].replace(b"B,0,0", b"B,0,20")}, beside=name, remove="buses.csv")
    assert names(replaced) == ["z.csv", "lines.csv", "more.csv"] and read(replaced).demand.tolist() == [0, 20, 70]
    assert "no file" in post(client, beside=name, remove="other.csv")["error"]
    assert "already" in post(client, LINES, beside=name, remove="more.csv")["error"]


def test_a_bus_that_was_placed_by_hand_follows_its_neighbours_to_the_map(client):
    def carried(before, after, edit):
        return client.get("carried-edits?" + urlencode({"from": before, "to": after, "edit": edit})).json["edit"]

    placed = client.upload(FIVE_PLACES, beside="case5")["grid"]
    edit = carried("case5", placed, "1,B:6:x0.5:y0.5:d10,L:7:f6:t1:x0.02,L:8:f6:t2:x0.02,b:3:x2:y2")
    places = array(client.get(f"grid?grid={placed}&edit={edit}").json["grid"]["geometry"]["buses"]).reshape(-1, 2)
    original = array(grid_of(client, {"grid": placed})["geometry"]["buses"]).reshape(-1, 2)
    assert places[:5].tolist() == original.tolist() and ":d10,L:7:f6:t1:x0.02," in edit
    assert np.linalg.norm(places[5] - places[:2], axis=1).max() < np.linalg.norm(places[0] - places[1])

    corrected = client.upload({"five.csv": FIVE_PLACES["five.csv"].replace(b"7.5", b"7")}, beside=placed)["grid"]
    assert carried(placed, corrected, "1,B:6:x8.5:y49.5") == "1,B:6:x8.5:y49.5"


FOUR_BUSES = {"buses.csv": b"bus,generation,load\n1,90,0\n2,0,30\n3,0,40\n4,0,20\n"}
FIVE_LINES = b"1,2,0.1\n2,3,0.2\n1,3,0.1\n3,4,0.1\n4,1,0.3\n"


@pytest.mark.parametrize(
    ("rows", "edit", "words"),
    [
        (b"2,4,0.1\n" + FIVE_LINES, "1,-l:3,l:4:s5", "kept."),
        (FIVE_LINES.replace(b"1,3", b"3,1"), "1,-l:2,l:3:s-5", "kept."),
        (FIVE_LINES.replace(b"2,3,0.2\n", b""), "1,l:2:s5", "gone: 2–3."),
    ],
)
def test_an_edit_follows_its_line_when_the_rows_change(client, rows, edit, words):
    before = client.upload(FOUR_BUSES | {"lines.csv": b"from,to,x\n" + FIVE_LINES})["grid"]
    after = client.upload(FOUR_BUSES | {"lines.csv": b"from,to,x\n" + rows})["grid"]
    carried = client.get("carried-edits?" + urlencode({"from": before, "to": after, "edit": "1,-l:2,l:3:s5"})).json
    assert carried["edit"] == edit and carried["note"].endswith(words)


def test_no_choice_is_called_adding_if_it_loses_lines(client):
    grid = client.upload(FOUR_BUSES | {"lines.csv": b"from,to,x\n" + FIVE_LINES})["grid"]
    answer = client.upload({"extra.csv": b"from,to,x\n1,3,0.1\n3,4,0.1\n2,3,0.2\n2,4,0.1\n"}, beside=grid)
    assert [choice["label"] for choice in answer["choices"]] == ["Replace lines.csv", "Start a new grid"]


def test_a_read_only_cache_still_serves_its_uploads(client, monkeypatch):
    def refuse(*_, **__):
        raise OSError(30, "Read-only file system")

    name = client.upload({"t.m": TRIANGLE})["grid"]
    for function in ("utime", "mkdir"):
        monkeypatch.setattr(os, function, refuse)
    assert [*upload_folder.fetch(name).files] == ["t.m"]
    assert upload_folder.store(upload_folder.Upload({"t.m": TRIANGLE})) == name
    with pytest.raises(lv.GridError, match="Read-only"):
        upload_folder.store(upload_folder.Upload({"u.m": TRIANGLE}))


def test_an_upload_over_the_limit_is_refused_with_the_limit_by_flask_and_by_waitress(monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_UPLOAD_BYTES", "1000")
    assert "limit of 1,000" in Client(create_app()).upload({"t.m": bytes(2_000_000)})["error"]
    with Server("--port", "0") as server, closing(HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request("POST", "/api/upload", headers={"Content-Length": "2000000"})
        assert "2,000,000 bytes is over the limit of 1,000" in json.load(connection.getresponse())["error"]


def test_a_table_that_adds_nothing_does_not_join_unasked(client):
    answer = client.upload({"marks.csv": b"pupil,mark\nAda,1\nBob,2\n"}, beside=client.upload(LINES | BUSES)["grid"])
    assert "Start a new grid" in by_label(answer)
