"""The files that can be made from a result, by their names under ``/api/download/``."""

from functools import partial

from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.report.exports import assessment, figure, offline_page, sources, tables
from lodf_viz.report.exports.export import Export

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CSV = "text/csv; charset=utf-8"

EXPORTS = {
    "view.py": Export("Copy as Python", "text/plain; charset=utf-8", sources.python, is_copied=True),
    **{f"figure.{kind}": figure.map_export(kind) for kind in figure.MEDIA_TYPES},
    **{f"decay.{kind}": figure.chart_export(kind) for kind in figure.MEDIA_TYPES},
    "page.html": Export(
        "Offline page: click any single outage",
        "text/html; charset=utf-8",
        offline_page.write,
        is_offered=lambda result: result.link.mode != "edit",
        task="Writing the page",
    ),
    "lines.csv": Export("Lines as CSV", _CSV, tables.lines_csv),
    "faces.csv": Export("Faces as CSV", _CSV, tables.faces_csv),
    "study.csv": Export("The study's table as CSV", _CSV, tables.panel_csv, is_offered=tables.has_panel_numbers),
    **{
        f"report.{kind}": Export(title, media_type, write, is_offered=assessment.has_report, task="Writing the report")
        for kind, title, media_type, write in (
            ("html", "The screening's report", "text/html; charset=utf-8", assessment.write_page),
            ("xlsx", "Its violations as a workbook", XLSX, assessment.write_workbook),
            ("csv", "Its violations as CSV", _CSV, assessment.write_csv),
        )
    },
    "map.geojson": Export(
        "Lines and faces as GeoJSON", "application/geo+json", tables.geojson, lambda drawn: drawn.geometry.in_km
    ),
    "grid.json": Export("Save the grid", "application/octet-stream", partial(sources.grid_file, "grid.json")),
    "grid.xlsx": Export("Save the grid as a workbook", XLSX, partial(sources.grid_file, "grid.xlsx")),
    "grid.m": Export(
        "Save the grid for MATPOWER", "text/plain; charset=utf-8", sources.case_file, file_name=sources.case_file_name
    ),
}


def export_named(name: str) -> Export:
    if name not in EXPORTS:
        raise GridError(f"There is no download {shortened(name)!r}. Choose one of {', '.join(EXPORTS)}.")
    return EXPORTS[name]
