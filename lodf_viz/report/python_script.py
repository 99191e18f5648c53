"""The lines of Python that reproduce a link's grid, event and figure. Users' text enters only through ``repr``."""

from lodf_viz.embedding.crossings import TANGLED
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.parameters import changed
from lodf_viz.report.parts import PARTS
from lodf_viz.scene import DrawnGrid, FlowChange


def grid_lines(link: Link, source: GridSource, drawn: DrawnGrid) -> list[str]:
    """They give ``grid`` and ``embedding``."""
    return [f"grid = {source.python()}", f"embedding = lv.embed(grid{_layout_argument(link, drawn)})"]


def edited_grid_lines(link: Link, source: GridSource, edited: EditedGrid, compares: bool = False) -> list[str]:
    """They give ``grid`` and ``embedding``. If it ``compares``, they also give the edits' effect as ``outage``."""
    settled, recent = (
        [f"grid = {edit.python()}" for edit in part] for part in (edited.edits.settled, edited.edits.recent)
    )
    drawing = f"like=lv.embed(original{_layout_argument(link, edited.original)})"
    if edited.is_laid_out_anew:
        drawing = "automatic=True"
    if edited.adopts_layout:
        layout = "positions=lv.embed(grid, automatic=True).positions, geographic=False"
        settled = [f"grid = dataclasses.replace(grid, {layout})", *settled]
    start = [f"grid = original = {source.python()}", *settled]
    if any(line.startswith("grid = dataclasses.") for line in (*settled, *recent)):
        start.insert(0, "import dataclasses")
    if not compares:
        return [*start, *recent, f"embedding = lv.embed(grid, {drawing})"]
    comparing = ["outage = lv.compare(before, grid)", f"embedding = lv.embed(outage.grid, {drawing})"]
    return [*start, "before = grid", *recent, *comparing]


def event_lines(link: Link) -> list[str]:
    """They give ``solver`` and ``outage``."""
    if link.other_actions or link.event.balance != "spare":
        solving = f"outage = solver.apply(Event.parse({str(link.event)!r}))"
        return ["from lodf_viz.events import Event", "solver = lv.Solver(grid)", solving]
    arguments = (f"{name}={lines!r}" for name, lines in (("fail", [*link.fail]), ("scale", link.scale)) if lines)
    return ["solver = lv.Solver(grid)", f"outage = solver.outage({', '.join(arguments)})"]


def figure_lines(link: Link, change: FlowChange) -> list[str]:
    """They print the numbers of the part that is shown, if it is not the whole, and show the map."""
    numbers = []
    if change.unit == "%":
        numbers = ["print(solver.lodf(failed=outage.failed_ids))"]
    elif change.symbol != "ΔF":
        numbers = [PARTS[link.part].python]
    look = {
        name: value for name, value in changed(link.without("typical")).items() if name in names_in("map", "numbers")
    }
    if link.study:
        look |= link.study.figure_keywords()
    keywords = "".join(f", {name}={value!r}" for name, value in look.items())
    return [*numbers, f"figure = lv.figure(embedding, outage{keywords})", "figure.show()"]


def _layout_argument(link: Link, drawn: DrawnGrid) -> str:
    return ", automatic=True" if link.layout == "auto" or TANGLED in drawn.notes else ""
