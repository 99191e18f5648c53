"""The parts of a flow change that a link can ask to see, in place of the whole."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lodf_viz import studies
from lodf_viz.embedding import decompose
from lodf_viz.embedding.genus.decomposition import is_non_local
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import megawatts, number
from lodf_viz.report.work import Runner, Work
from lodf_viz.scene import FlowChange
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import line_name
from lodf_viz.solver.outage import events_until


@dataclass(frozen=True)
class Part:
    """``take`` gives the part of a change that it ``applies`` to, and ``python`` prints the same numbers.

    ``needs`` says which changes it applies to.
    """

    applies: Callable[[FlowChange], bool]
    take: Callable[[FlowChange, Runner], FlowChange]
    python: str
    needs: str


def _moves_power_in_loops(change: FlowChange) -> bool:
    return change.outage.is_circulation and bool(change.delta.any())


def _is_double_outage(change: FlowChange) -> bool:
    is_pair = len(change.outage.failed) == len(change.perturbed) == 2
    is_plain = change.starts_from_base_case and not (change.outage.cut or change.effect.acts_at_buses)
    return is_pair and is_plain and _moves_power_in_loops(change)


def _by_topology(part: str, change: FlowChange, run: Runner) -> FlowChange:
    embedding, outage = change.drawn.embedding, change.outage
    task = "Finding an embedding without crossings"
    split = run(Work(task, (decompose, events_until(outage)), lambda _: decompose(embedding, outage)))
    is_geometric = part == "geometric"
    delta = split.geometric if is_geometric else split.topological
    share = 1 - split.topological_share if is_geometric else split.topological_share
    shown = _part_of(change, delta, f"{part} part of ΔF")
    if not split.genus:
        sentence = "this grid is planar (genus 0), so all of ΔF is geometric and 0 MW is topological."
        return replace(shown, sentence=f"{event_words(change)}: {sentence}")
    way = "circles the faces" if is_geometric else "runs round the handles"
    sentence = (
        f"{event_words(change)}: in this embedding of genus {split.genus}, the {part} part {way}, "
        f"holds {number(100 * share)} % of the change's energy Σ x ΔF² "
        f"and changes other lines by up to {megawatts(float(shown.elsewhere.max()))}."
    )
    if not is_geometric and delta.any():
        is_far = is_non_local(split, embedding, outage)
        sentence += (
            " It is non-local: distance does not weaken it." if is_far else " Here it lies mostly near the event."
        )
    if not change.drawn.is_torus:
        sentence += " Another embedding gives another share."
    return replace(shown, caveat=" in this embedding", sentence=sentence)


def _sum_of_singles(change: FlowChange, run: Runner) -> FlowChange:
    pair = studies.interaction(change.drawn.solver, *change.outage.failed_ids)
    shown = _part_of(change, pair.summed, "sum of the single outages")
    sentence = (
        f"{event_words(change)}, one at a time: added up, the two outages would change a line by at most "
        f"{megawatts(float(shown.elsewhere.max()))}, against {megawatts(float(change.elsewhere.max()))} together."
    )
    return replace(shown, sentence=sentence)


def _excess_over_sum(change: FlowChange, run: Runner) -> FlowChange:
    pair = studies.interaction(change.drawn.solver, *change.outage.failed_ids)
    shown, finding = (
        _part_of(change, pair.excess, "pair minus sum"),
        "neither feels the other, so the pair is its sum to 0 MW",
    )
    if shown.elsewhere.any():
        line = int(np.argmax(shown.elsewhere))
        finding = (
            "each changes the flow that the other loses, so the pair differs from the sum of its single outages, "
            f"most on line {line_name(change.drawn.grid, line)}, by {megawatts(shown.elsewhere[line])}"
        )
    return replace(shown, sentence=f"{event_words(change)}: {finding}.")


def _part_of(change: FlowChange, delta: Floats, symbol: str) -> FlowChange:
    is_real = np.abs(delta) > 1e-9 * np.abs(change.delta).max()
    return replace(change, delta=delta * is_real, symbol=symbol)


_SPLIT, _PAIR = "lv.decompose(embedding, outage)", "lv.interaction(solver, *outage.failed_ids)"
_NEEDS_LOOPS = "It has a geometric and a topological part only if it moves power, and every bus keeps its own."
_NEEDS_PAIR = "Only an event of two failed lines can be compared with the sum of its single outages."
PARTS = {
    "geometric": Part(
        _moves_power_in_loops, partial(_by_topology, "geometric"), f"print({_SPLIT}.geometric)", _NEEDS_LOOPS
    ),
    "topological": Part(
        _moves_power_in_loops, partial(_by_topology, "topological"), f"print({_SPLIT}.topological)", _NEEDS_LOOPS
    ),
    "sum": Part(_is_double_outage, _sum_of_singles, f"print({_PAIR}.summed)", _NEEDS_PAIR),
    "excess": Part(_is_double_outage, _excess_over_sum, f"print({_PAIR}.excess)", _NEEDS_PAIR),
}
