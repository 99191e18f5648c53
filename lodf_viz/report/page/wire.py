"""Responses as JSON for the browser. An array travels as ``{"type", "base64"}``, flat and in the smallest type."""

import json
from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from typing import Any

import numpy as np
import orjson

from lodf_viz.model.ratings import Ratings


def dumps(value: Any, own_forms: Mapping[type, Callable[[Any], Any]] = {}) -> bytes:
    """``own_forms`` gives the JSON for values of some types, in place of the usual one. NaN and ∞ become null."""

    def plain(value: Any) -> Any:
        if form := own_forms.get(type(value)):
            return form(value)
        if isinstance(value, np.ndarray):
            kind, data = array_bytes(value)
            return {"type": kind, "base64": b64encode(data).decode()}
        if isinstance(value, np.generic):
            return value.item()
        return fields_of(value) if is_dataclass(value) else list(value)

    try:
        return orjson.dumps(value, plain, orjson.OPT_PASSTHROUGH_DATACLASS | orjson.OPT_NON_STR_KEYS)
    except orjson.JSONEncodeError:
        # A name may hold a lone surrogate, as that of a file in another encoding does. Only the slow encoder takes it.
        nulled = json.loads(json.dumps(value, default=plain), parse_constant=lambda _: None)
        return json.dumps(nulled).encode()


def fields_of(value: Any) -> dict[str, Any]:
    """Those of a dataclass that the page needs."""
    names = ("mw", "assumed") if isinstance(value, Ratings) else value.__dataclass_fields__
    return {name: getattr(value, name) for name in names}


def array_bytes(array: np.ndarray) -> tuple[str, bytes]:
    if array.dtype.kind == "f":
        kind = "f8" if array.ndim > 1 and _is_remote(array.reshape(-1, 2)) else "f4"
    else:
        low, high = array.min(initial=0), array.max(initial=0)
        kind = "u1" if low >= 0 and high < 256 else "i1" if low >= -128 and high < 128 else "i4"
    return kind, array.astype(f"<{kind}").tobytes()


def _is_remote(points: np.ndarray) -> bool:
    """Points far from the origin, as in UTM metres, would lose their shape in single precision."""
    return len(points) > 0 and np.abs(points).max() > 100 * np.ptp(points, axis=0).max()
