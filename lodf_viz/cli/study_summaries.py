"""The outcomes of studies as a few lines for people."""

import numpy as np

from lodf_viz.cli.summaries import MOST_ROWS, event_words, line_words, rest
from lodf_viz.cli.terminal import table
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import count, listing, megawatts, number, percent
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.report.studies.relieve import Relief
from lodf_viz.report.studies.risk import chance_words, lines_at_risk
from lodf_viz.solver import Outage
from lodf_viz.studies import Assessment, Blocks, Cascade, Remedy, Risk, Screening, Watch
from lodf_viz.studies.assessment import EventOutcome
from lodf_viz.studies.assessment.results import name_of, worst_first
from lodf_viz.studies.assessment.words import ALREADY, headline, loading_text
from lodf_viz.studies.relief.words import NOTHING_TO_RELIEVE, floor_words, remedy_words


def screening(grid: Grid, result: Screening, rank: str) -> list[str]:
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


def cascade(grid: Grid, result: Cascade) -> list[str]:
    steps = result.steps
    lost = count(sum(len(step.tripped) for step in steps), "line")
    rows = ((at, listing(s.tripped, most=8), s.islands, number(s.shed_mw)) for at, s in enumerate(steps))
    return [
        f"{grid.name}: {lost} lost in {count(len(steps), 'step')}, and {megawatts(steps[-1].shed_mw)} shed.",
        "",
        *table(("Step", "Tripped", "Islands", "Shed so far (MW)"), rows, names=2),
    ]


def relief(event: Outage, found: Relief) -> list[str]:
    grid, remedies = event.grid, found.remedies

    def order(option: Remedy) -> str:
        return remedy_words(grid, option, line_words, lambda grid, bus: f"bus {grid.bus_ids[bus]}")

    def row(option: Remedy) -> tuple[str, ...]:
        kind = option.kind if len(option.event.actions) == 1 else "several"
        what = order(option) if option.kind == "redispatch" else str(option.event)
        worst = line_words(grid, grid.line_index(option.worst_line))
        return f"{kind}, new shifter" if option.needs_new_shifter else kind, what, worst, percent(option.loading)

    opening = _opening(event)
    if remedies.loading > 0:
        worst = int(np.argmax(np.abs(event.flows) / remedies.ratings.mw))
        opening += f" The highest loading is {percent(remedies.loading)}, on line {line_words(grid, worst)}."
    verdict = floor_words(remedies) if remedies.loading > OVERLOAD else NOTHING_TO_RELIEVE
    lines = [opening, verdict] if verdict else [opening]
    if remedies.options:
        lines += ["", *table(("Kind", "Event to add", "Worst line", "Loading"), map(row, remedies.options), names=3)]
    for option in remedies.options:
        if option.kind == "redispatch":
            lines += ["", f"The redispatch in full: {option.event}"]
    if found.next_outage:
        subject = f"If you {order(found.cure)}, the grid" if found.cure else "The grid"
        lines += ["", f"{subject} {found.next_outage.words(grid, line_words)}."]
    return lines


def assessment(found: Assessment, top: int) -> list[str]:
    has_snapshots, worst = len(found.snapshots) > 1, [found.outcomes[at] for at in worst_first(found)[:top]]

    def row(outcome: EventOutcome) -> list[object]:
        where = [outcome.worst.line, outcome.worst.snapshot] if outcome.worst else ["–", "–"]
        amounts = [loading_text(outcome), f"{outcome.violations:,}", outcome.islands, number(outcome.shed_mw)]
        return [name_of(outcome.event), *(where if has_snapshots else where[:1]), *amounts]

    names = ["Event", "Worst line", "Snapshot"] if has_snapshots else ["Event", "Worst line"]
    lines = [f"{found.ratings.grid.name}: {headline(found)}"]
    if worst:
        lines += ["", *table([*names, "Loading", "Violations", "Islands", "Shed (MW)"], map(row, worst), len(names))]
    if len(worst) < len(found.outcomes):
        lines.append(f"… and {count(len(found.outcomes) - len(worst), 'event')} that do less; --json and -o list all.")
    if any(outcome.worst and outcome.worst.overloaded_before for outcome in worst):
        lines.append(ALREADY)
    return lines


def watch(event: Outage, found: Watch, gains: Floats, by: str) -> list[str]:
    grid, watched = found.grid, found.grid.line_index(found.line)
    opening = f"{_opening(event)} Line {line_words(grid, watched)} carries {megawatts(abs(event.flows[watched]))}."
    lines = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
    if not len(lines):
        return [f"{opening} {'Strengthening' if by == 'braess' else 'The outage of'} another line never adds to that."]
    header = ("If strengthened by 1 %" if by == "braess" else "If this line fails", "It gains (MW)")
    rows = ((line_words(grid, line), number(gains[line], signed=True)) for line in lines[:MOST_ROWS])
    return [opening, "", *table(header, rows, names=1), *rest(len(lines), "line", "that add less")]


def risk(found: Risk, uncertainty: float) -> list[str]:
    grid, chance = found.outage.grid, found.overload_probability
    opening, lines = (
        f"{_opening(found.outage)} Each bus is uncertain by ± {100 * uncertainty:g} %.",
        lines_at_risk(chance),
    )
    if not len(lines):
        return [f"{opening} No line has even a 0.1 % chance of overload."]

    def row(line: int) -> tuple[str, ...]:
        flow = f"{number(abs(found.mean[line]))} ± {number(found.std[line])}"
        return line_words(grid, line), flow, number(found.ratings.mw[line]), chance_words(chance[line])

    header = ("Line", "Flow (MW)", "Rating (MW)", "Chance of overload")
    return [
        opening,
        "",
        *table(header, map(row, lines[:MOST_ROWS]), names=1),
        *rest(len(lines), "line", "at less risk"),
    ]


def blocks(found: Blocks) -> list[str]:
    grid, meshed = found.grid, found.count - len(found.bridges)
    labels = np.delete(found.block_of_line, grid.line_indices(found.bridges))
    sizes = np.bincount(labels)
    lines = [f"{grid.name}: {count(meshed, 'block')} with loops, and {count(len(found.bridges), 'bridge')}."]
    if meshed:
        rows = (
            (listing([grid.line_ids[line] for line in np.flatnonzero(found.block_of_line == label)], 8), sizes[label])
            for label in np.argsort(-sizes, kind="stable")[: min(meshed, MOST_ROWS)]
        )
        lines += ["", *table(("Lines of the block", "Size"), rows, names=1), *rest(meshed, "block", "of no more lines")]
    return [*lines, "", f"Bridges: {listing(found.bridges, most=12)}."] if found.bridges else lines


def _opening(event: Outage) -> str:
    return f"{event.grid.name}: {event_words(event)}." if event.event.actions else f"{event.grid.name} is intact."
