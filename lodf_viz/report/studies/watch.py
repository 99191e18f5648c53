"""Watching a line: which outages threaten it, and which upgrades would load it more."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.events import Event, Fail, Scale
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import megawatts, number
from lodf_viz.model.errors import GridError
from lodf_viz.report.link import Link
from lodf_viz.report.panel import (
    Anchor,
    Block,
    Panel,
    Paragraph,
    Row,
    Table,
    choices,
    linked_row,
    small,
)
from lodf_viz.report.parameters import a_line, choice, parameter, switch
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import LOOK, Study, taken
from lodf_viz.report.tables import left_out
from lodf_viz.scene import Picture, Scene, compose_own, palette
from lodf_viz.scene.emphasis import with_marked_lines
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend, Ramp, weights
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.solver import base_case_of
from lodf_viz.studies import Watch, watch
from lodf_viz.support.progress import Progress

_ROWS = 12


@dataclass(frozen=True, kw_only=True)
class WatchStudy(Study[Watch | None]):
    """It starts from the link's event. ``threat`` is a line whose failure or strengthening is tried on top of that.

    The map shows that threat, or else the event. With ``effects``, or with no event, it shows each line's effect.
    """

    name, title, question = "watch", "Watch a line", "What threatens it?"
    task = "Finding a line's threats"

    watch: str = parameter("", a_line, meaning="the line to watch; without this flag it is the first LINE")
    by: str = parameter(
        "threats",
        choice("threats", "braess"),
        group=LOOK,
        meaning="rank the other lines by what their outage adds ('threats'), or their strengthening ('braess')",
    )
    threat: str = parameter("", a_line, group=LOOK)
    effects: bool = parameter(False, switch, group=LOOK)
    outage: Outage = taken(lambda result: result.change.outage)

    def compute(self, solver: Solver, progress: Progress) -> Watch | None:
        if self.outage.earlier:
            raise GridError("The study 'watch' takes one event of the intact grid, and not a later step of a cascade.")
        return watch(solver, self.watch, self.outage.event, progress=progress) if self.watch else None

    def opened(self, link: Link) -> Link:
        return link.with_values(effects=link.has_event)

    def click(self, link: Link) -> str:
        return "watch"

    def shown_outage(self, solver: Solver, outage: Outage, found: Watch | None) -> Outage:
        if not (self.watch and self.threat) or self.threat in outage.failed_ids:
            return outage
        tried = Event([Scale(self.threat, 0.5) if self.by == "braess" else Fail(self.threat)])
        return base_case_of(solver).follow(outage, tried) if outage.event.actions else solver.apply(tried)

    def scene(self, result: Result, found: Watch | None) -> Scene:
        if found is None:
            return replace(result.view_scene(), summary=f"{_opening(result)}Click the line that you want to watch.")
        line, is_braess = result.grid.line_index(self.watch), self.by == "braess"
        if not self._shows_effects(result):
            scene = result.view_scene()
            return replace(scene, picture=with_marked_lines(scene.picture, np.array([line]), "the watched line"))
        gains = self.gains(found, result.drawn.idle_flow)
        return compose_own(
            result.change, _picture(result, line, gains, is_braess), _sentence(result, line, gains, is_braess)
        )

    def panel(self, result: Result, found: Watch | None) -> Panel:
        # A click chooses the watched line, so only the list can take a failure back.
        shows = ["event"] if result.link.has_event else []
        if found is None:
            hint = small("Click a line to see which outages threaten it, and which upgrades would load it more.")
            return Panel(hint, shows=shows, hides=["decay", "reactance"])
        link, grid, outage = result.link, result.grid, result.change.outage
        gains, is_braess, whole_map = (
            self.gains(found, result.drawn.idle_flow),
            self.by == "braess",
            link.with_values(threat=""),
        )
        watched = grid.line_index(self.watch)
        others = [line for line in np.argsort(-gains, kind="stable").tolist() if line != watched]
        threats = [line for line in others if gains[line] > result.drawn.idle_flow]

        def row(line: int) -> Row:
            id_, gain = grid.line_ids[line], number(gains[line], signed=True)
            return linked_row(link.href(threat=id_), id_ == self.threat, line_name(grid, line), gain)

        content: list[Block] = [choices(whole_map, "by", self.by, {"threats": "Threats", "braess": "Braess's paradox"})]
        if outage.event.actions:
            before, after = (megawatts(abs(flows[watched])) for flows in (outage.flows_before, outage.flows))
            content += small(f"The watched line {line_name(grid, watched)} goes from {before} to {after}.")
        if not self._shows_effects(result):
            content.append(Paragraph(Anchor("← Colour every line by its effect", self.opened(whole_map).href())))
        cause = "If strengthened by 1 %" if is_braess else "If this line fails"
        headings = (f"{cause} afterwards" if link.has_event else cause, "It gains (MW)")
        columns = {
            "strengthened by 1 %" if is_braess else "fails": [grid.line_ids[line] for line in others],
            "watched line gains (MW)": gains[others].tolist(),
        }
        if rows := [*map(row, threats[:_ROWS])]:
            content += [Table(headings, rows), *left_out(len(rows), len(threats), "line")]
        else:
            cause = "Strengthening another line" if is_braess else "The outage of another line"
            content += small(f"{cause} never adds to the flow on this one. Click a line to watch that instead.")
        return Panel(content, columns, shows=shows, hides=["decay", "reactance"])

    def python(self, result: Result, found: Watch | None) -> list[str]:
        event = ", outage.event" if result.link.has_event else ""
        return [f"print(lv.watch(solver, {self.watch!r}{event}).{self.by})"] if found else []

    def _shows_effects(self, result: Result) -> bool:
        return result.change.outage is self.outage and (self.effects or not result.link.has_event)

    def gains(self, found: Watch, idle_flow: float) -> Floats:
        """MW that the watched line gains from each other line's outage or strengthening; 0 for itself."""
        line = found.grid.line_index(found.line)
        flow = self.outage.flows[line]
        gains = np.nan_to_num(found.braess if self.by == "braess" else np.abs(flow + found.threats) - abs(flow))
        gains[line] = 0
        return gains * (np.abs(gains) > idle_flow)


def _opening(result: Result) -> str:
    return f"{event_words(result.change)}. " if result.link.has_event else ""


def _picture(result: Result, watched: int, gains: Floats, is_braess: bool) -> Picture:
    """Each line by what it does to the watched one: negative values relieve it, positive ones load it."""
    cause = "per 1 % less reactance" if is_braess else "if a line fails"
    largest = np.abs(gains).max()
    places = 0.5 + 0.5 * np.sign(gains) * np.sqrt(np.abs(gains) / (largest or 1))
    inks, weight = palette.pick(palette.BURDEN, places), weights(gains, largest)
    inks[watched], weight[watched] = palette.LINE, 160
    ticks = [(0.0, number(-largest)), (0.5, "0"), (1.0, number(largest, signed=True))]
    ramp = Ramp(f"Watched line's gain in MW {cause} (√)", palette.BURDEN.tolist(), ticks, low="relieves", high="loads")
    return Picture(
        line_ink=inks,
        line_weight=weight,
        line_label=np.where(np.abs(gains) > result.drawn.idle_flow, gains, np.nan),
        label_prefix="if stronger\n" if is_braess else "if lost\n",
        label_name=f"Watched line gains {cause}",
        signed=True,
        marked=np.array([watched]),
        legend=Legend(ramp if largest else None, [Key("band", palette.ACCENT, "the watched line")]),
    )


def _sentence(result: Result, watched: int, gains: Floats, is_braess: bool) -> str:
    worst = int(np.argmax(gains))
    cause, gain = line_name(result.grid, worst), megawatts(gains[worst])
    if gains[worst] <= result.drawn.idle_flow:
        ending = f"{'strengthening' if is_braess else 'the outage of'} no other line adds to it"
    elif is_braess:
        ending = f"strengthening line {cause} would load it more, by {gain} per 1 % less reactance: Braess's paradox"
    else:
        ending = f"its greatest threat is the outage of line {cause}, which adds {gain}"
    flow, then = megawatts(abs(result.change.outage.flows[watched])), "then " if result.link.has_event else ""
    return f"{_opening(result)}Line {line_name(result.grid, watched, True)} {then}carries {flow}; {ending}."
