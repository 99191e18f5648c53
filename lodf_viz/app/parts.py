"""Which part of a flow change the state asks to see."""

from dataclasses import replace

import numpy as np

from lodf_viz import studies
from lodf_viz.app.setting import Setting
from lodf_viz.display import megawatts, number
from lodf_viz.embedding import decompose
from lodf_viz.scene import Change, sentences
from lodf_viz.scene.names import line_name


def chosen(setting: Setting) -> tuple[Change, str]:
    """The change to picture, and a sentence for it if the usual one doesn't fit."""
    state = setting.state
    change = Change.of(setting.drawn, setting.outage)
    if state.part == "whole" or change.outage.cut or not change.delta.any():
        return change.per_unit() if state.unit == "lodf" else change, ""
    if state.part in ("geometric", "topological"):
        return _by_topology(setting, change)
    if len(state.fail) == 2 and not state.scale:
        return _by_pair(setting, change)
    return change, ""


def _by_topology(setting: Setting, change: Change) -> tuple[Change, str]:
    embedding, part = setting.drawn.embedding, setting.state.part
    split = setting.desk.studies.result(
        ("decompose", setting.opened, setting.state.fail, setting.state.scale),
        "Finding an embedding without crossings",
        lambda _: decompose(embedding, change.outage),
    )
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
    return shown, (
        f"{opening}: the {part} part, which {way} of this embedding of genus {split.genus}, "
        f"holds {number(100 * share)} % of the change's energy Σ x ΔF² "
        f"and changes other lines by up to {megawatts(float(shown.elsewhere.max()))}."
    )


def _by_pair(setting: Setting, change: Change) -> tuple[Change, str]:
    drawn, state = setting.drawn, setting.state
    pair = studies.interaction(drawn.solver, *state.fail)
    if state.part == "sum":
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


def _part_of(change: Change, delta: np.ndarray, symbol: str) -> Change:
    is_real = np.abs(delta) > 1e-9 * np.abs(change.delta).max()
    return replace(change, delta=delta * is_real, symbol=symbol)
