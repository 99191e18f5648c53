"""Random edits, applied both to a Grid and to plain dicts that share no code with it."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import lodf_viz as lv
from tests.edits.ring import EMPTY

_KINDS = ["bus", "line", "new bus", "new line", "new line", "new line", "no bus", "no line", "move"]
#: Reactances and powers are drawn from a seed, since Hypothesis favours values that cancel.
sequences = st.tuples(
    st.sampled_from(["empty", "case5", "case14", "random:12"]),
    st.lists(st.sampled_from(_KINDS), min_size=1, max_size=14),
    st.integers(0, 2**32 - 1),
)


@dataclass
class Model:
    buses: dict
    lines: dict
    references: list

    @classmethod
    def of(cls, grid):
        buses = {
            id_: {"generation": grid.generation[at], "demand": grid.demand[at], "capacity": grid.capacity[at]}
            for at, id_ in enumerate(grid.bus_ids)
        }
        lines = {
            id_: {"ends": grid.ends(at), "reactance": grid.reactance[at], "rating": grid.rating[at], "shift_degrees": 0}
            for at, id_ in enumerate(grid.line_ids)
        }
        return cls(buses, lines, [grid.bus_ids[bus] for bus in grid.reference_buses])

    def flows(self):
        """MW by line id, from a nodal solve. Loads are positive, so an island without a generator gets nothing."""
        graph = nx.Graph([line["ends"] for line in self.lines.values()])
        power = {id_: bus["generation"] - bus["demand"] for id_, bus in self.buses.items()}
        for island in nx.connected_components(graph):
            members = [id_ for id_ in self.buses if id_ in island]
            largest = max(members, key=lambda id_: self.buses[id_]["capacity"])
            slack = next((id_ for id_ in self.references if id_ in island), None)
            if slack is None and not self.buses[largest]["capacity"]:
                power |= dict.fromkeys(island, 0)
            power[slack or largest] -= sum(power[id_] for id_ in island)
        nodes = [*graph]
        k = np.zeros((len(nodes), len(self.lines)))
        for at, line in enumerate(self.lines.values()):
            k[[nodes.index(end) for end in line["ends"]], at] = 1, -1
        b = np.array([100 / line["reactance"] for line in self.lines.values()])
        driven = b * np.radians([line["shift_degrees"] for line in self.lines.values()])
        angles = np.linalg.pinv((k * b) @ k.T, rcond=1e-12) @ ([power[id_] for id_ in nodes] + k @ driven)
        return dict(zip(self.lines, b * (k.T @ angles) - driven, strict=True))


def start_of(name):
    return EMPTY if name == "empty" else lv.load(name)


def edited(sequence):
    """The grid and its model, at the start and after each edit."""
    name, kinds, seed = sequence
    rng, grid = np.random.default_rng(seed), start_of(name)
    model = Model.of(grid)
    yield grid, model
    for step, kind in enumerate(["new bus"] * 3 * (name == "empty") + kinds):
        grid = _edit(grid, model, kind, f"n{step}", rng)
        yield grid, model


def _edit(grid, model, kind, new_id, rng):
    def some(**values):
        return {key: value for key, value in values.items() if rng.random() < 0.6}

    power = some(generation=rng.uniform(0, 90), demand=rng.uniform(0, 60))
    values = some(reactance=rng.uniform(0.02, 0.5), rating=rng.uniform(0, 99), shift_degrees=rng.normal(0, 3))
    buses, lines = (rng.permutation([*ids]).tolist() for ids in (model.buses, model.lines))
    if kind == "new bus" or len(buses) < 2:
        model.buses[new_id] = {"generation": 0, "demand": 0, "capacity": power.get("generation", 0)} | power
        return grid.with_new_bus(new_id, **power, **some(position=rng.uniform(0, 4, 2)))
    if kind == "bus":
        bus = model.buses[buses[0]]
        bus |= power | {"capacity": max(bus["capacity"], power.get("generation", 0))}
        return grid.with_bus(buses[0], **power)
    if kind == "move":
        return grid.with_bus(buses[0], position=rng.uniform(0, 4, 2))
    if kind == "no bus":
        del model.buses[buses[0]]
        model.lines = {id_: line for id_, line in model.lines.items() if buses[0] not in line["ends"]}
        return grid.without(buses=[buses[0]])
    if kind == "new line" or not lines:
        values.setdefault("reactance", 0.1)
        model.lines[new_id] = {"ends": buses[:2], "rating": 0, "shift_degrees": 0} | values
        return grid.with_new_line(new_id, *buses[:2], **values)
    if kind == "line":
        model.lines[lines[0]] |= values
        return grid.with_line(lines[0], **values)
    del model.lines[lines[0]]
    return grid.without(lines=[lines[0]])


def last(sequence):
    return [*edited(sequence)][-1]
