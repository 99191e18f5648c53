"""A grid from the plain data of a saved file. People edit these files, so every value is checked."""

from collections.abc import Callable
from contextlib import suppress
from math import inf, isfinite, nan
from pathlib import Path
from typing import Any

import numpy as np

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.ids import as_id
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.text import read_json

FORMAT = "lodf-viz grid"
#: Raise it when the meaning of a saved file changes, and keep reading the earlier ones.
VERSION = 1
UNLIMITED = "unlimited"
#: The key under which a workbook's reader says where an entry stands. No JSON can hold it.
PLACE = object()

_REQUIRED = object()
_FARTHEST = 1e30


def read_saved_json(path: str) -> Grid:
    content = read_json(Path(path))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise GridError(f'{path} is no grid saved by lodf-viz: it lacks "format": "{FORMAT}". Save it again.')
    return read_document(content, path)


def check_version(version: Any, file: str) -> None:
    if type(version) not in (int, float):
        raise GridError(f"{file}: the version of its format is missing, or is no number. Give it as {VERSION}.")
    if version != VERSION:
        raise GridError(
            f"{file} has version {quoted(version)} of its format, and this lodf-viz reads version {VERSION}. "
            "Upgrade lodf-viz."
        )


def read_document(content: dict[Any, Any], file: str) -> Grid:
    check_version(content.get("version"), file)
    problems = Problems(file)
    top = _Entry(content, "", problems)
    top.asked |= {"format", "version"}
    buses, lines = top.entries("buses", _REQUIRED), top.entries("lines", _REQUIRED)
    references = top.entries("references", [])
    bus_ids, line_ids = _ids(buses), _ids(lines)
    index = {id_: bus for bus, id_ in enumerate(bus_ids)}

    def bus_of(value: Any) -> int:
        if (id_ := _text(value)) not in index:
            raise ValueError("the id of a bus")
        return index[id_]

    generation = [bus.get("generation", _number, 0.0) for bus in buses]
    places = [bus.get("position", _point, None) for bus in buses]
    fields: dict[str, Any] = {
        "name": top.get("name", _text, Path(file).stem),
        "base_mva": top.get("base_mva", _positive, 100.0),
        "bus_ids": bus_ids,
        "bus_names": [bus.get("name", _text, id_) for bus, id_ in zip(buses, bus_ids, strict=True)],
        "generation": generation,
        "demand": [bus.get("demand", _number, 0.0) for bus in buses],
        "capacity": [bus.get("capacity", _capacity, max(mw, 0)) for bus, mw in zip(buses, generation, strict=True)],
        "positions": [place or (nan, nan) for place in places] if any(places) else None,
        "line_ids": line_ids,
        "from_bus": [line.get("from", bus_of) for line in lines],
        "to_bus": [line.get("to", bus_of) for line in lines],
        "reactance": [line.get("reactance", _number) for line in lines],
        "rating": [line.get("rating", _rating, 0.0) for line in lines],
        "phase_shift": [line.get("shift_radians", _number, 0.0) for line in lines],
        "reference_buses": [reference.get("bus", bus_of) for reference in references],
        "reference_angles": [reference.get("angle_radians", _number, 0.0) for reference in references],
        "geographic": top.get("geographic", _flag, False),
        "period": top.get("period", lambda value: tuple(map(_positive, _point(value))), None),
        "outline": top.get("outline", _list_of(lambda ring: np.reshape(_list_of(_point)(ring), (-1, 2))), ()),
        **{key: top.get(key, _text, "") for key in ("credit", "snapshot")},
        **{key: top.get(key, _list_of(_text), ()) for key in ("snapshots", "notes", "warnings")},
    }
    for entry in (top, *buses, *lines, *references):
        entry.refuse_unknown_keys()
    problems.check()
    return Grid(**fields)


class _Entry:
    """One JSON object. What is wrong with it goes to ``problems``."""

    def __init__(self, values: dict[Any, Any], place: str, problems: Problems) -> None:
        self._values, self._place, self._problems = values, values.get(PLACE, place), problems
        self.asked: set[object] = {PLACE}

    def get(self, key: str, convert: Callable[[Any], Any], default: Any = _REQUIRED) -> Any:
        """``convert`` raises a ValueError that says what it expects."""
        self.asked.add(key)
        if (value := self._values.get(key)) is not None:
            try:
                return convert(value)
            except ValueError as expected:
                self.fault(key, f"{quoted(value)} does not fit", f"Give {expected}")
        elif default is _REQUIRED:
            self.fault(key, "the value is missing", "Fill it in")
        return None if default is _REQUIRED else default

    def entries(self, key: str, default: Any) -> list["_Entry"]:
        objects = self.get(key, _list_of(_object), default) or ()
        return [_Entry(values, f"{key} entry {at}", self._problems) for at, values in enumerate(objects, 1)]

    def fault(self, key: str, cause: str, remedy: str) -> None:
        self._problems.add(cause, remedy, row=self._place, field=key)

    def refuse_unknown_keys(self) -> None:
        """A mistyped key would otherwise leave a value at its default."""
        for key in sorted(self._values.keys() - self.asked):
            known = ", ".join(sorted(key for key in self.asked if isinstance(key, str)))
            self.fault("", f"the key {quoted(key)} is unknown", f"Use only {known}")


def _ids(entries: list[_Entry]) -> list[str]:
    ids, seen = [entry.get("id", _text) for entry in entries], set()
    for entry, id_ in zip(entries, ids, strict=True):
        if id_ is not None and id_ in seen:
            entry.fault("id", f"{quoted(id_)} is repeated", "Give each its own id")
        seen.add(id_)
    return ids


def _text(value: Any) -> str:
    if type(value) not in (str, int, float):
        raise ValueError("text")
    return as_id(value)


def _number(value: Any) -> float:
    with suppress(OverflowError):
        if type(value) in (int, float) and isfinite(value):
            return float(value)
    raise ValueError("a finite number")


def _positive(value: Any) -> float:
    if _number(value) <= 0:
        raise ValueError("a number above 0")
    return float(value)


def _rating(value: Any) -> float:
    if _number(value) < 0:
        raise ValueError("a rating in MW, or 0 for none")
    return float(value)


def _capacity(value: Any) -> float:
    return inf if value == UNLIMITED else _number(value)


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("true or false")
    return value


def _point(value: Any) -> tuple[float, ...]:
    with suppress(ValueError):
        if len(point := _list_of(_number)(value)) == 2 and max(map(abs, point)) <= _FARTHEST:
            return point
    raise ValueError("two coordinates")


def _object(value: Any) -> dict[Any, Any]:
    if not isinstance(value, dict):
        raise ValueError("a list of objects")
    return value


def _list_of(convert: Callable[[Any], Any]) -> Callable[[Any], tuple[Any, ...]]:
    def converted(values: Any) -> tuple[Any, ...]:
        if not isinstance(values, list):
            raise ValueError("a list")
        return tuple(map(convert, values))

    return converted
