"""Ids of buses and lines, which are always text."""

from collections.abc import Iterable, Sequence
from math import isfinite
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Ints


def as_id(name: object) -> str:
    """A whole number stands for its digits, even if a table has made it a float."""
    if isinstance(name, float | np.floating) and name.is_integer():
        return str(int(name))
    return str(name)


def as_ids(names: Iterable[object]) -> tuple[str, ...]:
    return tuple(name if type(name) is str else as_id(name) for name in names)


def is_id(given: object) -> bool:
    return isinstance(given, str | int | np.integer) or (isinstance(given, float | np.floating) and isfinite(given))


def several(given: Any) -> Iterable[Any]:
    """A list as it is, and anything else as a list of one."""
    return given if np.iterable(given) and not isinstance(given, str) else [given]


def indices_in(known: Sequence[str], ids: Sequence[str]) -> Ints:
    """Where each of ``ids`` stands in ``known``, or −1."""
    index = {id_: at for at, id_ in enumerate(known)}
    return np.array([index.get(id_, -1) for id_ in ids], np.intp)
