"""A cascade, step by step."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lodf_viz.model.display import count, number
from lodf_viz.report.panel import (
    MARGIN_SLIDER,
    Anchor,
    Block,
    Panel,
    Paragraph,
    Row,
    Table,
    linked_row,
    small,
)
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study, margin_argument, taken
from lodf_viz.scene.names import named
from lodf_viz.scene.sentences import redispatch_mw
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.outage import history
from lodf_viz.studies import Cascade, Step
from lodf_viz.studies.cascading import cascade_after
from lodf_viz.support.progress import Progress

_MARGINS_TO_TRY = (0.5, 0.3, 0.2, 0.1, 0.05)


@dataclass(frozen=True)
class _Run:
    """If nothing else trips, ``margin_to_try`` is the widest at which something does."""

    cascade: Cascade
    margin_to_try: float | None


@dataclass(frozen=True, kw_only=True)
class CascadeStudy(Study[_Run | None]):
    name, title, question = "cascade", "Cascade", "What trips next?"
    task = "Following a cascade"
    sliders = (MARGIN_SLIDER,)
    follows_edits = True

    first: Outage = taken(lambda result: history(result.change.outage)[0])
    margin: float | None = taken(lambda result: result.link.margin)

    def compute(self, solver: Solver, progress: Progress) -> _Run | None:
        if not self.first.event.actions:
            return None
        found = cascade_after(solver, self.first, self.margin, progress)
        margins = _MARGINS_TO_TRY if len(found.steps) == 1 else ()
        spreading = (margin for margin in margins if cascade_after(solver, self.first, margin, progress).steps[1:])
        return _Run(found, next(spreading, None))

    def steps(self, found: _Run | None) -> Sequence[Outage]:
        return [step.outage for step in found.cascade.steps] if found else ()

    def panel(self, result: Result, found: _Run | None) -> Panel:
        if found is None:
            hint = small("Click a line to start a cascade. Each step trips every line that is over its rating.")
            return Panel(hint, shows=["stepper"], hides=["reactance"])
        link, steps, margin = result.link, found.cascade.steps, found.margin_to_try
        redispatched = [redispatch_mw(step.outage) for step in steps]

        def row(index: int, step: Step) -> Row:
            tripped = named(result.grid, step.tripped) if len(step.tripped) == 1 else count(len(step.tripped), "line")
            tripped = tripped if step.tripped else "the event"
            amounts = (f"{step.islands:,}", number(step.shed_mw), number(redispatched[index]))
            return linked_row(link.href(step=index), index == link.step, f"Step {index + 1}: {tripped}", *amounts)

        rows = [row(index, step) for index, step in enumerate(steps)]
        content: list[Block] = [Table(("What trips", "Islands", "Lost (MW)", "Redispatch (MW)"), rows)]
        if len(steps) == 1:
            offer = (
                Anchor(f"Try the margin α = {margin:g}", link.href(margin=margin)) if margin else "Try another line."
            )
            content.append(Paragraph(["No other line trips. ", offer]))
        columns: dict[str, Sequence[Any]] = {
            "step": range(1, len(steps) + 1),
            "tripped": [" | ".join(step.tripped) for step in steps],
            "islands": [step.islands for step in steps],
            "lost (MW)": [step.shed_mw for step in steps],
            "redispatched (MW)": redispatched,
        }
        return Panel([*content, *small(*found.cascade.notes)], columns, shows=["stepper"], hides=["reactance"])

    def python(self, result: Result, found: _Run | None) -> list[str]:
        call = f"lv.cascade(solver, outage.event{margin_argument(result.link)})"
        return [f"steps = {call}.steps", f"outage = steps[{result.link.step}].outage"] if found else []
