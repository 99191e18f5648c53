"""A grid from files that belong together: one file, a folder, a zip, or a list of paths."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lodf_viz.display import listing
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.readers.archives import is_hidden, unpacked
from lodf_viz.readers.formats import Format, format_of, remedy_for
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pypsa import is_pypsa_folder
from lodf_viz.readers.pypsa.components import TABLES
from lodf_viz.readers.pypsa.csv_folder import csv_files
from lodf_viz.readers.tables.assemble import assemble
from lodf_viz.readers.tables.positions import geojson_table, has_positions, is_geojson, placed
from lodf_viz.readers.tables.sheets import csv_table, workbook_tables
from lodf_viz.readers.tables.table import Table
from lodf_viz.readers.text import read_bytes, read_text

_BUS_WORD = re.compile(r"bus(?:s?es)?|nodes?", re.IGNORECASE)
_LINE_WORD = re.compile(r"lines?|branch(?:es)?|edges?", re.IGNORECASE)
_TABLE_NAME = re.compile(rf"(.*[\W_])?({_BUS_WORD.pattern}|{_LINE_WORD.pattern}|coord\w*)", re.IGNORECASE)
_PROSE_NAME = re.compile(r"(readme|notice|licen[cs]e|copying|cc-by)[\w.-]*(?<!\.csv)", re.IGNORECASE)
_NO_HEADER = (
    "no header is recognised",
    "Head buses 'bus,generation,load', lines 'from,to,x', and coordinates 'bus,x,y' or 'bus,lon,lat'",
)


def read_path(path: str, snapshot: Any) -> Grid:
    """The grid in a file or a folder. A CSV file of buses or lines brings its sibling along."""
    if Path(path).is_dir():
        return replace(_read_folder(path, snapshot), name=Path(path).resolve().name)
    return read_together([path, *_sibling(path)], snapshot)


def read_together(paths: Sequence[str], snapshot: Any) -> Grid:
    """The grid in these files, each of which must be a grid, a table or coordinates."""
    if not paths:
        raise GridError("No file was given. Give a grid file, or bus and line tables.")
    if _is_in_pypsa_export(paths):
        return Format.PYPSA.read(str(Path(paths[0]).parent), snapshot)
    found = _Found(Problems(listing(paths)))
    for path in dict.fromkeys(paths):
        found.add(path, asked_for=True)
    return found.grid(_name_of_tables(paths), snapshot)


def read_coordinates(path: str) -> Table:
    """The table of positions in a CSV, xlsx or GeoJSON file."""
    found = _Found(Problems(path))
    found.add(path, asked_for=True)
    tables = [table for table in found.tables if has_positions(table)]
    if len(tables) != 1:
        found.problems.check()
        raise GridError(
            f"{path} holds {'several tables of' if tables else 'no'} coordinates. "
            "Give one table headed 'bus,x,y' or 'bus,lon,lat', or GeoJSON points."
        )
    return tables[0]


def may_read(path: str, file: Path) -> bool:
    """Whether :func:`read_path` may take part of the grid from this existing file."""
    source = Path(path)
    if source.is_dir():
        return source.resolve() in file.resolve().parents
    if not source.is_file():
        return False
    partners = csv_files(source.parent).values() if _is_in_pypsa_export([path]) else map(Path, _sibling(path))
    return any(other.exists() and file.samefile(other) for other in (source, *partners))


def refuse_snapshot(snapshot: Any, source: str) -> None:
    if snapshot is not None:
        raise GridError(f"{source} has no snapshots: only a PyPSA network does. Leave the snapshot out.")


@dataclass
class _Found:
    """Files, sorted by what they hold."""

    problems: Problems
    grids: list[tuple[str, Format | None]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def add(self, path: str, asked_for: bool) -> None:
        kind = format_of(path)
        if Path(path).is_dir():
            self.grids.append((path, None))
        elif kind in (Format.CSV, None) and _PROSE_NAME.fullmatch(Path(path).name):
            self.skipped += [Path(path).name] * asked_for
        elif kind is Format.CSV:
            name = Path(path).name
            # Other text, such as a README, may hold words that pass for a header.
            if asked_for or name.lower().endswith((".csv", ".tsv", ".tab")) or _TABLE_NAME.fullmatch(Path(path).stem):
                self._add_table(csv_table(read_bytes(path), path, self.problems), path, name, asked_for)
        elif kind is Format.WORKBOOK:
            sheets = workbook_tables(read_bytes(path), path, self.problems)
            needed = asked_for and all(table is None for table in sheets.values())
            for title, table in sheets.items():
                self._add_table(table, f"{path}, sheet {title}", title, needed)
        elif kind is Format.GEOJSON:
            self.tables.append(geojson_table(_geojson(path), path, self.problems))
        elif kind is not None:
            if asked_for or kind is not Format.ZIP:
                self.grids.append((path, kind))
        elif asked_for:
            read_bytes(path)  # A file that is missing or empty has a better message.
            self.problems.add("this format is not read", remedy_for(path), file=path)

    def _add_table(self, table: Table | None, file: str, name: str, needed: bool) -> None:
        if table is not None:
            self.tables.append(table)
        elif needed or _BUS_WORD.search(name) or _LINE_WORD.search(name):
            self.problems.add(*_NO_HEADER, file=file)
        else:
            self.skipped.append(name)

    def grid(self, name: str, snapshot: Any) -> Grid:
        lines = [table for table in self.tables if table.holds_lines]
        others = [table for table in self.tables if not table.holds_lines]
        sources = [*(path for path, _ in self.grids), *(table.file for table in lines)]
        if len(sources) != 1:
            self.problems.check()
            if sources:
                raise GridError(f"There are several grids: {listing(sources)}. Give one of them.")
            raise GridError(
                f"{self.problems.file}: there is no grid file and no table of lines. "
                "Add a grid file, or a table lines.csv headed 'from,to,x'."
            )
        # Of two tables of buses, the one that only places them is the coordinates.
        others.sort(key=lambda table: not table.holds_power)
        files = listing([table.file for table in others])
        buses = others.pop(0) if lines and others else None
        if len(others) > 1 or not all(map(has_positions, others)):
            self.problems.check()
            raise GridError(
                f"{files}: beside the grid, only one table of coordinates is read. "
                "Put generation and load in the bus table, and leave other tables out."
            )
        if lines:
            refuse_snapshot(snapshot, sources[0])
            grid = assemble(name, lines[0], buses)
        else:
            self.problems.check()
            grid = _read_grid_file(*self.grids[0], snapshot)
        if self.skipped:
            note = f"Not read, since no header is recognised: {listing(self.skipped)}."
            grid = replace(grid, notes=(*grid.notes, note))
        return placed(grid, others[0]) if others else grid


def _read_grid_file(path: str, kind: Format | None, snapshot: Any) -> Grid:
    if kind is None:
        return read_path(path, snapshot)
    if kind is Format.ZIP:
        with unpacked(read_bytes(path), path) as folder:
            grid = _read_folder(str(folder), snapshot)
        notes = tuple(note.replace(str(folder), path) for note in grid.notes)
        return replace(grid, name=Path(path).stem, notes=notes)
    if not kind.value.has_snapshots:
        refuse_snapshot(snapshot, path)
    return kind.read(path, snapshot)


def _read_folder(folder: str, snapshot: Any) -> Grid:
    entries = _entries(folder)
    if _is_pypsa(folder):
        return Format.PYPSA.read(folder, snapshot)
    found = _Found(Problems(folder))
    for entry in entries:
        if Path(entry).is_file():
            found.add(entry, asked_for=False)
    inner = [entry for entry in entries if Path(entry).is_dir() and not Path(entry).is_symlink()]
    if len(inner) == 1 and not (found.grids or found.tables or found.problems):
        return _read_folder(inner[0], snapshot)
    return found.grid(Path(folder).name, snapshot)


def _is_in_pypsa_export(paths: Sequence[str]) -> bool:
    parents = {Path(path).parent for path in paths}
    is_named = any(Path(path).name.lower() in ("buses.csv", "lines.csv") for path in paths)
    return is_named and len(parents) == 1 and _is_pypsa(str(parents.pop()))


def _is_pypsa(folder: str) -> bool:
    """Bus and line tables may borrow PyPSA's ``bus0``. Only they keep their power in the bus table."""
    if not is_pypsa_folder(folder):
        return False
    files = csv_files(Path(folder))
    if files.keys() & {"network", *TABLES} != {"buses", "lines"}:
        return True
    buses = csv_table(read_bytes(files["buses"]), str(files["buses"]), Problems(folder))
    return buses is None or not buses.holds_power


def _entries(folder: str) -> list[str]:
    try:
        return sorted(entry.path for entry in os.scandir(folder) if not is_hidden(entry.name))
    except OSError as error:
        raise GridError(f"{folder}: {(error.strerror or 'unreadable').lower()}. Check the path.") from None


def _sibling(path: str) -> list[str]:
    """The file whose name has "lines" where this one has "buses", or the other way round."""
    file = Path(path)
    if format_of(path) is not Format.CSV:
        return []
    for own, other in ((_LINE_WORD, _BUS_WORD), (_BUS_WORD, _LINE_WORD)):
        for word in own.finditer(file.name):
            before, after = re.escape(file.name[: word.start()]), re.escape(file.name[word.end() :])
            pattern = re.compile(f"{before}(?:{other.pattern}){after}", re.IGNORECASE)
            names = (Path(entry).name for entry in _entries(str(file.parent)))
            if found := [str(file.with_name(name)) for name in names if pattern.fullmatch(name)]:
                return found
    return []


def _name_of_tables(paths: Sequence[str]) -> str:
    """A workbook's stem; for ``my_buses.csv`` and ``my_lines.csv``, the part that they share."""
    stems = [Path(path).stem for path in paths]
    workbooks = [stem for stem, path in zip(stems, paths, strict=True) if format_of(path) is Format.WORKBOOK]
    if workbooks or len(stems) == 1:
        return (workbooks or stems)[0]
    shared = (_LINE_WORD.sub("", stem).strip("_-. ") for stem in stems if _LINE_WORD.search(stem))
    return next(shared, "") or "tables"


def _geojson(path: str) -> dict[str, Any]:
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise GridError(
            f"{path}, line {error.lineno}: this is not valid JSON, or it is cut short ({error.msg}). Export it again."
        ) from None
    except RecursionError:
        content = None
    if not is_geojson(content):
        raise GridError(f"{path} is no GeoJSON FeatureCollection. Give a Point feature for each bus.")
    return content
