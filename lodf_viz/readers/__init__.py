"""Read a grid from an example's name, a file or another tool's object.

The readers of files are imported on first use, so that an example opens at once.
"""

import os
import warnings
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lodf_viz.model.errors import GridError, GridWarning
from lodf_viz.model.grid import Grid
from lodf_viz.readers.examples import CATALOGUE, example_names, is_example, load_example

if TYPE_CHECKING:
    from lodf_viz.readers.tables.answers import Answers

__all__ = ["load", "read"]


def load(
    source: Any, coords: Any = None, *, snapshot: Any = None, columns: Mapping[str, str | None] | None = None
) -> Grid:
    """Read a grid. docs/formats.md and docs/tables.md give each format's conventions.

    Parameters
    ----------
    source
        An example's name, such as ``case30`` or ``square:20``; the path of a file, folder or zip; a list of
        paths that belong together; a :class:`Grid`; pandas tables, as in ``{"buses": frame, "lines": frame}``;
        or a PyPSA, pandapower, PYPOWER or networkx object.
        An example wins over a file of the same name, unless that is given as ``./case30`` or as a ``Path``.
    coords
        The path of a CSV, xlsx or GeoJSON file of bus positions, a pandas table, or a mapping from bus id to
        ``(x, y)``. They replace the source's own.
    snapshot
        Which snapshot of a PyPSA network, or of a table of hourly power, gives the dispatch.
    columns
        The roles of a table's columns by their headings, as in ``{"Peak": "load", "Z": "x (ohm)", "Ref": None}``.
        None ignores a column. ``"lines.csv:Z"`` names one in a single table.

    Returns
    -------
    Grid
        Its ``notes`` say what was assumed or left out.

    Raises
    ------
    GridError
        With every problem that was found, each with its place and a remedy.

    Warns
    -----
    GridWarning
        For each of the grid's ``warnings``: the notes that may have changed the flows.

    Examples
    --------
    >>> load("case30")
    <Grid case30: 30 buses, 41 lines>
    """
    grid = read(source, coords, snapshot=snapshot, columns=columns)
    for text in grid.warnings:
        if not (isinstance(source, Grid) and text in source.warnings):
            warnings.warn(text, GridWarning, stacklevel=2)
    return grid


def read(source: Any, coords: Any = None, *, snapshot: Any = None, columns: Any = None) -> Grid:
    """As :func:`load`, without raising warnings: for callers that show ``grid.warnings`` themselves."""
    is_stored = snapshot is None and isinstance(source, str) and is_example(source)
    if is_stored and coords is None and columns is None:
        return load_example(source)
    from lodf_viz.readers.tables.answers import Answers

    answers = columns if isinstance(columns, Answers) else Answers(columns)
    try:
        grid = load_example(source) if is_stored else _read(source, snapshot, answers)
    except GridError:
        if answers.tables and coords is None:  # A mistyped answer is the likelier cause.
            answers.check_used()
        raise
    grid = grid if coords is None else _with_coordinates(grid, coords, answers)
    answers.check_used()
    return grid


def _read(source: Any, snapshot: Any, answers: "Answers") -> Grid:
    from lodf_viz.readers import files
    from lodf_viz.readers.matpower.reader import read_case
    from lodf_viz.readers.pandapower.reader import read_pandapower
    from lodf_viz.readers.pypsa.reader import read_pypsa
    from lodf_viz.readers.tables.networkx_graphml import read_networkx
    from lodf_viz.readers.tables.pandas_tables import frames_in

    if isinstance(source, str) and is_example(source):
        files.refuse_snapshot(snapshot, source)
    if isinstance(source, str | os.PathLike):
        return files.read_path(_existing(source), snapshot, answers)
    if isinstance(source, list | tuple) and all(isinstance(path, str | os.PathLike) for path in source):
        return files.read_together([_existing(path) for path in source], snapshot, answers)
    # Objects are known by the package that defines them, which therefore is never imported here.
    packages = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "pypsa" in packages:
        return read_pypsa(source, snapshot)
    files.refuse_snapshot(snapshot, f"A {type(source).__name__}")
    if isinstance(source, Grid):
        return source
    if "pandapower" in packages:
        return read_pandapower(source)
    if "networkx" in packages and hasattr(source, "edges"):
        return read_networkx(source, answers)
    if frames := frames_in(source):
        return files.read_frames(frames, answers)
    if isinstance(source, Mapping):
        return read_case(source, "case")
    raise GridError(
        f"A {type(source).__name__} is not a grid. Give an example's name, a path, pandas tables, "
        "or a PyPSA, pandapower, PYPOWER or networkx object."
    )


def _existing(path: str | os.PathLike[str], hint_examples: bool = True) -> str:
    """The path as the user gave it, but for a leading ``~``."""
    text = os.path.expanduser(path)  # noqa: PTH111  (a Path would respell it)
    if os.path.exists(text):  # noqa: PTH110  (a Path would take "" for the working folder)
        return text
    if not hint_examples or Path(text).suffix or len(Path(text).parts) > 1:
        raise GridError(f"{text}: there is no such file. Check the path.")
    close = get_close_matches(text[:40].lower(), [example.name for example in CATALOGUE], 1, 0.75)
    guess = f" Did you mean {close[0]}?" if close else ""
    raise GridError(f"{text!r} is neither a file nor an example.{guess} The examples are {example_names()}.")


def _with_coordinates(grid: Grid, coords: Any, answers: "Answers") -> Grid:
    from lodf_viz.readers.files import coordinate_tables, with_coordinates
    from lodf_viz.readers.problems import Problems
    from lodf_viz.readers.tables.pandas_tables import frame_table, is_frame
    from lodf_viz.readers.tables.positions import mapping_table

    if isinstance(coords, str | os.PathLike):
        path = _existing(coords, hint_examples=False)
        return with_coordinates(grid, coordinate_tables(path), path, answers)
    table = frame_table("coords", coords, Problems("coords")) if is_frame(coords) else mapping_table(coords)
    return with_coordinates(grid, [table], "coords", answers)
