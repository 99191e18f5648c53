"""The menu that a click on a bus opens, with the actions that apply there."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.events import LoseBus, Trip
from lodf_viz.model.display import megawatts
from lodf_viz.model.grid_data import bus_index, lines_at
from lodf_viz.report.choosing import split_at, with_action_replaced
from lodf_viz.report.link import Link, names_in
from lodf_viz.scene import DrawnGrid
from lodf_viz.scene.names import bus_title
from lodf_viz.solver.event_power import LEAST_GENERATION_MW

_MOST_BUSES = 8


@dataclass(frozen=True)
class MenuEntry:
    """The links in which its action is the whole event, and in which it is added to the present one."""

    text: str
    alone: str
    added: str


@dataclass(frozen=True)
class BusMenu:
    title: str
    entries: list[MenuEntry]


def bus_menus(link: Link, drawn: DrawnGrid, name: str) -> list[BusMenu]:
    """The menu of this bus, and then those of the other buses in the same place, as a substation has them."""
    grid, positions, clicked = drawn.grid, drawn.embedding.positions, bus_index(drawn.grid, name)
    others = [bus for bus in np.flatnonzero((positions == positions[clicked]).all(axis=1)).tolist() if bus != clicked]

    def menu(bus: int) -> BusMenu:
        return BusMenu(bus_title(grid, bus), [*_entries(link.without(*names_in("choosing")), drawn, bus)])

    return [*map(menu, [clicked, *others][:_MOST_BUSES])]


def _entries(link: Link, drawn: DrawnGrid, bus: int) -> Iterator[MenuEntry]:
    id_, generation, actions = drawn.grid.bus_ids[bus], drawn.dispatch.generation[bus], link.event.actions
    lines = len(lines_at(drawn.grid, bus))

    def starting(text: str, action: Trip | LoseBus) -> MenuEntry:
        return MenuEntry(text, link.with_actions([action]).href(), link.with_actions([*actions, action]).href())

    def choosing(text: str, **bus_to_set_up: str) -> MenuEntry:
        return MenuEntry(text, link.href(**bus_to_set_up, alone=link.has_event), link.href(**bus_to_set_up))

    def changing(text: str, target: Link) -> MenuEntry:
        return MenuEntry(text, target.href(), target.href())

    if loss := next((action for action in actions if action == LoseBus(id_)), None):
        yield changing("Restore the bus", with_action_replaced(link, loss, None))
        return
    if trip := next((action for action in actions if isinstance(action, Trip) and action.bus == id_), None):
        yield changing("Restore its generation", with_action_replaced(link, trip, None))
    elif generation >= LEAST_GENERATION_MW:
        yield starting(f"Trip its generation ({megawatts(generation)})", Trip(id_))
    yield starting("Lose the bus", LoseBus(id_))
    if split_at(link, id_):
        yield changing("Change the split…", replace(link, splitting=id_))
    elif lines > 1:
        yield choosing("Split it…", splitting=id_)
    if lines:
        yield choosing("Send power from here…", sending=id_)
