"""Puts a picture's areas, lines and buses on a sheet, from the ground up."""

from itertools import groupby

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.figures.marks import Label, Places, Symbol
from lodf_viz.figures.sheet import Sheet
from lodf_viz.scene import Picture, palette

#: So few lines are pointed out boldly; more get a light band, or a sign where there is room.
FEW = 8


def lay_out(sheet: Sheet, picture: Picture, weight_step: int) -> Floats:
    """Add the layers, and return each line's width. A larger ``weight_step`` gives fewer kinds of line."""
    widths = sheet.line_widths(np.rint(picture.line_weight / weight_step) * weight_step)
    _land(sheet)
    _faces(sheet, picture)
    _field_areas(sheet, picture)
    _bands(sheet, picture)
    _lines(sheet, picture, widths)
    _field_lines(sheet, picture)
    _event(sheet, picture)
    _buses(sheet, picture)
    return widths


def in_service(picture: Picture) -> Ints:
    return np.setdiff1d(np.arange(len(picture.line_ink)), np.union1d(picture.failed, picture.gone))


def _counter_clockwise(ring: Places) -> Places:
    return ring if (ring[:-1].conj() * ring[1:]).imag.sum() >= 0 else ring[::-1]


def _land(sheet: Sheet) -> None:
    rings = [_counter_clockwise(sheet.place(ring)) for ring in sheet.geometry.outline]
    sheet.fill(rings, palette.LAND)
    sheet.stroke(rings, palette.FAINT, 1.0)
    if sheet.geometry.frame:
        corners = np.array(sheet.geometry.bounds)[[[0, 1], [2, 1], [2, 3], [0, 3], [0, 1]]]
        sheet.stroke([sheet.place(corners)], palette.MUTED, 1.5, (2, 4))


def _faces(sheet: Sheet, picture: Picture) -> None:
    if picture.face_ink is None:
        return
    geometry = sheet.geometry
    points, starts = sheet.place(geometry.ring_points), geometry.ring_starts
    ring_ink = np.repeat(picture.face_ink, np.diff(geometry.face_starts))
    for ink in np.unique(ring_ink).tolist():
        sheet.fill([points[starts[r] : starts[r + 1]] for r in np.flatnonzero(ring_ink == ink)], ink)


def _field_areas(sheet: Sheet, picture: Picture) -> None:
    for ink, contours in groupby(picture.contours, lambda contour: contour.fill):
        if ink is not None:
            sheet.fill([_counter_clockwise(sheet.place(contour.points)) for contour in contours], ink)


def _field_lines(sheet: Sheet, picture: Picture) -> None:
    for ink, dashed in sorted({(contour.ink, contour.dashed) for contour in picture.contours}):
        paths = [sheet.place(c.points) for c in picture.contours if (c.ink, c.dashed) == (ink, dashed)]
        sheet.stroke(paths, ink, 1.0, (3, 3) if dashed else None)


def _bands(sheet: Sheet, picture: Picture) -> None:
    if picture.boundary is not None:
        sheet.stroke(list(sheet.place(picture.boundary)), palette.BOUNDARY, 1.35 * sheet.widest + 1.5, None, 0.6)
    if len(picture.marked) <= FEW:
        sheet.stroke(sheet.paths(picture.marked), palette.ACCENT, sheet.widest + 8, opacity=0.55)
    else:
        sheet.stroke(sheet.paths(_on_show(sheet, picture.marked)), palette.ACCENT, sheet.widest + 3, None, 0.3)


def _on_show(sheet: Sheet, lines: Ints) -> Ints:
    """Lines of no length are left out where their rings would bury the map."""
    return lines if sheet.shows_rings else lines[sheet.longest[lines] >= 0]


def _lines(sheet: Sheet, picture: Picture, widths: Floats) -> None:
    live = in_service(picture)
    singled_out = np.union1d(picture.overloaded, picture.marked[: FEW * (len(picture.marked) <= FEW)])
    lines = np.union1d(_on_show(sheet, live), np.intersect1d(singled_out, live))
    widths = np.where(sheet.longest >= 0, widths, np.minimum(widths, 2.5))[lines]
    inks = picture.line_ink[lines]
    # In order of width, so that the wide lines come out on top.
    for width, ink in sorted(set(zip(widths.tolist(), inks.tolist(), strict=True))):
        sheet.stroke(sheet.paths(lines[(widths == width) & (inks == ink)]), ink, width)


def _event(sheet: Sheet, picture: Picture) -> None:
    width = max(0.55 * sheet.widest, 2.2)
    scaled, failed = sheet.paths(picture.scaled), sheet.paths(picture.failed)
    sheet.stroke(sheet.paths(_on_show(sheet, picture.gone)), palette.ALARM, 1.2, (2, 3))
    sheet.stroke(scaled, palette.PAPER, width + 4)
    sheet.stroke(scaled, palette.ACCENT, width + 1.5)
    sheet.stroke(failed, palette.PAPER, width + 2.5)
    sheet.stroke(failed, palette.ALARM, width, (2.2 * width, 1.2 * width))


def _buses(sheet: Sheet, picture: Picture) -> None:
    shown, radius = sheet.shows(sheet.buses[:, None]), sheet.bus_radius
    island = np.full(len(shown), palette.PAPER) if picture.bus_ink is None else picture.bus_ink
    apart = island != palette.PAPER
    for bus in np.flatnonzero(shown & apart):
        sheet.symbols.append(Symbol("disc", sheet.buses[bus], radius + 4, island[bus], opacity=0.45))
    if picture.bus_power is not None:
        _power(sheet, picture.bus_power * shown)
    dot = palette.QUIET if picture.contours else palette.LINE
    for bus in np.flatnonzero(shown & (apart | (radius >= 1))):
        at = sheet.buses[bus]
        if sheet.numbered:
            rim = island[bus] if apart[bus] else palette.MUTED
            sheet.symbols.append(Symbol("disc", at, radius, palette.PAPER, rim))
            sheet.labels.append(Label(sheet.geometry.bus_labels[bus], at))
        else:
            sheet.symbols.append(Symbol("disc", at, max(radius, 1.5 * apart[bus]), island[bus] if apart[bus] else dot))
        if radius >= 2:
            sheet.take(at, 1.8 * radius)


def _power(sheet: Sheet, power: Floats) -> None:
    """Generation is a triangle that points up, and load one that points down; area is power."""
    sizes = np.sqrt(np.abs(power)) * min(3 + 0.2 * sheet.room, 12)
    for bus in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes >= 1)]:
        size, generates = sizes[bus], power[bus] > 0
        at = sheet.buses[bus] + 1j * sheet.numbered * np.sign(power[bus]) * (sheet.bus_radius + 0.7 * size)
        ink = palette.GENERATOR if generates else palette.LOAD
        rim = palette.PAPER if size > 3 else None
        sheet.symbols.append(Symbol("up" if generates else "down", at, size, ink, rim, 0.85))
        if sheet.numbered:
            sheet.take(at, 1.6 * size)
