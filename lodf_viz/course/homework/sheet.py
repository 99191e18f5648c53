"""One variant's page: each lesson's inputs, and its questions with fields for the answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby
from typing import Any

import numpy as np

from lodf_viz.course.homework import wording
from lodf_viz.course.homework.questions import Question
from lodf_viz.course.scenes import with_subjects_marked, zoom_box
from lodf_viz.figures.print_figure import render
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import significant
from lodf_viz.report.editing.edit_list import typed
from lodf_viz.report.page.element import Element
from lodf_viz.scene import DrawnGrid, FlowChange, Picture, compose, palette
from lodf_viz.scene.picture import Key, Legend

#: The tables of a larger grid would take many pages, so they are folded away.
_MOST_LINES_OF_SMALL_GRID = 200
_LINE_WEIGHT = 40


@dataclass(frozen=True)
class SheetPart:
    """One lesson's questions in one variant, and the path of each one's map."""

    questions: Sequence[Question]
    originals: Sequence[Question]
    maps: Sequence[str]


def sheet(title: str, parts: Sequence[SheetPart]) -> Element:
    """Its questions are numbered through, from 1."""
    name = Element("p", [Element("label", "Name", htmlFor="student"), Element("input", id="student")], className="row")
    children, numbers = [Element("h1", title), name], count(1)
    for part in parts:
        children.append(Element("h2", part.questions[0].solution.lesson.title))
        rows = zip(part.questions, part.originals, part.maps, strict=True)
        # A step may edit the lesson's grid, and then needs its own inputs.
        for _, group in groupby(rows, lambda row: _edits_of(row[0])):
            alike = [*group]
            children += _inputs(alike[0][0].drawn)
            for question, original, map_path in alike:
                givens = wording.givens(question, original.solution.step.text, part.questions)
                children.append(_question(next(numbers), question, givens, map_path))
    buttons = [
        Element("button", "Download my answers", id="download", className="primary"),
        Element("button", "Copy them", id="copy"),
        Element("span", id="handed-in", role="status"),
    ]
    children.append(Element("p", buttons, id="hand-in", className="row"))
    return Element("main", children, id="homework", className="sheet")


def question_map(question: Question) -> bytes:
    """The grid's drawing as SVG, with what the question marks. It has no value, so all variants can share it."""
    drawn, event, prediction = question.drawn, question.solution.event, question.solution.prediction
    # On a large grid the ids would crowd the map, so it has them only if one is the answer.
    has_ids = drawn.grid.line_count <= _MOST_LINES_OF_SMALL_GRID or event.step.asks_for_line
    picture = Picture(
        line_ink=np.full(drawn.grid.line_count, palette.QUIET),
        line_weight=np.full(drawn.grid.line_count, _LINE_WEIGHT),
        line_text=[f"#{id_}" for id_ in drawn.grid.line_ids] if has_ids else None,
        marks=[*prediction.question_marks] if prediction else [],
        legend=Legend(keys=[Key("line", palette.QUIET, "# line")] if has_ids else []),
    )
    if wording.shows_event(question) or event.step.watch:
        picture = with_subjects_marked(picture, event)
    intact = compose(FlowChange.of(drawn, drawn.solver.outage()), "inputs")
    box: Any = zoom_box(question.solution) if event.step.zoom else None
    return render(drawn.geometry, replace(intact, picture=picture, summary="map"), "svg", box=box)


def _edits_of(question: Question) -> str:
    return "" if question.drawn is question.solution.original else question.solution.grid_link.edit


def _inputs(drawn: DrawnGrid) -> list[Element]:
    grid, dispatch = drawn.grid, drawn.dispatch
    buses = {
        "Bus": grid.bus_ids,
        "Name": grid.bus_names if grid.bus_names != grid.bus_ids else (),
        "Load (MW)": _cells(dispatch.demand),
        "Generation (MW)": _cells(dispatch.generation),
        "Capacity (MW)": _cells(dispatch.capacity),
    }
    lines = {
        "Line": grid.line_ids,
        "From": [grid.bus_ids[bus] for bus in grid.from_bus],
        "To": [grid.bus_ids[bus] for bus in grid.to_bus],
        "x (p.u.)": [typed(x) for x in grid.reactance],
        "Rating (MW)": _cells(grid.rating),
        "Shift (°)": _cells(np.degrees(grid.phase_shift)),
    }
    sentences = [f"Use the DC approximation. The reactances x are per unit on {significant(grid.base_mva)} MVA."]
    for bus, angle in zip(grid.reference_buses, np.degrees(grid.reference_angles), strict=True):
        sentences.append(f"Bus {grid.bus_ids[bus]} is a reference bus, with an angle of {significant(angle)}°.")
    tables = Element("div", [_table(buses), _table(lines)], className="inputs")
    if grid.line_count > _MOST_LINES_OF_SMALL_GRID:
        summary = f"The {grid.bus_count:,} buses and {grid.line_count:,} lines (they are printed only while open)"
        tables = Element("details", [Element("summary", summary), tables])
    return [Element("p", " ".join(sentences)), tables]


def _cells(values: Floats) -> list[str]:
    """A 0 is left blank."""
    return ["unlimited" if np.isinf(value) else typed(value) if value else "" for value in values.round(9)]


def _table(all_columns: dict[str, Sequence[str]]) -> Element:
    columns = {heading: cells for heading, cells in all_columns.items() if any(cells)}
    rows = [Element("tr", [Element("td", cell) for cell in row]) for row in zip(*columns.values(), strict=True)]
    head = Element("thead", Element("tr", [Element("th", heading, scope="col") for heading in columns]))
    return Element("table", [head, Element("tbody", rows)])


def _question(number: int, question: Question, givens: list[str], map_path: str) -> Element:
    id_, situation = f"answer-{number}", wording.situation(question)
    field = Element("input", id=id_, data_question=number, autoComplete="off")
    if options := question.options:
        entries = [Element("option", label, value=value) for value, label in {"": "", **options}.items()]
        field = Element("select", entries, id=id_, data_question=number)
    words = [
        Element("h3", f"Question {number}"),
        Element("p", situation) if situation else None,
        Element("ul", [Element("li", given) for given in givens]) if givens else None,
        Element("p", Element("strong", wording.asked(question))),
        Element("p", wording.answer_form(question)),
        Element("p", [Element("label", f"Answer {number}", htmlFor=id_), field], className="row"),
    ]
    drawing = Element("img", src=map_path, alt=f"Map of the grid for question {number}")
    return Element("section", [Element("div", words), drawing], className="question")
