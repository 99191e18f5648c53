"""What the solver says about a lesson's event: the right answers, and the numbers for its text."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lodf_viz import studies
from lodf_viz.app.lessons.folder import Lesson
from lodf_viz.app.link import parse
from lodf_viz.app.result import Result
from lodf_viz.arrays import Bools, Floats
from lodf_viz.display import megawatts, number, percent
from lodf_viz.embedding import CycleFlows, decompose
from lodf_viz.embedding.distances import hops
from lodf_viz.embedding.genus import Decomposition
from lodf_viz.errors import GridError
from lodf_viz.scene import Change, DrawnGrid, Scene, compose, effects, sentences
from lodf_viz.scene.emphasis import with_marked_lines
from lodf_viz.scene.names import line_name

_PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]+))?\}")
#: More right answers than this are not pointed out on the map.
_MOST_ANSWERS = 8
#: At least so many lines lie between an event and a line that is distant from it.
_LINES_TO_A_DISTANT_ONE = 2


@dataclass(frozen=True)
class Rule:
    """Which lines are right answers, how good each is, and what to say about any line."""

    right: Bools
    merit: Floats
    describe: Callable[[int], str]

    @property
    def best(self) -> int:
        return int(np.argmax(np.where(self.right, self.merit, -np.inf)))


class LessonSolution:
    """A lesson on its own grid, wherever the student has explored to since. Raises GridError if it has a fault."""

    def __init__(self, lesson: Lesson, drawn: DrawnGrid, is_last: bool = True) -> None:
        self.is_last = is_last
        self.lesson, self._drawn, self._solver = lesson, drawn, drawn.solver
        self._outage = drawn.solver.outage(lesson.fail, lesson.scale)
        self._change = Change.of(drawn, self._outage)
        self._margin = parse(lesson.parameters(revealed=True))[0].margin
        self.right_answers = np.flatnonzero(self.rule.right)
        self.intro, self.explanation, self.explore = map(self._fill, (lesson.intro, lesson.explanation, lesson.explore))

    def question_scene(self, result: Result) -> Scene:
        """The intact grid, with the lesson's lines pointed out."""
        scene, marked = compose(result.change, result.asking_view), self.lesson.marked
        picture = scene.picture
        if result.link.grid == self.lesson.grid_name:
            meaning = "the marked line" + "s" * (len(marked) > 1)
            picture = with_marked_lines(picture, result.grid.line_indices(marked), meaning)
            picture = replace(picture, focus=Change.of(result.drawn, self._outage).focus)
        return replace(scene, view="", picture=picture, summary=self.lesson.question)

    def with_answer(self, result: Result, scene: Scene) -> Scene:
        """Points out the answer, for as long as the map shows the lesson's own event."""
        link, lesson, right = result.link, self.lesson, self.right_answers
        if link.step or link.grid != lesson.grid_name:
            return scene
        if lesson.watch:
            lines, meaning = result.grid.line_indices(lesson.watch), "the marked line"
        elif link.scale or set(result.change.outage.failed) != set(self._outage.failed) or len(right) > _MOST_ANSWERS:
            return scene
        else:
            lines, meaning = right, "right answer" + "s" * (len(right) > 1)
        return replace(scene, picture=with_marked_lines(scene.picture, lines, meaning))

    def verdict(self, guess: str) -> tuple[bool | None, str]:
        """Whether the guess is right (None if there was none), and the reason."""
        grid, rule = self._drawn.grid, self.rule

        def about(line: int) -> str:
            is_marked = line in grid.line_indices(self.lesson.marked)
            return f"{line_name(grid, line)} {'is a marked line itself' if is_marked else rule.describe(line)}."

        model = f"{'One answer' if rule.right.sum() > 1 else 'The answer'}: line {about(rule.best)}"
        if not guess:
            return None, model
        line = grid.line_index(guess)
        return (True, f"Line {about(line)}") if rule.right[line] else (False, f"Line {about(line)} {model}")

    def _fill(self, text: str) -> str:
        """Replace each ``{name}`` and ``{name:LINE}`` by the solver's number."""

        def value(match: re.Match[str]) -> str:
            name, line = match.groups()
            if line is None and name in self._of_event:
                return self._of_event[name]()
            if line is not None and name in self._of_line:
                return self._of_line[name](self.rule.best if line == "answer" else self._drawn.grid.line_index(line))
            known = [*self._of_event, *(f"{name}:LINE" for name in self._of_line)]
            raise GridError(f"{self.lesson.path.name}: {match[0]} is unknown. Use one of {', '.join(known)}.")

        return _PLACEHOLDER.sub(value, text)

    @cached_property
    def rule(self) -> Rule:
        before, after, sizes = self._outage.flows_before, self._outage.flows, self._change.elsewhere
        tiny, gain = 1e3 * self._drawn.idle_flow, effects.gains(self._change)
        in_loop = ~self._solver.topology.is_bridge

        def differs() -> Bools:
            """What looks equal is equal."""
            pairs = zip(np.abs(before).tolist(), np.abs(after).tolist(), strict=True)
            return np.array([number(old) != number(new) for old, new in pairs]) & (np.abs(gain) > tiny)

        rules: dict[str, Callable[[], Rule]] = {
            "changes_most": lambda: Rule(effects.looks_largest(sizes), sizes, self._tell_change),
            "rises": lambda: Rule((gain > 0) & differs(), gain, self._tell_flows),
            "falls": lambda: Rule((gain < 0) & differs(), -gain, self._tell_flows),
            "reverses": lambda: Rule(effects.reverses(self._change), sizes, self._tell_flows),
            "unchanged_in_a_loop": lambda: Rule((sizes <= tiny) & in_loop, np.abs(before), self._tell_change),
            "trips_next": self._trips_next,
            "braess": self._braess,
            "topological": self._topological,
            "topological_and_distant": self._topological_and_distant,
        }
        name = self.lesson.path.name
        if self.lesson.answer not in rules:
            raise GridError(f"{name}: answer = {self.lesson.answer!r} is unknown. Use one of {', '.join(rules)}.")
        rule = rules[self.lesson.answer]()
        rule.right[self._drawn.grid.line_indices(self.lesson.marked)] = False
        if not rule.right.any():
            raise GridError(f"{name}: no line is a right answer to {self.lesson.answer!r}. Choose another event.")
        return rule

    def _tell_flows(self, line: int) -> str:
        before, after = self._outage.flows_before[line], self._outage.flows[line]
        way = " the other way" if effects.reverses(self._change)[line] else ""
        return f"goes from {megawatts(abs(before))} to {megawatts(abs(after))}{way}"

    def _tell_change(self, line: int) -> str:
        bridge = ", but it is a bridge, on no loop" * bool(self._solver.topology.is_bridge[line])
        return f"changes by {megawatts(abs(self._change.delta[line]))}{bridge}"

    def _trips_next(self) -> Rule:
        loading = np.abs(self._outage.flows) / self._cascade.ratings.mw
        return Rule(
            loading > studies.OVERLOAD,
            loading,
            lambda line: f"reaches {percent(loading[line])} of its rating",
        )

    def _braess(self) -> Rule:
        gains = studies.watch(self._solver, self.lesson.watch).braess

        def describe(line: int) -> str:
            return f"changes the marked line's flow by {megawatts(gains[line], signed=True)} per 1 % less reactance"

        return Rule(gains > self._drawn.idle_flow, gains, describe)

    def _topological(self) -> Rule:
        sizes = np.abs(self._split.topological)
        sizes = sizes * (sizes > 1e-6 * sizes.max())
        return Rule(sizes > 0, sizes, lambda line: f"has a topological part of {megawatts(sizes[line])}")

    def _topological_and_distant(self) -> Rule:
        rule, between = self._topological(), hops(self._drawn.grid, self._change.perturbed)
        is_distant = between >= _LINES_TO_A_DISTANT_ONE

        def describe(line: int) -> str:
            is_near = rule.right[line] and not is_distant[line]
            return rule.describe(line) + ", but it is close to the failure, not distant" * bool(is_near)

        return Rule(rule.right & is_distant, np.nan_to_num(between), describe)

    def _topological_share(self) -> str:
        depends = self._split.genus and not self._drawn.is_torus
        return f"{100 * self._split.topological_share:.1f} %" + " (in this embedding)" * bool(depends)

    @cached_property
    def _cascade(self) -> studies.Cascade:
        return studies.cascade(self._solver, self.lesson.fail, self._margin)

    @cached_property
    def _split(self) -> Decomposition:
        return decompose(self._drawn.embedding, self._outage)

    @property
    def _flows(self) -> CycleFlows:
        if self._change.cycle_flows is None:
            raise GridError(f"{self.lesson.path.name}: its event has no cycle flows. Fail a line that is in a loop.")
        return self._change.cycle_flows

    def _excess(self) -> str:
        if len(self.lesson.fail) != 2:
            raise GridError(f"{self.lesson.path.name}: {{pair_excess}} needs exactly two lines in fail.")
        excess = np.abs(studies.interaction(self._solver, *self.lesson.fail).excess)
        return megawatts(float(np.delete(excess, self._outage.failed).max()))

    @cached_property
    def _of_line(self) -> dict[str, Callable[[int], str]]:
        outage = self._outage
        lost = np.abs(outage.flows_before[self._change.perturbed]).sum() or np.nan
        return {
            "name": lambda line: line_name(self._drawn.grid, line),
            "before": lambda line: megawatts(abs(outage.flows_before[line])),
            "after": lambda line: megawatts(abs(outage.flows[line])),
            "change": lambda line: megawatts(abs(outage.delta_flows[line])),
            "share": lambda line: f"{100 * abs(outage.delta_flows[line]) / lost:.1f} %",
        }

    @cached_property
    def _of_event(self) -> dict[str, Callable[[], str]]:
        return {
            "counter_clockwise": lambda: megawatts(self._flows.values.max(initial=0)),
            "clockwise": lambda: megawatts(-self._flows.values.min(initial=0)),
            "faces": lambda: f"{len(self._flows.values):,}",
            "domains": lambda: str(self._flows.domain_count),
            "right_answers": lambda: f"{self.rule.right.sum():,}",
            "bridges": lambda: f"{self._solver.topology.is_bridge.sum():,}",
            "pair_excess": self._excess,
            "cascade_steps": lambda: str(len(self._cascade.steps)),
            "cascade_lines": lambda: f"{sum(len(step.tripped) for step in self._cascade.steps):,}",
            "cascade_shed": lambda: megawatts(self._cascade.steps[-1].shed_mw),
            "cascade_redispatch": lambda: megawatts(sentences.redispatch_mw(self._cascade.steps[-1].outage)),
            "genus": lambda: str(self._split.genus),
            "topological_share": self._topological_share,
        }
