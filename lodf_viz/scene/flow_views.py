"""Pictures of the flows themselves: before an event, after it, and in the islands it leaves."""

from dataclasses import dataclass, replace
from itertools import chain, repeat

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.display import count, megawatts
from lodf_viz.scene import palette
from lodf_viz.scene.change import Change
from lodf_viz.scene.picture import Key, Legend, Mark, Picture, Ramp, directions, weights
from lodf_viz.solver.balance import Balance
from lodf_viz.studies import OVERLOAD, Ratings

_LETTERS, _MOST_ROWS = "ABCDEF", 100


@dataclass(frozen=True)
class IslandRow:
    """``letter`` is that of the island's tag on the map, if it has one."""

    letter: str
    ink: int
    buses: int
    shed_mw: float
    redispatch_mw: float


def before(change: Change) -> Picture:
    power = change.stage.solver.injections
    largest = np.abs(power).max(initial=0) or 1
    picture = _flows(change, change.outage.flows_before)
    keys = [
        *picture.legend.keys,
        Key("generator", palette.GENERATOR, f"net generation, up to {megawatts(max(power.max(), 0))}"),
        Key("load", palette.LOAD, f"net load, up to {megawatts(max(-power.min(), 0))}"),
    ]
    if len(change.perturbed):
        keys.append(Key("band", palette.ACCENT, "the chosen line"))
    return replace(picture, bus_power=power / largest, marked=change.perturbed, legend=Legend(keys=keys))


def after(change: Change, ratings: Ratings) -> Picture:
    flows = change.outage.flows
    loading = np.abs(flows) / ratings.mw
    picture = _flows(change, flows)
    rated = np.isfinite(ratings.mw)
    overloaded = np.flatnonzero(loading > OVERLOAD)
    keys = [*picture.legend.keys, Key("overload", palette.ALARM, f"overloaded: {len(overloaded):,}")]
    if not rated.all():
        keys.append(Key("line", palette.QUIET, "no rating"))
    return replace(
        picture,
        line_ink=np.where(rated, loading_inks(loading), palette.QUIET),
        line_label=np.where(rated & (picture.line_arrow != 0), 100 * loading, np.nan),
        label_name="Loading",
        unit="%",
        overloaded=overloaded,
        legend=Legend(loading_ramp("Loading", ratings), keys),
    )


def islands(change: Change) -> Picture:
    """The largest island stays dark; each other one gets a colour, and a tag with its balance."""
    grid, outage = change.stage.grid, change.outage
    inks = _island_inks(change)
    bus_ink = inks[outage.island_of_bus]
    tagged = zip(_LETTERS, _notable_islands(change), strict=False)
    marks = [_island_tag(change, island, letter, int(inks[island])) for letter, island in tagged]
    picture = _flows(change, outage.flows)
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


def island_rows(change: Change) -> list[IslandRow]:
    inks, balances = _island_inks(change), change.outage.balances
    return [
        IslandRow(
            letter, int(inks[island]), balances[island].buses, balances[island].shed_mw, balances[island].redispatch_mw
        )
        for letter, island in zip(chain(_LETTERS, repeat("")), _notable_islands(change)[:_MOST_ROWS], strict=False)
    ]


def loading_inks(loading: Floats) -> np.ndarray:
    return np.where(loading > OVERLOAD, palette.ALARM, palette.pick(palette.AMOUNT, loading))


def loading_ramp(title: str, ratings: Ratings) -> Ramp:
    assumed = " (assumed ratings)" if ratings.assumed.all() else ""
    return Ramp(title + assumed, palette.AMOUNT.tolist(), [(0, "0"), (0.5, "50"), (1, "100 %")])


def balance_words(balance: Balance) -> str:
    parts = []
    if balance.shed_mw > 1e-6:
        parts.append(f"{megawatts(balance.shed_mw)} shed")
    if abs(balance.redispatch_mw) > 1e-6:
        parts.append(f"{megawatts(balance.redispatch_mw, signed=True)} redispatched")
    return ", ".join(parts) or "still balanced"


def _island_inks(change: Change) -> Ints:
    outage = change.outage
    inks = np.empty(outage.islands, np.intp)
    by_size = np.argsort([-balance.buses for balance in outage.balances], kind="stable")
    inks[by_size] = np.append(palette.QUIET, np.resize(palette.GROUPS, outage.islands - 1))
    return inks


def _notable_islands(change: Change) -> list[int]:
    """Those that are rebalanced or where a line has just failed: by load shed, then by redispatch."""
    grid, outage = change.stage.grid, change.outage
    ends = np.union1d(grid.from_bus[outage.failed], grid.to_bus[outage.failed])
    touched = np.bincount(outage.island_of_bus[ends], minlength=outage.islands) > 0
    shed, moved = np.abs([(balance.shed_mw, balance.redispatch_mw) for balance in outage.balances]).T.round(6)
    return [
        island for island in np.lexsort((-moved, -shed)).tolist() if touched[island] or shed[island] or moved[island]
    ]


def _island_tag(change: Change, island: int, letter: str, ink: int) -> Mark:
    balance = change.outage.balances[island]
    points = change.stage.embedding.positions[change.outage.island_of_bus == island]
    x, y = points[np.argmin(((points - points.mean(axis=0)) ** 2).sum(axis=1))].tolist()
    text = f"{count(balance.buses, 'bus', 'buses')}: {balance_words(balance)}"
    return Mark("tag", x, y, text, palette.MUTED if ink == palette.QUIET else ink, letter)


def _flows(change: Change, flows: Floats) -> Picture:
    # The scale is that of the flows before, unless they grow past it, so that the views can be compared.
    largest = max(np.abs(change.outage.flows_before).max(initial=0), np.abs(flows).max(initial=0))
    arrows = directions(flows, change.stage.idle_flow)
    return Picture(
        line_ink=np.where(arrows != 0, palette.LINE, palette.QUIET),
        line_weight=weights(flows, largest),
        line_arrow=arrows,
        line_label=np.where(arrows != 0, np.abs(flows), np.nan),
        legend=Legend(keys=[Key("arrow", palette.LINE, f"flow up to {megawatts(largest)} (width: square root)")]),
    )
