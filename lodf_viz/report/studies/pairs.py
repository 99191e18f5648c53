"""Double outages: the partners with which a line's outage differs most from the sum of the two."""

from dataclasses import dataclass

from lodf_viz.model.display import number
from lodf_viz.report.link import Link
from lodf_viz.report.panel import (
    Panel,
    Row,
    Table,
    choices,
    linked_row,
    small,
)
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study, taken
from lodf_viz.scene.names import named
from lodf_viz.solver import Solver
from lodf_viz.studies import Partner, Partners, partners
from lodf_viz.support.progress import Progress

_LINES_ONLY = "This study pairs whole lines of the intact grid, so it leaves out the other actions of the event."


@dataclass(frozen=True, kw_only=True)
class PairsStudy(Study[Partners | None]):
    name, title, question = "pairs", "Double outages", "Is a pair more than its sum?"
    task = "Finding a line's partners"

    line: str = taken(lambda result: next(iter(result.link.fail), ""))

    def compute(self, solver: Solver, progress: Progress) -> Partners | None:
        return partners(solver, self.line, progress=progress) if self.line else None

    def opened(self, link: Link) -> Link:
        return link if link.other_actions else link.failing(*link.fail)

    def panel(self, result: Result, found: Partners | None) -> Panel:
        scope = small(_LINES_ONLY) if result.link.other_actions else []
        if found is None:
            return Panel([*small("Click a line. Its strongest partners are then listed here."), *scope])
        link, grid, is_pair = result.link, result.grid, len(result.link.fail) == 2
        cuts = [partner.islands > result.drawn.solver.topology.islands for partner in found.partners]

        def row(partner: Partner, is_cut: bool) -> Row:
            href = link.failing(self.line, partner.line).href(part=link.part if is_pair else "excess")
            name = named(grid, [partner.line]) + (", cut" if is_cut else "")
            return linked_row(href, link.fail == (self.line, partner.line), name, number(partner.excess_mw))

        first = named(grid, [self.line])
        content = small(f"With line {first}, these {len(cuts)} lines differ most from the sum of the two outages.")
        content.append(Table(("Partner", "Difference (MW)"), [*map(row, found.partners, cuts)]))
        if not found.partners:
            content = small("This grid has no other line that could fail with it.")
        if is_pair and not (result.change.outage.cut or scope):
            parts = {"whole": "The pair", "sum": "Sum of singles", "excess": "Difference"}
            content.insert(0, choices(link, "part", link.part, parts))
        ids, excess = [partner.line for partner in found.partners], [partner.excess_mw for partner in found.partners]
        return Panel([*scope, *content], {"partner": ids, "difference (MW)": excess, "cut": cuts})

    def python(self, result: Result, found: Partners | None) -> list[str]:
        return [f"print(lv.partners(solver, {self.line!r}).partners)"] if found else []
