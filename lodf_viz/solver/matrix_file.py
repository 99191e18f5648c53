"""The LODF or the PTDF matrix on disk, streamed so that it never has to fit in memory."""

import csv
import io
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import inert
from lodf_viz.model.errors import GridError
from lodf_viz.solver import matrices
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.batching import batches
from lodf_viz.solver.solver import Solver, base_case_of
from lodf_viz.support.atomic import atomic_file
from lodf_viz.support.progress import Progress, silent

CSV_CORNER = "monitored/failed"
_TASK = "Writing the matrix"
#: The most that a number and its comma take with 12 significant digits, as in -1.23456789012e-05.
_CSV_BYTES_PER_ENTRY = 19


def write_matrix(
    solver: Solver, path: str | os.PathLike[str], progress: Progress = silent, *, ptdf: bool = False
) -> None:
    """Write ``solver.lodf()`` to a file, which appears only when it is complete.

    Parameters
    ----------
    path
        A ``.npy`` file holds float64, monitored × failed, in the order of ``grid.line_ids``. A ``.csv``
        file has the same layout with the ids in its first row and column, 12 significant digits, and
        empty cells for NaN. An id that a spreadsheet would run as a formula gets a leading apostrophe.
    ptdf
        Write ``solver.ptdf()`` instead, in the same way. It has a row for each line and a column for each bus.

    Examples
    --------
    >>> import tempfile
    >>> import lodf_viz as lv
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_matrix(lv.Solver(lv.load("case5")), f"{folder}/lodf.npy")
    ...     np.load(f"{folder}/lodf.npy").shape
    (6, 6)
    """
    base_case, path = base_case_of(solver), Path(path)
    grid, (npy, csv_) = base_case.grid, (_ptdf_npy, _ptdf_csv) if ptdf else (_lodf_npy, _lodf_csv)
    formats = {".npy": (npy, 8), ".csv": (csv_, _CSV_BYTES_PER_ENTRY)}
    if path.suffix.lower() not in formats:
        raise GridError(f"{path}: cannot tell the format. End the name in .npy or .csv.")
    pieces, bytes_per_entry = formats[path.suffix.lower()]
    try:
        target = path.resolve()
        if target.exists() and not target.is_file():
            raise GridError(f"{path} is not an ordinary file. Choose another name.")
        needed = bytes_per_entry * grid.line_count * (grid.bus_count if ptdf else grid.line_count)
        free = shutil.disk_usage(target.parent).free
        if needed > free:
            raise GridError(
                f"{path}: the matrix needs up to {needed / 1e6:,.0f} MB, but {free / 1e6:,.0f} MB is free. "
                f"Choose another disk{'' if ptdf else ', or get a part of it with Solver.lodf(monitored, failed)'}."
            )
        with atomic_file(target) as file:
            file.writelines(pieces(base_case, progress))
    except OSError as error:
        raise GridError(f"{path}: cannot write there ({error.strerror}). Choose another place.") from None


def _lodf_npy(base_case: BaseCase, progress: Progress) -> Iterator[bytes]:
    size = base_case.grid.line_count
    yield _npy_header((size, size), by_columns=True)
    for lines in _batches(size, progress):
        yield matrices.lodf(base_case.cycle_space, lines).tobytes()


def _lodf_csv(base_case: BaseCase, progress: Progress) -> Iterator[bytes]:
    m_ll, ids = base_case.cycle_space.diagonal(lambda share, task: progress(0.0, task)).m_ll, base_case.grid.line_ids
    # M is symmetric, so its columns are its rows.
    return _csv(CSV_CORNER, ids, ids, lambda lines: base_case.cycle_space.columns(lines).T / -m_ll, progress)


def _ptdf_npy(base_case: BaseCase, progress: Progress) -> Iterator[bytes]:
    grid = base_case.grid
    yield _npy_header((grid.line_count, grid.bus_count), by_columns=False)
    for lines in _batches(grid.line_count, progress):
        yield matrices.ptdf_rows(base_case.cycle_space, base_case.slack, lines).tobytes()


def _ptdf_csv(base_case: BaseCase, progress: Progress) -> Iterator[bytes]:
    rows = partial(matrices.ptdf_rows, base_case.cycle_space, base_case.slack)
    return _csv("line/bus", base_case.grid.line_ids, base_case.grid.bus_ids, rows, progress)


def _batches(line_count: int, progress: Progress) -> Iterator[Ints]:
    for lines in batches(np.arange(line_count), line_count):
        progress(lines[0] / line_count, _TASK)
        yield lines
    progress(1.0, _TASK)


def _npy_header(shape: tuple[int, int], by_columns: bool) -> bytes:
    header = io.BytesIO()
    layout = {"descr": np.dtype(float).str, "fortran_order": by_columns, "shape": shape}
    np.lib.format.write_array_header_1_0(header, layout)
    return header.getvalue()


def _csv(
    corner: str, line_ids: Sequence[str], headings: Sequence[str], rows: Callable[[Ints], Floats], progress: Progress
) -> Iterator[bytes]:
    # The byte-order mark tells a spreadsheet that accents are UTF-8.
    yield (",".join([corner, *map(_cell, headings)]) + "\n").encode("utf-8-sig")
    template, size = ",%.12g" * len(headings) + "\n", len(line_ids)
    for lines in batches(np.arange(size), size):
        # Adding 0 turns −0 into 0.
        for line, row in zip(lines, rows(lines) + 0.0, strict=True):
            progress(line / size, _TASK)
            yield (_cell(line_ids[line]) + (template % tuple(row.tolist())).replace("nan", "")).encode()
    progress(1.0, _TASK)


def _cell(text: str) -> str:
    text = inert(text)
    cell = io.StringIO()
    csv.writer(cell, quoting=csv.QUOTE_MINIMAL if text.isalnum() else csv.QUOTE_ALL).writerow([text])
    return cell.getvalue().removesuffix("\r\n")
