"""The table in a study's panel, as CSV: the same rows, with ids for names and numbers at full precision."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.report.components import LinkedTable, Record
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.exports.tables import csv_file
from lodf_viz.report.result import Result


def has_table(result: Result) -> bool:
    return bool(_records(result))


def write(result: Result, options: ExportOptions) -> bytes:
    if not (records := _records(result)):
        raise GridError("There is no study's table to download. Open a study, and click a line if it asks for one.")
    return csv_file([*records[0]], ([*map(_cell, record.values())] for record in records))


def _records(result: Result) -> list[Record]:
    return [*_records_in(result.study_panel)]


def _records_in(node: Any) -> Iterator[Record]:
    if isinstance(node, LinkedTable):
        yield from node.records
    elif isinstance(node, list):
        for child in node:
            yield from _records_in(child)
    elif hasattr(node, "children"):
        yield from _records_in(node.children)


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (float(value) if isfinite(value) else None) if isinstance(value, float) else value
