"""The one result of a link. The map, the chart, the side column and every export read only this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from lodf_viz.embedding import MeanDecay
from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import bus_index
from lodf_viz.report import python_script
from lodf_viz.report.choosing import last_transfer
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link
from lodf_viz.report.panel import MARGIN_SLIDER, Anchor, Panel
from lodf_viz.report.transfer_panel import ShownTransfer
from lodf_viz.scene import DrawnGrid, FlowChange, Scene, compose
from lodf_viz.scene.chart import Series, decay_series
from lodf_viz.scene.emphasis import with_marked_bus
from lodf_viz.scene.sentences import intact_sentence


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """An event on a drawn grid. A study, the editor and a lesson each replace some of what it shows.

    Attributes
    ----------
    link
        With lines named by their ids, and without what could not be used. ``problems`` says what that was.
    edited
        Set if the link has edits, or is in the editor.
    mean_decays
        Those of the ``faces`` and of the ``lines``, if the link asks for the typical decay.
    step_count
        How many steps the link's ``step`` can walk through.
    zooms
        Whether the map opens on the disturbance, and not on the whole grid.
    """

    link: Link
    source: GridSource
    change: FlowChange
    edited: EditedGrid | None = None
    mean_decays: Mapping[str, MeanDecay] = field(default_factory=dict)
    problems: tuple[str, ...] = ()
    step_count: int = 0
    zooms: bool = False

    @property
    def drawn(self) -> DrawnGrid:
        return self.change.drawn

    @property
    def grid(self) -> Grid:
        return self.change.drawn.grid

    @cached_property
    def scene(self) -> Scene:
        return self.view_scene()

    @cached_property
    def panel(self) -> Panel | None:
        return self.transfer.panel() if self.transfer and not self.link.is_choosing else None

    @cached_property
    def transfer(self) -> ShownTransfer | None:
        return ShownTransfer(self.link, self.change) if last_transfer(self.link) else None

    @cached_property
    def chart(self) -> Series | None:
        return decay_series(self.change, self.link.chart, self.link.distance, self.mean_decays.get(self.link.chart))

    @property
    def click(self) -> str:
        """The parameter that a click on a line sets, or ``to`` for a bus. It is empty if a click does nothing."""
        return "move" if self.link.splitting else "to" if self.link.sending else "fail"

    @property
    def sections(self) -> set[str]:
        """The ids of the side column's sections that it fills, before a panel takes the room of some."""
        link, change = self.link, self.change
        needs_room = bool(link.other_actions or link.is_choosing)
        is_shown = {
            # One line's failure needs no list, since a click takes it back. So the first screen has none.
            "event": needs_room or (len(link.event.actions) > 1 and not (link.study or link.lesson)),
            "reactance": bool(link.fail or link.scale) or not needs_room,
            "transfer": bool(self.transfer),
            "islands" if change.outage.cut and not change.has_decay else "decay": True,
            MARGIN_SLIDER.section: link.margin is not None,
        }
        return {"distances", "status", "affected", "promise", *(id_ for id_, shows in is_shown.items() if shows)}

    @property
    def offer(self) -> Anchor | None:
        """A link beside the sentence, such as that between the picture in MW and the one per unit."""
        link, change = self.link, self.change
        if change.unit == "%":
            return Anchor("Back to MW", link.href(unit="mw"))
        if link.unit == "lodf" and link.has_event:
            return Anchor("In MW: per unit needs one failed line", link.href(unit="mw"))
        if change.lodf is not None and not change.delta.any() and link.part == "whole":
            return Anchor("Show the per-unit picture", link.href(unit="lodf"))
        if self._is_edited_copy and self.click == "fail" and not (link.has_event or link.study or link.lesson):
            return Anchor("Back to the original", link.href(edit=""))
        return None

    @property
    def offers_relief(self) -> bool:
        """Whether the Relieve button shows. A lesson keeps to its steps, and a remedy needs the link's own event."""
        link = self.link
        is_open = link.study is not None and link.study.name == "relieve"
        is_elsewhere = link.lesson or link.is_choosing or self.change.outage.earlier
        return len(self.change.overloaded) > 0 and not (is_open or is_elsewhere)

    def python(self) -> list[str]:
        """The lines that give ``grid``, ``embedding`` and ``outage``, and print what a panel shows."""
        if self.edited and self.link.edit:
            grid = python_script.edited_grid_lines(self.link, self.source, self.edited)
        else:
            grid = python_script.grid_lines(self.link, self.source, self.drawn)
        return [*grid, *python_script.event_lines(self.link)]

    def charts(self, both: bool) -> list[Series]:
        """For a figure: the link's chart, or both that of the faces and that of the lines."""
        charts = [self.shown_as(chart=kind).chart for kind in ("faces", "lines")] if both else [self.chart]
        if not all(charts):
            raise GridError(
                "Only an event that moves power and cuts nothing has a decay. Fail a line in a loop that carries some."
            )
        # Without cycle flows, both are that of the lines.
        return [*{chart.kind: chart for chart in charts if chart}.values()]

    def view_scene(self) -> Scene:
        """The event in the link's view, with nothing added."""
        change = self.change
        if self._is_edited_copy and not change.outage.event.actions:
            change = replace(change, sentence=intact_sentence(change, is_edited=True))
        scene = compose(change, self.link.view, continuum=self.link.continuum)
        if not self.link.is_choosing:
            return scene
        bus = bus_index(self.grid, self.link.splitting or self.link.sending)
        return replace(scene, picture=with_marked_bus(scene.picture, self.grid, bus))

    def shown_as(self, **parameters: Any) -> Self:
        """The same result in another view or chart."""
        return replace(self, link=replace(self.link, **parameters))

    @property
    def _is_edited_copy(self) -> bool:
        """Whether the grid is an edited copy of another. A grid drawn from scratch is not."""
        return bool(self.link.edit and self.edited and not self.edited.is_drawn)
