"""Observes what 0.2.0 added to the Python interface."""

from contextlib import contextmanager
from functools import cache
from threading import Event
from unittest.mock import patch

import numpy as np
import pandas as pd

import lodf_viz as lv
from tests.release import library
from tests.release.recording import COORDS, GRID, INPUTS
from tests.release.v0_2 import saved

CHANGES = {
    "new line": lambda grid: grid.with_new_line("n", "5", "3", 0.2, rating=40),
    "removed line": lambda grid: grid.without(lines=["4"]),
    "reactance": lambda grid: grid.with_line("4-7", reactance=0.3, rating=65),
    "shift": lambda grid: grid.with_line(3, shift_degrees=3),
    "idle bus": lambda grid: (
        grid.with_new_bus("10", position=(10.6, 49.6), name="Weir")
        .with_new_line("a", "6", "10", 0.1)
        .with_new_line("b", 10, 9, reactance=0.2, shift_degrees=-1)
    ),
    "bus with load": lambda grid: grid.with_new_bus(10, demand=20, position=(10.6, 49)).with_new_line(15, 9, 10, 0.1),
    "injections": lambda grid: grid.with_bus("6", generation=130, demand=4).with_bus("3", generation=5, capacity=50),
    "moved bus": lambda grid: grid.with_bus("5", position=(9.1, 50.4), name="Mill"),
    "removed bus": lambda grid: grid.without(buses="7"),
    "cut": lambda grid: grid.without(["8-9"]),
    "rebuilt line": lambda grid: grid.without("7").with_new_line("7", "5", "7", 0.23),
}
TABLE_COLUMNS = {"Wind": "generation", "Peak": "load", "Z": "x (ohm at 220 kV)", "Cap": "rating", "Ref": None}


@contextmanager
def exploring(*arguments, **keywords):
    """An explorer that opens no browser."""
    asked = Event()
    with patch("webbrowser.open", lambda *_, **__: asked.set()), lv.explore(*arguments, **keywords) as explorer:
        asked.wait(5)  # The browser is opened from another thread, which must still find the patch.
        yield explorer


@cache
def objects():
    """Those of 0.1.0, and the results that came since."""
    earlier = library.objects()
    grid, solver, embedding = (earlier[name] for name in ("Grid", "Solver", "Embedding"))
    mean_decay = lv.mean_decay(embedding, solver)
    with exploring(GRID, COORDS) as explorer:
        pass
    return earlier | {
        "comparison": lv.compare(grid, CHANGES["new line"](grid).without("7").with_line("1", reactance=0.22)),
        "Step.outage": lv.cascade(solver, ["10"]).steps[1].outage,
        "Screening of pairs": lv.screen(solver, order=2, top=3),
        "Risk": lv.risk(solver, ["4"], 9.0),
        "MeanDecay": mean_decay,
        "MeanDecay.dual": mean_decay.dual,
        "MeanDecay.hops": mean_decay.hops,
        "MeanDecay.straight": mean_decay.straight,
        "Explorer": explorer,
    }


def or_refusal(call):
    try:
        return call()
    except lv.GridError:
        return "GridError"


def comparison(name):
    """The changed grid, its comparison with the valley, and the dual theory of that."""
    grid, embedding = objects()["Grid"], objects()["Embedding"]
    changed = CHANGES[name](grid)
    found = lv.compare(grid, changed)
    both = lv.embed(found.grid, like=embedding)
    flows = both.cycle_flows(found)
    fields = "flows flows_before delta_flows injections failed failed_ids scaled cut islands island_of_bus shed_mw"
    return {name: getattr(found, name) for name in fields.split()} | {
        "is an Outage": isinstance(found, lv.Outage),
        "changed": saved.fields(changed),
        "both": {name: getattr(found.grid, name) for name in ("bus_ids", "bus_names", "line_ids", "rating")},
        "drawn at": both.drawing.to_lonlat(both.positions),
        "cycle flows": np.sort(flows.values),
        "domains": [flows.domain_count, flows.domain_shares],
        "decay": or_refusal(lambda: {name: getattr(lv.decay(both, found), name) for name in ("dual", "hops")}),
        "decompose": or_refusal(lambda: lv.decompose(both, found).geometric),
    }


def numbers():
    grid, solver, embedding = (objects()[name] for name in ("Grid", "Solver", "Embedding"))
    hours = np.outer([0.6, 1.1], solver.injections)
    step = objects()["Step.outage"]
    return {
        "flows_for": solver.flows_for(hours),
        "flows_for an outage": solver.flows_for(hours, fail=["4", "4-7"]),
        "flows_for a cut": solver.flows_for(hours, ["8-9"]),
        "flows_for a table": solver.flows_for(pd.DataFrame({"6": [10, 20], "3": [-10, -5]})),
        "risk by array": _risk(solver, (), sigma=0.2 * abs(solver.injections)),
        "risk by bus": _risk(solver, fail=["4"], sigma={"8": 20, 3: 5}, scale={"9": 0.5}, margin=0.3),
        "risk of a cut": _risk(solver, ["8-9"], 5),
        "sampled mean_decay": _sampled(lv.mean_decay(embedding, solver, sample=5, seed=1)),
        "cycle_basis": _cycle_basis(grid, solver.cycle_basis.toarray()),
        # The order of faces is not promised.
        "cycle_matrix": sorted(embedding.cycle_matrix.toarray().T.round(9).tolist()),
        "dual_laplacian": np.linalg.eigvalsh(embedding.dual_laplacian.toarray()),
        "cycle flows of a step": np.sort(embedding.cycle_flows(step).values),
        "automatic like": _keeps_its_layout(grid),
        "columns": saved.fields(lv.load(INPUTS / "tables", columns=TABLE_COLUMNS)),
        "columns of pandas tables": saved.fields(_from_pandas()),
        "from arrays": saved.fields(saved.grids()["harbour"]),
        "refusals": {
            "unknown bus": or_refusal(lambda: grid.with_bus("99", demand=1)),
            "unknown line": or_refusal(lambda: grid.without(lines=["99"])),
            "taken bus": or_refusal(lambda: grid.with_new_bus("1")),
            "taken line": or_refusal(lambda: grid.with_new_line("1", "1", "5", 0.1)),
            "unknown view": or_refusal(lambda: lv.plot(embedding, view="nothing")),
        },
    }


def _risk(*arguments, **keywords):
    found = lv.risk(*arguments, **keywords)
    return [found.mean, found.std, found.overload_probability]


def _sampled(found):
    """Which lines a seed draws may change with numpy."""
    return [found.sampled, len(found.failed_ids)]


def _cycle_basis(grid, cycles):
    """Any basis will do."""
    buses = np.eye(len(grid.bus_ids))
    incidence = buses[:, grid.from_bus] - buses[:, grid.to_bus]
    return [cycles.shape, np.linalg.matrix_rank(cycles), abs(incidence @ cycles).max()]


def _keeps_its_layout(grid):
    automatic = lv.embed(grid, automatic=True)
    return np.allclose(lv.embed(grid.without("4"), like=automatic).positions, automatic.positions)


def _from_pandas():
    files = {"buses": "towns.csv", "lines": "wires.csv"}
    return lv.load({name: pd.read_csv(INPUTS / "tables" / file) for name, file in files.items()}, columns=TABLE_COLUMNS)


def frame(label):
    table = objects()[label].to_frame()
    columns = {name: [_cell(value) for value in table[name].tolist()] for name in table.columns}
    if label == "CycleFlows":
        # The order of faces is not promised.
        columns = {name: sorted(column) for name, column in columns.items()}
    return {"index names": list(table.index.names), "index": table.index.tolist(), "columns": columns}


def _cell(value):
    """The versions of pandas differ in how they mark a missing value."""
    return None if pd.isna(value) is True else value
