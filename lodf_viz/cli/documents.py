"""Results as plain values for strict JSON. Numbers are not rounded."""

from math import isfinite
from typing import TYPE_CHECKING, Any

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.grid import Grid
from lodf_viz.solver import Outage, Solver

if TYPE_CHECKING:
    from lodf_viz.embedding import Embedding
    from lodf_viz.studies import Blocks, Risk, Watch


def notes(grid: Grid, texts: list[str]) -> dict[str, Any]:
    return {"notes": texts, "warnings": list(grid.warnings)}


def outage(event: Outage) -> dict[str, Any]:
    grid = event.grid
    flows = zip(grid.line_ids, event.flows_before.tolist(), event.flows.tolist(), strict=True)
    lines = []
    for line, (id_, before, after) in enumerate(flows):
        start, end = grid.ends(line)
        lines.append({"id": id_, "from": start, "to": end, "flow_before": before, "flow_after": after})
    return {"lines": lines, "islands": event.islands, "shed_mw": event.shed_mw}


def drawn_outage(event: Outage, embedding: "Embedding") -> dict[str, Any]:
    document, flows = outage(event), embedding.cycle_flows(event)
    for line in document["lines"]:
        line["path"] = embedding.path(line["id"]).tolist()
    places = zip(event.grid.bus_ids, embedding.positions.tolist(), strict=True)
    faces = zip(embedding.faces, flows.values.tolist(), flows.dual_distance.tolist(), strict=True)
    return document | {
        "buses": [{"id": id_, "x": x, "y": y} for id_, (x, y) in places],
        "crossings": embedding.crossings,
        "faces": [
            {
                "rings": [ring.tolist() for ring in rings],
                "cycle_flow": flow if isfinite(flow) else None,
                "dual_distance": int(distance) if isfinite(distance) else None,
            }
            for rings, flow, distance in faces
        ],
    }


def watch(event: Outage, found: "Watch") -> dict[str, Any]:
    flow = float(event.flows[found.grid.line_index(found.line)])
    return {
        "line": found.line,
        "flow": flow,
        "lines": _per_line(found.grid, threats=found.threats, braess=found.braess),
    }


def risk(found: "Risk") -> dict[str, Any]:
    values = {"mean": found.mean, "std": found.std, "rating": found.ratings.mw}
    return {"lines": _per_line(found.outage.grid, **values, overload_probability=found.overload_probability)}


def blocks(found: "Blocks") -> dict[str, Any]:
    lines = _per_line(found.grid, block=found.block_of_line)
    return {"count": found.count, "bridges": list(found.bridges), "lines": lines}


def _per_line(grid: Grid, **arrays: Floats | Ints) -> list[dict[str, Any]]:
    rows = zip(grid.line_ids, *(values.tolist() for values in arrays.values()), strict=True)
    return [
        {"id": id_} | {name: value if isfinite(value) else None for name, value in zip(arrays, row, strict=True)}
        for id_, *row in rows
    ]


def info(solver: Solver) -> dict[str, Any]:
    grid, topology = solver.grid, solver.topology
    return {
        "buses": grid.bus_count,
        "lines": grid.line_count,
        "cycles": int(topology.cycles),
        "bridges": int(topology.is_bridge.sum()),
        "islands": int(topology.islands),
        "planar": _is_planar(grid, ~topology.is_bridge),
    }


def _is_planar(grid: Grid, in_loop: Bools) -> bool:
    """Whether some drawing has no crossings. Bridges never force one."""
    import networkx

    ends = zip(grid.from_bus[in_loop].tolist(), grid.to_bus[in_loop].tolist(), strict=True)
    graph = networkx.Graph()
    graph.add_edges_from((start, end) for start, end in ends if start != end)
    return bool(networkx.is_planar(graph))
