"""The files that can be made from a result, by their names under ``/api/download/``."""

from functools import partial

from lodf_viz.model.errors import GridError
from lodf_viz.report.exports import figure, grid_file, offline_page, python, study_table, tables
from lodf_viz.report.exports.export import Export
from lodf_viz.report.link import shortened

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CSV = "text/csv; charset=utf-8"

EXPORTS = {
    "view.py": Export("Copy as Python", "text/plain; charset=utf-8", python.write, is_copied=True),
    "figure.svg": Export("Figure as SVG", "image/svg+xml", partial(figure.write, "svg")),
    "figure.pdf": Export("Figure as PDF", "application/pdf", partial(figure.write, "pdf")),
    "figure.png": Export("Figure as PNG", "image/png", partial(figure.write, "png")),
    "decay.svg": Export(
        "Decay chart as SVG", "image/svg+xml", partial(figure.write_chart, "svg"), is_offered=figure.has_chart
    ),
    "decay.pdf": Export(
        "Decay chart as PDF", "application/pdf", partial(figure.write_chart, "pdf"), is_offered=figure.has_chart
    ),
    "decay.png": Export(
        "Decay chart as PNG", "image/png", partial(figure.write_chart, "png"), is_offered=figure.has_chart
    ),
    "page.html": Export(
        "Offline page: click any single outage",
        "text/html; charset=utf-8",
        offline_page.write,
        is_offered=lambda result: not result.is_editing,
        task="Writing the page",
    ),
    "lines.csv": Export("Lines as CSV", _CSV, tables.lines_csv),
    "faces.csv": Export("Faces as CSV", _CSV, tables.faces_csv),
    "study.csv": Export("The study's table as CSV", _CSV, study_table.write, is_offered=study_table.has_table),
    "map.geojson": Export(
        "Lines and faces as GeoJSON", "application/geo+json", tables.geojson, lambda drawn: drawn.geometry.in_km
    ),
    "grid.json": Export("Save the grid", "application/octet-stream", partial(grid_file.write, "grid.json")),
    "grid.xlsx": Export("Save the grid as a workbook", XLSX, partial(grid_file.write, "grid.xlsx")),
    "grid.m": Export("Save the grid for MATPOWER", "text/plain; charset=utf-8", partial(grid_file.write, "grid.m")),
}


def export_named(name: str) -> Export:
    if name not in EXPORTS:
        raise GridError(f"There is no download {shortened(name)!r}. Choose one of {', '.join(EXPORTS)}.")
    return EXPORTS[name]
