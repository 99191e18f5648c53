"""A grid from files that belong together: one file, a folder, a zip, or a list of paths."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError, reworded
from lodf_viz.model.grid import Grid
from lodf_viz.model.snapshots import hide_folder
from lodf_viz.readers.archives import is_hidden, unpacked
from lodf_viz.readers.formats import Format, chosen_grid_files, format_of, remedy_for
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pypsa.csv_folder import csv_files
from lodf_viz.readers.pypsa.reader import is_pypsa_folder
from lodf_viz.readers.siblings import entries, is_named_as_table, name_of_tables, siblings
from lodf_viz.readers.tables.answers import Answers
from lodf_viz.readers.tables.decide import decide
from lodf_viz.readers.tables.delimited import text_tables
from lodf_viz.readers.tables.geojson import geojson_table
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.networkx_graphml import read_graphml
from lodf_viz.readers.tables.pandas_tables import frame_table
from lodf_viz.readers.tables.positions import placed
from lodf_viz.readers.tables.roles import REACTANCE_ROLES
from lodf_viz.readers.tables.snapshot_source import fresh, grid_with_snapshots
from lodf_viz.readers.tables.table import Table, option
from lodf_viz.readers.tables.workbook import workbook_tables
from lodf_viz.readers.text import read_bytes, read_text

_PROSE_NAME = re.compile(r"(readme|notice|licen[cs]e|copying|cc-by)[\w.-]*(?<!\.csv)", re.IGNORECASE)
_PICTURES_AND_PROSE = (".png", ".jpg", ".jpeg", ".svg", ".pdf", ".html", ".md", ".npy", ".py", ".ipynb", ".docx")


def read_path(path: str, snapshot: Any, answers: Answers) -> Grid:
    """The grid in a file or a folder. A CSV file of one component brings those of the others along."""
    if Path(path).is_dir():
        return replace(_read_folder(path, snapshot, answers), name=Path(path).resolve().name)
    return read_together([path, *siblings(path)], snapshot, answers, are_ordered=False)


def read_together(paths: Sequence[str], snapshot: Any, answers: Answers, are_ordered: bool = True) -> Grid:
    """The grid in these files. If they ``are_ordered``, a later table corrects an earlier one."""
    if not paths:
        raise GridError("No file was given. Give a grid file, or bus and line tables.")
    if _is_in_pypsa_export(paths):
        return Format.PYPSA.read(str(Path(paths[0]).parent), snapshot)
    found = _Found(Problems(listing(paths)), answers)
    for order, path in enumerate(dict.fromkeys(paths)):
        found.add(path, asked_for=True, order=order * are_ordered)
    return found.grid(name_of_tables(paths), snapshot)


def read_frames(frames: Mapping[str, Any], answers: Answers) -> Grid:
    """The grid in pandas tables, by their names."""
    found = _Found(Problems(listing([*frames])), answers)
    found.tables = [frame_table(name, frame, found.problems) for name, frame in frames.items()]
    return found.grid("tables", None)


def coordinate_tables(path: str) -> list[Table]:
    """The tables in a CSV, xlsx or GeoJSON file."""
    found = _Found(Problems(path), Answers())
    found.add(path, asked_for=True)
    found.problems.check()
    return found.tables


def with_coordinates(grid: Grid, tables: Sequence[Table], place: str, answers: Answers) -> Grid:
    """The grid with the positions in the one of these tables that has any."""
    tables = decide(tables, answers, bus_ids=grid.bus_ids).tables
    placing = [table for table in tables if table.holds_positions]
    if len(placing) == 1:
        return placed(grid, placing)
    found = "".join(f" {table.name} has {table.headings}." for table in tables[:4] if table.columns)
    raise GridError(
        f"{place} holds {'several tables of' if placing else 'no'} coordinates.{found} Give one table headed "
        f"'bus,x,y' or 'bus,lon,lat', or GeoJSON points, or name the columns, as with {option('HEADING', 'lon')}."
    )


def may_read(path: str, file: Path) -> bool:
    """Whether :func:`read_path` may take part of the grid from this existing file."""
    source = Path(path)
    if source.is_dir():
        return source.resolve() in file.resolve().parents
    if not source.is_file():
        return False
    partners = csv_files(source.parent).values() if _is_in_pypsa_export([path]) else map(Path, siblings(path))
    return any(other.exists() and file.samefile(other) for other in (source, *partners))


def refuse_snapshot(snapshot: Any, source: str) -> None:
    if snapshot is not None:
        raise GridError(
            f"{source} has no snapshots: only a PyPSA network or a table of hourly power does. Leave the snapshot out."
        )


@dataclass
class _Found:
    """Files, sorted by what they hold."""

    problems: Problems
    answers: Answers
    grids: list[tuple[str, Format | None]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    #: The places of the tables in files that were named, and not just found in a folder.
    asked_for: set[str] = field(default_factory=set)
    #: The names of files that hold no data, and of those that may.
    irrelevant: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    #: The paths of texts that are read only if nothing else holds the lines.
    texts: list[str] = field(default_factory=list)

    def add(self, path: str, asked_for: bool, order: int = 0) -> None:
        kind, name = format_of(path), Path(path).name
        tables = []
        if Path(path).is_dir():
            self.grids.append((path, None))
        elif kind in (Format.CSV, None) and _PROSE_NAME.fullmatch(name):
            self.irrelevant += [name] * asked_for
        elif kind is Format.CSV or (name.lower().endswith((".md", ".tex")) and (asked_for or _holds_table(path))):
            # Other text, such as a log, may hold words that pass for a header.
            if asked_for or name.lower().endswith((".csv", ".tsv", ".tab")) or is_named_as_table(path):
                tables = text_tables(read_bytes(path), path, name, self.problems)
            else:
                self.texts.append(path)
        elif kind is Format.WORKBOOK:
            tables = workbook_tables(read_bytes(path), path, self.problems)
        elif kind is Format.GEOJSON:
            tables = [geojson_table(path, self.problems)]
        elif kind is not None and (asked_for or kind is not Format.ZIP):
            self.grids.append((path, kind))
        elif asked_for:
            read_bytes(path)  # A file that is missing or empty has a better message.
            self.problems.add("this format is not read", remedy_for(path), file=path)
        elif not name.lower().endswith(_PICTURES_AND_PROSE):
            self.unread.append(name)
        self.tables += [replace(table, order=order) for table in tables]
        self.asked_for.update(table.file for table in tables if asked_for)

    def grid(self, name: str, snapshot: Any) -> Grid:
        self._set_scripts_aside()
        self._add_texts()
        has_lines = any(re.search("line|branch|edge", table.name, re.IGNORECASE) for table in self.tables)
        self.grids, parts, passed_over = chosen_grid_files(self.grids, has_lines)
        self.irrelevant += passed_over
        if len(self.grids) > 1:
            self.problems.check()
            raise _several([path for path, _ in self.grids])
        if self.grids:
            self.problems.check()
            grid = self._with_tables(_read_grid_file(*self.grids[0], parts, snapshot, self.answers))
        else:
            as_typed = fresh(self.tables, self.problems)
            mapping = decide(self.tables, self.answers, snapshot=snapshot)
            if not any(table.holds_lines for table in mapping.tables):
                for file in self.unread[:4]:
                    self.problems.add("this format is not read", remedy_for(file), file=file)
            grid = grid_with_snapshots(name, mapping, as_typed, self.answers, self.problems)
            if not grid.snapshots:
                refuse_snapshot(snapshot, self.problems.file)
        notes = [f"Not read: {listing(names)}." for names in (self.irrelevant, self.unread) if names]
        warnings = notes[-1:] if self.unread and not self.grids else []
        return replace(grid, notes=(*grid.notes, *notes), warnings=(*grid.warnings, *warnings))

    def _set_scripts_aside(self) -> None:
        """Beside a table of lines, a MATLAB file that holds no case is a script that works on the tables."""
        if any(map(_has_line_headings, self.tables)):
            scripts = [path for path, kind in self.grids if kind is Format.MATPOWER and not _holds_case(path)]
            self.grids = [(path, kind) for path, kind in self.grids if path not in scripts]
            self.irrelevant += [Path(path).name for path in scripts]

    def _add_texts(self) -> None:
        is_whole = bool(self.grids) or any(map(_has_line_headings, self.tables))
        for path in self.texts:
            tables = []
            with suppress(GridError):
                tables = [] if is_whole else text_tables(read_bytes(path), path, Path(path).name, self.problems)
            if any(map(_has_line_headings, tables)):
                self.tables += tables
            else:
                self.unread.append(Path(path).name)

    def _with_tables(self, grid: Grid) -> Grid:
        """Beside a grid file, only coordinates are read."""
        tables = decide(self.tables, self.answers, bus_ids=grid.bus_ids).tables
        self.answers.questions.clear()
        placing = [table for table in tables if table.holds_positions]
        for table in tables:
            if table.holds_lines and table.having(*REACTANCE_ROLES):
                raise _several([self.grids[0][0], table.file])
            if table not in placing and table.holds_power:
                raise GridError(
                    f"{table.file}: beside a grid file, only coordinates are read. "
                    f"Put generation and load in {self.grids[0][0]}, and leave this table out."
                )
        others = [table for table in tables if table not in placing and not table.kind_answered]
        if asked := [
            table
            for table in others
            if table.file in self.asked_for
            and table.columns
            and table.order >= max((t.order + 1 for t in placing), default=0)
        ]:
            with_coordinates(grid, asked, asked[0].file, Answers())
        self.irrelevant += [table.name for table in others]
        return placed(grid, placing) if placing else grid


def _has_line_headings(table: Table) -> bool:
    return any(column.words.says("from", "line", "reactance", "impedance") for column in table.columns)


def _holds_case(path: str) -> bool:
    with suppress(GridError):
        return bool(re.search(r"\bbranch\s*=\s*\[", read_text(path)))
    return False


def _holds_table(path: str) -> bool:
    with suppress(GridError):
        return bool(re.search(rb"\|[ :]*--|begin\{tabular", read_bytes(path)))
    return False


def _several(sources: Sequence[str]) -> GridError:
    return GridError(f"There are several grids: {listing(sources)}. Give one of them.")


def _read_grid_file(path: str, kind: Format | None, parts: Sequence[str], snapshot: Any, answers: Answers) -> Grid:
    if kind is None:
        return read_path(path, snapshot, answers)
    if kind is Format.ZIP:
        with unpacked(read_bytes(path), path) as folder:
            grid = _read_folder(str(folder), snapshot, answers)
        hide_folder(grid, str(folder))
        notes, warnings = (
            [reworded(text, text.replace(str(folder), path)) for text in texts] for texts in (grid.notes, grid.warnings)
        )
        return replace(grid, name=Path(path).stem, notes=tuple(notes), warnings=tuple(warnings))
    if not kind.value.has_snapshots:
        refuse_snapshot(snapshot, path)
    return read_graphml(path, answers) if kind is Format.GRAPHML else kind.read(path, snapshot, parts)


def _read_folder(folder: str, snapshot: Any, answers: Answers) -> Grid:
    paths = entries(folder)
    if _is_pypsa(folder):
        return Format.PYPSA.read(folder, snapshot)
    found = _Found(Problems(folder), answers)
    for path in paths:
        if Path(path).is_file():
            found.add(path, asked_for=False)
    inner = [path for path in paths if Path(path).is_dir() and not Path(path).is_symlink()]
    if len(inner) == 1 and not (found.grids or found.tables or found.problems):
        return _read_folder(inner[0], snapshot, answers)
    found.unread += [f"{Path(path).name}/" for path in inner if any(map(_is_table_file, Path(path).glob("*")))]
    return found.grid(Path(folder).name, snapshot)


def _is_table_file(path: Path) -> bool:
    return path.suffix.lower() in (".csv", ".tsv", ".xlsx") and not is_hidden(path.name)


def _is_in_pypsa_export(paths: Sequence[str]) -> bool:
    parents = {Path(path).parent for path in paths}
    is_named = any(Path(path).name.lower() in ("buses.csv", "lines.csv") for path in paths)
    return is_named and len(parents) == 1 and _is_pypsa(str(parents.pop()))


def _is_pypsa(folder: str) -> bool:
    """People's tables and map extracts borrow PyPSA's ``bus0``, but not its other headings."""
    if not is_pypsa_folder(folder):
        return False
    files = csv_files(Path(folder))
    if "network" in files:
        return True
    buses, lines = _top_words(files["buses"]), _top_words(files.get("lines", files["buses"]))
    if any({"p_set", "p_nom"} & _top_words(files[stem]) for stem in files.keys() & {"generators", "loads"}):
        return True
    has_power = any(parse_heading(word).says("generation", "load", "injection", "power") for word in buses)
    has_reactance = "lines" not in files or bool({"x", "type"} & lines)
    return bool({"name", "v_nom"} & buses) and "bus_id" not in buses and has_reactance and not has_power


def _top_words(path: Path) -> set[str]:
    """The words in the first row that has several, or in all of a table of one column."""
    rows = [re.split(r"[,;\t|]", line.lower()) for line in read_text(path)[:8192].split("\n")[:20]]
    row = next((row for row in rows if sum(map(bool, row)) > 1 and not row[0].startswith(("#", "sep="))), rows[0])
    return {word.strip("\"' ") for word in row}
