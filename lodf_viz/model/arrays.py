"""Array types, the means to make results immutable, and a grouped argmax."""

from dataclasses import fields
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def frozen(values: Any, dtype: Any = None) -> NDArray[Any]:
    """A read-only copy."""
    array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def real_number(given: Any) -> float:
    """NaN for what is no real number."""
    try:
        return np.nan if np.iscomplexobj(given) else float(given)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def real_numbers(given: Any) -> Floats:
    """A copy as floats, in which a masked value is NaN. NumPy alone would unmask it, and drop an imaginary part.

    Raises TypeError, ValueError or OverflowError for what is no array of real numbers.
    """
    values = np.asarray(given)
    if np.iscomplexobj(values) and values.imag.any():
        raise TypeError("not real")
    floats = values.real.astype(float)
    if np.ma.isMaskedArray(given):
        floats[np.ma.getmaskarray(given)] = np.nan
    return floats


def largest_in_each(labels: Ints, values: Floats | Ints) -> Ints:
    """For each label in turn, the first index at which its largest value stands."""
    top = np.full(labels.max(initial=-1) + 1, -np.inf)
    np.maximum.at(top, labels, values.astype(float))
    best = np.flatnonzero(values == top[labels])
    return best[np.unique(labels[best], return_index=True)[1]]


class ReadOnlyArrays:
    """Base of frozen dataclasses: their array fields become read-only too, and stay so in a pickled copy."""

    def __post_init__(self) -> None:
        for field in fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is built from the fields alone. Cached factorisations and read-only mappings cannot be pickled."""
        given = {field.name: getattr(self, field.name) for field in fields(self) if field.init}  # type: ignore[arg-type]
        plain = {name: dict(value) if isinstance(value, MappingProxyType) else value for name, value in given.items()}
        return partial(type(self), **plain), ()
