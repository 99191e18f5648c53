"""Results as a few lines for people."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from lodf_viz.cli.terminal import table
from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import count, listing, megawatts, number, percent
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD, idle_flow, own_ratings
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.outage import network_of

if TYPE_CHECKING:
    from lodf_viz.embedding import Embedding

MOST_ROWS = 15


def notes(grid: Grid, texts: Iterable[str], more_warnings: Iterable[str] = ()) -> list[str]:
    """The grid's warnings come last and apart, where the eye rests."""
    plain = [f"Note: {text}" for text in texts if text not in grid.warnings]
    warnings = [f"WARNING: {text}" for text in (*grid.warnings, *more_warnings)]
    return [line for lines in (plain, warnings) if lines for line in ("", *lines)]


def outage(event: Outage) -> list[str]:
    """The event's own lines, then those that change most. With no event, the largest flows."""
    grid, effect = event.grid, network_of(event).effect
    own = effect.perturbed.tolist()
    if not event.event.actions:
        lines = _largest(event.flows, -1)
        rows = ((*_names(grid, line), number(event.flows[line])) for line in lines[:MOST_ROWS])
        flows = table(("Line", "From", "To", "Flow (MW)"), rows, names=3)
        return [f"{grid.name}, intact:", "", *flows, *rest(len(lines), "line", "with less flow")]

    rounding = idle_flow(event.flows_before)
    changed = _largest(event.delta_flows, rounding)
    lines = own + changed[~np.isin(changed, own)].tolist()
    columns: dict[str, Callable[[int], str]] = {
        "Before (MW)": lambda line: number(event.flows_before[line]),
        "After (MW)": lambda line: number(event.flows[line]),
        "Change (MW)": lambda line: number(event.delta_flows[line], signed=True),
    }
    if len(own) == len(event.failed) == 1 and not (event.cut or effect.acts_at_buses) and len(changed):
        columns["LODF"] = lambda line: _lodf(event.delta_flows[line] / event.flows_before[own[0]])
    changes = [(*_names(grid, line), *(cell(line) for cell in columns.values())) for line in lines[:MOST_ROWS]]
    return [
        f"{grid.name}: {event_words(event)}{'' if len(changed) else ', and no flow changes'}.",
        "",
        *table(("Line", "From", "To", *columns), changes, names=3),
        *rest(len(lines), "line", "with less change"),
        *_overloads(event),
    ]


def _overloads(event: Outage) -> list[str]:
    """By the file's own ratings."""
    grid = event.grid
    loading = np.abs(event.flows) / network_of(event).effect.ratings_left(own_ratings(grid)).mw
    named = [f"{line_words(grid, line)} at {percent(loading[line])}" for line in _largest(loading, OVERLOAD)]
    return ["", f"Overloaded afterwards: {listing(named, 6)}."] if named else []


def faces(event: Outage, embedding: "Embedding", solver: Solver) -> list[str]:
    from lodf_viz.scene import DrawnGrid, FlowChange
    from lodf_viz.scene.propositions import domain_words

    flows = embedding.cycle_flows(event)
    drawing = f"The drawing has {count(len(flows.values), 'face')} and {count(embedding.crossings, 'crossing')}"
    if not event.is_circulation:
        effect = network_of(event).effect
        if effect.transfers:
            return ["", f"{drawing}. A transfer has cycle flows only beside a path, which `lodf-viz plot` draws."]
        cause = "This event" if effect.power_buses else "A cut"
        return ["", f"{drawing}. {cause} changes the injections, so it has no cycle flows."]
    strongest = _largest(flows.values * flows.domain, 0)
    if not len(strongest):
        return ["", f"{drawing}. No face has a cycle flow."]
    rows = (
        (
            face,
            "counter-clockwise" if flows.domain[face] > 0 else "clockwise",
            number(flows.values[face], signed=True),
            f"{flows.dual_distance[face]:.0f}".replace("nan", "–"),
        )
        for face in strongest[:MOST_ROWS]
    )
    return [
        "",
        f"{drawing}: {domain_words(FlowChange.of(DrawnGrid(embedding, solver), event), flows)}.",
        "",
        *table(("Face", "Sense", "Cycle flow (MW)", "Dual distance"), rows, names=2),
        *rest(len(strongest), "face", "with less cycle flow"),
    ]


def info(solver: Solver, facts: dict[str, Any]) -> list[str]:
    grid, merged = solver.grid, solver.topology.merged_cycles
    texts = {name.title(): f"{value:,}" for name, value in facts.items()}
    texts["Planar"] = "yes" if facts["planar"] else "no"
    if merged != facts["cycles"]:
        texts["Cycles"] += f" ({merged:,} with parallel lines merged)"
    texts["Load"] = megawatts(float(np.maximum(grid.demand, 0).sum()))
    texts["Positions"] = "none" if grid.positions is None else "on a map" if grid.geographic else "x and y"
    if grid.credit:
        texts["Source"] = grid.credit
    return table(("Grid", grid.name), texts.items(), names=2)


def page_limit(grid: Grid) -> list[str]:
    limit = limits.PAGE_LINES
    if grid.line_count <= limit.value:
        return []
    return [
        f"The page shows one event only, since {grid.line_count:,} lines is over the limit of {limit.value:,}. "
        f"{limit.remedy}, or raise the limit with the environment variable {limit.variable}."
    ]


def _largest(values: Floats, least: float) -> Ints:
    """Indices of the sizes above ``least``, largest first. Sizes that differ by rounding keep their order."""
    order = np.argsort(-np.abs(values).astype(np.float32), kind="stable")
    return order[np.abs(values[order]) > least]


def rest(total: int, noun: str, kind: str) -> list[str]:
    if total <= MOST_ROWS:
        return []
    return [f"… and {count(total - MOST_ROWS, noun)} {kind}; --json lists all."]


def _names(grid: Grid, line: int) -> tuple[str, str, str]:
    return grid.line_ids[line], *grid.ends(line)


def line_words(grid: Grid, line: int) -> str:
    return "{} ({}–{})".format(*_names(grid, line))


def _lodf(value: float) -> str:
    return f"{value:z.4f}".replace("-", "−")


def event_words(event: Outage) -> str:
    """In the words of ids, which is what a command takes."""
    grid, effect = event.grid, network_of(event).effect
    bus, parts = grid.bus_ids, []
    if failed := [line_words(grid, line) for line in effect.failed_by_name]:
        parts.append(f"line {failed[0]} fails" if len(failed) == 1 else f"lines {listing(failed)} fail")
    for line, factor in effect.scaled.items():
        loss = f"loses {percent(1 - effect.derated[line])} of its circuits" if line in effect.derated else ""
        parts.append(f"line {line_words(grid, line)} {loss or f'has {factor:g} × its reactance'}")
    parts += [f"line {line_words(grid, line)} is shifted by {by:g}°" for line, by in effect.shifted.items()]
    for at, mw in effect.tripped.items():
        parts.append(f"bus {bus[at]} loses {'its' if mw is None else f'{megawatts(mw)} of'} generation")
    parts += [f"bus {bus[at]} is lost" for at in effect.lost_buses]
    parts += [f"bus {bus[split.bus]} is split" for split in effect.splits]
    parts += [f"{megawatts(mw)} is sent from bus {bus[at]} to bus {bus[to]}" for at, to, mw in effect.transfers]
    parts += [f"bus {bus[at]} is redispatched by {megawatts(mw, True)}" for at, mw in effect.redispatched.items()]
    return listing(parts, most=8)
