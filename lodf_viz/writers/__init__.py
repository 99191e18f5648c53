"""Save a grid. To add a format, write a module with a function ``encode``, and enter it in ``WRITERS``."""

import os
import warnings
from pathlib import Path

from lodf_viz.model.errors import GridError, GridWarning
from lodf_viz.model.grid import Grid
from lodf_viz.support.atomic import atomic_file
from lodf_viz.writers import json_file, matpower, workbook
from lodf_viz.writers.losses import Encoded

__all__ = ["WRITERS", "Encoded", "encode", "save"]

WRITERS = {".json": json_file.encode, ".xlsx": workbook.encode, ".m": matpower.encode}


def encode(grid: Grid, file_name: str) -> Encoded:
    """What a file of this name would hold, and what it could not. Nothing is written."""
    name = Path(file_name)
    if name.suffix.lower() not in WRITERS:
        raise GridError(f"{file_name}: the format is unknown. End the file's name in one of {', '.join(WRITERS)}.")
    return WRITERS[name.suffix.lower()](grid, name.stem)


def save(grid: Grid, path: str | os.PathLike[str]) -> None:
    if not isinstance(path, str | os.PathLike):
        raise GridError(f"save needs a path such as 'mine.json', not a {type(path).__name__}.")
    target = Path(os.path.expanduser(path))  # noqa: PTH111  (a Path raises for `~name`)
    if "\0" in str(target):
        raise GridError(f"Cannot write {str(target)!r}: no path may hold a NUL character.")
    content, lost = encode(grid, str(target))
    # First, so that no file is replaced where warnings are errors.
    for text in lost:
        warnings.warn(text, GridWarning, stacklevel=3)
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise GridError(f"Cannot write {target}: it is read-only or not a file. Choose another name.")
        with atomic_file(target) as file:
            file.write(content)
    except OSError as error:
        raise GridError(f"Cannot write {target}: {error.strerror or error}. Choose another place.") from None
