"""The tables beside the map: the most affected lines and, after a cut, the islands."""

from lodf_viz.model.display import count, number, percent
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.report.panel import Block, Piece, Row, Strong, Swatch, Table, small
from lodf_viz.scene import FlowChange, effects
from lodf_viz.scene.islands import IslandRow, island_rows
from lodf_viz.scene.names import line_name

_MOST_LINES = 8
_NO_CYCLE_FLOWS = (
    "Cycle flows keep every bus's injection. An island must balance its own generation and load, so this cut has none."
)


def affected_table(change: FlowChange) -> list[Block]:
    """Sizes without signs: a flow's sign only says which of its ends the file names first."""
    outage, lines = change.outage, effects.most_affected(change, _MOST_LINES)

    def row(line: int, effect: str) -> Row:
        name = line_name(change.drawn.grid, line)
        after: list[Piece] = [number(abs(outage.flows[line]))]
        if change.loading[line] > OVERLOAD:
            after.append(Strong(f" ⚠ {percent(change.loading[line])}", "overload"))
        return Row([name, number(abs(outage.flows_before[line])), after, effect], line, name)

    rows = [*map(row, lines.tolist(), effects.short_effects(change, lines))]
    return [Table(("Most affected (MW)", "Before", "After", "Change"), rows)] if rows else []


def left_out(shown: int, total: int, noun: str) -> list[Block]:
    """The remark under a table that has only the first rows."""
    return (
        small(f"These are the first {shown} of {count(total, noun)}. Share has them all as CSV.")
        if shown < total
        else []
    )


def islands_table(change: FlowChange) -> list[Block]:
    def row(island: IslandRow) -> Row:
        size = count(island.buses, "bus", "buses")
        name = (Swatch(island.ink), f"{island.letter}: {size}" if island.letter else size)
        return Row([name, number(island.shed_mw), number(island.redispatch_mw, signed=True)])

    return [
        Table(("Island", "Shed (MW)", "Redispatched (MW)"), [*map(row, island_rows(change))]),
        *small(_NO_CYCLE_FLOWS),
    ]
