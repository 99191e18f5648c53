"""A lesson's side panel: first the question, then the verdict and the explanation."""

import re
from typing import Any

from dash import html
from dash.development.base_component import Component

from lodf_viz.app.components import anchor, heading
from lodf_viz.app.lessons.solution import LessonSolution
from lodf_viz.app.link import Link
from lodf_viz.app.result import Result

_VERDICTS = {True: ("right", "✓ Right. "), False: ("wrong", "✗ Not quite. "), None: ("", "")}


def lesson_panel(result: Result, solution: LessonSolution) -> list[Component]:
    lesson, link = solution.lesson, result.link
    head = heading(f"{lesson.number}. {lesson.title}", link.without("lesson", "guess", "reveal").href())
    start = Link(lesson=lesson.number)
    if result.is_asking:
        return [
            head,
            *_paragraphs(solution.intro),
            html.P([html.Strong("Predict. "), lesson.question], className="callout"),
            html.P(anchor("Just show me", start.href(reveal=True))),
        ]
    is_right, reason = solution.verdict(link.guess)
    style, word = _VERDICTS[is_right]
    onward = [anchor("Try again", start.href(), "button")]
    if not solution.is_last:
        onward.append(anchor("Next lesson ›", start.href(lesson=lesson.number + 1), "button primary"))
    return [
        head,
        html.P([html.Strong(word), reason], className=f"callout {style}", id="verdict", role="status"),
        *_paragraphs(solution.explanation),
        html.P(_with_subscripts(lesson.equation), className="equation"),
        html.P(_with_subscripts(lesson.symbols), className="small symbols"),
        *_paragraphs(solution.explore),
        html.Div(onward, className="row onward"),
    ]


def _paragraphs(text: str) -> list[Component]:
    return [html.P(_with_subscripts(paragraph)) for paragraph in text.strip().split("\n\n") if paragraph]


def _with_subscripts(text: str) -> list[Any]:
    """``M_[kℓ]`` sets kℓ low. There is no other markup, so a lesson's text stays text."""
    return [html.Sub(part) if index % 2 else part for index, part in enumerate(re.split(r"_\[([^]]*)\]", text))]
