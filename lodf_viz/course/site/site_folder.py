"""Writes a site into a folder. Only files that an earlier build wrote are ever replaced or deleted."""

import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from lodf_viz.model.errors import GridError
from lodf_viz.support.atomic import PARTIAL_SUFFIX, atomic_file

#: Lists the files that the command wrote, and thereby marks the folder as one of its own.
RECORD = "lodf-viz-site.json"
_VERSION = 1


def earlier_files(folder: Path) -> set[str]:
    """The paths that an earlier build wrote. Raises GridError if the folder holds something else."""
    if not folder.exists():
        return set()
    if not folder.is_dir():
        raise GridError(f"{folder} is a file. Name a folder for the site.")
    if all(entry.suffix == PARTIAL_SUFFIX for entry in folder.iterdir()):
        return set()
    try:
        record = json.loads((folder / RECORD).read_bytes())
        version, paths = record["version"], set(record["files"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        raise GridError(
            f"{folder} has files that `lodf-viz course` did not write, and is left alone. Name a new or empty folder."
        ) from None
    if version != _VERSION:
        raise GridError(f"{folder} was written by a newer lodf-viz. Update this one, or name another folder.")
    return paths


def write_site(folder: Path, content: Mapping[str, bytes]) -> None:
    """Files that were added by hand, such as a host's CNAME or .git, stay."""
    earlier = earlier_files(folder)
    if foreign := [path for path in content if path not in earlier and (folder / path).exists()]:
        raise GridError(f"{folder / foreign[0]} is not from `lodf-viz course`, and would be lost. Move it first.")
    folder.mkdir(parents=True, exist_ok=True)
    # Everything is on the disk before the first file is replaced, so a full disk leaves the earlier site whole.
    with TemporaryDirectory(PARTIAL_SUFFIX, ".lodf-", folder) as staging:
        # Pages come last, so that none ever lacks a file that it needs.
        paths = sorted(content, key=lambda path: path.endswith(".html"))
        for number, path in enumerate(paths):
            Path(staging, str(number)).write_bytes(content[path])
        _record(folder, {*earlier, *paths})
        for number, path in enumerate(paths):
            (folder / path).parent.mkdir(exist_ok=True)
            Path(staging, str(number)).replace(folder / path)
    _delete(folder, earlier - {*paths})
    _record(folder, paths)


def _record(folder: Path, paths: Iterable[str]) -> None:
    with atomic_file(folder / RECORD) as file:
        file.write(json.dumps({"version": _VERSION, "files": sorted(paths)}, indent=1).encode())


def _delete(folder: Path, paths: Collection[str]) -> None:
    """It goes by the folder's own entries, so a record that was edited cannot lead outside."""
    for file in [*folder.glob("*.html"), *folder.glob("files/*")]:
        if file.relative_to(folder).as_posix() in paths:
            file.unlink()
