"""Remedies in words, for the notes, the command line, the app and the report alike."""

from collections.abc import Callable

from lodf_viz.events import Fail, Redispatch, Shift, Split
from lodf_viz.events.action import Action
from lodf_viz.model.display import count, listing, megawatts, number, percent
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import bus_index
from lodf_viz.model.ids import several
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.studies.relief.results import Remedies, Remedy

#: Gives what a line or a bus is called, by its index.
Namer = Callable[[Grid, int], str]

DC_ONLY = "Only the DC flows are checked: voltages and stability are not."
NOTHING_TO_RELIEVE = "No line is overloaded, so there is nothing to relieve."


def floor_words(found: Remedies) -> str:
    """``No switching can help: 840 MW must cross lines 3, 4 and 7, which are rated for 700 MW.``"""
    if not found.bottleneck:
        return ""
    lines = found.ratings.grid.line_indices(found.bottleneck)
    rated, is_one = float(found.ratings.mw[lines].sum()), len(lines) == 1
    names = f"line {found.bottleneck[0]}" if is_one else f"lines {listing(found.bottleneck, most=6)}"
    rating = "assumed to be rated" if found.ratings.assumed[lines].any() else "rated"
    limit = f"{'is' if is_one else 'are'} {rating} for {megawatts(rated)}"
    cause = f"{megawatts(found.floor * rated)} must cross {names}, which {limit}"
    if found.floor <= OVERLOAD:
        return f"No switching can bring the worst loading below a floor of {percent(found.floor)}, since {cause}."
    helps_a_little = any(option.kind != "redispatch" for option in found.options)
    return f"No switching can help{' enough' if helps_a_little else ''}: {cause}. That is {percent(found.floor)}."


def remedy_words(grid: Grid, remedy: Remedy, line_name: Namer, bus_name: Namer) -> str:
    """What to do, as an order: ``open line 25 (15–16)``."""

    def words(action: Action) -> str:
        match action:
            case Fail(line):
                return f"open line {line_name(grid, grid.line_index(line))}"
            case Shift(line, degrees):
                return f"shift line {line_name(grid, grid.line_index(line))} by {number(degrees, signed=True)}°"
            case Split(bus, lines):
                first, *others = map(str, several(lines))
                moved = [f"lines {first}", *others] if others else [f"line {first}"]
                moved += [f"the {part}" for part in ("generation", "load") if getattr(action, part)]
                return f"split {bus_name(grid, bus_index(grid, bus))}, moving {listing(moved, most=8)}"
        assert isinstance(action, Redispatch)
        changes = sorted(action.pairs(), key=lambda pair: pair[1])
        return _redispatch_words(remedy, [bus_name(grid, bus_index(grid, bus)) for bus, _ in changes])

    return "; ".join(map(words, remedy.event.actions))


def _redispatch_words(remedy: Remedy, buses: list[str]) -> str:
    """``buses`` runs from the one that goes down most to the one that goes up most."""
    if remedy.shed_mw:
        moving = f" and move {megawatts(remedy.mw)} of generation" if remedy.mw else ""
        return f"shed {megawatts(remedy.shed_mw)} of load{moving}, at {count(len(buses), 'bus', 'buses')}"
    among = f" among {len(buses):,} buses, most" if len(buses) > 2 else ""
    return f"move {megawatts(remedy.mw)} of generation{among} from {buses[0]} to {buses[-1]}"
