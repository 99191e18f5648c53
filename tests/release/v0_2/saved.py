"""The grids that 0.2.0 saved, and what is observed of them."""

import numpy as np

import lodf_viz as lv
from tests.release.recording import COORDS, GRID, INPUTS

ENDINGS = ("json", "xlsx", "m")
_FIELDS = (
    *("bus_ids", "bus_names", "line_ids", "from_bus", "to_bus", "reactance", "rating", "phase_shift", "base_mva"),
    *("generation", "demand", "capacity", "reference_buses", "positions", "geographic"),
)


def grids():
    harbour = lv.Grid(
        bus_ids=["dock", "Köln 1", "=2", "007", "isle", "rock"],
        line_ids=["a,b", "it's", "3", "50%", "cable"],
        from_bus=[0, 1, 2, 2, 4],
        to_bus=[1, 2, 0, 3, 5],
        reactance=[0.1, 0.17, 0.23, -0.04, 0.3],
        generation=[90, 0, 15, 0, 12, 0],
        demand=[0, 60, 0, 45, 0, 12],
        name="The harbour",
        bus_names=["Dock", "Köln", "Old 'mill'", "Pump", "Isle", "Rock"],
        capacity=[np.inf, 0, 40, 0, 20, 0],
        rating=[80, 0, 55.5, 50, 0],
        phase_shift=[0, 0.02, 0, 0, 0],
        reference_buses=[0, 4],
        base_mva=50,
        positions=[[0, 0], [2, 0.5], [1, 2], [1, 3], [4, 0], [4, 1]],
        credit="The harbour master",
        notes=("The tide is left out.", "The pump's load is a guess."),
        warnings=("The pump's load is a guess.",),
    )
    return {
        "valley": lv.load(GRID, COORDS),
        "harbour": harbour,
        "torus": lv.load("torus:3"),
        "network": lv.load(INPUTS / "network", snapshot="flood"),
    }


def fields(grid):
    return {name: getattr(grid, name) for name in _FIELDS}


def contents(path):
    """Only JSON keeps the snapshots and the outline."""
    grid = lv.load(path)
    more = ("name", "period", "credit", *("snapshots", "snapshot", "outline") * (path.suffix == ".json"))
    return fields(grid) | {name: getattr(grid, name) for name in more} | {"flows": lv.Solver(grid).flows}
