"""What a student is told about a prediction or an attempt."""

from dataclasses import dataclass

from lodf_viz.events import Event
from lodf_viz.model.arrays import Floats
from lodf_viz.scene import palette
from lodf_viz.scene.picture import Mark

_SIGNS = {True: ("✓", palette.GENERATOR), False: ("✗", int(palette.BURDEN[-1])), None: ("?", palette.ACCENT)}


@dataclass(frozen=True)
class Verdict:
    """``is_right`` is None while there is nothing to judge. ``event`` is one that shows the fault.

    ``loading`` is the worst loading, if that decides the verdict.
    """

    is_right: bool | None
    text: str
    marks: tuple[Mark, ...] = ()
    event: Event | None = None
    loading: float = 0.0


def callout(place: Floats | None, is_right: bool | None, text: str) -> tuple[Mark, ...]:
    """A tag on the map, if there is a place for it to point to."""
    sign, ink = _SIGNS[is_right]
    return () if place is None else (Mark("tag", float(place[0]), float(place[1]), text, ink, sign, is_near=True),)
