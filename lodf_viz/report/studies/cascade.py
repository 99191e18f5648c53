"""A cascade, step by step."""

from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from lodf_viz.model import limits
from lodf_viz.model.display import count, number
from lodf_viz.model.errors import GridError
from lodf_viz.report.components import MARGIN_SLIDER, Row, anchor, linked_table, named, small
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study, margin_argument
from lodf_viz.report.work import Work
from lodf_viz.scene.sentences import redispatch_mw
from lodf_viz.solver import Outage, Solver
from lodf_viz.studies import Cascade, Step, cascade
from lodf_viz.support.progress import Progress

_MARGINS_TO_TRY = (0.5, 0.3, 0.2, 0.1, 0.05)


@dataclass(frozen=True)
class _Run:
    """If nothing else trips, ``margin_to_try`` is the widest at which something does."""

    cascade: Cascade
    margin_to_try: float | None


def _work(link: Link, solver: Solver) -> Work[_Run] | None:
    if link.scale:
        raise GridError("A cascade starts from failed lines, not from a changed reactance. Reset the event first.")

    def follow(progress: Progress) -> _Run:
        found = cascade(solver, link.fail, link.margin, progress=progress)
        margins = _MARGINS_TO_TRY if len(found.steps) == 1 else ()
        spreading = (margin for margin in margins if cascade(solver, link.fail, margin, progress=progress).steps[1:])
        return _Run(found, next(spreading, None))

    return Work("Following a cascade", (link.fail, link.margin), follow, limits.URL_STUDY_LINES) if link.fail else None


def _outage(link: Link, run: _Run) -> Outage:
    return run.cascade.steps[min(link.step, len(run.cascade.steps) - 1)].outage


def _panel(result: Result, run: _Run) -> list[Component]:
    link = result.link
    if not link.fail:
        return small("Click a line to start a cascade. Each step trips every line that is over its rating.")

    def row(index: int, step: Step) -> Row:
        tripped = named(result.grid, step.tripped) if len(step.tripped) == 1 else count(len(step.tripped), "line")
        cells = (
            f"Step {index + 1}: {tripped}",
            f"{step.islands:,}",
            number(step.shed_mw),
            number(redispatch_mw(step.outage)),
        )
        record = {
            "step": index + 1,
            "tripped": " | ".join(step.tripped),
            "islands": step.islands,
            "lost (MW)": step.shed_mw,
            "redispatched (MW)": float(redispatch_mw(step.outage)),
        }
        return Row(link.href(step=index), index == link.step, cells, record)

    steps, margin = run.cascade.steps, run.margin_to_try
    panel = [
        linked_table(("What trips", "Islands", "Lost (MW)", "Redispatched"), (row(*step) for step in enumerate(steps)))
    ]
    if len(steps) == 1:
        offer = anchor(f"Try the margin α = {margin:g}", link.href(margin=margin)) if margin else "Try another line."
        panel.append(html.P(["No other line trips. ", offer]))
    return [*panel, *small(*run.cascade.notes)]


def _python(link: Link) -> list[str]:
    call = f"lv.cascade(solver, fail={list(link.fail)!r}{margin_argument(link)})"
    return [f"steps = {call}.steps", f"outage = steps[{link.step}].outage"] if link.fail else []


STUDY = Study(
    title="Cascade",
    question="What trips next?",
    work=_work,
    outage=_outage,
    panel=_panel,
    python=lambda result: _python(result.link),
    parameters=("step",),
    sliders=(MARGIN_SLIDER,),
    hides=("reactance",),
    has_steps=True,
)
