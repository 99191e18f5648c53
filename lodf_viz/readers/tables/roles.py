"""The kinds of table, the roles that their columns can have, and each role's units.

The app's dialog builds its drop-downs from ``KINDS`` and :func:`roles_of`, and its answers with :func:`answer`.
"""

from math import degrees
from typing import NamedTuple

#: Each kind's label.
KINDS = {
    "buses": "Buses",
    "lines": "Lines",
    "transformers": "Transformers",
    "generators": "Generators",
    "loads": "Loads",
    "coordinates": "Coordinates",
    "dc lines": "DC lines (left out)",
}
LINE_KINDS = ("lines", "transformers", "dc lines")
BUS_KINDS = ("buses", "generators", "loads", "coordinates")
#: The role of a column, or the kind of a table, that no DC flow depends on.
IGNORE = "ignore"

MEGAWATTS = {"MW": 1.0, "kW": 1e-3, "GW": 1e3, "W": 1e-6, "10 MW": 10.0, "MVA": 1.0, "kVA": 1e-3}
KILOMETRES = {"km": 1.0, "m": 1e-3, "mi": 1.609344, "ft": 3.048e-4, "kft": 0.3048, "100 km": 100.0}
DEGREES = {"deg": 1.0, "rad": degrees(1)}
KILOVOLTS = {"kV": 1.0, "V": 1e-3}
#: OpenStreetMap counts the cables, three to a circuit.
CIRCUITS = {"circuits": 1.0, "cables": 1 / 3}
#: A tap in per cent that is smaller than this is the change from the nominal ratio.
MOST_TAP_STEP = 0.3
GENERATION_ROLES = ("generation", "injection", "power by type")
LOAD_ROLES = ("load", "negative load", "injection", "power by type")
POWER_ROLES = ("generation", "load", "negative load", "injection", "power by type", "shunt")
#: The roles that give a line's reactance, the most direct first.
REACTANCE_ROLES = ("x", "impedance", "susceptance", "admittance")
POSITION_ROLES = ("x", "y", "lon", "lat", "point")


class Role(NamedTuple):
    """``units`` may follow the name in brackets; the first holds if none does."""

    name: str
    label: str
    units: tuple[str, ...] = ()


_POWER = (*MEGAWATTS, "pu")
_SERIES = ("pu", "%", "ohm", "mohm", "mH")
_IMPEDANCE = (*_SERIES, *(f"{unit}/{length}" for length in KILOMETRES for unit in _SERIES))
_SHARED = (
    Role("name", "Name"),
    Role("status", "In service (yes or no)"),
    Role("out of service", "Out of service (yes or no)"),
    Role("voltage", "Nominal voltage", tuple(KILOVOLTS)),
    Role(IGNORE, "Not needed"),
)
BUS_ROLES = {
    role.name: role
    for role in (
        Role("bus", "Bus"),
        Role("generation", "Generation", _POWER),
        Role("load", "Load", _POWER),
        Role("injection", "Generation minus load", _POWER),
        Role("negative load", "Load, written with a minus sign", _POWER),
        Role("power by type", "Generation or load, as the type says", _POWER),
        Role("capacity", "Most generation", _POWER),
        Role("shunt", "Shunt conductance", _POWER),
        Role("power factor", "Power factor, for power in MVA"),
        Role("scaling", "Factor on the row's generation and load"),
        Role("reference", "Slack bus (yes or no)"),
        Role("type", "Bus type", ("words", *(f"{code} is slack" for code in "3102"))),
        Role("x", "Position x"),
        Role("y", "Position y"),
        Role("lon", "Longitude", tuple(DEGREES)),
        Role("lat", "Latitude", tuple(DEGREES)),
        Role("point", "Longitude and latitude, as POINT (8 50)"),
        *_SHARED,
    )
}
LINE_ROLES = {
    role.name: role
    for role in (
        Role("from", "From bus"),
        Role("to", "To bus"),
        Role("ends", "Both buses, as 1-2"),
        Role("line", "Line id"),
        Role("x", "Reactance", _IMPEDANCE),
        Role("impedance", "Impedance", _IMPEDANCE),
        Role("impedance angle", "Angle of the impedance", tuple(DEGREES)),
        Role("x/r", "X/R of the impedance"),
        Role("resistance", "Resistance", _IMPEDANCE),
        Role("susceptance", "Series susceptance, 1/x", ("pu", "S")),
        Role("conductance", "Series conductance", ("pu", "S")),
        Role("admittance", "Series admittance", ("pu", "S")),
        Role("length", "Length", tuple(KILOMETRES)),
        Role("circuits", "Circuits, each with this reactance and rating", tuple(CIRCUITS)),
        Role("rating", "Rating", (*_POWER, "A", "kA")),
        Role("base", "Own base of the reactance", ("MVA", "kVA", "MW")),
        Role("tap", "Tap ratio", ("pu", "%")),
        Role("shift", "Phase shift", tuple(DEGREES)),
        Role("dc", "DC line (yes or no)"),
        Role("load", "Load at the to bus", _POWER),
        *_SHARED,
    )
}


def roles_of(kind: str) -> dict[str, Role]:
    """The roles in a table of this kind, by name."""
    return LINE_ROLES if kind in LINE_KINDS else BUS_ROLES


def answer(role: str, unit: str = "") -> str:
    """A value for ``columns=``. A unit that the role does not have is dropped.

    Examples
    --------
    >>> answer("x", "ohm"), answer("bus", "MW")
    ('x (ohm)', 'bus')
    """
    known = LINE_ROLES.get(role) or BUS_ROLES.get(role)
    return f"{role} ({unit})" if known and unit in known.units else role
