"""How the working writes its numbers and matrices."""

from collections.abc import Iterable, Sequence

from lodf_viz.model.arrays import Floats
from lodf_viz.report.panel import FaceName, Group, Piece, Row, Table
from lodf_viz.report.studies.working.calculation import FaceBasis


def digits(value: float, signed: bool = False) -> str:
    """Six significant digits, without trailing zeros."""
    return f"{value:{'+' * bool(signed and value)}z.6g}".replace("-", "−")


def bracketed(value: float) -> str:
    """A number that follows an operator."""
    return f"({digits(value)})" if value < 0 else digits(value)


def term(value: float, is_first: bool) -> str:
    """A number in a sum, with its operator."""
    return digits(value) if is_first else f"{'−' if value < 0 else '+'} {digits(abs(value))}"


def joined(separator: str, terms: Sequence[Piece]) -> list[Piece]:
    return [piece for each in terms for piece in (separator, each)][1:]


def face_name(basis: FaceBasis, face: int) -> FaceName:
    return FaceName(face, basis.names[face])


def wide_table(label: str, headings: Sequence[str], rows: Iterable[Row], style: str = "") -> Group:
    """Unlike a list of lines, it may be wider than the panel."""
    return Group([Table(headings, [*rows], "numbers")], f"sideways {style}".strip(), label)


def matrix(name: str, values: Floats) -> Table:
    """In brackets, under its name. A vector is a column."""
    return Table((), [Row([*map(digits, row)]) for row in values.reshape(len(values), -1)], "matrix", name)
