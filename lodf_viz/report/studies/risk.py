"""Risk: each line's chance of overload when generation and load are uncertain."""

from dataclasses import replace

import numpy as np
from dash.development.base_component import Component

from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import count, megawatts, number
from lodf_viz.report.components import MARGIN_SLIDER, Row, Slider, linked_table, small
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study, margin_argument
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, compose_own, palette, sentences
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend, Ramp
from lodf_viz.solver import Solver
from lodf_viz.studies import Risk, risk

_ROWS = 12
#: The ends of the colour scale. Above a half, the mean flow itself is an overload.
_LEAST_CHANCE, _EVEN_CHANCE = 0.001, 0.5

_SLIDER = Slider(
    "uncertainty",
    "Uncertainty of each bus",
    {step / 100: f"± {step} %" for step in range(51)},
    ("none", "± 25 %", "± 50 %"),
)


def _work(link: Link, solver: Solver) -> Work[Risk]:
    """For an uncertainty of 1. The spread is in proportion to it, so the sliders need no new work."""
    sigma = np.abs(solver.injections)
    return Work(
        "Finding the spread of the flows",
        (link.fail, link.scale),
        lambda progress: risk(solver, link.fail, sigma, scale=dict(link.scale), progress=progress),
        limits.URL_STUDY_LINES,
    )


def _at_sliders(result: Result, unit: Risk) -> Risk:
    return replace(unit, std=result.link.uncertainty * unit.std, ratings=result.change.ratings)


def _at_risk(chance: Floats) -> Ints:
    """The lines whose chance is on the scale, likeliest first."""
    order = np.argsort(-chance, kind="stable")
    return order[chance[order] >= _LEAST_CHANCE]


def _chance_words(chance: float) -> str:
    return "> 99.9 %" if 0.999 < chance < 1 else f"{100 * chance:.1f} %"


def _scene(result: Result, unit: Risk) -> Scene:
    found = _at_sliders(result, unit)
    return compose_own(result.change, _picture(result, found), _sentence(result, found))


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


def _sentence(result: Result, found: Risk) -> str:
    chance, link = found.overload_probability, result.link
    event = sentences.event_words(result.change) if link.has_event else "No line fails"
    event += ", which cuts the grid" * found.outage.cut
    start = f"{event}. With each bus uncertain by ± {100 * link.uncertainty:g} %,"
    if not len(lines := _at_risk(chance)):
        return f"{start} no line has even a 0.1 % chance of overload."
    worst = lines[0]
    others = f" {count(len(lines) - 1, 'other line has', 'other lines have')} 0.1 % or more." * (len(lines) > 1)
    return (
        f"{start} line {line_name(result.grid, worst)} has a {_chance_words(chance[worst])} chance of overload: "
        f"{number(abs(found.mean[worst]))} ± {megawatts(found.std[worst])} on a rating of "
        f"{megawatts(found.ratings.mw[worst])}.{others}"
    )


def _panel(result: Result, unit: Risk) -> list[Component]:
    link, grid, found = result.link, result.grid, _at_sliders(result, unit)
    chance = found.overload_probability

    def row(line: int) -> Row:
        id_, mean, std = grid.line_ids[line], abs(found.mean[line]), found.std[line]
        cells = (line_name(grid, line), f"{number(mean)} ± {number(std)}", _chance_words(chance[line]))
        record = {
            "line": id_,
            "mean flow (MW)": mean,
            "standard deviation (MW)": std,
            "rating (MW)": found.ratings.mw[line],
            "chance of overload (%)": 100 * chance[line],
        }
        return Row(link.href(fail=(id_,), scale=()), False, cells, record)

    lines = _at_risk(chance)[:_ROWS]
    explanation = small(
        "Each bus's net power varies on its own, by a normal law whose standard deviation is this share of it. "
        "The reference bus makes up the difference. Click a line to fail it.",
        *found.notes,
    )
    table = linked_table(("Line at risk", "Flow (MW)", "Chance"), map(row, lines.tolist()))
    return [*[table] * (len(lines) > 0), *explanation]


def _python(link: Link) -> list[str]:
    scale = f", scale={dict(link.scale)!r}" * bool(link.scale)
    return [
        f"sigma = {link.uncertainty!r} * abs(solver.injections)",
        f"risk = lv.risk(solver, {list(link.fail)!r}, sigma{scale}{margin_argument(link)})",
        "print(risk.overload_probability)",
    ]


STUDY = Study(
    title="Risk",
    question="How likely is an overload?",
    work=_work,
    scene=_scene,
    panel=_panel,
    python=lambda result: _python(result.link),
    parameters=("uncertainty",),
    sliders=(_SLIDER, MARGIN_SLIDER),
    hides=("reactance", "decay"),
)
