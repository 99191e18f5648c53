"""The tables beside the map: the most affected lines and, after a cut, the islands."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lodf_viz.model.display import count, number, percent
from lodf_viz.report.components import small, table, tag
from lodf_viz.scene import FlowChange, effects
from lodf_viz.scene.islands import IslandRow, island_rows
from lodf_viz.scene.names import line_name
from lodf_viz.scene.palette import DARK, LIGHT
from lodf_viz.studies import OVERLOAD

_MOST_LINES = 8
_NO_CYCLE_FLOWS = (
    "Cycle flows keep every bus's injection. An island must balance its own generation and load, so a cut has none."
)


def affected_table(change: FlowChange) -> list[Component]:
    """Sizes without signs: a flow's sign only says which of its ends the file names first."""
    outage, lines = change.outage, effects.most_affected(change, _MOST_LINES)

    def row(line: int, effect: str) -> Component:
        name, loading = line_name(change.drawn.grid, line), change.loading[line]
        overload = [html.B(f" ⚠ {percent(loading)}", className="overload")] if loading > OVERLOAD else []
        after = [number(abs(outage.flows[line])), *overload]
        cells: tuple[Any, ...] = (name, number(abs(outage.flows_before[line])), after, effect)
        return tag(html.Tr, [html.Td(cell) for cell in cells], data_line=line, title=name)

    rows = map(row, lines.tolist(), effects.short_effects(change, lines))
    return [table(("Most affected (MW)", "Before", "After", "Change"), rows)] if len(lines) else []


def islands_table(change: FlowChange) -> list[Component]:
    def row(island: IslandRow) -> Component:
        colour = {"color": f"light-dark({LIGHT[island.ink]}, {DARK[island.ink]})"}
        dot = tag(html.Span, "● ", style=colour, aria_hidden="true")
        name = f"{island.letter}: " * bool(island.letter) + count(island.buses, "bus", "buses")
        amounts = (number(island.shed_mw), number(island.redispatch_mw, signed=True))
        return html.Tr([html.Td([dot, name]), *map(html.Td, amounts)])

    header = ("Island", "Shed (MW)", "Redispatched (MW)")
    return [table(header, map(row, island_rows(change))), *small(_NO_CYCLE_FLOWS)]
