"""Files and folders that appear only when they are whole. Each is built beside its place, and then renamed."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import BinaryIO

#: What is being built has this ending. Only a process that was killed leaves it behind.
PARTIAL_SUFFIX = ".part"


@contextmanager
def atomic_file(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of ``path`` unless the block raises.

    A symbolic link is followed, and a file that is replaced hands on its permissions. A ``private``
    file is for its owner alone.
    """
    target = Path(os.path.realpath(path))
    partial, mode = _partial_beside(target), 0o600 if private else 0o666
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            if not private:
                with suppress(OSError):  # There is no older file, or the disk knows no permissions.
                    shutil.copymode(target, partial)
            yield file
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """An empty folder to fill, which takes the place of ``path`` unless the block raises.

    If ``path`` already holds the same files it stays, so that its readers are not disturbed. Anything else
    there is replaced, and is absent for a moment. Several processes may write the same folder at once.
    """
    scratch = _partial_beside(path)
    scratch.mkdir(mode=0o700)
    try:
        (folder := scratch / "new").mkdir()
        yield folder
        _put_in_place(folder, path, scratch / "old")
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _partial_beside(path: Path) -> Path:
    return path.with_name(f".lodf-{token_hex(8)}{PARTIAL_SUFFIX}")


def _put_in_place(folder: Path, path: Path, aside: Path) -> None:
    with suppress(OSError):  # No system renames a folder onto one that holds files.
        folder.rename(path)
        return
    if _same_content(folder, path):
        return
    with suppress(FileNotFoundError):  # Another process has moved it first.
        path.rename(aside)
    try:
        folder.rename(path)
    except OSError:
        if not _same_content(folder, path):
            with suppress(OSError):
                aside.rename(path)
            raise


def _same_content(ours: Path, theirs: Path) -> bool:
    try:
        if ours.is_file():
            return ours.stat().st_size == theirs.stat().st_size and ours.read_bytes() == theirs.read_bytes()
        names = {entry.name for entry in ours.iterdir()}
        same_names = names == {entry.name for entry in theirs.iterdir()}
        return same_names and all(_same_content(ours / name, theirs / name) for name in names)
    except OSError:
        return False
