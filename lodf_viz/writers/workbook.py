"""A workbook with the sheets and headings of the template, and one of settings."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_edits import positions_or_nan
from lodf_viz.readers.saved.document import UNLIMITED, VERSION
from lodf_viz.readers.saved.workbook import HEADINGS, LABELS, SETTINGS_SHEET
from lodf_viz.writers.losses import Encoded, capacities, fitted, is_placed, ratings

MOST_ROWS, _MOST_LETTERS = 1_048_576, 32_000
_COLUMN_WIDTH = 18
#: XML has no room for these characters, and a spreadsheet takes ``_x0041_`` for the escape of one.
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)|(?<=x005F)_")
_WHOLE_NUMBER = re.compile("0|[1-9][0-9]{0,8}")


#: A sheet's headings, which may be none, and its rows.
Sheet = tuple[Sequence[str], Iterable[Sequence[Any]]]


def encode(grid: Grid, stem: str) -> Encoded:
    if max(grid.bus_count, grid.line_count) >= MOST_ROWS:
        raise GridError(f"{grid.name} has more buses or lines than a sheet has rows. Save it as .json or .m.")
    grid, lost = fitted(grid, "A workbook", _storable)
    sheets: dict[str, Sheet] = {}
    for title, columns in (("buses", _buses(grid)), ("lines", _lines(grid))):
        headings = {heading: key for heading, key in HEADINGS[title].items() if key in columns}
        sheets[title] = [*headings], zip(*(columns[key] for key in headings.values()), strict=True)
    settings = {"version": VERSION, "name": grid.name, "base_mva": float(grid.base_mva), "credit": grid.credit}
    settings |= dict(zip(("width", "height"), grid.period or (), strict=False))
    sheets[SETTINGS_SHEET] = [], ((label, settings[key]) for label, key in LABELS.items() if settings.get(key))
    return Encoded(workbook_of(sheets, "save the grid as .json"), tuple(lost))


def workbook_of(sheets: Mapping[str, Sheet], alternative: str) -> bytes:
    """All text in it stays text. ``alternative`` says what to do if the workbook cannot be made."""
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    try:
        for title, (headings, rows) in sheets.items():
            _fill(workbook.create_sheet(title), headings, rows)
        workbook.save(saved := io.BytesIO())
    except OSError as error:
        for sheet in workbook:
            # A sheet that stays open fails again when it is collected, and prints a traceback then.
            with suppress(Exception):
                sheet.close()
        raise GridError(
            f"Cannot make the workbook, which needs room for temporary files: {error.strerror or error}. "
            f"Free some, or {alternative}."
        ) from None
    return saved.getvalue()


def _storable(text: str) -> str:
    return _UNSTORABLE.sub(" ", text[:_MOST_LETTERS])


def _buses(grid: Grid) -> dict[str, list[Any]]:
    is_reference, angles = np.zeros(grid.bus_count, int), np.full(grid.bus_count, None)
    is_reference[grid.reference_buses], angles[grid.reference_buses] = 1, np.degrees(grid.reference_angles)
    places = np.where(is_placed(grid)[:, None], positions_or_nan(grid), np.array(None)).T.tolist()
    return {
        "id": _id_cells(grid.bus_ids),
        "name": [None if name == id_ else name for name, id_ in zip(grid.bus_names, grid.bus_ids, strict=True)],
        "generation": grid.generation.tolist(),
        "demand": grid.demand.tolist(),
        "capacity": [UNLIMITED if mw == np.inf else mw for mw in capacities(grid).tolist()],
        "reference": is_reference.tolist(),
        **({"angle": angles.tolist()} if grid.reference_angles.any() else {}),
        **dict(zip(("lon", "lat") if grid.geographic else ("x", "y"), places, strict=True)),
    }


def _lines(grid: Grid) -> dict[str, list[Any]]:
    buses = _id_cells(grid.bus_ids)
    return {
        "id": _id_cells(grid.line_ids),
        "from": [buses[bus] for bus in grid.from_bus],
        "to": [buses[bus] for bus in grid.to_bus],
        "reactance": grid.reactance.tolist(),
        "rating": ratings(grid).tolist(),
        "shift": np.degrees(grid.phase_shift).tolist(),
    }


def _id_cells(ids: Sequence[str]) -> list[str | int]:
    """Digits go in as a number, as they would if they were typed."""
    return [int(id_) if _WHOLE_NUMBER.fullmatch(id_) else id_ for id_ in ids]


def _fill(sheet: Any, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    def text_cell(text: str, bold: bool = False) -> Any:
        cell = WriteOnlyCell(sheet, _storable(text))
        cell.data_type = "s"  # Never a formula or an error, whatever it starts with.
        if text.lstrip().startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # Nor does it become one when the cell is edited.
        if bold:
            cell.font = Font(bold=True)
        return cell

    for letter in "ABCDEFGHIJK":
        sheet.column_dimensions[letter].width = _COLUMN_WIDTH
    if headings:
        sheet.freeze_panes = "A2"
        sheet.append([text_cell(heading, bold=True) for heading in headings])
    for row in rows:
        sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])
