"""Double outages: the partners with which a line's outage differs most from the sum of the two."""

from dash.development.base_component import Component

from lodf_viz.model import limits
from lodf_viz.model.display import number
from lodf_viz.report.components import Row, choices, linked_table, named, small
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study
from lodf_viz.report.work import Work
from lodf_viz.solver import Solver
from lodf_viz.studies import Partner, Partners, partners


def _work(link: Link, solver: Solver) -> Work[Partners] | None:
    if not link.fail:
        return None
    line = link.fail[0]
    return Work(
        "Finding a line's partners",
        line,
        lambda progress: partners(solver, line, progress=progress),
        limits.URL_STUDY_LINES,
    )


def _panel(result: Result, found: Partners) -> list[Component]:
    link, grid = result.link, result.grid
    if not link.fail:
        return small("Click a line. Its strongest partners are then listed here.")
    first, is_pair = link.fail[0], len(link.fail) == 2

    def row(partner: Partner) -> Row:
        cuts = partner.islands > result.drawn.solver.topology.islands
        href = link.href(fail=(first, partner.line), scale=(), part=link.part if is_pair else "excess")
        cells = (named(grid, [partner.line]) + ", cut" * cuts, number(partner.excess_mw))
        record = {"partner": partner.line, "difference (MW)": partner.excess_mw, "cut": cuts}
        return Row(href, link.fail == (first, partner.line), cells, record)

    parts = choices(link, "part", {"whole": "The pair", "sum": "Sum of singles", "excess": "Difference"})
    return [
        *[parts] * (is_pair and not result.change.outage.cut),
        *small(f"With line {named(grid, [first])}, these lines differ most from the sum of the two outages."),
        linked_table(("Partner", "Difference (MW)"), map(row, found.partners)),
    ]


STUDY = Study(
    title="Double outages",
    question="Is a pair more than its sum?",
    work=_work,
    panel=_panel,
    python=lambda result: [f"print(lv.partners(solver, {line!r}).partners)" for line in result.link.fail[:1]],
    parameters=("part",),
)
