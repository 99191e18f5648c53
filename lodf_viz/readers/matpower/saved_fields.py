"""The fields that ``Grid.save`` adds to a case, for what MATPOWER's tables have no column for."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Bools, Floats
from lodf_viz.model.grid import Grid
from lodf_viz.model.ids import indices_in
from lodf_viz.readers.saved.document import check_version

PREFIX = "lodf_viz_"


def is_saved_case(case: Mapping[str, Any]) -> bool:
    return f"{PREFIX}version" in case


def with_saved_fields(grid: Grid, case: Mapping[str, Any], serving: Bools, file: str) -> Grid:
    """``serving`` marks the branch rows that are lines. A field that no longer fits the tables is left out."""
    saved = {key.removeprefix(PREFIX): value for key, value in case.items() if str(key).startswith(PREFIX)}
    version = _matrix(saved.pop("version"), 1)
    check_version(None if version is None or version.size != 1 else version.item(), file)
    fields: dict[str, Any] = {}
    unfit = []
    for key, value in saved.items():
        if key == "bus_id" and _are_ids(value, grid.bus_count):
            fields["bus_ids"] = value
        elif key == "branch_id" and _are_ids(value, len(serving)):
            fields["line_ids"] = np.array(value, object)[serving]
        elif key in ("xy", "lonlat") and (rows := _matrix(value, 3)) is not None:
            fields |= {"positions": _positions(grid, rows), "geographic": key == "lonlat"}
        elif key == "period" and (rows := _matrix(value, 2)) is not None and len(rows) == 1 and (rows > 0).all():
            fields["period"] = tuple(rows[0].tolist())
        elif key == "credit" and isinstance(value, str):
            fields["credit"] = value
        else:
            unfit.append(f"The field {PREFIX}{key} does not fit the case, and is left out.")
    return replace(grid, **fields, warnings=(*grid.warnings, *unfit))


def _are_ids(value: Any, size: int) -> bool:
    is_text = isinstance(value, list | tuple) and all(isinstance(id_, str) for id_ in value)
    return is_text and len(value) == len(set(value)) == size


def _matrix(value: Any, columns: int) -> Floats | None:
    try:
        matrix = np.atleast_2d(np.asarray(value, float))
    except (TypeError, ValueError):
        return None
    return matrix if matrix.shape[1:] == (columns,) and np.isfinite(matrix).all() else None


def _positions(grid: Grid, rows: Floats) -> Floats:
    """Each row is a bus's number and its two coordinates."""
    buses = indices_in(grid.bus_ids, [f"{number:.0f}" for number in rows[:, 0]])
    positions = np.full((grid.bus_count, 2), np.nan)
    positions[buses[buses >= 0]] = rows[buses >= 0, 1:]
    return positions
