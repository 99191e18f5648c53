"""What can happen to a grid. An ``Event`` is a list of actions, and ``Solver.apply`` gives the flows that follow."""

from lodf_viz.events.event import Event
from lodf_viz.events.fail import Fail
from lodf_viz.events.scale import Scale
from lodf_viz.events.shift import Shift

__all__ = ["Event", "Fail", "Scale", "Shift"]
