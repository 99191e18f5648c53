"""What the release saved opens whole. Its uploads and lessons are in the tests of routes and links."""

import gzip
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lodf_viz as lv
from lodf_viz.readers.template import template_xlsx
from tests.release import saved, server
from tests.release.recording import ANY, RECORDED, assert_kept, recorded


@pytest.mark.parametrize("name", ["template.xlsx", "template.zip"])
def test_a_released_template_opens(name):
    assert_kept(recorded("saved")["template"], saved.template(RECORDED / name))


@pytest.mark.parametrize("name", ["template.xlsx", "template.zip"])
def test_todays_template_holds_the_same_grid(url, name, tmp_path):
    (tmp_path / name).write_bytes(server.download(url, name))
    assert_kept(recorded("saved")["template"], saved.template(tmp_path / name))


def test_template_xlsx_holds_the_same_grid(tmp_path):
    (tmp_path / "grid.xlsx").write_bytes(template_xlsx())
    assert_kept(recorded("saved")["template"], saved.template(tmp_path / "grid.xlsx"))


def test_a_cached_layout_is_used(tmp_path):
    assert_kept(recorded("saved")["layout"], saved.cached_drawing(tmp_path))


def test_an_example_has_all_that_the_release_stored():
    stored = json.loads(gzip.decompress((RECORDED / "case5.json.gz").read_bytes()))["grid"]
    grid = lv.load("case5")
    assert_kept(stored | {"notes": ANY, "credit": ANY}, {name: getattr(grid, name) for name in stored})


def test_a_stored_example_opens(tmp_path):
    """In a copy of the package, the release's file of case5 takes the place of case14's."""
    for folder in ("lodf_viz", "data"):
        shutil.copytree(Path(lv.__file__).parents[1] / folder, tmp_path / folder)
    (stored,) = tmp_path.rglob("case14.json.gz")
    shutil.copy(RECORDED / "case5.json.gz", stored)
    output = subprocess.check_output(
        [sys.executable, "-m", "lodf_viz", "outage", "case14", "1-4", "--json"], cwd=tmp_path
    )
    assert_kept(recorded("commands")["outage case5 1-4"] | {"notes": ANY}, json.loads(output))
