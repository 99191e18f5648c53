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
from lodf_viz.solver.outage import network_of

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
    grid, outage, network = change.drawn.grid, change.outage, change.network
    inks = _island_inks(network.island_of_busbar)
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
        line_ink=inks[network.island_of_busbar[network.busbars.ends[0][: grid.line_count]]],
        bus_ink=np.where(bus_ink == palette.QUIET, palette.PAPER, bus_ink),
        marks=marks,
        legend=Legend(keys=keys),
    )


def with_island_colours(picture: Picture, change: FlowChange, is_before: bool) -> Picture:
    """Colours the buses that are cut off, by this event or by a cascade's earlier steps."""
    outage, island_of_busbar = change.outage, change.network.island_of_busbar
    # The colour of buses may have another use, such as marking the removed ones.
    if picture.bus_ink is not None or (island_of_busbar < 0).any() or (is_before and outage.cut and not outage.earlier):
        return picture
    if is_before and outage.earlier:
        island_of_busbar = network_of(outage.earlier).island_of_busbar
    lost = change.network.effect.lost_buses
    if island_of_busbar.max(initial=-1) < change.drawn.solver.topology.islands + len(lost):
        return picture
    inks = _island_inks(island_of_busbar)[island_of_busbar[: outage.grid.bus_count]]
    inks[lost] = palette.QUIET
    when = "" if change.outage.cut and not is_before else " earlier"
    keys = [*picture.legend.keys, Key("area", int(palette.GROUPS[0]), f"islands, cut off{when}")]
    bus_ink = np.where(inks == palette.QUIET, palette.PAPER, inks)
    return replace(picture, bus_ink=bus_ink, legend=Legend(picture.legend.ramp, keys))


def island_rows(change: FlowChange) -> list[IslandRow]:
    inks, balances = _island_inks(change.network.island_of_busbar), change.outage.balances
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
    """Those that are rebalanced or where a line or a coupler has just opened: by load shed, then by redispatch."""
    outage, network = change.outage, change.network
    opened = np.append(outage.failed, network.busbars.couplers) if change.effect.splits else outage.failed
    ends = np.union1d(*(side[opened] for side in network.busbars.ends))
    touched = np.bincount(network.island_of_busbar[ends], minlength=outage.islands) > 0
    shed, moved = np.abs([(balance.shed_mw, balance.redispatch_mw) for balance in outage.balances]).T.round(6)
    return [
        island for island in np.lexsort((-moved, -shed)).tolist() if touched[island] or shed[island] or moved[island]
    ]


def _island_tag(change: FlowChange, island: int, letter: str, ink: int) -> Mark:
    balance = change.outage.balances[island]
    points = change.drawn.embedding.positions[change.network.busbars.bus[change.network.island_of_busbar == island]]
    x, y = points[np.argmin(((points - points.mean(axis=0)) ** 2).sum(axis=1))].tolist()
    text = f"{count(balance.buses, 'bus', 'buses')}: {balance_words(balance)}"
    return Mark("tag", x, y, text, palette.MUTED if ink == palette.QUIET else ink, letter)
