"""The side panel of each study, as Dash components. Every control in it is a link to another state."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from lodf_viz import studies
from lodf_viz.app import results
from lodf_viz.app.setting import Setting
from lodf_viz.app.state import State
from lodf_viz.app.study_scenes import watched_values
from lodf_viz.display import count, megawatts, number, percent
from lodf_viz.grid import Grid
from lodf_viz.scene.names import line_name

#: Each study's title, and the question that it answers.
STUDY_TITLES = {
    "screen": ("Screening", "Which outages are worst?"),
    "pairs": ("Double outages", "Is a pair more than its sum?"),
    "cascade": ("Cascade", "What trips next?"),
    "watch": ("Watch a line", "What threatens it?"),
    "blocks": ("Blocks and bridges", "What can an outage not reach?"),
}
_ROWS = 12
_MARGINS_TO_TRY = (0.5, 0.3, 0.2, 0.1, 0.05)


def study_panel(setting: Setting) -> list[Component]:
    state = setting.state
    body = {"screen": _screen, "pairs": _pairs, "cascade": _cascade, "watch": _watch, "blocks": _blocks}
    leave = state.link(study="", part="whole", step=0, watch="", by="threats", order=1, rank="loading")
    return [heading(STUDY_TITLES[state.study][0], leave), *body[state.study](setting)]


def heading(title: str, leave: str) -> Component:
    return html.Div([html.H2(title), link("×", leave, "close", label="Close the panel")], className="panel-head")


def link(text: Any, href: str, style: str = "", current: bool = False, label: str = "") -> Component:
    aria: dict[str, Any] = {"aria-current": "true" if current else None, "aria-label": label or None}
    return html.A(text, href=href, className=style, **aria)


def _choices(state: State, name: str, options: dict[Any, str], **reset: Any) -> Component:
    links = [
        link(text, state.link(**{name: value}, **reset), current=getattr(state, name) == value)
        for value, text in options.items()
    ]
    return html.Div(links, className="segments")


def _table(header: Sequence[str], rows: Iterable[tuple[str, bool, Sequence[str]]]) -> Component:
    """Each row is a link, whether it is the present state, and its cells."""
    body = [
        html.Tr([html.Td(link(cells[0], href, current=current)), *map(html.Td, cells[1:])], title=cells[0])
        for href, current, cells in rows
    ]
    return html.Table([html.Thead(html.Tr([*map(html.Th, header)])), html.Tbody(body)], className="rows")


def _small(*sentences: str) -> list[Component]:
    return [html.P(sentence, className="small") for sentence in sentences if sentence]


def _named(grid: Grid, ids: Sequence[str]) -> str:
    return " + ".join(line_name(grid, line) for line in grid.line_indices(ids))


def _briefly(grid: Grid, ids: Sequence[str]) -> str:
    """Place names are too long for a narrow column."""
    return " + ".join(ids) if grid.geographic else _named(grid, ids)


def _screen(setting: Setting) -> list[Component]:
    state, grid = setting.state, setting.drawn.grid
    screening = results.screening(setting)
    by_added = state.rank == "added"
    intact_islands = setting.drawn.solver.topology.islands

    def cells(event: Any) -> list[str]:
        cut = ", cut" if event.islands > intact_islands else ""
        line, size = (event.added_line, event.added) if by_added else (event.worst_line, event.loading)
        victim = ("–" if line is None else _briefly(grid, [line])) + " *" * (line in screening.overloaded_before)
        failing = _named(grid, event.fail) if state.order == 1 else _briefly(grid, event.fail)
        return [failing + cut, victim, "+" * by_added + percent(size)]

    def rows(events: Iterable[Any]) -> list[tuple[str, bool, list[str]]]:
        return [
            (state.link(fail=tuple(event.fail), scale=()), set(event.fail) == set(state.fail), cells(event))
            for event in events
        ]

    header = ("If this fails", "this line", "gains" if by_added else "reaches")
    listed = screening.contingencies[: results.LISTED_EVENTS]
    cuts = [event for event in screening.contingencies[len(listed) :] if event.islands > intact_islands]
    options = [
        _choices(state, "order", {1: "N-1", 2: "N-2"}, fail=(), scale=()),
        _choices(state, "rank", {"loading": "By loading", "added": "By what it adds"}),
    ]
    panel: list[Component] = [html.Div(options, className="row")]
    if state.has_event:
        panel.append(html.P(link("← Colour every line by its consequence", state.link(fail=(), scale=()))))
    panel.append(_table(header, rows(listed)))
    panel += _small(
        f"Events that cut the grid, {screening.cuts:,} in all, are ranked after rebalancing." * bool(screening.cuts),
        "* is overloaded before any outage." * bool(screening.overloaded_before),
        *screening.notes,
    )
    if cuts:
        title = f"The next {count(min(len(cuts), 100), 'cut')}"
        panel.append(html.Details([html.Summary(title), _table(header, rows(cuts[:100]))]))
    return panel


def _pairs(setting: Setting) -> list[Component]:
    state, grid = setting.state, setting.drawn.grid
    if not state.fail:
        return _small("Click a line. Its strongest partners are then listed here.")
    first = state.fail[0]
    rows = [
        (
            state.link(fail=(first, partner.line), scale=(), part=state.part if len(state.fail) == 2 else "excess"),
            state.fail == (first, partner.line),
            [_named(grid, [partner.line]) + ", cut" * _cuts(setting, partner), number(partner.excess_mw)],
        )
        for partner in results.partners(setting).partners
    ]
    panel = []
    if len(state.fail) == 2 and not setting.outage.cut:
        panel.append(_choices(state, "part", {"whole": "The pair", "sum": "Sum of singles", "excess": "Difference"}))
    panel += _small(f"With line {_named(grid, [first])}, these lines differ most from the sum of the two outages.")
    return [
        *panel,
        _table(("Partner", "Difference (MW)"), rows),
    ]


def _cuts(setting: Setting, partner: Any) -> bool:
    return partner.islands > setting.drawn.solver.topology.islands


def _cascade(setting: Setting) -> list[Component]:
    state = setting.state
    if not state.fail:
        return _small("Click a line to start a cascade. Each step trips every line that is over its rating.")
    run, solver = results.cascade(setting), setting.drawn.solver

    def tripped(ids: Sequence[str]) -> str:
        return _named(solver.grid, ids) if len(ids) == 1 else count(len(ids), "line")

    rows = [
        (
            state.link(step=number_),
            number_ == min(state.step, len(run.steps) - 1),
            [f"Step {number_ + 1}: {tripped(step.tripped)}", f"{step.islands:,}", number(step.shed_mw)],
        )
        for number_, step in enumerate(run.steps)
    ]
    panel = [_table(("What trips", "Islands", "Lost (MW)"), rows)]
    if len(run.steps) == 1:
        tighter = (margin for margin in _MARGINS_TO_TRY if len(studies.cascade(solver, state.fail, margin).steps) > 1)
        margin = next(tighter, None)
        offer = (
            "Try another line." if margin is None else link(f"Try the margin α = {margin:g}", state.link(margin=margin))
        )
        panel.append(html.P(["No other line trips. ", offer]))
    return [*panel, *_small(*run.notes)]


def _watch(setting: Setting) -> list[Component]:
    state, grid = setting.state, setting.drawn.grid
    if not state.watch:
        return _small("Click a line to see which outages threaten it, and which upgrades would load it more.")
    values = np.nan_to_num(watched_values(setting))
    worst = [line for line in np.argsort(-values, kind="stable")[:_ROWS] if values[line] > setting.drawn.idle_flow]
    is_braess = state.by == "braess"
    rows = []
    for line in worst:
        id_ = grid.line_ids[line]
        event: dict[str, Any] = {"fail": (), "scale": ((id_, 0.5),)} if is_braess else {"fail": (id_,), "scale": ()}
        is_current = id_ in (*state.fail, *dict(state.scale))
        rows.append((state.link(**event), is_current, [line_name(grid, line), number(values[line], signed=True)]))
    panel = [_choices(state, "by", {"threats": "Threats", "braess": "Braess's paradox"}, fail=(), scale=())]
    if state.has_event:
        line = grid.line_index(state.watch)
        flows = [megawatts(abs(flow[line])) for flow in (setting.outage.flows_before, setting.outage.flows)]
        panel += _small(f"The watched line {line_name(grid, line)} goes from {flows[0]} to {flows[1]}.")
        panel.append(html.P(link("← Colour every line by its effect", state.link(fail=(), scale=()))))
    header = ("If strengthened by 1 %" if is_braess else "If this line fails", "It gains (MW)")
    return [*panel, _table(header, rows)]


def _blocks(setting: Setting) -> list[Component]:
    state, grid = setting.state, setting.drawn.grid
    bridges = studies.blocks(grid).bridges
    flows = np.abs(setting.drawn.solver.flows)
    busiest = sorted(grid.line_indices(bridges), key=lambda line: -flows[line])[:_ROWS]
    rows = [
        (
            state.link(fail=(grid.line_ids[line],), scale=()),
            state.fail == (grid.line_ids[line],),
            [line_name(grid, line), number(flows[line])],
        )
        for line in busiest
    ]
    return [
        *_small(
            "Two lines are in one block if some loop holds both. Blocks meet at single buses, and no cycle flow "
            "crosses from one to another (Proposition 2).",
            f"A bridge is on no loop, so losing it cuts the grid. This grid has {count(len(bridges), 'bridge')}.",
        ),
        *([_table(("Busiest bridges", "Flow (MW)"), rows)] if rows else []),
    ]
