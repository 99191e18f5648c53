"""What uploaded files are: a grid, a question for the user, or the missing part of an earlier upload."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from lodf_viz.app import column_dialog
from lodf_viz.app.serving.upload_folder import Upload, fetch, store
from lodf_viz.model import limits
from lodf_viz.model.errors import GridError, reworded
from lodf_viz.model.grid import Grid
from lodf_viz.report.grid_source import GridSource

if TYPE_CHECKING:
    from lodf_viz.readers.preview import Preview

_MOST_FILES = 200
_OPTION = re.compile(r"(?:, as)?(?: with)? --column .*? \(in Python, columns=\{.*?\}\)")


def add(files: Iterable[tuple[str, bytes]], beside: str = "") -> dict[str, str]:
    """The answer to an upload: the ``grid``'s name for a link or else an ``error``, and the upload to ``ask`` about.

    Files that are only a part of a grid complete or correct the upload ``beside``, and a ``note`` says so.
    """
    upload, note = _checked(files), ""
    found = look_at(upload)
    with suppress(GridError):  # There is no such upload, or it is gone.
        if beside and _is_part_of(found, upload, earlier := fetch(beside)):
            kept = {name: content for name, content in earlier.files.items() if name not in upload.files}
            note = f"Read together with the earlier {', '.join(kept)}." * bool(kept)
            upload, found = _with_usable_answers(_within_limits(Upload(kept | dict(upload.files), earlier.columns)))
    if len(found.tables) < 2:
        # The order means nothing then, and without one the same files always give the same link.
        upload = replace(upload, files=dict(sorted(upload.files.items())))
    if not found.grid and not found.is_uncertain:
        raise GridError(found.error)
    name = store(upload)
    answer = {"grid": name} if found.grid else {"error": found.error}
    return answer | ({"ask": name} if found.is_uncertain else {}) | ({"note": note} if note else {})


def read(name: str, snapshot: str | None) -> tuple[Grid, GridSource]:
    upload = fetch(name)
    found = look_at(upload, snapshot)
    if not found.grid:
        raise GridError(found.error)
    remark = f"the uploaded file{'s' * (len(upload.files) > 1)}"
    source = GridSource(files=tuple(upload.files), snapshot=snapshot, columns=dict(upload.columns), remark=remark)
    return found.grid, replace(source, has_uploaded_tables=bool(found.tables))


def look_at(upload: Upload, snapshot: str | None = None) -> "Preview":
    """The user knows the files by their names, so no message names the server's folders, or an option to type."""
    from lodf_viz.readers.preview import preview

    def plain(text: str) -> str:
        text = text.replace(f"{folder}{os.sep}", "").replace(folder, "the upload")
        return _OPTION.sub(f" with {column_dialog.NAME}", text)

    try:
        with TemporaryDirectory() as folder:
            for name, content in upload.files.items():
                Path(folder, name).write_bytes(content)
            found = preview([Path(folder, name) for name in upload.files], upload.columns or None, snapshot=snapshot)
    except OSError as error:
        raise GridError(f"The server cannot read the upload: {error.strerror}.") from None
    if not (grid := found.grid):
        return replace(found, error=plain(found.error))
    name = "Uploaded grid" if grid.name == Path(folder).name else grid.name
    notes, warnings = (tuple(reworded(text, plain(text)) for text in texts) for texts in (grid.notes, grid.warnings))
    return replace(found, grid=replace(grid, name=name, notes=notes, warnings=warnings))


def _is_part_of(found: "Preview", upload: Upload, earlier: Upload) -> bool:
    """Tables without lines are. Lines alone are if they fill a gap, or replace a file of their name."""
    from lodf_viz.readers.tables.roles import BUS_KINDS, LINE_KINDS

    kinds = {table.kind for table in found.tables}
    if not found.tables or not kinds & set(LINE_KINDS):
        return bool(found.tables) and not found.grid
    if kinds & set(BUS_KINDS):
        return False
    before = look_at(earlier)
    lacks_lines = not before.grid and not any(table.kind == "lines" for table in before.tables)
    return lacks_lines or set(upload.files) < set(earlier.files) or "lines" not in kinds


def _with_usable_answers(upload: Upload) -> tuple[Upload, "Preview"]:
    """Answers about the columns of a file that was replaced may have nothing left to answer."""
    found = look_at(upload)
    keys = {key for table in found.tables for key in (table.key, *(column.key for column in table.columns))}
    if set(upload.columns) <= keys:
        return upload, found
    upload = replace(upload, columns={key: answer for key, answer in upload.columns.items() if key in keys})
    return upload, look_at(upload)


def _checked(files: Iterable[tuple[str, bytes]]) -> Upload:
    named = sorted((_plain_name(name), content) for name, content in files)
    if len(dict(named)) < len(named):
        raise GridError("Two of the files have the same name. Rename one, or upload them one at a time.")
    return _within_limits(Upload(dict(named)))


def _within_limits(upload: Upload) -> Upload:
    if not 0 < len(upload.files) <= _MOST_FILES:
        raise GridError(f"Upload from 1 to {_MOST_FILES} files that hold one grid, or pack them as a zip.")
    if len({name.casefold() for name in upload.files}) < len(upload.files):
        raise GridError("Two of the files have names that differ only in case. Rename one.")
    limits.UPLOAD_BYTES.check(sum(map(len, upload.files.values())), "The upload")
    return upload


def _plain_name(name: str) -> str:
    plain = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")
    return plain.encode(errors="replace")[-200:].decode(errors="ignore").lstrip(". ") or "upload"
