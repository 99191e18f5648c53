"""pandapower's transformers as lines: tap changers, the T model, and three windings as a star."""

import cmath
import re
from dataclasses import dataclass
from math import asin, atan, copysign, radians, sqrt

from lodf_viz.readers.builder import Bus, GridBuilder
from lodf_viz.readers.pandapower.net import Net
from lodf_viz.readers.record import Record

SIDES = ("hv", "mv", "lv")


@dataclass
class _Pair:
    """Two windings. Impedance and admittance are per unit of ``mva``, and the shift is in radians."""

    hv_kv: float
    lv_kv: float
    mva: float
    impedance: complex
    admittance: complex
    shift: float
    hv_resistance_share: float = 0.5
    hv_reactance_share: float = 0.5

    def tap(self, ratio: float, angle: float, on_hv: bool) -> None:
        if on_hv:
            self.hv_kv *= ratio
        else:
            self.lv_kv *= ratio
        self.shift += angle if on_hv else -angle

    def reactance(self, start_kv: float, end_kv: float) -> float:
        """The series reactance of the Π that equals the T, times the tap ratio, per unit on 1 MVA."""
        z = self.impedance
        hv_arm = complex(z.real * self.hv_resistance_share, z.imag * self.hv_reactance_share)
        series = z + hv_arm * (z - hv_arm) * self.admittance
        return series.imag / self.mva * (self.hv_kv / start_kv) * (self.lv_kv / end_kv)


class Transformers:
    def __init__(self, builder: GridBuilder, net: Net) -> None:
        self._builder = builder
        self._net = net

    def add_two_winding(self, row: Record, name: str, start: Bus, end: Bus) -> None:
        size, parallel = row.positive("sn_mva"), row.positive("parallel", 1.0)
        step = self._tabulated_step(row)
        pair = _Pair(
            row.positive("vn_hv_kv"),
            row.positive("vn_lv_kv"),
            size * parallel,
            _impedance(step or row, ""),
            _admittance(row, size),
            radians(row.number("shift_degree", 0.0)),
            row.number("leakage_resistance_ratio_hv", 0.5),
            row.number("leakage_reactance_ratio_hv", 0.5),
        )
        for changer, listed in (("tap", step), ("tap2", None)):
            if (side := row.text(f"{changer}_side")) in ("hv", "lv"):
                pair.tap(*_tap(row, changer, listed), on_hv=side == "hv")
            self._report_idle_tap(row, changer, name, listed)
        self._builder.note_circuits(name, parallel)
        reactance = self._builder.base_mva * pair.reactance(start.base_kv(row), end.base_kv(row))
        self._builder.add_line(name, start, end, reactance, pair.shift, pair.mva * row.number("df", 1.0))

    def add_three_winding(self, row: Record, name: str, buses: list[Bus | None]) -> None:
        """``buses`` has None for a winding that is disconnected."""
        if len(connected := [bus for bus in buses if bus]) < 2:
            return
        high = self._builder.find_bus(row, "hv_bus") or connected[0]
        star = self._builder.add_star_point(name, connected, high.base_kv(row))
        sizes = [row.positive(f"sn_{side}_mva") for side in SIDES]
        step = self._tabulated_step(row)
        self._report_idle_tap(row, "tap", name, step)
        # The short-circuit voltages hv, mv and lv are those between hv and mv, mv and lv, and lv and hv.
        between = [
            _impedance(step or row, f"_{side}") / min(sizes[at], sizes[(at + 1) % 3]) for at, side in enumerate(SIDES)
        ]
        for at, (side, bus) in enumerate(zip(SIDES, buses, strict=True)):
            if bus is None:
                continue
            pair = _Pair(
                row.positive("vn_hv_kv"),
                row.positive(f"vn_{side}_kv"),
                sizes[at],
                (sum(between) / 2 - between[(at + 1) % 3]) * sizes[at],
                _admittance(row, sizes[at]) if row.text("loss_side", "hv") == side else 0,
                radians(row.number(f"shift_{side}_degree", 0.0)),
            )
            if row.text("tap_side") == side:
                self._tap_winding(pair, row, name, step, is_hv=side == "hv")
            start, end = (bus, star) if side == "hv" else (star, bus)
            reactance = self._builder.base_mva * pair.reactance(start.base_kv(row), end.base_kv(row))
            self._builder.add_line(f"{name} {side}", start, end, reactance, pair.shift, sizes[at])

    def _tap_winding(self, pair: _Pair, row: Record, name: str, step: Record | None, is_hv: bool) -> None:
        ratio, angle = _tap(row, "tap", step)
        if not row.flag("tap_at_star_point", False):
            pair.tap(ratio, angle, on_hv=is_hv)
        elif step or row.has("tap_step_degree"):
            pair.tap(1 / ratio, -angle, on_hv=not is_hv)
            if self._net.is_version_2 and (ratio, angle) != (1, 0):
                self._builder.warn(name, "Taps at a star point follow pandapower 3, whose rule differs from 2's")
        elif ratio != 1:
            self._builder.warn(name, "Taps at a star point that lack tap_step_degree are ignored, as in rundcpp")

    def _report_idle_tap(self, row: Record, changer: str, name: str, step: Record | None) -> None:
        """rundcpp passes over a tap changer that is not fully described, wherever it stands."""
        has_steps = row.number(f"{changer}_step_percent", 0.0) or row.number(f"{changer}_step_degree", 0.0)
        if step or not has_steps or row.number(f"{changer}_pos", 0.0) == row.number(f"{changer}_neutral", 0.0):
            return
        if row.has(f"{changer}_pos") and (
            row.text(f"{changer}_side") not in SIDES or _tap(row, changer, None) == (1, 0)
        ):
            remark = "Tap positions are ignored, as in rundcpp, for want of a tap_changer_type, tap_side or tap_neutral"
            self._builder.warn(name, remark)

    def _tabulated_step(self, row: Record) -> Record | None:
        """The tap table's entry, if one applies. Curves, the older form, are written into the row instead."""
        if row.flag("tap_dependency_table", False):
            return self._net.characteristic("trafo", row, "tap_pos")
        if "tap_dependency_table" not in row.fields and row.flag("tap_dependent_impedance", False):
            for field in [field for field in row.fields if re.fullmatch(r"vk.*_characteristic", field)]:
                if not row.has(field):
                    continue
                value = self._net.on_curve(row.key(field), row.number("tap_pos"))
                if value is None:
                    row.fault(field, "the curve cannot be read at this tap", "Use a tap_dependency_table")
                else:
                    row.fields[field.removesuffix("_characteristic")] = value
        return None


def _impedance(row: Record, side: str) -> complex:
    total, resistive = row.number(f"vk{side}_percent"), row.number(f"vkr{side}_percent", 0.0)
    if abs(resistive) > abs(total):
        row.fault(f"vkr{side}_percent", f"{resistive:g} is more than the whole {total:g}", "Lower it")
        return 1j
    return complex(resistive, copysign(sqrt(total**2 - resistive**2), total)) / 100


def _admittance(row: Record, size: float) -> complex:
    loss = row.number("pfe_kw", 0.0) / 1000 / size
    return complex(loss, -sqrt(max((row.number("i0_percent", 0.0) / 100) ** 2 - loss**2, 0)))


def _tap(row: Record, changer: str, step: Record | None) -> tuple[float, float]:
    """The factor on the tapped winding's voltage, and the angle that it adds in radians."""
    if step:
        return step.positive("voltage_ratio"), radians(step.number("angle_deg", 0.0))
    if not (row.has(f"{changer}_pos") and row.has(f"{changer}_neutral")):
        return 1.0, 0.0
    kind = row.text(f"{changer}_changer_type")
    if f"{changer}_changer_type" not in row.fields:  # Before version 3.
        kind = "Ideal" if row.flag(f"{changer}_phase_shifter", False) else "Ratio"
    steps = row.number(f"{changer}_pos") - row.number(f"{changer}_neutral")
    boost = steps * row.number(f"{changer}_step_percent", 0.0) / 100
    angle = radians(row.number(f"{changer}_step_degree", 0.0))
    voltage = 1 + cmath.rect(boost, angle)
    if kind == "Ideal" and boost and angle:
        row.fault(f"{changer}_step_degree", "an ideal phase shifter has two step sizes", "Clear one")
    elif kind == "Ideal" and abs(boost) <= 2:
        return 1.0, steps * angle + 2 * asin(boost / 2)
    elif kind in ("Ratio", "Symmetrical") and voltage.real > 0:
        return abs(voltage), atan(voltage.imag / voltage.real)
    elif kind in ("Ideal", "Ratio", "Symmetrical"):
        row.fault(f"{changer}_pos", f"it changes the voltage by {100 * boost:g} %", "Check the tap's step size")
    return 1.0, 0.0
