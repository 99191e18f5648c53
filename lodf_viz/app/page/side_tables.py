"""The tables beside the map: the most affected lines and, after a cut, the islands."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from lodf_viz.app.components import small, table, tag
from lodf_viz.display import count, number
from lodf_viz.scene import Change
from lodf_viz.scene.islands import IslandRow, island_rows
from lodf_viz.scene.names import line_name
from lodf_viz.scene.palette import DARK, LIGHT

_MOST_LINES = 8
_NO_CYCLE_FLOWS = (
    "Cycle flows keep every bus's injection. An island must balance its own generation and load, so a cut has none."
)


def affected_table(change: Change) -> list[Component]:
    outage, sizes = change.outage, np.abs(change.outage.delta_flows)
    sizes[change.perturbed] = 0

    def row(line: int) -> Component:
        flows = (number(outage.flows_before[line]), number(outage.flows[line]))
        cells = (line_name(change.drawn.grid, line), *flows, number(outage.delta_flows[line], signed=True))
        return tag(html.Tr, [*map(html.Td, cells)], data_line=line)

    lines = [line for line in np.argsort(-sizes)[:_MOST_LINES].tolist() if sizes[line] > change.drawn.idle_flow]
    return [table(("Most affected (MW)", "Before", "After", "Change"), map(row, lines))] if lines else []


def islands_table(change: Change) -> list[Component]:
    def row(island: IslandRow) -> Component:
        colour = {"color": f"light-dark({LIGHT[island.ink]}, {DARK[island.ink]})"}
        dot = tag(html.Span, "● ", style=colour, aria_hidden="true")
        name = f"{island.letter}: " * bool(island.letter) + count(island.buses, "bus", "buses")
        amounts = (number(island.shed_mw), number(island.redispatch_mw, signed=True))
        return html.Tr([html.Td([dot, name]), *map(html.Td, amounts)])

    header = ("Island", "Shed (MW)", "Redispatched (MW)")
    return [table(header, map(row, island_rows(change))), *small(_NO_CYCLE_FLOWS)]
