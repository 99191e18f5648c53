"""A MATPOWER case saved as a binary ``.mat`` file."""

import json
import struct
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any

from lodf_viz.model import limits
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.matpower.reader import read_case
from lodf_viz.readers.text import read_bytes

_HEADER_BYTES = 128
_COMPRESSED = 15
_CHUNK_BYTES = 1 << 14
_SECONDS = 120
_SAVE_AGAIN = "Save it again with save('case.mat', 'mpc', '-v7')"


def read_mat(file: str) -> Grid:
    """The one struct that holds a case, or the variables ``baseMVA``, ``bus``, ``gen`` and ``branch``."""
    variables = _variables(read_bytes(file), file)
    cases = [name for name, value in variables.items() if isinstance(value, dict) and "bus" in value]
    if len(cases) > 1:
        raise GridError(f"{file} holds several cases: {listing(cases)}. Save one to a file of its own.")
    return read_case(variables[cases[0]] if cases else variables, file)


def _variables(data: bytes, file: str) -> dict[str, Any]:
    if data.startswith(b"MATLAB 7.3"):
        raise GridError(f"{file} is in MATLAB's HDF5 format (-v7.3), which is not read. {_SAVE_AGAIN}.")
    # -P keeps this folder's modules from hiding any that SciPy imports.
    command: list[str | Path] = [sys.executable, "-P", Path(__file__).with_name("mat_to_json.py")]
    try:
        _check_unpacked_size(data, file)
        done = subprocess.run(command, input=data, capture_output=True, check=True, timeout=_SECONDS)
    except (zlib.error, subprocess.SubprocessError):
        raise GridError(f"{file} is no binary MAT-file, or is damaged or cut short. {_SAVE_AGAIN}.") from None
    return json.loads(done.stdout)


def _check_unpacked_size(data: bytes, file: str) -> None:
    """The format does not state it, so each variable is inflated in pieces that are thrown away."""
    tag = struct.Struct(">II" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"MI" else "<II")
    at, unpacked = _HEADER_BYTES, 0
    while at + tag.size <= len(data):
        kind, length = tag.unpack_from(data, at)
        at += tag.size
        if kind == _COMPRESSED:
            packed, inflater = memoryview(data)[at : at + length], zlib.decompressobj()
            for start in range(0, len(packed), _CHUNK_BYTES):
                unpacked += len(inflater.decompress(packed[start : start + _CHUNK_BYTES]))
                limits.UNPACKED_BYTES.check(unpacked, file)
        if not length:
            return
        at += length
