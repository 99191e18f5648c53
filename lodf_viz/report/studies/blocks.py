"""Blocks and bridges: what an outage cannot reach."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.model.display import count, number
from lodf_viz.report.panel import (
    Panel,
    Table,
    linked_row,
    small,
)
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study
from lodf_viz.report.tables import left_out
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, compose_own, palette, sentences
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend
from lodf_viz.solver import Solver
from lodf_viz.studies import Blocks, blocks
from lodf_viz.support.progress import Progress

_ROWS = 12


@dataclass(frozen=True, kw_only=True)
class BlocksStudy(Study[Blocks]):
    name, title, question = "blocks", "Blocks and bridges", "What can an outage not reach?"
    task = "Finding the blocks"

    def compute(self, solver: Solver, progress: Progress) -> Blocks:
        return blocks(solver.grid)

    def scene(self, result: Result, found: Blocks) -> Scene:
        change = result.change
        if change.outage.cut or not change.outage.is_circulation:
            return result.view_scene()
        sentence = (
            "If a line on a loop fails, power moves only within its own block. If a bridge fails, the grid is cut, and "
            "flows can change anywhere. Click a line to see what it cannot touch."
        )
        if len(lines := change.effect.perturbed_or_moved):
            safe = int(found.untouched([result.grid.line_ids[line] for line in lines]).sum())
            sentence = (
                f"{event_words(change)}: {safe:,} of {count(result.grid.line_count, 'line')} lie in other "
                f"blocks and change by exactly 0 MW{sentences.most_changed(change)}."
            )
        return compose_own(change, _picture(result, found), sentence)

    def panel(self, result: Result, found: Blocks) -> Panel:
        link, grid, flows = result.link, result.grid, np.abs(result.drawn.solver.flows)
        is_bridge = result.drawn.solver.topology.is_bridge
        lines = np.lexsort((-flows, ~is_bridge))
        busiest, ids = lines[: min(_ROWS, len(found.bridges))], [grid.line_ids[line] for line in lines]
        rows = [
            linked_row(link.failing(id_).href(), link.fail == (id_,), line_name(grid, line), number(flows[line]))
            for id_, line in zip(ids, busiest, strict=False)
        ]
        content = small(
            "Two lines are in one block if some loop holds both. Blocks meet at single buses, and no cycle flow "
            "crosses from one to another (Proposition 2).",
            f"A bridge is on no loop, so losing it cuts the grid. This grid has {count(len(found.bridges), 'bridge')}.",
        )
        if result.change.effect.power_buses and not result.change.outage.is_circulation:
            content += small("This event changes what buses give or take, so it can change flows in any block.")
        if rows:
            content += [
                Table(("Busiest bridges", "Flow (MW)"), rows),
                *left_out(len(rows), len(found.bridges), "bridge"),
            ]
        columns = {
            "bridge": [grid.line_ids[line] if is_bridge[line] else None for line in lines],
            "flow (MW)": flows[lines].tolist(),
            "line": ids,
            "block": found.block_of_line[lines].tolist(),
        }
        return Panel(content, columns, hides=["decay"])

    def python(self, result: Result, found: Blocks) -> list[str]:
        return ["print(lv.blocks(grid).block_of_line)"]

    def work(self, solver: Solver) -> Work[Blocks]:
        return replace(super().work(solver), limit=None)


def _picture(result: Result, found: Blocks) -> Picture:
    """Each block in a colour. With an event, whatever it cannot touch fades."""
    grid, is_bridge = result.grid, result.drawn.solver.topology.is_bridge
    perturbed = result.change.effect.perturbed_or_moved
    labels, block, sizes = np.unique(found.block_of_line[~is_bridge], return_inverse=True, return_counts=True)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    # The largest block keeps its colour to itself; the others share the rest.
    colours = np.append(palette.GROUPS[0], np.resize(palette.GROUPS[1:], len(labels)))
    inks = np.full(grid.line_count, palette.LINE)
    inks[~is_bridge] = colours[rank[block]]
    keys = [
        Key("line", int(palette.GROUPS[0]), f"{count(len(labels), 'block')} with loops, by colour"),
        Key("line", palette.LINE, f"{count(int(is_bridge.sum()), 'bridge')}, thin"),
    ]
    if len(perturbed):
        inks[found.untouched([grid.line_ids[line] for line in perturbed])] = palette.QUIET
        keys = [
            Key("line", int(inks[perturbed[0]]), "the event's block"),
            Key("line", palette.QUIET, "out of reach: other blocks, and bridges (thin)"),
        ]
    return Picture(line_ink=inks, line_weight=np.where(is_bridge, 20, 130), legend=Legend(keys=keys))
