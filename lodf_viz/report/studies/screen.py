"""Screening: which outages of one line, or of two, are worst."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from lodf_viz.model import limits
from lodf_viz.model.display import count, megawatts, number, percent
from lodf_viz.report.components import MARGIN_SLIDER, Row, anchor, choices, linked_table, named, small
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study, margin_argument
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, compose_own, palette, sentences
from lodf_viz.scene.effects import loading_words
from lodf_viz.scene.flows import loading_inks, loading_ramp
from lodf_viz.scene.names import line_name, lines_named
from lodf_viz.scene.picture import Key, Legend, Ramp, weights
from lodf_viz.solver import Solver
from lodf_viz.studies import OVERLOAD, Contingency, Screening, screen

_LISTED_EVENTS = 20
_LISTED_CUTS = 100


def _work(link: Link, solver: Solver) -> Work[Screening]:
    is_single = link.order == 1
    top = None if is_single else _LISTED_EVENTS
    return Work(
        f"N-{link.order} screening",
        (link.margin, link.rank),
        lambda progress: screen(solver, link.order, top, margin=link.margin, rank=link.rank, progress=progress),
        limits.URL_STUDY_LINES if is_single else limits.URL_PAIR_LINES,
        is_heavy=not is_single,
    )


def _scene(result: Result, screening: Screening) -> Scene:
    if not result.link.has_event:
        sentence = f"{_worst_event(result, screening)} {_how_to_read(result)}"
        return compose_own(result.change, _consequences(result, screening), sentence)
    scene, change = result.view_scene(), result.change
    return scene if change.sentence or not change.loading.any() else replace(scene, summary=_worst_line(result))


def _consequences(result: Result, screening: Screening) -> Picture:
    """Each line by the worst of the screened events that it is part of."""
    grid, by_added = result.grid, result.link.rank == "added"
    worst = np.full(grid.line_count, np.nan)
    cuts = np.zeros(grid.line_count, bool)
    for event in screening.contingencies:
        lines = grid.line_indices(event.fail)
        worst[lines] = np.fmax(worst[lines], event.added if by_added else event.loading)
        cuts[lines] |= len(lines) == 1 and _cuts(result, event)
    known = ~np.isnan(worst)
    # An event that leaves no DC flow has an infinite loading, and is drawn like the worst that has one.
    values = np.nan_to_num(worst, posinf=max(worst[np.isfinite(worst)].max(initial=0), 2 * OVERLOAD))
    low, high = values[known].min(initial=values.max(initial=0)), values.max(initial=0)
    if by_added:
        inks = palette.pick(palette.AMOUNT, values / (high or 1))
        ticks = [(0.0, "0"), (1.0, f"+{number(100 * high)} %")]
        legend = Legend(Ramp("If this line is lost: most added to any line", palette.AMOUNT.tolist(), ticks))
    else:
        inks = loading_inks(values)
        ramp = loading_ramp("If this line is lost: worst loading", result.change.ratings)
        legend = Legend(ramp, [Key("line", palette.ALARM, "its loss leaves an overload; wider is worse")])
    if not known.all():
        legend.keys.append(Key("line", palette.QUIET, "in none of the listed events"))
    overloaded = grid.line_indices(screening.overloaded_before)
    if len(overloaded):
        legend.keys.append(Key("overload", palette.ALARM, "overloaded already"))
    if cuts.any():
        legend.keys.append(Key("band", palette.ACCENT, "cuts the grid"))
    return Picture(
        line_ink=np.where(known, inks, palette.QUIET),
        line_weight=np.where(known, np.maximum(weights(values - low, high - low), 40 if known.all() else 170), 0),
        line_label=np.where(np.isfinite(worst), 100 * worst, np.nan),
        label_prefix="if lost\n+" if by_added else "if lost\n",
        label_name="If lost, most added to a line" if by_added else "If lost, worst loading elsewhere",
        unit="%",
        marked=np.flatnonzero(cuts),
        overloaded=overloaded,
        legend=legend,
    )


def _worst_event(result: Result, screening: Screening) -> str:
    link, grid = result.link, result.grid
    worst = next(iter(screening.contingencies), None)
    if worst is None or (worst.worst_line is None and np.isfinite(worst.loading)):
        return "No outage of this grid leaves a line to load."
    failing = " and ".join(line_name(grid, line) for line in grid.line_indices(worst.fail))
    if worst.worst_line is None:
        effect = "leaves no DC flow"
    elif link.rank == "added":
        effect = (
            f"adds {percent(worst.added)} to the loading of line {named(grid, [worst.added_line or worst.worst_line])}"
        )
    else:
        effect = f"loads line {named(grid, [worst.worst_line])} to {percent(worst.loading)}"
    return f"The worst N-{link.order} event is the loss of line{'s' * (link.order > 1)} {failing}, which {effect}."


def _how_to_read(result: Result) -> str:
    lost = "it is lost" if result.link.order == 1 else "it is lost with its worst partner"
    if result.link.rank == "added":
        return f"A line's number is not its own loading, but the most that another line gains if {lost}."
    intact = percent(result.change.loading.max(initial=0))
    return f"A line's number is not its own loading, but the grid's worst if {lost}; intact, the worst is {intact}."


def _worst_line(result: Result) -> str:
    change, outage = result.change, result.change.outage
    before, after = change.loading_before, change.loading
    line = int(np.argmax(after - before if result.link.rank == "added" else after))
    lines = change.overloaded[np.argsort(-after[change.overloaded], kind="stable")]
    overloads = f" Overloaded {'are' if len(lines) > 1 else 'is'} {lines_named(result.grid, lines)}." * (len(lines) > 0)
    cut = f", splits the grid into {count(outage.islands, 'island')} with {megawatts(outage.shed_mw)} shed,"
    return (
        f"{sentences.event_words(change)}{cut * outage.cut} and takes line {line_name(result.grid, line)} from "
        f"{percent(before[line])} to {loading_words(change, line)}, or {megawatts(abs(outage.flows[line]))}.{overloads}"
    )


def _cuts(result: Result, event: Contingency) -> bool:
    return event.islands > result.drawn.solver.topology.islands


def _panel(result: Result, screening: Screening) -> list[Component]:
    link, grid, by_added = result.link, result.grid, result.link.rank == "added"

    def briefly(ids: tuple[str, ...]) -> str:
        """Place names are too long for a narrow column."""
        return " + ".join(ids) if grid.geographic else named(grid, ids)

    def row(event: Contingency) -> Row:
        line, size = (event.added_line, event.added) if by_added else (event.worst_line, event.loading)
        cells = (
            (named(grid, event.fail) if link.order == 1 else briefly(event.fail)) + ", cut" * _cuts(result, event),
            ("–" if line is None else briefly((line,))) + " *" * (line in screening.overloaded_before),
            "+" * by_added + percent(size),
        )
        record = {
            "fails": " | ".join(event.fail),
            "line": line,
            "gains (%)" if by_added else "reaches (%)": 100 * size,
            "overloaded before": line in screening.overloaded_before,
            "cut": _cuts(result, event),
        }
        return Row(link.href(fail=event.fail, scale=()), set(event.fail) == set(link.fail), cells, record)

    def events_table(events: Iterable[Contingency]) -> Component:
        return linked_table(("If this fails", "this line", "gains" if by_added else "reaches"), map(row, events))

    whole_map = link.without("fail", "scale")
    options = [
        choices(whole_map, "order", {1: "N-1", 2: "N-2"}),
        choices(link, "rank", {"loading": "By loading", "added": "By what it adds"}),
    ]
    panel: list[Component] = [html.Div(options, className="row")]
    if link.has_event:
        panel.append(html.P(anchor("← Colour every line by its consequence", whole_map.href())))
    panel.append(events_table(screening.contingencies[:_LISTED_EVENTS]))
    panel += small(
        f"Events that cut the grid, {screening.cuts:,} in all, are ranked after rebalancing." * bool(screening.cuts),
        "* is overloaded before any outage." * bool(screening.overloaded_before),
        *screening.notes,
    )
    if cuts := [event for event in screening.contingencies[_LISTED_EVENTS:] if _cuts(result, event)][:_LISTED_CUTS]:
        panel.append(html.Details([html.Summary(f"The next {count(len(cuts), 'cut')}"), events_table(cuts)]))
    return panel


def _python(link: Link) -> list[str]:
    return [f"print(lv.screen(solver, order={link.order}, rank={link.rank!r}{margin_argument(link)}).to_dict())"]


STUDY = Study(
    title="Screening",
    question="Which outages are worst?",
    work=_work,
    scene=_scene,
    panel=_panel,
    python=lambda result: _python(result.link),
    opening=lambda link: link.without("fail", "scale"),
    parameters=("order", "rank"),
    sliders=(MARGIN_SLIDER,),
    hides=("reactance", "decay"),
)
