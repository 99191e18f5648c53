"""The automatic layout."""

import networkx as nx
import numpy as np

from lodf_viz.arrays import Ints
from lodf_viz.layout.graph import as_networkx
from lodf_viz.layout.sketch import Sketch
from lodf_viz.progress import Progress, silent


def lay_out(size: int, edges: Ints, *, progress: Progress = silent) -> Sketch:
    graph = as_networkx(edges.tolist())
    graph.add_nodes_from(range(size))
    places = nx.planar_layout(graph) if nx.is_planar(graph) else nx.spring_layout(graph, seed=0)
    points = np.array([places[bus] for bus in range(size)]).reshape(-1, 2)
    return Sketch(size, points * np.sqrt(size), edges.tolist())
