"""The LODF matrix on disk, streamed so that it never has to fit in memory."""

import csv
import io
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lodf_viz.model.display import inert
from lodf_viz.model.errors import GridError
from lodf_viz.solver import matrices
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.batching import batches
from lodf_viz.solver.solver import Solver, base_case_of
from lodf_viz.support.atomic import atomic_file
from lodf_viz.support.progress import Progress, silent

CSV_CORNER = "monitored/failed"
_TASK = "Writing the LODF matrix"
#: The most that a number and its comma take with 12 significant digits, as in -1.23456789012e-05.
_CSV_BYTES_PER_ENTRY = 19


def write_matrix(solver: Solver, path: str | os.PathLike[str], progress: Progress = silent) -> None:
    """Write ``solver.lodf()`` to a file, which appears only when it is complete.

    Parameters
    ----------
    path
        A ``.npy`` file holds float64, monitored × failed, in the order of ``grid.line_ids``. A ``.csv``
        file has the same layout with the ids in its first row and column, 12 significant digits, and
        empty cells for NaN. An id that a spreadsheet would run as a formula gets a leading apostrophe.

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
    formats = {".npy": (_npy, 8), ".csv": (_csv, _CSV_BYTES_PER_ENTRY)}
    if path.suffix.lower() not in formats:
        raise GridError(f"{path}: cannot tell the format. End the name in .npy or .csv.")
    pieces, bytes_per_entry = formats[path.suffix.lower()]
    try:
        target = path.resolve()
        if target.exists() and not target.is_file():
            raise GridError(f"{path} is not an ordinary file. Choose another name.")
        needed, free = bytes_per_entry * base_case.grid.line_count**2, shutil.disk_usage(target.parent).free
        if needed > free:
            raise GridError(
                f"{path}: the matrix needs up to {needed / 1e6:,.0f} MB, but {free / 1e6:,.0f} MB is free. "
                "Choose another disk, or get a part of it with Solver.lodf(monitored, failed)."
            )
        with atomic_file(target) as file:
            file.writelines(pieces(base_case, progress))
    except OSError as error:
        raise GridError(f"{path}: cannot write there ({error.strerror}). Choose another place.") from None


def _npy(base_case: BaseCase, progress: Progress) -> Iterator[bytes]:
    size, header = base_case.grid.line_count, io.BytesIO()
    layout = {"descr": np.dtype(float).str, "fortran_order": True, "shape": (size, size)}
    np.lib.format.write_array_header_1_0(header, layout)
    yield header.getvalue()
    for lines in batches(np.arange(size), size):
        progress(lines[0] / size, _TASK)
        yield matrices.lodf(base_case.cycle_space, lines).tobytes()
    progress(1.0, _TASK)


def _csv(base_case: BaseCase, progress: Progress) -> Iterator[bytes]:
    size, labels = base_case.grid.line_count, [_cell(id_) for id_ in base_case.grid.line_ids]
    # The byte-order mark tells a spreadsheet that accents are UTF-8.
    yield (",".join([CSV_CORNER, *labels]) + "\n").encode("utf-8-sig")
    m_ll = base_case.cycle_space.diagonal(lambda share, task: progress(0.0, task)).m_ll
    template = ",%.12g" * size + "\n"
    for lines in batches(np.arange(size), size):
        # M is symmetric, so its columns are its rows. Adding 0 turns −0 into 0.
        for line, row in zip(lines, base_case.cycle_space.columns(lines).T / -m_ll + 0.0, strict=True):
            progress(line / size, _TASK)
            yield (labels[line] + (template % tuple(row.tolist())).replace("nan", "")).encode()
    progress(1.0, _TASK)


def _cell(text: str) -> str:
    text = inert(text)
    cell = io.StringIO()
    csv.writer(cell, quoting=csv.QUOTE_MINIMAL if text.isalnum() else csv.QUOTE_ALL).writerow([text])
    return cell.getvalue().removesuffix("\r\n")
