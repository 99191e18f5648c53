"""Arrows, signs and labels, each where there is room for it, the most important first."""

from collections.abc import Iterable
from itertools import pairwise
from math import floor, isnan, log10, sqrt

import numpy as np

from lodf_viz.figures import labels
from lodf_viz.figures.layers import FEW, in_service, lay_out
from lodf_viz.figures.marks import TEXT_SIZE, Label, Symbol, text_width
from lodf_viz.figures.viewport import Viewport, clamp
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import listing, number
from lodf_viz.scene import Picture, Scene, palette
from lodf_viz.scene.picture import Key, Mark

_MOST_ARROWS = 450


def paint(viewport: Viewport, scene: Scene, dual: bool, weight_step: int) -> list[Key]:
    """Put the whole scene in the viewport, and return the keys that its legend needs."""
    picture = scene.picture
    widths = lay_out(viewport, picture, weight_step)
    lines = viewport.geometry.stroke_line
    roomy = np.flatnonzero(
        (viewport.lengths > 12) & np.isin(lines, in_service(picture)) & viewport.shows(viewport.strokes)
    )
    widest_first = roomy[np.argsort(-picture.line_weight[lines[roomy]], kind="stable")]
    if viewport.geometry.in_km:
        _scale_bar(viewport)
    _failure_signs(viewport, map(viewport.middle, picture.failed[:FEW]), always=True)
    _failed_buses(viewport, picture.failed_buses)
    for mark in picture.marks:
        (_tag if mark.kind == "tag" else _pole)(viewport, mark)
    _failure_signs(viewport, map(viewport.middle, picture.failed[FEW:]), always=False)
    if dual:
        _dual_graph(viewport, scene.readout.dual_distance)
    _overloads(viewport, picture)
    _face_names(viewport, picture, dual)
    _line_arrows(viewport, picture, widths, widest_first)
    _field_arrows(viewport, picture)
    if picture.labels_every_line:
        labels.line_labels(viewport, picture, widths, widest_first)
    if not dual and picture.face_spin is not None and scene.readout.cycle_flow is not None:
        _face_spins(viewport, picture.face_spin, scene.readout.cycle_flow)
    labels.texts(viewport, picture)
    if not picture.labels_every_line:
        labels.line_labels(viewport, picture, widths, widest_first)
    labels.bus_labels(viewport, picture)
    dual_text = "face" if scene.readout.dual_distance is None else "face, with its dual distance"
    tags = (Key("area", mark.ink, f"{mark.letter} · {mark.text}") for mark in picture.marks if mark.kind == "tag")
    bus = [Key("bus", palette.MUTED, "bus n")] if viewport.numbered else []
    gaps = [Key("area", palette.PAPER, f"no room for the values of {listing([*viewport.left_out])}")]
    dual_key = Key("area", palette.ACCENT, dual_text)
    return [*picture.legend.keys, *tags, *[dual_key] * dual, *bus, *gaps * bool(viewport.left_out)]


def _scale_bar(viewport: Viewport) -> None:
    reach = min(0.2 * viewport.width, 130) / viewport.scale
    decade = 10.0 ** floor(log10(reach))
    kilometres = decade * max(step for step in (1, 2, 5) if step == 1 or step * decade <= reach)
    text, length = f"{kilometres:,g} km", kilometres * viewport.scale
    middle = complex(4 + max(length, text_width(text)) / 2, 4)
    viewport.stroke([middle + length / 2 * np.array([-1, -1, 1, 1]) + [4j, 0, 0, 4j]], palette.TEXT, 1.1)
    viewport.labels.append(Label(text, middle + 12j, halo=True))
    viewport.take(middle + 8j, max(length, text_width(text)), 24)


def _failure_radius(viewport: Viewport) -> float:
    return clamp(0.14 * viewport.room, 4.5, 9)


def _failure_signs(viewport: Viewport, places: Iterable[complex], always: bool) -> None:
    radius = _failure_radius(viewport)
    for at in places:
        if always or viewport.claim(at, 2 * radius):
            viewport.failure_sign(at, radius)
            viewport.take(at, 2 * radius)


def _failed_buses(viewport: Viewport, buses: Ints) -> None:
    """The sign stands above a numbered bus, where its generator is drawn, so that the number stays readable."""
    rise = viewport.numbered * (viewport.bus_radius + 0.7 * _failure_radius(viewport))
    _failure_signs(viewport, viewport.buses[buses] + 1j * rise, always=True)


def _pole(viewport: Viewport, mark: Mark) -> None:
    at, radius = complex(viewport.place(np.array([mark.x, mark.y]))), clamp(0.2 * viewport.room, 6, 11)
    spots = at + complex(*mark.away) * radius * np.linspace(0, 2, 9)
    at = next((spot for spot in spots if viewport.claim(spot, 1.4 * radius)), at)
    viewport.symbols.append(Symbol("disc", at, radius, mark.ink, palette.PAPER))
    viewport.labels.append(Label(mark.text, at, palette.PAPER, max(1.5 * radius, TEXT_SIZE), bold=True))
    viewport.take(at, 2 * radius)


def _tag(viewport: Viewport, mark: Mark) -> None:
    anchor = complex(viewport.place(np.array([mark.x, mark.y])))
    if not viewport.shows(np.array([anchor])):
        return
    # A column has no room for the words, so they go in the legend under the same letter.
    for at in (
        anchor
        + np.outer([16, 28, 40, 60, 90, 130, 180], np.exp(1j * np.pi / 4 * np.array([1, 3, 7, 5, 2, 6, 0, 4]))).ravel()
    ):
        if np.abs(viewport.buses - at).min() > 9 + viewport.bus_radius and viewport.claim(at, 17):
            viewport.stroke([np.array([anchor, at])], mark.ink, 0.8, (1, 2))
            viewport.symbols.append(Symbol("disc", at, 8, mark.ink, palette.PAPER))
            viewport.labels.append(Label(mark.letter, at, palette.PAPER, bold=True))
            return


def _dual_graph(viewport: Viewport, distances: Floats | None) -> None:
    dual = viewport.geometry.dual_routes()
    points = viewport.place(dual.points)
    routes = [points[start:end] for start, end in pairwise(dual.starts.tolist())]
    dashes = (3, 3) if viewport.room > 30 else None
    viewport.stroke(routes, palette.ACCENT, clamp(viewport.room / 35, 0.4, 1.4), dashes)
    steps = np.full(len(viewport.face_radii), np.nan) if distances is None else distances
    shown = np.flatnonzero((viewport.face_radii > 2) & viewport.shows(viewport.face_centres[:, None]))
    dots: list[Symbol] = []
    for face in shown[np.argsort(steps[shown], kind="stable")]:
        at, room, text = viewport.face_centres[face], viewport.face_radii[face], f"{steps[face]:.0f}"
        radius = max(text_width(text) / 2 + 1, clamp(0.4 * room, 7, 11))
        if not isnan(steps[face]) and room > 4 and viewport.claim(at, 2 * radius):
            viewport.symbols.append(Symbol("disc", at, radius, palette.ACCENT))
            viewport.labels.append(Label(text, at, palette.PAPER))
        else:
            dots.append(Symbol("disc", at, min(2.5, room / 3), palette.ACCENT))
    viewport.symbols[:0] = dots


def _overloads(viewport: Viewport, picture: Picture) -> None:
    size = clamp(0.16 * viewport.room, 5, 8)
    for line in picture.overloaded:
        stroke = viewport.longest[line]
        # Off the middle, which is the arrow's place.
        at = viewport.along(stroke, 0.3) if stroke >= 0 and viewport.lengths[stroke] > 70 else viewport.middle(line)
        if viewport.claim(at, 1.6 * size):
            viewport.overload_sign(at, size)


def _line_arrows(viewport: Viewport, picture: Picture, widths: Floats, widest_first: Ints) -> None:
    if picture.line_arrow is None:
        return
    lines = viewport.geometry.stroke_line[widest_first]
    is_plain = (picture.line_arrow[lines] == 0) | (picture.line_weight[lines] < 30 * (viewport.room < 40))
    most = len(viewport.symbols) + _MOST_ARROWS
    for stroke, line in zip(widest_first[~is_plain], lines[~is_plain], strict=True):
        size = min(2.4 + 1.15 * widths[line], viewport.lengths[stroke] / 4.5)
        spots = (
            viewport.along(stroke, share) for share in ((0.5, 0.68, 0.32) if viewport.lengths[stroke] > 60 else (0.5,))
        )
        if (at := next((spot for spot in spots if viewport.claim(spot, size)), None)) is not None:
            ink = palette.ACCENT if line in picture.scaled else picture.line_ink[line]
            heading = picture.line_arrow[line] * viewport.headings[stroke]
            viewport.symbols.append(Symbol("arrow", at, size, ink, heading=heading))
            viewport.take(at, 1.1 * size)
        if len(viewport.symbols) >= most:
            return


def _field_arrows(viewport: Viewport, picture: Picture) -> None:
    for order, contour in enumerate(picture.contours):
        if contour.dashed or contour.ink is None:
            continue
        points = viewport.place(contour.points)
        steps = np.diff(points)
        # Staggered, so that the arrows of neighbouring lines don't form rows.
        due = 20.0 + order * 37 % 50
        for at, step, travelled in zip(points[1:], steps, np.cumsum(np.abs(steps)), strict=True):
            if travelled >= due and step and viewport.claim(at, 12):
                viewport.symbols.append(Symbol("arrow", at, 3.8, contour.ink, heading=step / abs(step)))
                due = travelled + 120


def _face_names(viewport: Viewport, picture: Picture, dual: bool) -> None:
    """Above the face's sign and number, or in a small face in their place."""
    for face, name in enumerate(picture.face_names or ()):
        room = viewport.face_radii[face]
        is_shared = dual or (picture.face_spin is not None and picture.face_spin[face] and room > 3 * TEXT_SIZE)
        at = viewport.face_centres[face] + 1j * bool(is_shared) * min(0.85 * room, 3 * TEXT_SIZE)
        ink = palette.ACCENT if picture.face_ink is None else palette.TEXT
        viewport.labels.append(Label(name, at, ink, bold=True, halo=True))
        viewport.take(at, text_width(name, bold=True) + 4, TEXT_SIZE)


def _face_spins(viewport: Viewport, senses: Ints, values: Floats) -> None:
    strengths, rooms = np.abs(values) / (np.abs(values).max(initial=0) or 1), viewport.face_radii
    # Small faces get a sign only where their colour shows too.
    least = np.select([rooms < 7, rooms < 11, (rooms < 30) & (len(rooms) > 100)], [2, 0.05, 0.004], 0)
    faces = np.flatnonzero((senses != 0) & (strengths >= least))
    bare = []
    for face in faces[np.argsort(-strengths[faces], kind="stable")]:
        room, strength, text = rooms[face], strengths[face], number(abs(values[face]))
        radius = min(0.42 * room, 6 + 10 * sqrt(strength))
        labelled = room > 1.6 * TEXT_SIZE and strength > 0.004 and text_width(text, bold=True) < 1.6 * room
        width = text_width(text, bold=True)
        # In a cramped pole the number matters more than the sign, which its colour gives too.
        if (
            strength > 0.5
            and not labelled
            and width < 2.4 * room
            and viewport.claim(viewport.face_centres[face], 0.7 * width, 6)
        ):
            viewport.labels.append(Label(text, viewport.face_centres[face], bold=True))
            viewport.take(viewport.face_centres[face], width + 4, TEXT_SIZE)
            continue
        at = viewport.face_centres[face] + 0.55j * TEXT_SIZE * labelled
        if not viewport.claim(at, 1.5 * radius):
            continue
        ink = palette.COUNTER_CLOCKWISE if senses[face] > 0 else palette.CLOCKWISE
        viewport.symbols.append(
            Symbol("↺" if senses[face] > 0 else "↻", at, radius, palette.TEXT if strength > 0.25 else ink)
        )
        below = at - 1j * (radius + 0.7 * TEXT_SIZE)
        if labelled and viewport.claim(below, text_width(text, bold=True), 0.7 * TEXT_SIZE):
            viewport.labels.append(Label(text, below, bold=True))
            viewport.take(below, text_width(text, bold=True) + 4, TEXT_SIZE)
        else:
            bare.append((at, radius))
        viewport.take(at, 2 * radius + 2)
    if viewport.room >= labels.ROOM_FOR_LINE_LABELS:
        for at, radius in bare:  # Beside a sign that has none, a number would be read as that face's.
            viewport.take(at, 2 * (radius + TEXT_SIZE))
