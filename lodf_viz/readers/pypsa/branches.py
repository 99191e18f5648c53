"""PyPSA's lines and transformers."""

from math import radians, sqrt

from lodf_viz.readers.builder import Bus, GridBuilder, connected_groups
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pypsa import components
from lodf_viz.readers.pypsa.components import Network
from lodf_viz.readers.record import Record

_TABLES = ("lines", "transformers")


def add_branches(builder: GridBuilder, network: Network, carriers: dict[Bus, str]) -> list[Record]:
    """Add them, and return the record of each line that the grid then has."""
    line_names = {row.text("name") for row in network["lines"]}
    direct_current = _direct_current_buses(builder, network, carriers)
    added = []
    for table, convert in zip(_TABLES, (_line, _transformer), strict=True):
        builder.require_distinct(network[table], "name")
        rows = network.active(table)
        types = _types(network, table, rows, builder.problems)
        _report_periods(builder, network, table)
        for row in rows:
            name, start, end = row.text("name"), builder.bus(row, "bus0"), builder.bus(row, "bus1")
            kind = types.get(row.text("type"))
            if row.has("type") and kind is None:
                row.fault("type", f"{row.text('type')!r} is not defined", f"Add it to {table[:-1]}_types")
            elif kind and row.number("num_parallel", 1.0) == 0:
                builder.note(name, "Left out, because num_parallel is 0")
            elif start and end:
                if table == "transformers" and name in line_names:
                    name = f"transformer {name}"
                # A direct current divides by resistance.
                reactance, shift, rating = convert(network, row, kind, start, "r" if start in direct_current else "x")
                shift = _shift_in_results(builder, network, row, name, shift)
                builder.add_line(name, start, end, builder.base_mva * reactance, radians(shift), rating)
                added += [row] * (start is not end)
                builder.checked_tap(name, row.number("tap_ratio", 1.0) if kind is None else 1.0)
                builder.note_circuits(name, row.number("num_parallel", 1.0))
                if row.number("s_max_pu", 1.0) != 1:
                    builder.note(name, "Rated at s_nom, without s_max_pu")
                if network.is_optimised and row.flag("s_nom_extendable", False) and not rating:
                    builder.warn(name, "Lines optimised to a size of 0, kept in service without a rating")
    return added


def _direct_current_buses(builder: GridBuilder, network: Network, carriers: dict[Bus, str]) -> set[Bus]:
    """As in PyPSA, an island has the carrier of its first bus."""
    rows = (row for table in _TABLES for row in network.active(table))
    ends = ([builder.buses.get(row.text(end)) for end in ("bus0", "bus1")] for row in rows)
    buses: set[Bus] = set()
    for island in connected_groups(builder.live_buses(), [(start, end) for start, end in ends if start and end]):
        is_direct = carriers[island[0]] == "DC"
        buses.update(island if is_direct else ())
        for bus in island:
            if (carriers[bus] == "DC") != is_direct:
                builder.warn(bus.id, "Lines join AC and DC buses. As in lpf, the island's first carrier holds for")
    return buses


def _report_periods(builder: GridBuilder, network: Network, table: str) -> None:
    for row in network[table]:
        if row.flag("active", True) and network.is_outside_lifetime(row):
            if network.is_active(row):
                builder.warn(row.text("name"), "In service as in lpf, though not built yet or retired in this period")
            else:
                builder.note(row.text("name"), "Left out as not built yet, or retired, in this period")


def _shift_in_results(builder: GridBuilder, network: Network, row: Record, name: str, static: float) -> float:
    is_free = row.number("phase_shift_min", 0.0) < row.number("phase_shift_max", 0.0)
    if (is_free and network.is_optimised) or (row.has("phase_shift_opt") and row.has("phase_shift_series")):
        builder.note(name, "Phase shifters, held at their optimised angle")
        return row.number("phase_shift_opt", 0.0)
    if row.number("phase_shift_series", static) != static:
        builder.warn(name, "The static phase_shift is used, as in lpf, and not its series")
    return static


def _types(network: Network, table: str, rows: list[Record], problems: Problems) -> dict[str, Record]:
    source = f"{table[:-1]}_types"
    types = {row.text("name"): row for row in network[source]}
    if any(row.has("type") and row.text("type") not in types for row in rows):
        types = {row.text("name"): row for row in components.standard_types(source, problems)} | types
    return types


def _line(network: Network, row: Record, kind: Record | None, start: Bus, part: str) -> tuple[float, float, float]:
    """Reactance per unit on 1 MVA, phase shift in degrees, and rating."""
    if kind:
        ohms = kind.number(f"{part}_per_length") * row.number("length") / row.number("num_parallel", 1.0)
    else:
        ohms = row.number(part)
    return ohms / start.base_kv(row) ** 2, 0.0, network.size(row, "s_nom")


def _transformer(
    network: Network, row: Record, kind: Record | None, start: Bus, part: str
) -> tuple[float, float, float]:
    # lpf takes the series impedance as given, before any change from the T to the Π model.
    if kind is None:
        reactance = row.number(part) * row.number("tap_ratio", 1.0) / row.positive("s_nom")
        return reactance, row.number("phase_shift", 0.0), network.size(row, "s_nom")
    resistance = kind.number("vscr", 0.0) / 100
    impedance = resistance if part == "r" else sqrt(max((kind.positive("vsc") / 100) ** 2 - resistance**2, 0))
    steps = row.number("tap_position", 0.0) - kind.number("tap_neutral", 0.0)
    ratio = 1 + steps * kind.number("tap_step", 0.0) / 100
    rating = kind.positive("s_nom") * row.number("num_parallel", 1.0)
    return impedance * ratio / rating, kind.number("phase_shift", 0.0), rating
