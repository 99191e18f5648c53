"""PowerModels' network data as JSON. It is a MATPOWER case by other names, and is read as one."""

import os
from dataclasses import replace
from math import degrees, inf
from pathlib import Path
from typing import Any

import numpy as np

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.matpower.reader import read_case
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_json

_PD, _GS = 2, 4
#: The field that says whether one of these is in service. ``rundcpf`` passes over them.
_LEFT_OUT = {"dcline": "br_status", "storage": "status", "switch": "status", "convdc": "status"}


def read_powermodels(path: str | os.PathLike[str]) -> Grid:
    """Read what PowerModels' ``export_file`` wrote. A bus's id is its number, and a line's is its index."""
    content, problems = read_json(Path(path)), Problems(str(path))
    if isinstance(content, dict) and "nw" in content:
        raise GridError(f"{path} holds several PowerModels networks. Save one of those under 'nw'.")
    if not isinstance(content, dict) or not {"bus", "branch"} <= content.keys():
        raise GridError(f"{path} holds no PowerModels network with bus and branch. Give the case, not its solution.")
    settings = Record(content, "", problems)
    base = settings.positive("baseMVA")
    mw, degree = (base, degrees(1)) if settings.flag("per_unit", False) else (1.0, 1.0)

    def in_service(table: str, status: str = "status") -> list[Record]:
        return [row for row in _records(content, table, problems) if row.number(status, 1.0)]

    bus_rows, branch_rows = _records(content, "bus", problems), _records(content, "branch", problems)
    buses = [[_number(row), row.number("bus_type"), *[0] * 6, row.number("va", 0.0) * degree] for row in bus_rows]
    by_number = {bus[0]: bus for bus in buses}
    for table, field, column in (("load", "pd", _PD), ("shunt", "gs", _GS)):
        for row in in_service(table):
            if bus := by_number.get(row.number(f"{table}_bus")):
                bus[column] += row.number(field) * mw
            else:
                row.fault(f"{table}_bus", "this bus does not exist", "Name one of the file's buses")
    for row, bus in zip(bus_rows, buses, strict=True):  # Early versions keep these in the bus.
        bus[_PD] += row.number("pd", 0.0) * mw
        bus[_GS] += row.number("gs", 0.0) * mw
    generators = [
        [row.number("gen_bus"), row.number("pg") * mw, 0, 0, 0, 1, base, 1, row.number("pmax", inf, infinite=True) * mw]
        for row in in_service("gen", "gen_status")
    ]
    case = {
        "baseMVA": base,
        "bus": np.array(buses),
        "bus_name": [row.text("name") for row in bus_rows],
        "gen": np.array(generators),
        "branch": np.array([_branch(row, mw, degree) for row in branch_rows]),
        **{table: in_service(table, status) for table, status in _LEFT_OUT.items()},
    }
    problems.check()
    grid = read_case(case, str(path))
    return replace(grid, line_ids=tuple(branch_rows[int(row) - 1].text("key") for row in grid.line_ids))


def _records(content: dict[str, Any], table: str, problems: Problems) -> list[Record]:
    """In the order of their indices, which Julia does not keep."""
    stored = content.get(table) or {}
    if not isinstance(stored, dict) or not all(isinstance(fields, dict) for fields in stored.values()):
        problems.add("this is not a set of components by index", "Save the network again", row=table)
        return []
    keys = sorted(stored, key=lambda key: (len(key), key))
    return [Record({**stored[key], "key": key}, f"{table} {quoted(key)}", problems) for key in keys]


def _number(bus: Record) -> float:
    return bus.number("bus_i" if bus.has("bus_i") else "key")


def _branch(row: Record, mw: float, degree: float) -> list[float]:
    rating = row.number("rate_a", 0.0, infinite=True) * mw
    tap, shift, status = row.number("tap", 1.0), row.number("shift", 0.0) * degree, row.number("br_status", 1.0)
    return [row.number("f_bus"), row.number("t_bus"), 0, row.number("br_x"), 0, rating, 0, 0, tap, shift, status]
