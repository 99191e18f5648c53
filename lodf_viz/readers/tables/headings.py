"""What a column's heading means."""

import re
from collections.abc import Hashable, Sequence
from functools import lru_cache
from math import degrees
from typing import NamedTuple

#: Each field's headings, the best first. Case, spaces and punctuation do not count.
_HEADINGS = {
    "id": "bus line bus_id line_id bus_i bus_number bus_no node node_id branch branch_id id uid number",
    "name": "name bus_name line_name label",
    "generation": "generation gen pg p_gen gen_p p_generation production supply",
    "load": "load demand pd p_load load_p p_demand pl loads consumption",
    "injection": "injection p power net_injection p_inj p_net",
    "shunt": "gs",
    "capacity": "capacity pmax",
    "reference": "reference ref slack is_slack",
    "type": "bus_type type",
    "x": "x reactance br_x reactance_x x_coord pos_x easting",
    "y": "y y_coord pos_y northing",
    "lon": "lon longitude lng long",
    "lat": "lat latitude",
    "from": "from from_bus bus_from fbus source from_node from_id from_bus_id from_bus_number start_bus bus0 node0",
    "to": "to to_bus bus_to tbus target to_node to_id to_bus_id to_bus_number end_bus bus1 node1 bus2 node2",
    "rating": "rating rate_a limit rate s_nom thermal_limit max_flow",
    "tap": "tap ratio tap_ratio",
    "shift": "shift phase_shift angle",
    "status": "status in_service br_status active",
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
_UNIT_WORDS = r"mw|mva|kw|kva|gw|p\.?u|ohms?|deg|rad|%"
_WITH_UNIT = re.compile(
    rf"(?P<name>.*?)(?:\s*[(\[](?P<unit>.*)[)\]]|(?:[ _/]+in)?[ _/]*(?P<word>{_UNIT_WORDS}))?[^\w%]*", re.DOTALL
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


def meanings(header: Sequence[str]) -> list[Heading | None]:
    """Each heading's meaning. Beside ``bus0`` a line ends at ``bus1``; beside ``bus2`` it starts there."""
    found, words = [*map(meaning, header)], [*map(squeezed, header)]
    if not any(heading and heading.field == "from" for heading in found):
        for first, second in (("bus1", "bus2"), ("node1", "node2")):
            if first in words and second in words:
                found[words.index(first)] = Heading("from", "", 0)
    return found
