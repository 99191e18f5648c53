"""A PyPSA network as plain tables at one snapshot, from an object, a CSV folder or a netCDF file.

PyPSA itself is never imported: that takes seconds, and its importers contact other hosts.
"""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from math import prod
from pathlib import Path
from typing import Any

from lodf_viz import limits
from lodf_viz.errors import GridError
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pypsa.csv_folder import SNAPSHOT_LEVELS, CsvFile, csv_files
from lodf_viz.readers.record import Record, frame_records, indexed_records
from lodf_viz.readers.text import read_bytes, read_text

ONE_PORTS = ("generators", "storage_units", "stores", "loads", "shunt_impedances")
TYPES = ("line_types", "transformer_types")
TABLES = ("buses", "lines", "transformers", "links", "processes", *ONE_PORTS, *TYPES)
_SERIES = re.compile(r"p_set|p|p0|p_max_pu|s_max_pu|phase_shift|efficiency\d*|rate\d+")
_SCENARIOS = "{}: the network has scenarios. Choose one in PyPSA with n.get_scenario(name), and pass that."
_INSTALL = "Install it with: pip install pypsa"

#: Given a snapshot's position, the values of one attribute by component name.
Series = Callable[[int], Record]


@dataclass
class Network:
    """Each table's records, which all have a ``name``, and the series by table and attribute."""

    name: str
    snapshots: list[str]
    degrees: bool
    tables: dict[str, list[Record]] = field(default_factory=dict)
    series: dict[tuple[str, str], Series] = field(default_factory=dict)

    def __getitem__(self, table: str) -> list[Record]:
        return self.tables.get(table, [])

    def move_to(self, position: int) -> list[str]:
        """Write one snapshot's values over the static ones. Return the names that fit nothing."""
        unknown = []
        for (table, attribute), series in self.series.items():
            values, rows = series(position), {row.text("name"): row for row in self[table]}
            # PyPSA's lpf takes the static phase shift even where a series exists.
            target = "phase_shift_series" if attribute == "phase_shift" else attribute
            for name in values.fields:
                if row := rows.get(name.strip()):
                    row.fields[target] = values.number(name) if values.has(name) else None
                else:
                    unknown.append(f"{name} ({table})")
        return list(dict.fromkeys(unknown))


def from_object(source: Any, problems: Problems) -> Network:
    name = str(source.name or "PyPSA network")
    if getattr(source, "has_scenarios", False):
        raise GridError(_SCENARIOS.format(name))
    labels = [label_of(snapshot) for snapshot in source.snapshots]
    network = Network(name, labels, getattr(source, "srid", 4326) == 4326)
    for table in TABLES:
        if not hasattr(source, table):
            continue
        component = getattr(source, table)
        frame = component if hasattr(component, "columns") else component.static
        network.tables[table] = frame_records(frame, table, "name", problems)
        dynamic = getattr(source, f"{table}_t", {}) if frame is component else component.dynamic
        for attribute, values in dynamic.items():
            if _SERIES.fullmatch(attribute):
                network.series[table, attribute] = partial(_frame_row, values, f"{table}_t.{attribute}", problems)
    return network


def _frame_row(frame: Any, place: str, problems: Problems, position: int) -> Record:
    values = () if frame.empty else frame.iloc[position].items()
    return Record({str(name): value for name, value in values}, place, problems)


def label_of(snapshot: Any) -> str:
    return " ".join(map(str, snapshot)) if isinstance(snapshot, tuple) else str(snapshot)


def from_folder(folder: Path, problems: Problems) -> Network:
    files = csv_files(folder)
    if "scenarios" in files:
        raise GridError(_SCENARIOS.format(folder))
    if "buses" not in files:
        raise GridError(f"{folder} has no buses.csv. Give the folder that export_to_csv_folder wrote.")

    def records(stem: str) -> list[Record]:
        return CsvFile(files[stem], problems).records() if stem in files else []

    labels = [
        " ".join(filter(None, map(row.text, SNAPSHOT_LEVELS))) or row.text("name") for row in records("snapshots")
    ]
    degrees = all(row.number("srid", 4326) == 4326 for row in records("network"))
    network = Network(folder.resolve().name, labels or ["now"], degrees)
    network.tables = {table: records(table) for table in TABLES}
    for stem, path in files.items():
        table, _, attribute = stem.partition("-")
        if table in TABLES and _SERIES.fullmatch(attribute):
            network.series[table, attribute] = partial(CsvFile(path, problems).series, len(network.snapshots))
    return network


def standard_types(table: str, problems: Problems) -> list[Record]:
    """The types that ship with PyPSA, which its files name without defining them."""
    package = find_spec("pypsa")
    if package is None or package.origin is None:
        raise GridError(f"This network uses PyPSA's standard {table.replace('_', ' ')}. {_INSTALL}")
    path = Path(package.origin).parent / "data" / "standard_types" / f"{table}.csv"
    rows = csv.DictReader(io.StringIO(read_text(path)))
    return [Record(row, row["name"], problems, f"PyPSA's {path.name}") for row in rows]


def open_netcdf(path: Path) -> Any:
    """The file, opened from memory so that no name can be taken for a URL. The caller closes it."""
    try:
        import netCDF4
    except ImportError:
        raise GridError(f"{path}: reading a netCDF file needs PyPSA. {_INSTALL}") from None
    dataset = netCDF4.Dataset("network", memory=read_bytes(path))
    dataset.set_auto_mask(False)
    return dataset


def from_netcdf(dataset: Any, path: Path, problems: Problems) -> Network:
    variables = dataset.variables
    if "buses_i" not in variables:
        raise GridError(f"{path} holds no PyPSA buses. Give a file that export_to_netcdf wrote.")
    if "scenario" in variables:
        raise GridError(_SCENARIOS.format(path))
    # A compressed file can declare far more values than it stores. A value takes about 64 bytes in Python.
    read = (max(v.shape) if "_t_" in key and v.ndim == 2 else prod(v.shape) for key, v in variables.items())
    limits.UNPACKED_BYTES.check(64 * sum(read), str(path))

    levels = [variables[key] for level in SNAPSHOT_LEVELS if (key := f"snapshots_{level}") in variables]
    levels = levels or [variables[key] for key in ["snapshots"] if key in variables]
    labels = [label_of(parts) for parts in zip(*map(_column, levels), strict=True)]
    network = Network(path.stem, labels or ["now"], getattr(dataset, "network_srid", 4326) == 4326)
    for table in TABLES:
        columns = {
            key.removeprefix(f"{table}_"): _column(variable)
            for key, variable in variables.items()
            if key.startswith(f"{table}_") and variable.dimensions[:1] == (f"{table}_i",)
        }
        rows = (dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True))
        network.tables[table] = indexed_records(((row["i"], row) for row in rows), table, "name", problems)
        for key, variable in variables.items():
            attribute = key.removeprefix(f"{table}_t_")
            if attribute != key and _SERIES.fullmatch(attribute):
                network.series[table, attribute] = partial(_netcdf_row, variable, variables[f"{key}_i"], problems)
    return network


def _column(variable: Any) -> list[Any]:
    import netCDF4

    values = variable[:]
    if " since " in getattr(variable, "units", ""):
        values = netCDF4.num2date(values, variable.units, getattr(variable, "calendar", "standard"))
    return list(values.tolist())


def _netcdf_row(variable: Any, names: Any, problems: Problems, position: int) -> Record:
    row = variable[position, :] if variable.dimensions[0] == "snapshots" else variable[:, position]
    return Record(dict(zip(map(str, _column(names)), row.tolist(), strict=True)), variable.name, problems)
