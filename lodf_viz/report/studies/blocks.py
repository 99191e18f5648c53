"""Blocks and bridges: what an outage cannot reach."""

import numpy as np
from dash.development.base_component import Component

from lodf_viz.model.display import count, number
from lodf_viz.report.components import Row, linked_table, small
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, compose_own, palette, sentences
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend
from lodf_viz.solver import Solver
from lodf_viz.studies import Blocks, blocks

_ROWS = 12


def _work(link: Link, solver: Solver) -> Work[Blocks]:
    return Work("Finding the blocks", (), lambda _: blocks(solver.grid))


def _scene(result: Result, found: Blocks) -> Scene:
    change, link = result.change, result.link
    if change.outage.cut:
        return result.view_scene()
    sentence = "An outage moves power only within its own block. Click a line to see what it cannot touch."
    if link.has_event:
        safe = int(found.untouched([*link.fail, *dict(link.scale)]).sum())
        sentence = (
            f"{sentences.event_words(change)}: {safe:,} of {count(result.grid.line_count, 'line')} lie in other "
            f"blocks and change by exactly 0 MW{sentences.most_changed(change)}."
        )
    return compose_own(change, _picture(result, found), sentence)


def _picture(result: Result, found: Blocks) -> Picture:
    """Each block in a colour. With an event, whatever it cannot touch fades."""
    grid, perturbed, is_bridge = result.grid, result.change.perturbed, result.drawn.solver.topology.is_bridge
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


def _panel(result: Result, found: Blocks) -> list[Component]:
    link, grid, flows = result.link, result.grid, np.abs(result.drawn.solver.flows)

    def row(line: int) -> Row:
        fail = (grid.line_ids[line],)
        record = {"bridge": fail[0], "flow (MW)": flows[line]}
        return Row(
            link.href(fail=fail, scale=()), link.fail == fail, (line_name(grid, line), number(flows[line])), record
        )

    busiest = sorted(grid.line_indices(found.bridges), key=lambda line: -flows[line])[:_ROWS]
    explanation = small(
        "Two lines are in one block if some loop holds both. Blocks meet at single buses, and no cycle flow "
        "crosses from one to another (Proposition 2).",
        f"A bridge is on no loop, so losing it cuts the grid. This grid has {count(len(found.bridges), 'bridge')}.",
    )
    return [*explanation, *[linked_table(("Busiest bridges", "Flow (MW)"), map(row, busiest))] * bool(busiest)]


STUDY = Study(
    title="Blocks and bridges",
    question="What can an outage not reach?",
    work=_work,
    scene=_scene,
    panel=_panel,
    python=lambda _: ["print(lv.blocks(grid).block_of_line)"],
    hides=("decay",),
)
