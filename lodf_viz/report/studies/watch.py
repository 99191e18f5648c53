"""Watching a line: which outages threaten it, and which upgrades would load it more."""

from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import megawatts, number
from lodf_viz.report.components import Row, anchor, choices, linked_table, small
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, compose_own, palette
from lodf_viz.scene.emphasis import with_marked_lines
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend, Ramp, weights
from lodf_viz.solver import Solver
from lodf_viz.studies import Watch, watch

_ROWS = 12


def _work(link: Link, solver: Solver) -> Work[Watch] | None:
    if not link.watch:
        return None
    return Work(
        "Finding a line's threats",
        link.watch,
        lambda progress: watch(solver, link.watch, progress=progress),
        limits.URL_STUDY_LINES,
    )


def _gains(result: Result, found: Watch) -> Floats:
    """MW that the watched line gains from each other line's outage or strengthening; 0 for itself."""
    line = result.grid.line_index(found.line)
    flow = result.drawn.solver.flows[line]
    gains = np.nan_to_num(found.braess if result.link.by == "braess" else np.abs(flow + found.threats) - abs(flow))
    gains[line] = 0
    return gains


def _scene(result: Result, found: Watch) -> Scene:
    link = result.link
    if not link.watch:
        scene = result.view_scene()
        return scene if link.has_event else replace(scene, summary="Click the line that you want to watch.")
    line = result.grid.line_index(link.watch)
    if link.has_event:
        scene = result.view_scene()
        return replace(scene, picture=with_marked_lines(scene.picture, np.array([line]), "the watched line"))
    gains = _gains(result, found)
    return compose_own(result.change, _picture(result, line, gains), _sentence(result, line, gains))


def _picture(result: Result, watched: int, gains: Floats) -> Picture:
    """Each line by what it does to the watched one: negative values relieve it, positive ones load it."""
    cause = "per 1 % less reactance" if result.link.by == "braess" else "if a line fails"
    largest = np.abs(gains).max()
    places = 0.5 + 0.5 * np.sign(gains) * np.sqrt(np.abs(gains) / (largest or 1))
    inks, weight = palette.pick(palette.BURDEN, places), weights(gains, largest)
    inks[watched], weight[watched] = palette.LINE, 160
    ticks = [(0.0, number(-largest)), (0.5, "0"), (1.0, number(largest, signed=True))]
    return Picture(
        line_ink=inks,
        line_weight=weight,
        line_label=np.where(np.abs(gains) > result.drawn.idle_flow, gains, np.nan),
        label_prefix="if stronger\n" if result.link.by == "braess" else "if lost\n",
        label_name=f"Watched line gains {cause}",
        signed=True,
        marked=np.array([watched]),
        legend=Legend(
            Ramp(
                f"Watched line's gain in MW {cause} (√)", palette.BURDEN.tolist(), ticks, low="relieves", high="loads"
            ),
            [Key("band", palette.ACCENT, "the watched line")],
        ),
    )


def _sentence(result: Result, watched: int, gains: Floats) -> str:
    is_braess, worst = result.link.by == "braess", int(np.argmax(gains))
    cause, gain = line_name(result.grid, worst), megawatts(gains[worst])
    if gains[worst] <= result.drawn.idle_flow:
        ending = f"{'strengthening' if is_braess else 'the outage of'} no other line adds to it"
    elif is_braess:
        ending = f"strengthening line {cause} would load it more, by {gain} per 1 % less reactance: Braess's paradox"
    else:
        ending = f"its greatest threat is the outage of line {cause}, which adds {gain}"
    flow = megawatts(abs(result.drawn.solver.flows[watched]))
    return f"Line {line_name(result.grid, watched, True)} carries {flow}; {ending}."


def _panel(result: Result, found: Watch) -> list[Component]:
    link, grid, outage = result.link, result.grid, result.change.outage
    if not link.watch:
        return small("Click a line to see which outages threaten it, and which upgrades would load it more.")
    gains, is_braess, whole_map = _gains(result, found), link.by == "braess", link.without("fail", "scale")

    def row(line: int) -> Row:
        id_ = grid.line_ids[line]
        href = whole_map.href(scale=((id_, 0.5),)) if is_braess else whole_map.href(fail=(id_,))
        cells = (line_name(grid, line), number(gains[line], signed=True))
        record = {"strengthened by 1 %" if is_braess else "fails": id_, "watched line gains (MW)": gains[line]}
        return Row(href, id_ in (*link.fail, *dict(link.scale)), cells, record)

    panel = [choices(whole_map, "by", {"threats": "Threats", "braess": "Braess's paradox"})]
    if link.has_event:
        watched = grid.line_index(link.watch)
        before, after = (megawatts(abs(flows[watched])) for flows in (outage.flows_before, outage.flows))
        panel += small(f"The watched line {line_name(grid, watched)} goes from {before} to {after}.")
        panel.append(html.P(anchor("← Colour every line by its effect", whole_map.href())))
    worst = [line for line in np.argsort(-gains, kind="stable")[:_ROWS] if gains[line] > result.drawn.idle_flow]
    header = ("If strengthened by 1 %" if is_braess else "If this line fails", "It gains (MW)")
    return [*panel, linked_table(header, map(row, worst))]


def _python(link: Link) -> list[str]:
    return [f"print(lv.watch(solver, {link.watch!r}).{link.by})"] if link.watch else []


def _opening(link: Link) -> Link:
    """The line that was clicked last becomes the watched one."""
    return replace(link.without("fail", "scale"), watch=["", *link.fail, *dict(link.scale)][-1])


STUDY = Study(
    title="Watch a line",
    question="What threatens it?",
    work=_work,
    scene=_scene,
    panel=_panel,
    python=lambda result: _python(result.link),
    opening=_opening,
    click=lambda link: None if link.has_event else "watch",
    parameters=("watch", "by"),
    hides=("decay",),
)
