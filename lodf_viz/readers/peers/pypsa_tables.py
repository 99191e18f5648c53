"""A PyPSA network as plain tables at one snapshot, from an object, a CSV folder or a netCDF file.

PyPSA itself is never imported: that takes seconds, and its importers contact other hosts.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lodf_viz import limits
from lodf_viz.display import count
from lodf_viz.errors import GridError
from lodf_viz.readers.peers.record import Record, frame_records, indexed_records
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.text import read_bytes, read_text

ONE_PORTS = ("generators", "storage_units", "stores", "loads", "shunt_impedances")
TYPES = ("line_types", "transformer_types")
TABLES = ("buses", "lines", "transformers", "links", "processes", *ONE_PORTS, *TYPES)
_SERIES = re.compile(r"p_set|p|p0|p_max_pu|s_max_pu|phase_shift|efficiency\d*|rate\d+")
_SNAPSHOT_LEVELS = ("period", "timestep", "snapshot")
_SCENARIOS = "{}: the network has scenarios. Choose one in PyPSA with n.get_scenario(name), and pass that."
_INSTALL = "Install it with: pip install pypsa"

#: Given a snapshot's position, the values of one attribute by component name.
Series = Callable[[int], dict[str, Any]]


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

    def move_to(self, position: int) -> None:
        """Write the series' values at one snapshot over the static ones."""
        for (table, attribute), series in self.series.items():
            values = series(position)
            # PyPSA's lpf takes the static phase shift even where a series exists.
            target = "phase_shift_series" if attribute == "phase_shift" else attribute
            for record in self[table]:
                if (name := record.text("name")) in values:
                    record.fields[target] = values[name]


def from_object(source: Any, problems: Problems) -> Network:
    name = str(source.name or "PyPSA network")
    if getattr(source, "has_scenarios", False):
        raise GridError(_SCENARIOS.format(name))
    labels = [_label(snapshot) for snapshot in source.snapshots]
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
                network.series[table, attribute] = partial(_frame_row, values)
    return network


def _frame_row(frame: Any, position: int) -> dict[str, Any]:
    return {} if frame.empty else {str(name): value for name, value in frame.iloc[position].items()}


def _label(snapshot: Any) -> str:
    return " ".join(map(str, snapshot)) if isinstance(snapshot, tuple) else str(snapshot)


def csv_files(folder: Path) -> dict[str, Path]:
    """A folder's CSV files by their lower-case stem."""
    return {path.stem.lower(): path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".csv"}


def from_folder(folder: Path, problems: Problems) -> Network:
    files = csv_files(folder)
    if "scenarios" in files:
        raise GridError(_SCENARIOS.format(folder.name))
    if "buses" not in files:
        raise GridError(f"{folder.name} has no buses.csv. Give the folder that export_to_csv_folder wrote.")

    def records(stem: str) -> list[Record]:
        return _csv_records(files[stem], problems) if stem in files else []

    labels = [
        " ".join(filter(None, map(row.text, _SNAPSHOT_LEVELS))) or row.text("name")
        for row in records("snapshots")
    ]
    degrees = all(row.number("srid", 4326) == 4326 for row in records("network"))
    network = Network(folder.resolve().name, labels or ["now"], degrees)
    network.tables = {table: records(table) for table in TABLES}
    for stem, path in files.items():
        table, _, attribute = stem.partition("-")
        if table in TABLES and _SERIES.fullmatch(attribute):
            network.series[table, attribute] = partial(_csv_series, path, len(network.snapshots), problems)
    return network


def _csv_rows(path: Path, problems: Problems) -> Iterator[Record]:
    """Rows with their cells by position, the header first. Empty rows and a title are passed over."""
    text = read_text(path)
    head = text[:65_536].splitlines()[:20]
    delimiter = max(",;\t", key=lambda mark: sum(mark in line for line in head))
    decimal_comma = delimiter != "," and bool(re.search(rf"(^|{delimiter})-?\d+,\d", text, re.MULTILINE))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    file = f"{problems.file}/{path.name}"
    width = 0
    try:
        for cells in reader:
            filled = [cell for cell in cells if cell.strip()]
            if not filled:
                continue
            if not width and len(filled) == 1 and _is_title(cells[0], head, delimiter):
                continue
            width = width or len(cells)
            row = Record({"cells": cells[:width]}, f"row {reader.line_num}", problems, file, decimal_comma)
            if len(cells) < width or any(cell.strip() for cell in cells[width:]):
                cause = f"{count(len(cells), 'cell')} under a header of {width}"
                row.fault("", cause, "Check that the file is not cut short, and quote text with commas")
            yield row
    except csv.Error as error:
        problems.add(str(error), "Close its quotes, or remove the column", row=reader.line_num, file=file)


def _is_title(first_cell: str, head: Sequence[str], delimiter: str) -> bool:
    return first_cell.strip().lower() not in ("", "name", "snapshot") and any(
        delimiter in row for row in head
    )


def _csv_records(path: Path, problems: Problems) -> list[Record]:
    rows = list(_csv_rows(path, problems))
    if not rows:
        problems.add("the file has no header", "Export the network again", file=path.name)
        return []
    header = [re.sub(r"\s+", "_", cell.strip().lower()) for cell in rows[0].fields["cells"]]
    # As in PyPSA, the first column holds the names, whatever its heading.
    if "name" not in header and header[0] not in _SNAPSHOT_LEVELS:
        header[0] = "name"
    for heading in {heading for heading in header if heading and header.count(heading) > 1}:
        rows[0].fault(heading, "two columns have this heading", "Remove one")
    for row in rows:
        row.fields = dict(zip(header, row.fields["cells"], strict=False))
    return rows[1:]


def _csv_series(path: Path, snapshots: int, problems: Problems, position: int) -> dict[str, Any]:
    names: list[str] = []
    values: dict[str, Any] = {}
    total = -1
    for total, row in enumerate(_csv_rows(path, problems)):
        if total == 0:
            names = [cell.strip() for cell in row.fields["cells"][1:]]
        elif total == position + 1:
            row.fields = dict(zip(names, row.fields["cells"][1:], strict=False))
            values = {name: row.number(name) if row.has(name) else None for name in row.fields}
    if total != snapshots:
        found = f"{count(max(total, 0), 'row')} of values for {count(snapshots, 'snapshot')}"
        problems.add(f"{found}, so a file is cut short", "Export the network again", file=path.name)
    return values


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
        raise GridError(f"{path.name}: reading a netCDF file needs PyPSA. {_INSTALL}") from None
    dataset = netCDF4.Dataset("network", memory=read_bytes(path))
    dataset.set_auto_mask(False)
    return dataset


def from_netcdf(dataset: Any, name: str, problems: Problems) -> Network:
    variables = dataset.variables
    if "buses_i" not in variables:
        raise GridError(f"{name} holds no PyPSA buses. Give a file that export_to_netcdf wrote.")
    if "scenario" in variables:
        raise GridError(_SCENARIOS.format(name))
    # A compressed file can declare far more values than it stores. A value takes about 64 bytes in Python.
    limits.UNPACKED_BYTES.check(64 * sum(v.size for v in variables.values() if v.ndim == 1), name)

    levels = [variables[key] for level in _SNAPSHOT_LEVELS if (key := f"snapshots_{level}") in variables]
    levels = levels or [variables[key] for key in ["snapshots"] if key in variables]
    labels = [_label(parts) for parts in zip(*map(_column, levels), strict=True)]
    network = Network(name, labels or ["now"], getattr(dataset, "network_srid", 4326) == 4326)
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
                network.series[table, attribute] = partial(_netcdf_row, variable, variables[f"{key}_i"])
    return network


def _column(variable: Any) -> list[Any]:
    import netCDF4

    values = variable[:]
    if " since " in getattr(variable, "units", ""):
        return list(netCDF4.num2date(values, variable.units, getattr(variable, "calendar", "standard")))
    return list(values.tolist())


def _netcdf_row(variable: Any, names: Any, position: int) -> dict[str, Any]:
    row = variable[position, :] if variable.dimensions[0] == "snapshots" else variable[:, position]
    return dict(zip(map(str, _column(names)), row.tolist(), strict=True))
