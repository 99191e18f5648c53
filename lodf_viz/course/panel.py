"""A lesson's side panel, one step at a time: its text and question, then the verdict and the explanation."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from lodf_viz.course.predictions import DirectionPrediction, LinePrediction, NumberPrediction
from lodf_viz.course.solution import LessonSolution
from lodf_viz.course.verdict import Verdict
from lodf_viz.model.display import number
from lodf_viz.report.components import anchor, heading, small, table, tag, with_subscripts
from lodf_viz.report.link import LESSON_PARAMETERS, Link
from lodf_viz.report.result import Result
from lodf_viz.scene.names import line_name

_STYLES = {True: "right", False: "wrong", None: ""}
_OF_PREDICTIONS = {True: "✓ Right. ", False: "✗ Not quite. ", None: ""}
_OF_ATTEMPTS = {True: "✓ Solved. ", False: "✗ Not yet. ", None: ""}


def lesson_panel(result: Result, solution: LessonSolution) -> list[Component]:
    step, verdict = solution.step, result.verdict
    start = Link(lesson=solution.lesson.name, lesson_step=result.link.lesson_step)
    show = anchor("Just show me", start.href(reveal=True))
    if result.is_asking:
        body = [*_paragraphs(step.text), *_table(solution, start), _question("Predict. ", step.question)]
        body, middle = [*body, *_answer_controls(solution, start)], [show]
    elif verdict and solution.challenge:
        body = _attempt(result, solution, verdict)
        middle = [anchor("Start again", start.href()) if result.link.edit else show]
    elif verdict:
        reason = [html.Span(with_subscripts(step.reason), className="reason")] * (verdict.is_right is False)
        body = [*small(step.question), _verdict(verdict, _OF_PREDICTIONS, reason), *_explanation(solution)]
        middle = [anchor("Try again", start.href())]
    else:
        body, middle = [*_paragraphs(step.text), *_table(solution, start), *_explanation(solution)], []
    leave = result.link.without(*LESSON_PARAMETERS).href()
    is_open = result.is_asking or bool(solution.challenge and verdict and not verdict.is_right)
    return [heading(solution.lesson.heading, leave), *body, _navigation(solution, middle, is_open)]


def _question(word: str, question: str) -> Component:
    return html.P([html.Strong(word), question], className="callout")


def _answer_controls(solution: LessonSolution, start: Link) -> list[Component]:
    prediction = solution.prediction
    if isinstance(prediction, DirectionPrediction):
        buttons = [anchor(text, start.href(guess=way), "button") for way, text in prediction.options.items()]
        return [html.Div(buttons, className="row answers")]
    if isinstance(prediction, NumberPrediction):
        unit = f" in {prediction.quantity.unit}" * bool(prediction.quantity.unit)
        field = dcc.Input(id="guess", autoComplete="off", inputMode="numeric" if not unit else None)
        controls = [html.Label(f"Your answer{unit}", htmlFor="guess"), field, html.Button("Check", className="primary")]
        return [html.Form(controls, id="guess-form", className="row answers")]
    return []


def _table(solution: LessonSolution, start: Link) -> list[Component]:
    """Where the question is for a line, a click on a row chooses it."""
    event = solution.event

    def row(line: int) -> Component:
        name: Any = line_name(event.grid, line)
        if isinstance(solution.prediction, LinePrediction):
            name = anchor(name, start.href(guess=event.grid.line_ids[line]))
        before, after = (abs(flows[line]) for flows in (event.outage.flows_before, event.outage.flows))
        cells = (name, number(before), number(after - before, signed=True), number(event.change.ratings.mw[line]))
        return tag(html.Tr, [*map(html.Td, cells)], data_line=line, title=line_name(event.grid, line))

    lines = solution.table_lines.tolist()
    return [table(("Line (MW)", "Flow", "Gain", "Rating"), map(row, lines))] if lines else []


def _attempt(result: Result, solution: LessonSolution, verdict: Verdict) -> list[Component]:
    step, more = solution.step, []
    if verdict.outage:
        outage = result.link.without("mode", "select", "scale", "study").href(fail=(verdict.outage,), view="after")
        more = [" ", anchor("Show that outage", outage)]
    told = _verdict(verdict, _OF_ATTEMPTS, more)
    if verdict.is_right:
        return [told, *_explanation(solution)]
    # Once the student is at work, the inspector needs the text's room.
    text = _paragraphs(step.reason if verdict.is_right is False else step.text)
    return [_question("Your task. ", step.question), told, *text]


def _verdict(verdict: Verdict, words: dict[bool | None, str], more: list[Any]) -> Component:
    children: list[Any] = [html.Strong(words[verdict.is_right]), verdict.text, *more]
    return html.P(children, className=f"callout {_STYLES[verdict.is_right]}", id="verdict", role="status")


def _explanation(solution: LessonSolution) -> list[Component]:
    step = solution.step
    return [
        *_paragraphs(step.explanation),
        *(html.P(with_subscripts(row), className="equation") for row in step.equation.splitlines()),
        *[html.P(with_subscripts(step.symbols), className="small symbols")] * bool(step.symbols),
        *_paragraphs(step.explore),
    ]


def _navigation(solution: LessonSolution, middle: list[Component], is_open: bool) -> Component:
    """While a question ``is_open``, the way on is no more prominent than the way back."""
    lesson, at, style = solution.lesson, solution.number, "button" if is_open else "button primary"
    steps = [
        anchor(str(step), Link(lesson=lesson.name, lesson_step=step).href(), current=step == at, label=f"Step {step}")
        for step in range(1, len(lesson.steps) + 1)
    ]
    onward = []
    if at < len(steps):
        onward = [anchor("Next ›", Link(lesson=lesson.name, lesson_step=at + 1).href(), style)]
    elif solution.following:
        onward = [anchor("Next lesson ›", Link(lesson=solution.following).href(), style)]
    numbers = [tag(html.Nav, steps, className="segments", aria_label="Steps")] * (len(steps) > 1)
    return html.Div([*numbers, *middle, *onward], className="row onward")


def _paragraphs(text: str) -> list[Component]:
    return [html.P(with_subscripts(paragraph)) for paragraph in text.strip().split("\n\n") if paragraph]
