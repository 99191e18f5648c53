"""What buses and lines are called in pictures and sentences."""

from collections.abc import Iterable

from lodf_viz.model.display import listing
from lodf_viz.model.grid import Grid


def bus_labels(grid: Grid) -> tuple[str, ...]:
    """Place names on a map; elsewhere the ids, which is how test systems are known."""
    return grid.bus_names if grid.geographic else grid.bus_ids


def bus_words(grid: Grid, bus: int) -> str:
    """``bus 6``, or ``Borken``."""
    label = bus_labels(grid)[bus]
    return f"bus {label}" if label.isdigit() else label


def bus_title(grid: Grid, bus: int) -> str:
    """``Bus 6``, or ``Bus 123 (Rommerskirchen)``."""
    id_, name = grid.bus_ids[bus], grid.bus_names[bus]
    return f"Bus {id_}" if name == id_ else f"Bus {id_} ({name})"


def line_name(grid: Grid, line: int, spelled_out: bool = False) -> str:
    """``10 (6–8)``: the id that a command takes, and the ends that the map shows.

    ``spelled_out`` gives ``10 (buses 6–8)``, for the first mention.
    """
    id_, labels = grid.line_ids[line], bus_labels(grid)
    start, end = labels[grid.from_bus[line]], labels[grid.to_bus[line]]
    if all(len(label) > 2 and label in id_ for label in (start, end)) and not id_.isdigit():
        return id_
    return f"{id_} ({'buses ' * spelled_out}{start}–{end})" if (start + end).isdigit() else f"{id_} ({start} – {end})"


def named(grid: Grid, ids: Iterable[str]) -> str:
    """The names of the lines with these ids, with + between them."""
    return " + ".join(line_name(grid, line) for line in grid.line_indices(ids))


def lines_named(grid: Grid, lines: Iterable[int], spelled_out: bool = False) -> str:
    """``line 10 (6–8)``, or ``lines 10 and 12``."""
    indices = list(lines)
    if len(indices) > (1 if grid.geographic else 2):
        return f"lines {listing([grid.line_ids[line] for line in indices])}"
    names = [line_name(grid, line, spelled_out and not place) for place, line in enumerate(indices)]
    return f"line{'s' * (len(names) > 1)} {listing(names)}"
