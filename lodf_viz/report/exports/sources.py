"""What gives a result again: the Python that computes it, and its grid as a file."""

from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.python_script import figure_lines
from lodf_viz.report.result import Result


def python(result: Result, options: ExportOptions) -> bytes:
    lines = ["import lodf_viz as lv", "", *result.python(), *figure_lines(result.link, result.change)]
    return "".join(f"{line}\n" for line in lines).encode()


def case_file_name(result: Result) -> str:
    from lodf_viz.writers.matpower import function_name

    return f"{function_name(f'{result.grid.name} grid')}.m"


def case_file(result: Result, options: ExportOptions) -> bytes:
    return grid_file(case_file_name(result), result, options)


def grid_file(name: str, result: Result, options: ExportOptions) -> bytes:
    from lodf_viz.writers import encode

    content, lost = encode(result.edited.to_save() if result.edited else result.grid, name)
    options.notes.extend(lost)
    return content
