"""DC flows and line outages by the dual method."""

from lodf_viz.solver.balance import Balance
from lodf_viz.solver.dual import Solver
from lodf_viz.solver.export import write_matrix
from lodf_viz.solver.outage import Outage
from lodf_viz.solver.structure import Topology, topology

__all__ = ["Balance", "Outage", "Solver", "Topology", "topology", "write_matrix"]
