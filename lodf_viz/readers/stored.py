"""The format of the shipped examples: a grid's fields as gzipped JSON."""

import gzip
import json
from dataclasses import fields
from pathlib import Path

import numpy as np

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid

_VERSION = 1


def write_stored(grid: Grid, path: Path) -> None:
    """The same grid always gives the same bytes."""
    content = {"version": _VERSION, "grid": {field.name: getattr(grid, field.name) for field in fields(grid)}}
    text = json.dumps(content, default=np.ndarray.tolist, separators=(",", ":"), allow_nan=False)
    path.write_bytes(gzip.compress(text.encode(), mtime=0))


def read_stored(path: Path) -> Grid:
    content = json.loads(gzip.decompress(path.read_bytes()))
    if content["version"] != _VERSION:
        raise GridError(f"{path.name} has format {content['version']}, not {_VERSION}. Reinstall lodf-viz.")
    return Grid(**content["grid"])
