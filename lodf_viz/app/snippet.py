"""The few lines of Python that reproduce what the page shows. Users' text enters only through ``repr``."""

from lodf_viz.app.setting import Setting
from lodf_viz.app.state import State


def python_for(setting: Setting) -> str:
    state = setting.state
    event = [f"fail={list(state.fail)!r}"] * bool(state.fail) + [f"scale={dict(state.scale)!r}"] * bool(state.scale)
    look = f", view={state.view!r}" * (state.view != "cycle") + ", dual=True" * state.dual
    is_special = state.study not in ("", "cascade", "pairs") or state.part != "whole" or state.unit != "mw"
    lines = [
        "import lodf_viz as lv",
        "",
        _loading(setting),
        "solver = lv.Solver(grid)",
        f"embedding = lv.embed(grid{', automatic=True' * (state.layout == 'auto')})",
        f"outage = solver.outage({', '.join(event)})",
        *_study(state),
        *[f"print(solver.lodf(failed={list(state.fail)!r}))"] * (state.unit == "lodf" and len(state.fail) == 1),
        *["# The figure shows the event's whole change in MW. The numbers above are what the app drew."] * is_special,
        f"figure = lv.figure(embedding, outage{look})",
        "figure.show()",
    ]
    return "\n".join(lines) + "\n"


def _loading(setting: Setting) -> str:
    grid, state = setting.drawn.grid, setting.state
    if grid.example:
        return f"grid = lv.load({grid.example!r})"
    if setting.lesson and state.grid == setting.lesson.grid_name:
        coords = f", coords={setting.lesson.coords!r}" * bool(setting.lesson.coords)
        return f"grid = lv.load({setting.lesson.grid!r}{coords})  # the files beside the lesson's own"
    snapshot = f", snapshot={state.snapshot!r}" * bool(state.snapshot)
    return f"grid = lv.load({grid.name!r}{snapshot})  # put your file's path here, and coords= if it has them"


def _study(state: State) -> list[str]:
    margin = f", margin={state.margin!r}" * (state.margin is not None)
    if state.study == "screen":
        return [f"print(lv.screen(solver, order={state.order}, rank={state.rank!r}{margin}).to_dict())"]
    if state.study == "cascade" and state.fail:
        return [
            f"steps = lv.cascade(solver, fail={list(state.fail)!r}{margin}).steps",
            f"outage = steps[min({state.step}, len(steps) - 1)].outage",
        ]
    if state.study == "watch" and state.watch:
        return [f"print(lv.watch(solver, {state.watch!r}).{state.by})"]
    if state.study == "blocks":
        return ["print(lv.blocks(grid).block_of_line)"]
    if state.part in ("geometric", "topological") and state.has_event:
        return [f"print(lv.decompose(embedding, outage).{state.part})"]
    if state.part in ("sum", "excess") and len(state.fail) == 2:
        part = {"sum": "summed", "excess": "excess"}[state.part]
        return [f"print(lv.interaction(solver, {state.fail[0]!r}, {state.fail[1]!r}).{part})"]
    return []
