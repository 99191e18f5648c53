"""A lesson's side panel, one step at a time: its text and question, then the verdict and the explanation."""

from collections.abc import Sequence
from dataclasses import replace

from lodf_viz.course.lesson import has_answer
from lodf_viz.course.markup import PLACEHOLDER, marked_up, paragraphs
from lodf_viz.course.predictions import DirectionPrediction, LinePrediction, NumberPrediction
from lodf_viz.course.solution import LessonSolution
from lodf_viz.course.verdict import Verdict
from lodf_viz.model.display import number
from lodf_viz.report.link import Link
from lodf_viz.report.panel import (
    Anchor,
    Block,
    Choices,
    Group,
    NumberField,
    Paragraph,
    Piece,
    Row,
    Span,
    Strong,
    Table,
    small,
)
from lodf_viz.scene.names import line_name

_STYLES = {True: "right", False: "wrong", None: ""}
_OF_PREDICTIONS = {True: "✓ Right. ", False: "✗ Not quite. ", None: ""}
_OF_ATTEMPTS = {True: "✓ Solved. ", False: "✗ Not yet. ", None: ""}
_VARIATION = "The map shows a variation. The numbers here are those of this step's own grid and event."
_OF_SHOWN_ANSWERS: dict[bool | None, str] = {None: "The answer was shown. "}


def lesson_blocks(
    link: Link, solution: LessonSolution, verdict: Verdict | None, choices: Sequence[Block] = ()
) -> list[Block]:
    """A page that cannot take any attempt at a challenge gives the ``choices`` that it holds."""
    step, start = solution.step, Link(lesson=solution.lesson.name, lesson_step=link.lesson_step)
    show = Anchor("Just show me", start.href(reveal=True))
    if solution.is_asking(link):
        body = [*_paragraphs(solution, "text"), *_table(solution, start), _question("Predict. ", step.question)]
        body, middle = [*body, *_answer_controls(solution, start)], [show]
    elif verdict and solution.challenge:
        instruction = small(solution.challenge.instruction) if verdict.is_right is None else []
        body = _attempt(link, solution, verdict, choices or instruction)
        middle = [show] if step.can_be_shown else []
        if verdict.is_right is not None or link.reveal:
            middle = [Anchor("Start again", start.href())]
    elif verdict:
        reason: list[Piece] = [Span(text, "reason") for text in solution.texts["reason"] if verdict.is_right is False]
        body = [*small(step.question), _verdict(verdict, _OF_PREDICTIONS, reason), *_explanation(solution)]
        middle = [Anchor("Try again", start.href())]
    else:
        body, middle = [*_paragraphs(solution, "text"), *_table(solution, start), *_explanation(solution)], []
    has_numbers = step.answer or step.goal or PLACEHOLDER.search(step.text + step.explanation)
    if has_numbers and step.shows_variation(has_answer(link)):
        body += small(_VARIATION)
    is_open = solution.is_asking(link) or bool(solution.challenge and verdict and not verdict.is_right)
    return [*body, _navigation(solution, middle, is_open)]


def _question(word: str, question: str) -> Block:
    return Paragraph([Strong(word), question], "callout")


def _answer_controls(solution: LessonSolution, start: Link) -> list[Block]:
    prediction = solution.prediction
    if isinstance(prediction, DirectionPrediction):
        buttons = [Anchor(text, start.href(guess=way), style="button") for way, text in prediction.options.items()]
        return [Group(buttons, "row answers")]
    if isinstance(prediction, NumberPrediction):
        unit = prediction.quantity.unit
        return [NumberField(f"Your answer in {unit}" if unit else "Your answer", is_whole=not unit)]
    return []


def _table(solution: LessonSolution, start: Link) -> list[Block]:
    """Where the question is for a line, a click on a row chooses it."""
    event = solution.event

    def row(line: int) -> Row:
        name, choice = line_name(event.grid, line), start.href(guess=event.grid.line_ids[line])
        first = Anchor(name, choice) if isinstance(solution.prediction, LinePrediction) else name
        before, after = (abs(flows[line]) for flows in (event.outage.flows_before, event.outage.flows))
        amounts = (number(before), number(after - before, signed=True), number(event.change.ratings.mw[line]))
        return Row([first, *amounts], line, name)

    rows = [*map(row, solution.table_lines.tolist())]
    return [Table(("Line (MW)", "Flow", "Gain", "Rating"), rows)] if rows else []


def link_to_fault(link: Link, verdict: Verdict) -> Link | None:
    """The editor shows no event, so this leaves it for the one under which an attempt falls short."""
    if link.mode != "edit" or not (verdict.event and verdict.event.actions):
        return None
    return replace(link.without("mode", "select", "study"), event=verdict.event, view="after")


def _attempt(link: Link, solution: LessonSolution, verdict: Verdict, how_to_try: Sequence[Block]) -> list[Block]:
    step = solution.step
    onward: list[Piece] = []
    if step.uses_editor and link.mode != "edit" and not verdict.is_right:
        onward = [" ", Anchor("Back to the editor", link.without("event", "study").href(mode="edit"))]
    elif fault := link_to_fault(link, verdict):
        onward = [" ", Anchor("Show that outage", fault.href())]
    if verdict.is_right and link.reveal:
        return [_verdict(replace(verdict, is_right=None), _OF_SHOWN_ANSWERS, []), *_explanation(solution)]
    told = _verdict(verdict, _OF_ATTEMPTS, onward)
    if verdict.is_right:
        return [told, *_explanation(solution)]
    # Once the student is at work, the inspector needs the text's room.
    text = _paragraphs(solution, "reason" if verdict.is_right is False else "text")
    return [_question("Your task. ", step.question), told, *text, *how_to_try]


def _verdict(verdict: Verdict, words: dict[bool | None, str], more: list[Piece]) -> Block:
    text: list[Piece] = [Strong(words[verdict.is_right]), verdict.text, *more]
    return Paragraph(text, f"callout {_STYLES[verdict.is_right]}", is_verdict=True)


def _explanation(solution: LessonSolution) -> list[Block]:
    step = solution.step
    return [
        *_paragraphs(solution, "explanation"),
        *(Paragraph(marked_up(row), "equation") for row in step.equation.splitlines()),
        *(Paragraph(text, "small symbols") for text in paragraphs(step.symbols)),
        *_paragraphs(solution, "explore"),
    ]


def _navigation(solution: LessonSolution, middle: list[Anchor], is_open: bool) -> Block:
    """While a question ``is_open``, the way on is no more prominent than the way back."""
    lesson, at, style = solution.lesson, solution.number, "button" if is_open else "button primary"
    steps = [
        Anchor(str(step), Link(lesson=lesson.name, lesson_step=step).href(), step == at, label=f"Step {step}")
        for step in range(1, len(lesson.steps) + 1)
    ]
    controls: list[Block] = [Choices(steps, "Steps"), *middle] if len(steps) > 1 else [*middle]
    if at < len(steps):
        controls.append(Anchor("Next ›", steps[at].href, style=style))
    elif solution.following:
        controls.append(Anchor("Next lesson ›", Link(lesson=solution.following).href(), style=style))
    return Group(controls, "row onward")


def _paragraphs(solution: LessonSolution, key: str) -> list[Block]:
    return [*map(Paragraph, solution.texts[key])]
