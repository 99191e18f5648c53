"""Setting up a split or a transfer by clicks.

While a link has ``splitting=BUS``, a click on a line adds ``move=LINE``. While it has ``sending=BUS``, a click on a
bus adds ``to=BUS``. The transfer's slider adds ``mw``. Each of those three becomes part of the event here, so the
page never has to write an event's text.

With ``alone=1`` the new action replaces the event. That waits for the first click, so cancelling loses nothing.
"""

from dataclasses import replace
from math import floor, log10

import numpy as np

from lodf_viz.events import Split, Transfer
from lodf_viz.events.action import Action, bus_id
from lodf_viz.model.errors import GridError
from lodf_viz.model.ids import several
from lodf_viz.report.link import Link, names_in
from lodf_viz.solver import Solver

_USUAL_TRANSFER_MW = 100.0


def with_choice_made(link: Link, solver: Solver) -> tuple[Link, list[str]]:
    """The link after the click or the drag. If that cannot be used, it is the link before, with a message."""
    if not (link.is_choosing or link.move or link.to or link.mw is not None):
        return link, []
    grid, done = solver.grid, link.without(*names_in("choosing"))
    waiting = done
    try:
        if link.splitting:
            waiting = replace(done, splitting=bus_id(grid, link.splitting), alone=link.alone)
        elif link.sending:
            waiting = replace(done, sending=bus_id(grid, link.sending), alone=link.alone)

        start = replace(waiting.with_actions([]), alone=False) if waiting.alone else waiting
        if waiting.splitting and link.move:
            chosen = with_line_switched(start, grid.line_ids[grid.line_index(link.move)])
        elif waiting.sending and link.to:
            transfer = Transfer(waiting.sending, link.to, usual_transfer_mw(solver)).with_ids(grid)
            chosen = start.without("sending").with_actions([*start.event.actions, transfer])
        elif link.mw is not None and (last := last_transfer(link)):
            return with_action_replaced(waiting, last, replace(last, mw=link.mw)), []
        else:
            return waiting, []
        solver.apply(chosen.event)
    except GridError as error:
        return waiting, [str(error)[:400]]
    return chosen, []


def split_at(link: Link, bus: str) -> Split | None:
    return next((action for action in link.event.actions if isinstance(action, Split) and action.bus == bus), None)


def last_transfer(link: Link) -> Transfer | None:
    """The one that the slider acts on."""
    return next((action for action in reversed(link.event.actions) if isinstance(action, Transfer)), None)


def with_line_switched(link: Link, line: str) -> Link:
    """With this line on the other busbar of the bus that is being split. With no line left, there is no split."""
    split = split_at(link, link.splitting)
    if split is None:
        return link.with_actions([*link.event.actions, Split(link.splitting, [line])])
    moved = [*several(split.lines)]
    lines = [other for other in moved if other != line] if line in moved else [*moved, line]
    return with_action_replaced(link, split, replace(split, lines=lines) if lines else None)


def with_action_replaced(link: Link, old: Action, new: Action | None) -> Link:
    """With None, the action is taken back. It is told from an equal one by its identity."""
    actions = (new if action is old else action for action in link.event.actions)
    return link.with_actions([action for action in actions if action is not None])


def usual_transfer_mw(solver: Solver) -> float:
    """100 MW makes each line's change read as a percentage. A grid with smaller flows gets a smaller power of ten."""
    largest = float(np.abs(solver.flows).max(initial=0))
    return min(10.0 ** floor(log10(largest)), _USUAL_TRANSFER_MW) if largest > 1e-6 else _USUAL_TRANSFER_MW
