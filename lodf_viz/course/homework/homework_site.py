"""The homework's pages, and apart from them its key."""

import csv
import io
from collections.abc import Sequence
from hashlib import sha256
from math import inf

from lodf_viz.course.homework.questions import Question
from lodf_viz.course.homework.sheet import SheetPart, question_map, sheet
from lodf_viz.course.homework.variants import LessonVariants
from lodf_viz.course.open_lessons import OpenLessons
from lodf_viz.course.site.files import SiteFiles
from lodf_viz.course.site.page_results import INDEX
from lodf_viz.model.display import inert
from lodf_viz.model.errors import GridError
from lodf_viz.report.page.element import Element, markup
from lodf_viz.support.progress import Progress

_KEY_COLUMNS = ("variant", "question", "lesson", "step", "answer", "tolerance", "unit")


def homework_site(opened: OpenLessons, variants: int, seed: int, progress: Progress) -> tuple[SiteFiles, bytes]:
    """The files to publish, and the key as CSV."""
    files, lessons = SiteFiles("course/homework.js"), []
    for solutions in opened.solutions.values():
        progress(0, f"Trying variants of lesson {solutions[0].lesson.name}")
        lesson = LessonVariants(solutions)
        files.notes += lesson.notes
        if lesson.questions:
            lessons.append((lesson, [files.add_shared(question_map(question), "svg") for question in lesson.questions]))
    if not lessons:
        raise GridError(" ".join(["These lessons have no question that can be set as homework.", *files.notes]))

    key: list[list[str]] = []
    common = _CommonAnswers()
    for variant in range(1, variants + 1):
        progress((variant - 1) / variants, f"Drawing variant {variant}")
        parts = [SheetPart(lesson.variant(seed, variant), lesson.questions, maps) for lesson, maps in lessons]
        title = f"Homework, variant {variant}"
        body = sheet(title, parts)
        # A browser keeps what was entered under this name, so next week's sheet starts empty.
        fingerprint = sha256(markup(body).encode(errors="replace")).hexdigest()[:16]
        files.add_page(_page_of(variant), title, [body], {"variant": variant, "fingerprint": fingerprint})
        for number, question in enumerate((question for part in parts for question in part.questions), 1):
            key.append([str(variant), str(number), *_key_cells(question)])
            common.add(number, question)
    files.add_page(INDEX, "Homework", [_index(variants)])
    if variants > 1 and (alike := ", ".join(map(str, common.questions()))):
        files.notes.append(f"These questions have an answer that is right in every variant: {alike}.")
    return files, _csv([_KEY_COLUMNS, *key])


def is_key(content: bytes) -> bool:
    return content.startswith(_csv([_KEY_COLUMNS]))


def _page_of(variant: int) -> str:
    return f"variant-{variant}.html"


def _index(variants: int) -> Element:
    links = [
        Element(
            "li", Element("a", variant, href=_page_of(variant), className="button", aria_label=f"Variant {variant}")
        )
        for variant in range(1, variants + 1)
    ]
    children = [
        Element("h1", "Homework"),
        Element("p", "Open the variant that you were given. Each has its own numbers."),
        Element("ul", links, id="variants"),
    ]
    return Element("main", children, className="sheet")


def _key_cells(question: Question) -> list[str]:
    """Where several answers are right, they stand with | between them."""
    place = [question.solution.lesson.name, str(question.solution.number)]
    if number := question.number:
        return [*place, f"{number.quantity.value:z.6g}", f"{number.slack:.6g}", number.quantity.unit]
    return [*place, " | ".join(question.right_options), "", ""]


class _CommonAnswers:
    """For each question by its number, the answers that have been right in every variant so far."""

    def __init__(self) -> None:
        self._options: dict[int, set[str]] = {}
        self._ranges: dict[int, tuple[float, float]] = {}

    def add(self, number: int, question: Question) -> None:
        if asked := question.number:
            low, high = self._ranges.get(number, (-inf, inf))
            value = asked.quantity.value
            self._ranges[number] = max(low, value - asked.slack), min(high, value + asked.slack)
        else:
            right = {*question.right_options}
            self._options[number] = self._options.get(number, right) & right

    def questions(self) -> list[int]:
        """Those that still have one."""
        numbers = [number for number, (low, high) in self._ranges.items() if low <= high]
        return sorted(numbers + [number for number, options in self._options.items() if options])


def _csv(rows: Sequence[Sequence[str]]) -> bytes:
    file = io.StringIO()
    # Everything is quoted, so that a spreadsheet that splits at semicolons finds no new cell in a name.
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows([inert(cell) for cell in row] for row in rows)
    return file.getvalue().encode("utf-8-sig", errors="replace")
