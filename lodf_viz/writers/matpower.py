"""A MATPOWER case of version 2, whose DC flows are the grid's. Users' text stands only inside strings."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_edits import positions_or_nan
from lodf_viz.readers.matpower.saved_fields import PREFIX
from lodf_viz.readers.saved.document import VERSION
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.writers.losses import Encoded, capacities, fitted, is_placed, loss, ratings

_HOLDER = "A MATPOWER case"
_PQ, _PV, _REF, _ISOLATED = 1, 2, 3, 4
#: MATPOWER makes an array as long as the largest bus number.
_BUS_NUMBER = re.compile("[1-9][0-9]{0,6}")
#: No DC flow depends on these, but tools need a value.
_BASE_KV, _MVAR_LIMIT = 230, 9999
_UNUSED_GEN_COLUMNS = "Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc ramp_10 ramp_30 ramp_q apf"
#: Those of MATLAB, and those that Octave adds.
_KEYWORDS = re.compile(
    "break|case|catch|classdef|continue|do|else|elseif|end|for|function|global|if|otherwise|parfor|persistent|return"
    "|spmd|switch|try|until|unwind_protect|unwind_protect_cleanup|while|end_try_catch|end_unwind_protect"
    "|end(arguments|classdef|enumeration|events|for|function|if|methods|parfor|properties|spmd|switch|while)"
)
_LONGEST_NAME = 63
_HEADER = """\
% Written by lodf-viz, for DC power flow (rundcpf). Tap ratios are part of x, and shunts part of Pd.
% Resistance, reactive power and voltages are placeholders.

mpc.version = '2';"""


def encode(grid: Grid, stem: str) -> Encoded:
    if not grid.line_count:
        raise GridError(f"{grid.name} has no line, and a MATPOWER case needs one. Save it as .json or .xlsx.")
    grid, lost = fitted(grid, _HOLDER, _storable)
    solved = BaseCase(grid)
    kinds = _bus_types(grid, solved.slack)
    # MATPOWER would supply an island that has no generator from its reference bus.
    demand = np.where(kinds == _ISOLATED, grid.demand, solved.dispatch.demand)
    numbers = np.arange(1, grid.bus_count + 1)
    if all(map(_BUS_NUMBER.fullmatch, grid.bus_ids)):
        numbers = np.array([int(id_) for id_ in grid.bus_ids])
    parts = [
        f"function mpc = {function_name(stem)}\n{_HEADER}\nmpc.baseMVA = {_number(grid.base_mva)};",
        _bus_table(grid, numbers, kinds, demand),
        _gen_table(grid, numbers, np.isin(kinds, (_PV, _REF))),
        _branch_table(grid, numbers),
        *([_texts("bus_name", grid.bus_names)] if _needs_names(grid, numbers) else []),
        *_saved_fields(grid, numbers),
    ]
    return Encoded(("\n\n".join(parts) + "\n").encode(), (*lost, *_losses(grid, solved.dispatch.demand, stem)))


def _bus_types(grid: Grid, slack: Ints) -> Ints:
    """Each island gets the reference bus that the solver uses. A lone bus without a generator is isolated."""
    kinds = np.where((grid.generation != 0) | (capacities(grid) > 0), _PV, _PQ)
    is_lone = ~np.isin(np.arange(grid.bus_count), [grid.from_bus, grid.to_bus])
    kinds[slack] = np.where(is_lone[slack] & (kinds[slack] == _PQ), _ISOLATED, _REF)
    kinds[grid.reference_buses] = _REF
    return kinds


def _losses(grid: Grid, served: Floats, stem: str) -> Iterator[str]:
    if (legal := function_name(stem)) != stem:
        yield f"MATPOWER cannot load {stem}.m, since it needs a function's name. Call the file {legal}.m."
    if unserved := [grid.bus_ids[bus] for bus in np.flatnonzero(np.abs(grid.demand - served) > 1e-6)]:
        yield loss(_HOLDER, f"load that no generator supplies, so it is left out at bus {listing(unserved)}")
    if drawing := [grid.bus_ids[bus] for bus in np.flatnonzero(capacities(grid) < 0)]:
        yield loss(_HOLDER, f"the negative capacity of bus {listing(drawing)}, which opens again as 0 or more")
    if low := [grid.bus_ids[bus] for bus in np.flatnonzero(capacities(grid).clip(0) < grid.generation)]:
        yield loss(_HOLDER, f"a capacity below the generation, so that of bus {listing(low)} opens again raised to it")
    if shorted := [grid.line_ids[line] for line in np.flatnonzero(grid.reactance == 0)]:
        yield f"MATPOWER cannot solve a line without reactance, though lodf-viz can: line {listing(shorted)}."


def _bus_table(grid: Grid, numbers: Ints, kinds: Ints, demand: Floats) -> str:
    angles = np.zeros(grid.bus_count)
    angles[grid.reference_buses] = np.degrees(grid.reference_angles)
    columns = {"bus_i": numbers, "type": kinds, "Pd": demand, "Qd": 0, "Gs": 0, "Bs": 0, "area": 1, "Vm": 1}
    return _matrix("bus", columns | {"Va": angles, "baseKV": _BASE_KV, "zone": 1, "Vmax": 1.1, "Vmin": 0.9})


def _gen_table(grid: Grid, numbers: Ints, generates: Bools) -> str:
    output = grid.generation[generates]
    columns = {"bus": numbers[generates], "Pg": output, "Qg": 0, "Qmax": _MVAR_LIMIT, "Qmin": -_MVAR_LIMIT, "Vg": 1}
    columns |= {"mBase": grid.base_mva, "status": 1, "Pmax": capacities(grid)[generates], "Pmin": output.clip(max=0)}
    return _matrix("gen", columns | dict.fromkeys(_UNUSED_GEN_COLUMNS.split(), 0))


def _branch_table(grid: Grid, numbers: Ints) -> str:
    columns = {"fbus": numbers[grid.from_bus], "tbus": numbers[grid.to_bus], "r": 0, "x": grid.reactance, "b": 0}
    columns |= {"rateA": ratings(grid), "rateB": 0, "rateC": 0, "ratio": 0, "angle": np.degrees(grid.phase_shift)}
    return _matrix("branch", columns | {"status": 1, "angmin": -360, "angmax": 360})


def _needs_names(grid: Grid, numbers: Ints) -> bool:
    return grid.bus_ids != grid.bus_names or grid.bus_ids != tuple(map(str, numbers))


def _saved_fields(grid: Grid, numbers: Ints) -> Iterator[str]:
    yield f"% MATPOWER passes over the fields below. lodf-viz reads them.\nmpc.{PREFIX}version = {VERSION};"
    if grid.bus_ids != tuple(map(str, numbers)):
        yield _texts(f"{PREFIX}bus_id", grid.bus_ids)
    if grid.line_ids != tuple(map(str, range(1, grid.line_count + 1))):
        yield _texts(f"{PREFIX}branch_id", grid.line_ids)
    if (placed := is_placed(grid)).any():
        axes = ("lon", "lat") if grid.geographic else ("x", "y")
        coordinates = dict(zip(axes, positions_or_nan(grid)[placed].T, strict=True))
        yield _matrix(PREFIX + "".join(axes), {"bus_i": numbers[placed], **coordinates})
    if grid.period:
        yield f"mpc.{PREFIX}period = [{' '.join(map(_number, grid.period))}];"
    if grid.credit:
        yield f"mpc.{PREFIX}credit = {_string(grid.credit)};"


def _matrix(field: str, columns: dict[str, Any]) -> str:
    """A column is an array, or one value for all rows."""
    rows = np.column_stack(np.broadcast_arrays(*columns.values())).tolist()
    body = "".join("\t" + "\t".join(map(_number, row)) + ";\n" for row in rows)
    return "%\t" + "\t".join(columns) + f"\nmpc.{field} = [\n{body}];"


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0").replace("inf", "Inf")


def _texts(field: str, texts: Sequence[str]) -> str:
    return f"mpc.{field} = {{\n" + "".join(f"\t{_string(text)};\n" for text in texts) + "};"


def _string(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _storable(text: str) -> str:
    """A line end would end the string. Runs of spaces are padding to those who read ``bus_name``."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def function_name(stem: str) -> str:
    """MATPOWER loads a case by calling its file's name, which must be a letter and then letters, digits or ``_``."""
    name = re.sub(r"\W+", "_", stem, flags=re.ASCII)
    is_legal = name[:1].isalpha() and not _KEYWORDS.fullmatch(name)
    return (name if is_legal else f"case_{name}")[:_LONGEST_NAME]
