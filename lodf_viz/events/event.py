"""An event: a name and a list of actions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lodf_viz.events.action import Action
from lodf_viz.events.differences import DIFFERENCES, Difference
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.fail import Fail
from lodf_viz.events.lose_bus import LoseBus
from lodf_viz.events.redispatch import Redispatch
from lodf_viz.events.scale import Scale
from lodf_viz.events.shift import Shift
from lodf_viz.events.split import Split
from lodf_viz.events.text import ActionText, split_actions
from lodf_viz.events.transfer import Transfer
from lodf_viz.events.trip import Trip
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import Lines
from lodf_viz.model.ids import several

#: The actions that an event's text can name.
ACTIONS: tuple[type[Action], ...] = (
    Fail,
    Scale,
    Shift,
    Trip,
    LoseBus,
    Split,
    Transfer,
    Redispatch,
)
_BALANCES = ("spare", "reference")


@dataclass(frozen=True)
class Event:
    """An event is a list of actions that happen at once. It is a value, and belongs to no grid.

    Attributes
    ----------
    name
        What pictures call it. It is no part of the event's text, and events that differ only in name are equal.
    balance
        Who makes up for the power that an island gains or loses, as in a trip or a cut. With ``"spare"`` all its
        generators do, in proportion. With ``"reference"`` its reference bus does. If it has none, or if that bus
        has tripped, its largest generator does.

    Examples
    --------
    >>> event = Event([Fail("9")]) + Event([Scale("7", 0.4)])
    >>> str(event)
    'fail 9; scale 7: 0.4'
    >>> Event.parse(str(event)) == event
    True
    """

    actions: Sequence[Action] = ()
    name: str = field(default="", compare=False)
    balance: str = "spare"

    def __post_init__(self) -> None:
        actions = tuple(several(self.actions))
        if wrong := [action for action in actions if not isinstance(action, Action)]:
            raise GridError(
                f"{shortened(repr(wrong[0]))} is no action. Give a list such as [Fail('9')], or text to Event.parse."
            )
        if not isinstance(self.name, str):
            raise GridError(f"An event's name must be text, not {shortened(repr(self.name))}.")
        if self.balance not in _BALANCES:
            raise GridError(f"balance is {shortened(repr(self.balance))}. Give 'spare' or 'reference'.")
        object.__setattr__(self, "actions", actions)

    @classmethod
    def parse(cls, text: str) -> "Event":
        """The event that ``str`` writes as this text. Letter case and spaces are free, except within names."""
        if not isinstance(text, str):
            raise GridError(f"Event.parse needs text, such as 'fail 9', not {shortened(repr(text))}.")
        actions, balance = [], "spare"
        for action in split_actions(text):
            if action.verb == "balance":
                balance = ", ".join(action.words).lower()
            else:
                actions.append(_action(action))
        return cls(actions, balance=balance)

    def __add__(self, other: "Event") -> "Event":
        """Both at once. If either asks for the reference bus to balance, the sum does too."""
        if not isinstance(other, Event):
            return NotImplemented
        name = " + ".join(filter(None, (self.name, other.name)))
        balance = other.balance if self.balance == "spare" else self.balance
        return Event((*self.actions, *other.actions), name, balance)

    def __str__(self) -> str:
        texts = [*map(str, self.actions)]
        if self.balance != "spare":
            texts.append(f"balance {self.balance}")
        return "; ".join(texts)


def _action(text: ActionText) -> Action:
    kind = next((kind for kind in (*ACTIONS, *DIFFERENCES) if kind.verb == text.verb), None)
    if kind is None:
        verbs = ", ".join(kind.verb for kind in ACTIONS)
        raise GridError(f"There is no action {shortened(text.verb)!r}. Choose one of {verbs}.")
    return kind.from_text(text)


def line_event(fail: Lines | None = (), scale: Mapping[Any, float] | None = None) -> Event:
    """The event that the arguments ``fail`` and ``scale`` stand for, wherever they occur."""
    if not isinstance(scale, Mapping | None):
        raise GridError("scale must map lines to factors, as in scale={'7': 0.4}.")
    failures = map(Fail, several(() if fail is None else fail))
    return Event([*failures, *(Scale(line, factor) for line, factor in (scale or {}).items())])


def failure_of(grid: Grid, lines: Iterable[int]) -> Event:
    """The event in which the lines at these indices fail."""
    return line_event([grid.line_ids[line] for line in lines])


def effect_of(event: Event, grid: Grid) -> NetworkEffect:
    """Names become indices here. Raises GridError if one is unknown, or if two actions conflict."""
    # A comparison balances by the reference bus. If its grids differ only in ratings or names, it has no action.
    is_empty_comparison = not event.actions and event.balance == "reference"
    edits_grid = is_empty_comparison or any(isinstance(action, Difference) for action in event.actions)
    effect = NetworkEffect(grid, event.balance, edits_grid=edits_grid)
    for action in event.actions:
        action.record(effect)
    effect.finish()
    return effect
