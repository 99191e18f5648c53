"""The map, or the decay chart, as a figure for print."""

from lodf_viz.figures.print_figure import render, render_charts
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.result import Result


def write(kind: str, result: Result, options: ExportOptions) -> bytes:
    return render(result.drawn.geometry, result.scene, kind, dual=result.link.dual, box=options.box)


def write_chart(kind: str, result: Result, options: ExportOptions, both: bool = False) -> bytes:
    """The link's chart, or ``both`` that of the faces and that of the lines."""
    title = f"{result.grid.name}: {result.scene.summary}"
    return render_charts(result.charts(both), result.link.axis == "log", kind, title)


def has_chart(result: Result) -> bool:
    return result.change.cycle_flows is not None and bool(result.change.delta.any())
