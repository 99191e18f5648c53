"""A link: the app's whole state, as the parameters of its URL. docs/app.md lists them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeGuard
from urllib.parse import urlencode

from lodf_viz.events import Event, Fail, Scale
from lodf_viz.events.action import Action
from lodf_viz.events.event import line_event
from lodf_viz.report.parameters import (
    StudyParameters,
    changed,
    choice,
    declared,
    joined,
    number,
    parameter,
    switch,
    written,
)
from lodf_viz.report.parts import PARTS
from lodf_viz.scene import VIEWS
from lodf_viz.scene.chart import DISTANCES

NO_EVENT = Event()


@dataclass(frozen=True, kw_only=True)
class Link:
    """A parameter is left out of the URL while it has its default. ``url.parse`` reads a link.

    A parameter's group says what it decides: which ``grid`` is open, how the ``map`` and the ``chart`` look,
    which ``numbers`` of the event are shown, or the state of the ``editor`` or of a ``lesson``. Those for
    ``choosing`` belong to a split or a transfer that is being set up: see ``choosing.py``.
    """

    grid: str = parameter("", group="grid")
    snapshot: str = parameter("", group="grid")
    layout: str = parameter("given", choice("given", "auto"), group="grid")
    edit: str = parameter("", group="grid")
    mode: str = parameter("fail", choice("fail", "edit"), group="editor")
    select: str = parameter("", group="editor")
    do: str = parameter("", group="editor")

    event: Event = NO_EVENT
    splitting: str = parameter("", group="choosing")
    sending: str = parameter("", group="choosing")
    alone: bool = parameter(False, switch, group="choosing")
    move: str = parameter("", group="choosing")
    to: str = parameter("", group="choosing")
    mw: float | None = parameter(None, number(0, 1e12), group="choosing")

    view: str = parameter("cycle", choice(*VIEWS), group="map")
    dual: bool = parameter(False, switch, group="map")
    continuum: bool = parameter(False, switch, group="numbers")
    unit: str = parameter("mw", choice("mw", "lodf"), group="numbers")
    part: str = parameter("whole", choice("whole", *PARTS), group="numbers")
    chart: str = parameter("faces", choice("faces", "lines"), group="chart")
    axis: str = parameter("log", choice("log", "linear"), group="chart")
    distance: str = parameter("dual", choice(*DISTANCES), group="chart")
    typical: bool = parameter(False, switch, group="numbers")

    study: StudyParameters | None = None
    margin: float | None = parameter(None, number(0, 100), group="numbers")
    step: int = parameter(0, number(0, 100_000, int), group="numbers")

    lesson: str = parameter("", group="lesson")
    lesson_step: int = parameter(0, number(1, 1000, int), group="lesson")
    guess: str = parameter("", group="lesson")
    reveal: bool = parameter(False, switch, group="lesson")
    suggest: bool = parameter(False, switch)

    @property
    def has_event(self) -> bool:
        return bool(self.event.actions)

    @property
    def is_choosing(self) -> bool:
        """Whether the next click chooses a split's line, or the bus that receives a transfer."""
        return bool(self.splitting or self.sending)

    @property
    def fail(self) -> tuple[str, ...]:
        """The lines that fail whole."""
        return tuple(str(action.line) for action in self.event.actions if _is_failure(action))

    @property
    def other_actions(self) -> list[Action]:
        """Those that are neither in ``fail`` nor in ``scale``."""
        return [action for action in self.event.actions if not (_is_failure(action) or type(action) is Scale)]

    @property
    def scale(self) -> dict[str, float]:
        """The lines whose reactance changes, with their factors."""
        return {str(action.line): action.factor for action in self.event.actions if type(action) is Scale}

    def without(self, *names: str) -> "Link":
        """With the defaults for these fields."""
        defaults = {name: getattr(Link, name) for name in names if getattr(self, name) != getattr(Link, name)}
        return replace(self, **defaults) if defaults else self

    def failing(self, *lines: str) -> "Link":
        """With the failure of these lines in place of its event."""
        return replace(self, event=line_event(lines))

    def with_actions(self, actions: Sequence[Action]) -> "Link":
        """With these in place of its event's actions. A cascade then starts from its first step again."""
        return replace(self, event=replace(self.event, actions=actions) if actions else NO_EVENT, step=0)

    def with_values(self, **values: Any) -> "Link":
        """With other values for its own fields, or for its study's."""
        if self.study and (of_study := {name: values.pop(name) for name in declared(self.study) if name in values}):
            values["study"] = replace(self.study, **of_study)
        return replace(self, **values) if values else self

    def values(self) -> dict[str, Any]:
        """The URL's parameters that differ from their defaults, in the order of the fields."""
        own = changed(self)
        values: dict[str, Any] = {}
        for name in vars(self):
            if name == "event":
                values |= self._event_parameters()
            elif name == "study" and self.study:
                values |= {"study": self.study.name, **changed(self.study)}
            elif name in own:
                values[name] = own[name]
        return values

    def query(self) -> str:
        return urlencode({name: written(value) for name, value in self.values().items()}, safe=",:")

    def href(self, **values: Any) -> str:
        return "?" + self.with_values(**values).query()

    def _event_parameters(self) -> dict[str, str]:
        """Failures and reactances have short forms. All other actions stand in the event's own text."""
        texts = {
            "fail": joined(self.fail),
            "scale": joined(f"{line}:{written(factor)}" for line, factor in self.scale.items()),
            "event": str(Event(self.other_actions, balance=self.event.balance)),
        }
        # The reactance slider acts on the line that the link names last.
        on_slider = [action for action in self.event.actions if _is_failure(action) or type(action) is Scale]
        if on_slider and _is_failure(on_slider[-1]):
            texts["fail"] = texts.pop("fail")
        if on_slider[-1:] != [*self.event.actions[-1:]]:
            texts["event"] = texts.pop("event")
        return {name: text for name, text in texts.items() if text}


def _is_failure(action: Action) -> TypeGuard[Fail]:
    return type(action) is Fail and action.share == 1


def names_in(*groups: str) -> list[str]:
    """The parameters of a link in these groups."""
    return [name for name, entry in declared(Link).items() if entry.metadata["group"] in groups]
