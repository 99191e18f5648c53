"""Scenes as JSON for the browser. An array travels as ``{"type", "base64"}``, flat and in the smallest type."""

import json
from base64 import b64encode
from dataclasses import fields, is_dataclass
from math import isfinite
from typing import Any

import numpy as np

from lodf_viz.scene import Stage, palette
from lodf_viz.scene.words import drawing_words


def grid_payload(stage: Stage) -> dict[str, Any]:
    geometry, grid = stage.geometry, stage.grid
    return {
        "geometry": geometry,
        "flows": stage.solver.flows,
        "bus_ids": grid.bus_ids,
        "palette": {"light": palette.LIGHT, "dark": palette.DARK, "named": palette.NAMED},
        "notes": stage.notes,
        "drawing": drawing_words(stage),
        "has_positions": grid.positions is not None,
        "is_lattice": stage.is_lattice,
    }


def dumps(value: Any) -> bytes:
    return json.dumps(_plain(value), separators=(",", ":"), allow_nan=False).encode()


def _plain(value: Any) -> Any:
    if isinstance(value, str | bool | int) or value is None:
        return value
    if isinstance(value, np.ndarray):
        return _array(value)
    if isinstance(value, np.generic):
        return _plain(value.item())
    if isinstance(value, float):
        return value if isfinite(value) else None
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value]


def _array(array: np.ndarray) -> dict[str, str]:
    if array.dtype.kind == "f":
        # Points far from the origin, as in UTM metres, would lose their last metre in single precision.
        is_remote = (
            array.ndim > 1
            and array.size
            and np.abs(array).max() > 100 * np.ptp(array.reshape(-1, 2), axis=0).max()
        )
        kind = "f8" if is_remote else "f4"
    else:
        low, high = array.min(initial=0), array.max(initial=0)
        kind = "u1" if low >= 0 and high < 256 else "i1" if low >= -128 and high < 128 else "i4"
    return {"type": kind, "base64": b64encode(array.astype(f"<{kind}").tobytes()).decode()}
