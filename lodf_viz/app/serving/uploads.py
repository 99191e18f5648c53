"""Uploaded files, kept on disk under the hash of their content, so that every worker finds them."""

import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from time import time

from lodf_viz import limits, readers
from lodf_viz.app.grid_source import GridSource
from lodf_viz.atomic import PARTIAL_SUFFIX, atomic_folder
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.resources import cache_folder

PREFIX = "upload:"
_DIGEST = re.compile(r"[0-9a-f]{32}")
_MOST_FILES = 200
# Each upload counts as at least this much, which also bounds the number of folders.
_LEAST_BYTES = 100_000
_LONGEST_WRITE_SECONDS = 3600
_REMEDY = "Upload the same files again, and the link works."


def _root() -> Path:
    return cache_folder("uploads") / "v1"


def add(files: list[tuple[str, bytes]], beside: str) -> str:
    """Keep files that are a grid by themselves, or else complete the upload ``beside``, as coordinates do."""
    try:
        return _store(files)
    except GridError:
        with suppress(GridError, OSError):
            if _gains_positions(beside, together := _store(_contents(beside) + files)):
                return together
        raise


def _gains_positions(before: str, after: str) -> bool:
    return read(before, None)[0].positions is None and read(after, None)[0].positions is not None


def _store(files: Iterable[tuple[str, bytes]]) -> str:
    """Keep files that hold a grid, and return the grid's name for a URL. Files that don't are not kept."""
    named = sorted((_plain_name(name), content) for name, content in files)
    names = [name for name, _ in named]
    if not 0 < len(names) <= _MOST_FILES:
        raise GridError(f"Upload from 1 to {_MOST_FILES} files that hold one grid, or pack them as a zip.")
    if len({name.casefold() for name in names}) < len(names):
        raise GridError("Two of the files have the same name. Rename one, or upload them one at a time.")
    limits.UPLOAD_BYTES.check(sum(len(content) for _, content in named), "The upload")
    target = _root() / _digest(named)
    try:
        _root().mkdir(parents=True, exist_ok=True, mode=0o700)
        with atomic_folder(target) as folder:
            for name, content in named:
                (folder / name).write_bytes(content)
            _read(folder, None)
        os.utime(target)
    except OSError as error:
        raise GridError(f"The server cannot store the upload: {error.strerror}. Check LODF_VIZ_CACHE.") from None
    _evict(keep=target)
    return PREFIX + target.name


def _digest(named: list[tuple[str, bytes]]) -> str:
    parts = (part for name, content in sorted(named) for part in (name.encode(), content))
    return sha256(b"".join(sha256(part).digest() for part in parts)).hexdigest()[:32]


def touch(name: str) -> Path:
    """The upload's folder, marked as just used."""
    digest = name.removeprefix(PREFIX)
    if _DIGEST.fullmatch(digest):
        with suppress(OSError):
            os.utime(_root() / digest)
            return _root() / digest
    raise GridError(f"This link's upload is no longer on the server. {_REMEDY}")


def read(name: str, snapshot: str | None) -> tuple[Grid, GridSource]:
    files = tuple(file for file, _ in _contents(name))
    source = GridSource(files=files, snapshot=snapshot, remark=f"the uploaded file{'s' * (len(files) > 1)}")
    return _read(touch(name), snapshot), source


def _contents(name: str) -> list[tuple[str, bytes]]:
    """The upload's files, if they are still those that it is named after."""
    folder = touch(name)
    with suppress(OSError, UnicodeError):
        named = [(path.name, path.read_bytes()) for path in _files_in(folder)]
        if _digest(named) == folder.name:
            return named
    raise GridError(f"This link's upload is damaged on the server. {_REMEDY}")


def _files_in(folder: Path) -> list[Path]:
    """No uploaded name starts with a dot, so such a file is the system's."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))


def _read(folder: Path, snapshot: str | None) -> Grid:
    paths = _files_in(folder)
    try:
        grid = readers.read(paths[0] if len(paths) == 1 else paths, snapshot=snapshot)
        return replace(grid, name="Uploaded grid") if grid.name == folder.name else grid
    except GridError as error:
        # The user knows the files by their names; the server's folders are nobody's business.
        raise GridError(str(error).replace(f"{folder}{os.sep}", "").replace(str(folder), "the upload")) from None


def _plain_name(name: str) -> str:
    plain = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")
    return plain.encode(errors="replace")[-200:].decode(errors="ignore") or "upload"


def _evict(keep: Path) -> None:
    """Remove the least recently used uploads until the rest fit."""
    uploads = []
    for folder in _root().iterdir():
        with suppress(OSError):  # Another worker may be removing it.
            size = sum(file.stat().st_size for file in folder.iterdir())
            uploads.append((folder.stat().st_mtime, max(size, _LEAST_BYTES), folder))
    excess = sum(size for _, size, _ in uploads) - limits.UPLOAD_CACHE_BYTES.value
    for _, size, folder in sorted(uploads):
        if excess > 0 and folder != keep and not _is_being_written(folder):
            shutil.rmtree(folder, ignore_errors=True)
            excess -= size


def _is_being_written(folder: Path) -> bool:
    with suppress(OSError):
        return folder.suffix == PARTIAL_SUFFIX and time() - folder.stat().st_mtime < _LONGEST_WRITE_SECONDS
    return False
