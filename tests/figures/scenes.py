"""Grids and scenes that the figures' tests share."""

from dataclasses import replace
from functools import cache

import numpy as np

import lodf_viz as lv
from lodf_viz.scene import DrawnGrid, FlowChange

HOSTILE = ('<b>&amp;"x"</b>', r"$\frac{1$", "=1+1", "-5", "Köln\x1b\n東京", "@a,b;=c")


@cache
def drawn_grid(name):
    return DrawnGrid(lv.embed(lv.load(name)))


def change_of(drawn, *fail, scale=None):
    drawn = drawn_grid(drawn) if isinstance(drawn, str) else drawn
    return FlowChange.of(drawn, drawn.solver.outage(fail, scale))


def grid_at(positions, ends, **fields):
    """A drawn grid with x = 1, in which the first bus feeds 1 MW to each other one."""
    buses, (from_bus, to_bus) = len(positions), np.reshape(ends, (-1, 2)).T
    defaults = {
        "bus_ids": [str(bus) for bus in range(buses)],
        "line_ids": [str(line) for line in range(len(from_bus))],
        "reactance": np.ones(len(from_bus)),
        "generation": [buses - 1] + [0] * (buses - 1),
        "demand": [0] + [1] * (buses - 1),
    }
    return DrawnGrid(lv.embed(lv.Grid(from_bus=from_bus, to_bus=to_bus, positions=positions, **defaults | fields)))


def with_hostile_names():
    grid = lv.load("case5")
    grid = replace(grid, name=HOSTILE[0], credit=HOSTILE[1], line_ids=HOSTILE, bus_ids=HOSTILE[:5], bus_names=())
    return DrawnGrid(lv.embed(grid))


def with_hole():
    """A triangle hangs by one line inside a square, and a transformer of no length at one corner."""
    positions = [(0, 0), (6, 0), (6, 6), (0, 6), (2, 2), (4, 2), (3, 4), (6, 6)]
    return grid_at(positions, [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (4, 5), (5, 6), (6, 4), (2, 7), (2, 7)])
