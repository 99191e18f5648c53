"""Puts a picture's areas, lines and buses in a viewport, from the ground up."""

from itertools import groupby

import numpy as np

from lodf_viz.figures.marks import Label, Places, Symbol
from lodf_viz.figures.viewport import Viewport, clamp
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.scene import Picture, palette
from lodf_viz.scene.picture import Busbar

#: So few lines are pointed out boldly; more get a light band, or a sign where there is room.
FEW = 8


def lay_out(viewport: Viewport, picture: Picture, weight_step: int) -> Floats:
    """Add the layers, and return each line's width. A larger ``weight_step`` gives fewer kinds of line."""
    widths = viewport.line_widths(np.rint(picture.line_weight / weight_step) * weight_step)
    busbars = [(busbar, *viewport.open_bus(busbar)) for busbar in picture.busbars]
    _land(viewport)
    _faces(viewport, picture)
    _field_areas(viewport, picture)
    _bands(viewport, picture)
    _lines(viewport, picture, widths)
    _field_lines(viewport, picture)
    _event(viewport, picture)
    _buses(viewport, picture)
    for busbar, at, ends in busbars:
        for line in np.intersect1d([*ends], in_service(picture)).astype(np.intp).tolist():
            viewport.stroke([np.array([ends[line], at])], picture.line_ink[line], widths[line])
        _second_busbar(viewport, busbar, at)
    return widths


def in_service(picture: Picture) -> Ints:
    return np.setdiff1d(np.arange(len(picture.line_ink)), np.union1d(picture.failed, picture.tripped_earlier))


def _counter_clockwise(ring: Places) -> Places:
    return ring if (ring[:-1].conj() * ring[1:]).imag.sum() >= 0 else ring[::-1]


def _land(viewport: Viewport) -> None:
    rings = [_counter_clockwise(viewport.place(ring)) for ring in viewport.geometry.outline]
    viewport.fill(rings, palette.LAND)
    viewport.stroke(rings, palette.FAINT, 1.0)
    coasts = viewport.geometry.coasts
    # Enlarged further, they would seem exact where they are not.
    if coasts.error_km * viewport.scale < 60:
        land, borders = (
            [path for path in map(viewport.place, paths) if viewport.shows(path)]
            for paths in (coasts.land, coasts.borders)
        )
        viewport.fill(land, palette.LAND)
        viewport.stroke(land + borders, palette.FAINT, 1.0)
    if viewport.geometry.frame:
        corners = np.array(viewport.geometry.bounds)[[[0, 1], [2, 1], [2, 3], [0, 3], [0, 1]]]
        viewport.stroke([viewport.place(corners)], palette.MUTED, 1.5, (2, 4))


def _faces(viewport: Viewport, picture: Picture) -> None:
    if picture.face_ink is None:
        return
    geometry = viewport.geometry
    points, starts = viewport.place(geometry.ring_points), geometry.ring_starts
    ring_ink = np.repeat(picture.face_ink, np.diff(geometry.face_starts))
    for ink in np.unique(ring_ink).tolist():
        viewport.fill([points[starts[r] : starts[r + 1]] for r in np.flatnonzero(ring_ink == ink)], ink)


def _field_areas(viewport: Viewport, picture: Picture) -> None:
    for ink, contours in groupby(picture.contours, lambda contour: contour.fill):
        if ink is not None:
            viewport.fill([_counter_clockwise(viewport.place(contour.points)) for contour in contours], ink)


def _field_lines(viewport: Viewport, picture: Picture) -> None:
    for ink, dashed in sorted({(c.ink, c.dashed) for c in picture.contours if c.ink is not None}):
        paths = [viewport.place(c.points) for c in picture.contours if (c.ink, c.dashed) == (ink, dashed)]
        viewport.stroke(paths, ink, 1.0, (3, 3) if dashed else None)


def _bands(viewport: Viewport, picture: Picture) -> None:
    if picture.boundary is not None and picture.boundary_circuits is not None:
        # Wide enough to show beside the widest line, and beside all circuits of a corridor.
        width = viewport.widest + clamp(0.15 * viewport.room, 4, 8)
        for circuits in np.unique(picture.boundary_circuits).tolist():
            paths = list(viewport.place(picture.boundary[picture.boundary_circuits == circuits]))
            viewport.stroke(paths, palette.BOUNDARY, width + (circuits - 1) * viewport.lane_width, None, 0.8)
    viewport.stroke(viewport.paths(_on_show(viewport, picture.path)), palette.PATH, viewport.widest + 8, opacity=0.85)
    if len(picture.marked) <= FEW:
        viewport.stroke(viewport.paths(picture.marked), palette.ACCENT, viewport.widest + 8, opacity=0.55)
    else:
        viewport.stroke(
            viewport.paths(_on_show(viewport, picture.marked)), palette.ACCENT, viewport.widest + 3, None, 0.3
        )


def _on_show(viewport: Viewport, lines: Ints) -> Ints:
    """Lines of no length are left out where their rings would bury the map."""
    return lines if viewport.shows_rings else lines[viewport.longest[lines] >= 0]


def _lines(viewport: Viewport, picture: Picture, widths: Floats) -> None:
    live = in_service(picture)
    singled_out = np.union1d(picture.overloaded, picture.marked[: FEW * (len(picture.marked) <= FEW)])
    lines = np.union1d(_on_show(viewport, live), np.intersect1d(singled_out, live))
    widths = np.where(viewport.longest >= 0, widths, np.minimum(widths, 2.5))[lines]
    inks = picture.line_ink[lines]
    # In order of width, so that the wide lines come out on top.
    for width, ink in sorted(set(zip(widths.tolist(), inks.tolist(), strict=True))):
        viewport.stroke(viewport.paths(lines[(widths == width) & (inks == ink)]), ink, width)


def _event(viewport: Viewport, picture: Picture) -> None:
    width = max(0.55 * viewport.widest, 2.2)
    scaled, failed = viewport.paths(picture.scaled), viewport.paths(picture.failed)
    viewport.stroke(viewport.paths(_on_show(viewport, picture.tripped_earlier)), palette.ALARM, 1.2, (2, 3))
    viewport.stroke(scaled, palette.PAPER, width + 4)
    viewport.stroke(scaled, palette.ACCENT, width + 1.5)
    viewport.stroke(failed, palette.PAPER, width + 2.5)
    viewport.stroke(failed, palette.ALARM, width, (2.2 * width, 1.2 * width))


def _buses(viewport: Viewport, picture: Picture) -> None:
    shown, radius = viewport.shows(viewport.buses[:, None]), viewport.bus_radius
    island = np.full(len(shown), palette.PAPER) if picture.bus_ink is None else picture.bus_ink
    apart = island != palette.PAPER
    # An angle's colour must match the legend's, so it is opaque.
    rim, opacity = (4, 0.45) if picture.bus_angles is None else (3 if viewport.numbered else 1.5, 1.0)
    for bus in np.flatnonzero(shown & apart):
        viewport.symbols.append(Symbol("disc", viewport.buses[bus], radius + rim, island[bus], opacity=opacity))
    if picture.bus_power is not None:
        _power(viewport, picture.bus_power * shown)
    dot = palette.QUIET if picture.contours else palette.LINE
    for bus in np.flatnonzero(shown & (apart | (radius >= 1))):
        at = viewport.buses[bus]
        if viewport.numbered:
            edge = island[bus] if apart[bus] else palette.MUTED
            viewport.symbols.append(Symbol("disc", at, radius, palette.PAPER, edge))
            viewport.labels.append(Label(viewport.geometry.bus_labels[bus], at))
        else:
            viewport.symbols.append(
                Symbol("disc", at, max(radius, 1.5 * apart[bus]), island[bus] if apart[bus] else dot)
            )
        if radius >= 2:
            viewport.take(at, 1.8 * radius)


def _second_busbar(viewport: Viewport, busbar: Busbar, at: complex) -> None:
    """The open coupler is dashed, as a failed line is."""
    bus, radius = busbar.bus, max(viewport.bus_radius, 3.5)
    viewport.stroke([np.array([viewport.buses[bus], at])], palette.ALARM, 2.2, (2, 1.5))
    if busbar.rim:
        viewport.symbols.append(Symbol("disc", at, radius + 3, busbar.rim))
    viewport.symbols.append(Symbol("disc", at, radius, palette.ACCENT, palette.PAPER))
    if viewport.numbered:
        viewport.labels.append(Label(f"{viewport.geometry.bus_labels[bus]}′", at, palette.PAPER))
    viewport.take(at, 2 * radius)


def _power(viewport: Viewport, power: Floats) -> None:
    """Generation is a triangle that points up, and load one that points down; area is power."""
    sizes = np.sqrt(np.abs(power)) * min(3 + 0.2 * viewport.room, 12)
    for bus in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes >= 1)]:
        size, generates = sizes[bus], power[bus] > 0
        at = viewport.buses[bus] + 1j * viewport.numbered * np.sign(power[bus]) * (viewport.bus_radius + 0.7 * size)
        ink = palette.GENERATOR if generates else palette.LOAD
        rim = palette.PAPER if size > 3 else None
        viewport.symbols.append(Symbol("up" if generates else "down", at, size, ink, rim, 0.85))
        if viewport.numbered:
            viewport.take(at, 1.6 * size)
