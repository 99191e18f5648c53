"""What a rule can say about a column, and how all that was said is weighed."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from lodf_viz.readers.tables.roles import IGNORE

BY_VALUES = "judging only by its values"


class Strength(IntEnum):
    """What a role rests on, from the weakest to the strongest."""

    VALUES = 1
    HEADING = 2
    #: The heading was checked against the values, or against other columns.
    CHECKED = 3
    JOIN = 4
    ANSWER = 5


class Evidence(NamedTuple):
    """One finding about the column with this number.

    An empty ``role`` leaves the column unused, with a warning. ``IGNORE`` says that no flow depends on it.
    ``reason`` says why the finding may be wrong, as the end of a sentence, and is empty if it is certain.
    """

    number: int
    role: str = ""
    strength: Strength = Strength.VALUES
    reason: str = ""
    #: Another answer that would fit, for the message.
    alternative: str = ""
    unit: str = ""
    base_mva: float = 0
    base_kv: float = 0
    #: Each row's unit, from a column of units.
    row_units: tuple[str, ...] = ()
    #: Whether a reactance per unit or in per cent refers to its row's rating.
    is_on_rating: bool = False


def weigh(evidence: Sequence[Evidence]) -> Evidence:
    """The verdict on a column. The strongest role wins, and of equals the later, which knew of the earlier.

    Reasons for doubt add up. Only the user's answer removes them.
    """
    ranked = sorted(evidence, key=lambda found: found.strength)[::-1]
    best = ranked[0]
    agreeing = [found for found in ranked if (found.role in ("", IGNORE)) == (best.role in ("", IGNORE))]
    doubts = [found for found in agreeing if found.reason and best.strength < Strength.ANSWER]
    details = {
        field: next((getattr(found, field) for found in agreeing if getattr(found, field)), getattr(best, field))
        for field in ("unit", "base_mva", "base_kv", "row_units", "is_on_rating")
    }
    reason = ", ".join(dict.fromkeys(found.reason for found in reversed(doubts)))
    alternative = next((found.alternative for found in doubts if found.alternative), "")
    return best._replace(reason=reason, alternative=alternative, **details)
