import io
import tempfile
import zipfile

import pytest

import lodf_viz as lv
from lodf_viz.readers.problems import unique_ids
from lodf_viz.readers.template import template_xlsx
from tests.readers.cases import TRIANGLE, TRIANGLE_FLOWS, flows, refusal, write

BUSES = "bus,generation,load\n1,90,0\n2,0,0\n3,0,90\n"
LINES = "from,to,x\n1,2,1\n2,3,1\n1,3,1\n"
PLACES = "bus,x,y\n1,0,0\n2,1,1\n3,2,0\n"
PYPSA = {
    "buses.csv": "name,v_nom\n1,1\n2,1\n3,1\n",
    "lines.csv": "name,bus0,bus1,x\na,1,2,1\nb,2,3,1\nc,1,3,1\n",
    "generators.csv": "name,bus,p_set\ng,1,90\n",
    "loads.csv": "name,bus,p_set\nl,3,90\n",
}
BUNDLES = {
    "tables": {"c.csv": PLACES, "b.csv": LINES, "a.csv": BUSES},
    "case": {"places.csv": PLACES, "triangle.M": TRIANGLE},
    "pypsa": PYPSA,
}


def packed(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


@pytest.mark.parametrize("bundle", BUNDLES)
def test_a_list_a_folder_and_a_zip_give_the_same_grid(tmp_path, bundle):
    (folder := tmp_path / "mine").mkdir()
    paths = [write(folder, name, text) for name, text in BUNDLES[bundle].items()]
    clutter = {"__MACOSX/in/._a.csv": "\0", "in/README.md": "hello"}
    archive = write(tmp_path, "mine.ZIP", packed({f"in/{path.name}": path.read_text() for path in paths} | clutter))
    for source in (paths, folder, archive, [archive]):
        assert flows(source) == TRIANGLE_FLOWS
        if bundle != "pypsa":
            assert lv.load(source).positions.tolist() == [[0, 0], [1, 1], [2, 0]]
    assert lv.load(folder).name == lv.load(archive).name == "mine"


def test_either_table_finds_its_sibling_and_no_other(tmp_path):
    write(tmp_path, "other_buses.csv", "bus,load\n9,1\n")
    for path in (write(tmp_path, "my_Buses.csv", BUSES), write(tmp_path, "my_branches.CSV", LINES)):
        assert flows(path) == TRIANGLE_FLOWS
        assert lv.load(path).name == "my"
    assert "no table of lines" in refusal(tmp_path / "other_buses.csv")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("name", ["case.m", "case.m.txt"])
def test_a_case_is_read_in_any_encoding_and_by_content(tmp_path, name, encoding):
    text = f"% Müller’s\n{TRIANGLE}".replace("\n", "\r\n")
    assert flows(write(tmp_path, name, text.encode(encoding))) == TRIANGLE_FLOWS


def test_messages_name_files_as_the_user_did(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "bad.m", TRIANGLE[:-5])
    write(tmp_path, "bad.zip", packed({"in/lines.csv": LINES + "1,2,?\n"}))
    assert refusal("./bad.m").startswith("./bad.m, line 12")
    assert refusal("bad.zip").replace("\\", "/").startswith("bad.zip/in/lines.csv, row 5")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.m": TRIANGLE, "b.m": TRIANGLE}, "several grids"),
        ({"a.m": TRIANGLE, "b.csv": BUSES}, "only coordinates are read"),
        ({"a.m": TRIANGLE, "b.csv": LINES}, "several grids"),
        ({"net.p": "x"}, "could run code"),
        ({"a.xls": "x"}, "Save it as xlsx"),
        ({"a.png": b"\x89PNG\0"}, "format is not read"),
        ({"a.m": b"\x89PNG\0\0\xff\xff\xff"}, "not a text file"),
        ({"a.zip": packed({"a.m": TRIANGLE})[:-30]}, "cut short"),
        ({"a.xlsx": packed({"a.m": TRIANGLE})}, "no xlsx workbook"),
        ({}, "No file"),
    ],
)
def test_files_that_make_no_grid_are_refused_by_cause(tmp_path, files, cause):
    assert cause in refusal([write(tmp_path, name, content) for name, content in files.items()])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("case31", "Did you mean case3"),
        ("", "neither a file"),
        ("no/such.m", "no such file"),
        (7, "not a grid"),
    ],
)
def test_a_source_that_is_nothing_is_refused_by_cause(source, cause):
    assert cause in refusal(source)


def test_a_snapshot_is_never_ignored(tmp_path):
    for source in (
        "case5",
        lv.load("case5"),
        write(tmp_path, "a.m", TRIANGLE),
        write(tmp_path, "a.csv", LINES),
    ):
        assert "no snapshots" in refusal(source, snapshot=0)


def test_a_zip_writes_only_to_a_temporary_folder_and_leaves_nothing(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    path = write(tmp_path, "a.zip", packed({"../case.m": TRIANGLE, f"{tmp_path}/note.md": "x"}))
    assert flows(path) == TRIANGLE_FLOWS
    assert set(tmp_path.rglob("*")) == {scratch, path}


@pytest.mark.parametrize(
    ("limit", "name", "content"),
    [
        ("FILE_BYTES", "a.m", lambda: TRIANGLE + " " * 300_000),
        ("UNPACKED_BYTES", "a.zip", lambda: packed({"a.m": TRIANGLE + " " * 300_000})),
        ("UNPACKED_BYTES", "a.xlsx", template_xlsx),
    ],
)
def test_a_file_over_a_limit_is_refused_with_the_way_round(tmp_path, monkeypatch, limit, name, content):
    path = write(tmp_path, name, content())
    assert lv.load(path).line_count
    monkeypatch.setenv(f"LODF_VIZ_MAX_{limit}", "200000")
    assert f"LODF_VIZ_MAX_{limit}" in refusal(path)


def test_unique_ids_change_only_repeats():
    assert unique_ids(["a", "a", "a_2", 1, "a"]) == ("a", "a_3", "a_2", "1", "a_4")
