"""The rules by which the solver judges a clicked line."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lodf_viz import studies
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.embedding.distances import hops
from lodf_viz.model.arrays import Bools, Floats
from lodf_viz.model.display import megawatts, number, percent
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import effects
from lodf_viz.scene.names import line_name

#: At least so many lines lie between an event and a line that is distant from it.
_LINES_TO_A_DISTANT_ONE = 2


@dataclass(frozen=True)
class Rule:
    """Which lines are right answers, how good each is, and the words that follow any line's name to say why."""

    right: Bools
    merit: Floats
    describe: Callable[[int], str]

    @property
    def best(self) -> int:
        return int(np.argmax(np.where(self.right, self.merit, -np.inf)))


def rule_named(name: str, event: StepEvent) -> Rule:
    if name not in RULES:
        raise GridError(f"answer = {name!r} is unknown. Use one of {', '.join(RULES)}, a direction or a number.")
    rule = RULES[name](event)
    rule.right[event.given_lines] = False
    if not rule.right.any():
        raise GridError(f"no line is a right answer to {name!r}. Choose another event.")
    return rule


def _changes_most(event: StepEvent) -> Rule:
    sizes = event.change.elsewhere
    return Rule(effects.looks_largest(sizes), sizes, lambda line: _change_words(event, line))


def _rises(event: StepEvent, sign: int = 1) -> Rule:
    gain = sign * effects.gains(event.change)
    pairs = zip(np.abs(event.outage.flows_before).tolist(), np.abs(event.outage.flows).tolist(), strict=True)
    # What looks equal is equal.
    differs = np.array([number(old) != number(new) for old, new in pairs])
    return Rule((gain > event.tiny) & differs, gain, lambda line: _flow_words(event, line))


def _reverses(event: StepEvent) -> Rule:
    return Rule(effects.reverses(event.change), event.change.elsewhere, lambda line: _flow_words(event, line))


def _unchanged_in_a_loop(event: StepEvent) -> Rule:
    right = (event.change.elsewhere <= event.tiny) & ~event.solver.topology.is_bridge

    def describe(line: int) -> str:
        shares_a_loop = event.outage.is_circulation and event.change.elsewhere[line] > event.tiny
        return _change_words(event, line) + ": a loop runs through both it and the event" * bool(shares_a_loop)

    return Rule(right, np.abs(event.outage.flows_before), describe)


def _trips_next(event: StepEvent) -> Rule:
    before, after = np.abs(event.outage.flows_before), np.abs(event.outage.flows)
    loading = after / event.cascade.ratings.mw

    def describe(line: int) -> str:
        flows = f"goes from {megawatts(before[line])} to {megawatts(after[line])}"
        return f"{flows}, which is {percent(loading[line])} of its rating"

    return Rule(loading > OVERLOAD, loading, describe)


def _overloads_another(event: StepEvent) -> Rule:
    grid = event.grid
    outcomes = {grid.line_index(outcome.fail[0]): outcome for outcome in event.screening.contingencies}
    loading = np.array([outcomes[line].loading for line in range(grid.line_count)])

    def describe(line: int) -> str:
        if (worst := outcomes[line].worst_line) is None:
            return "fails, and then no rated line is loaded"
        fullest = line_name(grid, grid.line_index(worst))
        return f"fails, and then line {fullest} is the fullest, at {percent(loading[line])} of its rating"

    return Rule(loading > OVERLOAD, loading, describe)


def _braess(event: StepEvent) -> Rule:
    if not event.step.watch:
        raise GridError("answer = 'braess' needs the key watch, which names the line that is loaded more.")
    gains = studies.watch(event.solver, event.step.watch).braess

    def describe(line: int) -> str:
        way = "more" if gains[line] > 0 else "less"
        return f"puts {megawatts(abs(gains[line]))} {way} on the marked line for each 1 % less reactance"

    return Rule(gains > event.drawn.idle_flow, gains, describe)


def _topological(event: StepEvent) -> Rule:
    sizes = np.abs(event.decomposition.topological)
    sizes = sizes * (sizes > 1e-6 * sizes.max())
    return Rule(sizes > 0, sizes, lambda line: f"has a topological part of {megawatts(sizes[line])}")


def _topological_and_distant(event: StepEvent) -> Rule:
    rule, between = _topological(event), hops(event.grid, event.change.site)
    is_distant = between >= _LINES_TO_A_DISTANT_ONE

    def describe(line: int) -> str:
        is_near = rule.right[line] and not is_distant[line]
        return rule.describe(line) + ", but it is close to the failure, not distant" * bool(is_near)

    return Rule(rule.right & is_distant, np.nan_to_num(between), describe)


def _flow_words(event: StepEvent, line: int) -> str:
    before, after = event.outage.flows_before[line], event.outage.flows[line]
    way = " the other way" if effects.reverses(event.change)[line] else ""
    words = f"goes from {megawatts(abs(before))} to {megawatts(abs(after))}{way}"
    if min(abs(before), abs(after - before)) <= event.tiny:
        return words
    if way and abs(after) > abs(before):
        return f"{words}: the change runs against its flow, but overshoots, since it is over twice as large"
    return f"{words}: the change runs {'with' if before * (after - before) > 0 else 'against'} its flow"


def _change_words(event: StepEvent, line: int) -> str:
    bridge = ", but it is a bridge, on no loop" * bool(event.solver.topology.is_bridge[line])
    return f"changes by {megawatts(abs(event.change.delta[line]))}{bridge}"


RULES: dict[str, Callable[[StepEvent], Rule]] = {
    "changes_most": _changes_most,
    "rises": _rises,
    "falls": lambda event: _rises(event, -1),
    "reverses": _reverses,
    "unchanged_in_a_loop": _unchanged_in_a_loop,
    "trips_next": _trips_next,
    "overloads_another": _overloads_another,
    "braess": _braess,
    "topological": _topological,
    "topological_and_distant": _topological_and_distant,
}
