"""The map, or the decay chart, as a figure for print."""

from functools import partial

from lodf_viz.figures.print_figure import render, render_charts
from lodf_viz.report.exports.export import Export, ExportOptions
from lodf_viz.report.result import Result

MEDIA_TYPES = {"svg": "image/svg+xml", "pdf": "application/pdf", "png": "image/png"}


def map_export(kind: str) -> Export:
    return Export(f"Figure as {kind.upper()}", MEDIA_TYPES[kind], partial(_write_map, kind))


def chart_export(kind: str) -> Export:
    return Export(
        f"Decay chart as {kind.upper()}", MEDIA_TYPES[kind], partial(write_chart, kind), is_offered=_has_chart
    )


def _write_map(kind: str, result: Result, options: ExportOptions) -> bytes:
    return render(result.drawn.geometry, result.scene, kind, dual=result.link.dual, box=options.box)


def write_chart(kind: str, result: Result, options: ExportOptions, both: bool = False) -> bytes:
    """The link's chart, or ``both`` that of the faces and that of the lines."""
    title = f"{result.grid.name}: {result.scene.summary}"
    return render_charts(result.charts(both), result.link.axis == "log", kind, title)


def _has_chart(result: Result) -> bool:
    return result.change.has_decay
