"""The app's state, which is its URL. docs/app.md lists the parameters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from math import isfinite
from typing import Any, Literal
from urllib.parse import parse_qsl, urlencode

from lodf_viz.scene import VIEWS
from lodf_viz.scene.chart import DISTANCES

#: A link without ``v`` has version 1.
LINK_VERSION = 1
STUDIES = ("screen", "pairs", "cascade", "watch", "blocks")


@dataclass(frozen=True, kw_only=True)
class State:
    """Each field is a URL parameter, and is left out of the URL while it has its default."""

    grid: str = ""
    snapshot: str = ""
    layout: str = "given"
    fail: tuple[str, ...] = ()
    scale: tuple[tuple[str, float], ...] = ()
    view: str = "cycle"
    dual: bool = False
    continuum: bool = False
    unit: str = "mw"
    part: str = "whole"
    chart: str = "faces"
    axis: str = "log"
    distance: str = "dual"
    study: str = ""
    order: int = 1
    rank: Literal["loading", "added"] = "loading"
    margin: float | None = None
    step: int = 0
    watch: str = ""
    by: str = "threats"
    lesson: int = 0
    guess: str = ""
    reveal: bool = False
    suggest: bool = False

    @property
    def has_event(self) -> bool:
        return bool(self.fail or self.scale)

    def query(self) -> str:
        changed = (field.name for field in fields(self) if getattr(self, field.name) != field.default)
        return urlencode({name: _write(getattr(self, name)) for name in changed}, safe=",:")

    def link(self, **changes: Any) -> str:
        return "?" + replace(self, **changes).query()


def parse(parameters: Mapping[str, str]) -> tuple[State, list[str]]:
    """The state, with defaults in place of whatever cannot be read, and a message for each of those."""
    values, problems = {}, []
    for name, text in parameters.items():
        if name == "v" and text != str(LINK_VERSION):
            problems.append(
                f"This link has version {shortened(text)}, but this lodf-viz knows {LINK_VERSION}. Update it."
            )
        # Other names are let pass: mail programs and course pages add their own.
        if name in _READERS and text:
            try:
                values[name] = _READERS[name](text)
            except ValueError as error:
                problems.append(f"The link's {name}={shortened(text)} is left out: it must be {error}.")
    return State(**values), problems


def split_query(query: str) -> dict[str, str]:
    """The parameters of a query. A repeated list of lines is joined, not overwritten."""
    parameters: dict[str, str] = {}
    for name, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        joins = name in ("fail", "scale") and parameters.get(name)
        parameters[name] = f"{parameters[name]},{text}" if joins else text
    return parameters


def shortened(text: str) -> str:
    return text if len(text) <= 60 else text[:60] + "…"


def _escape(name: str) -> str:
    """Commas separate lines, so a comma within a name is escaped once more."""
    return name.replace("%", "%25").replace(",", "%2C")


def _unescape(item: str) -> str:
    return item.replace("%2C", ",").replace("%25", "%")


def _write(value: object) -> str:
    if isinstance(value, tuple):
        items = (
            _escape(item) if isinstance(item, str) else ":".join([_escape(item[0]), _write(item[1])]) for item in value
        )
        return ",".join(items)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "1" if value is True else str(value)


def _names(text: str) -> tuple[str, ...]:
    return tuple(_unescape(item) for item in text.split(",") if item)


def _factors(text: str) -> tuple[tuple[str, float], ...]:
    pairs = [item.rpartition(":") for item in _names(text)]
    if not all(name for name, _, _ in pairs):
        raise ValueError("LINE:FACTOR, such as 7:0.4")
    return tuple((name, _number(0, 1e12)(factor)) for name, _, factor in pairs)


def _number(least: float, most: float, kind: type = float) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        try:
            value = kind(text)
            if least <= value <= most and isfinite(value):
                return value
        except ValueError:
            pass
        raise ValueError(f"a {'whole ' * (kind is int)}number from {least:g} to {most:g}")

    return read


def _choice(*choices: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in choices:
            raise ValueError("one of " + ", ".join(choices))
        return text

    return read


def _switch(text: str) -> bool:
    return _choice("0", "1")(text) == "1"


_READERS: dict[str, Callable[[str], Any]] = {
    "grid": str,
    "snapshot": str,
    "layout": _choice("given", "auto"),
    "fail": _names,
    "scale": _factors,
    "view": _choice(*VIEWS),
    "dual": _switch,
    "continuum": _switch,
    "unit": _choice("mw", "lodf"),
    "part": _choice("whole", "geometric", "topological", "sum", "excess"),
    "chart": _choice("faces", "lines"),
    "axis": _choice("log", "linear"),
    "distance": _choice(*DISTANCES),
    "study": _choice(*STUDIES),
    "order": _number(1, 2, int),
    "rank": _choice("loading", "added"),
    "margin": _number(0, 100),
    "step": _number(0, 100_000, int),
    "watch": str,
    "by": _choice("threats", "braess"),
    "lesson": _number(1, 1000, int),
    "guess": str,
    "reveal": _switch,
    "suggest": _switch,
}
