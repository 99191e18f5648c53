"""What the solver says about a lesson's event: the right answers, and the numbers for its text."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lodf_viz import studies
from lodf_viz.app.lessons.files import Lesson
from lodf_viz.app.state import parse
from lodf_viz.arrays import Bools, Floats
from lodf_viz.display import megawatts, percent
from lodf_viz.embedding import CycleFlows, decompose
from lodf_viz.embedding.genus import Decomposition
from lodf_viz.errors import GridError
from lodf_viz.scene import Change, DrawnGrid
from lodf_viz.scene.names import line_name

_PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]+))?\}")


@dataclass(frozen=True)
class Rule:
    """Which lines are right answers, how good each is, and what to say about any line."""

    right: Bools
    merit: Floats
    describe: Callable[[int], str]

    @property
    def best(self) -> int:
        return int(np.argmax(np.where(self.right, self.merit, -np.inf)))


class Facts:
    def __init__(self, lesson: Lesson, drawn: DrawnGrid) -> None:
        self._lesson, self._stage, self._solver = lesson, drawn, drawn.solver
        self._outage = drawn.solver.outage(lesson.fail, lesson.scale)
        self._change = Change.of(drawn, self._outage)
        self._margin = parse(lesson.parameters(revealed=True))[0].margin

    def verdict(self, guess: str) -> tuple[bool | None, str]:
        """Whether the guess is right (None if there was none), and the reason."""
        grid, rule = self._stage.grid, self.rule

        def about(line: int) -> str:
            is_marked = line in grid.line_indices(self._lesson.marked)
            return f"{line_name(grid, line)} {'is a marked line itself' if is_marked else rule.describe(line)}."

        model = f"{'One answer' if rule.right.sum() > 1 else 'The answer'}: line {about(rule.best)}"
        if not guess:
            return None, model
        line = grid.line_index(guess)
        return (True, f"Line {about(line)}") if rule.right[line] else (False, f"Line {about(line)} {model}")

    def fill(self, text: str) -> str:
        """Replace each ``{name}`` and ``{name:LINE}`` by the solver's number."""

        def value(match: re.Match[str]) -> str:
            name, line = match.groups()
            if line is None and name in self._of_event:
                return self._of_event[name]()
            if line is not None and name in self._of_line:
                return self._of_line[name](self.rule.best if line == "answer" else self._stage.grid.line_index(line))
            known = [*self._of_event, *(f"{name}:LINE" for name in self._of_line)]
            raise GridError(f"{self._lesson.path.name}: {match[0]} is unknown. Use one of {', '.join(known)}.")

        return _PLACEHOLDER.sub(value, text)

    @cached_property
    def rule(self) -> Rule:
        before, after, sizes = self._outage.flows_before, self._outage.flows, self._change.elsewhere
        tiny, gain = 1e3 * self._stage.idle_flow, np.abs(after) - np.abs(before)
        in_loop = ~self._solver.topology.is_bridge
        rules: dict[str, Callable[[], Rule]] = {
            "changes_most": lambda: Rule(sizes >= sizes.max() - tiny, sizes, self._tell_change),
            "rises": lambda: Rule(gain > tiny, gain, self._tell_flows),
            "falls": lambda: Rule(gain < -tiny, -gain, self._tell_flows),
            "reverses": lambda: Rule(before * after < -tiny, sizes, self._tell_flows),
            "unchanged_in_a_loop": lambda: Rule((sizes <= tiny) & in_loop, np.abs(before), self._tell_change),
            "trips_next": self._trips_next,
            "braess": self._braess,
            "topological": self._topological,
        }
        name = self._lesson.path.name
        if self._lesson.answer not in rules:
            raise GridError(f"{name}: answer = {self._lesson.answer!r} is unknown. Use one of {', '.join(rules)}.")
        rule = rules[self._lesson.answer]()
        rule.right[self._stage.grid.line_indices(self._lesson.marked)] = False
        if not rule.right.any():
            raise GridError(f"{name}: no line is a right answer to {self._lesson.answer!r}. Choose another event.")
        return rule

    def _tell_flows(self, line: int) -> str:
        before, after = self._outage.flows_before[line], self._outage.flows[line]
        way = " the other way" if before * after < -self._stage.idle_flow else ""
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
        gains = studies.watch(self._solver, self._lesson.watch).braess

        def describe(line: int) -> str:
            return f"changes the marked line's flow by {megawatts(gains[line], signed=True)} per 1 % less reactance"

        return Rule(gains > self._stage.idle_flow, gains, describe)

    def _topological(self) -> Rule:
        sizes = np.abs(self._split.topological)
        sizes = sizes * (sizes > 1e-6 * sizes.max())
        return Rule(sizes > 0, sizes, lambda line: f"has a topological part of {megawatts(sizes[line])}")

    @cached_property
    def _cascade(self) -> studies.Cascade:
        return studies.cascade(self._solver, self._lesson.fail, self._margin)

    @cached_property
    def _split(self) -> Decomposition:
        return decompose(self._stage.embedding, self._outage)

    @property
    def _flows(self) -> CycleFlows:
        if self._change.cycle_flows is None:
            raise GridError(f"{self._lesson.path.name}: its event has no cycle flows. Fail a line that is in a loop.")
        return self._change.cycle_flows

    def _excess(self) -> str:
        if len(self._lesson.fail) != 2:
            raise GridError(f"{self._lesson.path.name}: {{pair_excess}} needs exactly two lines in fail.")
        excess = np.abs(studies.interaction(self._solver, *self._lesson.fail).excess)
        return megawatts(float(np.delete(excess, self._outage.failed).max()))

    @cached_property
    def _of_line(self) -> dict[str, Callable[[int], str]]:
        outage = self._outage
        lost = np.abs(outage.flows_before[self._change.perturbed]).sum() or np.nan
        return {
            "name": lambda line: line_name(self._stage.grid, line),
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
            "genus": lambda: str(self._split.genus),
            "topological_share": lambda: f"{100 * self._split.topological_share:.1f} %",
        }
