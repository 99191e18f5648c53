"""The solver's numbers in a lesson's text: ``{name}``, and ``{name:SUBJECT}`` for a line, a bus or a face."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lodf_viz import studies
from lodf_viz.course.line_rules import Rule
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import megawatts, number, percent, significant
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid_data import bus_index
from lodf_viz.scene import sentences
from lodf_viz.scene.names import line_name, lines_named


@dataclass(frozen=True)
class Quantity:
    """``value`` is in ``unit``; a count is an int. ``place`` is where its line, bus or face is drawn."""

    value: float
    unit: str
    text: str
    place: Floats | None = None
    is_signed: bool = False


class Placeholders:
    """A step that asks for a line has a ``rule``, whose best line the subject ``answer`` stands for."""

    def __init__(self, event: StepEvent, rule: Rule | None) -> None:
        self._event, self._rule = event, rule

    def text(self, name: str, subject: str | None) -> str:
        if name == "name" and subject:
            return line_name(self._event.grid, self._line(subject))
        if name == "bottleneck" and not subject:
            lines = self._event.floor.bottleneck
            return lines_named(self._event.grid, lines) if len(lines) else "no line"
        return self.quantity(name, subject).text

    def quantity(self, name: str, subject: str | None) -> Quantity:
        written = f"{{{name}:{subject}}}" if subject else f"{{{name}}}"
        if (quantity := self._found(name, subject)) is None:
            known = [f"{name}:{kind}" if kind else name for name, kind in SUBJECTS.items()]
            raise GridError(
                f"{written} is unknown. To print it as it is, write {{literal:{written}}}. "
                f"The placeholders are {', '.join(known)}."
            )
        if np.isnan(quantity.value):
            advice = "Give an event that moves power, as a line in fail or scale does"
            raise GridError(f"{written} has no value here. {'A bus has no power' if quantity.unit == '°' else advice}.")
        return quantity

    def _found(self, name: str, subject: str | None) -> Quantity | None:
        event = self._event
        if subject is None and name in _OF_EVENT:
            return _OF_EVENT[name](event)
        if subject is None and name == "right_answers" and self._rule:
            return _count(self._rule.right.sum())
        if subject and name in _OF_LINE:
            line = self._line(subject)
            return replace(_OF_LINE[name](event, line), place=event.drawn.surface.anchors[line])
        if subject and name in _OF_BUS:
            bus = bus_index(event.grid, subject)
            return replace(_OF_BUS[name](event, bus), place=event.drawn.embedding.positions[bus])
        if subject and name in _OF_FACE:
            face = event.face_index(subject)
            return replace(_OF_FACE[name](event, face), place=event.drawn.surface.faces.centres[face])
        return None

    def _line(self, subject: str) -> int:
        if subject == "answer" and self._rule:
            return self._rule.best
        return self._event.grid.line_index(subject)


def _mw(value: float) -> Quantity:
    """A size: the text says which way it runs."""
    return Quantity(abs(float(value)), "MW", megawatts(abs(value)))


def _count(amount: int | np.integer) -> Quantity:
    return Quantity(int(amount), "", f"{amount:,}")


def _plain(value: float) -> Quantity:
    return Quantity(abs(float(value)), "", significant(abs(value)))


def _share(share: float) -> Quantity:
    return Quantity(100 * float(share), "%", f"{100 * share:.1f} %")


def _loading(share: float) -> Quantity:
    return Quantity(100 * float(share), "%", percent(share))


def _angle(degrees: float) -> Quantity:
    return Quantity(float(degrees), "°", f"{number(degrees)}°", is_signed=True)


def _angle_across(angles: Floats, ends: tuple[Ints, Ints], line: int) -> Quantity:
    return replace(_angle(abs(angles[ends[0][line]] - angles[ends[1][line]])), is_signed=False)


def _moved_mw(event: StepEvent) -> float:
    """The power that must take another way: what the buses feed in more, or what the lines and couplers carried."""
    outage = event.outage
    if event.change.effect.power_buses and not outage.is_circulation:
        return (outage.injections - outage.injections_before).clip(0).sum()
    return np.abs(outage.flows_before[event.change.perturbed]).sum() + np.abs(event.coupler_flows).sum()


def _coupler(event: StepEvent) -> Quantity:
    if len(event.coupler_flows) != 1:
        raise GridError("{coupler} needs an event with exactly one split.")
    return _mw(event.coupler_flows[0])


def _spare(event: StepEvent, bus: int) -> Quantity:
    dispatch = event.drawn.dispatch
    if np.isinf(dispatch.capacity[bus]):
        raise GridError(f"{{spare:{event.grid.bus_ids[bus]}}} needs a generator whose capacity is given.")
    return _mw(max(dispatch.capacity[bus] - dispatch.generation[bus], 0))


def _share_of_lost_flow(event: StepEvent, line: int) -> Quantity:
    lost = _moved_mw(event)
    return _share(abs(event.outage.delta_flows[line]) / lost if lost > event.drawn.idle_flow else np.nan)


def _source(event: StepEvent) -> Quantity:
    line = event.only_line
    if event.outage.cut or not len(event.outage.failed):
        raise GridError("{q} needs one failed line that is in a loop.")
    return _plain(event.outage.flows_before[line] / event.column_of_m[line])


def _pair_excess(event: StepEvent) -> Quantity:
    if len(event.outage.failed) != 2 or event.change.effect.acts_at_buses:
        raise GridError("{pair_excess} needs exactly two failed lines.")
    excess = np.abs(studies.interaction(event.solver, *event.outage.failed_ids).excess)
    return _mw(np.delete(excess, event.outage.failed).max())


def _topological_share(event: StepEvent) -> Quantity:
    share = _share(event.decomposition.topological_share)
    depends = event.decomposition.genus and not event.drawn.is_torus
    return replace(share, text=share.text + " (in this embedding)" * bool(depends))


_OF_LINE: dict[str, Callable[[StepEvent, int], Quantity]] = {
    "before": lambda event, line: _mw(event.outage.flows_before[line]),
    "after": lambda event, line: _mw(event.outage.flows[line]),
    "change": lambda event, line: _mw(event.outage.delta_flows[line]),
    "share": _share_of_lost_flow,
    "reactance": lambda event, line: _plain(event.grid.reactance[line]),
    "rating": lambda event, line: _mw(event.change.ratings.mw[line]),
    "loading": lambda event, line: _loading(event.change.loading[line]),
    "m": lambda event, line: _plain(event.column_of_m[line]),
    "topological": lambda event, line: _mw(event.decomposition.topological[line]),
    "angle_across": lambda event, line: _angle_across(event.change.angles, event.change.network.busbars.ends, line),
    "angle_across_before": lambda event, line: _angle_across(
        event.solver.angles, (event.grid.from_bus, event.grid.to_bus), line
    ),
}
_OF_BUS: dict[str, Callable[[StepEvent, int], Quantity]] = {
    "generation": lambda event, bus: _mw(event.drawn.dispatch.generation[bus]),
    "load": lambda event, bus: _mw(event.drawn.dispatch.demand[bus]),
    "spare": _spare,
    "bus_change": lambda event, bus: _mw(event.outage.injections[bus] - event.outage.injections_before[bus]),
    "angle": lambda event, bus: _angle(event.change.angles[bus]),
    "angle_before": lambda event, bus: _angle(event.solver.angles[bus]),
}
_OF_FACE: dict[str, Callable[[StepEvent, int], Quantity]] = {
    "cycle_flow": lambda event, face: _mw(event.cycle_flows.values[face]),
    "face_reactance": lambda event, face: _plain(event.grid.reactance[event.lines_round(face)].sum()),
}
_OF_EVENT: dict[str, Callable[[StepEvent], Quantity]] = {
    "buses": lambda event: _count(event.grid.bus_count),
    "lines": lambda event: _count(event.grid.line_count),
    "faces": lambda event: _count(len(event.drawn.surface.faces)),
    "loops": lambda event: _count(event.solver.cycle_basis.shape[1]),
    "bridges": lambda event: _count(event.solver.topology.is_bridge.sum()),
    "counter_clockwise": lambda event: _mw(event.cycle_flows.values.max(initial=0)),
    "clockwise": lambda event: _mw(event.cycle_flows.values.min(initial=0)),
    "domains": lambda event: _count(event.cycle_flows.domain_count),
    "changed_lines": lambda event: _count((event.change.elsewhere > event.tiny).sum()),
    "worst_loading": lambda event: _loading(event.change.loading.max()),
    "floor": lambda event: _loading(event.floor.loading),
    "moved": lambda event: _mw(_moved_mw(event)),
    "coupler": _coupler,
    "shed": lambda event: _mw(event.outage.shed_mw),
    "q": _source,
    "pair_excess": _pair_excess,
    "cascade_steps": lambda event: _count(len(event.cascade.steps)),
    "cascade_lines": lambda event: _count(sum(len(step.tripped) for step in event.cascade.steps)),
    "cascade_shed": lambda event: _mw(event.cascade.steps[-1].shed_mw),
    "cascade_redispatch": lambda event: _mw(sentences.redispatch_mw(event.cascade.steps[-1].outage)),
    "genus": lambda event: _count(event.decomposition.genus),
    "topological_loops": lambda event: _count(2 * event.decomposition.genus),
    "topological_share": _topological_share,
}
#: Every placeholder's name, with the kind of subject that it takes.
SUBJECTS = {
    name: kind
    for kind, names in {
        "": [*_OF_EVENT, "bottleneck"],
        "LINE": ["name", *_OF_LINE],
        "BUS": _OF_BUS,
        "BUSES": _OF_FACE,
    }.items()
    for name in names
}
