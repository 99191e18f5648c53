"""Grids from graphs, and the quality of a drawing, measured by shapely and none of the layout's own code."""

import networkx as nx
import numpy as np
import shapely

from tests.solver.grids import make_grid


def grid_of(graph, **fields):
    graph = nx.convert_node_labels_to_integers(graph)
    return make_grid([(u, v, 1) for u, v in graph.edges()], np.zeros(len(graph)), **fields)


def pairs_of(grid):
    ends = zip(grid.from_bus.tolist(), grid.to_bus.tolist(), strict=True)
    return sorted({(min(pair), max(pair)) for pair in ends if pair[0] != pair[1]})


class Measured:
    def __init__(self, grid, positions, bends=None):
        self.pairs = np.array(pairs_of(grid), int).reshape(-1, 2)
        paths = [[positions[u], *(bends or {}).get((u, v), ()), positions[v]] for u, v in self.pairs.tolist()]
        self.lines = np.array([shapely.LineString(path) for path in paths], object)
        self.buses = shapely.points(positions)
        self.size = np.ptp(shapely.get_coordinates([*self.lines, *self.buses]), axis=0)

    @property
    def crossings(self):
        """The places where two corridors meet, other than at a bus of both."""
        one, other = shapely.STRtree(self.lines).query(self.lines, "intersects")
        one, other = one[one < other], other[one < other]
        meetings = shapely.get_num_geometries(shapely.intersection(self.lines[one], self.lines[other]))
        return int(meetings.sum() - (self.pairs[one, :, None] == self.pairs[other, None]).sum())

    @property
    def clearance(self):
        """The least distance from a bus to a line that does not end there, as a share of the longer side."""
        least = np.inf
        reach = 2 * self.size.max() / np.sqrt(len(self.buses))
        while not np.isfinite(least) and reach < 4 * self.size.max():
            bus, line = shapely.STRtree(self.lines).query(self.buses, "dwithin", reach)
            foreign = (self.pairs[line] != bus[:, None]).all(axis=1)
            least = shapely.distance(self.buses[bus[foreign]], self.lines[line[foreign]]).min(initial=np.inf)
            reach *= 2
        return least / self.size.max()

    @property
    def faces(self):
        return shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(self.lines))))


def measured(grid, drawing):
    return Measured(grid, drawing.positions, drawing.bends)
