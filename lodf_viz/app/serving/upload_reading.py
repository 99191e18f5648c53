"""The grid in an upload, or what keeps it from being one."""

import os
import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from lodf_viz.app import column_dialog
from lodf_viz.app.serving.upload_folder import Upload, fetch
from lodf_viz.model import limits
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError, reworded
from lodf_viz.model.grid import Grid
from lodf_viz.model.snapshots import hide_folder
from lodf_viz.readers.examples import example_buses, load_example
from lodf_viz.report.grid_source import GridSource

if TYPE_CHECKING:
    from lodf_viz.readers.preview import Preview

_OPTION = re.compile(r"(?:, as)?(?: with)? --column .*? \(in Python, columns=\{.*?\}\)")
#: The example lies beside its coordinates as a saved grid. No uploaded name has a leading blank.
_EXAMPLE_FILE = " example.json"


def read(name: str, snapshot: str | None) -> tuple[Grid, GridSource]:
    upload = fetch(name)
    found = look_at(upload, snapshot)
    if not found.grid:
        raise GridError(found.error)
    source = GridSource(
        files=tuple(upload.files),
        snapshot=snapshot,
        columns=dict(upload.columns),
        remark="the uploaded files" if len(upload.files) > 1 else "the uploaded file",
        upload=name,
        has_uploaded_tables=bool(found.tables),
    )
    if upload.example:
        source = replace(source, example=upload.example, files=(), coords=source.files[0])
    return found.grid, source


def look_at(upload: Upload, snapshot: str | None = None) -> "Preview":
    """The user knows the files by their names, so no message names the server's folders, or an option to type."""
    from lodf_viz.readers.preview import preview

    def plain(text: str) -> str:
        text = (
            text.replace(f"{folder}{os.sep}", "").replace(folder, "the upload").replace(_EXAMPLE_FILE, upload.example)
        )
        return _OPTION.sub(f" with {column_dialog.NAME}", text)

    files = {_EXAMPLE_FILE: _saved_example(upload.example), **upload.files} if upload.example else upload.files
    try:
        with TemporaryDirectory() as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
            found = preview([Path(folder, name) for name in files], upload.columns or None, snapshot=snapshot)
    except OSError as error:
        raise GridError(f"The server cannot read the upload: {error.strerror}.") from None
    if not (grid := found.grid):
        return replace(found, error=plain(found.error))
    hide_folder(grid, folder)
    name = "Uploaded grid" if grid.name == Path(folder).name else grid.name
    notes, warnings = (tuple(reworded(text, plain(text)) for text in texts) for texts in (grid.notes, grid.warnings))
    return replace(found, grid=replace(grid, name=name, notes=notes, warnings=warnings))


def _saved_example(name: str) -> bytes:
    from lodf_viz.writers import encode

    limits.URL_BUSES.check(example_buses(name), shortened(name))
    return encode(load_example(name), "grid.json").content
