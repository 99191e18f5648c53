"""The points of a GeoJSON file, as a table of coordinates."""

import json
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.table import Row, Table
from lodf_viz.readers.text import read_text

_DEGREE_SYSTEMS = ("CRS84", "4326", "4258", "4269")


def geojson_table(file: str, problems: Problems) -> Table:
    """A row for each Point feature, with a column for each thing that could be its bus. The grid's ids choose one."""
    content = _content(file)
    points: list[tuple[str, Mapping[str, Any], Any, Any, Any]] = []
    number = 1
    try:
        for number, feature in enumerate(content.get("features", [content]), 1):
            if (feature.get("geometry") or {}).get("type") == "Point":
                x, y, *_ = feature["geometry"]["coordinates"]
                points.append((f"feature {number}", dict(feature.get("properties") or {}), feature.get("id"), x, y))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise GridError(f"{file}, feature {number}: this is not valid GeoJSON. Export it again.") from None
    if not points:
        raise GridError(f"{file} has no Point features. Give one for each bus, with the property 'bus'.")
    keys = sorted(dict.fromkeys(key for point in points for key in point[1]), key=_rank)[:40]
    likely = [key for key in keys if _rank(key) < 3]
    # GeoPandas numbers the features by their rows, so a feature's own id comes last.
    rows: list[Row] = [
        (
            place,
            [x, y, next((given[key] for key in likely if given.get(key) is not None), id_), *map(given.get, keys), id_],
        )
        for place, given, id_, x, y in points
    ]
    in_degrees = not content.get("crs") or any(code in str(content["crs"]) for code in _DEGREE_SYSTEMS)
    axes = ("lon", "lat") if in_degrees else ("x", "y")
    header = (*axes, "bus", *keys, "feature id")
    return Table.of(file, PurePath(file).name, header, rows, problems, kind="coordinates").with_roles(axes)


def _rank(key: str) -> int:
    words = parse_heading(key)
    if not words.meanings or words.unknown or not words.says_only("bus", "id", "name"):
        return 3
    return 2 if words.says("name") else 0 if words.says("bus") else 1


def _content(file: str) -> dict[str, Any]:
    try:
        content = json.loads(read_text(file))
    except json.JSONDecodeError as error:
        raise GridError(
            f"{file}, line {error.lineno}: this is not valid JSON, or it is cut short ({error.msg}). Export it again."
        ) from None
    except RecursionError:
        content = None
    if not isinstance(content, dict) or content.get("type") not in ("FeatureCollection", "Feature"):
        raise GridError(f"{file} is no GeoJSON FeatureCollection. Give a Point feature for each bus.")
    return content
