"""Bytes, text and JSON from a user's file, however it was saved."""

import codecs
import json
from pathlib import Path
from typing import Any

from lodf_viz.model import limits
from lodf_viz.model.errors import GridError

#: What text that is not Unicode is taken to be. Digits and keywords are the same in every code page.
LEGACY_ENCODING = "cp1252"

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 4096


def read_bytes(path: str | Path) -> bytes:
    """The content of a file that is neither empty nor over the size limit."""
    file = Path(path)
    try:
        limits.FILE_BYTES.check(file.stat().st_size, str(path))
        with file.open("rb") as stream:
            data = stream.read() if file.is_file() else stream.read(limits.FILE_BYTES.value + 1)
    except OSError as error:
        raise GridError(f"{path}: {(error.strerror or 'unreadable').lower()}. Check the path.") from None
    limits.FILE_BYTES.check(len(data), str(path))  # A pipe has no size until it is read.
    if not data:
        raise GridError(f"{path}: the file is empty. Save or download it again.")
    return data


def read_text(path: str | Path) -> str:
    r"""The text of a file in UTF-8, UTF-16, UTF-32 or a legacy code page, with ``\n`` for line ends."""
    return decode(read_bytes(path), str(path))


def read_json(path: Path) -> Any:
    text = read_text(path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        at_end = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut short" if at_end else f"this is not JSON ({error.msg})"
        place = f"line {error.lineno}, column {error.colno}"
        raise GridError(f"{path}, {place}: {cause}. Save or download it again.") from None
    except (RecursionError, ValueError):
        raise GridError(f"{path}: the JSON nests too deep or has an endless number. Save it again.") from None


def encoding_of(data: bytes) -> str:
    """The encoding that the bytes declare or fit, and else ``LEGACY_ENCODING``."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return LEGACY_ENCODING
    return "utf-8"


def decode(data: bytes, file: str) -> str:
    """As :func:`read_text`, for the bytes of the file with this name."""
    encoding = encoding_of(data)
    try:
        if encoding == LEGACY_ENCODING:
            text = _decode_legacy(data.removeprefix(codecs.BOM_UTF8))
        else:
            text = data.decode(encoding)
    except UnicodeDecodeError:
        raise GridError(f"{file}: the text is damaged or cut short. Save it again as UTF-8.") from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise GridError(f"{file}: this is not a text file. Check its extension, or save it again as UTF-8.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode_legacy(data: bytes) -> str:
    # Five bytes have no letter in the code page. Keeping them apart keeps different ids different.
    letters = "".join(bytes([byte]).decode(LEGACY_ENCODING, "ignore") or chr(byte) for byte in range(256))
    return data.decode("latin-1").translate(letters)
