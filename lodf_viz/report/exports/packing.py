"""Data packed small for the offline page: a line of JSON and then its arrays' bytes, compressed and in base64."""

import zlib
from base64 import b64encode
from math import floor, log10
from typing import Any

import numpy as np
import shapely

from lodf_viz.report.page import wire
from lodf_viz.scene.picture import Contour


def compressed(content: bytes) -> str:
    return b64encode(zlib.compress(content)).decode()


def packed(value: Any) -> str:
    """Numbers keep five digits, and field lines their shape to a thousandth of their size."""
    data = bytearray()

    def array(values: np.ndarray) -> dict[str, Any]:
        if values.dtype.kind == "f" and values.ndim == 1:
            # Byte by byte, since the high ones repeat.
            kind, content = "f3", to_five_digits(values).view("u1").reshape(-1, 4).T[1:].tobytes()
        else:
            kind, content = wire.array_bytes(values)
        data.extend(content)
        return {"type": kind, "bytes": [len(data) - len(content), len(data)] if content else [0, 0]}

    def contour(line: Contour) -> dict[str, Any]:
        step = float(f"{np.ptp(line.points, axis=0).max() / 1000:.3g}") or 1.0
        points = shapely.get_coordinates(
            shapely.simplify(shapely.linestrings(line.points), step, preserve_topology=False)
        )
        start = points[0].round(1 - floor(log10(step)))
        moves = np.diff(np.rint((points - start) / step).astype(int), axis=0)
        return vars(line) | {"points": {"start": start.tolist(), "step": step, "moves": array(_short(moves))}}

    return compressed(wire.dumps(value, {np.ndarray: array, Contour: contour}) + b"\n" + data)


def to_five_digits(values: np.ndarray) -> np.ndarray:
    """The three high bytes of single precision."""
    return ((values.astype("<f4").view("<u4") + np.uint32(0x80)) & np.uint32(0xFFFFFF00)).astype("<u4").view("<f4")


def _short(moves: np.ndarray) -> np.ndarray:
    """The same path in moves that fit into a byte."""
    ends = np.cumsum(np.vstack([[0, 0], moves]), axis=0)
    stops = np.cumsum([0, *(np.abs(moves).max(axis=1) // 125 + 1)])
    path = np.column_stack([np.interp(np.arange(stops[-1] + 1), stops, axis) for axis in ends.T])
    return np.diff(np.rint(path).astype(int), axis=0)
