"""Kirchhoff's voltage law round each face, with the present numbers. The page shows the face that is pointed at."""

from dataclasses import dataclass
from math import degrees

import numpy as np

from lodf_viz.embedding.rounding import delta_without_noise
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import number
from lodf_viz.report.panel import Block, FaceNote, Group, Heading, Row, Table, small
from lodf_viz.report.studies.working import calculation
from lodf_viz.report.studies.working.calculation import FaceBasis
from lodf_viz.report.studies.working.notation import bracketed, digits, face_name, term
from lodf_viz.scene import FlowChange
from lodf_viz.scene.names import bus_words, line_name, lines_named


@dataclass(frozen=True)
class LoopEquation:
    """``signed_x`` is +x where a line runs counter-clockwise round the face. ``flows`` are ΔF, or with no event F."""

    symbol: str
    lines: Ints
    signed_x: Floats
    flows: Floats
    total: float
    reason: str

    def __str__(self) -> str:
        pairs = enumerate(zip(self.signed_x, self.flows, strict=True))
        terms = [f"{term(x, not place)} × {bracketed(flow)}" for place, (x, flow) in pairs]
        parts = (f"Σ ± x {self.symbol} =", *terms, f"= {digits(self.total)}")
        return " ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)


def loop_equations(basis: FaceBasis, change: FlowChange) -> list[LoopEquation]:
    symbol, flows = "F", calculation.flows_before(change)
    if change.has_event:
        symbol, flows = "ΔF", calculation.without_noise(delta_without_noise(change.outage))
    has_q = calculation.working(basis, change) is not None

    def equation(column: Floats) -> LoopEquation:
        lines = np.flatnonzero(column)
        signed_x = (column * change.drawn.grid.reactance)[lines]
        total = float(signed_x @ flows[lines])
        total *= abs(total) > np.abs(signed_x).sum() * change.drawn.idle_flow
        return LoopEquation(symbol, lines, signed_x, flows[lines], total, _reason(change, lines, total, has_q))

    return [*map(equation, basis.C.T)]


def _reason(change: FlowChange, lines: Ints, total: float, has_q: bool) -> str:
    """Why the sum is what it is."""
    grid, outage = change.drawn.grid, change.outage
    if not change.has_event:
        if total and grid.phase_shift[lines].any():
            return "The phase shifts on this loop make up the rest: the angle comes back to where it began."
        return "x F is the drop in voltage angle along a line, and round a loop the drops add up to 0."
    for split in change.network.effect.splits:
        if total and np.isin(lines, split.lines).any():
            return f"The split of {bus_words(grid, split.bus)} has opened this loop, so its law no longer binds."
    own = np.intersect1d(lines, [*change.perturbed, *change.tripped_earlier])
    if not len(own):
        return "The angle drops x F add up to the same round this loop before and after, so their changes add up to 0."
    names, is_q = lines_named(grid, own), f"This is the face's q{', not 0' * bool(total)}. " * has_q
    if set(own) <= set(outage.scaled):
        return f"{is_q}The sum uses the old x, and leaves out the drop across what was added to {names}."
    if len(own) > 1 or grid.phase_shift[own[0]] or not has_q:
        return f"{is_q}With {names} out or changed, the old loop's law no longer binds."
    angle = abs(total) / grid.base_mva
    return (
        f"{is_q}Without {names} the loop is open, and the angle across the gap is "
        f"|q| / {digits(grid.base_mva)} MVA = {digits(angle)} rad, or {number(degrees(angle))}°."
    )


def footer(basis: FaceBasis, change: FlowChange) -> list[Block]:
    equations = loop_equations(basis, change)
    # A closed loop that the event reaches shows the law best.
    first = np.argmax([(not equation.total) * np.abs(equation.flows).min() for equation in equations])

    def written(face: int, equation: LoopEquation) -> Block:
        rows = [
            Row([line_name(change.drawn.grid, line), digits(x, True), digits(flow), digits(x * flow)], line)
            for line, x, flow in zip(equation.lines.tolist(), equation.signed_x, equation.flows, strict=True)
        ]
        headings = (f"Face {basis.names[face]}", "± x", f"{equation.symbol} (MW)", "Product")
        table = Table(headings, rows, "numbers", total=(f"Σ ± x {equation.symbol}", digits(equation.total)))
        signs = "A line's x counts as + if it runs ↺ round the face."
        return FaceNote(face, [table, *small(f"{equation.reason} {signs}")], bool(face == first))

    names = [face_name(basis, face) for face in range(len(equations))]
    return [Group([Heading("Loop equation of"), *names], "faces"), *map(written, range(len(equations)), equations)]
