"""Zip files, within the size limits."""

import io
import lzma
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from lodf_viz.model import limits
from lodf_viz.model.errors import GridError

#: What an entry counts for at least, so that a million empty ones are over the limit too.
_ENTRY_BYTES = 100_000
_DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, NotImplementedError)


def open_zip(data: bytes, file: str) -> ZipFile:
    """The archive, if its content is within the limit. ``zipfile`` never unpacks more than is declared."""
    try:
        archive = ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise _damaged(file) from None
    limits.UNPACKED_BYTES.check(sum(max(e.file_size, _ENTRY_BYTES) for e in archive.infolist()), file)
    if any(entry.flag_bits & 1 for entry in archive.infolist()):
        raise GridError(f"{file} has a password. Pack it again without one.")
    return archive


def is_hidden(name: str) -> bool:
    """Whether this is one of the files that systems and editors leave beside the user's."""
    return name.startswith((".", "~$", "__MACOSX"))


@contextmanager
def unpacked(data: bytes, file: str) -> Iterator[Path]:
    """A temporary folder with the archive's files. Errors raised meanwhile name the archive instead."""
    with open_zip(data, file) as archive, tempfile.TemporaryDirectory() as folder:
        try:
            _unpack(archive, Path(folder))
        except _DAMAGE:
            raise _damaged(file) from None
        try:
            yield Path(folder)
        except GridError as error:
            raise GridError(str(error).replace(folder, file)) from None


def _unpack(archive: ZipFile, folder: Path) -> None:
    for entry in archive.infolist():
        # Without "..", a root or a drive, no name leads out of the folder.
        steps = entry.filename.replace("\\", "/").replace(":", "_").split("/")
        parts = [step for step in steps if step.strip(". ")]
        if parts and steps[-1] and not any(map(is_hidden, parts)):
            target = folder.joinpath(*parts)
            target.parent.mkdir(parents=True, exist_ok=True)
            with archive.open(entry) as packed, target.open("xb") as plain:
                shutil.copyfileobj(packed, plain)


def _damaged(file: str) -> GridError:
    return GridError(f"{file} is damaged, cut short or no zip file. Save or download it again.")
