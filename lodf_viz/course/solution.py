"""One step of a lesson, solved: its texts with their numbers, and what judges the student's answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from lodf_viz.course.challenge import MapChallenge, challenge_of
from lodf_viz.course.lesson import Lesson, has_answer
from lodf_viz.course.line_rules import Rule, rule_named
from lodf_viz.course.markup import PLACEHOLDER, paragraphs
from lodf_viz.course.placeholders import Placeholders
from lodf_viz.course.predictions import DirectionPrediction, LinePrediction, NumberPrediction, Prediction
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.course.verdict import Verdict
from lodf_viz.model.errors import GridError
from lodf_viz.report.editing.edit_list import EditList
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.resolve import with_ids
from lodf_viz.report.result import Result
from lodf_viz.report.url import parse
from lodf_viz.scene import DrawnGrid

_WITH_PLACEHOLDERS = ("text", "reason", "explanation", "explore")


@contextmanager
def faults_placed(place: str) -> Iterator[None]:
    """Names the file, or the file and the step, in an error."""
    try:
        yield
    except GridError as error:
        raise GridError(f"{place}: {error}") from None


class LessonSolution:
    """On the step's own grid, wherever the student has explored to since. Raises GridError if the step has a fault.

    Attributes
    ----------
    step, number
        The step, and its place in the lesson, from 1.
    grid_link
        The grid that the step is about, which is ``original`` with the edits in its ``show``.
    texts
        The paragraphs of the step's keys that take placeholders, with those filled.
    following
        The name of the next lesson, if there is one.
    """

    def __init__(self, lesson: Lesson, number: int, original: DrawnGrid, following: str = "") -> None:
        self.lesson, self.number, self.original, self.following = lesson, number, original, following
        self.step = step = lesson.steps[number - 1]
        with faults_placed(lesson.place_of(number)):
            self.grid_link = lesson.grid_link(number)
            edit = self.grid_link.edit
            drawn = EditedGrid(original, EditList.read(edit)).drawn if edit else original
            self.event = StepEvent(step, drawn, step.margin)
            rule = rule_named(step.answer, self.event) if step.asks_for_line else None
            placeholders = Placeholders(self.event, rule)
            self.prediction = _prediction(self.event, rule, placeholders) if step.answer else None
            self.challenge = challenge_of(self.event, original) if step.goal else None
            self.texts = {name: paragraphs(getattr(step, name), placeholders.text) for name in _WITH_PLACEHOLDERS}
            self.table_lines = drawn.grid.line_indices(step.table)
            if step.show_faces:
                _ = self.event.cycle_flows  # Raises if there are none to show.

    def is_asking(self, link: Link) -> bool:
        return self.prediction is not None and not has_answer(link)

    def link_of(self, parameters: dict[str, str]) -> tuple[Link, list[str]]:
        """A URL's link with the step's set-up filled in, and a message for each part that cannot be used."""
        link, problems = parse(parameters)
        guess, refusals = "", []
        if self.prediction and link.guess:
            try:
                guess = self.prediction.read(link.guess)
            except GridError as error:
                refusals.append(str(error)[:400])
        reveal = link.reveal and self.step.can_be_shown
        # A link that names the grid spells out the rest too: the student has moved on from the step's set-up.
        if not link.grid:
            link, problems = parse(self.lesson.parameters(self.number, bool(guess or reveal)) | parameters)
        number = self.number if len(self.lesson.steps) > 1 else 0
        link = replace(link, lesson=self.lesson.name, lesson_step=number, guess=guess, reveal=reveal)
        if isinstance(self.challenge, MapChallenge) and link.grid == self.lesson.grid_name:
            # A click replaces a link's event. Here it replaces only the student's earlier attempt.
            link, unknown = with_ids(link, self.event.grid)
            remedy = [] if link.alone else self.challenge.remedy_in(link.event)
            link, refusals = replace(link, event=self.challenge.event_with(remedy), alone=False), unknown
        if self.is_asking(link):
            plain = link.without("event", "suggest", "study", "part", "unit", *names_in("choosing"))
            link = replace(plain, view=asking_view(link))
        return link, [*problems, *refusals]

    def verdict(self, result: Result) -> Verdict | None:
        """None while the question is open, and in a step that has none."""
        if self.challenge and result.link.grid != self.lesson.grid_name:
            return Verdict(None, "The map shows another grid than this challenge's.")
        if self.challenge:
            return self.challenge.verdict(result.edited.drawn if result.edited else result.drawn, result.link.event)
        return self.prediction.verdict(result.link.guess) if self.prediction and has_answer(result.link) else None


def asking_view(link: Link) -> str:
    """A question shows the intact grid's flows, loading or inputs, and nothing that gives the answer away."""
    return link.view if link.view in ("after", "inputs") else "before"


def _prediction(event: StepEvent, rule: Rule | None, placeholders: Placeholders) -> Prediction:
    if rule:
        return LinePrediction(event, rule)
    if match := PLACEHOLDER.fullmatch(event.step.answer):
        places = [
            *event.drawn.surface.anchors[event.change.perturbed],
            *event.drawn.embedding.positions[event.marked_buses],
        ]
        place = next(iter(places), None)
        return NumberPrediction(placeholders.quantity(match["name"], match["subject"]), event.step.tolerance, place)
    return DirectionPrediction.of(event.step.answer, event)
