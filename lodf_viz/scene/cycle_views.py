"""Pictures of the flow change: as cycle flows on the faces, and as a dipole's field."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.display import number
from lodf_viz.embedding import CycleFlows
from lodf_viz.scene import palette
from lodf_viz.scene.change import Change
from lodf_viz.scene.picture import Contour, Key, Legend, Mark, Picture, Ramp, directions, weights

_MOST_POLE_PAIRS = 4


@dataclass(frozen=True)
class _SenseScale:
    """asinh(stiffness · Δf / peak): a linear scale would hide all but the poles."""

    peak: float
    stiffness: float

    @classmethod
    def fitting(cls, change: Change, flows: CycleFlows) -> "_SenseScale":
        peak = np.abs(flows.values * flows.domain).max(initial=0) * change.headroom
        return cls(float(peak), float(np.clip(1.5 * np.sqrt(len(flows.values)), 8, 60)))

    def place(self, values: Floats) -> Floats:
        return 0.5 + 0.5 * np.arcsinh(self.stiffness * values / (self.peak or 1)) / np.arcsinh(self.stiffness)

    def inks(self, values: Floats) -> Ints:
        return palette.pick(palette.SENSE, self.place(values))

    def ramp(self, unit: str) -> Ramp | None:
        if not self.peak:
            return None
        halfway = float(f"{self.peak * np.sinh(np.arcsinh(self.stiffness) / 2) / self.stiffness:.1g}")
        values = np.array([-self.peak, -halfway, 0, halfway, self.peak])
        texts = [number(abs(value)) if abs(value) == self.peak else f"{abs(value):,g}" for value in values]
        ticks = list(zip(self.place(values).tolist(), texts, strict=True))
        title = f"Cycle flow Δf in {unit}, logarithmic (asinh)"
        return Ramp(title, palette.SENSE.tolist(), ticks, low="↻", high="↺")


def cycle_flows(change: Change, flows: CycleFlows) -> Picture:
    scale = _SenseScale.fitting(change, flows)
    faces = change.stage.surface.faces
    senses = np.append(flows.domain, 0)[faces.edge_faces]
    on_boundary = senses[:, 0] * senses[:, 1] < 0
    if not change.stage.embedding.is_plane:
        # Crossings leave specks of the other sense far away, between faces that show no colour.
        on_boundary &= np.abs(np.append(flows.values, 0)[faces.edge_faces]).max(axis=1) > 0.01 * scale.peak
    boundary = faces.edges[on_boundary]
    widest = change.elsewhere.max(initial=0) * change.headroom
    arrows = directions(change.delta, 1e-9 * np.abs(change.delta).max(initial=0))
    weight = weights(change.delta, widest)
    keys = []
    if widest:
        keys.append(
            Key("arrow", palette.LINE, f"{change.symbol} up to {number(widest)} {change.unit} (width: square root)")
        )
    if len(boundary):
        keys.append(Key("band", palette.BOUNDARY, "domain boundary"))
    # In a large grid the faint far lines would be a dark net over the colours.
    is_plain = (arrows == 0) | (weight < (30 if len(arrows) > 200 else 0))
    # Grey would vanish on a strong colour.
    is_plain &= ~(change.stage.surface.least_beside(np.abs(scale.place(flows.values) - 0.5)) > 0.3)
    return Picture(
        line_ink=np.where(is_plain, palette.QUIET, palette.LINE),
        line_weight=weight,
        line_arrow=arrows,
        line_label=np.where(arrows != 0, np.abs(change.delta), np.nan),
        label_name="" if change.symbol == "ΔF" else change.symbol[0].upper() + change.symbol[1:],
        unit=change.unit,
        face_ink=scale.inks(flows.values * np.abs(flows.domain)),
        face_spin=flows.domain,
        boundary=boundary,
        legend=Legend(scale.ramp(change.unit), keys),
    )


def field(change: Change, flows: CycleFlows, continuum: bool) -> Picture:
    stage = change.stage
    scale = _SenseScale.fitting(change, flows)
    lines, poles = [], []
    if flows.domain.any():
        stream = stage.field.stream(flows.values, stage.surface.anchors[change.perturbed])
        lines, poles = stage.field.lines(stream, change.headroom), _poles(change, flows, stream)
    contours = [
        Contour(line.points, _sense_ink(line.level), int(scale.inks(np.array(line.fill_level)))) for line in lines
    ]
    keys = [Key("arrow", palette.COUNTER_CLOCKWISE, "field line round the poles + and − (interpolated)")]
    if continuum and stage.is_lattice and len(change.perturbed) == 1 and lines:
        contours += _continuum_circles(change, sorted({line.level for line in lines}))
        keys.append(Key("dashed", palette.TEXT, "dipole in an endless sheet"))
    nothing = np.zeros(stage.grid.line_count, np.intp)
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
    faces, marks = change.stage.surface.faces, []
    for line in change.perturbed[:_MOST_POLE_PAIRS]:
        beside = faces.side_faces[faces.side_line == line]
        for pole, sense, sign in zip(flows.poles, (1, -1), "+−", strict=True):
            own = pole[np.isin(pole, beside) & (flows.domain[pole] == sense)]
            if len(own):
                summit = change.stage.field.summit(sense * stream, own)
                x, y = (faces.centres[own[0]] if summit is None else summit).tolist()
                marks.append(Mark("pole", x, y, sign, _sense_ink(sense)))
    return list(dict.fromkeys(marks))


def _continuum_circles(change: Change, levels: list[float]) -> list[Contour]:
    """The same levels of ψ = p sin φ / (2π r), whose contours are circles that touch at the dipole."""
    grid, positions, line = change.stage.grid, change.stage.embedding.positions, change.perturbed[0]
    along = positions[grid.to_bus[line]] - positions[grid.from_bus[line]]
    # ΔF = J M u for some source J, and uᵗMXMu = uᵗMu, so the energy gives J.
    moment = (grid.reactance * change.delta**2).sum() / change.delta[line] / grid.reactance[line]
    angles = np.linspace(0, 2 * np.pi, 97)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    circles = []
    for level in levels:
        to_centre = np.array([-along[1], along[0]]) * moment / (4 * np.pi * level)
        radius = np.linalg.norm(to_centre)
        points = change.stage.surface.anchors[line] + to_centre + radius * circle
        inside = (points >= positions.min(axis=0)).all() and (points <= positions.max(axis=0)).all()
        if inside and radius > np.linalg.norm(along):
            circles.append(Contour(points, palette.TEXT, None, dashed=True))
    return circles
