"""Screening: which outages of one line, or of two, are worst."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from lodf_viz.model import limits
from lodf_viz.model.display import count, megawatts, percent
from lodf_viz.model.snapshots import source_of
from lodf_viz.report import parameters
from lodf_viz.report.link import Link
from lodf_viz.report.panel import (
    MARGIN_SLIDER,
    Anchor,
    Folded,
    Panel,
    Paragraph,
    Row,
    Table,
    linked_row,
    small,
)
from lodf_viz.report.parameters import choice, parameter
from lodf_viz.report.result import Result
from lodf_viz.report.studies.screen_list import OWN_LIST, ListScreening, a_list, list_choices
from lodf_viz.report.studies.study import Study, margin_argument, taken
from lodf_viz.report.tables import left_out
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, compose_own
from lodf_viz.scene.consequences import lines_by_consequence
from lodf_viz.scene.effects import loading_words
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import line_name, lines_named, named
from lodf_viz.solver import Solver
from lodf_viz.solver.outage import parts_the_grid
from lodf_viz.studies import Contingency, Screening, screen
from lodf_viz.studies.assessment.lists import LISTS, windings_of
from lodf_viz.support.progress import Progress

_LISTED_EVENTS = 20
_LISTED_CUTS = 100


@dataclass(frozen=True, kw_only=True)
class ScreeningStudy(Study[Screening]):
    """It ranks the outages of lines in one snapshot.

    ``ListScreening`` takes its place for other lists, for several snapshots, and for three-winding transformers.
    """

    name, title, question = "screen", "Screening", "Which outages are worst?"
    task = "Screening"
    sliders = (MARGIN_SLIDER,)

    order: int = parameter(1, parameters.number(1, 2, int), meaning="lines in each event, 1 or 2")
    rank: Literal["loading", "added"] = parameter(
        "loading",
        choice("loading", "added"),
        meaning="by the worst 'loading' afterwards, or by the most that is 'added' to a line's loading",
    )
    outages: str = parameter("lines", a_list)
    margin: float | None = taken(lambda result: result.link.margin)

    def starting_from(self, result: Result) -> Study[Any]:
        is_plain = (self.order, self.rank) == (1, "loading")
        if self.outages != "lines" or (is_plain and (source_of(result.grid) or windings_of(result.grid))):
            return ListScreening(outages=self.outages).starting_from(result)
        return super().starting_from(result)

    def compute(self, solver: Solver, progress: Progress) -> Screening:
        top = None if self.order == 1 else _LISTED_EVENTS
        return screen(solver, self.order, top, margin=self.margin, rank=self.rank, progress=progress)

    def work(self, solver: Solver) -> Work[Screening]:
        work = replace(super().work(solver), task=f"N-{self.order} screening")
        return work if self.order == 1 else replace(work, limit=limits.URL_PAIR_LINES, is_heavy=True)

    def figure_keywords(self) -> dict[str, Any]:
        # A list that was dropped on the page is known only to the server, so the figure goes without the study.
        return super().figure_keywords() if self.outages in LISTS else {}

    def opened(self, link: Link) -> Link:
        return link.without("event")

    def scene(self, result: Result, found: Screening) -> Scene:
        change = result.change
        if not result.link.has_event:
            sentence = f"{_only_snapshot(result)}{_worst_event(self, result, found)} {_how_to_read(self, result)}"
            return compose_own(change, _consequences(self, result, found), sentence)
        scene = result.view_scene()
        return (
            scene if change.sentence or not change.loading.any() else replace(scene, summary=_worst_line(self, result))
        )

    def panel(self, result: Result, found: Screening) -> Panel:
        link, whole_map = result.link, result.link.without("event")
        worst = found.contingencies[:_LISTED_EVENTS]
        cuts = [event for event in found.contingencies[_LISTED_EVENTS:] if _cuts(result, event)][:_LISTED_CUTS]
        content = list_choices(link, "lines", self.order, self.rank)
        if link.has_event:
            content.append(Paragraph(Anchor("← Colour every line by its consequence", whole_map.href())))
        if link.other_actions:
            content += small("These are outages of the intact grid. Watch a line to see its threats after this event.")
        content += small(_only_snapshot(result))
        content += [self._table(result, found, worst)] if worst else []
        content += left_out(len(worst), len(found.contingencies), "event")
        if len(found.contingencies) < found.events:
            content += small(f"The search keeps only these worst {len(worst)} of the {found.events:,} pairs.")
        if found.cuts:
            content += small(f"Events that cut the grid, {found.cuts:,} in all, are ranked after rebalancing.")
        if found.overloaded_before:
            content += small("* is overloaded before any outage.")
        content += small(*found.notes, OWN_LIST)
        if cuts:
            content.append(Folded(f"The next {count(len(cuts), 'cut')}", [self._table(result, found, cuts)]))
        return Panel(content, self._columns(result, found), hides=["reactance", "decay"])

    def python(self, result: Result, found: Screening) -> list[str]:
        return [
            f"print(lv.screen(solver, order={self.order}, rank={self.rank!r}{margin_argument(result.link)}).to_dict())"
        ]

    def _line_and_size(self, event: Contingency) -> tuple[str | None, float]:
        """The line and the loading by which an event is ranked."""
        return (event.added_line, event.added) if self.rank == "added" else (event.worst_line, event.loading)

    def _table(self, result: Result, found: Screening, events: Sequence[Contingency]) -> Table:
        link, grid, by_added = result.link, result.grid, self.rank == "added"

        def briefly(ids: tuple[str, ...]) -> str:
            """Place names are too long for a narrow column."""
            return " + ".join(ids) if grid.geographic else named(grid, ids)

        def row(event: Contingency) -> Row:
            line, size = self._line_and_size(event)
            failing = named(grid, event.fail) if self.order == 1 else briefly(event.fail)
            suffering = "–" if line is None else briefly((line,))
            return linked_row(
                link.failing(*event.fail).href(),
                set(event.fail) == set(link.fail),
                f"{failing}, cut" if _cuts(result, event) else failing,
                f"{suffering} *" if line in found.overloaded_before else suffering,
                f"+{percent(size)}" if by_added else percent(size),
            )

        return Table(("If this fails", "this line", "gains" if by_added else "reaches"), [*map(row, events)])

    def _columns(self, result: Result, found: Screening) -> dict[str, Sequence[Any]]:
        events = found.contingencies
        ranked = [*map(self._line_and_size, events)]
        return {
            "fails": [" | ".join(event.fail) for event in events],
            "line": [line for line, _ in ranked],
            "gains (%)" if self.rank == "added" else "reaches (%)": [100 * size for _, size in ranked],
            "overloaded before": [line in found.overloaded_before for line, _ in ranked],
            "cut": [_cuts(result, event) for event in events],
            "rank": range(1, len(events) + 1),
        }


def _only_snapshot(result: Result) -> str:
    return f"Only snapshot {result.grid.snapshot} is tried. " if source_of(result.grid) else ""


def _consequences(study: ScreeningStudy, result: Result, screening: Screening) -> Picture:
    """Each line by the worst of the screened events that it is part of."""
    grid, by_added = result.grid, study.rank == "added"
    worst = np.full(grid.line_count, np.nan)
    cuts = np.zeros(grid.line_count, bool)
    for event in screening.contingencies:
        lines = grid.line_indices(event.fail)
        worst[lines] = np.fmax(worst[lines], event.added if by_added else event.loading)
        cuts[lines] |= len(lines) == 1 and _cuts(result, event)
    return lines_by_consequence(result.change, worst, cuts, by_added)


def _worst_event(study: ScreeningStudy, result: Result, screening: Screening) -> str:
    grid = result.grid
    worst = next(iter(screening.contingencies), None)
    if worst is None or (worst.worst_line is None and np.isfinite(worst.loading)):
        return "No outage of this grid leaves a line to load."
    failing = " and ".join(line_name(grid, line) for line in grid.line_indices(worst.fail))
    if worst.worst_line is None:
        effect = "leaves no DC flow"
    elif study.rank == "added":
        effect = (
            f"adds {percent(worst.added)} to the loading of line {named(grid, [worst.added_line or worst.worst_line])}"
        )
    else:
        effect = f"loads line {named(grid, [worst.worst_line])} to {percent(worst.loading)}"
    return f"The worst N-{study.order} event is the loss of line{'s' * (study.order > 1)} {failing}, which {effect}."


def _how_to_read(study: ScreeningStudy, result: Result) -> str:
    lost = "it is lost" if study.order == 1 else "it is lost with its worst partner"
    if study.rank == "added":
        return f"A line's number is not its own loading, but the most that another line gains if {lost}."
    intact = percent(result.change.loading.max(initial=0))
    return f"A line's number is not its own loading, but the grid's worst if {lost}; intact, the worst is {intact}."


def _worst_line(study: ScreeningStudy, result: Result) -> str:
    change, outage = result.change, result.change.outage
    before, after = change.loading_before, change.loading
    line = int(np.argmax(after - before if study.rank == "added" else after))
    lines = change.overloaded[np.argsort(-after[change.overloaded], kind="stable")]
    overloads = f" Overloaded {'are' if len(lines) > 1 else 'is'} {lines_named(result.grid, lines)}." * (len(lines) > 0)
    cut = f" splits the grid into {count(outage.islands, 'island')}, with {megawatts(outage.shed_mw)} shed, and"
    name, start = line_name(result.grid, line), percent(before[line])
    effect = f"takes line {name} from {start} to"
    if start == percent(after[line]):
        effect = f"leaves line {name} at"
    return (
        f"{event_words(change)}, which{cut if parts_the_grid(outage) else ''} {effect} {loading_words(change, line)}, "
        f"or {megawatts(abs(outage.flows[line]))}.{overloads}"
    )


def _cuts(result: Result, event: Contingency) -> bool:
    return event.islands > result.drawn.solver.topology.islands
