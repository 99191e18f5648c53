"""A result's lines, faces and panel as CSV for a spreadsheet, and its lines and faces as GeoJSON for a map."""

import csv
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from math import isfinite
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping

from lodf_viz.layout import Drawing
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import inert
from lodf_viz.model.errors import GridError
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.result import Result
from lodf_viz.scene import FlowChange

_SENSES = {1: "counter-clockwise", -1: "clockwise", 0: None}
#: Decimals of a degree: about a centimetre.
_DECIMALS = 7


class _Column(NamedTuple):
    """``key`` names it in GeoJSON, and ``heading`` in CSV. None is an empty cell."""

    key: str
    heading: str
    values: Sequence[Any]


def lines_csv(result: Result, options: ExportOptions) -> bytes:
    """One row per line, in file order. Flows are positive from ``from`` to ``to``."""
    return _csv(_line_columns(result))


def faces_csv(result: Result, options: ExportOptions) -> bytes:
    """One row per inner face. A cycle flow is positive counter-clockwise; a change of power may leave it empty."""
    change, drawn = result.change, result.drawn
    drawing, faces = drawn.embedding.drawing, drawn.surface.faces
    if drawing.in_km:
        headings, centres = ("longitude (°)", "latitude (°)"), drawing.to_lonlat(faces.centres)
    else:
        headings, centres = ("x (drawing units)", "y (drawing units)"), faces.centres
    places = [_Column("", heading, _numbers(axis)) for heading, axis in zip(headings, centres.T, strict=True)]
    borders: list[dict[str, None]] = [{} for _ in range(len(faces) + 1)]
    for stretch in np.argsort(faces.side_line, kind="stable"):
        left, right = faces.side_faces[stretch]
        for face in (left, right) if left != right else ():
            borders[face][drawn.grid.line_ids[faces.side_line[stretch]]] = None
    lines = _Column("", "bounding lines", [" | ".join(ids) for ids in borders[:-1]])
    return _csv([*_face_columns(change), *places, lines])


def panel_csv(result: Result, options: ExportOptions) -> bytes:
    """The numbers of a study's panel."""
    if not (result.panel and has_panel_numbers(result)):
        raise GridError("There is no study's table to download. Open a study, and click a line if it asks for one.")
    return columns_csv(result.panel.columns)


def columns_csv(columns: Mapping[str, Sequence[Any]]) -> bytes:
    return _csv([_Column("", heading, [*map(plain_cell, values)]) for heading, values in columns.items()])


def plain_cell(value: Any) -> Any:
    """A value as a spreadsheet takes it: yes or no, and an empty cell for what is no finite number."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (float(value) if isfinite(value) else None) if isinstance(value, float) else value


def has_panel_numbers(result: Result) -> bool:
    return result.panel is not None and any(map(len, result.panel.columns.values()))


def geojson(result: Result, options: ExportOptions) -> bytes:
    """An RFC 7946 collection of the faces and then the lines, told apart by their property ``kind``.

    A line of no length is a point. Whatever crosses the antimeridian is cut there.

    Raises
    ------
    GridError
        If the drawing is not a map.
    """
    change, drawn = result.change, result.drawn
    grid, embedding = drawn.grid, drawn.embedding
    if not embedding.drawing.in_km:
        if grid.geographic and embedding.drawing.automatic:
            reason, remedy = "is drawn by the automatic layout", "Switch to its given positions"
        else:
            reason, remedy = "has none", "Give its buses a longitude and a latitude"
        raise GridError(
            f"GeoJSON needs longitudes and latitudes, and {grid.name} {reason}. {remedy}, or take the CSV files."
        )
    paths = (embedding.path(id_) for id_ in grid.line_ids)
    lines = [shapely.LineString(path) if np.ptp(path, axis=0).any() else shapely.Point(path[0]) for path in paths]
    features = [
        {"type": "Feature", "geometry": _on_globe(shape, embedding.drawing), "properties": {"kind": kind} | row}
        for kind, shapes, columns in (
            ("face", list(drawn.surface.faces.polygons), _face_columns(change)),
            ("line", lines, _line_columns(result)),
        )
        for shape, row in zip(shapes, _records(columns), strict=True)
    ]
    collection = {"type": "FeatureCollection", "name": grid.name, "credit": grid.credit, "features": features}
    return json.dumps(collection, allow_nan=False, separators=(",", ":")).encode()


def _line_columns(result: Result) -> list[_Column]:
    change, grid, outage, picture = result.change, result.grid, result.change.outage, result.scene.picture
    states = ["in service"] * grid.line_count
    for lines, state in ((change.tripped_earlier, "tripped earlier"), (outage.failed, "failed")):
        for line in lines:
            states[line] = state
    for line, factor in outage.scaled.items():
        states[line] = f"reactance × {factor:g}"
    for line, rest in change.network.effect.derated.items():
        states[line] = f"share {1 - rest:g} failed"
    for split in change.network.effect.splits:
        for line in split.lines:
            states[line] += f", on the second busbar of bus {grid.bus_ids[split.bus]}"
    nothing = np.full(grid.line_count, np.nan)
    rating = np.where(np.isfinite(change.ratings.mw), change.ratings.mw, np.nan)
    distance = change.drawn.surface.least_beside(change.cycle_flows.dual_distance) if change.cycle_flows else nothing
    columns = [
        _Column("id", "line", grid.line_ids),
        _Column("from", "from", [grid.bus_ids[bus] for bus in grid.from_bus]),
        _Column("to", "to", [grid.bus_ids[bus] for bus in grid.to_bus]),
        _Column("state", "state", states),
        _Column("flow_before_mw", "flow before (MW)", _numbers(outage.flows_before)),
        _Column("flow_after_mw", "flow after (MW)", _numbers(outage.flows)),
        _Column("change_mw", "change (MW)", _numbers(outage.delta_flows)),
        _Column("lodf", "LODF", _numbers(nothing if change.lodf is None else change.lodf)),
        _Column("rating_mw", "rating (MW)", _numbers(rating)),
        _Column("loading_after_percent", "loading after (%)", _numbers(100 * np.abs(outage.flows) / rating)),
        _Column("dual_distance", "dual distance (faces)", _numbers(distance, int)),
    ]
    if (change.symbol, change.unit) != ("ΔF", "MW"):
        heading = f"{change.symbol} as shown ({change.unit})"
        columns.append(_Column(f"shown_{_unit_key(change.unit)}", heading, _numbers(change.delta)))
    if change.path:
        columns.append(_Column("path_mw", "path (MW)", _numbers(change.path.flows)))
    if picture.bus_angles is not None:
        for end, buses in (("from", grid.from_bus), ("to", grid.to_bus)):
            columns.append(_Column(f"{end}_angle", f"{end} bus's angle (°)", _numbers(picture.bus_angles[buses])))
    if grid.bus_names != grid.bus_ids:
        columns.append(_Column("from_name", "from name", [grid.bus_names[bus] for bus in grid.from_bus]))
        columns.append(_Column("to_name", "to name", [grid.bus_names[bus] for bus in grid.to_bus]))
    columns.append(_Column("rating_assumed", "rating assumed", np.where(change.ratings.assumed, "yes", "no").tolist()))
    if not result.scene.view and picture.label_name and picture.line_label is not None:
        heading = f"{picture.label_name[0].lower()}{picture.label_name[1:]} ({picture.unit})"
        columns.append(_Column(f"study_{_unit_key(picture.unit)}", heading, _numbers(picture.line_label)))
    return columns


def _face_columns(change: FlowChange) -> list[_Column]:
    flows, total = change.cycle_flows, len(change.drawn.surface.faces)
    has_none = change.outage.cut or change.effect.power_buses
    values = flows.values if flows else np.full(total, np.nan if has_none else 0.0)
    senses = [_SENSES[sense] for sense in flows.domain] if flows else [None] * total
    distances = flows.dual_distance if flows else np.full(total, np.nan)
    columns = [
        _Column("face", "face", range(total)),
        _Column(f"cycle_flow_{_unit_key(change.unit)}", f"cycle flow ({change.unit})", _numbers(values)),
        _Column("sense", "sense", senses),
        _Column("dual_distance", "dual distance (faces)", _numbers(distances, int)),
    ]
    if change.path:
        # A transfer's cycle flows mean nothing without its path.
        way = " | ".join(change.drawn.grid.line_ids[line] for line in change.path.lines)
        columns.append(_Column("path", "loops beside the path", [way] * total))
    return columns


def _unit_key(unit: str) -> str:
    return "percent" if unit == "%" else unit.lower()


def _numbers(values: Floats, kind: type = float) -> list[Any]:
    # Adding 0 turns −0 into 0.
    return [kind(value) if isfinite(value) else None for value in (values + 0.0).tolist()]


def _records(columns: list[_Column]) -> Iterator[dict[str, Any]]:
    keys = [column.key for column in columns]
    for row in zip(*(column.values for column in columns), strict=True):
        yield dict(zip(keys, row, strict=True))


def _csv(columns: list[_Column]) -> bytes:
    file = io.StringIO()
    # All text is quoted, so that a spreadsheet that splits at semicolons finds no new cell in it.
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(column.heading for column in columns)
    for row in zip(*(column.values for column in columns), strict=True):
        writer.writerow(inert(cell) if isinstance(cell, str) else cell for cell in row)
    # The byte-order mark tells a spreadsheet that accents are UTF-8.
    return file.getvalue().encode("utf-8-sig", "replace")


def _on_globe(shape: shapely.Geometry, drawing: Drawing) -> dict[str, Any]:
    shape = shapely.transform(shape, lambda points: drawing.to_lonlat(points).round(_DECIMALS))
    west, _, east, _ = shape.bounds
    if east - west > 180:
        whole = shapely.make_valid(shapely.transform(shape, lambda p: np.column_stack([p[:, 0] % 360, p[:, 1]])))
        halves = [translate(whole & shapely.box(x, -90, x + 180, 90), -2 * x) for x in (0, 180)]
        parts = shapely.get_parts(halves)
        parts = parts[(shapely.get_dimensions(parts) == shapely.get_dimensions(shape)) & ~shapely.is_empty(parts)]
        shape = shapely.multipolygons(parts) if shape.geom_type == "Polygon" else shapely.multilinestrings(parts)
    return mapping(shapely.orient_polygons(shape))
