"""Show the working: the numbers of every step, for checking a calculation by hand."""

from dataclasses import replace
from typing import Any

from dash.development.base_component import Component

from lodf_viz.figures.plotly_lodf import lodf_figure
from lodf_viz.model.arrays import Floats
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study
from lodf_viz.report.studies.working import calculation, loop_equations, steps
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, palette
from lodf_viz.scene.picture import Key, Legend
from lodf_viz.solver import Solver


def _work(link: Link, solver: Solver) -> Work[Floats] | None:
    if not 0 < solver.grid.line_count <= calculation.MOST_LINES:
        return None
    return Work("Finding the LODFs", (), lambda _: solver.lodf())


def _scene(result: Result, lodf: Floats | None) -> Scene:
    """The link's view, with the faces named."""
    scene, basis = result.view_scene(), calculation.face_basis(result.drawn)
    if basis is None or not basis.drawn:
        return scene
    names = [*basis.names[: basis.drawn]]
    equations = [*map(str, loop_equations.loop_equations(basis, result.change)[: basis.drawn])]

    def named(picture: Picture) -> Picture:
        return replace(picture, face_names=names, face_notes=equations, terms=[*map(named, picture.terms)])

    legend = scene.picture.legend
    legend = Legend(legend.ramp, [*legend.keys, Key("note", palette.ACCENT, "I, II, …: faces")])
    return replace(scene, picture=replace(named(scene.picture), legend=legend))


def _footer(result: Result, lodf: Floats | None) -> list[Component]:
    basis = calculation.face_basis(result.drawn)
    return loop_equations.footer(basis, result.change) if basis else []


def _heat_map(result: Result, lodf: Floats | None) -> dict[str, Any] | None:
    if lodf is None:
        return None
    return lodf_figure(result.grid, lodf, result.drawn.solver.topology.is_bridge, result.change.outage.failed)


def _python(result: Result) -> list[str]:
    basis = calculation.face_basis(result.drawn)
    lines = ["print(solver.lodf())"] * (result.outcome is not None)
    if basis is None:
        return lines
    # The library's C has no column for a face without area.
    C = (
        "embedding.cycle_matrix.toarray()"
        if basis.drawn == len(basis.A)
        else f"np.array({basis.C.astype(int).tolist()})"
    )
    lines += [
        "import numpy as np",
        f"C = {C}  # lines × faces I, II, …",
        "A = C.T @ np.diag(grid.reactance) @ C",
        "print(A)",
    ]
    if not (working := calculation.working(basis, result.change)):
        return lines
    gains = ", ".join("np.inf" if xi == float("inf") else repr(xi) for xi in working.xi.tolist())
    return [
        *lines,
        f"lines = grid.line_indices({[result.grid.line_ids[line] for line in working.lines]!r})",
        f"xi = np.array([{gains}])  # the reactance that each gains",
        "s = C[lines].T",
        "M = C @ np.linalg.solve(A, s)",
        "t = np.linalg.solve(M[lines] + np.diag(1 / xi), solver.flows[lines])",
        "q = -s @ t",
        "delta_f = np.linalg.solve(A, q)",
        'print(M, q, delta_f, C @ delta_f, sep="\\n")',
    ]


STUDY: Study[Any] = Study(
    title="Show the working",
    question="How would I get this by hand?",
    work=_work,
    scene=_scene,
    panel=lambda result, _: steps.panel(result),
    footer=_footer,
    heat_map=_heat_map,
    python=_python,
    opening=lambda link: link.without("part", "unit"),
    hides=("decay", "islands", "status"),
)
