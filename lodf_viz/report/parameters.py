"""How a frozen dataclass declares its fields as parameters of a URL."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import Field, dataclass, field, fields
from functools import cache
from typing import Any, ClassVar

#: Gives the value that a text stands for. It raises a ValueError that says what the text must be.
Reader = Callable[[str], Any]


@dataclass(frozen=True, kw_only=True)
class StudyParameters:
    """What a link knows of a study: its name, and the values of the parameters that it declares."""

    name: ClassVar[str]

    def figure_keywords(self) -> dict[str, Any]:
        """Those that make ``lv.figure`` show it."""
        return {"study": self.name, **changed(self)}


def parameter(default: Any, read: Reader = str, *, group: str = "", meaning: str = "") -> Any:
    """A field that a URL sets. With a ``meaning``, it is also a flag of its study's command."""
    return field(default=default, metadata={"read": read, "group": group, "meaning": meaning})


def declared(kind: Any) -> Mapping[str, Field[Any]]:
    """The parameters of a dataclass or of its instance, by name."""
    return _declared(kind if isinstance(kind, type) else type(kind))


@cache
def _declared(kind: Any) -> Mapping[str, Field[Any]]:
    return {entry.name: entry for entry in fields(kind) if "read" in entry.metadata}


def changed(values: Any) -> dict[str, Any]:
    """The parameters of a dataclass's instance that differ from their defaults."""
    entries = declared(values).items()
    return {name: value for name, entry in entries if (value := getattr(values, name)) != entry.default}


def written(value: object) -> str:
    """A value as a URL spells it."""
    if value is None or value is False:
        return ""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "1" if value is True else str(value)


def number(least: float, most: float, kind: type = float) -> Reader:
    def read(text: str) -> Any:
        with suppress(ValueError):
            if least <= (value := kind(text)) <= most:
                return value
        raise ValueError(f"a {'whole number' if kind is int else 'number'} from {least:g} to {most:g}")

    return read


def choice(*choices: str) -> Reader:
    def read(text: str) -> str:
        if text not in choices:
            raise ValueError("one of " + ", ".join(choices))
        return text

    return read


def switch(text: str) -> bool:
    return choice("0", "1")(text) == "1"


def a_line(text: str) -> str:
    """The reader for a line's name, which becomes the line's id once the grid is open."""
    return text


def joined(items: Iterable[str]) -> str:
    """Commas separate the items of a list, so a comma within an item is escaped once more."""
    return ",".join(item.replace("%", "%25").replace(",", "%2C") for item in items)


def split(text: str) -> list[str]:
    return [item.replace("%2C", ",").replace("%25", "%") for item in text.split(",") if item]
