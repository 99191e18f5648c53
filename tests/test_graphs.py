"""The shared graph routines, against networkx."""

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lodf_viz.support.graphs import components, first_spanning_forest

SIZE = 9
edge_lists = st.lists(st.tuples(*[st.integers(0, SIZE - 1)] * 2), max_size=20)


def ends(edges):
    return np.array(edges, np.intp).reshape(-1, 2).T


@given(edge_lists)
def test_components_are_numbered_in_the_order_of_their_first_node(edges):
    graph = nx.empty_graph(SIZE)
    graph.add_edges_from(edges)
    label = components(SIZE, *ends(edges))
    found = [np.flatnonzero(label == part).tolist() for part in range(label.max() + 1)]
    assert found == sorted(map(sorted, nx.connected_components(graph)))


@given(edge_lists)
def test_the_first_spanning_forest_takes_each_edge_that_closes_no_cycle(edges):
    graph, expected = nx.empty_graph(SIZE), []
    for at, edge in enumerate(edges):
        if not nx.has_path(graph, *edge):
            expected.append(at)
        graph.add_edge(*edge)
    assert first_spanning_forest(SIZE, *ends(edges)).tolist() == expected
