"""From what is passed to ``Grid`` to the types of its fields, without a cast that changes a value."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Floats, Ints, real_numbers
from lodf_viz.model.errors import GridError, GridWarning
from lodf_viz.model.ids import as_id, as_ids

PER_BUS = ("generation", "demand", "capacity")
PER_LINE = ("reactance", "phase_shift", "rating")
_WITHOUT_GAPS = (
    "from_bus",
    "to_bus",
    "reference_buses",
    "reference_angles",
    "reactance",
    "phase_shift",
    "generation",
    "demand",
)


def converted(given: Mapping[str, Any]) -> dict[str, Any]:
    """The ids, arrays and base. None is empty, and so stands for an optional array's default."""
    fields, problems = {}, []
    for name, (convert, wanted) in _FIELDS.items():
        value = _unmasked(given, name) if name in _WITHOUT_GAPS else given[name]
        try:
            fields[name] = convert(() if value is None else value)
        except (TypeError, ValueError, OverflowError):
            problems.append(f"{name} must be {wanted}")
    if problems:
        raise GridError(f"{given['name']}: " + "; ".join(problems) + ".")
    if given["positions"] is None:
        fields["positions"] = None
    for ids, names in (("bus_ids", (*PER_BUS, "positions")), ("line_ids", (*PER_LINE, "from_bus", "to_bus"))):
        for name in names:
            if _is_in_another_order(given[name], given[ids], fields[ids]):
                text = f"{name} is read in the order of {ids}, but its labels are in another. Reindex it first."
                warnings.warn(f"{given['name']}: {text}", GridWarning, stacklevel=4)
    return fields


def _unmasked(given: Mapping[str, Any], name: str) -> Any:
    """An array that can have no gaps is read with the values under its mask."""
    if not np.ma.is_masked(given[name]):
        return given[name]
    text = f"{name} has masked entries, and the values under the mask are used. Choose others with .filled()."
    warnings.warn(f"{given['name']}: {text}", GridWarning, stacklevel=5)
    return given[name].data


def _numbers(given: Any, dimensions: int = 1) -> Floats:
    values = real_numbers(given)
    if dimensions == 1 and values.ndim == 2 and values.shape[1] == 1:  # A table of one column.
        return values[:, 0]
    if values.shape == (0,) and dimensions == 2:
        return np.empty((0, 2))
    if values.ndim != dimensions:
        raise ValueError
    return values


def _indices(given: Any) -> Ints:
    values = _numbers(given)
    is_mask = len(values) and np.asarray(given).dtype == bool
    if is_mask or not (np.abs(values) < 2**31).all() or (values != np.rint(values)).any():
        raise ValueError
    return values.astype(np.intp)


def _base(given: Any) -> float:
    if not 0 < (base := real_numbers(given).item()) < np.inf:
        raise ValueError
    return base


_FIELDS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "name": (as_id, "text"),
    **dict.fromkeys(("bus_ids", "line_ids", "bus_names"), (as_ids, "a list")),
    **dict.fromkeys(("from_bus", "to_bus", "reference_buses"), (_indices, "a list of indices into bus_ids")),
    **dict.fromkeys((*PER_BUS, *PER_LINE, "reference_angles"), (_numbers, "a flat list of real numbers")),
    "positions": (partial(_numbers, dimensions=2), "x and y for each bus"),
    "base_mva": (_base, "a finite number above 0"),
}


def _is_in_another_order(values: Any, given_ids: Any, ids: tuple[str, ...]) -> bool:
    """Whether a pandas object is labelled by the ids, in another order. Row numbers are no such labels."""
    if not (hasattr(values, "to_numpy") and hasattr(values, "index")):
        return False
    labels = as_ids(values.index)
    is_row_numbers = labels == as_ids(range(len(labels))) or values.index.equals(getattr(given_ids, "index", None))
    return not is_row_numbers and labels != ids and sorted(labels) == sorted(ids)
