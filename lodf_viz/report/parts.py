"""Which part of a flow change a link asks to see."""

from dataclasses import replace

import numpy as np

from lodf_viz import studies
from lodf_viz.embedding import decompose
from lodf_viz.embedding.genus.decomposition import is_non_local
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import megawatts, number
from lodf_viz.report.link import Link
from lodf_viz.report.work import Runner, Work
from lodf_viz.scene import FlowChange, sentences
from lodf_viz.scene.names import line_name


def chosen(link: Link, change: FlowChange, run: Runner) -> FlowChange:
    """The part of the whole ``change`` to picture. Where the event has no such part, the whole."""
    if link.part == "whole" or change.outage.cut or not change.delta.any():
        return change.per_unit() if link.unit == "lodf" else change
    if link.part in ("geometric", "topological"):
        shown, sentence = _by_topology(link, change, run)
    elif len(link.fail) == 2 and not link.scale:
        shown, sentence = _by_pair(link, change)
    else:
        return change
    return replace(shown, sentence=sentence)


def python(link: Link, change: FlowChange) -> list[str]:
    """The lines of Python that print the numbers of the part shown."""
    if change.unit == "%":
        return [f"print(solver.lodf(failed={list(link.fail)!r}))"]
    if change.symbol == "ΔF":
        return []
    if link.part in ("geometric", "topological"):
        return [f"print(lv.decompose(embedding, outage).{link.part})"]
    attribute = {"sum": "summed", "excess": "excess"}[link.part]
    return [f"print(lv.interaction(solver, {link.fail[0]!r}, {link.fail[1]!r}).{attribute})"]


def _by_topology(link: Link, change: FlowChange, run: Runner) -> tuple[FlowChange, str]:
    embedding, outage, part = change.drawn.embedding, change.outage, link.part
    task = "Finding an embedding without crossings"
    split = run(Work(task, (link.fail, link.scale), lambda _: decompose(embedding, outage)))
    is_geometric = part == "geometric"
    delta = split.geometric if is_geometric else split.topological
    share = 1 - split.topological_share if is_geometric else split.topological_share
    shown = _part_of(change, delta, f"{part} part of ΔF")
    opening = sentences.event_words(change)
    if not split.genus:
        return (
            shown,
            f"{opening}: this grid is planar (genus 0), so all of ΔF is geometric and 0 MW is topological.",
        )
    way = "circles the faces" if is_geometric else "runs round the handles"
    sentence = (
        f"{opening}: in this embedding of genus {split.genus}, the {part} part {way}, "
        f"holds {number(100 * share)} % of the change's energy Σ x ΔF² "
        f"and changes other lines by up to {megawatts(float(shown.elsewhere.max()))}."
    )
    if not is_geometric and delta.any():
        is_far = is_non_local(split, outage)
        sentence += (
            " It is non-local: distance does not weaken it." if is_far else " Here it lies mostly near the event."
        )
    if not change.drawn.is_torus:
        sentence += " Another embedding gives another share."
    return replace(shown, caveat=" in this embedding"), sentence


def _by_pair(link: Link, change: FlowChange) -> tuple[FlowChange, str]:
    drawn = change.drawn
    pair = studies.interaction(drawn.solver, *link.fail)
    if link.part == "sum":
        shown = _part_of(change, pair.summed, "sum of the single outages")
        return shown, (
            f"{sentences.event_words(change)}, one at a time: added up, the two outages would change a line by at most "
            f"{megawatts(float(shown.elsewhere.max()))}, against {megawatts(float(change.elsewhere.max()))} together."
        )
    shown = _part_of(change, pair.excess, "pair minus sum")
    if not shown.elsewhere.any():
        return shown, f"{sentences.event_words(change)}: neither feels the other, so the pair is its sum to 0 MW."
    line = int(np.argmax(shown.elsewhere))
    return shown, (
        f"{sentences.event_words(change)}: each changes the flow that the other loses, so the pair differs "
        f"from the sum of its single outages, most on line {line_name(drawn.grid, line)}, "
        f"by {megawatts(shown.elsewhere[line])}."
    )


def _part_of(change: FlowChange, delta: Floats, symbol: str) -> FlowChange:
    is_real = np.abs(delta) > 1e-9 * np.abs(change.delta).max()
    return replace(change, delta=delta * is_real, symbol=symbol)
