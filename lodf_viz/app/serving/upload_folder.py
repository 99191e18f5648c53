"""Uploads on disk, each under the hash of its content, so that every worker finds them."""

import json
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from time import time

from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.support.atomic import PARTIAL_SUFFIX, atomic_folder
from lodf_viz.support.resources import cache_folder

PREFIX = "upload:"
_DIGEST = re.compile(r"[0-9a-f]{32}")
#: Holds the answers about columns, the order of the files and the example, if there are any.
#: No uploaded name starts with a dot.
_ANSWERS, _ANSWERS_VERSION = ".answers.json", 1
# Each upload counts as at least this much, which also bounds the number of folders.
_LEAST_BYTES = 100_000
_LONGEST_WRITE_SECONDS = 3600
_REMEDY = "Upload the same files again, and the link works."


@dataclass(frozen=True)
class Upload:
    """Each file's content by its name; a later one corrects an earlier one. ``columns`` is as in ``lv.load``.

    With an ``example``, the one file has coordinates for it.
    """

    files: Mapping[str, bytes]
    columns: Mapping[str, str] = field(default_factory=dict)
    example: str = ""


def _root() -> Path:
    return cache_folder("uploads") / "v1"


def store(upload: Upload) -> str:
    """Returns the grid's name for a link. A damaged copy is replaced."""
    contents = dict(upload.files)
    if upload.columns or upload.example or [*contents] != sorted(contents):
        answers = {"version": _ANSWERS_VERSION, "order": [*contents], "columns": dict(upload.columns)}
        if upload.example:
            answers["example"] = upload.example
        contents[_ANSWERS] = json.dumps(answers, sort_keys=True).encode()
    target = _root() / _digest(contents)
    try:
        _root().mkdir(parents=True, exist_ok=True, mode=0o700)
        with atomic_folder(target) as folder:
            for name, content in contents.items():
                (folder / name).write_bytes(content)
        os.utime(target)
    except OSError as error:
        with suppress(GridError):  # A read-only cache may hold it already.
            fetch(target.name)
            return PREFIX + target.name
        raise GridError(f"The server cannot store the upload: {error.strerror}. Check LODF_VIZ_CACHE.") from None
    _evict(keep=target)
    return PREFIX + target.name


def touch(name: str) -> Path:
    """The upload's folder, marked as just used."""
    digest = name.removeprefix(PREFIX)
    if _DIGEST.fullmatch(digest) and os.path.isdir(folder := _root() / digest):  # noqa: PTH112  (a Path may raise)
        with suppress(OSError):  # A read-only cache still serves what it holds.
            os.utime(folder)
        return folder
    raise GridError(f"This link's upload is no longer on the server. {_REMEDY}")


def fetch(name: str) -> Upload:
    """The upload, if its files are still those that it is named after."""
    folder, contents = touch(name), {}
    with suppress(OSError):
        # Any other name with a leading dot is the system's.
        paths = (path for path in folder.iterdir() if path.name == _ANSWERS or not path.name.startswith("."))
        contents = {path.name: path.read_bytes() for path in sorted(paths)}
    if _digest(contents) != folder.name:
        raise GridError(f"This link's upload is damaged on the server. {_REMEDY}")
    if _ANSWERS not in contents:
        return Upload(contents)
    answers = json.loads(contents[_ANSWERS])
    if answers["version"] != _ANSWERS_VERSION:
        raise GridError(f"This upload has version {answers['version']}, from a newer lodf-viz. Update this one.")
    return Upload({file: contents[file] for file in answers["order"]}, answers["columns"], answers.get("example", ""))


def _digest(contents: Mapping[str, bytes]) -> str:
    parts = (part for name in sorted(contents) for part in (name.encode(errors="replace"), contents[name]))
    return sha256(b"".join(sha256(part).digest() for part in parts)).hexdigest()[:32]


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
