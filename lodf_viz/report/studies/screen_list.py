"""Screening of a list of events, in all of the grid's snapshots."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lodf_viz.events import Event
from lodf_viz.events.event import effect_of
from lodf_viz.figures.plotly_hours import hours_figure
from lodf_viz.model.arrays import Floats
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count, megawatts, short_labels
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import Ratings
from lodf_viz.model.snapshots import source_of
from lodf_viz.report.link import Link
from lodf_viz.report.panel import (
    MARGIN_SLIDER,
    Anchor,
    Block,
    Group,
    Panel,
    Paragraph,
    Row,
    Table,
    choices,
    linked_row,
    small,
)
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study, margin_argument, taken
from lodf_viz.report.work import Work
from lodf_viz.scene import Scene, compose_own
from lodf_viz.scene.consequences import as_parts_of_events, lines_by_consequence, with_buses_by_consequence
from lodf_viz.solver import Solver
from lodf_viz.solver.solver import at_first_snapshot
from lodf_viz.studies import Assessment, assess
from lodf_viz.studies.assessment import EventOutcome
from lodf_viz.studies.assessment.lists import LISTS, own_list
from lodf_viz.studies.assessment.results import name_of, worst_first
from lodf_viz.studies.assessment.words import ALREADY, LEAST_SHED_MW, headline, loading_text
from lodf_viz.support.progress import Progress, between

_ROWS, _HEAT_MAP_ROWS = 20, 12
OWN_LIST = "To try your own events, drop a table with the columns name and action on the page, such as “Storm, fail 9”."


def a_list(text: str) -> str:
    """The reader for the name of a ready list, or of an upload."""
    if text not in LISTS and not re.fullmatch("upload:[0-9a-f]{32}", text):
        raise ValueError(f"one of {', '.join(LISTS)}, or a list that was dropped on the page")
    return text


def list_choices(link: Link, outages: str, order: int = 1, rank: str = "loading") -> list[Block]:
    """Which list is tried. Only lines can be tried in pairs, or ranked by what they add."""
    whole_map, titles = link.without("event"), {kind: kind.title() for kind in LISTS}
    titles |= {} if outages in LISTS else {outages: "Yours"}
    lists = choices(whole_map.with_values(order=1, rank="loading"), "outages", outages, titles)
    if outages != "lines":
        return [lists]
    options = [
        choices(whole_map, "order", order, {1: "N-1", 2: "N-2"}),
        choices(link, "rank", rank, {"loading": "By loading", "added": "By what it adds"}),
    ]
    return [lists, Group(options, "row")]


@dataclass(frozen=True, eq=False)
class AssessedList:
    """An assessment, with what every click on it needs."""

    found: Assessment
    intact_islands: int

    @cached_property
    def ranking(self) -> list[int]:
        return worst_first(self.found)

    @cached_property
    def columns(self) -> dict[str, Sequence[Any]]:
        """A row for each event, under the headings of the plain screening."""
        found, outcomes = self.found, [self.found.outcomes[position] for position in self.ranking]
        columns: dict[str, Sequence[Any]] = {
            "fails": [" | ".join(self.sites[position][0]) for position in self.ranking],
            "line": [each.worst.line if each.worst else each.worst_line for each in outcomes],
            "reaches (%)": [100 * (each.worst or each).loading for each in outcomes],
            "overloaded before": [bool(each.worst and each.worst.overloaded_before) for each in outcomes],
            "cut": [each.islands > self.intact_islands for each in outcomes],
            "rank": range(1, len(outcomes) + 1),
            "event": [name_of(each.event) for each in outcomes],
        }
        if len(found.snapshots) > 1:
            hours = zip(outcomes, found.loading[self.ranking].argmax(axis=1), strict=True)
            columns["snapshot"] = [each.worst.snapshot if each.worst else found.snapshots[at] for each, at in hours]
        return columns

    @cached_property
    def short_labels(self) -> dict[str, str]:
        """By the snapshots' whole labels. It is empty if there are none."""
        labels = self.found.snapshots
        return dict(zip(labels, short_labels(labels), strict=True)) if len(labels) > 1 else {}

    @cached_property
    def sites(self) -> list[tuple[list[str], list[str]]]:
        """The ids of the lines, and of the buses, that each event names."""
        grid, sites = self.found.ratings.grid, []
        for outcome in self.found.outcomes:
            effect = effect_of(outcome.event, grid)
            lines = [*effect.failed_by_name, *effect.scaled, *effect.shifted]
            buses = effect.power_or_split_buses
            sites.append(([grid.line_ids[line] for line in lines], [grid.bus_ids[bus] for bus in buses]))
        return sites


@dataclass(frozen=True, kw_only=True)
class ListScreening(Study[AssessedList]):
    """Links know it as ``ScreeningStudy``, which gives it the name of its list as ``outages``."""

    name, title, question = "screen", "Screening", "Which events are worst?"
    task = "Trying each event"
    sliders = (MARGIN_SLIDER,)

    outages: str
    file: tuple[str, bytes] | None = taken(lambda result: result.source.event_list)
    margin: float | None = taken(lambda result: result.link.margin)

    def compute(self, solver: Solver, progress: Progress) -> AssessedList:
        # The outcome serves all snapshots, so it must not depend on the one that is open.
        solver, has_snapshots = at_first_snapshot(solver), bool(source_of(solver.grid))
        if self.outages in LISTS:
            events = LISTS[self.outages](solver.grid, between(progress, 0, 0.2))
        elif self.file:
            events = own_list(solver.grid, self.file[1], self.file[0], between(progress, 0, 0.2))
        else:
            raise GridError("Only the app has uploaded lists. Pass the file to lv.contingencies and lv.assess.")
        snapshots = "all" if has_snapshots else None
        found = assess(solver, events, self.margin, snapshots, progress=between(progress, 0.2, 1))
        return AssessedList(found, solver.topology.islands)

    def work(self, solver: Solver) -> Work[AssessedList]:
        return replace(super().work(solver), is_heavy=True, spans_snapshots=True)

    def ratings(self, found: AssessedList) -> Ratings | None:
        return found.found.ratings if len(found.found.snapshots) > 1 else None

    def scene(self, result: Result, found: AssessedList) -> Scene:
        if result.link.has_event:
            scene = result.view_scene()
            return replace(scene, summary=_at_snapshot(result, found) + scene.summary)
        grid, loading = result.grid, found.found.loading[:, _open_snapshot(result, found)]
        lines = _worst_by_id(grid.line_ids, [lines for lines, _ in found.sites], loading)
        buses = _worst_by_id(grid.bus_ids, [buses for _, buses in found.sites], loading)
        is_alone = self.outages == "lines"
        picture = lines_by_consequence(result.change, lines, result.drawn.solver.topology.is_bridge & is_alone)
        if not is_alone:
            picture = as_parts_of_events(picture, result.change)
        picture = with_buses_by_consequence(picture, result.change, buses)
        when = f" in snapshot {grid.snapshot}" if len(found.found.snapshots) > 1 else ""
        reading = f" The map shows the grid's highest loading after each event{when}." if len(loading) else ""
        return compose_own(result.change, picture, headline(found.found) + reading)

    def panel(self, result: Result, found: AssessedList) -> Panel:
        link, assessment, worst = result.link, found.found, [found.found.outcomes[at] for at in found.ranking[:_ROWS]]
        content, has_snapshots = list_choices(link, self.outages), len(assessment.snapshots) > 1
        if link.has_event:
            content.append(
                Paragraph(Anchor("← Colour the grid by each event's consequence", link.without("event").href()))
            )
        if worst:
            headings = ["If this happens", "this line", "reaches", *(["in snapshot"] if has_snapshots else [])]
            content.append(Table(headings, [_row(link, outcome, found.short_labels) for outcome in worst]))
        shown = f"These are the worst {len(worst)} of {count(len(assessment.outcomes), 'event')}. "
        content += small(
            f"{shown if len(worst) < len(assessment.outcomes) else ''}"
            f"Share has the report, with {count(len(assessment.violations), 'violation')}.",
            ALREADY if any(outcome.worst and outcome.worst.overloaded_before for outcome in worst) else "",
            *assessment.notes,
            OWN_LIST,
        )
        heat_map = _heat_map(result, found) if has_snapshots and worst else None
        shows = ["snapshot-control"] if has_snapshots else []
        return Panel(content, found.columns, heat_map=heat_map, shows=shows, hides=["reactance", "decay", "islands"])

    def python(self, result: Result, found: AssessedList) -> list[str]:
        snapshots = ", snapshots='all'" if len(found.found.snapshots) > 1 else ""
        return [
            f"events = lv.contingencies(grid, {self.file[0] if self.file else self.outages!r})",
            f"print(lv.assess(solver, events{margin_argument(result.link)}{snapshots}).to_dict())",
        ]


def _open_snapshot(result: Result, found: AssessedList) -> int:
    labels = found.found.snapshots
    return labels.index(result.grid.snapshot) if len(labels) > 1 else 0


def _at_snapshot(result: Result, found: AssessedList) -> str:
    return f"Snapshot {result.grid.snapshot}. " if len(found.found.snapshots) > 1 else ""


def _worst_by_id(ids: Sequence[str], named: Sequence[Sequence[str]], loading: Floats) -> Floats:
    """For each id, the highest loading among the events that name it, or NaN."""
    worst: dict[str, float] = {}
    for own_ids, value in zip(named, loading.tolist(), strict=True):
        for id_ in own_ids:
            worst[id_] = max(worst.get(id_, 0.0), value)
    return np.array([worst.get(id_, np.nan) for id_ in ids])


def _with_event(link: Link, event: Event) -> Link:
    return replace(link, event=replace(event, name=""), step=0)


def _is_open(link: Link, event: Event) -> bool:
    """A link lists its actions in an order of its own."""
    return set(link.event.actions) == set(event.actions)


def _row(link: Link, outcome: EventOutcome, short: dict[str, str]) -> Row:
    worst, target, name = outcome.worst, _with_event(link, outcome.event), name_of(outcome.event)
    if outcome.shed_mw > LEAST_SHED_MW:
        name += f", sheds {megawatts(outcome.shed_mw)}"
    line = worst.line if worst else outcome.worst_line or "–"
    cells = [f"{line} and {outcome.lines - 1:,} more" if outcome.lines > 1 else line, loading_text(outcome)]
    if short:
        cells.append(short[worst.snapshot] if worst else "–")
        target = replace(target, snapshot=worst.snapshot) if worst else target
    return linked_row(target.href(), _is_open(link, outcome.event), name, *cells)


def _heat_map(result: Result, found: AssessedList) -> dict[str, Any]:
    """The intact grid, and then the worst events."""
    assessment, link, shown = found.found, result.link, found.ranking[:_HEAT_MAP_ROWS]
    events = [Event(name="intact"), *(assessment.outcomes[position].event for position in shown)]
    return hours_figure(
        loading=np.vstack([assessment.intact_loading, assessment.loading[shown]]),
        names=[*map(name_of, events)],
        links=[_with_event(link, event).href() for event in events],
        labels=assessment.snapshots,
        short_labels=found.short_labels,
        open_row=next((row for row, event in enumerate(events) if _is_open(link, event)), None),
        open_column=_open_snapshot(result, found),
    )
