"""The report on an assessment as one HTML file, which has no script, needs no server and prints well."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import replace
from textwrap import shorten
from typing import Any

import numpy as np

from lodf_viz.figures.print_figure import render
from lodf_viz.figures.viewport import Box
from lodf_viz.model.display import capitalised, count, number, percent
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.model.snapshots import have_same_lines, notes_for_all_snapshots
from lodf_viz.report.page.element import Element, markup
from lodf_viz.scene import DrawnGrid, FlowChange, compose
from lodf_viz.scene.effects import worsened_overloads
from lodf_viz.scene.remedy import order_words
from lodf_viz.solver import Solver
from lodf_viz.studies import Assessment
from lodf_viz.studies.assessment import EventOutcome
from lodf_viz.studies.assessment.event_flows import part_that_fits
from lodf_viz.studies.assessment.results import is_caused, name_of, worst_first
from lodf_viz.studies.assessment.words import LEAST_SHED_MW, event_columns, headline, violation_columns
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.results import first_choice
from lodf_viz.studies.relief.study import remedies_after
from lodf_viz.studies.relief.words import DC_ONLY, floor_words
from lodf_viz.support.progress import Progress, between
from lodf_viz.support.resources import ASSETS
from lodf_viz.support.version import VERSION

_PICTURED_EVENTS, _MOST_ROWS = 5, 5_000
_MOST_CHARACTERS_OF_REMEDY = 400
#: A larger grid is cropped to the event and its overloads.
_LINES_SEEN_AT_ONCE = 100


def report_page(found: Assessment, drawn: DrawnGrid, list_name: str, progress: Progress) -> bytes:
    """``drawn`` is the grid that was assessed, at any of its snapshots."""
    ranked = [found.outcomes[position] for position in worst_first(found)]
    worst = [outcome for outcome in ranked if outcome.worst][:_PICTURED_EVENTS]
    title = f"{drawn.grid.name}: assessment of the list “{list_name}”"
    body = [
        Element("h1", title),
        Element("p", headline(found), className="lead"),
        Element("h2", "What was assumed"),
        Element("ul", [Element("li", text) for text in assumptions(found, drawn.solver, list_name)]),
    ]
    if worst:
        body.append(Element("h2", "The worst events"))
    for done, outcome in enumerate(worst):
        body.append(
            _event_section(found, outcome, drawn, between(progress, done / len(worst), (done + 1) / len(worst)))
        )
    body += [
        *_events_table(ranked, drawn),
        *_violations_table(found),
        Element("footer", f"Made with lodf-viz {VERSION}."),
    ]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{markup(Element('title', title))}<style>{(ASSETS / 'report.css').read_text('utf-8')}</style>"
    )
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{markup(body)}</body></html>'.encode(
        errors="replace"
    )


def assumptions(found: Assessment, solver: Solver, list_name: str) -> list[str]:
    grid, labels = solver.grid, found.snapshots
    scope = f"{count(len(found.outcomes), 'event')} of the list “{list_name}”"
    sizes = f"{count(grid.bus_count, 'bus', 'buses')} and {count(grid.line_count, 'line')}"
    notes = (*grid.notes, *solver.notes)
    if len(labels) > 1:
        scope += f", each in {len(labels):,} snapshots from {labels[0]} to {labels[-1]}"
        notes = notes_for_all_snapshots(grid.notes)
    source = "assumed" if found.ratings.assumed.any() else "those of the grid's file"
    return [
        f"The grid {grid.name} has {sizes}. Tried: {scope}.",
        f"A violation is a line that carries more than {100 * OVERLOAD:g} % of its rating after an event.",
        f"The ratings are {source}.",
        DC_ONLY,
        "After a trip or a cut, the generators of each island make up for the lost power in proportion to their spare "
        "capacity, unless the event leaves that to the reference bus. Load is shed if that is not enough.",
        *found.notes,
        *(f"Warning: {text}" if text in grid.warnings else text for text in notes),
        *([f"Source of the grid: {grid.credit}"] if grid.credit else []),
    ]


def _event_section(found: Assessment, outcome: EventOutcome, drawn: DrawnGrid, progress: Progress) -> Element:
    """The event in the snapshot of its worst violation: its picture, its sentence and its best remedy."""
    assert outcome.worst
    snapshot, title = outcome.worst.snapshot, capitalised(name_of(outcome.event))
    if snapshot is not None:
        drawn, title = drawn.at_snapshot(found.snapshots.index(snapshot)), f"{title}, in snapshot {snapshot}"
    limits = found.ratings if have_same_lines(drawn.grid, found.ratings.grid) else drawn.ratings
    after = AfterEvent(drawn.solver, replace(part_that_fits(outcome.event, drawn.grid), name=""), limits)
    change = replace(FlowChange.of(drawn, after.outage).held_to(limits), has_made_up_ratings=False)
    scene = compose(change, "cycle")
    picture = b64encode(render(drawn.geometry, scene, "svg", box=_box(change))).decode()
    extent = f"It has {count(outcome.violations, 'violation')} on {count(outcome.lines, 'line')}"
    if snapshot is not None:
        extent += f", in {count(outcome.snapshots, 'snapshot')}"
    words = [
        Element("h3", title),
        Element("p", Element("code", str(outcome.event))),
        Element("p", f"{scene.summary} {extent}."),
        *_remedy(after, drawn, progress),
    ]
    image = Element("img", src=f"data:image/svg+xml;base64,{picture}", alt=f"Map. {scene.summary}")
    return Element("section", [Element("div", words), image])


def _remedy(after: AfterEvent, drawn: DrawnGrid, progress: Progress) -> list[Element]:
    found = remedies_after(after, 2, progress)
    proof = [Element("p", floor_words(found))] if found.floor > OVERLOAD else []
    if not (best := first_choice(found)):
        return [*proof, Element("p", [Element("b", "No remedy was found. "), " ".join(found.notes[len(proof) :])])]
    text = f"{order_words(drawn, best)}. The worst loading is then {percent(best.loading)}"
    text += "." if best.cures else ", which is no cure."
    text += " That needs a new phase shifter." if best.needs_new_shifter else ""
    actions = Element("code", shorten(str(best.event), _MOST_CHARACTERS_OF_REMEDY, placeholder=" …"))
    return [*proof, Element("p", [Element("b", "Best remedy: "), text]), Element("p", actions)]


def _box(change: FlowChange) -> Box | None:
    grid, positions = change.drawn.grid, change.drawn.embedding.positions
    if grid.line_count <= _LINES_SEEN_AT_ONCE:
        return None
    lines = np.concatenate([change.site.lines, worsened_overloads(change), [change.loading.argmax()]])
    points = positions[np.concatenate([grid.from_bus[lines], grid.to_bus[lines], change.site.buses])]
    (x, y), reach = (points.min(axis=0) + points.max(axis=0)) / 2, 0.65 * np.ptp(points, axis=0).max()
    reach = max(reach, 0.01 * np.ptp(positions, axis=0).max())
    return x - reach, y - reach, x + reach, y + reach


def _events_table(ranked: Sequence[EventOutcome], drawn: DrawnGrid) -> list[Element]:
    islands = drawn.solver.topology.islands
    notable = [
        outcome
        for outcome in ranked
        if (outcome.worst and is_caused(outcome.worst))
        or outcome.shed_mw > LEAST_SHED_MW
        or outcome.islands > islands
        or not np.isfinite(outcome.loading)
    ]
    if not notable:
        return []
    words = "These events cause an overload, cut the grid or shed load. The worst come first."
    return [Element("h2", "Events"), Element("p", words), *_table(event_columns(notable[:_MOST_ROWS]), len(notable))]


def _violations_table(found: Assessment) -> list[Element]:
    if not found.violations:
        return [Element("h2", "Violations"), Element("p", "There are none.")]
    worst = sorted(found.violations, key=lambda each: (not is_caused(each), -each.loading))[:_MOST_ROWS]
    columns = violation_columns(found, worst)
    del columns["actions"]
    words = "The worst come first. A flow is positive from the line's first bus to its second."
    if not all(map(is_caused, found.violations)):
        words += " Those that the intact grid has too, and that the event hardly worsens, come last."
    return [Element("h2", "Violations"), Element("p", words), *_table(columns, found.violation_count)]


def _table(columns: Mapping[str, Sequence[Any]], total: int) -> list[Element]:
    def cell(value: Any) -> Element:
        if isinstance(value, bool):
            return Element("td", "yes" if value else "no")
        if isinstance(value, str):
            return Element("td", value)
        return Element("td", number(value) if isinstance(value, float) else f"{value:,}", className="number")

    styles = [
        "number" if isinstance(values[0], int | float) and not isinstance(values[0], bool) else None
        for values in columns.values()
    ]
    head = Element(
        "tr", [Element("th", capitalised(text), className=style) for text, style in zip(columns, styles, strict=True)]
    )
    rows = [Element("tr", [*map(cell, row)]) for row in zip(*columns.values(), strict=True)]
    table = Element("div", Element("table", [Element("thead", head), Element("tbody", rows)]), className="sideways")
    rest = f"These are the first {len(rows):,} of {total:,}. The report as .xlsx or .csv has room for more."
    return [table, *([Element("p", rest)] if len(rows) < total else [])]
