"""The few lines of Python that reproduce what the page shows. Users' text enters only through ``repr``."""

from dataclasses import replace

from lodf_viz.embedding.crossings import TANGLED
from lodf_viz.report import parts
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.link import CHART_PARAMETERS, NOT_FOR_FIGURES
from lodf_viz.report.result import Result


def write(result: Result, options: ExportOptions) -> bytes:
    link = result.link
    if result.is_asking:
        link = replace(link.without("fail", "scale", "study", "part", "unit"), view=result.asking_view)
    event = [f"fail={list(link.fail)!r}"] * bool(link.fail) + [f"scale={dict(link.scale)!r}"] * bool(link.scale)
    # A cascade step's outage brings its step and its ratings along.
    implied = ("study", "step", "margin") if result.change.cascade else ()
    look = link.without(*NOT_FOR_FIGURES, *CHART_PARAMETERS, "typical", *implied).changed()
    lines = [
        "import lodf_viz as lv",
        "",
        *_grid(result),
        *([] if result.is_editing else ["solver = lv.Solver(grid)", f"outage = solver.outage({', '.join(event)})"]),
        *(result.study.python(result) if result.study else ()),
        *parts.python(link, result.change),
        f"figure = lv.figure(embedding, outage{''.join(f', {name}={value!r}' for name, value in look.items())})",
        "figure.show()",
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def _grid(result: Result) -> list[str]:
    """The lines that give ``grid`` and ``embedding``, and in the editor ``outage`` too."""
    is_tangled = TANGLED in (result.edited.original if result.edited else result.drawn).notes
    source, automatic = result.source.python(), result.link.layout == "auto" or is_tangled
    if not result.edited or not (str(edits := result.edited.edits) or result.is_editing):
        return [f"grid = {source}", f"embedding = lv.embed(grid{', automatic=True' * automatic})"]
    settled, recent = ([f"grid = grid.{edit.python()}" for edit in part] for part in (edits.settled, edits.recent))
    drawing = f"like=lv.embed(original{', automatic=True' * automatic})"
    if result.edited.is_laid_out_anew:
        drawing = "automatic=True"
    if result.edited.adopts_layout:
        layout = "positions=lv.embed(grid, automatic=True).positions, geographic=False"
        settled = ["import dataclasses", f"grid = dataclasses.replace(grid, {layout})", *settled]
    if not result.is_editing:
        return [f"grid = original = {source}", *settled, *recent, f"embedding = lv.embed(grid, {drawing})"]
    comparing = ["outage = lv.compare(before, grid)", f"embedding = lv.embed(outage.grid, {drawing})"]
    return [f"grid = original = {source}", *settled, "before = grid", *recent, *comparing]
