"""The map as a figure for print."""

from lodf_viz.app.exports.export import ExportOptions
from lodf_viz.app.result import Result
from lodf_viz.figures.print_figure import render


def write(kind: str, result: Result, options: ExportOptions) -> bytes:
    return render(result.drawn.geometry, result.scene, kind, dual=result.link.dual, box=options.box)
