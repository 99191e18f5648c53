"""Files that the commands write: refused before the work if they can be, and never left half done."""

import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex

from lodf_viz.errors import GridError


@contextmanager
def writing(name: str, endings: Sequence[str], sources: Iterable[str | None]) -> Iterator[Path]:
    """A scratch file with the same ending, in lower case. It becomes ``name`` if the block ends well."""
    ending = Path(name).suffix.lower()
    if ending not in endings:
        raise GridError(f"{name}: the format is unknown. End the file's name in one of {', '.join(endings)}.")
    try:
        target = _checked_target(name, sources)
        scratch = target.with_name(f".lodf-viz-{token_hex(4)}{ending}")
        with _unwinding_on_sigterm():
            try:
                scratch.touch(exist_ok=False)
                yield scratch
                scratch.replace(target)
            finally:
                scratch.unlink(missing_ok=True)
    except OSError as error:
        raise GridError(f"Cannot write {name}: {error.strerror or error}. Choose another place.") from None


def _checked_target(name: str, sources: Iterable[str | None]) -> Path:
    target = Path(os.path.realpath(os.path.expanduser(name)))  # noqa: PTH111  (a Path raises for `~name`)
    if not target.parent.is_dir():
        raise GridError(f"Cannot write {name}: there is no folder {Path(name).parent}. Make it first.")
    if target.exists():
        if not target.is_file() or not os.access(target, os.W_OK):
            raise GridError(f"Cannot write {name}: it is read-only or not a file. Choose another name.")
        if any(source and Path(source).exists() and target.samefile(source) for source in sources):
            raise GridError(f"{name} is read by this command, and would be lost. Choose another name.")
    return target


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """A batch system or `timeout` ends a job with SIGTERM, which by default skips all cleaning up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
