"""A link: the app's whole state, as the parameters of its URL. docs/app.md lists them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from math import isfinite
from typing import Any, Literal
from urllib.parse import parse_qsl, urlencode

from lodf_viz.scene import VIEWS
from lodf_viz.scene.chart import DISTANCES

#: A link without ``v`` has version 1.
LINK_VERSION = 1


def _escape(name: str) -> str:
    """Commas separate lines, so a comma within a name is escaped once more."""
    return name.replace("%", "%25").replace(",", "%2C")


def _unescape(item: str) -> str:
    return item.replace("%2C", ",").replace("%25", "%")


def written(value: object) -> str:
    """A parameter's value as a URL spells it."""
    if value is None or value is False:
        return ""
    if isinstance(value, tuple):
        items = (
            _escape(item) if isinstance(item, str) else ":".join([_escape(item[0]), written(item[1])]) for item in value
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


def _study(text: str) -> str:
    # The studies import this module, so their table is looked up late.
    from lodf_viz.report.studies import STUDIES

    return _choice(*STUDIES)(text)


def _parameter(default: Any, read: Callable[[str], Any]) -> Any:
    """``read`` raises a ValueError that says what the text must be."""
    return field(default=default, metadata={"read": read})


@dataclass(frozen=True, kw_only=True)
class Link:
    """Each field is a URL parameter, and is left out of the URL while it has its default."""

    grid: str = _parameter("", str)
    snapshot: str = _parameter("", str)
    layout: str = _parameter("given", _choice("given", "auto"))
    edit: str = _parameter("", str)
    mode: str = _parameter("fail", _choice("fail", "edit"))
    select: str = _parameter("", str)
    do: str = _parameter("", str)
    fail: tuple[str, ...] = _parameter((), _names)
    scale: tuple[tuple[str, float], ...] = _parameter((), _factors)
    view: str = _parameter("cycle", _choice(*VIEWS))
    dual: bool = _parameter(False, _switch)
    continuum: bool = _parameter(False, _switch)
    unit: str = _parameter("mw", _choice("mw", "lodf"))
    part: str = _parameter("whole", _choice("whole", "geometric", "topological", "sum", "excess"))
    chart: str = _parameter("faces", _choice("faces", "lines"))
    axis: str = _parameter("log", _choice("log", "linear"))
    distance: str = _parameter("dual", _choice(*DISTANCES))
    typical: bool = _parameter(False, _switch)
    study: str = _parameter("", _study)
    order: int = _parameter(1, _number(1, 2, int))
    rank: Literal["loading", "added"] = _parameter("loading", _choice("loading", "added"))
    margin: float | None = _parameter(None, _number(0, 100))
    step: int = _parameter(0, _number(0, 100_000, int))
    watch: str = _parameter("", str)
    by: str = _parameter("threats", _choice("threats", "braess"))
    uncertainty: float = _parameter(0.2, _number(0, 10))
    lesson: str = _parameter("", str)
    lesson_step: int = _parameter(0, _number(1, 1000, int))
    guess: str = _parameter("", str)
    reveal: bool = _parameter(False, _switch)
    suggest: bool = _parameter(False, _switch)

    @property
    def has_event(self) -> bool:
        return bool(self.fail or self.scale)

    @property
    def has_answer(self) -> bool:
        """To a lesson's question: the student's, or the wish to be shown."""
        return bool(self.guess or self.reveal)

    def changed(self) -> dict[str, Any]:
        """The parameters that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != DEFAULTS[name]}

    def without(self, *names: str) -> "Link":
        defaults = {name: DEFAULTS[name] for name in names if getattr(self, name) != DEFAULTS[name]}
        return replace(self, **defaults) if defaults else self

    def query(self) -> str:
        return urlencode({name: written(value) for name, value in self.changed().items()}, safe=",:")

    def href(self, **changes: Any) -> str:
        return "?" + replace(self, **changes).query()


DEFAULTS: dict[str, Any] = {parameter.name: parameter.default for parameter in fields(Link)}
#: Those that change the chart alone.
CHART_PARAMETERS = ("chart", "axis", "distance")
LESSON_PARAMETERS = ("lesson", "lesson_step", "guess", "reveal")
#: Those that an embedding and an outage stand for, or that only the app can use.
NOT_FOR_FIGURES = (
    *("grid", "snapshot", "layout", "edit", "mode", "select", "do"),
    *("fail", "scale", "suggest", *LESSON_PARAMETERS),
)
_READERS = {parameter.name: parameter.metadata["read"] for parameter in fields(Link)}


def read_parameter(name: str, text: str) -> Any:
    """The parameter's value. Raises a ValueError that says what the text must be."""
    return _READERS[name](text)


def parse(parameters: Mapping[str, str]) -> tuple[Link, list[str]]:
    """The link, with defaults in place of whatever cannot be read, and a message for each of those."""
    values, problems = {}, []
    for name, text in parameters.items():
        if name == "v" and text != str(LINK_VERSION):
            problems.append(
                f"This link has version {shortened(text)}, but this lodf-viz knows {LINK_VERSION}. Update it."
            )
        # Other names are let pass: mail programs and course pages add their own.
        if name in DEFAULTS and text:
            try:
                values[name] = read_parameter(name, text)
            except ValueError as error:
                problems.append(f"The link's {name}={shortened(text)} is left out: it must be {error}.")
    return Link(**values), problems


def split_query(query: str) -> dict[str, str]:
    """The parameters of a query. A repeated list of lines is joined, not overwritten."""
    parameters: dict[str, str] = {}
    for name, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        joins = name in ("fail", "scale") and parameters.get(name)
        parameters[name] = f"{parameters[name]},{text}" if joins else text
    return parameters


def shortened(text: str) -> str:
    return text if len(text) <= 60 else text[:60] + "…"
