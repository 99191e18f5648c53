"""The Cycle flows view: Δf on each face, and ΔF as arrows on the lines."""

import numpy as np

from lodf_viz.model.display import capitalised, number
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Key, Legend, Picture, directions, is_faint, weights
from lodf_viz.scene.sense_scale import SenseScale
from lodf_viz.scene.views.view import ViewOptions


def cycle_flows(change: FlowChange, options: ViewOptions) -> Picture:
    flows = change.cycle_flows
    assert flows
    scale = SenseScale.fitting(change, flows)
    faces = change.drawn.surface.faces
    # The boundary would lie along a transfer's path, and hide it.
    between = np.empty(0, np.intp) if change.path else faces.edges_between_senses(flows.domain)
    if not change.drawn.embedding.is_plane:
        # Crossings leave specks of the other sense far away, between faces that show no colour.
        between = between[np.abs(flows.values[faces.edge_faces[between]]).max(axis=1) > 0.01 * scale.peak]
    widest = change.elsewhere.max(initial=0) * change.headroom
    arrows = directions(change.delta, change.rounding)
    weight = weights(change.delta, widest)
    keys = []
    if widest:
        meaning = "change of flow ΔF" if change.symbol == "ΔF" else change.symbol + change.caveat
        largest = f"{number(np.abs(np.delete(change.delta, change.outage.failed)).max())} {change.unit}"
        keys.append(Key("arrow", palette.LINE, f"{meaning}, up to {largest} (√ width)"))
    if len(between):
        keys.append(Key("band", palette.BOUNDARY, "domain boundary"))
    is_plain = (arrows == 0) | is_faint(weight)
    # Grey would vanish on a strong colour.
    is_plain &= ~(change.drawn.surface.least_beside(np.abs(scale.place(flows.values) - 0.5)) > 0.3)
    return Picture(
        line_ink=np.where(is_plain, palette.QUIET, palette.LINE),
        line_weight=weight,
        line_arrow=arrows,
        line_label=np.where(arrows != 0, np.abs(change.delta), np.nan),
        label_prefix="Δ",
        label_name="" if change.symbol == "ΔF" else capitalised(change.symbol),
        unit=change.unit,
        face_ink=scale.inks(flows.values * np.abs(flows.domain)),
        face_spin=flows.domain,
        boundary=faces.edges[between],
        boundary_circuits=change.drawn.edge_circuits[between],
        legend=Legend(scale.ramp(change.unit), keys),
    )
