"""A PyPSA network as plain tables at one snapshot, from an object, a CSV folder, a workbook or a netCDF file.

PyPSA itself is never imported: that takes seconds, and its importers contact other hosts.
"""

import csv
import io
import re
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from math import inf, prod
from pathlib import Path
from typing import Any

from lodf_viz.model import limits
from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pypsa.csv_folder import SNAPSHOT_LEVELS, CsvFile, csv_files
from lodf_viz.readers.record import Record, frame_records, indexed_records
from lodf_viz.readers.sheet_rows import sheet_rows
from lodf_viz.readers.text import read_bytes, read_text

ONE_PORTS = ("generators", "storage_units", "stores", "loads", "shunt_impedances")
POWER_TABLES = (*ONE_PORTS, "links", "processes")
TYPES = ("line_types", "transformer_types")
TABLES = ("buses", "lines", "transformers", "links", "processes", *ONE_PORTS, *TYPES)
_SERIES = re.compile(r"p(_dispatch|_store)?_set|p\d*|q0|p_max_pu|s_max_pu|phase_shift(_opt)?|efficiency\d*|rate\d+")
#: Tables that have no bearing on the flows.
_IRRELEVANT = (
    *("network", "meta", "crs", "snapshots", "investment_periods"),
    *("carriers", "global_constraints", "shapes", "sub_networks"),
)
_OBJECTIVE = ("_objective", "objective")  # The second is its name before PyPSA 1.
_SCENARIOS = "{}: the network has scenarios. Choose one in PyPSA with n.get_scenario(name), and pass that."
_NETCDF_LOCK = threading.Lock()  # The netCDF library is not thread-safe.
_VALUES_AT_ONCE = 200_000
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
    is_optimised: bool = False
    version: str = ""
    #: The investment period of each snapshot, if there are periods.
    periods: list[str] = field(default_factory=list)
    unknown_tables: list[str] = field(default_factory=list)
    _period: float | None = None
    _active: dict[str, list[Record]] = field(default_factory=dict)

    def __getitem__(self, table: str) -> list[Record]:
        return self.tables.get(table, [])

    @property
    def ignored_set_points(self) -> bool:
        """Before PyPSA 1, ``p_set`` was 0 by default and did not bind an optimisation."""
        return self.is_optimised and self.version.startswith("0.")

    @property
    def loads_lack_power(self) -> bool:
        return bool(self["loads"]) and not any(row.has("p_set") or row.has("p") for row in self["loads"])

    @cached_property
    def may_change_branches(self) -> bool:
        """Whether lines can come and go, or their phase shifts can change, from one snapshot to another."""
        shifts = (series for (_, attribute), series in self.series.items() if attribute == "phase_shift_opt")
        return len(set(self.periods)) > 1 or any(series(0).fields for series in shifts)

    def is_outside_lifetime(self, row: Record) -> bool:
        if self._period is None:
            return False
        built = row.number("build_year", 0.0)
        return not built <= self._period < built + row.number("lifetime", inf, infinite=True)

    def is_active(self, row: Record) -> bool:
        """Only an optimisation by periods heeds lifetimes, and its results then show no power."""
        is_absent = self.is_optimised and self.is_outside_lifetime(row)
        return row.flag("active", True) and not (is_absent and not (row.number("p", 0.0) or row.number("p0", 0.0)))

    def active(self, table: str) -> list[Record]:
        # Without periods, the same rows are active in every snapshot.
        if self._period is not None or table not in self._active:
            self._active[table] = [row for row in self[table] if self.is_active(row)]
        return self._active[table]

    def size(self, row: Record, attribute: str) -> float:
        """The nominal power, or what an optimisation made of it. Exports drop a result of 0."""
        optimised = row.number(f"{attribute}_opt", 0.0)
        if row.flag(f"{attribute}_extendable", False) and (self.is_optimised or optimised):
            return optimised
        return row.number(attribute, 0.0, infinite=True)

    def move_to(self, position: int, tables: Collection[str] = TABLES) -> list[str]:
        """Write one snapshot's values over the static ones in these tables. Return the names that fit nothing."""
        unknown = []
        if self.periods and self.periods[position].isdecimal():
            self._period = float(self.periods[position])
        for (table, attribute), series in self.series.items():
            if table not in tables:
                continue
            values, rows = series(position), self._rows_by_name[table]
            # PyPSA's lpf takes the static phase shift even where a series exists.
            target = "phase_shift_series" if attribute == "phase_shift" else attribute
            for name in values.fields:
                if row := rows.get(name.strip()):
                    row.fields[target] = values.number(name) if values.has(name) else None
                else:
                    unknown.append(f"{name} ({table})")
        return list(dict.fromkeys(unknown))

    @cached_property
    def _rows_by_name(self) -> dict[str, dict[str, Record]]:
        return {table: {row.text("name"): row for row in self[table]} for table in TABLES}


def from_object(source: Any, problems: Problems) -> Network:
    name = str(source.name or "PyPSA network")
    if getattr(source, "has_scenarios", False):
        raise GridError(_SCENARIOS.format(name))
    labels = [label_of(snapshot) for snapshot in source.snapshots]
    network = Network(name, labels, getattr(source, "srid", 4326) == 4326)
    network.is_optimised = any(vars(source).get(key) is not None for key in _OBJECTIVE)
    network.periods = [str(snapshot[0]) for snapshot in source.snapshots if isinstance(snapshot, tuple)]
    for table in TABLES:
        if not hasattr(source, table):
            continue
        component = getattr(source, table)
        frame = component if hasattr(component, "columns") else component.static
        network.tables[table] = frame_records(frame, table, "name", problems)
        dynamic = getattr(source, f"{table}_t", {}) if frame is component else component.dynamic
        for attribute, values in dynamic.items():
            if _SERIES.fullmatch(attribute) and not values.empty:
                # The values are copied, since the user may change the network while its snapshots are still in use.
                names, rows = [*map(str, values.columns)], values.to_numpy(copy=True)
                network.series[table, attribute] = partial(_array_row, names, rows, f"{table}_t.{attribute}", problems)
    return network


def _array_row(names: list[str], rows: Any, place: str, problems: Problems, position: int) -> Record:
    return Record(dict(zip(names, rows[position].tolist(), strict=True)), place, problems)


def label_of(snapshot: Any) -> str:
    return " ".join(map(str, snapshot)) if isinstance(snapshot, tuple) else str(snapshot)


def from_folder(folder: Path, problems: Problems) -> Network:
    files = {stem: partial(CsvFile.from_path, path, problems) for stem, path in csv_files(folder).items()}
    if "buses" not in files:
        raise GridError(f"{folder} has no buses.csv. Give the folder that export_to_csv_folder wrote.")
    return _from_tables(folder.resolve().name, files, problems)


def from_workbook(path: Path, problems: Problems) -> Network:
    sheets = {
        title: partial(CsvFile.from_cells, rows, f"{path}, sheet {title}", problems)
        for title, rows in sheet_rows(path).items()
        if any(cell is not None for row in rows for cell in row)
    }
    if "buses" not in sheets:
        raise GridError(f"{path} has no sheet of buses. Give the workbook that export_to_excel wrote.")
    return _from_tables(path.stem, sheets, problems)


def _from_tables(name: str, files: Mapping[str, Callable[[], CsvFile]], problems: Problems) -> Network:
    if "scenarios" in files:
        raise GridError(_SCENARIOS.format(problems.file))

    def records(stem: str) -> list[Record]:
        return files[stem]().records() if stem in files else []

    snapshots, settings = records("snapshots"), records("network")
    labels = [" ".join(filter(None, map(row.text, SNAPSHOT_LEVELS))) or row.text("name") for row in snapshots]
    network = Network(name, labels or ["now"], all(row.number("srid", 4326) == 4326 for row in settings))
    network.is_optimised = any(row.has(key) for row in settings for key in _OBJECTIVE)
    network.version = "".join(row.text("pypsa_version") for row in settings)
    network.periods = [row.key("period") for row in snapshots]
    network.tables = {table: records(table) for table in TABLES}
    for stem, file in files.items():
        table, _, attribute = stem.partition("-")
        if table in TABLES and _SERIES.fullmatch(attribute):
            network.series[table, attribute] = partial(file().series, len(network.snapshots))
        elif table not in (*TABLES, *_IRRELEVANT):
            network.unknown_tables.append(stem)
    return network


def standard_types(table: str, problems: Problems) -> list[Record]:
    """The types that ship with PyPSA, which its files name without defining them."""
    package = find_spec("pypsa")
    if package is None or package.origin is None:
        raise GridError(f"This network uses PyPSA's standard {table.replace('_', ' ')}. {_INSTALL}")
    path = Path(package.origin).parent / "data" / "standard_types" / f"{table}.csv"
    rows = csv.DictReader(io.StringIO(read_text(path)))
    return [Record(row, row["name"], problems, f"PyPSA's {path.name}") for row in rows]


@contextmanager
def _open_netcdf(path: Path, content: bytes) -> Iterator[Any]:
    """The file, opened from memory so that no name can be taken for a URL."""
    try:
        import netCDF4
    except ImportError:
        raise GridError(f"{path}: reading a netCDF file needs PyPSA. {_INSTALL}") from None
    with _NETCDF_LOCK, netCDF4.Dataset("network", memory=content) as dataset:
        dataset.set_auto_mask(False)
        yield dataset


def from_netcdf(path: Path, problems: Problems) -> Network:
    content = read_bytes(path)
    with _open_netcdf(path, content) as dataset:
        return _from_dataset(dataset, path, content, problems)


def _from_dataset(dataset: Any, path: Path, content: bytes, problems: Problems) -> Network:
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
    network.is_optimised = any(hasattr(dataset, f"network_{key}") for key in _OBJECTIVE)
    network.version = str(getattr(dataset, "network_pypsa_version", ""))
    if "snapshots_period" in variables:
        network.periods = [*map(str, _column(variables["snapshots_period"]))]
    for table in TABLES:
        columns = {
            key.removeprefix(f"{table}_"): _column(variable)
            for key, variable in variables.items()
            if key.startswith(f"{table}_") and variable.dimensions[:1] == (f"{table}_i",)
        }
        rows = (dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True))
        network.tables[table] = indexed_records(((row["i"], row) for row in rows), table, "name", problems)
        for key in variables:
            attribute = key.removeprefix(f"{table}_t_")
            if attribute != key and _SERIES.fullmatch(attribute):
                names = [*map(str, _column(variables[f"{key}_i"]))]
                network.series[table, attribute] = _NetcdfSeries(path, content, key, names, problems)
    return network


def _column(variable: Any) -> list[Any]:
    import netCDF4

    values = variable[:]
    if " since " in getattr(variable, "units", ""):
        values = netCDF4.num2date(values, variable.units, getattr(variable, "calendar", "standard"))
    return list(values.tolist())


@dataclass
class _NetcdfSeries:
    """It is unpacked a run of snapshots at a time, since a year of it may be far larger than the file."""

    path: Path
    content: bytes
    key: str
    names: list[str]
    problems: Problems
    _start: int = -1
    _rows: Any = None

    def __call__(self, position: int) -> Record:
        length = max(_VALUES_AT_ONCE // max(len(self.names), 1), 1)
        if (start := position - position % length) != self._start:
            with _open_netcdf(self.path, self.content) as dataset:
                variable, run = dataset.variables[self.key], slice(start, start + length)
                self._rows = variable[run, :] if variable.dimensions[0] == "snapshots" else variable[:, run].T
            self._start = start
        return _array_row(self.names, self._rows, self.key, self.problems, position - start)
