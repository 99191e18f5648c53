"""Small inputs of many kinds, each with what must hold for it.

An entry of expected.json has ``open``, perhaps ``coords``, and some of: ``flows`` (their sizes in any order, without
idle lines), ``by_line``, ``buses``, ``lines``, ``line_ids``, ``positions``, and the patterns ``notes`` for a note or
a refusal, and ``says`` for a warning or a refusal. Beside ``flows``, either that or ``says`` is enough.
"""

import json
import re
from pathlib import Path
from zipfile import ZipFile

import pytest

import lodf_viz as lv
from tests.readers.cases import bundles, write

FOLDER = Path(__file__).parent / "inputs"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
TEXTS = bundles(FOLDER / "texts.txt")


def unpack(name, root):
    for file, text in TEXTS.get(name, {}).items():
        (root / name / file).parent.mkdir(parents=True, exist_ok=True)
        write(root / name, file, text)
    with ZipFile(FOLDER / "files.zip") as archive:
        archive.extractall(root, [entry for entry in archive.namelist() if entry.startswith(f"{name}/")])
    return root / name


def sizes(flows):
    return sorted(abs(flow) for flow in flows if abs(flow) > 1e-3)


#: It names one of PyPSA's standard line types.
NEEDS_PYPSA = "pypsa-double-circuit"


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.peers] * (name == NEEDS_PYPSA)) for name in EXPECTED]
)
def test_an_input_gives_its_right_values(tmp_path, name):
    folder, want = unpack(name, tmp_path), EXPECTED[name]
    pattern = re.compile(want.get("says") or want.get("notes") or "(?!)", re.IGNORECASE)
    try:
        grid = lv.load(folder / want["open"], folder / want["coords"] if "coords" in want else None)
    except lv.GridError as error:
        assert pattern.search(str(error).replace(str(folder), "")), error
        return
    solver = lv.Solver(grid)
    if "says" in want:
        if pattern.search("\n".join(grid.warnings)):
            return
        assert "flows" in want, grid.warnings
    if "notes" in want:
        assert pattern.search("\n".join(grid.notes + solver.notes))
    if "flows" in want:
        assert sizes(solver.flows) == pytest.approx(sizes(want["flows"]), abs=0.02)
    seen = {
        "buses": grid.bus_count,
        "lines": grid.line_count,
        "line_ids": list(grid.line_ids),
        "by_line": dict(zip(grid.line_ids, solver.flows.round(2).tolist(), strict=True)),
        "positions": grid.positions is not None and dict(zip(grid.bus_ids, grid.positions.tolist(), strict=True)),
    }
    assert {key: seen[key] for key in seen if key in want} == {key: want[key] for key in seen if key in want}
