"""What can happen to a grid. An ``Event`` is a list of actions, and ``Solver.apply`` gives the flows that follow."""

from lodf_viz.events.event import Event
from lodf_viz.events.fail import Fail
from lodf_viz.events.lose_bus import LoseBus
from lodf_viz.events.redispatch import Redispatch
from lodf_viz.events.scale import Scale
from lodf_viz.events.shift import Shift
from lodf_viz.events.split import Split
from lodf_viz.events.transfer import Transfer
from lodf_viz.events.trip import Trip

__all__ = ["Event", "Fail", "LoseBus", "Redispatch", "Scale", "Shift", "Split", "Transfer", "Trip"]
