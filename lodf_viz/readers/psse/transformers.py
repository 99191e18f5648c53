"""PSS/E's transformers as lines: the units of CW and CZ, impedance correction, and three windings as a star."""

from collections import defaultdict
from math import radians, sqrt

import numpy as np

from lodf_viz.readers.builder import Bus, GridBuilder
from lodf_viz.readers.psse.case import Case, label
from lodf_viz.readers.record import Record

_WINDING_OUT = {4: 1, 2: 2, 3: 3}  # By a three-winding transformer's status.

#: The points of each impedance correction table, by its number.
Corrections = dict[str, list[Record]]


def add_transformers(builder: GridBuilder, case: Case) -> None:
    corrections: Corrections = defaultdict(list)
    for point in case["impcor"]:
        corrections[point.key("itable")].append(point)
    for row in case["transformer"]:
        add = _add_two_winding if row.key("kbus") in ("", "0") else _add_three_winding
        add(builder, row, corrections)


def _code(builder: GridBuilder, row: Record, field: str, name: str) -> int:
    """CW or CZ. Some converters write 0 where they mean the default."""
    code = row.choice(field, (1, 2, 3, 0), 1)
    if code == 0:
        builder.warn(name, f"Transformers with {field.upper()} = 0, read as 1")
    return code or 1


def _reactance(builder: GridBuilder, row: Record, pair: str, code: int) -> float:
    """Between two windings, per unit on the system's base."""
    reactance = row.number(f"x{pair}")
    if code == 1:
        return reactance
    size = row.positive(f"sbase{pair}", builder.base_mva)
    if code == 3:  # The load loss in W, and the impedance's magnitude.
        resistance = row.number(f"r{pair}", 0.0) / 1e6 / size
        if abs(resistance) > reactance:
            row.fault(f"r{pair}", "the load loss is too large for the impedance", "Check it against CZ = 3")
        reactance = sqrt(max(reactance**2 - resistance**2, 0))
    return reactance * builder.base_mva / size


def _ratio(row: Record, winding: int, bus: Bus, code: int) -> float:
    """A winding's voltage per unit of its bus's base voltage."""
    if code == 2:
        return row.positive(f"windv{winding}", bus.base_kv(row)) / bus.base_kv(row)
    if row.number(f"windv{winding}", 1.0) == 0:  # MATPOWER's way to write a ratio of 1.
        return 1.0
    ratio = row.positive(f"windv{winding}", 1.0)
    nominal = row.number(f"nomv{winding}", 0.0)
    return ratio * nominal / bus.base_kv(row) if code == 3 and nominal else ratio


def _correction(builder: GridBuilder, row: Record, name: str, winding: int, ratio: float, tables: Corrections) -> float:
    """The factor on the impedance at the winding's stored ratio or angle."""
    number = row.key(f"tab{winding}")
    if number not in tables:
        if row.number(f"tab{winding}", 0.0):
            builder.note(name, "Transformers that name an impedance correction table which the file lacks")
        return 1.0
    points = sorted((point.number("tap"), point.number("refact")) for point in tables[number])
    settings, factors = zip(*points, strict=True)
    # The table does not say what it depends on. No ratio is that far from 1.
    is_by_angle = settings[0] < 0.5 or settings[-1] > 1.5
    builder.note(name, "Reactances scaled by an impedance correction table")
    if any(point.number("imfact", 0.0) for point in tables[number]):
        builder.warn(name, "The imaginary part of an impedance correction is left out")
    return float(np.interp(row.number(f"ang{winding}", 0.0) if is_by_angle else ratio, settings, factors))


def _add_winding(builder: GridBuilder, row: Record, name: str, winding: int, start: Bus, end: Bus, x: float) -> None:
    shift = radians(row.number(f"ang{winding}", 0.0))
    builder.add_line(name, start, end, x, shift, row.number(f"wdg{winding}rate1", 0.0))
    if row.number(f"cod{winding}", 0.0) in (3, 5):
        builder.note(name, "Phase shifters that control a flow, held at their stored angle")


def _add_two_winding(builder: GridBuilder, row: Record, corrections: Corrections) -> None:
    name, status = label(row, "ibus", "jbus"), row.choice("stat", (0, 1, 2, 4), 1)
    if status > 1:
        builder.warn(name, "Two-winding transformers with one winding out of service, left out")
    if status != 1:
        return
    start, end = builder.bus(row, "ibus"), builder.bus(row, "jbus")
    if start and end:
        voltages, impedances = _code(builder, row, "cw", name), _code(builder, row, "cz", name)
        ratio = _ratio(row, 1, start, voltages)
        factor = builder.checked_tap(name, ratio * _ratio(row, 2, end, voltages))
        factor *= _correction(builder, row, name, 1, ratio, corrections)
        _add_winding(builder, row, name, 1, start, end, _reactance(builder, row, "1_2", impedances) * factor)


def _add_three_winding(builder: GridBuilder, row: Record, corrections: Corrections) -> None:
    fields = ("ibus", "jbus", "kbus")
    status = row.choice("stat", (0, 1, *_WINDING_OUT), 1)
    in_service = [winding for winding in (1, 2, 3) if status and winding != _WINDING_OUT.get(status)]
    buses = {winding: bus for winding in in_service if (bus := builder.bus(row, fields[winding - 1]))}
    if len(buses) < 2:
        return
    name = label(row, *fields)
    voltages, impedances = _code(builder, row, "cw", name), _code(builder, row, "cz", name)
    between = [_reactance(builder, row, pair, impedances) for pair in ("1_2", "2_3", "3_1")]
    star = builder.add_star_point(name, list(buses.values()))
    for winding, bus in buses.items():
        own = sum(between) / 2 - between[winding % 3]
        ratio = builder.checked_tap(name, _ratio(row, winding, bus, voltages))
        reactance = own * ratio * _correction(builder, row, name, winding, ratio, corrections)
        _add_winding(builder, row, f"{name} w{winding}", winding, bus, star, reactance)
