"""The nodal method with every trick of the dual solver, as the fair rival of the paper's Table I.

It has the same factorisation, inversion by stages, batches and threads. It too skips bridges and solves once
for lines in series, and it needs no cycle basis. It may form B⁻¹ whatever memory that takes.
"""

import numpy as np
from scipy import sparse

from lodf_viz.solver.grid_graph import GridGraph
from lodf_viz.solver.matrices import outage_rows
from lodf_viz.solver.sparse_lu import SparseLU
from lodf_viz.solver.sparse_rows import RowSolver
from lodf_viz.support.graphs import components


def nodal_lodf(grid):
    """LODF_kℓ = H_kℓ / (1 − H_ℓℓ), with H = X⁻¹KᵗB⁻¹K and B = KX⁻¹Kᵗ."""
    size, lines = grid.line_count, np.arange(grid.line_count)
    graph = GridGraph(grid.bus_count, grid.from_bus, grid.to_bus)
    bridges = graph.is_bridge

    # No outage moves a bridge's flow, so its ends become one node. That makes B smaller.
    node = components(grid.bus_count, grid.from_bus[bridges], grid.to_bus[bridges])
    ends = np.append(node[grid.from_bus], node[grid.to_bus])
    incidence = sparse.csr_array((np.repeat([1.0, -1.0], size), (np.tile(lines, 2), ends)))
    grounded = node[np.unique(graph.island_of_bus, return_index=True)[1]]
    incidence = incidence[:, np.delete(np.arange(incidence.shape[1]), grounded)]
    incidence.eliminate_zeros()
    to_flows = sparse.diags_array(1 / grid.reactance) @ incidence
    factors = SparseLU((incidence.T @ to_flows).tocsc(), definite=bool((grid.reactance > 0).all()))

    def prepare():
        solve = RowSolver(factors, incidence, invert=True)

        def columns(failed):
            angles, across = solve(failed)
            angles /= 1 - across / grid.reactance[failed]
            shares = to_flows @ angles
            shares[failed, np.arange(len(failed))] = -1
            return shares

        return columns

    return outage_rows(graph, prepare, lines, size).T
