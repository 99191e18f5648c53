"""Observes the command line."""

import csv
import io
import json
import re
import runpy
import shlex
import sys
from contextlib import redirect_stdout
from unittest.mock import patch

import numpy as np

from tests.release.recording import COORDS, GRID, INPUTS

COMMANDS = ("", "outage", "screen", "cascade", "matrix", "plot", "info")
WITH_JSON = (
    "outage case5 1-4",
    "outage case14",
    "outage {grid} 4 6 --scale 9=0.5 --scale 1-2=3",
    "outage {grid} 8-9",
    "outage {grid} 4 --coords {coords} --faces",
    "outage {grid} 8-9 --coords {coords} --faces",
    "outage {network} --snapshot flood -- 'ne, old'",
    "screen case30 --top 3",
    "screen {grid}",
    "screen {grid} --order 2 --top 3 --rank added --margin 0.3",
    "screen {network} --snapshot 1 --top 1",
    "cascade case5 2",
    "cascade case30 10 --margin 0.5",
    "cascade {network} 'ne, old' --snapshot flood",
    "info case118",
    "info {grid} --coords {coords}",
    "info {network} --snapshot 0",
)


def run(command, *more):
    """The exit status and the output of ``python -m lodf_viz``."""
    paths = {"grid": GRID, "coords": COORDS, "network": INPUTS / "network", "tables": INPUTS / "tables"}
    words = [word.format(**paths) for word in shlex.split(command)]
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with patch.object(sys, "argv", ["lodf-viz", *words[:1], *map(str, more), *words[1:]]), redirect_stdout(output):
        try:
            runpy.run_module("lodf_viz", run_name="__main__")
            status = 0
        except SystemExit as stop:
            status = stop.code or 0
    return status, output.buffer.getvalue().decode()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", run(command, "--help")[1])))


def document(command):
    status, output = run(command, "--json")
    assert status == 0
    found = json.loads(output)
    found["notes"] = isinstance(found["notes"], list) and all(isinstance(note, str) for note in found["notes"])
    if "faces" in found:
        # Neither the order of faces nor the corner at which a ring starts is promised.
        for face in found["faces"]:
            face["rings"] = [sorted({(round(x, 3), round(y, 3)) for x, y in ring}) for ring in face["rings"]]
        found["faces"].sort(key=lambda face: face["rings"])
    return found


def matrices(folder):
    assert run("matrix {grid}", "-o", folder / "lodf.npy")[0] == 0
    assert run("matrix {network} --snapshot 1", "--output", folder / "lodf.csv")[0] == 0
    return {"npy": np.load(folder / "lodf.npy"), "csv": cells((folder / "lodf.csv").read_bytes())}


def cells(content):
    return [[_number(cell) for cell in row] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))]


def _number(cell):
    try:
        return float(cell)
    except ValueError:
        return cell
