"""The outcomes of studies as a few lines for people."""

from typing import TYPE_CHECKING

import numpy as np

from lodf_viz.cli.summaries import event_words, line_words
from lodf_viz.cli.terminal import table
from lodf_viz.model.display import count, listing, megawatts, number, percent
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.solver import Outage

if TYPE_CHECKING:
    from lodf_viz.report.studies.relieve import Relief
    from lodf_viz.studies import Cascade, Remedy, Screening


def screening(grid: Grid, result: "Screening", rank: str) -> list[str]:
    def named(line: str | None) -> str:
        if line is None:
            return "–"
        return line_words(grid, grid.line_index(line)) + " *" * (line in result.overloaded_before)

    by_added = rank == "added"
    header = ("Fail", "Worst line", *["Rises most"] * by_added, "Loading", "Added", "Islands", "Shed (MW)")
    rows = [
        (
            ", ".join(line_words(grid, line) for line in grid.line_indices(event.fail)),
            named(event.worst_line),
            *[named(event.added_line)] * by_added,
            percent(event.loading),
            percent(event.added),
            event.islands,
            number(event.shed_mw),
        )
        for event in result.contingencies
    ]
    shown = f"the worst {len(rows):,} of {count(result.events, 'event')} by {'added ' * by_added}loading"
    return [
        f"{grid.name}: {shown}. {result.cuts:,} of the {result.events:,} cut the grid.",
        "",
        *table(header, rows, names=2 + by_added),
        *["* overloaded before any outage"] * bool(result.overloaded_before),
    ]


def cascade(grid: Grid, result: "Cascade") -> list[str]:
    steps = result.steps
    lost = count(sum(len(step.tripped) for step in steps), "line")
    rows = ((at, listing(s.tripped, most=8), s.islands, number(s.shed_mw)) for at, s in enumerate(steps))
    return [
        f"{grid.name}: {lost} lost in {count(len(steps), 'step')}, and {megawatts(steps[-1].shed_mw)} shed.",
        "",
        *table(("Step", "Tripped", "Islands", "Shed so far (MW)"), rows, names=2),
    ]


def relief(event: Outage, found: "Relief") -> list[str]:
    from lodf_viz.studies.relief.words import remedy_words

    grid, remedies = event.grid, found.remedies

    def order(option: "Remedy") -> str:
        return remedy_words(grid, option, line_words, lambda grid, bus: f"bus {grid.bus_ids[bus]}")

    def row(option: "Remedy") -> tuple[str, ...]:
        kind = option.kind if len(option.event.actions) == 1 else "several"
        what = order(option) if option.kind == "redispatch" else str(option.event)
        worst = line_words(grid, grid.line_index(option.worst_line))
        return f"{kind}, new shifter" if option.needs_new_shifter else kind, what, worst, percent(option.loading)

    opening = _opening(event)
    if remedies.loading > 0:
        worst = int(np.argmax(np.abs(event.flows) / remedies.ratings.mw))
        opening += f" The highest loading is {percent(remedies.loading)}, on line {line_words(grid, worst)}."
    lines = [opening, *headlines(found)]
    if remedies.options:
        lines += ["", *table(("Kind", "Event to add", "Worst line", "Loading"), map(row, remedies.options), names=3)]
    for option in remedies.options:
        if option.kind == "redispatch":
            lines += ["", f"The redispatch in full: {option.event}"]
    if found.next_outage:
        subject = f"If you {order(found.cure)}, the grid" if found.cure else "The grid"
        lines += ["", f"{subject} {found.next_outage.words(grid, line_words)}."]
    return lines


def headlines(found: "Relief") -> list[str]:
    """What comes first, so that the notes need not repeat it."""
    from lodf_viz.studies.relief.words import NOTHING_TO_RELIEVE, floor_words

    sentence = floor_words(found.remedies) if found.remedies.loading > OVERLOAD else NOTHING_TO_RELIEVE
    return [sentence] if sentence else []


def _opening(event: Outage) -> str:
    return f"{event.grid.name}: {event_words(event)}." if event.event.actions else f"{event.grid.name} is intact."
