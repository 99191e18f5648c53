"""Answers to doubts, the preview that asks for them, files that correct others, and pandas tables."""

import json
import warnings

import pandas as pd
import pytest

import lodf_viz as lv
from lodf_viz.readers import read
from lodf_viz.readers.preview import preview
from lodf_viz.readers.tables.roles import answer
from tests.readers.cases import TRIANGLE, TRIANGLE_FLOWS, assert_same_grid, flows, refusal, write

BUSES = "bus,generation,load\n1,90,0\n2,0,0\n3,0,90\n"
LINES = "from,to,x\n1,2,0.1\n2,3,0.1\n1,3,0.1\n"


def test_columns_give_roles_and_units_and_none_ignores_one(folder):
    path = folder(buses="bus,Peak,Ref\n1,0,1\n2,0,1\n3,90000,1\n", lines="from,to,Z\n1,2,48.4\n")
    grid = lv.load(path, columns={"peak": "load (kW)", "Z": "x (ohm at 220 kV)", "Ref": None})
    assert grid.demand.tolist() == [0, 0, 90] and grid.reference_buses.tolist() == [0]
    assert grid.reactance == pytest.approx([0.1])


def test_an_answer_may_name_its_table_or_be_about_a_table(folder):
    path = folder(a="bus,MW\n1,90\n", b="bus,MW\n3,90\n", c="bus,MW\n2,5\n", lines=LINES)
    grid = lv.load(path, columns={"a.csv:": "generators", "b:": "loads", "b.csv:#2": "load", "c.csv": None})
    assert flows(grid) == TRIANGLE_FLOWS and grid.warnings == ()


def test_an_answer_about_a_table_leaves_columns_of_that_name_alone(folder):
    path = folder(bus=BUSES, lines=LINES, load="bus,MW\n2,5\n")
    assert flows(path, columns={"bus:": "buses", "load:": "ignore"}) == TRIANGLE_FLOWS


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Lod": "load"}, "buses.csv: 'bus', 'generation' and 'load'"),
        ({"load": "lod"}, "Use one of bus, generation, load"),
        ({"load": "load (ohm)"}, "Use one of MW"),
        ({"load": "tap"}, "cannot be tap in a table of buses"),
        (["load"], "no mapping"),
    ],
)
def test_a_wrong_answer_is_refused_with_the_choices(folder, columns, words):
    assert words in refusal(folder(buses=BUSES, lines=LINES), columns=columns)


def test_an_answer_is_never_ignored():
    assert "not read from tables" in refusal("case5", columns={"x": "load"})


def test_warnings_point_at_the_caller_and_stand_out_in_a_notebook(folder):
    path = folder(lines="from,to,x,<em>\n1,2,1,5\n")
    with pytest.warns(lv.GridWarning) as caught:
        grid = lv.load(path)
    assert [(str(found.message), found.filename) for found in caught] == [(text, __file__) for text in grid.warnings]
    assert "2 warnings" in repr(grid) and "Warning:</b> lines.csv: Not used: &#x27;&lt;em&gt;" in grid._repr_html_()
    with warnings.catch_warnings(action="error"):
        assert read(path).warnings == lv.load(grid).warnings == grid.warnings


def test_a_plain_table_needs_no_question(folder):
    seen = preview([folder(buses=BUSES, lines=LINES)])
    assert not seen.is_uncertain and flows(seen.grid) == TRIANGLE_FLOWS
    assert [(table.kind, table.row_count, table.rows[0]) for table in seen.tables] == [
        ("buses", 3, ("1", "90", "0")),
        ("lines", 3, ("1", "2", "0.1")),
    ]


def test_confirming_the_guesses_keeps_the_grid_and_ends_the_doubt(tmp_path):
    paths = [
        write(
            tmp_path,
            "pasted.txt",
            "k\tuu1\tuu2\n1\t90\t0\n2\t0\t0\n3\t0\t90\n\nk\tm\tw\n1\t2\t.1\n2\t3\t.1\n1\t3\t.1\n",
        )
    ]
    first = preview(paths)
    columns = {column.key: answer(column.role, column.unit) for table in first.tables for column in table.columns}
    second = preview(paths, columns)
    assert first.is_uncertain and len(columns) == 6
    assert not second.is_uncertain and second.grid.warnings == () and flows(second.grid) == TRIANGLE_FLOWS
    assert_same_grid(first.grid, second.grid)


def test_a_refusal_is_previewed_with_its_tables(folder):
    seen = preview([folder(buses="bus,Peak\n1,0\n2,0\n3,90\n", lines=LINES)])
    (doubtful,) = (column for table in seen.tables for column in table.columns if column.is_doubtful)
    assert seen.grid is None and seen.is_uncertain and "'Peak'" in seen.error and doubtful.key == "buses.csv:Peak"


def test_a_broken_grid_file_asks_nothing(tmp_path):
    seen = preview([write(tmp_path, "a.m", TRIANGLE[:-5])])
    assert seen.error and not seen.is_uncertain


@pytest.mark.parametrize(
    "texts",
    [
        (LINES, BUSES),
        (LINES, BUSES.replace("90", "o"), BUSES),
        (LINES.replace("0.1", "o", 1) + "1,2,1\n", BUSES, LINES),
        (LINES, BUSES.replace("0,90", "0,10"), "bus,load\n3,90\n"),
        (LINES.replace("1,3,0.1", "1,3,7"), BUSES, "from,to,x\n1,3,0.1\n"),
    ],
)
def test_a_later_file_completes_or_corrects_an_earlier_one(tmp_path, texts):
    assert flows([write(tmp_path, f"{at}.csv", text) for at, text in enumerate(texts)]) == TRIANGLE_FLOWS


@pytest.mark.parametrize(("name", "text"), [("a.m", TRIANGLE), ("a.csv", LINES)])
def test_later_coordinates_win_and_a_faulty_file_is_named(tmp_path, name, text):
    paths = [write(tmp_path, name, text), write(tmp_path, "old.csv", "bus,x,y\n1,0,0\n2,1,1\n3,2,0\n")]
    better = write(tmp_path, "new.csv", "bus,x,y\n2,5,5\n")
    assert lv.load([*paths, better]).positions.tolist() == [[0, 0], [5, 5], [2, 0]]
    for faulty in ("bus,x,y\n2,5,?!\n", "bus,x,y\nA,1,1\n"):
        assert refusal([*paths, write(tmp_path, "bad.csv", faulty)]).startswith(str(tmp_path / "bad.csv"))


def test_buses_that_do_not_fit_the_earlier_lines_are_the_faulty_file(tmp_path):
    paths = [write(tmp_path, "a.csv", "from,to,x\n1,2,1\n"), write(tmp_path, "b.csv", "bus,pg,pd\n1,5,0\n3,0,5\n")]
    assert refusal(paths).startswith(f"{paths[1]}: there is no bus '2'")


def test_geojson_is_matched_by_the_property_that_holds_the_buses(tmp_path):
    features = [
        {
            "id": row,
            "properties": {"fid": row + 1, "site": bus},
            "geometry": {"type": "Point", "coordinates": [bus, 50]},
        }
        for row, bus in enumerate([3, 1, 2])
    ]
    coords = write(tmp_path, "a.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    assert lv.load(write(tmp_path, "a.m", TRIANGLE), coords).positions[:, 0].tolist() == [1, 2, 3]


@pytest.mark.parametrize("index", [None, "bus"])
def test_pandas_tables_are_read_like_files(folder, index):
    path = folder(buses=BUSES.replace(",0,", ",,"), lines=LINES)
    frames = {"buses": pd.read_csv(path / "buses.csv", index_col=index), "lines": pd.read_csv(path / "lines.csv")}
    assert_same_grid(lv.load(frames), lv.load(path))


def test_a_bare_index_holds_the_buses_and_a_frame_may_hold_coordinates():
    frames = {
        "buses": pd.DataFrame({"Peak": [-90, 0, 90]}),
        "lines": pd.DataFrame({"i": [0, 1, 0], "j": [1, 2, 2], "x": 0.1}),
    }
    grid = lv.load(frames, pd.DataFrame({"lon": [8, 9, 10], "lat": 50}), columns={"Peak": "load"})
    assert grid.demand.tolist() == [-90, 0, 90] and grid.positions[:, 0].tolist() == [8, 9, 10]
