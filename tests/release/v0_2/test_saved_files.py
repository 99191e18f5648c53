"""What 0.2.0 saved opens whole. Its uploads and lessons are in the tests of routes and links."""

import json

import pytest

import lodf_viz as lv
from tests.release.recording import RECORDED_0_2, assert_kept, recorded_0_2
from tests.release.v0_2 import saved

FILES = recorded_0_2("grids")


@pytest.mark.parametrize("name", FILES)
def test_a_saved_grid_opens(name):
    assert_kept(FILES[name], saved.contents(RECORDED_0_2 / "grids" / name))


@pytest.mark.parametrize("name", FILES)
def test_saving_today_keeps_as_much(name, tmp_path):
    saved.grids()[name.partition(".")[0]].save(tmp_path / name)
    assert_kept(FILES[name], saved.contents(tmp_path / name))


def test_json_brings_its_notes_and_warnings_back():
    file = RECORDED_0_2 / "grids" / "harbour.json"
    stored = json.loads(file.read_text("utf-8"))
    with pytest.warns(lv.GridWarning):
        grid = lv.load(file)
    assert set(stored["notes"]) <= set(grid.notes) and list(grid.warnings) == stored["warnings"]


@pytest.mark.parametrize("ending", ["xlsx", "m"])
def test_saving_warns_of_what_the_format_cannot_hold(ending, tmp_path):
    harbour = saved.grids()["harbour"]
    with pytest.warns(lv.GridWarning):
        harbour.save(tmp_path / f"harbour.{ending}")
