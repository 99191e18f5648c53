"""Tables in a tool's fixed layout, whose headings are missing or do not say what they mean."""

from dataclasses import replace

from lodf_viz.readers.tables.evidence import Strength
from lodf_viz.readers.tables.kinds import titled_kind
from lodf_viz.readers.tables.roles import IGNORE
from lodf_viz.readers.tables.table import Table

_ANDES_SIGNATURE = {"idx", "u", "name"}
_GENERATOR = {"bus": "bus", "p0": "generation pu", "pmax": "capacity pu"}
_LINE = {"idx": "line", "bus1": "from", "bus2": "to", "x": "x", "Sn": "base", "tap": "tap", "phi": "shift rad"}
#: By sheet, its kind and its columns' roles. The other models are dynamic, and start from this flow.
_ANDES = {
    "Bus": ("buses", {"idx": "bus", "name": "name", "Vn": "voltage"}),
    "PQ": ("loads", {"bus": "bus", "p0": "load pu"}),
    "PV": ("generators", _GENERATOR),
    "Slack": ("generators", _GENERATOR),
    "Shunt": ("loads", {"bus": "bus", "g": "shunt pu"}),
    "Line": ("lines", _LINE | {"rate_a": "rating"}),
}
#: By kind, the widths of MATPOWER's matrix, and the roles by column number.
_MATPOWER = {
    "buses": ((13, 17), {1: "bus", 2: "type", 3: "load", 5: "shunt", 10: "voltage"}),
    "generators": ((10, 21, 25), {1: "bus", 2: "generation", 8: "status", 9: "capacity"}),
    "lines": ((11, 13, 17, 21), {1: "from", 2: "to", 4: "x", 6: "rating", 9: "tap", 10: "shift", 11: "status"}),
}


def with_layout(table: Table) -> Table:
    """The table with the roles of its layout, if it has one. The user's answers still win."""
    headings = {column.heading for column in table.columns}
    if headings >= _ANDES_SIGNATURE and not table.kind_answered:
        return _as_andes(table)
    widths, roles = _MATPOWER.get(titled_kind(table), ((), {}))
    if headings != {""} or len(table.columns) not in widths:
        return table
    reason = "judging by its place in MATPOWER's matrix"
    return table.knowing(c.read_as(roles[c.number], reason) for c in table.columns if c.number in roles)


def _as_andes(table: Table) -> Table:
    if table.name not in _ANDES:
        return table if table.name == "Jumper" else replace(table, kind=IGNORE)
    kind, roles = _ANDES[table.name]
    evidence = []
    for column in table.having(""):
        role, _, unit = (roles | {"u": "status"}).get(column.heading, IGNORE).partition(" ")
        evidence.append(column.read_as(role, unit=unit, strength=Strength.ANSWER))
    return replace(table.knowing(evidence), kind=kind, kind_answered=True)
