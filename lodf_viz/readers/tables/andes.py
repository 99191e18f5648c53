"""The workbooks of ANDES, whose headings say neither what they mean nor that power is per unit."""

from lodf_viz.readers.tables.roles import IGNORE
from lodf_viz.readers.tables.table import Table

_SIGNATURE = {"idx", "u", "name"}
_GENERATOR = {"bus": "bus", "p0": "generation pu", "pmax": "capacity pu"}
#: By sheet, its kind and its columns' roles. The other models are dynamic, and start from this flow.
_SHEETS = {
    "Bus": ("buses", {"idx": "bus", "name": "name", "Vn": "voltage"}),
    "PQ": ("loads", {"bus": "bus", "p0": "load pu"}),
    "PV": ("generators", _GENERATOR),
    "Slack": ("generators", _GENERATOR),
    "Shunt": ("loads", {"bus": "bus", "g": "shunt pu"}),
    "Line": (
        "lines",
        {"idx": "line", "bus1": "from", "bus2": "to", "x": "x", "Sn": "base", "tap": "tap", "phi": "shift rad"}
        | {"rate_a": "rating"},
    ),
}


def preset(table: Table) -> None:
    """Answer for the user, wherever they have not."""
    if not {column.heading for column in table.columns} >= _SIGNATURE or table.kind_answered:
        return
    if table.name not in _SHEETS:
        table.kind = IGNORE if table.name != "Jumper" else ""
        return
    table.kind, roles = _SHEETS[table.name]
    table.kind_answered = True
    for column in table.columns:
        if not column.answered:
            column.role, _, column.unit = (roles | {"u": "status"}).get(column.heading, IGNORE).partition(" ")
            column.answered = True
