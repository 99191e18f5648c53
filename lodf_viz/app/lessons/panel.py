"""A lesson's side panel: first the question, then the verdict and the explanation."""

import re
from typing import Any

from dash import html
from dash.development.base_component import Component

from lodf_viz.app.lessons.facts import Facts
from lodf_viz.app.panels import heading, link
from lodf_viz.app.setting import Setting
from lodf_viz.app.state import State

_VERDICTS = {True: ("right", "✓ Right. "), False: ("wrong", "✗ Not quite. "), None: ("", "")}


def lesson_panel(setting: Setting) -> list[Component]:
    assert setting.lesson
    lesson, state = setting.lesson, setting.state
    # The lesson speaks of its own grid and event, wherever the student has explored to since.
    facts = Facts(lesson, setting.desk.shelf.open(State(grid=lesson.grid_name)).drawn)
    head = heading(f"{lesson.number}. {lesson.title}", state.link(lesson=0, guess="", reveal=False))
    start = State(lesson=lesson.number)
    if setting.is_asking:
        return [
            head,
            *_paragraphs(facts.fill(lesson.intro)),
            html.P([html.Strong("Predict. "), lesson.question], className="callout"),
            html.P(link("Just show me", start.link(reveal=True))),
        ]
    is_right, reason = facts.verdict(state.guess)
    style, word = _VERDICTS[is_right]
    onward = [link("Try again", start.link(), "button")]
    if lesson.number < len(setting.desk.course):
        onward.append(link("Next lesson ›", start.link(lesson=lesson.number + 1), "button primary"))
    return [
        head,
        html.P([html.Strong(word), reason], className=f"callout {style}", id="verdict", role="status"),
        *_paragraphs(facts.fill(lesson.explanation)),
        html.P(_with_subscripts(lesson.equation), className="equation"),
        html.P(_with_subscripts(lesson.symbols), className="small symbols"),
        *_paragraphs(facts.fill(lesson.explore)),
        html.Div(onward, className="row onward"),
    ]


def _paragraphs(text: str) -> list[Component]:
    return [html.P(_with_subscripts(paragraph)) for paragraph in text.strip().split("\n\n") if paragraph]


def _with_subscripts(text: str) -> list[Any]:
    """``M_[kℓ]`` sets kℓ low. There is no other markup, so a lesson's text stays text."""
    return [html.Sub(part) if index % 2 else part for index, part in enumerate(re.split(r"_\[([^]]*)\]", text))]
