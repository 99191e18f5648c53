"""An event's data as its differences from another's, so that a page can hold every outage of a grid.

Most of an event's arrays are another event's, or follow from its flow change. assets/js/differences.js undoes this.
"""

from dataclasses import is_dataclass
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.report.exports.packing import to_five_digits
from lodf_viz.report.page import wire
from lodf_viz.scene.picture import Contour

#: Within this share, two numbers are the same in a page, which keeps five digits.
_PRECISION = 4e-5
_ROUNDING = 1e-9
#: Beyond this share, saying which entries differ takes more room than it saves.
_MOST_DIFFERENT = 0.4
_SAME = object()


def as_tree(value: Any) -> Any:
    """With dictionaries for dataclasses, so that each field can differ by itself."""
    if is_dataclass(value) and not isinstance(value, Contour):
        return as_tree(wire.fields_of(value))
    if isinstance(value, dict):
        return {key: as_tree(item) for key, item in value.items()}
    return [*map(as_tree, value)] if isinstance(value, list) and value and type(value[0]) is not str else value


def event_differences(event: dict[str, Any], known: dict[str, Any], flows: Floats, ratings: Floats) -> dict[str, Any]:
    """Both events are trees. ``flows`` and ``ratings`` are those of the intact grid."""
    readout = event["readout"]
    delta = readout["delta_flows"]
    numbers = {
        "delta": delta * (np.abs(delta) > _ROUNDING * np.abs(delta).max(initial=0)),
        "cycle": np.empty(0) if readout["cycle_flow"] is None else readout["cycle_flow"],
        "distance": np.empty(0) if readout["dual_distance"] is None else readout["dual_distance"],
    }
    numbers = {name: to_five_digits(values) for name, values in numbers.items()}
    after = np.abs(flows.astype(np.float32) + numbers["delta"])
    derived = numbers | {"after": after, "loading": after / ratings.astype(np.float32)}
    derived |= {"delta size": np.abs(numbers["delta"]), "cycle size": np.abs(numbers["cycle"])}
    difference = _difference(event, known, derived)
    return {"numbers": numbers, "difference": {"changes": {}} if difference is _SAME else difference}


def _difference(value: Any, known: Any, derived: dict[str, Floats]) -> Any:
    if isinstance(value, np.ndarray):
        if value.ndim == 1 and len(value):
            return _array_difference(value, known, derived)
        return _SAME if isinstance(known, np.ndarray) and np.array_equal(value, known) else value
    if isinstance(value, dict) and isinstance(known, dict) and known.keys() <= value.keys():
        items = [(key, item, known.get(key, _SAME)) for key, item in value.items()]
    elif all(_holds_dictionaries(side) for side in (value, known)) and len(value) == len(known):
        items = [*zip(range(len(value)), value, known, strict=True)]
    else:
        return _SAME if _is_plain(value) and _is_plain(known) and value == known else value
    changes = {key: change for key, item, old in items if (change := _difference(item, old, derived)) is not _SAME}
    return {"changes": changes} if changes else _SAME


def _holds_dictionaries(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _is_plain(value: Any) -> bool:
    """Whether ``==`` can compare it. A list is judged by its first item."""
    item = value[0] if isinstance(value, list | tuple) and value else value
    return item is None or isinstance(item, str | int | float | list | tuple)


def _array_difference(values: np.ndarray, known: Any, derived: dict[str, Floats]) -> Any:
    """The entries that differ from the known array, or from a multiple of a derived one, whichever has fewer."""
    options: list[tuple[dict[str, Any], np.ndarray]] = []
    is_float = values.dtype.kind == "f"
    if isinstance(known, np.ndarray) and known.shape == values.shape and known.dtype.kind == values.dtype.kind:
        options.append(({}, _differs(values, to_five_digits(known)) if is_float else values != known))
        if not options[0][1].any():
            return _SAME
    largest = np.argmax(np.where(np.isfinite(values), np.abs(values), 0))
    for name, other in derived.items() if is_float else ():
        if other.shape == values.shape and other[largest] and np.isfinite(times := values[largest] / other[largest]):
            times = 1.0 if abs(times - 1) < _PRECISION else float(times)
            options.append(({"like": name, "times": times}, _differs(values, times * other)))
    source, differs = min(options, key=lambda option: option[1].sum(), default=({}, np.ones(len(values), bool)))
    if differs.mean() > _MOST_DIFFERENT:
        return values
    return source | {"differs": np.packbits(differs), "values": values[differs]}


def _differs(values: Floats, others: Floats) -> np.ndarray:
    noise = _ROUNDING * np.abs(values[np.isfinite(values)]).max(initial=0)
    with np.errstate(invalid="ignore"):
        is_close = (np.abs(values - others) <= _PRECISION * np.abs(values) + noise) & np.isfinite(values)
    return ~(is_close | (values == others) | (np.isnan(values) & np.isnan(others)))
