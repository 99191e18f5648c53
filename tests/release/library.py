"""Observes the Python interface: names, signatures and numbers."""

import inspect
from functools import cache

import numpy as np

import lodf_viz as lv
from tests.release.recording import COORDS, GRID, plain

EXAMPLES = ("case5", "case14", "case30", "case39", "case57", "case118", "case300", "germany", "texas")
GENERATED = ("square:5", "triangular:4", "honeycomb:3", "torus:4", "random:30", "random:30:7", "square")


@cache
def objects():
    """One of each public class and result, by a label that need not be its class's name."""
    grid = lv.load(GRID, COORDS)
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    outage, cut = solver.outage(["4"], {"9": 0.5}), solver.outage(["8-9"])
    flows = embedding.cycle_flows(solver.outage(["4"]))
    screening, cascade, partners = lv.screen(solver, top=4), lv.cascade(solver, ["2"]), lv.partners(solver, "4", 3)
    return {
        "Grid": grid,
        "Solver": solver,
        "Topology": solver.topology,
        "Outage": outage,
        "cut Outage": cut,
        "Balance": cut.balances[0],
        "Embedding": embedding,
        "Drawing": embedding.drawing,
        "Embedding.surface": embedding.surface,
        "Embedding.shown": embedding.shown,
        "Embedding.surface.faces": embedding.surface.faces,
        "Embedding.surface.strokes": embedding.surface.strokes,
        "CycleFlows": flows,
        "Envelopes": flows.envelopes,
        "Decay": lv.decay(embedding, outage),
        "Decomposition": lv.decompose(embedding, outage),
        "Screening": screening,
        "Contingency": screening.contingencies[0],
        "Cascade": cascade,
        "Step": cascade.steps[1],
        "Ratings": cascade.ratings,
        "Blocks": lv.blocks(grid),
        "Watch": lv.watch(solver, "6"),
        "Partners": partners,
        "Partner": partners.partners[0],
        "Interaction": lv.interaction(solver, "4", "6"),
    }


def parameters(function):
    """Each parameter's name, kind and default. A default that is no constant counts only as being there."""
    return [
        {"name": parameter.name, "kind": parameter.kind.name}
        | ({} if parameter.default is parameter.empty else {"default": _constant(parameter.default)})
        for parameter in inspect.signature(function).parameters.values()
    ]


def _constant(default):
    return plain(default) if isinstance(default, str | int | float | tuple | None) else "<any>"


def function_named(name, owners):
    owner, _, attribute = name.rpartition(".")
    return getattr(lv if owner == "lv" else owners[owner], attribute)


def signatures(owners):
    names = [f"lv.{name}" for name in lv.__all__ if name not in ("GridError", "GridWarning")]
    for label, value in owners.items():
        names += [f"{label}.{name}" for name in attributes(value) if inspect.ismethod(getattr(value, name))]
    return {name: parameters(function_named(name, owners)) for name in names}


def attributes(value):
    return [name for name in dir(value) if not name.startswith("_")]


def numbers():
    """Calls as a user's program makes them. The order of faces is not promised, so theirs are sorted."""
    grid, solver, embedding, outage = (objects()[name] for name in ("Grid", "Solver", "Embedding", "Outage"))
    flows, torus = objects()["CycleFlows"], lv.load("torus:4")
    parts = lv.decompose(lv.embed(torus), lv.Solver(torus).outage(["1"]))
    return {
        "names": [grid.line_index("2-5"), grid.line_index(14), grid.line_indices(["3", "1-2"]), grid.ends(3)],
        "lodf": solver.lodf(),
        "part of lodf": solver.lodf(monitored=["3"], failed=["4", "6"]),
        "ptdf": solver.ptdf(),
        "path": embedding.path("4"),
        "to_lonlat": embedding.drawing.to_lonlat(embedding.positions),
        "faces": sorted([len(rings), len(rings[0])] for rings in embedding.faces),
        "dual": sorted(degree for _, degree in embedding.dual.degree),
        "cycle flows": sorted(zip(flows.values, flows.domain, flows.dual_distance, strict=True)),
        "poles": [flows.values[pole] for pole in flows.poles],
        "envelopes": tuple(flows.envelopes),
        "torus": [parts.genus, parts.geometric, parts.topological, parts.topological_share],
        "untouched": lv.blocks(grid).untouched(["8-9"]),
        "screen": _without_notes(lv.screen(solver, 2, 3, margin=0.3, rank="added").to_dict()),
        "cascade": _without_notes(lv.cascade(solver, ["4"], 0.2).to_dict()),
        "figures": {
            view: type(lv.figure(embedding, outage, view=view, dual=True)).__name__
            for view in ("before", "cycle", "field", "after", "decay")
        },
        "GridError": issubclass(lv.GridError, ValueError),
    }


def _without_notes(document):
    return {key: value for key, value in document.items() if key != "notes"}


def example(name):
    """Sums with unequal weights, which notice a changed order too."""
    grid = lv.load(name)
    arrays = {key: getattr(grid, key) for key in ("from_bus", "to_bus", "reactance", "rating", "generation", "demand")}
    arrays["flows"] = lv.Solver(grid).flows
    sums = {
        key: np.sqrt(np.arange(1, len(array) + 1)) @ np.nan_to_num(array, posinf=0) for key, array in arrays.items()
    }
    return sums | {"ids": [grid.bus_ids[0], grid.bus_ids[-1], grid.line_ids[0], grid.line_ids[-1]]}
