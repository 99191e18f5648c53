"""Lessons' solutions and results without a server, for the commands that write them out."""

from collections.abc import Sequence
from dataclasses import replace

from lodf_viz.course.lesson import Lesson
from lodf_viz.course.lesson_result import LessonResult
from lodf_viz.course.solution import LessonSolution, faults_placed
from lodf_viz.embedding.embedding import embed_untangled
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.examples import is_example, load_example
from lodf_viz.report.editing.edit_list import EditList
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.editing.steps import after_step
from lodf_viz.report.editor_result import EditorResult, for_editor
from lodf_viz.report.link import Link
from lodf_viz.report.resolve import in_possible_view, usable_result
from lodf_viz.report.result import Result
from lodf_viz.report.url import parse, split_query
from lodf_viz.report.work import run_here
from lodf_viz.scene import DrawnGrid
from lodf_viz.support.progress import silent


class OpenLessons:
    """All steps are solved at once, so that a fault in any of them is found before other work begins."""

    def __init__(self, lessons: Sequence[Lesson]) -> None:
        self.lessons = lessons
        self._grids: dict[tuple[str, str], DrawnGrid] = {}
        self.solutions: dict[str, list[LessonSolution]] = {}
        for lesson, following in zip(lessons, [*(lesson.name for lesson in lessons[1:]), ""], strict=True):
            numbers = range(1, len(lesson.steps) + 1)
            self.solutions[lesson.name] = [self._solution(lesson, number, following) for number in numbers]

    def result(self, solution: LessonSolution, query: str) -> LessonResult:
        """What the app shows for this query. What the app would only warn of raises GridError here."""
        link, problems = solution.link_of(split_query(query))
        link = for_editor(link)
        drawn, source = self._drawn(solution.lesson, link), solution.lesson.source
        edited = EditedGrid(drawn, EditList.read(link.edit)) if link.edit or link.mode == "edit" else None
        if edited and link.do:
            edits, select = after_step(edited, link.do)
            link, edited = replace(link, edit=str(edits), do="", select=select), EditedGrid(drawn, edits)
        result: Result
        if edited and link.mode == "edit":
            result = in_possible_view(EditorResult.of(link, source, edited))
        else:
            result = replace(usable_result(link, edited.drawn if edited else drawn, source, run_here), edited=edited)
        if problems or result.problems:
            raise GridError(" ".join([*problems, *result.problems]))
        return LessonResult.around(result, solution)

    def _solution(self, lesson: Lesson, number: int, following: str) -> LessonSolution:
        layout = parse(split_query(lesson.steps[number - 1].show))[0].layout
        with faults_placed(lesson.path.name):
            original = self._drawn(lesson, Link(grid=lesson.grid_name, layout=layout))
        return LessonSolution(lesson, number, original, following)

    def _drawn(self, lesson: Lesson, link: Link) -> DrawnGrid:
        key = link.grid, link.layout
        if key not in self._grids:
            self._grids[key] = DrawnGrid(embed_untangled(_grid(lesson, link.grid), link.layout == "auto", silent))
        return self._grids[key]


def _grid(lesson: Lesson, name: str) -> Grid:
    if name == lesson.grid_name:
        return lesson.read_grid()
    if not is_example(name):
        raise GridError(f"grid={name} exists only in the app. Show the lesson's own grid, or an example.")
    return load_example(name)
