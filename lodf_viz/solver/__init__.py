"""DC flows and line outages by the dual method."""

from lodf_viz.solver.balance import Balance
from lodf_viz.solver.comparison import compare
from lodf_viz.solver.matrix_file import write_matrix
from lodf_viz.solver.outage import Outage
from lodf_viz.solver.solver import Solver
from lodf_viz.solver.topology import Topology, topology

__all__ = ["Balance", "Outage", "Solver", "Topology", "compare", "topology", "write_matrix"]
