"""Responses as JSON for the browser. An array travels as ``{"type", "base64"}``, flat and in the smallest type."""

import json
from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from math import isfinite
from typing import Any

import numpy as np
from dash.development.base_component import Component

from lodf_viz.scene.picture import Contour
from lodf_viz.studies import Ratings


def dumps(value: Any, compact: bool = False) -> bytes:
    """``compact`` keeps five digits of each number, arranged to compress well, for pages with many scenes."""

    def plain(value: Any) -> Any:
        if isinstance(value, str | bool | int) or value is None:
            return value
        if isinstance(value, tuple) and value and all(type(item) is str for item in value):
            return value
        if isinstance(value, np.ndarray):
            return _planes(value) if compact and value.dtype.kind == "f" and value.ndim == 1 else _array(value)
        if isinstance(value, np.generic):
            return plain(value.item())
        if isinstance(value, float):
            return value if isfinite(value) else None
        if compact and isinstance(value, Contour):
            return plain({**vars(value), "points": _walk(value.points)})
        if isinstance(value, Component):
            return plain(value.to_plotly_json())
        if isinstance(value, Ratings):
            return plain({"mw": value.mw, "assumed": value.assumed})
        if is_dataclass(value):
            return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        return [plain(item) for item in value]

    return json.dumps(plain(value), separators=(",", ":"), allow_nan=False).encode()


def in_two_lines(first: dict[str, Any], rest: Callable[[], dict[str, Any]]) -> Iterator[bytes]:
    """One JSON object, whose first line can be sent and read before the rest is computed."""
    yield dumps(first).removesuffix(b"}") + b"\n"
    yield b"," + dumps(rest()).removeprefix(b"{")


def _array(array: np.ndarray) -> dict[str, str]:
    if array.dtype.kind == "f":
        kind = "f8" if array.ndim > 1 and _is_remote(array.reshape(-1, 2)) else "f4"
    else:
        low, high = array.min(initial=0), array.max(initial=0)
        kind = "u1" if low >= 0 and high < 256 else "i1" if low >= -128 and high < 128 else "i4"
    return {"type": kind, "base64": b64encode(array.astype(f"<{kind}").tobytes()).decode()}


def _is_remote(points: np.ndarray) -> bool:
    """Points far from the origin, as in UTM metres, would lose their shape in single precision."""
    return len(points) > 0 and np.abs(points).max() > 100 * np.ptp(points, axis=0).max()


def _planes(values: np.ndarray) -> dict[str, list[str]]:
    """The three high bytes of each float, one string per byte, so that |x| repeats most of x."""
    rounded = (values.astype("<f4").view("<u4") + np.uint32(0x80)).astype("<u4")
    return {"planes": [b64encode(plane.tobytes()).decode() for plane in rounded.view("u1").reshape(-1, 4).T[1:]]}


def _walk(points: np.ndarray) -> dict[str, Any]:
    """A curve as whole steps of a thousandth of its size."""
    step = float(np.ptp(points, axis=0).max()) / 1000 or 1.0
    moves = np.diff(np.rint((points - points[0]) / step).astype(int), axis=0)
    return {"start": points[0].tolist(), "step": step, "moves": moves[moves.any(axis=1)].ravel().tolist()}
