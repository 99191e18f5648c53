"""Observes what becomes of files that the release saved."""

import json
import os
import shutil
from unittest.mock import patch

import lodf_viz as lv
from tests.release.recording import INPUTS, RECORDED


def template(path):
    grid = lv.load(path)
    fields = ("bus_ids", "bus_names", "line_ids", "from_bus", "to_bus", "reactance", "rating", "positions")
    fields += ("generation", "demand", "capacity", "reference_buses", "geographic")
    return {name: getattr(grid, name) for name in fields} | {"flows": lv.Solver(grid).flows}


def unplaced_drawing(cache):
    with patch.dict(os.environ, LODF_VIZ_CACHE=str(cache)):
        embedding = lv.embed(lv.load(INPUTS / "unplaced.csv"))
    return [embedding.path(line) for line in embedding.grid.line_ids]


def cached_drawing(cache):
    """The drawing from the release's cached layout, sheared so that no fresh layout could equal it."""
    shutil.copytree(RECORDED / "cache" / "layouts", cache / "layouts")
    (file,) = (cache / "layouts").iterdir()
    layout = json.loads(file.read_text())
    layout["points"] = [[x + y / 3, y] for x, y in layout["points"]]
    file.write_text(json.dumps(layout))
    return unplaced_drawing(cache)
