"""The picture of a cut: the islands that it leaves, and how each is balanced."""

from dataclasses import dataclass, replace
from itertools import chain, repeat

import numpy as np

from lodf_viz.model.arrays import Ints
from lodf_viz.model.display import count, megawatts
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.flows import flow_picture
from lodf_viz.scene.picture import Key, Legend, Mark, Picture
from lodf_viz.solver.balance import Balance
from lodf_viz.support.graphs import components

_LETTERS, _MOST_ROWS = "ABCDEF", 100


@dataclass(frozen=True)
class IslandRow:
    """``letter`` is that of the island's tag on the map, if it has one."""

    letter: str
    ink: int
    buses: int
    shed_mw: float
    redispatch_mw: float


def islands(change: FlowChange) -> Picture:
    """The largest island stays dark; each other one gets a colour, and a tag with its balance."""
    grid, outage = change.drawn.grid, change.outage
    inks = _island_inks(outage.island_of_bus)
    bus_ink = inks[outage.island_of_bus]
    tagged = zip(_LETTERS, _notable_islands(change), strict=False)
    marks = [_island_tag(change, island, letter, int(inks[island])) for letter, island in tagged]
    picture = flow_picture(change, outage.flows)
    keys = [
        *picture.legend.keys,
        Key("line", palette.QUIET, "largest island"),
        Key("area", int(palette.GROUPS[0]), "other islands"),
    ]
    return replace(
        picture,
        line_ink=bus_ink[grid.from_bus],
        bus_ink=np.where(bus_ink == palette.QUIET, palette.PAPER, bus_ink),
        marks=marks,
        legend=Legend(keys=keys),
    )


def with_island_colours(picture: Picture, change: FlowChange, is_before: bool) -> Picture:
    """Colours the buses that are cut off, by this event or by a cascade's earlier steps."""
    grid, island_of_bus = change.drawn.grid, change.outage.island_of_bus
    if (island_of_bus < 0).any():  # The colour of buses then marks the removed ones.
        return picture
    if is_before and change.outage.cut:
        live = np.setdiff1d(np.arange(grid.line_count), change.tripped_earlier)
        island_of_bus = components(grid.bus_count, grid.from_bus[live], grid.to_bus[live])
    if island_of_bus.max(initial=-1) < change.drawn.solver.topology.islands:
        return picture
    inks = _island_inks(island_of_bus)[island_of_bus]
    when = "" if change.outage.cut and not is_before else " earlier"
    keys = [*picture.legend.keys, Key("area", int(palette.GROUPS[0]), f"islands, cut off{when}")]
    bus_ink = np.where(inks == palette.QUIET, palette.PAPER, inks)
    return replace(picture, bus_ink=bus_ink, legend=Legend(picture.legend.ramp, keys))


def island_rows(change: FlowChange) -> list[IslandRow]:
    inks, balances = _island_inks(change.outage.island_of_bus), change.outage.balances
    return [
        IslandRow(
            letter, int(inks[island]), balances[island].buses, balances[island].shed_mw, balances[island].redispatch_mw
        )
        for letter, island in zip(chain(_LETTERS, repeat("")), _notable_islands(change)[:_MOST_ROWS], strict=False)
    ]


def balance_words(balance: Balance) -> str:
    parts = []
    if balance.shed_mw > 1e-6:
        parts.append(f"{megawatts(balance.shed_mw)} shed")
    if abs(balance.redispatch_mw) > 1e-6:
        parts.append(f"{megawatts(balance.redispatch_mw, signed=True)} redispatched")
    return ", ".join(parts) or "still balanced"


def _island_inks(island_of_bus: Ints) -> Ints:
    sizes = np.bincount(island_of_bus)
    inks = np.empty(len(sizes), np.intp)
    inks[np.argsort(-sizes, kind="stable")] = np.append(palette.QUIET, np.resize(palette.GROUPS, len(sizes) - 1))
    return inks


def _notable_islands(change: FlowChange) -> list[int]:
    """Those that are rebalanced or where a line has just failed: by load shed, then by redispatch."""
    grid, outage = change.drawn.grid, change.outage
    ends = np.union1d(grid.from_bus[outage.failed], grid.to_bus[outage.failed])
    touched = np.bincount(outage.island_of_bus[ends], minlength=outage.islands) > 0
    shed, moved = np.abs([(balance.shed_mw, balance.redispatch_mw) for balance in outage.balances]).T.round(6)
    return [
        island for island in np.lexsort((-moved, -shed)).tolist() if touched[island] or shed[island] or moved[island]
    ]


def _island_tag(change: FlowChange, island: int, letter: str, ink: int) -> Mark:
    balance = change.outage.balances[island]
    points = change.drawn.embedding.positions[change.outage.island_of_bus == island]
    x, y = points[np.argmin(((points - points.mean(axis=0)) ** 2).sum(axis=1))].tolist()
    text = f"{count(balance.buses, 'bus', 'buses')}: {balance_words(balance)}"
    return Mark("tag", x, y, text, palette.MUTED if ink == palette.QUIET else ink, letter)
