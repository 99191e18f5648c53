"""A pandapower network as plain tables, from an object, a JSON file or a workbook.

pandapower's own loader imports and builds whatever classes a file names. Here the file is only ever data.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import is_zipfile

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.record import Record, frame_records, indexed_records
from lodf_viz.readers.sheet_rows import sheet_names, sheet_rows
from lodf_viz.readers.text import read_json


class Net:
    """Tables by name, as records with their ``index``, and the network's own fields in ``settings``."""

    def __init__(self, content: Mapping[str, Any], problems: Problems) -> None:
        self._content = content
        self._tables: dict[str, list[Record]] = {}
        self._steps: dict[str, dict[tuple[str, float], Record]] = {}
        self.problems = problems
        scalars = {key: content.get(key) for key in ("name", "sn_mva", "version")}
        self.settings = Record(scalars, "", problems)
        self.is_version_2 = self.settings.text("version").startswith("2.")

    def __getitem__(self, table: str) -> list[Record]:
        if table not in self._tables:
            self._tables[table] = self._records(table)
        return self._tables[table]

    def in_service(self, table: str) -> list[Record]:
        return [row for row in self[table] if row.flag("in_service", True)]

    def characteristic(self, kind: str, row: Record, position: str) -> Record:
        """The entry of a tap or shunt table for the position that this row is at."""
        table = f"{kind}_characteristic_table"
        if table not in self._steps:
            self._steps[table] = {(step.key("id_characteristic"), step.number("step")): step for step in self[table]}
        step = self._steps[table].get((row.key("id_characteristic_table"), row.number(position)))
        if step is None:
            row.fault(position, f"{table} has no entry for this position", "Add one")
            # The fields of the missing entry are no further problem.
            return Record({}, "", Problems(""))
        return step

    def on_curve(self, index: str, x: float) -> float | None:
        """A stored characteristic's value, if it has a point there or is the default spline."""
        from scipy.interpolate import make_interp_spline

        try:
            stored = next(row.fields["object"] for row in self["characteristic"] if row.key("index") == index)
            curve = _unwrap(stored) if isinstance(stored, dict) else vars(stored)
            points = dict(sorted(zip(_unwrap(curve["x_vals"]), _unwrap(curve["y_vals"]), strict=True)))
            if x in points:
                return float(points[x])
            if curve["interpolator_kind"] == "interp1d" and not curve["kwargs"]:
                return float(make_interp_spline(list(points), list(points.values()), k=2)(x))
        except (StopIteration, ValueError, TypeError, LookupError, RecursionError, OverflowError):
            pass
        return None

    def _records(self, table: str) -> list[Record]:
        stored = self._content.get(table)
        if stored is None:
            return []
        if hasattr(stored, "columns"):
            return frame_records(stored, table, "index", self.problems)
        try:
            frame = _unwrap(stored)
            rows = (dict(zip(frame["columns"], cells, strict=True)) for cells in frame["data"])
            return indexed_records(zip(frame["index"], rows, strict=True), table, "index", self.problems)
        except (ValueError, TypeError, LookupError, RecursionError):
            remedy = "Save the network again with pandapower.to_json"
            self.problems.add("this is not a table with columns, index and data", remedy, row=table)
            return []


def _unwrap(stored: Any) -> Any:
    """What is stored under ``_object``, perhaps as JSON text. The class beside it is not looked at."""
    inner = stored.get("_object", stored) if isinstance(stored, dict) else stored
    return json.loads(inner) if isinstance(inner, str) else inner


def is_pandapower_workbook(path: str) -> bool:
    sheets = sheet_names(path)
    return "bus" in sheets and ("dtypes" in sheets or {"parameters", "line_std_types"} <= sheets)


def _from_workbook(path: Path) -> Net:
    """Each sheet is a table whose first column is its index. The network's own fields are the sheet ``parameters``."""
    content: dict[str, Any] = {}
    for title, (header, *rows) in ((title, rows) for title, rows in sheet_rows(path).items() if rows):
        filled = [(row + [None] * len(header))[: len(header)] for row in rows if any(c is not None for c in row)]
        columns = [str(heading) for heading in header[1:]]
        content[title] = {"columns": columns, "index": [row[0] for row in filled], "data": [row[1:] for row in filled]}
    if parameters := content.get("parameters"):
        if parameters["columns"] == ["parameter"]:  # One to a row, in early versions.
            content |= {key: row[0] for key, row in zip(parameters["index"], parameters["data"], strict=True)}
        elif parameters["data"]:
            content |= dict(zip(parameters["columns"], parameters["data"][0], strict=True))
    return Net(content, Problems(str(path)))


def from_file(path: Path) -> Net:
    if is_zipfile(path):
        return _from_workbook(path)
    stored = read_json(path)
    try:
        content = _unwrap(stored)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or "bus" not in content:
        raise GridError(f"{path} holds no pandapower network. Give a file that pandapower.to_json wrote.")
    return Net(content, Problems(str(path)))
