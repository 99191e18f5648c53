import json

import numpy as np
import pytest

import lodf_viz as lv
from tests.readers.cases import TRIANGLE, refusal, write


def points(*features, **members):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": at}}
        for properties, kind, at in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members})


FEATURES = [
    ({"Bus": 2, "id": 5}, "Point", [7.5, 51]),
    ({"name": "1"}, "Point", [9, 48, 300]),
    ({}, "LineString", []),
]


@pytest.mark.parametrize(
    ("name", "content", "geographic"),
    [
        ("a.csv", "bus,x,y\n2,7.5,51\n1,9,48\n", False),
        ("a.csv", "Y;X;Bus\n51;7,5;2\n48;9;1\n;;3\n", False),
        ("a.txt", "# bus x y\n2 7.5 51\n1 9 48\n", False),
        ("a.CSV", "Bus ID,MW Load,lat,lng\n2,0,51,7.5\n1,0,48,9\n", True),
        ("a.csv", "id,bus,Longitude (°E),Latitude (°N)\n5,2,7.5,51\n4,1,9,48\n", True),
        ("a.geojson", points(*FEATURES), True),
        ("a.json", points(*FEATURES, crs={"properties": {"name": "EPSG:3857"}}), False),
    ],
)
def test_coordinates_go_to_their_buses_in_any_order(tmp_path, name, content, geographic):
    grid = lv.load("case5", coords=write(tmp_path, name, content))
    np.testing.assert_array_equal(grid.positions, [[9, 48], [7.5, 51], *[[np.nan] * 2] * 3])
    assert grid.geographic == geographic


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "1,0,0\n2,1,1\n", "has '#1', '#2' and '#3'"),
        ("a.csv", "bus,x\n1,0\n", "no column 'y'"),
        ("a.csv", "x,y\n1,0\n", "has 'x' and 'y'"),
        ("a.csv", "bus,load\n1,0\n", "no coordinates"),
        ("a.csv", "bus,x,y\n1,0,\n", "row 2, field y: the value is missing"),
        ("a.csv", "bus,x,y\n1,0,0\n1,0,1\n", "row 3, field bus: bus '1' has another position"),
        ("a.csv", "bus,lon,lat\n1,31,-102\n", "swapped"),
        ("a.csv", "bus,x,y\nA,0,0\n", "no position for any bus"),
        ("a.geojson", points(*FEATURES)[:-9], "cut short"),
        ("a.geojson", points(({}, "Point", [1])), "feature 1"),
        ("a.geojson", "[]", "no GeoJSON"),
    ],
)
def test_bad_coordinates_are_refused_by_cause(tmp_path, name, content, cause):
    message = refusal("case5", write(tmp_path, name, content))
    assert name in message and cause in message


def test_coordinates_replace_all_that_belonged_to_the_old_ones():
    torus, germany = (
        lv.load("torus:3", coords={1: (0, 0), 99: (1, 1)}),
        lv.load("germany", coords={1: (0, 0)}),
    )
    assert (torus.period, torus.example, germany.outline, germany.geographic) == (None, "", (), False)
    assert "'99'" in torus.notes[-1]


def test_a_folder_joins_a_case_and_its_coordinates(tmp_path):
    write(tmp_path, "case_triangle.m", TRIANGLE)
    rows = ["bus,substation,lon,lat", "3,MILL 2,-97.5,30.25", "1,LAKE 1,-102.25,31.5", "2,LAKE 2,-104.5,29.75"]
    write(tmp_path, "bus_coords.csv", "\n".join(rows))
    grid = lv.load(tmp_path)
    assert grid.geographic and grid.positions.tolist() == [[-102.25, 31.5], [-104.5, 29.75], [-97.5, 30.25]]


@pytest.mark.parametrize("row", ["1;6,125;50,375", "1;6.125;50.375"])
def test_degrees_have_no_thousands(tmp_path, row):
    grid = lv.load("case5", coords=write(tmp_path, "a.csv", f"bus;lon;lat\n{row}\n"))
    assert grid.positions[0].tolist() == [6.125, 50.375]


def test_radians_become_degrees(tmp_path):
    grid = lv.load("case5", coords=write(tmp_path, "a.csv", f"bus,lon (rad),lat_rad\n1,{np.pi / 2},{np.pi / 4}\n"))
    assert grid.positions[0] == pytest.approx([90, 45])


def test_the_mark_for_a_missing_value_is_no_position():
    assert "is no position" in refusal("case5", coords={1: (0, 0), 2: (-1.7976931348623157e308, 1)})
