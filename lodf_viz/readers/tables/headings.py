"""What a column's heading means."""

import re
from collections.abc import Hashable
from functools import lru_cache
from math import degrees
from typing import NamedTuple

#: Each field's headings, the best first. Case, spaces and punctuation do not count.
_HEADINGS = {
    "id": "bus line bus_id line_id bus_i bus_number bus_no node node_id branch branch_id id uid number",
    "name": "name bus_name line_name label",
    "generation": "generation gen pg p_gen",
    "load": "load demand pd p_load",
    "injection": "injection p power",
    "shunt": "gs",
    "capacity": "capacity pmax",
    "reference": "reference ref slack",
    "type": "bus_type type",
    "x": "x reactance br_x",
    "y": "y",
    "lon": "lon longitude lng long",
    "lat": "lat latitude",
    "from": "from from_bus bus_from fbus source from_node",
    "to": "to to_bus bus_to tbus target to_node",
    "rating": "rating rate_a limit",
    "tap": "tap ratio tap_ratio",
    "shift": "shift phase_shift angle",
    "status": "status in_service br_status",
}
_POWER_UNITS = {"mw": 1.0, "mva": 1.0, "kw": 1e-3, "kva": 1e-3, "gw": 1e3}
_DEGREES = dict.fromkeys(("deg", "degree", "degrees", "°"), 1.0)
#: The factor from each unit that a field may be given in. Positions may have any unit.
UNITS = {
    **dict.fromkeys(("generation", "load", "injection", "shunt", "capacity", "rating"), _POWER_UNITS),
    "x": {"pu": 1.0, "perunit": 1.0, "%": 0.01},
    "tap": {"pu": 1.0},
    "shift": _DEGREES | {"rad": degrees(1)},
}
_UNIT_WORDS = "mw|mva|kw|kva|gw|pu|ohms?|deg|rad"
_WITH_UNIT = re.compile(
    rf"(?P<name>.*?)(?:[(\[](?P<unit>.*)[)\]]|(?:[ _/]+in)?[ _/]*(?P<word>{_UNIT_WORDS}))?\W*", re.DOTALL
)
_UNIT_FIRST = re.compile(r"(mw|kw)[ _](.*)")
_LONGEST_HEADING = 60


class Heading(NamedTuple):
    field: str
    unit: str
    rank: int


def squeezed(text: str) -> str:
    """Lower case, without spaces and punctuation."""
    return re.sub(r"[^\w%°]|_", "", text.casefold())


_MEANINGS = {
    squeezed(heading): (field, rank)
    for field, headings in _HEADINGS.items()
    for rank, heading in enumerate(headings.split())
}


@lru_cache(maxsize=1024)
def meaning(cell: Hashable) -> Heading | None:
    """The field and unit in a heading such as ``Load (MW)`` or ``x_pu``."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_HEADING:
        return None
    text = cell.strip().lstrip("#%/ ").casefold()
    if first := _UNIT_FIRST.fullmatch(text):
        text = f"{first[2]} {first[1]}"
    parts = _WITH_UNIT.fullmatch(text)
    if not parts or not (found := _MEANINGS.get(squeezed(parts["name"]))):
        return None
    return Heading(found[0], squeezed(parts["unit"] or parts["word"] or ""), found[1])
