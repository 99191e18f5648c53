"""Files that the commands write: refused before the work if they can be, and never left half done."""

import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from lodf_viz.model.errors import GridError
from lodf_viz.solver.matrix_file import CSV_CORNER
from lodf_viz.support.atomic import atomic_file

_GRID_ENDINGS = (".csv", ".json", ".xlsx", ".m")


def checked(name: str, endings: Sequence[str], sources: Iterable[str | None]) -> Path:
    """The path, if it has one of the endings, can be written, and is none of the files that are read."""
    path = Path(os.path.expanduser(name))  # noqa: PTH111  (a Path raises for `~name`)
    if path.suffix.lower() not in endings:
        raise GridError(f"{name}: the format is unknown. End the file's name in one of {', '.join(endings)}.")
    with explained(path):
        if not path.parent.is_dir():
            raise GridError(f"Cannot write {name}: there is no folder {path.parent}. Make it first.")
        if not os.access(path.parent, os.W_OK):
            raise GridError(f"Cannot write {name}: its folder is read-only. Choose another place.")
        if path.exists():
            if not path.is_file() or not os.access(path, os.W_OK):
                raise GridError(f"Cannot write {name}: it is read-only or not a file. Choose another name.")
            if _is_input(path, sources):
                raise GridError(f"{name} is read by this command, and would be lost. Choose another name.")
    return path


def _is_input(path: Path, sources: Iterable[str | None]) -> bool:
    """A grid's folder may also hold figures and matrices from an earlier run, and those may go."""
    from lodf_viz.readers.files import may_read

    # Paths are expanded as `load` expands them.
    given = [os.path.expanduser(source) for source in sources if source]  # noqa: PTH111
    if path.suffix.lower() not in _GRID_ENDINGS:
        return any(Path(source).is_file() and path.samefile(source) for source in given)
    if not any(may_read(source, path) for source in given):
        return False
    with path.open("rb") as file:
        return CSV_CORNER.encode() not in file.readline(100)


def write(path: Path, content: bytes) -> None:
    """The file appears, or replaces an older one, only when it is complete."""
    with explained(path), unwinding_on_sigterm(), atomic_file(path) as file:
        file.write(content)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise GridError(f"Cannot write {path}: {error.strerror or error}. Choose another place.") from None


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """A batch system or `timeout` ends a job with SIGTERM, which by default skips all cleaning up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
