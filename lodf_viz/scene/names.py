"""What buses and lines are called in pictures and sentences."""

from collections.abc import Iterable

from lodf_viz.display import listing
from lodf_viz.grid import Grid


def bus_labels(grid: Grid) -> tuple[str, ...]:
    """Place names on a map; elsewhere the ids, which is how test systems are known."""
    return grid.bus_names if grid.geographic else grid.bus_ids


def line_ends(grid: Grid, line: int) -> str:
    """``6–8``, or ``Borken – Gießen``."""
    labels = bus_labels(grid)
    start, end = labels[grid.from_bus[line]], labels[grid.to_bus[line]]
    return f"{start}–{end}" if (start + end).isdigit() else f"{start} – {end}"


def line_name(grid: Grid, line: int) -> str:
    """``10 (6–8)``: the id that a command takes, and the ends that the map shows."""
    id_, labels = grid.line_ids[line], bus_labels(grid)
    ends = (labels[grid.from_bus[line]], labels[grid.to_bus[line]])
    says_its_ends = all(len(end) > 2 and end in id_ for end in ends) and not id_.isdigit()
    return id_ if says_its_ends else f"{id_} ({line_ends(grid, line)})"


def lines_named(grid: Grid, lines: Iterable[int]) -> str:
    """``line 10 (6–8)``, or ``lines 10 and 12``."""
    indices = list(lines)
    if len(indices) == 1:
        return f"line {line_name(grid, indices[0])}"
    if grid.geographic or len(indices) > 2:
        return f"lines {listing([grid.line_ids[line] for line in indices])}"
    return f"lines {listing([line_name(grid, line) for line in indices])}"
