"""The report on an assessment as files: a page, a table and a workbook."""

from collections.abc import Mapping, Sequence
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.report.exports.assessment_page import assumptions, report_page
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.exports.tables import columns_csv, plain_cell
from lodf_viz.report.result import Result
from lodf_viz.report.studies.screen import ScreeningStudy
from lodf_viz.report.studies.screen_list import AssessedList, ListScreening
from lodf_viz.report.studies.study import StudyResult
from lodf_viz.solver import Solver
from lodf_viz.studies import Assessment
from lodf_viz.studies.assessment.words import event_columns, headline, violation_columns
from lodf_viz.support.progress import between
from lodf_viz.writers.workbook import MOST_ROWS, Sheet, workbook_of


def report_csv(found: Assessment) -> bytes:
    return columns_csv(violation_columns(found, found.violations))


def report_workbook(found: Assessment, solver: Solver, list_name: str) -> bytes:
    """The violations, each event's islands and shed load, and what was assumed."""
    if len(found.violations) >= MOST_ROWS:
        raise GridError(f"{len(found.violations):,} violations are more than a sheet has rows. Write them as .csv.")

    def sheet(columns: Mapping[str, Sequence[Any]]) -> Sheet:
        return [*columns], zip(*(map(plain_cell, values) for values in columns.values()), strict=True)

    sheets = {
        "violations": sheet(violation_columns(found, found.violations)),
        "events": sheet(event_columns(found.outcomes)),
        "assumptions": ([], ([text] for text in (headline(found), *assumptions(found, solver, list_name)))),
    }
    return workbook_of(sheets, "write the table as .csv")


def has_report(result: Result) -> bool:
    """Pairs of lines are no list of events."""
    study = result.link.study
    return isinstance(study, ScreeningStudy) and (study.order == 1 or study.outages != "lines")


def write_page(result: Result, options: ExportOptions) -> bytes:
    found, list_name = _assessment(result, options)
    return report_page(found, result.drawn, list_name, between(options.progress, 0.5, 1))


def write_workbook(result: Result, options: ExportOptions) -> bytes:
    found, list_name = _assessment(result, options)
    return report_workbook(found, result.drawn.solver, list_name)


def write_csv(result: Result, options: ExportOptions) -> bytes:
    return report_csv(_assessment(result, options)[0])


def _assessment(result: Result, options: ExportOptions) -> tuple[Assessment, str]:
    """The one on the screen, and the name of its list. The plain screening of lines has none, so it is made now."""
    if not (has_report(result) and isinstance(result, StudyResult) and isinstance(result.link.study, ScreeningStudy)):
        raise GridError("There is no report to download. Open Screening, and choose a list of events.")
    outcome, file = result.outcome, result.source.event_list
    if not isinstance(outcome, AssessedList):
        study = ListScreening(outages="lines", margin=result.link.margin)
        outcome = study.compute(result.drawn.solver, between(options.progress, 0, 0.5))
    return outcome.found, file[0] if file else result.link.study.outages
