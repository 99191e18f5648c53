"""Show the working: the numbers of every step, for checking a calculation by hand."""

from dataclasses import dataclass, replace

from lodf_viz.figures.plotly_lodf import lodf_figure
from lodf_viz.model.arrays import Floats
from lodf_viz.report.link import Link
from lodf_viz.report.panel import Panel
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study
from lodf_viz.report.studies.working import calculation, loop_equations, steps
from lodf_viz.report.work import Work
from lodf_viz.scene import Picture, Scene, palette
from lodf_viz.scene.picture import Key, Legend
from lodf_viz.solver import Solver
from lodf_viz.support.progress import Progress


@dataclass(frozen=True, kw_only=True)
class WorkingStudy(Study[Floats | None]):
    name, title, question = "working", "Show the working", "How would I get this by hand?"
    task = "Finding the LODFs"

    def compute(self, solver: Solver, progress: Progress) -> Floats | None:
        return solver.lodf() if 0 < solver.grid.line_count <= calculation.MOST_LINES else None

    def work(self, solver: Solver) -> Work[Floats | None]:
        return replace(super().work(solver), limit=None)

    def opened(self, link: Link) -> Link:
        return link.without("unit")

    def panel(self, result: Result, found: Floats | None) -> Panel:
        basis, is_bridge = calculation.face_basis(result.drawn), result.drawn.solver.topology.is_bridge
        return replace(
            steps.panel(result, basis),
            footer=loop_equations.footer(basis, result.change) if basis else (),
            heat_map=None if found is None else lodf_figure(result.grid, found, is_bridge, result.change.outage.failed),
            hides=["decay", "islands", "status"],
        )

    def scene(self, result: Result, found: Floats | None) -> Scene:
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

    def python(self, result: Result, found: Floats | None) -> list[str]:
        basis = calculation.face_basis(result.drawn)
        lines = [] if found is None else ["print(solver.lodf())"]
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
