"""Edits as a link spells them, as calls of ``Grid``, and as Python. docs/editing.md has the format."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import degrees, isnan, nan
from typing import Any, Literal

from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import bus_index
from lodf_viz.report.parameters import written

VERSION = 1
#: What comes before this item of a list belongs to the grid that the rest is compared with.
_BASELINE = "_"

Verb = Literal["add", "change", "remove"]
Noun = Literal["bus", "line", "grid"]

_CODES: dict[str, tuple[Verb, Noun]] = {
    "B": ("add", "bus"),
    "b": ("change", "bus"),
    "-b": ("remove", "bus"),
    "L": ("add", "line"),
    "l": ("change", "line"),
    "-l": ("remove", "line"),
    "g": ("change", "grid"),
}
#: Each value's letter. Apart from x and y, the names are the arguments of ``Grid``'s methods.
_FIELDS = {
    "bus": {"x": "x", "y": "y", "g": "generation", "d": "demand", "n": "name"},
    "line": {"f": "from_bus", "t": "to_bus", "x": "reactance", "r": "rating", "s": "shift_degrees"},
    "grid": {"n": "name"},
}
_TEXTS = ("name", "from_bus", "to_bus")
#: An emptied field means none of these.
_OPTIONAL = ("generation", "demand", "rating", "shift_degrees")
#: Beside a larger value, the others would be lost in rounding.
_LARGEST = 1e12


@dataclass(frozen=True)
class Edit:
    verb: Verb
    noun: Noun
    id: str
    values: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, text: str) -> "Edit":
        code, id_, *items = [*map(_unescape, text.split(":")), *[""] * (":" not in text)]
        if code not in _CODES or any(item[:1] not in _FIELDS[_CODES[code][1]] for item in items):
            raise GridError(f"The edit {shortened(text)!r} cannot be read.")
        verb, noun = _CODES[code]
        named = {_FIELDS[noun][item[0]]: item[1:] for item in items}
        return cls(verb, noun, id_, {name: _value(name, given) for name, given in named.items()})

    def __str__(self) -> str:
        code = next(code for code, meaning in _CODES.items() if meaning == (self.verb, self.noun))
        fields = _FIELDS[self.noun].items()
        items = (letter + written(self.values[name]) for letter, name in fields if name in self.values)
        return ":".join(map(_escape, (code, self.id, *items)))

    @property
    def subject(self) -> tuple[Noun, str]:
        return self.noun, self.id

    @property
    def places_a_bus(self) -> bool:
        return self.noun == "bus" and bool(self.values.keys() & {"x", "y"})

    def apply(self, grid: Grid) -> Grid:
        if self.noun == "grid":
            return replace(grid, name=self.values.get("name") or grid.name, example="")
        method, arguments, keywords = self._call()
        return getattr(grid, method)(*arguments, **keywords)

    def python(self) -> str:
        """The expression for the changed ``grid``. Users' text enters only through ``repr``."""
        if self.noun == "grid":
            name = self.values.get("name")
            return f"dataclasses.replace(grid, name={name!r}, example='')" if name else "grid"
        method, arguments, keywords = self._call()
        spelled = [*map(repr, arguments), *(f"{name}={value!r}" for name, value in keywords.items())]
        return f"grid.{method}({', '.join(spelled)})"

    def _call(self) -> tuple[str, list[Any], dict[str, Any]]:
        if self.verb == "remove":
            return "without", [], {"buses" if self.noun == "bus" else "lines": [self.id]}
        arguments, keywords = [self.id], dict(self.values)
        if self.places_a_bus:
            keywords["position"] = (keywords.pop("x", None), keywords.pop("y", None))
        if (self.verb, self.noun) == ("add", "line"):
            arguments += [keywords.pop("from_bus", ""), keywords.pop("to_bus", "")]
            keywords.setdefault("reactance", None)
        elif keywords.keys() & {"from_bus", "to_bus"}:
            raise GridError(f"Line {shortened(self.id)} cannot change its ends. Delete it, and build another.")
        return f"with_{'new_' * (self.verb == 'add')}{self.noun}", arguments, keywords


@dataclass(frozen=True)
class EditList:
    """The map compares the grid after all edits with the grid after the ``settled`` ones."""

    settled: tuple[Edit, ...] = ()
    recent: tuple[Edit, ...] = ()

    @classmethod
    def read(cls, text: str) -> "EditList":
        version, *items = (text or str(VERSION)).split(",")
        if version != str(VERSION):
            raise GridError(
                f"This link's edits have version {shortened(version)}, but this lodf-viz knows {VERSION}. Update it."
            )
        split = items.index(_BASELINE) if _BASELINE in items else -1
        return cls(tuple(map(Edit.read, items[: max(split, 0)])), tuple(map(Edit.read, items[split + 1 :])))

    def __str__(self) -> str:
        items = [*self.settled, *[_BASELINE] * bool(self.settled), *self.recent]
        return ",".join(map(str, (VERSION, *items))) if items else ""

    @property
    def places_a_bus(self) -> bool:
        return any(edit.places_a_bus for edit in (*self.settled, *self.recent))

    def with_edit(self, edit: Edit) -> "EditList":
        return replace(self, recent=_merged(self.recent, edit))

    def without_unchanged(self, baseline: Grid) -> "EditList":
        """A value that is the baseline's again is no edit. The ``baseline`` is the grid after the settled edits."""
        entries, recent = Counter(edit.subject for edit in self.recent), []
        for edit in self.recent:
            if edit.verb == "change" and entries[edit.subject] == 1:
                before = _values_in(baseline, edit)
                values = {name: value for name, value in edit.values.items() if before.get(name) != _shown(value)}
                edit = replace(edit, values=values)
            if edit.values or edit.verb != "change":
                recent.append(edit)
        return replace(self, recent=tuple(recent))

    def all_settled(self) -> "EditList":
        settled = self.settled
        for edit in self.recent:
            settled = _merged(settled, edit)
        return EditList(settled)


def applied(grid: Grid, edits: Iterable[Edit]) -> Grid:
    for edit in edits:
        grid = edit.apply(grid)
    return grid


def typed(value: float) -> str:
    """A value as its field shows it: all the digits that anyone types, and none that a change of units leaves."""
    return f"{value + 0.0:.12g}"


def _shown(value: str | float) -> str:
    return value if isinstance(value, str) else typed(value)


def _values_in(grid: Grid, edit: Edit) -> dict[str, str]:
    """What the fields of the edit's subject show in this grid, apart from a position."""
    values: dict[str, Any] = {"name": grid.name}
    if edit.noun == "bus":
        bus = bus_index(grid, edit.id)
        values = {"generation": grid.generation[bus], "demand": grid.demand[bus], "name": grid.bus_names[bus]}
    elif edit.noun == "line":
        line = grid.line_index(edit.id)
        shift = degrees(grid.phase_shift[line])
        values = {"reactance": grid.reactance[line], "rating": grid.rating[line], "shift_degrees": shift}
    return {name: _shown(value) for name, value in values.items()}


def _merged(edits: tuple[Edit, ...], new: Edit) -> tuple[Edit, ...]:
    """A bus or a line keeps one entry however often it is changed, so that a link stays short."""
    own = [at for at, edit in enumerate(edits) if edit.subject == new.subject and edit.verb != "remove"]
    if new.verb == "add" or not own:
        return (*edits, new)
    at, earlier = own[-1], edits[own[-1]]
    if new.verb == "change":
        return (*edits[:at], replace(earlier, values={**earlier.values, **new.values}), *edits[at + 1 :])
    later = edits[at + 1 :]
    if earlier.verb == "change":
        return (*edits[:at], *later, new)
    if new.noun == "bus":
        later = tuple(edit for edit in later if new.id not in (edit.values.get("from_bus"), edit.values.get("to_bus")))
    return (*edits[:at], *later)


def _value(name: str, text: str) -> Any:
    if name in _TEXTS:
        return text
    if not text and name in _OPTIONAL:
        return 0.0
    quantity = {"demand": "load", "shift_degrees": "phase shift", "x": "position", "y": "position"}.get(name, name)
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        value = nan
    if isnan(value):
        cause = f"{shortened(text)!r} is no {quantity}" if text else f"The {quantity} cannot be left empty"
        raise GridError(f"{cause}. Write a number with a decimal point, such as 12.5.")
    if abs(value) > _LARGEST:
        raise GridError(f"{shortened(text)} is too large for a {quantity}. The most is {_LARGEST:g}.")
    return value


def _escape(text: str) -> str:
    return text.replace("%", "%25").replace(",", "%2C").replace(":", "%3A")


def _unescape(text: str) -> str:
    return text.replace("%3A", ":").replace("%2C", ",").replace("%25", "%")
