"""Read a grid from an example's name, a file or another tool's object."""

from typing import Any

from lodf_viz.grid import Grid
from lodf_viz.readers.examples import is_example, load_example
from lodf_viz.readers.matpower import read_case, read_m
from lodf_viz.readers.text import read_text

__all__ = ["load"]


def load(source: Any, coords: Any = None, *, snapshot: Any = None) -> Grid:
    """Read a grid."""
    if isinstance(source, Grid):
        return source
    if isinstance(source, dict):
        return read_case(source, "case")
    if isinstance(source, str) and is_example(source):
        return load_example(source)
    return read_m(read_text(source), str(source))
