"""What the editor shows: the effect of the latest edits, the selection, and what the grid still lacks."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.model.caching import cached_property
from lodf_viz.model.ratings import own_ratings
from lodf_viz.report import python_script
from lodf_viz.report.editing.edited_grid import NEW_GRID, EditedGrid
from lodf_viz.report.editing.selection import Selection
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.result import Result
from lodf_viz.scene import VIEWS, FlowChange, Picture, Scene, compose, palette
from lodf_viz.scene.emphasis import with_marked_bus, with_marked_lines
from lodf_viz.scene.picture import Key, Legend
from lodf_viz.scene.sentences import as_sentences, overload_clause
from lodf_viz.scene.views.inputs import bus_texts

_FIRST_STEP = (
    "Nothing is changed yet. Drag one bus onto another to build a line, or click a bus or a line to change it."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class EditorResult(Result):
    """Its change compares two grids, so its ``grid`` has the buses and lines of both."""

    edited: EditedGrid

    @classmethod
    def of(cls, link: Link, source: GridSource, edited: EditedGrid) -> "EditorResult":
        drawn = edited.drawn_comparison
        change = replace(
            FlowChange.of(drawn, edited.comparison), ratings=own_ratings(drawn.grid), has_made_up_ratings=False
        )
        return cls(link=link, source=source, change=change, edited=edited)

    @property
    def is_untouched(self) -> bool:
        return not self.link.edit and self.grid.line_count > 0

    @cached_property
    def scene(self) -> Scene:
        change, view = self.change, self.link.view
        # Until an edit moves power, the flows themselves say more than an empty picture of their change.
        scene = compose(change, "after" if VIEWS[view].needs_cycle_flows and not change.delta.any() else view)
        summary = scene.summary
        if not change.outage.event.actions:
            summary = as_sentences("no flow has changed", overload_clause(change)) if change.outage.flows.any() else ""
        summary = _FIRST_STEP if self.is_untouched else f"{summary} {as_sentences(_lack(change))}".strip()
        return replace(scene, view=view, summary=summary, picture=_with_marks(scene.picture, change, self.link.select))

    @property
    def click(self) -> str:
        return "select"

    @property
    def sections(self) -> set[str]:
        if not self.change.delta.any():
            return {"editor"}
        return {"editor", "affected", "decay"} if self.change.cycle_flows else {"editor", "affected"}

    def python(self) -> list[str]:
        return python_script.edited_grid_lines(self.link, self.source, self.edited, compares=True)


def for_editor(link: Link) -> Link:
    """Without what the editor, or its absence, has no use for."""
    if link.mode != "edit":
        return link.without("select", "do")
    link = link.without("event", "suggest", "study", "guess", *names_in("numbers", "choosing"))
    # A grid from nothing has no original whose layout could be kept, and a new one at each step would jump.
    return link.without("layout") if link.grid == NEW_GRID else link


def _with_marks(picture: Picture, change: FlowChange, select: str) -> Picture:
    """Each bus's generation and load, and the selection."""
    grid = change.drawn.grid
    if picture.bus_text is None and picture.bus_power is None:
        keys = [Key("generator", palette.ACCENT, "generation"), Key("load", palette.ACCENT, "load (MW)")]
        legend = Legend(picture.legend.ramp, [*picture.legend.keys, *keys])
        picture = replace(picture, bus_text=bus_texts(change.drawn), legend=legend)
    if not (selection := Selection.named(select, grid)):
        return picture
    if selection.noun == "line":
        return with_marked_lines(picture, np.array([selection.index]), "selected")
    return with_marked_bus(picture, grid, selection.index)


def _lack(change: FlowChange) -> str:
    """The first thing that keeps the grid from being a whole one."""
    grid, effect = change.drawn.grid, change.effect
    buses = np.setdiff1d(np.arange(grid.bus_count), effect.removed_buses)
    lines = np.setdiff1d(np.arange(grid.line_count), change.outage.failed)
    lone = np.setdiff1d(buses, [grid.from_bus[lines], grid.to_bus[lines]])
    # A grid that came with lone buses has its reasons.
    lone = lone if len(lone) <= 1 or grid.bus_count < 100 else np.intersect1d(lone, effect.new_buses)
    if len(buses) < 2:
        return f"the grid needs {'another' if len(buses) else 'a first'} bus: click an empty place to add one"
    if not len(lines):
        return "the grid has no line yet: drag from one bus to another"
    if len(lone):
        had_lines = lone[0] in grid.from_bus or lone[0] in grid.to_bus
        return f"bus {grid.bus_ids[lone[0]]} has no line {'left' if had_lines else 'yet'}: drag it onto another bus"
    if not (grid.generation[buses].any() or grid.capacity[buses].any() or len(grid.reference_buses)):
        return "the grid has no generator yet: click a bus, and give it some generation"
    if not (grid.demand[buses].any() or change.outage.shed_mw or change.outage.injections.any()):
        return "the grid has no load yet: click a bus, and give it some"
    return ""
