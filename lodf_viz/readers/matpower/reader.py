"""MATPOWER cases: ``.m`` and ``.mat`` files, and PYPOWER dicts. The conventions are those of ``rundcpf``."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.display import count, listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.matpower.extensions import unread_tables
from lodf_viz.readers.matpower.matlab.script import evaluate
from lodf_viz.readers.matpower.matlab.values import Unknown
from lodf_viz.readers.matpower.saved_fields import is_saved_case, with_saved_fields
from lodf_viz.readers.plausibility import LEAST_TAP, MOST_TAP, with_plausibility_warnings
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.text import read_text
from lodf_viz.readers.unread_formats import unread_by_sign
from lodf_viz.support.graphs import components


def _numbered(names: str, first: int = 1) -> dict[str, int]:
    return {name: number for number, name in enumerate(names.split(), first)}


_PQ, _PV, _REF, _ISOLATED = 1, 2, 3, 4
#: What MATPOWER's index functions return, in the order of their outputs.
_CONSTANTS = {
    "idx_bus": _numbered("PQ PV REF NONE")
    | _numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
    "idx_brch": _numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _numbered("PF QF PT QT MU_SF MU_ST", 14)
    | _numbered("ANGMIN ANGMAX", 12)
    | _numbered("MU_ANGMIN MU_ANGMAX", 20),
    "idx_gen": _numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN")
    | _numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", 22)
    | _numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", 11),
    "idx_cost": _numbered("PW_LINEAR POLYNOMIAL") | _numbered("MODEL STARTUP SHUTDOWN NCOST COST"),
}
_COLUMN = {name: number - 1 for group in _CONSTANTS.values() for name, number in group.items()}
_LEAST_COLUMNS = {"bus": 9, "gen": 9, "branch": 11}


def read_m(file: str) -> Grid:
    """The grid in a case file, of version 1 or 2."""
    text = read_text(file)
    if "baseMVA" not in text and (other := unread_by_sign(text)):
        raise GridError(f"{file} is no MATPOWER case. It is {other.what}. {other.remedy}.")
    return read_case(evaluate(text, file, _CONSTANTS), file)


def read_case(case: Mapping[str, Any], file: str) -> Grid:
    """The grid in a mapping with ``baseMVA``, ``bus``, ``gen`` and ``branch``."""
    problems = Problems(file)
    base, bus, gen, branch = (_Table(case, name, problems) for name in ("baseMVA", "bus", "gen", "branch"))
    problems.check()
    if base.values.size != 1 or not 0 < base.values.item() < np.inf:
        problems.add("baseMVA is not a positive number", "Set it, usually to 100")
    if not len(bus.values):
        raise GridError(f"{file}: the bus table is empty. Give it a row for each bus.")

    numbers, kinds = bus["BUS_I"], bus.finite("BUS_TYPE")
    bus.require("BUS_I", _is_whole(numbers), "is not a whole number", "Number the buses with whole numbers")
    bus.require("BUS_I", _is_first(numbers), "is repeated", "Give each bus its own number")
    live = kinds != _ISOLATED
    sites = gen.buses("GEN_BUS", numbers)
    starts, ends = branch.buses("F_BUS", numbers), branch.buses("T_BUS", numbers)
    running = (gen.finite("GEN_STATUS") > 0) & live[sites]
    status = branch.finite("BR_STATUS")
    serving = (status != 0) & live[starts] & live[ends]
    demand = bus.finite("PD", live) + bus.finite("GS", live)
    angles = bus.finite("VA", kinds == _REF)
    output = gen.finite("PG", running)
    reactance, tap, shift = (branch.finite(field, serving)[serving] for field in ("BR_X", "TAP", "SHIFT"))
    if not serving.any():
        problems.add("there is no line in service", "Add rows to the branch table, or set BR_STATUS to 1")
    problems.check()

    most = np.where(running, np.fmax(gen["PMAX"], output).clip(0), 0)
    rating = branch["RATE_A"][serving]
    ids = tuple(map(str, numbers.astype(np.int64).tolist()))
    line_ids = tuple(map(str, (np.flatnonzero(serving) + 1).tolist()))
    powered = np.bincount(sites[running], minlength=len(ids)) > 0
    references = _reference_buses(kinds, powered, starts[serving], ends[serving])
    notes, warnings = unread_tables(case)
    grid = Grid(
        name=PurePath(file).stem,
        bus_ids=ids,
        line_ids=line_ids,
        from_bus=starts[serving],
        to_bus=ends[serving],
        reactance=reactance * np.where(tap == 0, 1, tap) / status[serving],
        phase_shift=np.radians(shift),
        rating=np.where(np.isfinite(rating) & (rating > 0), rating, 0),
        generation=np.bincount(sites, output, len(ids)).astype(float),
        demand=demand,
        capacity=np.bincount(sites, most, len(ids)).astype(float),
        reference_buses=references,
        reference_angles=np.radians(angles[references]),
        base_mva=base.values.item(),
        bus_names=_bus_names(case.get("bus_name"), ids),
        notes=(*_omissions(ids, live, serving), *notes),
        warnings=(*warnings, *_changed_types(ids, kinds, references), *_odd_branches(line_ids, status[serving], tap)),
    )
    return with_saved_fields(grid, case, serving, file) if is_saved_case(case) else with_plausibility_warnings(grid)


class _Table:
    """One of a case's matrices. What is wrong with it goes to ``problems``."""

    def __init__(self, case: Mapping[str, Any], name: str, problems: Problems) -> None:
        self._name, self._problems = name, problems
        columns = _LEAST_COLUMNS.get(name, 1)
        self.values: Floats = np.empty((0, columns))
        given = case.get(name)
        if isinstance(given, Unknown):
            problems.add(given.cause, given.remedy, row=f"line {given.line}", field=name)
        elif given is None:
            remedy = "A MATPOWER case sets baseMVA, bus, gen and branch: check that this is one, and complete"
            problems.add(f"{name} is missing", remedy)
        elif (matrix := _real_matrix(given)) is None:
            problems.add(f"{name} is not a table of numbers", "Give rows of equal length, with numbers only")
        elif matrix.size and matrix.shape[1] < columns:
            problems.add(f"{name} has only {matrix.shape[1]} columns", f"Give at least the first {columns}")
        elif matrix.size:
            self.values = matrix

    def __getitem__(self, field: str) -> Floats:
        return self.values[:, _COLUMN[field]]

    def require(self, field: str, holds: Bools, cause: str, remedy: str) -> None:
        column = self[field]
        for row in np.flatnonzero(~holds):
            self._problems.add(f"{column[row]:.15g} {cause}", remedy, row=f"{self._name} row {row + 1}", field=field)

    def finite(self, field: str, used: Bools | bool = True) -> Floats:
        """A column that must be finite in the rows that are used. It is 0 in the others."""
        good = np.isfinite(self[field])
        self.require(field, good | np.logical_not(used), "is not a finite number", "Give its value")
        return np.where(good & used, self[field], 0)

    def buses(self, field: str, numbers: Floats) -> Ints:
        """A column of bus numbers, as indices into ``numbers``."""
        order = np.argsort(numbers)
        found = order[np.searchsorted(numbers, self[field], sorter=order).clip(max=len(order) - 1)]
        self.require(field, numbers[found] == self[field], "is not in the bus table", "Add the bus, or correct it")
        return found


def _real_matrix(given: Any) -> Floats | None:
    try:
        matrix = np.atleast_2d(given)
        # pandapower keeps its branch table in complex numbers.
        return matrix.real.astype(float) if matrix.ndim == 2 else None
    except (ValueError, TypeError):
        return None


def _is_whole(numbers: Floats) -> Bools:
    return (np.abs(numbers) < 2**53) & (numbers == np.floor(numbers))


def _is_first(numbers: Floats | Ints) -> Bools:
    first = np.zeros(len(numbers), bool)
    first[np.unique(numbers, return_index=True)[1]] = True
    return first


def _reference_buses(kinds: Floats, powered: Bools, starts: Ints, ends: Ints) -> Ints:
    """In each island: its reference buses with a running generator, else its first such PV bus.

    MATPOWER stops at an island that has neither. Here a reference bus without a generator then serves.
    """
    island = components(len(kinds), starts, ends)
    chosen = (kinds == _REF) & powered
    for fallback in ((kinds == _PV) & powered, kinds == _REF):
        candidates = np.flatnonzero(fallback & ~np.isin(island, island[chosen]))
        chosen[candidates[_is_first(island[candidates])]] = True
    return np.flatnonzero(chosen)


def _bus_names(given: Any, ids: tuple[str, ...]) -> tuple[str, ...]:
    if not isinstance(given, list | tuple | np.ndarray) or len(given) != len(ids):
        return ()
    names = (" ".join(name.split()) if isinstance(name, str) else "" for name in given)
    return tuple(name or id_ for name, id_ in zip(names, ids, strict=True))


def _omissions(ids: tuple[str, ...], live: Bools, serving: Bools) -> Iterator[str]:
    if idle := [str(row + 1) for row in np.flatnonzero(~serving)]:
        yield f"Left out as out of service: {count(len(idle), 'line')} ({listing(idle)})."
    if isolated := [ids[bus] for bus in np.flatnonzero(~live)]:
        yield f"Isolated (type 4), so without lines, load or generation: bus {listing(isolated)}."


def _odd_branches(line_ids: tuple[str, ...], status: Floats, tap: Floats) -> Iterator[str]:
    if odd := [line_ids[line] for line in np.flatnonzero(status != 1)]:
        yield f"The status of line {listing(odd)} is neither 0 nor 1. As in rundcpf, it multiplies the susceptance."
    if odd := [line_ids[line] for line in np.flatnonzero((tap != 0) & ((tap < LEAST_TAP) | (tap > MOST_TAP)))]:
        yield f"The tap ratio of line {listing(odd)} is far from 1, and multiplies the reactance. Check the column."


def _changed_types(ids: tuple[str, ...], kinds: Floats, references: Ints) -> Iterator[str]:
    if odd := [ids[bus] for bus in np.flatnonzero(~np.isin(kinds, (_PQ, _PV, _REF, _ISOLATED)))]:
        yield f"The type of bus {listing(odd)} is not 1, 2, 3 or 4, and is taken as 1 (PQ)."
    if dropped := [ids[bus] for bus in np.setdiff1d(np.flatnonzero(kinds == _REF), references)]:
        yield f"No generator runs at reference bus {listing(dropped)}, so it does not take the mismatch."
    if added := [ids[bus] for bus in references if kinds[bus] != _REF]:
        yield f"Taken as the reference of an island that has none: PV bus {listing(added)}."
