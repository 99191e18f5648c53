"""All that one step of a lesson can show, as files of the site. assets/js/course/source.js reads them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lodf_viz.course.challenge import Challenge
from lodf_viz.course.choices import CannotBeListed, choices_of
from lodf_viz.course.lesson_panel import link_to_fault
from lodf_viz.course.lesson_result import LessonResult
from lodf_viz.course.open_lessons import OpenLessons
from lodf_viz.course.site.files import SiteFiles
from lodf_viz.course.site.page_results import ExploredResult, PageResult
from lodf_viz.course.site.verdicts import stored_verdicts
from lodf_viz.course.solution import LessonSolution
from lodf_viz.report.exports.packing import compressed
from lodf_viz.report.exports.stored_events import KEPT, stored_event, stored_grid, stored_outages
from lodf_viz.report.link import Link
from lodf_viz.report.page import wire
from lodf_viz.report.panel import Anchor, Block, Group, small
from lodf_viz.report.resolve import result_of
from lodf_viz.support.progress import silent

#: In a grid of up to this many lines, each can be failed after the answer.
_MOST_LINES_TO_EXPLORE = 200
#: Each solution of a challenge is a grid with outages of its own.
_MOST_OUTAGES_OF_SOLUTIONS = 500
_ONLY_IN_THE_APP = "This site cannot judge attempts at this challenge. Open the lesson in lodf-viz to try it."
_PROMPTS = {
    "switch_off": "Choose here or on the map the line to switch off",
    "build": "Choose the buses to join",
    "shift": "Choose the phase shift",
    "split": "Choose the bus, and what moves to its second busbar",
    "redispatch": "Choose the redispatch",
}


class StepWriter:
    def __init__(self, lessons: OpenLessons, files: SiteFiles) -> None:
        self._lessons, self._files = lessons, files
        self._outages: dict[tuple[Link, str, str], dict[str, Any]] = {}

    def add(self, solution: LessonSolution) -> str:
        """Adds the step's files, and returns the path of the one that lists the others.

        That one has the ``question``, if the step asks for a prediction, and the ``states`` that follow it.
        """
        start = Link(lesson=solution.lesson.name, lesson_step=solution.number)
        opening = self._lessons.result(solution, start.query())
        if solution.challenge:
            return self._add_value(self._challenge(solution.challenge, opening, start))
        step: dict[str, Any] = {}
        shown = opening
        if solution.prediction:
            shown = self._lessons.result(solution, replace(start, reveal=True).query())
            verdicts = stored_verdicts(solution.prediction, PageResult.like(shown))
            question = self._state(opening) | {"click": opening.click, "is_done": False}
            step = {"question": question, "verdicts": self._add_value(verdicts)}
        study_steps = [replace(shown.link, step=at) for at in range(shown.step_count) if at != shown.link.step]
        results = [shown, *(self._lessons.result(solution, link.query()) for link in study_steps)]
        return self._add_value(step | {"states": [self._state(result) | self._exploring(shown) for result in results]})

    def _challenge(self, challenge: Challenge, opening: LessonResult, start: Link) -> dict[str, Any]:
        solution = opening.solution
        try:
            choices = choices_of(solution, challenge)
        except CannotBeListed as cause:
            self._files.notes.append(cause.note(solution))
            choices = []
        links = [replace(opening.link, edit=choice.link.edit, event=choice.link.event) for choice in choices]
        buttons = [
            Anchor(choice.label, link.href(), style="button") for choice, link in zip(choices, links, strict=True)
        ]
        outages = sum(choice.solves for choice in choices) * challenge.start.grid.line_count
        # On the map, a click is another attempt.
        can_explore = solution.step.uses_editor and outages <= _MOST_OUTAGES_OF_SOLUTIONS
        click = "guess" if choices and challenge.kind == "switch_off" else ""

        def states(query: str, chosen: int | None = None) -> list[dict[str, Any]]:
            """The query's own, and that of the outage under which its attempt falls short."""
            result = self._lessons.result(solution, query)
            blocks = _choice_blocks(_PROMPTS[challenge.kind], buttons, chosen)
            is_solved = bool(result.verdict and result.verdict.is_right)
            line = None if chosen is None else choices[chosen].line
            about = {"click": click, "is_done": is_solved or not choices}
            found = [self._state(result, blocks) | about | {"line": line}]
            if is_solved and can_explore:
                found[0] |= self._exploring(result)
            if result.verdict and (fault := link_to_fault(result.link, result.verdict)):
                found.append(self._state(self._lessons.result(solution, fault.query()), blocks) | about)
            return found

        held = states(start.query())
        for chosen, link in enumerate(links):
            held += states(link.query(), chosen)
        if solution.step.can_be_shown:
            held += states(replace(start, reveal=True).query())
        return {"is_challenge": True, "states": held}

    def _state(self, result: LessonResult, choices: Sequence[Block] = ()) -> dict[str, Any]:
        """Unless the caller changes that, a click does nothing, and a student who sees it ``is_done`` with the step."""
        return {
            "query": result.link.query(),
            "grid": self._add_grid(result),
            "event": self._add_value(stored_event(PageResult.like(result, choices=choices), with_links=True)),
            "zoom": result.zooms,
            "steps": result.step_count,
            "click": "",
            "is_done": True,
        }

    def _exploring(self, shown: LessonResult) -> dict[str, Any]:
        """What a state needs so that a click fails any line, if its grid is small enough."""
        solution, drawn = shown.solution, shown.edited.drawn if shown.edited else shown.drawn
        if drawn.grid.line_count > _MOST_LINES_TO_EXPLORE:
            return {}
        # The page holds both charts on both scales anyway.
        kept = {name: getattr(shown.link, name) for name in ("grid", "layout", "edit", *KEPT)}
        plain = Link(**kept).without("chart", "axis")

        def explored(*lines: int) -> ExploredResult:
            link = replace(plain, lesson=solution.lesson.name).failing(*(drawn.grid.line_ids[line] for line in lines))
            return ExploredResult.around(replace(result_of(link, drawn), edited=shown.edited), solution)

        key = plain, solution.step.watch, solution.step.goal
        if key not in self._outages:
            intact, add = explored(), self._files.add_data
            stored = stored_outages(intact, explored, silent)
            self._outages[key] = stored | {
                "grid": self._add_grid(intact),
                "usual": add(stored["usual"]),
                "intact": add(stored["intact"]),
                "batches": [*map(add, stored["batches"])],
            }
        return {"click": "fail", "outages": self._outages[key]}

    def _add_grid(self, result: LessonResult) -> str:
        link, drawn = result.link, result.drawn
        bounds = result.edited.bounds(drawn) if result.edited else drawn.geometry.bounds
        return self._files.add_data(stored_grid(drawn, origin=f"{link.grid} {link.layout}", bounds=bounds))

    def _add_value(self, value: Any) -> str:
        return self._files.add_data(compressed(wire.dumps(value)))


def _choice_blocks(prompt: str, buttons: list[Anchor], chosen: int | None) -> list[Block]:
    if not buttons:
        return small(_ONLY_IN_THE_APP)
    marked = [replace(button, is_current=True) if at == chosen else button for at, button in enumerate(buttons)]
    return [*small(f"{prompt}, out of {len(buttons)}:"), Group(marked, "choices", prompt)]
