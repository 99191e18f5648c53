"""Errors in a user's file, reported together."""

from collections import Counter
from collections.abc import Iterable

from lodf_viz.model.errors import GridError

_SHOWN = 12
_SHOWN_PER_REMEDY = 4
_QUOTED_LETTERS = 60


class Problems:
    """Collects what is wrong with a file, so that one attempt shows all there is to mend.

    Examples
    --------
    >>> problems = Problems("lines.csv")
    >>> problems.add("bus '9' does not exist", "Add it to the buses", row="row 4", field="to")
    >>> problems.check()
    Traceback (most recent call last):
    lodf_viz.model.errors.GridError: lines.csv, row 4, field to: bus '9' does not exist. Add it to the buses.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self._messages: list[str] = []
        self._remedies: Counter[str] = Counter()

    def __len__(self) -> int:
        return self._remedies.total()

    def add(self, cause: str, remedy: str, *, row: str | int = "", field: str = "", file: str = "") -> None:
        """Record a problem. ``row`` is a row's number, or a phrase such as ``line 12``."""
        self._remedies[remedy] += 1
        # One mistake made in every row must not hide the others.
        if self._remedies[remedy] <= _SHOWN_PER_REMEDY and len(self._messages) < _SHOWN:
            place = (
                file or self.file,
                row if isinstance(row, str) else f"row {row}",
                field and f"field {field}",
            )
            self._messages.append(f"{', '.join(filter(None, place))}: {cause}. {remedy}.")

    def clear(self) -> None:
        self._messages, self._remedies = [], Counter()

    def check(self) -> None:
        """Raise everything recorded so far as one :class:`GridError`."""
        if len(self) == 1:
            raise GridError(self._messages[0])
        if self:
            hidden = len(self) - len(self._messages)
            rows = [f"{len(self):,} problems:", *self._messages, *[f"… and {hidden:,} more."] * bool(hidden)]
            raise GridError("\n  ".join(rows))


def quoted(value: object) -> str:
    """A user's text in quotes, on one line and short enough for a message."""
    text = " ".join(str(value)[: 10 * _QUOTED_LETTERS].split())
    return repr(text if len(text) <= _QUOTED_LETTERS else text[: _QUOTED_LETTERS - 1] + "…")


def unique_ids(names: Iterable[object]) -> tuple[str, ...]:
    """The names as strings. A repeated one gets ``_2``, ``_3``, …; an unrepeated one never changes.

    Examples
    --------
    >>> unique_ids(["a", "a", "a_2"])
    ('a', 'a_3', 'a_2')
    """
    ids = [str(name) for name in names]
    taken = set(ids)
    last_suffix: dict[str, int] = {}
    for at, name in enumerate(ids):
        if name in last_suffix:
            while ids[at] in taken:
                last_suffix[name] += 1
                ids[at] = f"{name}_{last_suffix[name]}"
            taken.add(ids[at])
        else:
            last_suffix[name] = 1
    return tuple(ids)
