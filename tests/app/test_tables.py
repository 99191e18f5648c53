import csv
import io
import json
from functools import partial

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

import lodf_viz as lv
from lodf_viz.report.exports import EXPORTS
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.link import Link
from lodf_viz.report.resolve import result_of
from lodf_viz.scene import DrawnGrid
from tests.figures.scenes import HOSTILE, change_of, grid_at, with_hostile_names


def export(name, change, **parameters):
    return EXPORTS[name].write(result_of(Link(**parameters), change.drawn, outage=change.outage), ExportOptions())


lines_csv, faces_csv, geojson = (partial(export, name) for name in ("lines.csv", "faces.csv", "map.geojson"))


def rows(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def features(change, kind):
    collection = json.loads(geojson(change))
    assert collection["type"] == "FeatureCollection"
    return [feature for feature in collection["features"] if feature["properties"]["kind"] == kind]


def test_the_five_bus_example_as_tables():
    lines, faces = (rows(table(change_of("case5", "2"))) for table in (lines_csv, faces_csv))
    changes = [float(line["change (MW)"]) for line in lines]
    assert changes == pytest.approx([64.40, -186.79, 122.39, 64.40, 64.40, -122.39], abs=0.01)
    assert [line["state"] for line in lines[:2]] == ["in service", "failed"]
    assert [line["rating (MW)"] for line in lines[4:]] == ["", "240.0"]
    assert float(lines[5]["loading after (%)"]) == pytest.approx(100 * (240 + 122.39) / 240, abs=0.01)
    sizes = {face["bounding lines"]: round(abs(float(face["cycle flow (MW)"])), 1) for face in faces}
    assert sizes == {"2 | 3 | 6": 122.4, "1 | 2 | 4 | 5": 64.4}
    assert {face["sense"] for face in faces} == {"clockwise", "counter-clockwise"}


def test_a_share_of_the_flow_is_headed_as_such():
    change = change_of("case5", "2")
    assert float(rows(lines_csv(change, unit="lodf"))[1]["ΔF as shown (%)"]) == pytest.approx(-100)
    assert sum(abs(float(face["cycle flow (%)"])) for face in rows(faces_csv(change, unit="lodf"))) == pytest.approx(
        100
    )


def test_a_cut_has_empty_cells_and_no_event_has_zeros():
    assert {face["cycle flow (MW)"] for face in rows(faces_csv(change_of("case30", "25-26")))} == {""}
    assert {face["cycle flow (MW)"] for face in rows(faces_csv(change_of("case30")))} == {"0.0"}


def test_no_name_becomes_a_formula_and_negative_numbers_stay_numbers():
    change = change_of(with_hostile_names(), HOSTILE[1])
    lines = rows(lines_csv(change))
    assert [line["line"] for line in lines] == [*HOSTILE[:2], "'=1+1", "-5", HOSTILE[4], "'@a,b;=c"]
    assert float(lines[2]["flow before (MW)"]) < 0
    for row in lines + rows(faces_csv(change)):
        assert not any(cell.startswith(("=", "+", "@")) for cell in row.values())


def test_geojson_puts_lines_at_their_buses_longitude_and_latitude():
    change = change_of("germany", "446")
    grid, lines = change.drawn.grid, features(change, "line")
    assert {line["geometry"]["type"] for line in lines} == {"LineString", "Point"}
    assert [line["properties"]["change_mw"] for line in lines] == change.outage.delta_flows.tolist()
    for line, start, end in zip(lines, grid.from_bus, grid.to_bus, strict=True):
        points = shapely.get_coordinates(shape(line["geometry"]))
        assert points[[0, -1]] == pytest.approx(grid.positions[[start, end]], abs=1e-6)
    assert "ODbL" in json.loads(geojson(change))["credit"]


@pytest.mark.parametrize("name", ["germany", "texas"])
def test_geojson_faces_are_valid_and_follow_the_right_hand_rule(name):
    change = change_of(name, "446")
    faces = features(change, "face")
    polygons = [shape(face["geometry"]) for face in faces]
    assert [face["properties"]["cycle_flow_mw"] for face in faces] == change.cycle_flows.values.tolist()
    assert shapely.is_valid(polygons).all()
    assert all(p.exterior.is_ccw and not any(hole.is_ccw for hole in p.interiors) for p in polygons)


def test_geojson_is_cut_at_the_antimeridian():
    corners = [(179, -17), (-179, -17), (-179, -16), (179, -16)]
    change = change_of(grid_at(corners, [0, 1, 1, 2, 2, 3, 3, 0], geographic=True), "0")
    (face,) = (shape(face["geometry"]) for face in features(change, "face"))
    assert [part.area for part in face.geoms] == pytest.approx([1, 1])
    lengths = [shape(line["geometry"]).length for line in features(change, "line")]
    assert lengths == pytest.approx([2, 1, 2, 1])
    assert np.abs(face.bounds).max() == 180


def test_geojson_says_why_a_drawing_is_no_map():
    with pytest.raises(lv.GridError, match="case30 has none"):
        geojson(change_of("case30", "10"))
    grid = grid_at([(8, 50), (9, 50), (9, 51)], [0, 1, 1, 2, 2, 0], geographic=True).grid
    with pytest.raises(lv.GridError, match="automatic layout"):
        geojson(change_of(DrawnGrid(lv.embed(grid, automatic=True))))
