"""Risk: each line's chance of overload when generation and load are uncertain."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import count, megawatts, number
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import Ratings
from lodf_viz.report import parameters
from lodf_viz.report.panel import (
    MARGIN_SLIDER,
    Panel,
    Row,
    Slider,
    Table,
    linked_row,
    small,
)
from lodf_viz.report.parameters import parameter
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import LOOK, Study, margin_argument, taken
from lodf_viz.report.tables import left_out
from lodf_viz.scene import Picture, Scene, compose_own, palette
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend, Ramp
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.outage import parts_the_grid
from lodf_viz.studies import Risk, risk
from lodf_viz.support.progress import Progress

_ROWS = 12
#: The ends of the colour scale. Above a half, the mean flow itself is an overload.
_LEAST_CHANCE, _EVEN_CHANCE = 0.001, 0.5

_SLIDER = Slider(
    "uncertainty",
    "Uncertainty of each bus",
    {step / 100: f"± {step} %" for step in range(51)},
    ("none", "± 25 %", "± 50 %"),
    default=0.2,
)


@dataclass(frozen=True, kw_only=True)
class RiskStudy(Study[Risk]):
    name, title, question = "risk", "Risk", "How likely is an overload?"
    task = "Finding the spread of the flows"
    sliders = (_SLIDER, MARGIN_SLIDER)

    uncertainty: float = parameter(
        _SLIDER.default,
        parameters.number(0, 10),
        group=LOOK,
        meaning="each bus's standard deviation, as a share of its net power",
    )
    outage: Outage = taken(lambda result: result.change.outage)

    def compute(self, solver: Solver, progress: Progress) -> Risk:
        """For an uncertainty of 1. The spread is in proportion to it, so the sliders need no new work."""
        if self.outage.earlier:
            raise GridError("The study 'risk' takes one event of the intact grid, and not a later step of a cascade.")
        return risk(solver, self.outage.event, np.abs(solver.injections), progress=progress)

    def scene(self, result: Result, found: Risk) -> Scene:
        found = self.scaled(found, result.change.ratings)
        return compose_own(result.change, _picture(result, found), _sentence(result, found, self.uncertainty))

    def panel(self, result: Result, found: Risk) -> Panel:
        link, grid, found = result.link, result.grid, self.scaled(found, result.change.ratings)
        chance, mean = found.overload_probability, np.abs(found.mean)
        lines, at_risk = np.argsort(-chance, kind="stable"), lines_at_risk(chance)

        def row(line: int) -> Row:
            href, flow = link.failing(grid.line_ids[line]).href(), f"{number(mean[line])} ± {number(found.std[line])}"
            return linked_row(href, False, line_name(grid, line), flow, chance_words(chance[line]))

        content = small(
            "Each bus's net power varies on its own, by a normal law whose standard deviation is this share of it. "
            "One bus makes up the difference, usually the reference bus. Click a line to fail it.",
            *found.notes,
        )
        if rows := [*map(row, at_risk[:_ROWS].tolist())]:
            content = [
                Table(("Line at risk", "Flow (MW)", "Chance"), rows),
                *left_out(len(rows), len(at_risk), "line"),
                *content,
            ]
        columns = {
            "line": [grid.line_ids[line] for line in lines],
            "mean flow (MW)": mean[lines].tolist(),
            "standard deviation (MW)": found.std[lines].tolist(),
            "rating (MW)": found.ratings.mw[lines].tolist(),
            "chance of overload (%)": (100 * chance[lines]).tolist(),
        }
        return Panel(content, columns, hides=["reactance", "decay"])

    def python(self, result: Result, found: Risk) -> list[str]:
        return [
            f"sigma = {self.uncertainty!r} * abs(solver.injections)",
            f"risk = lv.risk(solver, outage.event, sigma{margin_argument(result.link)})",
            "print(risk.overload_probability)",
        ]

    def scaled(self, unit: Risk, ratings: Ratings) -> Risk:
        """The outcome for its own uncertainty, and against these ratings."""
        return replace(unit, std=self.uncertainty * unit.std, ratings=ratings)


def lines_at_risk(chance: Floats) -> Ints:
    """The lines whose chance is on the scale, likeliest first."""
    order = np.argsort(-chance, kind="stable")
    return order[chance[order] >= _LEAST_CHANCE]


def chance_words(chance: float) -> str:
    return "> 99.9 %" if 0.999 < chance < 1 else f"{100 * chance:.1f} %"


def _place_on_scale(chance: Floats | float) -> Floats:
    return np.log(np.clip(chance, _LEAST_CHANCE, _EVEN_CHANCE) / _LEAST_CHANCE) / np.log(_EVEN_CHANCE / _LEAST_CHANCE)


def _picture(result: Result, found: Risk) -> Picture:
    chance, overloaded = found.overload_probability, result.change.overloaded
    places, at_risk = _place_on_scale(chance), chance >= _LEAST_CHANCE
    inks = np.where(at_risk, palette.pick(palette.AMOUNT[3:], places), palette.QUIET)
    inks[overloaded] = palette.ALARM
    title = "Chance of overload (log)" + ", assumed ratings" * bool(found.ratings.assumed.all())
    ticks = [(float(_place_on_scale(tick)), f"{100 * tick:g} %") for tick in (_LEAST_CHANCE, 0.01, 0.1, _EVEN_CHANCE)]
    keys = [Key("line", palette.QUIET, "under 0.1 %")]
    keys += [Key("overload", palette.ALARM, "overloaded more often than not")] * (len(overloaded) > 0)
    return Picture(
        line_ink=inks,
        line_weight=np.where(at_risk, np.rint(110 + 145 * places), 0).astype(np.intp),
        line_label=np.where(at_risk, 100 * chance, np.nan),
        label_name="Chance of overload",
        unit="%",
        overloaded=overloaded,
        legend=Legend(Ramp(title, palette.AMOUNT[3:].tolist(), ticks), keys),
    )


def _sentence(result: Result, found: Risk, uncertainty: float) -> str:
    chance, link = found.overload_probability, result.link
    event = event_words(result.change) if link.has_event else "No line fails"
    if parts_the_grid(found.outage):
        event += ", which cuts the grid"
    start = f"{event}. With each bus uncertain by ± {100 * uncertainty:g} %,"
    if not len(lines := lines_at_risk(chance)):
        return f"{start} no line has even a 0.1 % chance of overload."
    worst = lines[0]
    others = f" {count(len(lines) - 1, 'other line has', 'other lines have')} 0.1 % or more." * (len(lines) > 1)
    return (
        f"{start} line {line_name(result.grid, worst)} has a {chance_words(chance[worst])} chance of overload: "
        f"{number(abs(found.mean[worst]))} ± {megawatts(found.std[worst])} on a rating of "
        f"{megawatts(found.ratings.mw[worst])}.{others}"
    )
