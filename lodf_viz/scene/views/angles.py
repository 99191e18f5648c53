"""The Angles view: each bus's voltage angle, and the angle that opens across a failed line or a split."""

from dataclasses import replace
from math import degrees
from typing import NamedTuple

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import listing, number
from lodf_viz.scene import palette, sentences
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import bus_words
from lodf_viz.scene.picture import Key, Legend, Mark, Picture, Ramp, directions
from lodf_viz.scene.power_words import making_up
from lodf_viz.scene.splits import second_busbar
from lodf_viz.scene.views.view import ViewOptions

_LETTERS = "ABC"
_LINE_WEIGHT = 70


class _Gap(NamedTuple):
    """An open line or coupler, with the angle across it in degrees."""

    angle: float
    name: str
    place: Floats


def angles(change: FlowChange, options: ViewOptions) -> Picture:
    grid, of_busbars = change.drawn.grid, change.angles
    of_buses = of_busbars[: grid.bus_count]
    known = of_busbars[np.isfinite(of_busbars)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 0.0)

    def inks(values: Floats, without_power: int) -> np.ndarray:
        shares = np.nan_to_num((values - low) / (high - low or 1))
        return np.where(np.isfinite(values), palette.pick(palette.ANGLE, shares), without_power)

    starts, ends = (of_busbars[side[: grid.line_count]] for side in change.network.busbars.ends)
    bus_inks = inks(of_busbars, palette.PAPER)
    ticks = [(share, _degrees(low + share * (high - low))) for share in (0.0, 0.5, 1.0)]
    ramp = Ramp("Voltage angle", palette.ANGLE.tolist(), ticks, low="low", high="high")
    keys = [Key("arrow", palette.LINE, "direction of the flow")]
    if len(known) < len(of_busbars):
        keys.append(Key("line", palette.QUIET, "no power, so no angle"))
    if len(np.unique(change.network.island_of_busbar[np.isfinite(of_busbars)])) > 1:
        keys.append(Key("note", palette.MUTED, "each island has its own 0°"))
    gaps = zip(_LETTERS, _gaps(change), strict=False)
    return Picture(
        line_ink=inks((starts + ends) / 2, palette.QUIET),
        line_weight=np.full(grid.line_count, _LINE_WEIGHT),
        line_arrow=directions(change.outage.flows, change.drawn.idle_flow),
        bus_ink=bus_inks[: grid.bus_count],
        bus_text=_bus_texts(change),
        bus_angles=of_buses,
        busbars=[
            replace(second_busbar(change.drawn, split), rim=int(ink))
            for split, ink in zip(change.network.effect.splits, bus_inks[grid.bus_count :], strict=True)
        ],
        marks=[
            Mark("tag", float(x), float(y), f"{_degrees(angle)} across", palette.ALARM, letter, is_near=True)
            for letter, (angle, _, (x, y)) in gaps
        ],
        legend=Legend(ramp if high > low else None, keys),
    )


def sentence(change: FlowChange) -> str:
    of_busbars = change.angles
    tagged = [*zip(_LETTERS, _gaps(change), strict=False)]
    if tagged and change.starts_from_base_case and not change.outage.trip_ratings:
        across = listing([f"{_degrees(gap.angle)} across {gap.name} ({letter})" for letter, gap in tagged])
        strength = "That is the strength of its dipole" if len(tagged) == 1 else "Each is the strength of a dipole"
        clauses = [event_words(change), *making_up(change), f"the voltage angle opens by {across}"]
        return sentences.as_sentences(*clauses, strength if change.outage.is_circulation else "")
    if change.outage.trip_ratings or not change.starts_from_base_case or not np.isfinite(of_busbars).any():
        return sentences.summary(change)
    low, high = (
        f"{_degrees(of_busbars[busbar])} at {bus_words(change.drawn.grid, change.network.busbars.bus[busbar])}"
        for busbar in (np.nanargmin(of_busbars), np.nanargmax(of_busbars))
    )
    opening = ["along a line, the voltage angle falls by its reactance times its flow"]
    if change.outage.event.actions:
        opening = [event_words(change), *making_up(change)]
    return sentences.as_sentences(*opening, f"the voltage angles run from {high} down to {low}")


def _bus_texts(change: FlowChange) -> list[str]:
    """A second busbar's angle stands under its bus's, with the prime that its name has."""
    grid = change.drawn.grid
    texts = [_degrees(angle) if np.isfinite(angle) else "" for angle in change.angles.tolist()]
    for split, text in zip(change.network.effect.splits, texts[grid.bus_count :], strict=True):
        label = change.drawn.geometry.bus_labels[split.bus]
        texts[split.bus] += f"\n{f'{label}′' if label.isdigit() else 'second busbar'}: {text}" if text else ""
    return texts[: grid.bus_count]


def _gaps(change: FlowChange) -> list[_Gap]:
    """The event's failed lines and splits whose two ends are still connected, the widest angle first."""
    grid, network, angles = change.drawn.grid, change.network, change.angles
    starts, ends = network.busbars.ends
    # A phase shifter stays on one side of the open breaker, so its shift is no part of the gap.
    openings = [
        (line, degrees(grid.phase_shift[line]), f"line {grid.line_ids[line]}", change.drawn.surface.anchors[line])
        for line in change.outage.failed
    ]
    for coupler, split in zip(network.busbars.couplers, change.effect.splits, strict=False):
        name = f"the split of {bus_words(grid, split.bus)}"
        openings.append((coupler, 0.0, name, change.drawn.embedding.positions[split.bus]))
    gaps = [
        _Gap(abs(angles[starts[link]] - angles[ends[link]] - shift), name, place)
        for link, shift, name, place in openings
        if network.island_of_busbar[starts[link]] == network.island_of_busbar[ends[link]]
    ]
    return sorted((gap for gap in gaps if np.isfinite(gap.angle)), key=lambda gap: -gap.angle)


def _degrees(angle: float) -> str:
    return f"{number(angle)}°"
