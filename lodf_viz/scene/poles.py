"""Where the field's poles are marked: each in a face beside its line, and where it can be seen."""

from collections.abc import Iterator

import numpy as np

from lodf_viz.embedding import CycleFlows
from lodf_viz.embedding.field import StreamFunction
from lodf_viz.embedding.weak_dual import WeakDual, nearest_distances
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Mark
from lodf_viz.support.graphs import is_among

_MOST_PAIRS = 4
#: A pole's radius plus a bus's is at most these shares of the spacing of lines, and of the drawing's size.
_GAP_PER_SPACING, _GAP_PER_SIZE = 0.45, 0.06


def pole_marks(change: FlowChange, flows: CycleFlows, stream: StreamFunction) -> list[Mark]:
    """On each side of each perturbed line and of each split, the eye of the field within the faces beside it."""
    dual = change.drawn.surface
    taken = np.vstack([change.drawn.embedding.positions, dual.anchors[change.perturbed]])
    width, height = np.ptp(dual.strokes.ends.reshape(-1, 2), axis=0)
    gap = min(_GAP_PER_SPACING * np.sqrt(width * height / len(change.delta)), _GAP_PER_SIZE * max(width, height))
    marks: dict[tuple[float, float], Mark] = {}
    for faces, sense, away in (*_beside_lines(change, flows), *_beside_couplers(change)):
        if len(own := faces[flows.domain[faces] == sense]):
            x, y = _visible_summit(stream, sense, own, dual, taken, gap).tolist()
            sign, ink = ("+", palette.COUNTER_CLOCKWISE) if sense > 0 else ("−", palette.CLOCKWISE)
            marks.setdefault((x, y), Mark("pole", x, y, sign, ink, away=tuple(away.tolist())))
    return list(marks.values())


def _beside_lines(change: FlowChange, flows: CycleFlows) -> Iterator[tuple[Ints, int, Floats]]:
    """Each pole's faces, its sense, and the direction that leads from the line into them."""
    dual = change.drawn.surface
    for line in change.perturbed[:_MOST_PAIRS]:
        beside = dual.faces.side_faces[dual.faces.side_line == line]
        for pole, sense in zip(flows.poles, (1, -1), strict=True):
            if len(faces := pole[is_among(pole, beside)]):
                # ΔF = left − right, so the + is on the left where the line's flow rises.
                yield faces, sense, _leftward(dual, line) * sense * np.sign(change.circulation[line])


def _beside_couplers(change: FlowChange) -> Iterator[tuple[Ints, int, Floats]]:
    """The same for the splits, where each face that merges is a pole of its own."""
    dual = change.drawn.surface
    for coupler in change.site.couplers[:_MOST_PAIRS]:
        for pole, sense in zip(dual.poles_of_coupler(change.circulation, coupler), (1, -1), strict=True):
            for face in pole[:_MOST_PAIRS]:
                outward = dual.faces.centres[face] - coupler.place
                yield np.array([face]), sense, outward / np.hypot(*outward)


def _visible_summit(
    stream: StreamFunction, sense: int, faces: Ints, dual: WeakDual, taken: Floats, gap: float
) -> Floats:
    """The strongest place in these faces that keeps the gap from what is ``taken``, or comes nearest to that."""
    own = np.flatnonzero(is_among(stream.mesh.face_of_node, faces) & (sense * stream.values > 0))
    places, heights = stream.mesh.nodes[own], sense * stream.values[own]
    if stream.frame:
        # A quarter of a face from the frame, a mark shows whole.
        shown = ((places > stream.frame[0] + 0.2) & (places < stream.frame[1] - 0.2)).all(axis=1)
        places, heights = places[shown], heights[shown]
    if not len(places):
        return dual.faces.centres[faces[np.argmax(dual.faces.radii[faces])]]
    strengths = heights / heights.max()
    is_nearby = ((taken >= places.min(axis=0) - gap) & (taken <= places.max(axis=0) + gap)).all(axis=1)
    room = np.minimum(nearest_distances(places, taken[is_nearby]), gap) * (strengths > 0.3)
    strengths *= room >= 0.9 * room.max()
    return places[np.argmax(strengths)]


def _leftward(dual: WeakDual, line: int) -> Floats:
    """The unit normal of the line's longest stroke."""
    steps = np.diff(dual.strokes.ends[dual.strokes.line == line], axis=1)[:, 0]
    x, y = steps[np.argmax(np.hypot(*steps.T))]
    return np.array([-y, x]) / np.hypot(x, y)
