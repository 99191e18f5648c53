"""The words and numbers on a figure's lines and buses. assets/js/map/labels.js places them alike in the app."""

from collections.abc import Callable, Sequence
from math import isfinite, isnan

import numpy as np

from lodf_viz.figures.marks import TEXT_SIZE, Label, text_width
from lodf_viz.figures.viewport import Viewport, clamp
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import count, number, percent
from lodf_viz.scene import Picture, palette

ROOM_FOR_LINE_LABELS = 34
_MOST_LINE_LABELS = 45
_MOST_BUS_LABELS = 60
_LONGEST_NAME = 24
#: With more than this share left out, the rest would look like a choice.
_MOST_LEFT_OUT = 0.1


def label_rows(picture: Picture, line: int) -> list[str]:
    assert picture.line_label is not None
    value = picture.line_label[line]
    text = percent(value / 100) if picture.unit == "%" else number(value, picture.signed)
    rows = (picture.label_prefix + text).split("\n")
    loading = np.nan if picture.line_loading is None else picture.line_loading[line]
    return [*rows, percent(loading)] if isfinite(loading) else rows


def _write_rows(viewport: Viewport, rows: Sequence[str], at: complex, ink: int = palette.TEXT) -> None:
    for row, text in enumerate(rows):
        viewport.labels.append(Label(text, at + 1j * TEXT_SIZE * ((len(rows) - 1) / 2 - row), ink))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def texts(viewport: Viewport, picture: Picture) -> None:
    """The values of nearly all lines in view or of none, and likewise of the buses. ``left_out`` says what is not."""
    writers: dict[tuple[str, str], Callable[[Viewport, Picture], list[bool]]] = {
        ("line", "lines"): _line_texts,
        ("bus", "buses"): _bus_texts,
    }
    for (noun, plural), write in writers.items():
        take_back = viewport.checkpoint()
        written = write(viewport, picture)
        if (missing := written.count(False)) > _MOST_LEFT_OUT * len(written):
            take_back()
            missing = len(written)
        if missing:
            viewport.left_out[count(missing, noun, plural)] = missing


def _line_texts(viewport: Viewport, picture: Picture) -> list[bool]:
    """On the line itself, so that there is no doubt whose they are. Returns for each whether it had room."""
    written = []
    # A short line has the fewest places to choose from.
    lengths = np.append(viewport.lengths, 0)[viewport.longest]
    for line, text in sorted(enumerate(picture.line_text or ()), key=lambda item: lengths[item[0]]):
        rows, stroke = [*map(_shortened, text.split("\n"))], viewport.longest[line]
        width, height = max(map(text_width, rows)), len(rows) * TEXT_SIZE
        if not viewport.shows(np.array([viewport.middle(line)])):
            continue
        written.append(False)
        if lengths[line] < height:
            continue
        on_line = (viewport.along(stroke, share) for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8))
        # A line along the edge has its text moved in.
        inward = (complex(clamp(at.real, width / 2 + 1, viewport.width - width / 2 - 1), at.imag) for at in on_line)
        spots = (at for at in inward if viewport.distances(at)[stroke] < width / 2)
        if (at := next((spot for spot in spots if viewport.claim(spot, width, height)), None)) is not None:
            viewport.fill(
                [at + np.array([-1, 1, 1, -1]) * width / 2 + 0.5j * height * np.array([-1, -1, 1, 1])], palette.PAPER
            )
            _write_rows(viewport, rows, at)
            written[-1] = True
    return written


def _bus_texts(viewport: Viewport, picture: Picture) -> list[bool]:
    shown = viewport.shows(viewport.buses[:, None])
    due = [(viewport.buses[bus], text) for bus, text in enumerate(picture.bus_text or ()) if text and shown[bus]]
    if not due or viewport.room < ROOM_FOR_LINE_LABELS:
        return [False] * len(due)
    viewport.take_lines(np.arange(len(picture.line_ink)))
    written = []
    for at, text in due:
        rows = [*map(_shortened, text.split("\n"))]
        width, height = max(map(text_width, rows)), len(rows) * TEXT_SIZE
        ways = np.exp(1j * np.pi / 8 * np.array([4, 12, 0, 8, 2, 6, 14, 10, *range(1, 16, 2)]))
        aside = np.rint(ways.real) * width / 2 + 0.5j * np.rint(ways.imag) * height
        around = np.concatenate([at + ways * (viewport.bus_radius + gap) + aside for gap in (4, 9, 14)])
        # Beside another bus, it would be read as that one's.
        spots = (spot for spot in around if abs(spot - at) <= np.abs(viewport.buses - spot).min() + 1e-6)
        if (spot := next((spot for spot in spots if viewport.claim(spot, width, height)), None)) is not None:
            _write_rows(viewport, rows, spot, palette.ACCENT)
        written.append(spot is not None)
    return written


def line_labels(viewport: Viewport, picture: Picture, widths: Floats, widest_first: Ints) -> None:
    is_thorough = picture.labels_every_line
    if picture.line_label is None or (viewport.room < ROOM_FOR_LINE_LABELS and not is_thorough):
        return
    # On a line, a number would be read as that line's.
    viewport.take_lines(np.arange(len(widths)))
    # With numbers in the faces too, only the larger changes are written out.
    least = 0 if is_thorough else 1 if picture.face_ink is None else 75
    shares = (0.5, 0.65, 0.35, *(0.58, 0.42, 0.75, 0.25) * is_thorough)
    lines, written = viewport.geometry.stroke_line[widest_first], 0
    order = np.lexsort((-np.abs(picture.line_label[lines]), ~np.isin(lines, picture.overloaded)))
    for stroke, line in zip(widest_first[order], lines[order], strict=True):
        if written >= _MOST_LINE_LABELS:
            return
        is_minor = picture.line_weight[line] < least and line not in picture.overloaded
        if (
            isnan(picture.line_label[line])
            or is_minor
            or viewport.lengths[stroke] < (28 if is_thorough else 40)
            or viewport.longest[line] != stroke
        ):
            continue
        rows, heading = label_rows(picture, line), viewport.headings[stroke]
        width, height = max(map(text_width, rows)), len(rows) * TEXT_SIZE
        gap = 5 + 0.9 * widths[line] + (abs(heading.imag) * width + abs(heading.real) * height) / 2
        # In a sum, the outer side comes first, which leaves the faces clear.
        outward = viewport.along(stroke) - complex(viewport.width, viewport.height) / 2
        either = (-1, 1) if is_thorough and (outward / heading).imag < 0 else (1, -1)
        # A circuit's number goes on the outside of its bundle.
        sides = np.sign([viewport.geometry.lane[line]]) if viewport.geometry.lane[line] else either
        for at in (viewport.along(stroke, share) + 1j * side * gap * heading for share in shares for side in sides):
            if viewport.distances(at).min() > gap - 1 and viewport.claim(at, width, height - 0.2 * TEXT_SIZE):
                _write_rows(viewport, rows, at)
                viewport.take(at, width + 6, height + 2)
                written += 1
                break


def bus_labels(viewport: Viewport, picture: Picture) -> None:
    if viewport.numbered:
        return
    geometry = viewport.geometry
    lines = np.concatenate([picture.failed, picture.scaled, picture.marked]).astype(np.intp)
    if len(lines) > 3 or not geometry.in_km:
        lines = lines[:0]
    viewport.take_lines(lines)
    if viewport.room > 44:
        lines = np.append(lines, np.argsort(-picture.line_weight, kind="stable"))
    buses = np.column_stack([geometry.from_bus[lines], geometry.to_bus[lines]])
    others = buses[:, ::-1].ravel()
    labelled: set[complex] = set()
    for bus, other in zip(buses.ravel(), others, strict=True):
        at, text = viewport.buses[bus], geometry.bus_labels[bus]
        if at in labelled or len(labelled) >= _MOST_BUS_LABELS or not viewport.shows(np.array([at])):
            continue
        text = _shortened(text)
        width = text_width(text)
        across, up = viewport.bus_radius + 6 + width / 2, 1j * (viewport.bus_radius + 6 + TEXT_SIZE / 2)
        # A name reads best on the side that its line does not come from.
        across *= 1 if at.real >= viewport.buses[other].real else -1
        inward = clamp(at.real, width / 2 + 3, viewport.width - width / 2 - 3) - at.real
        near = (across, -across, inward + up, inward - up, across + up, across - up)
        # A bus at the edge has room only beyond its own lines.
        beyond = [inward + steps * up for steps in (1.6, -1.6, 2.2, -2.2)] * bool(viewport.room > 70)
        for offset in (*near, *beyond):
            if viewport.claim(at + offset, width + 4, TEXT_SIZE + 2):
                viewport.labels.append(Label(text, at + offset, halo=True))
                labelled.add(at)
                break
