"""The Field view: the flow change as a dipole's field."""

import numpy as np

from lodf_viz.embedding.field.stream_function import FieldLine
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Contour, Key, Legend, Picture
from lodf_viz.scene.poles import pole_marks
from lodf_viz.scene.sense_scale import SenseScale
from lodf_viz.scene.views.view import ViewOptions


def field(change: FlowChange, options: ViewOptions) -> Picture:
    drawn, flows = change.drawn, change.cycle_flows
    assert flows
    scale = SenseScale.fitting(change, flows)
    lines, poles = [], []
    if flows.domain.any():
        stream = drawn.field.stream_function(flows, change.site)
        lines, poles = stream.lines(change.headroom), pole_marks(change, flows, stream)
    fills = scale.inks(np.array([line.fill_level or 0.0 for line in lines])).tolist()
    contours = [_contour(line, fill) for line, fill in zip(lines, fills, strict=True)]
    whose = "of the loops" if change.path else "round the poles + and −"
    keys = [Key("arrow", palette.COUNTER_CLOCKWISE, f"field line {whose} (interpolated)")]
    if options.continuum and drawn.is_lattice and change.is_one_line and lines:
        contours += _continuum_circles(change, sorted({line.level for line in lines if line.level}))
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


def _contour(line: FieldLine, fill: int) -> Contour:
    ink = None if line.level is None else palette.COUNTER_CLOCKWISE if line.level > 0 else palette.CLOCKWISE
    return Contour(line.points, ink, None if line.fill_level is None else fill)


def _continuum_circles(change: FlowChange, levels: list[float]) -> list[Contour]:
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
