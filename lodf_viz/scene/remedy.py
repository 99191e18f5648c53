"""Pictures and sentences for remedies: where the options are, and how one of them opposes the overload."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lodf_viz.events.event import effect_of
from lodf_viz.model.arrays import Ints
from lodf_viz.model.display import capitalised, listing, megawatts, percent
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.compose import Scene, compose
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.effects import loading_words
from lodf_viz.scene.emphasis import with_marked_lines
from lodf_viz.scene.names import bus_words, line_name
from lodf_viz.scene.picture import Key, Legend, Mark, Picture
from lodf_viz.scene.sentences import sense_words
from lodf_viz.scene.splits import second_busbar
from lodf_viz.studies.relief import Remedy
from lodf_viz.studies.relief.words import remedy_words

#: In a preview the lines that fail are those that the remedy opens, and the event's own have failed before.
_PREVIEW_KEYS = {"failed": "opened", "tripped earlier": "failed", "new or changed": "phase shifted"}
#: How far a mark may give way, against a pole's 1.
_STRIDE = 2.0


def order_words(drawn: DrawnGrid, remedy: Remedy) -> str:
    return capitalised(remedy_words(drawn.grid, remedy, line_name, bus_words))


def with_options(picture: Picture, change: FlowChange, options: Sequence[Remedy], bottleneck: Ints) -> Picture:
    """Marks each option with its letter, and lays a band under the ``bottleneck``.

    The focus is on all of those, but for a redispatch, whose generators may lie at the other end of the grid.
    """
    if len(bottleneck):
        picture = with_marked_lines(picture, bottleneck, "the bottleneck")
    drawn = change.drawn
    marks = [
        Mark("pole", x, y, option_letter(number), palette.ACCENT, away=away)
        for number, option in enumerate(options, 1)
        for (x, y), away in _places(drawn, option)
    ]
    if not marks:
        return picture
    lines = np.concatenate([change.perturbed, change.overloaded, bottleneck])
    ends = drawn.embedding.positions[np.append(drawn.grid.from_bus[lines], drawn.grid.to_bus[lines])]
    near = [place for option in options if option.kind != "redispatch" for place, _ in _places(drawn, option)]
    points = np.vstack([ends, *near])
    keys = [*picture.legend.keys, Key("note", palette.MUTED, "letters mark the options")]
    return replace(
        picture,
        marks=[*picture.marks, *marks],
        legend=Legend(picture.legend.ramp, keys),
        focus=(*points.min(axis=0).tolist(), *points.max(axis=0).tolist()),
    )


def option_letter(number: int) -> str:
    """A to Z, and then AA. Numbers would be taken for those of buses or lines."""
    rounds, place = divmod(number - 1, 26)
    return (option_letter(rounds) if rounds else "") + chr(ord("A") + place)


def _places(drawn: DrawnGrid, option: Remedy) -> Iterator[tuple[list[float], tuple[float, ...]]]:
    """Each point that the option acts at, and the direction in which its mark gives way to others.

    A redispatch has the bus that goes up most and the one that goes down most.
    """
    grid, positions, effect = drawn.grid, drawn.embedding.positions, effect_of(option.event, drawn.grid)
    for line in effect.perturbed:
        along = positions[grid.to_bus[line]] - positions[grid.from_bus[line]]
        length = np.hypot(*along)
        yield drawn.surface.anchors[line].tolist(), tuple(_STRIDE * along / length) if length else (0.0, -_STRIDE)
    for split in effect.splits:
        # A busbar that takes no line would stand clear of all of them.
        clear = second_busbar(drawn, split._replace(lines=split.lines[:0])).away
        yield positions[split.bus].tolist(), tuple(_STRIDE * np.array(clear))
    if changes := effect.redispatched:
        for bus in (max(changes, key=changes.__getitem__), min(changes, key=changes.__getitem__)):
            yield positions[bus].tolist(), (0.0, _STRIDE)


def preview(change: FlowChange, remedy: Remedy) -> Scene:
    """``change`` is what the remedy alone does, starting from the flows after the event."""
    scene, line = compose(change, "cycle"), int(np.argmax(change.loading_before))
    picture = with_marked_lines(scene.picture, np.array([line]), "the line to relieve")
    keys = [replace(key, text=_PREVIEW_KEYS.get(key.text, key.text)) for key in picture.legend.keys]
    picture = replace(picture, legend=Legend(picture.legend.ramp, keys))
    summary = f"{order_words(change.drawn, remedy)}. {_opposition(change, line)} {_verdict(change, line)}"
    return replace(scene, picture=picture, summary=summary)


def _opposition(change: FlowChange, line: int) -> str:
    """How the remedy's flow change runs on the line that was loaded most."""
    name, before = line_name(change.drawn.grid, line), percent(change.loading_before[line])
    senses = listing(sense_words(change, change.cycle_flows)) if change.cycle_flows else ""
    if line in change.outage.failed:
        power, route = abs(change.outage.flows_before[line]), f" as cycle flows of up to {senses}" if senses else ""
        return f"That is the overloaded line itself, and its {megawatts(power)} reroutes{route}."
    cause = f"That sets off cycle flows of up to {senses}, which send" if senses else "That sends"
    against = f"{megawatts(abs(change.delta[line]))} against the flow on line {name}"
    return f"{cause} {against}: it falls from {before} to {loading_words(change, line)}."


def _verdict(change: FlowChange, relieved: int) -> str:
    worst = int(np.argmax(change.loading))
    name, loading = line_name(change.drawn.grid, worst), percent(change.loading[worst])
    is_same_line = percent(change.loading[relieved]) == loading
    if change.loading[worst] > OVERLOAD:
        return "That is not enough." if is_same_line else f"But line {name} is then at {loading}."
    return "No line is overloaded." if is_same_line else f"No line is overloaded; the highest is {loading}."
