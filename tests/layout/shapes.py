"""Graphs and positions that are hard to draw, for the tests and the benchmarks."""

from dataclasses import replace

import networkx as nx
import numpy as np

import lodf_viz as lv


def stars_in_a_row(hubs, spurs):
    graph = nx.path_graph(hubs)
    graph.add_edges_from((spur % hubs, hubs + spur) for spur in range(hubs * spurs))
    return graph


def fan(size):
    graph = nx.path_graph(size)
    graph.add_edges_from(("hub", bus) for bus in range(size))
    return graph


def chains_on_a_hub(chains, length):
    graph = nx.Graph()
    for chain in range(chains):
        nx.add_path(graph, ["hub", *range(chain * length, (chain + 1) * length)])
    return graph


def chains_between_hubs(chains, length):
    graph = chains_on_a_hub(chains, length)
    graph.add_edges_from(("other hub", (chain + 1) * length - 1) for chain in range(chains))
    return graph


def with_a_spur_on_each_bus(graph):
    return nx.Graph([*graph.edges, *((bus, ("spur", bus)) for bus in graph)])


def lattice_with_a_star(side, spurs):
    graph = nx.grid_2d_graph(side, side)
    graph.add_edges_from(((side // 2, side // 2), spur) for spur in range(spurs))
    return graph


def lattice_with_a_hub(side, spokes):
    graph = nx.grid_2d_graph(side, side)
    chosen = np.random.default_rng(0).choice(side**2, spokes, replace=False)
    graph.add_edges_from(("hub", divmod(bus, side)) for bus in chosen.tolist())
    return graph


def at_random_positions(side):
    grid = lv.load(f"square:{side}")
    return replace(grid, example="", positions=np.random.default_rng(0).random((grid.bus_count, 2)))
