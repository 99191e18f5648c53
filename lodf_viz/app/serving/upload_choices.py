"""What new files may mean beside the open grid: a grid of their own, or a part of that one."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from lodf_viz.app.serving.upload_folder import Upload
from lodf_viz.app.serving.upload_reading import look_at
from lodf_viz.model.display import listing
from lodf_viz.model.grid_edits import positions_or_nan

if TYPE_CHECKING:
    from lodf_viz.readers.preview import Preview

_ADD = "Add to the open grid"


@dataclass(frozen=True)
class Choice:
    """One meaning, with the words on its button, the files that it leads to, and how those are read.

    ``note`` is said when the grid opens. ``continues`` is whether the grid is still the earlier one.
    """

    label: str
    upload: Upload
    found: "Preview"
    note: str = ""
    continues: bool = False


def choices(new: Upload, earlier: Upload | None) -> list[Choice]:
    """One choice if the meaning is clear. Of several, the first holds for a program that does not ask its user."""
    from lodf_viz.readers.tables.roles import BUS_KINDS, LINE_KINDS

    alone = Choice("Start a new grid", new, look_at(new))
    kinds = {table.kind for table in alone.found.tables}
    if earlier is None or not (alone.found.grid or kinds):
        return [alone]
    has_lines = not kinds.isdisjoint(LINE_KINDS)
    is_whole = not kinds.isdisjoint(BUS_KINDS) if has_lines else alone.found.grid is not None
    if earlier.example and not is_whole:
        return [alone] if has_lines else _beside_example(alone, earlier)
    if not earlier.files:
        return [alone]
    before = look_at(earlier)
    if is_whole:
        return _for_whole_grid(alone, earlier, before)
    added = joined(_ADD, new, earlier)
    if _clearly_belongs(added, alone, earlier, before):
        return [added]
    return _for_lines(added, alone, earlier, before) if "lines" in kinds else [added, alone]


def joined(label: str, new: Upload, earlier: Upload, without: Collection[str] = ()) -> Choice:
    """The new files after the earlier ones, of which those named ``without`` go. So does one of the same name."""
    gone = [name for name in earlier.files if name in without or name in new.files]
    kept = {name: content for name, content in earlier.files.items() if name not in gone}
    upload = replace(earlier, files=kept | dict(new.files))
    found = look_at(upload)
    # Answers about the columns of a file that has gone have nothing left to answer.
    keys = {key for table in found.tables for key in (table.key, *(column.key for column in table.columns))}
    if not set(upload.columns) <= keys:
        upload = replace(upload, columns={key: answer for key, answer in upload.columns.items() if key in keys})
        found = look_at(upload)
    note = ""
    if len(upload.files) > 1 or upload.example:
        parts = [upload.example, *upload.files] if upload.example else [*upload.files]
        note = f"The grid is now read from {listing(parts)}. You can replace or remove a file under Open."
    return Choice(label, upload, found, note, continues=True)


def _clearly_belongs(added: Choice, alone: Choice, earlier: Upload, before: "Preview") -> bool:
    """A part belongs if the earlier files wait for it, or if it fits their grid and leaves its buses as they are."""
    brings_lines = _has(alone.found, "lines")
    if not before.grid and not (brings_lines and _has(before, "lines")):
        return True
    if brings_lines and not set(alone.upload.files) < set(earlier.files):
        return False
    if not before.grid:
        return True
    if not added.found.grid or _unused_tables(added.found) > _unused_tables(before):
        return False
    return set(added.found.grid.bus_ids) == set(before.grid.bus_ids)


def _for_lines(added: Choice, alone: Choice, earlier: Upload, before: "Preview") -> list[Choice]:
    """Lines between the open grid's buses may add to its lines, correct them, or be another grid altogether."""
    own = alone.found.grid
    if own and before.grid and set(own.bus_ids).isdisjoint(before.grid.bus_ids):
        return [alone]
    if set(earlier.files) <= set(alone.upload.files):
        return [alone]
    line_tables = {table.name for table in before.tables if table.kind == "lines"}
    replaced = [name for name in earlier.files if name in line_tables and name not in alone.upload.files]
    # A table with most of an earlier table's lines is read in its place, and that is no addition.
    adding = [added] if _pairs(before) <= _pairs(added.found) or not added.found.grid else []
    if not 0 < len(replaced) < len(earlier.files):
        return [alone, *(adding or [replace(added, label="Replace the lines of the open grid")])]
    return [alone, *adding, joined(f"Replace {listing(replaced)}", alone.upload, earlier, without=replaced)]


def _for_whole_grid(alone: Choice, earlier: Upload, before: "Preview") -> list[Choice]:
    """A whole grid starts afresh, unless some earlier files, such as coordinates, may be meant for it."""
    others = [name for name in earlier.files if name not in alone.upload.files]
    if not others:
        return [alone]
    if set(alone.upload.files) < set(earlier.files):
        return [alone, joined(f"Keep {listing(others)}", alone.upload, earlier)]
    if before.grid is None or _has(before, "coordinates"):
        # The latest coordinates are the likeliest.
        for name in reversed(others):
            only = Upload({name: earlier.files[name]}, earlier.columns)
            placed = joined(f"Start a new grid, with the coordinates in {name}", alone.upload, only)
            if _has(placed.found, "coordinates") and _placed_buses(placed.found):
                # Coordinates that were still waiting for a grid can have no other use.
                return [alone, replace(placed, continues=False)] if before.grid else [placed]
    if before.grid:
        return [alone]
    return [replace(alone, note=f"This is a whole grid, so it is read without {listing(others)}.")]


def _beside_example(alone: Choice, earlier: Upload) -> list[Choice]:
    """An example takes one file of coordinates. They are clearly its own if they list exactly its buses."""
    if len(alone.upload.files) > 1:
        return [alone]
    added = joined(f"Place the buses of {earlier.example}", alone.upload, Upload({}, example=earlier.example))
    if not any(all(table.kind == "coordinates" for table in choice.found.tables) for choice in (added, alone)):
        return [alone]
    grid, rows = added.found.grid, sum(table.row_count for table in added.found.tables)
    return [added] if grid and grid.bus_count == rows == _placed_buses(added.found) else [alone, added]


def _has(found: "Preview", kind: str) -> bool:
    return any(table.kind == kind for table in found.tables)


def _pairs(found: "Preview") -> set[frozenset[str]]:
    grid = found.grid
    return {frozenset(grid.ends(line)) for line in range(grid.line_count)} if grid else set()


def _unused_tables(found: "Preview") -> int:
    from lodf_viz.readers.tables.roles import IGNORE

    return sum(table.kind in ("", IGNORE) for table in found.tables)


def _placed_buses(found: "Preview") -> int:
    return int(np.isfinite(positions_or_nan(found.grid)).all(axis=1).sum()) if found.grid else 0
