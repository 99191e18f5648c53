"""One function for each study's command."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lodf_viz import studies
from lodf_viz.cli import documents, output, study_summaries, summaries, terminal
from lodf_viz.cli.inputs import all_notes, read_event, read_grid, read_solver
from lodf_viz.embedding import embed
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import idle_flow
from lodf_viz.model.snapshots import notes_for_all_snapshots, source_of
from lodf_viz.report.exports.assessment import report_csv, report_workbook
from lodf_viz.report.exports.assessment_page import report_page
from lodf_viz.report.parameters import declared
from lodf_viz.report.studies.blocks import BlocksStudy
from lodf_viz.report.studies.relieve import RelieveStudy
from lodf_viz.report.studies.risk import RiskStudy
from lodf_viz.report.studies.study import Study
from lodf_viz.report.studies.watch import WatchStudy
from lodf_viz.report.work import Outcome
from lodf_viz.scene import DrawnGrid
from lodf_viz.solver import Solver
from lodf_viz.solver.outage import network_of
from lodf_viz.solver.solver import ratings
from lodf_viz.studies.assessment.lists import LISTS
from lodf_viz.studies.ranking import checked_top
from lodf_viz.support.progress import Progress


def screen(arguments: Namespace) -> None:
    solver = read_solver(arguments)
    with terminal.progress() as progress:
        result = studies.screen(
            solver,
            arguments.order,
            arguments.top,
            margin=arguments.margin,
            rank=arguments.rank,
            progress=progress,
        )
    _say(
        arguments,
        solver,
        study_summaries.screening(solver.grid, result, arguments.rank),
        result.to_dict(),
        result.notes,
    )


def cascade(arguments: Namespace) -> None:
    if not (event := read_event(arguments)).actions:
        raise GridError("an event is required: LINE, or a flag such as --trip BUS. See `lodf-viz cascade --help`.")
    solver = read_solver(arguments)
    with terminal.progress() as progress:
        result = studies.cascade(solver, event, arguments.margin, progress=progress)
    _say(arguments, solver, study_summaries.cascade(solver.grid, result), result.to_dict(), result.notes)


def relieve(arguments: Namespace) -> None:
    solver = read_solver(arguments)
    event = solver.apply(read_event(arguments))
    found = _outcome(RelieveStudy(**_flags(RelieveStudy, arguments), outage=event, margin=arguments.margin), solver)
    text, notes = study_summaries.relief(event, found), (*event.notes, *found.remedies.notes)
    _say(arguments, solver, text, found.remedies.to_dict(), notes)


def assess(arguments: Namespace) -> None:
    sources = [arguments.grid, arguments.coords, None if arguments.list in LISTS else arguments.list]
    target = arguments.output and output.checked(arguments.output, (".html", ".csv", ".xlsx"), sources)
    grid = read_grid(arguments)
    snapshots = "all" if source_of(grid) and arguments.snapshot is None else None
    if snapshots:
        notes, warnings = map(notes_for_all_snapshots, (grid.notes, grid.warnings))
        grid = replace(grid, notes=notes, warnings=warnings)
    solver, top = Solver(grid), checked_top(arguments.top)
    with terminal.progress() as progress:
        events = studies.contingencies(grid, arguments.list, progress=progress)
        found = studies.assess(solver, events, arguments.margin, snapshots, progress=progress)
        if target:
            output.write(target, _report(arguments, target.suffix.lower(), found, solver, progress))
    written = ["", f"Wrote {arguments.output}."] if target else []
    text = [*study_summaries.assessment(found, top), *written]
    _say(arguments, solver, text, found.to_dict() if arguments.json else {}, found.notes)


def watch(arguments: Namespace) -> None:
    if not (arguments.watch or arguments.lines):
        raise GridError("the line to watch is required, as in `lodf-viz watch case30 6-8`.")
    arguments.watch = arguments.watch or arguments.lines.pop(0)
    solver = read_solver(arguments)
    event = solver.apply(read_event(arguments))
    study = WatchStudy(**_flags(WatchStudy, arguments), outage=event)
    found = _outcome(study, solver)
    assert found
    text = study_summaries.watch(event, found, study.gains(found, idle_flow(solver.flows)), study.by)
    _say(arguments, solver, text, documents.watch(event, found), event.notes)


def risk(arguments: Namespace) -> None:
    solver = read_solver(arguments)
    event = solver.apply(read_event(arguments))
    study = RiskStudy(**_flags(RiskStudy, arguments), outage=event)
    limits = network_of(event).effect.ratings_left(ratings(solver, arguments.margin))
    found = study.scaled(_outcome(study, solver), limits)
    text = study_summaries.risk(found, study.uncertainty)
    _say(arguments, solver, text, documents.risk(found), (*event.notes, *found.notes))


def blocks(arguments: Namespace) -> None:
    solver = read_solver(arguments)
    found = _outcome(BlocksStudy(**_flags(BlocksStudy, arguments)), solver)
    _say(arguments, solver, study_summaries.blocks(found), documents.blocks(found), ())


def _flags(study: type[Study[Any]], arguments: Namespace) -> dict[str, Any]:
    """The values of the flags that come from the study's declared parameters."""
    return {name: getattr(arguments, name) for name, entry in declared(study).items() if entry.metadata["meaning"]}


def _outcome(study: Study[Outcome], solver: Solver) -> Outcome:
    with terminal.progress() as progress:
        return study.compute(solver, progress)


def _say(arguments: Namespace, solver: Solver, text: list[str], document: dict[str, Any], notes: Sequence[str]) -> None:
    """The table or the JSON, with these notes and those of the grid."""
    notes = all_notes(solver, *notes)
    if arguments.json:
        terminal.say_json(document | documents.notes(solver.grid, notes))
    else:
        terminal.say(*text, *summaries.notes(solver.grid, [note for note in notes if note not in text]))


def _report(arguments: Namespace, ending: str, found: studies.Assessment, solver: Solver, progress: Progress) -> bytes:
    list_name = Path(arguments.list).name
    if ending == ".csv":
        return report_csv(found)
    if ending == ".xlsx":
        return report_workbook(found, solver, list_name)
    drawn = DrawnGrid(embed(solver.grid, automatic=arguments.layout == "auto", progress=progress), solver)
    return report_page(found, drawn, list_name, progress)
