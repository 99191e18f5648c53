"""A grid from tables whose kinds and roles are known."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lodf_viz.model.arrays import Ints
from lodf_viz.model.display import count, listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.account import account
from lodf_viz.readers.tables.buses import Buses
from lodf_viz.readers.tables.decide import TableMapping
from lodf_viz.readers.tables.dispatch import complete, read_dispatch
from lodf_viz.readers.tables.ends import end_names, has_ends
from lodf_viz.readers.tables.lines import read_lines
from lodf_viz.readers.tables.positions import has_degrees, merged_positions
from lodf_viz.readers.tables.references import isolated_buses, reference_buses
from lodf_viz.readers.tables.roles import BUS_KINDS, IGNORE, POWER_ROLES
from lodf_viz.readers.tables.table import Table, option
from lodf_viz.support.graphs import components

_FEW_PROBLEMS = 3


def assemble(name: str, mapping: TableMapping, problems: Problems) -> Grid:
    """The grid in tables, read just as the mapping says."""
    tables, settings = mapping.tables, mapping.settings
    line_tables = [table for table in tables if table.kind in ("lines", "transformers")]
    bus_tables = [table for table in tables if table.kind in BUS_KINDS]
    _check_complete(tables, line_tables, bus_tables, problems)
    buses = Buses(bus_tables, line_tables)
    lines = read_lines(line_tables, buses, settings)
    feeders = feeders_among(line_tables, buses)
    dispatch = read_dispatch(bus_tables, buses, feeders, settings)
    references = reference_buses(tables, buses, dispatch)
    placing = {table: buses.of_rows[table] for table in bus_tables if table.holds_positions}
    positions, geographic = merged_positions(placing, len(buses))
    for table, rows in placing.items():
        if len(rows) and (rows < 0).all():
            remedy = f"Use the grid's own bus ids, such as {listing([*map(quoted, buses.ids[:3])])}"
            problems.add("it gives no position for any bus", remedy, file=table.file)
    isolated = isolated_buses(buses)
    if not lines.serving.any():
        problems.add("there is no line in service", "Add a row for each line", file=line_tables[0].file)
    _refuse_problems(tables, problems)

    notes, warnings = account(tables)
    if isolated.any():
        names = listing([quoted(buses.ids[bus]) for bus in np.flatnonzero(isolated)])
        warnings.append(f"Out of service or of type 4, so its lines and its power are left out: bus {names}.")
        for values in (dispatch.generation, dispatch.demand, dispatch.capacity):
            values[isolated] = 0
    serving = lines.serving & ~isolated[lines.from_bus] & ~isolated[lines.to_bus]
    if len(idle := lines.ids[~serving]):
        notes.append(f"Left out as out of service: {count(len(idle), 'line')} ({listing([*idle])}).")
    if len(alone := np.setdiff1d(np.arange(len(buses)), [lines.from_bus, lines.to_bus])):
        has_power = dispatch.generation[alone].any() or dispatch.demand[alone].any()
        (warnings if has_power else notes).append(
            f"No line ends at bus {listing([quoted(buses.ids[bus]) for bus in alone])}."
        )
    complete(dispatch, [*bus_tables, *feeders], components(len(buses), lines.from_bus[serving], lines.to_bus[serving]))
    grid = Grid(
        name=name,
        bus_ids=tuple(buses.ids),
        bus_names=tuple(buses.names),
        line_ids=tuple(lines.ids[serving]),
        from_bus=lines.from_bus[serving],
        to_bus=lines.to_bus[serving],
        reactance=lines.reactance[serving],
        phase_shift=lines.shift[serving],
        rating=lines.rating[serving],
        generation=dispatch.generation,
        demand=dispatch.demand,
        capacity=dispatch.capacity,
        reference_buses=np.flatnonzero(references & ~isolated),
        base_mva=settings.base_mva,
        snapshots=mapping.snapshots.labels,
        snapshot=mapping.snapshots.label,
        notes=(*buses.notes, *notes),
        warnings=(*buses.warnings, *warnings, *dispatch.warnings),
    )
    if positions is None:
        return grid
    return replace(grid, positions=positions, geographic=geographic or has_degrees(tables, positions))


def feeders_among(line_tables: Sequence[Table], buses: Buses) -> dict[Table, Ints]:
    """The tables of lines that give a load, each with its rows' far ends."""
    return {t: np.array([*map(buses.find, end_names(t)[1])], np.intp) for t in line_tables if t.holds_power}


def _refuse_problems(tables: Sequence[Table], problems: Problems) -> None:
    """Many problems suggest that a column is misread, so the refusal then shows how to say what it is."""
    try:
        problems.check()
    except GridError as error:
        if len(problems) <= _FEW_PROBLEMS or "--column" in str(error):
            raise
        used = [f"{t.key(c)}={c.role}" for t in tables for c in t.columns if c.role not in ("", IGNORE)]
        message = (
            f"{error}\nThe columns are read as {listing(used, most=30)}. "
            f"If one is misread, give its role with {option('HEADING', 'ROLE')}."
        )
        raise GridError(message) from None


def _check_complete(
    tables: Sequence[Table], lines: Sequence[Table], buses: Sequence[Table], problems: Problems
) -> None:
    """Refuse tables that lack a column without which nothing can be read."""
    for table in [*lines, *buses]:
        for cause, remedy, row in table.faults:
            problems.add(cause, remedy, file=table.file, row=row)
    if not lines:
        problems.check()
        raise GridError(no_lines_message(problems.file, tables))
    are_whole = [table.require("bus") for table in buses]
    are_whole += [has_ends(table) or table.require("from", "to") for table in lines]
    if not any(table.having(*POWER_ROLES) for table in tables):
        for table in tables:
            has_power = table.says("power", *POWER_ROLES) or any(column.unit == "MW" for column in table.columns)
            if has_power and len(table) and not table.kind:
                table.require("bus")
        for table in buses:
            unknown = [column for column in table.columns if column.is_unexplained and column.is_numeric]
            if unknown and not table.is_graph and not table.holds_positions:
                remedy = f"Say which it is, as with {table.option(unknown[0], 'load')}, or give it the role ignore"
                problems.add(
                    f"no column is known as generation or load among {table.headings}", remedy, file=table.file
                )
    if not all(are_whole):
        problems.check()


def no_lines_message(place: str, tables: Sequence[Table]) -> str:
    message = f"{place}: there is no grid file and no table of lines. Add a grid file, or a table headed 'from,to,x'."
    if found := [table for table in tables if table.columns]:
        unread = next((table for table in found if not table.kind), found[0])
        message += f" If one of these holds lines, name its ends, as with {option(f'{unread.name}:HEADING', 'from')}:"
        message += "".join(f"\n  {table.name}: {table.headings}" for table in found[:12])
    return message
