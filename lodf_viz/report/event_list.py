"""The event beside the map: its actions, each with a link that takes it back, and the choice that is under way."""

from dataclasses import replace
from typing import Any

from lodf_viz.events import Event
from lodf_viz.events.action import Action
from lodf_viz.events.event import effect_of
from lodf_viz.model.grid_data import bus_index, lines_at
from lodf_viz.model.ids import several
from lodf_viz.report.choosing import split_at, with_action_replaced
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.panel import Anchor, Block, Choices, Group, Paragraph, Span
from lodf_viz.scene import FlowChange
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import bus_words, line_name
from lodf_viz.solver.outage import history, network_of

_RULES = {"spare": "All generators", "reference": "Reference bus"}


def event_blocks(link: Link, change: FlowChange) -> list[Block]:
    def row(action: Action) -> Block:
        words = _action_words(action, change)
        back = Anchor("×", with_action_replaced(link, action, None).href(), style="close", label=f"Take back: {words}")
        return Paragraph([Span(words), back], "action")

    actions = [*map(row, link.event.actions)]
    # The choice comes first, so that its buttons stay in place while the list grows.
    if link.splitting:
        return [*_split_chooser(link, change), *actions]
    if link.sending:
        source = bus_words(change.drawn.grid, bus_index(change.drawn.grid, link.sending))
        return [_instruction(link, f"Click the bus that is to receive the power from {source}.", "Cancel"), *actions]
    return [*actions, *_balance_chooser(link, change)]


def _action_words(action: Action, change: FlowChange) -> str:
    unnamed = replace(change.outage, event=Event([action]))
    return event_words(replace(change, outage=unnamed, effect=effect_of(unnamed.event, change.drawn.grid)))


def _instruction(link: Link, text: str, button: str) -> Block:
    leave = Anchor(button, link.without(*names_in("choosing")).href(), style="button")
    return Paragraph([Span(text), leave], "callout instruction")


def _split_chooser(link: Link, change: FlowChange) -> list[Block]:
    """A link for each line does what a click on it does. That serves the keyboard, and lines that are hard to hit."""
    grid, split = change.drawn.grid, split_at(link, link.splitting)
    bus, moved = bus_index(grid, link.splitting), [*several(split.lines)] if split else []
    options = [
        Anchor(line_name(grid, line), link.href(move=grid.line_ids[line]), grid.line_ids[line] in moved, "button")
        for line in lines_at(grid, bus)
    ]
    dispatch = change.drawn.dispatch
    for part, mw in (("generation", dispatch.generation[bus]), ("load", dispatch.demand[bus])):
        if split and (getattr(split, part) or abs(mw) > change.drawn.idle_flow):
            opposite: dict[str, Any] = {part: not getattr(split, part)}
            switched = with_action_replaced(link, split, replace(split, **opposite))
            options.append(Anchor(f"Its {part}", switched.href(), getattr(split, part), "button"))
    text = f"Click the lines of {bus_words(grid, bus)} that move to a second busbar."
    return [_instruction(link, text, "Done" if split else "Cancel"), Group(options, "options")]


def _balance_chooser(link: Link, change: FlowChange) -> list[Block]:
    """It is offered only if some generator has to make up for the event."""
    network = network_of(history(change.outage)[0])
    if abs(network.dispatch.generation - network.planned.generation).max(initial=0) <= change.drawn.idle_flow:
        return []
    rules = [
        Anchor(text, link.href(event=replace(link.event, balance=rule)), rule == link.event.balance)
        for rule, text in _RULES.items()
    ]
    return [Group([Span("Made up by"), Choices(rules)], "row")]
