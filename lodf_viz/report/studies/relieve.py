"""Relieve: what would cure the overload that the link's event leaves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from lodf_viz.model import limits
from lodf_viz.model.display import percent
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import OVERLOAD, Ratings
from lodf_viz.model.snapshots import have_same_lines
from lodf_viz.report import parameters
from lodf_viz.report.panel import MARGIN_SLIDER, Anchor, Block, Panel, Paragraph, Row, Span, Strong, Table, small
from lodf_viz.report.parameters import parameter
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import LOOK, Study, margin_argument, taken
from lodf_viz.report.work import Work
from lodf_viz.scene import Scene
from lodf_viz.scene.effects import loading_words
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import line_name
from lodf_viz.scene.remedy import option_letter, order_words, preview, with_options
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.outage import as_later_step
from lodf_viz.solver.solver import at_first_snapshot, ratings
from lodf_viz.studies.relief import Remedies, Remedy
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.next_outage import NextOutage, next_outage
from lodf_viz.studies.relief.results import first_choice
from lodf_viz.studies.relief.study import remedies_after
from lodf_viz.studies.relief.words import DC_ONLY, NOTHING_TO_RELIEVE, floor_words
from lodf_viz.support.progress import Progress, between

_HOW_TO_CHOOSE = "Point at an option to see how it works, and click to add it to the event."


@dataclass(frozen=True)
class Relief:
    """``next_outage`` is for the grid after the ``cure``, or as it is if nothing is overloaded."""

    remedies: Remedies
    intact_ratings: Ratings
    cure: Remedy | None
    next_outage: NextOutage | None

    @property
    def options(self) -> list[Remedy]:
        """In the panel's order. The kinds that have a cure come first, so that no cure is out of sight."""
        curing = {_heading(option) for option in self.remedies.options if option.cures}
        return sorted(self.remedies.options, key=lambda option: _heading(option) not in curing)


@dataclass(frozen=True, kw_only=True)
class RelieveStudy(Study[Relief]):
    """``preview`` is the number of an option, from 1. The map then shows what that option alone does.

    ``rated`` says which snapshot's flows give the ratings, if they are assumed. Screening takes the first one's.
    """

    name, title, question = "relieve", "Relieve", "What would cure the overload?"
    task = "Finding remedies"
    sliders = (MARGIN_SLIDER,)
    in_menu, zooms = False, True

    top: int = parameter(3, parameters.number(1, 100, int), meaning="how many options of each kind to list")
    preview: int = parameter(0, parameters.number(0, 1000, int), group=LOOK)
    rated: Literal["open", "first"] = parameter("open", parameters.choice("open", "first"))
    outage: Outage = taken(lambda result: result.change.outage)
    margin: float | None = taken(lambda result: result.link.margin)

    def compute(self, solver: Solver, progress: Progress) -> Relief:
        if self.outage.earlier:
            raise GridError(
                "The study 'relieve' takes one event of the intact grid, and not a later step of a cascade."
            )
        intact = self._intact_ratings(solver)
        after = AfterEvent(solver, self.outage.event, intact)
        found = remedies_after(after, self.top, between(progress, 0, 0.7))
        choice = first_choice(found)
        cure = choice if choice and choice.cures else None
        if found.loading > OVERLOAD and not cure:
            return Relief(found, intact, None, None)
        relieved = after.with_added(cure.event) if cure else after
        return Relief(found, intact, cure, next_outage(relieved, between(progress, 0.7, 1)))

    def work(self, solver: Solver) -> Work[Relief]:
        return replace(super().work(solver), limit=limits.URL_REMEDY_LINES)

    def ratings(self, found: Relief) -> Ratings | None:
        return found.intact_ratings if self.rated == "first" else None

    def shown_outage(self, solver: Solver, outage: Outage, found: Relief) -> Outage:
        option = self._previewed(found)
        return as_later_step(solver.apply(outage.event + option.event), outage, option.event) if option else outage

    def scene(self, result: Result, found: Relief) -> Scene:
        if option := self._previewed(found):
            return preview(result.change, option)
        scene, remedies = result.view_scene(), found.remedies
        bottleneck = result.grid.line_indices(remedies.bottleneck if remedies.floor > OVERLOAD else ())
        picture = with_options(scene.picture, result.change, found.options, bottleneck)
        return replace(scene, picture=picture, summary=_sentence(result, found))

    def panel(self, result: Result, found: Relief) -> Panel:
        remedies, floor = found.remedies, floor_words(found.remedies)
        notes = [note for note in remedies.notes if note not in (floor, NOTHING_TO_RELIEVE, DC_ONLY)]
        content: list[Block] = []
        if remedies.loading <= OVERLOAD:
            content.append(Paragraph([Strong("No line is overloaded. "), _survival(result, found)], "callout right"))
        elif remedies.floor > OVERLOAD:
            content.append(Paragraph(floor, "callout"))
        if remedies.options:
            content.append(Paragraph(_HOW_TO_CHOOSE, "small needs-links"))
            content += self._tables(result, found.options)
            content += small(_survival(result, found), floor if remedies.floor <= OVERLOAD else "")
        content += small(*notes, DC_ONLY)
        shows = ["event"] if len(result.link.event.actions) > 1 else []
        return Panel(content, _columns(found.options), shows=shows, hides=["reactance", "decay", "islands"])

    def python(self, result: Result, found: Relief) -> list[str]:
        margin = margin_argument(result.link)
        if self.rated == "open":
            return [f"print(lv.remedies(solver, outage.event{margin}, top={self.top}).to_dict())"]
        return [
            "import dataclasses",
            f"rated = dataclasses.replace(grid, rating=lv.assess(solver, []{margin}, snapshots='all').ratings.mw)",
            f"print(lv.remedies(lv.Solver(rated), outage.event, top={self.top}).to_dict())",
        ]

    def _intact_ratings(self, solver: Solver) -> Ratings:
        first = at_first_snapshot(solver) if self.rated == "first" else solver
        return ratings(first if have_same_lines(first.grid, solver.grid) else solver, self.margin)

    def _previewed(self, found: Relief) -> Remedy | None:
        options = found.options
        return options[self.preview - 1] if 0 < self.preview <= len(options) else None

    def _tables(self, result: Result, options: Sequence[Remedy]) -> list[Table]:
        link = result.link.with_values(preview=0)
        rows: dict[str, list[Row]] = {}
        for number, option in enumerate(options, 1):
            added = link.with_actions([*link.event.actions, *option.event.actions])
            order = Anchor(order_words(result.drawn, option), added.href(), number == self.preview)
            loading = percent(option.loading)
            outcome = Strong(f"✓ {loading}", "cured") if option.cures else Strong(f"⚠ {loading}", "overload")
            row = Row([[Span(option_letter(number), "letter"), order], outcome], preview=link.href(preview=number))
            rows.setdefault(_heading(option), []).append(row)
        return [Table((heading, "Worst\N{NO-BREAK SPACE}loading"), of_kind) for heading, of_kind in rows.items()]


def _heading(option: Remedy) -> str:
    if len(option.event.actions) > 1:
        return "Several actions" + (", with a new shifter" if option.needs_new_shifter else "")
    if option.kind == "shift":
        return "Build a phase shifter" if option.needs_new_shifter else "Use a phase shifter"
    return {"switch": "Open a line", "split": "Split a bus", "redispatch": "Redispatch"}[option.kind]


def _survival(result: Result, found: Relief) -> str:
    if not found.next_outage:
        return ""
    subject = "The grid"
    if found.cure:
        subject = f"After option {option_letter(found.options.index(found.cure) + 1)}, the grid"
    return f"{subject} {found.next_outage.words(result.grid, line_name)}."


def _sentence(result: Result, found: Relief) -> str:
    change, remedies = result.change, found.remedies
    opening = event_words(change) if result.link.has_event else "The grid is intact"
    if not change.loading.any():
        return f"{opening}. No line is overloaded."
    worst = int(change.loading.argmax())
    name, loading = line_name(result.grid, worst), loading_words(change, worst)
    if remedies.loading <= OVERLOAD:
        return f"{opening}. No line is overloaded: the highest is line {name}, at {loading}."
    if remedies.floor > OVERLOAD:
        advice = floor_words(remedies)
    elif cure := found.cure:
        advice = f"{order_words(result.drawn, cure)}, and no line is above {percent(cure.loading)}."
    else:
        advice = "No cure was found."
    return f"{opening}, and line {name} is at {loading}. {advice}"


def _columns(options: Sequence[Remedy]) -> dict[str, Sequence[Any]]:
    return {
        "kind": [option.kind for option in options],
        "event to add": [str(option.event) for option in options],
        "worst loading (%)": [100 * option.loading for option in options],
        "worst line": [option.worst_line for option in options],
        "generation raised (MW)": [option.mw for option in options],
        "load shed (MW)": [option.shed_mw for option in options],
        "needs a new shifter": [option.needs_new_shifter for option in options],
    }
