"""The Field view: the flow change as a dipole's field."""

import numpy as np

from lodf_viz.arrays import Floats
from lodf_viz.embedding import CycleFlows
from lodf_viz.scene import palette
from lodf_viz.scene.change import Change
from lodf_viz.scene.picture import Contour, Key, Legend, Mark, Picture
from lodf_viz.scene.sense_scale import SenseScale

_MOST_POLE_PAIRS = 4


def field(change: Change, flows: CycleFlows, continuum: bool) -> Picture:
    drawn = change.drawn
    scale = SenseScale.fitting(change, flows)
    lines, poles = [], []
    if flows.domain.any():
        stream = drawn.field.stream(flows.values, drawn.surface.anchors[change.perturbed])
        lines, poles = drawn.field.lines(stream, change.headroom), _poles(change, flows, stream)
    contours = [
        Contour(line.points, _sense_ink(line.level), int(scale.inks(np.array(line.fill_level)))) for line in lines
    ]
    keys = [Key("arrow", palette.COUNTER_CLOCKWISE, "field line round the poles + and − (interpolated)")]
    if continuum and drawn.is_lattice and len(change.perturbed) == 1 and lines:
        contours += _continuum_circles(change, sorted({line.level for line in lines}))
        keys.append(Key("dashed", palette.TEXT, "dipole in an endless sheet"))
    nothing = np.zeros(drawn.grid.line_count, np.intp)
    return Picture(
        line_ink=nothing + palette.QUIET,
        line_weight=nothing,
        unit=change.unit,
        contours=contours,
        marks=poles,
        legend=Legend(scale.ramp(change.unit), keys),
    )


def _sense_ink(value: float) -> int:
    return palette.COUNTER_CLOCKWISE if value > 0 else palette.CLOCKWISE


def _poles(change: Change, flows: CycleFlows, stream: Floats) -> list[Mark]:
    """On each side of each perturbed line, the eye of the field within the faces beside it."""
    faces, marks = change.drawn.surface.faces, []
    for line in change.perturbed[:_MOST_POLE_PAIRS]:
        beside = faces.side_faces[faces.side_line == line]
        for pole, sense, sign in zip(flows.poles, (1, -1), "+−", strict=True):
            own = pole[np.isin(pole, beside) & (flows.domain[pole] == sense)]
            if len(own):
                summit = change.drawn.field.summit(sense * stream, own)
                x, y = (faces.centres[own[0]] if summit is None else summit).tolist()
                marks.append(Mark("pole", x, y, sign, _sense_ink(sense)))
    return list(dict.fromkeys(marks))


def _continuum_circles(change: Change, levels: list[float]) -> list[Contour]:
    """The same levels of ψ = p sin φ / (2π r), whose contours are circles that touch at the dipole."""
    grid, positions, line = change.drawn.grid, change.drawn.embedding.positions, change.perturbed[0]
    along = positions[grid.to_bus[line]] - positions[grid.from_bus[line]]
    # ΔF = J M u for some source J, and uᵗMXMu = uᵗMu, so the energy gives J.
    moment = (grid.reactance * change.delta**2).sum() / change.delta[line] / grid.reactance[line]
    angles = np.linspace(0, 2 * np.pi, 97)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    circles = []
    for level in levels:
        to_centre = np.array([-along[1], along[0]]) * moment / (4 * np.pi * level)
        radius = np.linalg.norm(to_centre)
        points = change.drawn.surface.anchors[line] + to_centre + radius * circle
        inside = (points >= positions.min(axis=0)).all() and (points <= positions.max(axis=0)).all()
        if inside and radius > np.linalg.norm(along):
            circles.append(Contour(points, palette.TEXT, None, dashed=True))
    return circles
