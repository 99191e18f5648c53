"""The grid itself, with its edits, as a file that opens again."""

from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.result import Result


def write(name: str, result: Result, options: ExportOptions) -> bytes:
    from lodf_viz.writers import encode

    content, lost = encode(result.edited.to_save() if result.edited else result.grid, name)
    options.notes.extend(lost)
    return content
