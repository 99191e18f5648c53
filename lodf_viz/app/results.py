"""The slow studies that a state asks for, cached, so that the map and the panel share one run."""

from lodf_viz import limits, studies
from lodf_viz.app.setting import Setting
from lodf_viz.errors import GridError

LISTED_EVENTS = 20


def screening(setting: Setting) -> studies.Screening:
    state, solver = setting.state, setting.drawn.solver
    single = state.order == 1
    limit = limits.URL_STUDY_LINES if single else limits.URL_PAIR_LINES
    limit.check(solver.grid.line_count, f"N-{state.order} screening")
    return (setting.desk.studies if single else setting.desk.heavy_work).result(
        ("screen", setting.opened, state.order, state.margin, state.rank),
        f"Screening N-{state.order}",
        lambda progress: studies.screen(
            solver,
            state.order,
            None if single else LISTED_EVENTS,
            margin=state.margin,
            rank=state.rank,
            progress=progress,
        ),
    )


def cascade(setting: Setting) -> studies.Cascade:
    state, solver = setting.state, setting.drawn.solver
    limits.URL_STUDY_LINES.check(solver.grid.line_count, "A cascade")
    if state.scale:
        raise GridError("A cascade starts from failed lines, not from a changed reactance. Reset the event first.")
    return setting.desk.studies.result(
        ("cascade", setting.opened, state.fail, state.margin),
        "Following the cascade",
        lambda progress: studies.cascade(solver, state.fail, state.margin, progress=progress),
    )


def watch(setting: Setting) -> studies.Watch:
    line, solver = setting.state.watch, setting.drawn.solver
    limits.URL_STUDY_LINES.check(solver.grid.line_count, "Watching a line")
    return setting.desk.studies.result(
        ("watch", setting.opened, line),
        "Finding the threats",
        lambda progress: studies.watch(solver, line, progress=progress),
    )


def partners(setting: Setting) -> studies.Partners:
    line, solver = setting.state.fail[0], setting.drawn.solver
    limits.URL_STUDY_LINES.check(solver.grid.line_count, "Finding a line's partners")
    return setting.desk.studies.result(
        ("partners", setting.opened, line),
        "Finding the partners",
        lambda progress: studies.partners(solver, line, progress=progress),
    )
