"""What never changes while a grid is open. A painter gets it once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from lodf_viz.embedding import Embedding
from lodf_viz.embedding.dual_routes import DualRoutes
from lodf_viz.embedding.strokes import as_complex
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.scene.coasts import Coasts, coasts_around
from lodf_viz.scene.names import bus_labels


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """Places are in the drawing's unit, x right and y up.

    Attributes
    ----------
    bounds
        left, bottom, right, top. They hold the grid's own ``outline``; ``coasts`` run on beyond them.
    strokes, stroke_line
        The straight pieces, S × 2 × 2, from the from-bus onwards, and each one's line.
    anchors
        A point on each line, for its label or its mark.
    bundle, lane
        Lines with the same ends share a bundle. A painter sets them side by side, ``lane`` widths to the left.
    turn
        −1, or for a line of no length its place in the fan of small rings round its substation.
    ring_points, ring_starts, face_starts
        Ring r is ``ring_points[ring_starts[r]:ring_starts[r + 1]]``; face f has the rings from
        ``face_starts[f]`` to ``face_starts[f + 1]``. Outer rings run counter-clockwise, holes clockwise.
    dual_routes
        Gives the weak dual's edges as polylines, each inside its two faces. They are found on first use.
    frame
        Whether ``bounds`` is a square whose opposite sides are glued.
    """

    name: str
    credit: str
    bounds: tuple[float, ...]
    in_km: bool
    frame: bool
    outline: tuple[Floats, ...]
    coasts: Coasts
    buses: Floats
    bus_labels: tuple[str, ...]
    line_ids: tuple[str, ...]
    from_bus: Ints
    to_bus: Ints
    strokes: Floats
    stroke_line: Ints
    anchors: Floats
    bundle: Ints
    lane: Floats
    turn: Ints
    ring_points: Floats
    ring_starts: Ints
    face_starts: Ints
    face_centres: Floats
    face_radii: Floats
    dual_routes: Callable[[], DualRoutes]


def build_geometry(embedding: Embedding) -> Geometry:
    grid, drawing, surface = embedding.grid, embedding.drawing, embedding.shown
    faces, strokes = surface.faces, surface.strokes
    # Before Shapely 2.2, get_parts takes only a writable array.
    parts, face_of_part = shapely.get_parts(faces.polygons.copy(), return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    ring_points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    everything = np.vstack([drawing.positions, strokes.ends.reshape(-1, 2), *drawing.outline])
    everything = everything if len(everything) else np.zeros((1, 2))
    bundle, lane, turn = _side_by_side(drawing.positions[grid.from_bus], drawing.positions[grid.to_bus])
    return Geometry(
        name=grid.name,
        credit=grid.credit,
        bounds=(*everything.min(axis=0).tolist(), *everything.max(axis=0).tolist()),
        in_km=drawing.in_km,
        frame=surface is not embedding.surface,
        outline=tuple(drawing.outline),
        coasts=coasts_around(drawing),
        buses=drawing.positions,
        bus_labels=bus_labels(grid),
        line_ids=grid.line_ids,
        from_bus=grid.from_bus,
        to_bus=grid.to_bus,
        strokes=strokes.ends,
        stroke_line=strokes.line,
        anchors=surface.anchors,
        bundle=bundle,
        lane=lane,
        turn=turn,
        ring_points=ring_points,
        ring_starts=np.searchsorted(ring_of_point, np.arange(len(rings) + 1)),
        face_starts=np.searchsorted(face_of_part[part_of_ring], np.arange(len(faces) + 1)),
        face_centres=faces.centres,
        face_radii=faces.radii,
        dual_routes=cache(surface.routes),
    )


def _side_by_side(starts: Floats, ends: Floats) -> tuple[Ints, Floats, Ints]:
    backward = as_complex(starts) > as_complex(ends)
    pairs = np.where(backward[:, None], np.hstack([ends, starts]), np.hstack([starts, ends]))
    _, bundle, sizes = np.unique(pairs + 0.0, axis=0, return_inverse=True, return_counts=True)
    bundle = bundle.ravel()
    place = np.empty(len(bundle), np.intp)
    order = np.argsort(bundle, kind="stable")
    place[order] = np.arange(len(bundle)) - (np.cumsum(sizes) - sizes)[bundle[order]]
    lane = (place - (sizes[bundle] - 1) / 2) * np.where(backward, -1, 1)
    no_length = (starts == ends).all(axis=1)
    return bundle, np.where(no_length, 0, lane), np.where(no_length, place, -1)
