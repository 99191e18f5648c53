"""The project's own JSON, with one bus or line on each line of text."""

import json
from math import inf
from typing import Any

import numpy as np

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_edits import positions_or_nan
from lodf_viz.readers.saved.document import FORMAT, UNLIMITED, VERSION
from lodf_viz.writers.losses import Encoded, capacities, is_placed, ratings

_to_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def encode(grid: Grid, stem: str) -> Encoded:
    if not all(np.isfinite(ring).all() for ring in grid.outline):
        raise GridError(f"{grid.name}: the outline has a point that is not finite. Give each of its parts separately.")
    optional = {
        "credit": grid.credit,
        "period": grid.period and [float(side) for side in grid.period],
        "snapshots": [*grid.snapshots],
        "snapshot": grid.snapshot,
        "notes": [*grid.notes],
        "warnings": [*grid.warnings],
        "outline": [ring.tolist() for ring in grid.outline],
    }
    content = {
        "format": FORMAT,  # First, since a file is known by its first bytes.
        "version": VERSION,
        "name": grid.name,
        "base_mva": float(grid.base_mva),
        "geographic": bool(grid.geographic),
        "buses": _buses(grid),
        "lines": _lines(grid),
        "references": [
            {"bus": grid.bus_ids[bus], "angle_radians": angle}
            for bus, angle in zip(grid.reference_buses, grid.reference_angles.tolist(), strict=True)
        ],
        **{key: value for key, value in optional.items() if value},
    }
    members = ",\n".join(f' "{key}": {_laid_out(value)}' for key, value in content.items())
    # Half a surrogate pair, as a file's name may hold, becomes the escape that JSON has for it.
    return Encoded(f"{{\n{members}\n}}\n".encode(errors="backslashreplace"))


def _buses(grid: Grid) -> list[dict[str, Any]]:
    columns = (grid.generation, grid.demand, capacities(grid), positions_or_nan(grid), is_placed(grid))
    return [
        {
            "id": id_,
            **({"name": name} if name != id_ else {}),
            "generation": generation,
            "demand": demand,
            "capacity": UNLIMITED if capacity == inf else capacity,
            **({"position": position} if placed else {}),
        }
        for id_, name, generation, demand, capacity, position, placed in zip(
            grid.bus_ids, grid.bus_names, *(column.tolist() for column in columns), strict=True
        )
    ]


def _lines(grid: Grid) -> list[dict[str, Any]]:
    columns = (grid.from_bus, grid.to_bus, grid.reactance, ratings(grid), grid.phase_shift)
    return [
        {
            "id": id_,
            "from": grid.bus_ids[start],
            "to": grid.bus_ids[end],
            "reactance": reactance,
            "rating": rating,
            **({"shift_radians": shift} if shift else {}),
        }
        for id_, start, end, reactance, rating, shift in zip(
            grid.line_ids, *(column.tolist() for column in columns), strict=True
        )
    ]


def _laid_out(value: Any) -> str:
    if not isinstance(value, list) or not value:
        return _to_json(value)
    return "[\n" + ",\n".join(f"  {_to_json(item)}" for item in value) + "\n ]"
