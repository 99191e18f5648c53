"""An assessment in words and columns, for the command line, the app and the report alike."""

from collections.abc import Sequence
from math import isfinite
from typing import Any

from lodf_viz.model.display import count, megawatts, percent
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.studies.assessment.results import Assessment, EventOutcome, Violation, is_caused, name_of

LEAST_SHED_MW = 1e-6
ALREADY = "* The intact grid has this overload already."


def headline(found: Assessment) -> str:
    """``126 of 420 events overload a line.``, and how many shed load."""
    outcomes, hours = found.outcomes, len(found.snapshots)
    if not outcomes:
        return "The list has no event for this grid."
    causing = sum(bool(outcome.worst and is_caused(outcome.worst)) for outcome in outcomes)
    ending = "" if causing > 1 else "s"
    sentence = f"{f'{causing:,}' if causing else 'None'} of {count(len(outcomes), 'event')} overload{ending} a line"
    if (found.intact_loading > OVERLOAD).any():
        sentence += f" or clearly worsen{ending} an overload"
    if hours > 1:
        sentence += f", in {'at least one' if causing else 'any'} of {hours:,} snapshots"
    if shed := [outcome.shed_mw for outcome in outcomes if outcome.shed_mw > LEAST_SHED_MW]:
        sentence += f". {count(len(shed), 'event sheds', 'events shed')} load, up to {megawatts(max(shed))}"
    return f"{sentence}."


def loading_text(outcome: EventOutcome) -> str:
    """The loading of its worst violation, marked if the event does not cause that."""
    if not isfinite(outcome.loading):
        return "no DC flow"
    worst = outcome.worst
    return percent(worst.loading) + (" *" if worst.overloaded_before else "") if worst else percent(outcome.loading)


def violation_columns(found: Assessment, violations: Sequence[Violation]) -> dict[str, Sequence[Any]]:
    """The table of the report, by its headings. Flows are positive from a line's from-bus to its to-bus."""
    grid, outcomes = found.ratings.grid, {id(outcome.event): outcome for outcome in found.outcomes}
    ends = {id_: grid.ends(line) for line, id_ in enumerate(grid.line_ids)}
    names, texts = ({key: words(outcome.event) for key, outcome in outcomes.items()} for words in (name_of, str))
    columns: dict[str, Sequence[Any]] = {
        "event": [names[id(each.event)] for each in violations],
        "actions": [texts[id(each.event)] for each in violations],
        "snapshot": [str(each.snapshot) for each in violations],
        "line": [each.line for each in violations],
        "from": [ends.get(each.line, ("", ""))[0] for each in violations],
        "to": [ends.get(each.line, ("", ""))[1] for each in violations],
        "flow (MW)": [each.flow for each in violations],
        "rating (MW)": [float(f"{abs(each.flow) / each.loading:.12g}") for each in violations],
        "loading (%)": [100 * each.loading for each in violations],
        "loading before (%)": [100 * each.loading_before for each in violations],
        "overloaded before": [each.overloaded_before for each in violations],
    }
    if found.snapshots == (None,):
        del columns["snapshot"]
    return columns


def event_columns(outcomes: Sequence[EventOutcome]) -> dict[str, Sequence[Any]]:
    return {
        "event": [name_of(outcome.event) for outcome in outcomes],
        "actions": [str(outcome.event) for outcome in outcomes],
        "worst loading (%)": [100 * outcome.loading for outcome in outcomes],
        "violations": [outcome.violations for outcome in outcomes],
        "overloaded lines": [outcome.lines for outcome in outcomes],
        "islands": [outcome.islands for outcome in outcomes],
        "load shed (MW)": [outcome.shed_mw for outcome in outcomes],
    }
