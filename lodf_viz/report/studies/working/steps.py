"""The panel: A Δf = q with the present numbers, and then each step from x and F to ΔF."""

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import count, listing, significant
from lodf_viz.report.panel import (
    Anchor,
    Block,
    Bullets,
    Group,
    Heading,
    Panel,
    Paragraph,
    Piece,
    Row,
    Span,
    Strong,
    Subscript,
    Table,
    Text,
    small,
)
from lodf_viz.report.result import Result
from lodf_viz.report.studies.working import calculation
from lodf_viz.report.studies.working.calculation import MOST_FACES, MOST_LINES, FaceBasis, Working
from lodf_viz.report.studies.working.notation import (
    bracketed,
    digits,
    face_name,
    joined,
    matrix,
    term,
    wide_table,
)
from lodf_viz.scene.names import line_name

#: With more, A is written row by row and without its zeros.
_MOST_FACES_IN_BRACKETS = 4
_K, _L, _KL, _LL = map(Subscript, ("k", "ℓ", "kℓ", "ℓℓ"))


def panel(result: Result, basis: FaceBasis | None) -> Panel:
    if basis is None:
        return Panel(_without_faces(result))
    steps = calculation.working(basis, result.change)
    content = [*_equation(result, basis, steps), *_given(result, basis), *_laplacian(result, basis)]
    rounding = small("Numbers are rounded to six digits only as they are written, so your last digit may differ.")
    if not steps:
        return Panel([*content, *rounding])
    changes = _changes(result, steps)
    content += [*_trial(result, basis, steps), *_strength(result, basis, steps), *_flow_change(result, changes)]
    numbers = {"x (per unit)": result.grid.reactance, "F (MW)": calculation.flows_before(result.change)} | changes
    columns = {heading: (values + 0.0).tolist() for heading, values in numbers.items()}
    return Panel([*content, *rounding], {"line": result.grid.line_ids, **columns})


def _without_faces(result: Result) -> list[Block]:
    drawn, grid = result.drawn, result.grid
    loops = grid.line_count - grid.bus_count + drawn.solver.topology.islands
    others = [Anchor("Show the working of the 5-bus grid", "?grid=case5&fail=2&study=working")]
    if not loops:
        reason = "This grid has no loop, so there is nothing to solve: the injections alone fix every flow."
    elif grid.line_count > MOST_LINES or loops > MOST_FACES:
        reason = (
            f"The working is written out for up to {MOST_LINES} lines and {MOST_FACES} loops. This grid has "
            f"{count(grid.line_count, 'line')} and {count(loops, 'loop')}, so its A is {loops:,} × {loops:,}. "
            "The solver takes the same steps on it."
        )
    else:
        cause = "A torus has two loops that run round it and bound no face"
        if not drawn.is_torus:
            cause = f"In this drawing lines {'cross' if drawn.embedding.crossings else 'or buses overlap'}"
        reason = (
            f"The working needs one face for each of the grid's {count(loops, 'loop')}. {cause}, so its faces will "
            "not do. The solver takes the same steps on other loops, and gives the LODFs below."
        )
        if not drawn.is_torus and not drawn.embedding.drawing.automatic:
            others.insert(
                0, Anchor("Try the automatic layout, which avoids crossings", result.link.href(layout="auto"))
            )
    return [Paragraph(reason, "callout"), *map(Paragraph, others)]


def _equation(result: Result, basis: FaceBasis, steps: Working | None) -> list[Block]:
    meanings = ["A holds the reactances round each face, in per unit: the dual Laplacian."]
    if steps:
        words = (
            "No bus changes its power, so the change is one cycle flow round each face. "
            "Kirchhoff's voltage law gives an equation for each: "
        )
        opening = Paragraph([words, Strong("A Δf = q.", "unbroken")])
        which = "failed" if np.isinf(steps.xi).all() else "changed"
        meanings += [
            "Δf holds the cycle flows in MW: + is counter-clockwise ↺, − is clockwise ↻.",
            f"q is what drives them, in MW × per unit. It is 0 except beside a {which} line.",
        ]
    else:
        opening = Paragraph(_why_no_steps(result), "callout")
    items = [(Strong(name), " ", rest) for name, _, rest in (text.partition(" ") for text in meanings)]
    write = _in_brackets if len(basis.A) <= _MOST_FACES_IN_BRACKETS else _row_by_row
    unseen = [
        f"{basis.names[face]} is {'between' if len(ids) > 1 else 'inside'} line{'s' * (len(ids) > 1)} {listing(ids)}"
        for face in range(basis.drawn, len(basis.A))
        for ids in [[result.grid.line_ids[line] for line in np.flatnonzero(basis.C[:, face])]]
    ]
    note = f"Some faces are too thin for the map: {'; '.join(unseen)}." * bool(unseen)
    return [opening, Bullets(items), write(basis, steps), *small(note)]


def _why_no_steps(result: Result) -> str:
    change = result.change
    if change.path:
        return (
            "These steps are written out for lines that fail or change their reactance, and not for a transfer. "
            "Its loops solve the same A Δf = q, where q is minus the sum of ± x times the path's flow round each face."
            + " The other actions of the event add to that q."
            * (len(change.outage.event.actions) > 1)
        )
    if change.effect.power_buses and not change.outage.is_circulation:
        return (
            "This event changes what buses give or take, so its change is no sum of cycle flows, and A Δf = q does not "
            "give it. Round each closed loop the voltage law still holds, as the loop equations below show."
        )
    if change.effect.acts_at_buses:
        return (
            "These steps are written out for lines that fail or change their reactance, and not for an event at a bus. "
            "A split takes the same steps, with the sum of the moved lines' rows of C, each signed away from the bus, "
            "in place of one line's row."
        )
    if change.outage.cut:
        cause = "A bridge lies on no loop, so its M is 0, and q would divide by 0."
        cause = cause if len(change.perturbed) == 1 else "Without these lines the grid falls apart."
        if change.outage.is_circulation:
            return f"{cause} Every bus keeps its power here, but these steps need a grid that stays in one piece."
        return f"{cause} The islands must be rebalanced, which no cycle flow does: A Δf = q does not apply."
    if len(change.tripped_earlier):
        return "Other lines have tripped earlier in this cascade, so the intact grid's A does not give this step."
    if change.effect.shifted:
        return "These steps are written out for lines that fail or change their reactance, and not for a phase shift."
    scaled = change.outage.scaled
    if len(change.outage.failed) or any((scaled[line] - 1) * result.grid.reactance[line] for line in scaled):
        return "Reactances nearly cancel here, or differ too much in size, so these steps would lose their digits."
    return "No line has failed or changed, so q = 0 and Δf = 0. Click a line on the map, or a column of the LODFs."


def _in_brackets(basis: FaceBasis, steps: Working | None) -> Block:
    faces = Table((), [Row([face_name(basis, face)]) for face in range(len(basis.A))], "", "Face")
    parts: list[Block] = [faces, matrix("A", basis.A)]
    if steps:
        parts += [Span("×"), matrix("Δf", steps.delta_f), Span("="), matrix("q", steps.q)]
    return Group(parts, "sideways brackets", "A Δf = q")


def _row_by_row(basis: FaceBasis, steps: Working | None) -> Block:
    def row(face: int) -> Row:
        others = [other for other in np.flatnonzero(basis.A[face]).tolist() if other != face]
        terms = [
            Span([f"{term(basis.A[face, other], other == face)} Δf", Subscript(basis.names[other]), " "])
            for other in (face, *others)
        ]
        solved = [digits(values[face]) for values in (steps.q, steps.delta_f)] if steps else []
        return Row([face_name(basis, face), terms, *solved])

    headings = ["Face", "Its row of A Δf", *(["= q", "Δf (MW)"] if steps else [])]
    return wide_table("A Δf = q", headings, map(row, range(len(basis.A))), "row-by-row")


def _step(title: str, text: Text, *formulas: Text) -> list[Block]:
    return [Heading(title), Paragraph(text), *(Paragraph(formula, "formula") for formula in formulas)]


def _line_row(result: Result, line: int, cells: list[str]) -> Row:
    """It fails its line, which is the keyboard's way to a column of the LODFs."""
    id_, link = result.grid.line_ids[line], result.link
    return Row([Anchor(line_name(result.grid, line), link.failing(id_).href(), link.fail == (id_,)), *cells], line)


def _given(result: Result, basis: FaceBasis) -> list[Block]:
    x, flows = result.grid.reactance, calculation.flows_before(result.change)
    rows = (
        _line_row(result, line, [digits(x[line]), digits(flows[line]), basis.names[left], basis.names[right]])
        for line, (left, right) in enumerate(basis.sides)
    )
    return [
        *_step(
            "1. What is given",
            f"Each line has a reactance x, in per unit on {significant(result.grid.base_mva)} MVA, and a flow F. Look "
            "along it from the first bus named to the second: F is positive that way, and one face is on your left. "
            "The matrix C says the same, with +1 for the left face and −1 for the right.",
        ),
        wide_table("What is given", ("Line", "x", "F (MW)", "Left face", "Right face"), rows),
    ]


def _laplacian(result: Result, basis: FaceBasis) -> list[Block]:
    x, names = result.grid.reactance, basis.names

    def entry(face: int, other: int) -> Text:
        terms = [bracketed(value) for value in x[basis.C[:, face] * basis.C[:, other] != 0]]
        total = " + ".join(terms) if face == other else f"−({' + '.join(terms)})"
        summed = f" = {total}" if len(terms) > 1 else ""
        return ["A", Subscript(f"{names[face]},{names[other]}"), f"{summed} = {digits(basis.A[face, other])}"]

    # In a larger grid the first face serves as the example.
    faces = range(len(basis.A) if len(basis.A) <= _MOST_FACES_IN_BRACKETS else 1)
    return _step(
        "2. A = CᵗXC",
        "X holds the x. So a face's own entry is the sum of x round it, and the entry of two faces is minus the x of "
        "the lines between them.",
        *(entry(face, other) for face in faces for other in range(face, len(basis.A)) if basis.A[face, other]),
    )


def _marks(result: Result, steps: Working) -> list[str]:
    """What tells the columns of several lines apart."""
    return [f" of line {result.grid.line_ids[line]}" * (len(steps.lines) > 1) for line in steps.lines]


def _face_table(basis: FaceBasis, label: str, columns: list[tuple[str, Floats]]) -> Block:
    rows = (
        Row([face_name(basis, face), *(digits(values[face]) for _, values in columns)]) for face in range(len(basis.A))
    )
    return wide_table(label, ["Face", *(heading for heading, _ in columns)], rows, "narrow")


def _trial(result: Result, basis: FaceBasis, steps: Working) -> list[Block]:
    columns = [
        (name + mark, values[:, place])
        for place, mark in enumerate(_marks(result, steps))
        for name, values in (("s", steps.S), ("y", steps.Y))
    ]
    subject = "the event's line ℓ" if len(steps.lines) == 1 else "each line ℓ of the event"
    return [
        *_step(
            "3. Try a source of size 1",
            f"For {subject}, let s be +1 on its left face and −1 on its right: its row of C. Solve for y:",
            "A y = s",
        ),
        _face_table(basis, "A y = s", columns),
    ]


def _strength(result: Result, basis: FaceBasis, steps: Working) -> list[Block]:
    ids, flows = [result.grid.line_ids[line] for line in steps.lines], calculation.flows_before(result.change)
    meaning = (
        " along a line k: y on its left minus y on its right, with 0 outside. The true cycle flows are −t times y, "
    )
    if np.isinf(steps.xi).all():
        meaning += "where t is just so large that a failed line is left with no flow."
    else:
        meaning += "where t follows from ξ, the reactance that a line gains. For a failed line, 1/ξ = 0."
    if len(ids) == 1:
        formulas = _strength_of_one(basis, steps, flows)
    else:
        meaning += " Each line has its own t and feels the others', so together they solve, for each of these lines k:"
        formulas = _strength_of_several(ids, steps, flows)
    total = "Σ " * (len(ids) > 1)
    return [
        *_step("4. Scale it to the line's flow", ["As cycle flows, y would send M", _KL, meaning], *formulas),
        _face_table(basis, "q and Δf", [(f"q = −{total}t s", steps.q), (f"Δf = −{total}t y (MW)", steps.delta_f)]),
    ]


def _strength_of_one(basis: FaceBasis, steps: Working, flows: Floats) -> list[Text]:
    (line,), (xi,), (t,) = steps.lines, steps.xi, steps.t
    (left, right), own = np.append(steps.Y[:, 0], 0)[basis.sides[line]], steps.M[line, 0]
    first = ("M", _LL, f" = {digits(left)} − {bracketed(right)} = {digits(own)}")
    if np.isinf(xi):
        return [first, ["t = F", _L, " / M", _LL, f" = {digits(flows[line])} / {bracketed(own)} = {digits(t)}"]]
    quotient = f"{digits(flows[line])} / ({digits(own)} + 1/{bracketed(xi)})"
    return [first, ["t = F", _L, " / (M", _LL, f" + 1/ξ) = {quotient} = {digits(t)}"]]


def _strength_of_several(ids: list[str], steps: Working, flows: Floats) -> list[Text]:
    own_term: list[Piece] = [" + t", _K, " / ξ", _K] if np.isfinite(steps.xi).any() else []
    formulas: list[Text] = [["Σ M", _KL, " t", _L, *own_term, " = F", _K]]
    lines = [*map(Subscript, ids)]
    formulas += [["ξ", line, f" = {digits(xi)}"] for line, xi in zip(lines, steps.xi, strict=True) if np.isfinite(xi)]
    system = np.diag(1 / steps.xi) + steps.M[steps.lines]
    for row, flow in zip(system, flows[steps.lines], strict=True):
        terms = [Span([f"{bracketed(value)} t", line]) for value, line in zip(row, lines, strict=True)]
        formulas.append([*joined(" + ", terms), f" = {digits(flow)}"])
    solved = [Span(["t", line, f" = {digits(t)}"]) for line, t in zip(lines, steps.t, strict=True)]
    return [*formulas, joined(", ", solved)]


def _changes(result: Result, steps: Working) -> dict[str, Floats]:
    """The columns of the last table, by their headings."""
    after = calculation.flows_before(result.change) + steps.delta_flows
    columns = {f"M{mark}": steps.M[:, place] for place, mark in enumerate(_marks(result, steps))}
    if len(steps.lines) == 1 and np.isinf(steps.xi[0]):
        columns["LODF"] = -steps.M[:, 0] / steps.M[steps.lines[0], 0]
    return columns | {"ΔF (MW)": steps.delta_flows, "F + ΔF (MW)": after * (np.abs(after) > result.drawn.idle_flow)}


def _flow_change(result: Result, columns: dict[str, Floats]) -> list[Block]:
    text: list[Piece] = ["A line's change ΔF is Δf on its left minus Δf on its right."]
    if "LODF" in columns:
        text.append(" Per MW of the failed line's flow, that is the line outage distribution factor ")
        text += ["LODF = −M", _KL, " / M", _LL, "."]
    lines = range(result.grid.line_count)
    rows = (_line_row(result, line, [digits(values[line]) for values in columns.values()]) for line in lines)
    return [
        *_step("5. From the faces to the lines", text),
        wide_table("The change of each line", ("Line k", *columns), rows),
    ]
