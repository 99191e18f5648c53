"""What a view is."""

from collections.abc import Callable
from dataclasses import dataclass

from lodf_viz.scene import sentences
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Picture


@dataclass(frozen=True)
class ViewOptions:
    """``continuum`` asks for the dipole of an endless sheet beside a lattice's field."""

    continuum: bool = False


@dataclass(frozen=True)
class View:
    """One way to picture an event.

    Attributes
    ----------
    paint
        The picture, without the marks of the event itself.
    needs_cycle_flows
        With no event such a view gives way to the flows, after a cut to the islands, and after another change
        of power to the change of flow.
    shows_intact_grid
        The event has not happened yet in the picture, so its lines are only pointed out.
    in_toolbar
        Otherwise the Display menu offers it.
    sentence
        What is said above the picture.
    obstacle
        Why it cannot show a change, or nothing if it can.
    """

    title: str
    paint: Callable[[FlowChange, ViewOptions], Picture]
    needs_cycle_flows: bool = False
    shows_intact_grid: bool = False
    in_toolbar: bool = True
    sentence: Callable[[FlowChange], str] = sentences.summary
    obstacle: Callable[[FlowChange], str] = lambda _: ""
