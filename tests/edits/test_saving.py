import io
import json
import os
import subprocess
import sys
import warnings
from dataclasses import fields, replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from pytest import approx

import lodf_viz as lv
from lodf_viz.cli import main
from lodf_viz.writers import WRITERS, encode
from tests.edits.ring import EMPTY, SQUARE
from tests.edits.sequences import last, sequences
from tests.solver.grids import random_grid, seeds

every_format = pytest.mark.parametrize("ending", WRITERS)
AWKWARD_TEXT = ["=1+1", "x'; system('ls'); '", "#N/A", "]; % ...", "007", "Total", "1.0", "-", "Köln 東京", "<b>&"]


@pytest.fixture(scope="module")
def reopen(tmp_path_factory):
    """The grid after saving and loading, and the warnings of saving. Loading must raise none."""
    folder = tmp_path_factory.mktemp("saved")

    def reopened(grid, ending):
        with warnings.catch_warnings(record=True, action="always") as said:
            grid.save(folder / f"mine{ending}")
        assert all(warning.category is lv.GridWarning for warning in said)
        with warnings.catch_warnings(action="error"):
            return lv.load(folder / f"mine{ending}"), " ".join(str(warning.message) for warning in said)

    return reopened


def assert_same_grid(again, grid):
    assert (again.bus_ids, again.line_ids, again.bus_names) == (grid.bus_ids, grid.line_ids, grid.bus_names)
    assert lv.Solver(again).flows == approx(lv.Solver(grid).flows, abs=1e-8)
    assert again.rating == approx(grid.rating, rel=1e-14)
    assert (again.geographic, again.period, again.credit) == (grid.geographic, grid.period, grid.credit)
    if grid.positions is None or np.isnan(grid.positions).all():
        assert again.positions is None
    else:
        assert again.positions == approx(grid.positions, rel=1e-14, nan_ok=True)


@every_format
@given(sequences)
def test_an_edited_grid_opens_again_with_its_flows(reopen, ending, sequence):
    grid, model = last(sequence)
    if grid.line_count or ending != ".m":
        again, said = reopen(grid, ending)
        assert_same_grid(again, grid)
        assert dict(zip(again.line_ids, lv.Solver(again).flows, strict=True)) == approx(model.flows(), abs=1e-6)
        assert (again.demand == approx(grid.demand)) != ("no generator supplies" in said)


@every_format
@given(seeds)
def test_islands_shifters_and_several_references_open_again(reopen, ending, seed):
    grid = replace(random_grid(seed), base_mva=37.5, reference_buses=[2, 0], reference_angles=[0.02, -0.01])
    again = reopen(grid, ending)[0]
    assert_same_grid(again, grid)
    assert again.capacity == approx(grid.capacity)


@every_format
@pytest.mark.parametrize("name", ["case300", "germany", "torus:4"])
def test_an_example_opens_again(reopen, ending, name):
    grid = lv.load(name)
    again, said = reopen(grid, ending)
    assert_same_grid(again, grid)
    assert not again.example
    assert "outline" in said if name == "germany" and ending != ".json" else not said


def test_json_keeps_every_field_exactly(tmp_path):
    grid = lv.load("germany").with_bus("1", capacity=np.inf, name="a\n\0\udc80").with_line("1", shift_degrees=0.7)
    grid = replace(grid, snapshots=("a", "b"), snapshot="b", warnings=("Made up.",), period=(2.0, 3.0))
    grid.save(tmp_path / "mine.json")
    with pytest.warns(lv.GridWarning, match="Made up"):
        again = lv.load(tmp_path / "mine.json")
    for field in fields(grid):
        np.testing.assert_equal(getattr(again, field.name), getattr(grid, field.name), field.name)


def test_json_of_version_1_stays_readable(tmp_path):
    (tmp_path / "old.txt").write_text(
        """{"format": "lodf-viz grid", "version": 1, "name": "old", "base_mva": 50, "geographic": true,
        "buses": [{"id": "a", "capacity": "unlimited", "position": [8, 50]}, {"id": 2, "name": "B", "demand": 30}],
        "lines": [{"id": "1", "from": "a", "to": 2, "reactance": 0.1, "rating": 40, "shift_radians": 0.02},
                  {"id": "2", "from": "a", "to": "2", "reactance": 0.1}],
        "references": [{"bus": "a", "angle_radians": 0}]}"""
    )
    grid = lv.load(tmp_path / "old.txt")
    assert lv.Solver(grid).flows == approx([10, 20])
    assert (grid.bus_names, grid.capacity[0], grid.rating.tolist()) == (("a", "B"), np.inf, [40, 0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda saved: saved.update(version=2), "version '2'.*Upgrade"),
        (lambda saved: saved.update(version="1"), "version.*no number"),
        (lambda saved: saved.pop("lines"), "field lines: the value is missing"),
        (lambda saved: saved.update(buses=[1]), "list of objects"),
        (lambda saved: saved.update(base_mva=0), "above 0"),
        (lambda saved: saved.update(outline=[[[1]]]), "two coordinates"),
        (lambda saved: saved["buses"][1].update(load=5), "buses entry 2: the key 'load' is unknown"),
        (lambda saved: saved["buses"][1].update(demand=np.nan), "field demand: 'nan'.*finite number"),
        (lambda saved: saved["buses"][1].update(generation=10**400), "finite number"),
        (lambda saved: saved["buses"][1].update(id="0"), "'0' is repeated"),
        (lambda saved: saved["lines"][0].update(to="9"), "lines entry 1, field to: '9'.*id of a bus"),
        (lambda saved: saved["lines"][0].update(reactance=True), "finite number"),
    ],
)
def test_damaged_json_is_refused_with_its_place(tmp_path, change, message):
    change(saved := json.loads(encode(SQUARE, "a.json").content))
    (tmp_path / "a.json").write_text(json.dumps(saved))
    with pytest.raises(lv.GridError, match=message):
        lv.load(tmp_path / "a.json")


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
def test_an_incomplete_grid_opens_again(reopen, ending):
    for grid in (EMPTY, EMPTY.with_new_bus("a", demand=5, position=(0, 0))):
        assert_same_grid(reopen(grid, ending)[0], grid)


def with_text(texts):
    grid = replace(SQUARE, name=texts[0], credit=texts[1])
    for text in texts:
        grid = grid.with_new_bus(text, demand=1, name=text[::-1]).with_new_line(text, 0, text, reactance=1)
    return grid


@every_format
def test_text_stays_text(reopen, ending):
    grid = with_text(AWKWARD_TEXT)
    again, said = reopen(grid, ending)
    assert_same_grid(again, grid)
    assert not said


def test_no_cell_is_a_formula():
    workbook = openpyxl.load_workbook(io.BytesIO(encode(with_text(AWKWARD_TEXT), "a.xlsx").content))
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row} == {"s", "n"}


@pytest.mark.parametrize("ending", [".xlsx", ".m"])
def test_characters_that_cannot_be_stored_are_said(reopen, ending):
    grid = with_text(["a\rmpc.baseMVA = 1;", "b\0c", "b\1c", "\ud800"])
    again, said = reopen(grid, ending)
    assert "spelling differs" in said
    assert (again.base_mva, lv.Solver(again).flows) == (100, approx(lv.Solver(grid).flows))


@pytest.mark.parametrize(
    ("stem", "legal"),
    [("mine", "mine"), ("4-bus", "case_4_bus"), ("a x;y()", "a_x_y_"), ("end", "case_end"), ("a" * 64, "a" * 63)],
)
def test_a_case_has_a_legal_name_and_warns_of_a_file_without_one(stem, legal):
    content, lost = encode(SQUARE, f"{stem}.m")
    assert content.startswith(f"function mpc = {legal}\n".encode())
    assert (f"Call the file {legal}.m" in " ".join(lost)) == (stem != legal)


@every_format
def test_a_capacity_below_the_generation_is_kept_or_said(reopen, ending):
    again, said = reopen(lv.load("case5").with_bus("5", capacity=100), ending)
    assert (again.capacity[4] == 100) != ("below the generation, so that of bus 5" in said)


@every_format
def test_a_grid_without_reference_angles_is_saved_and_one_with_a_bad_one_is_refused(reopen, ending):
    grid = replace(lv.load("case5"), reference_angles=[np.nan])
    assert reopen(grid, ending)[0].reference_angles.tolist() == [0]
    for fields_ in ({"reference_buses": [0, 1], "reference_angles": [0, np.nan]}, {"period": (np.nan, 1)}):
        with pytest.raises(lv.GridError, match="must be finite"):
            replace(grid, **fields_)


@pytest.mark.skipif(os.name != "posix", reason="It needs ulimit.")
def test_a_workbook_without_room_fails_in_one_line(tmp_path):
    # Without -B, Python would leave cut-off bytecode under this limit, and every later import of it would fail.
    command = [sys.executable, "-B", "-m", "lodf_viz", "convert", "germany", "-o", tmp_path / "a.xlsx"]
    done = subprocess.run(["sh", "-c", 'ulimit -f 20; exec "$@"', "sh", *command], capture_output=True, text=True)
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1 and "File too large" in done.stderr
    assert not [*tmp_path.iterdir()]


def test_a_case_says_what_matpower_cannot_solve(reopen):
    assert "without reactance" in reopen(SQUARE.with_line(2, reactance=0), ".m")[1]
    with pytest.raises(lv.GridError, match="has no line"):
        encode(EMPTY, "a.m")


def test_ids_that_no_longer_fit_a_case_are_left_out(tmp_path):
    text = encode(SQUARE, "a.m").content.decode()
    (tmp_path / "a.m").write_text(text.replace("mpc.bus = [\n", "mpc.bus = [\n9 1 0 0 0 0 1 1 0 230 1 1.1 0.9;\n"))
    with pytest.warns(lv.GridWarning, match="lodf_viz_bus_id does not fit"):
        assert lv.load(tmp_path / "a.m").positions[1:] == approx(SQUARE.positions)


def edited_workbook(path, grid, change):
    workbook = openpyxl.load_workbook(io.BytesIO(encode(grid, path.name).content))
    change(workbook)
    workbook.save(path)
    return lv.load(path)


def test_a_saved_workbook_can_be_edited(tmp_path):
    again = edited_workbook(tmp_path / "a.xlsx", SQUARE, lambda book: book["lines"].append([None, 0, 2, "1"]))
    assert lv.Solver(again).flows[4] == approx(15)
    with pytest.raises(lv.GridError, match="sheet lines, row 6, field reactance: '=1'"):
        edited_workbook(tmp_path / "a.xlsx", SQUARE, lambda book: book["lines"].append([5, 0, 2, "=1"]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["case118", "random:12"])
def test_a_saved_workbook_with_a_new_column_is_read_as_tables(tmp_path, name):
    def switch_off_line_1(workbook):
        workbook["lines"]["G1"], workbook["lines"]["G2"] = "status", 0

    grid = replace(lv.load(name), base_mva=50).with_line("7", shift_degrees=2).with_bus("3", capacity=np.inf)
    again = edited_workbook(tmp_path / "a.xlsx", grid, switch_off_line_1)
    assert lv.Solver(again).flows == approx(lv.Solver(grid.without(lines="1")).flows, abs=1e-8)


def test_a_failed_save_leaves_the_older_file(tmp_path):
    (path := tmp_path / "a.m").write_text("older")
    with pytest.raises(lv.GridError):
        EMPTY.save(path)
    with pytest.raises(lv.GridWarning), warnings.catch_warnings(action="error"):
        lv.load("germany").save(path)
    for name, message in {"a.raw": "format is unknown", "nowhere/a.json": "Cannot write"}.items():
        with pytest.raises(lv.GridError, match=message):
            SQUARE.save(tmp_path / name)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.m", "older")]


def test_convert_says_what_is_lost_and_spares_its_input(tmp_path, capsys):
    path = str(tmp_path / "germany.m")
    assert main(["convert", "germany", "-o", path]) == 0
    assert "WARNING: A MATPOWER case cannot hold the outline" in capsys.readouterr().out
    assert_same_grid(lv.load(path), lv.load("germany"))
    for source in (path, str(tmp_path)):
        assert main(["convert", source, "-o", path]) == 2
        assert "would be lost" in capsys.readouterr().err


@every_format
@pytest.mark.parametrize("references", [[0, 2], [2, 0]])
def test_a_file_keeps_the_bus_that_takes_up_a_change_or_says_that_it_does_not(reopen, ending, references):
    grid = replace(lv.load("case5"), reference_buses=references, reference_angles=[0, 0])
    again, said = reopen(grid, ending)
    is_kept = not lv.Solver(again).ptdf()[:, references[0]].any()
    assert is_kept != ("no longer go to bus 3" in said)
