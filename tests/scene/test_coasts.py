from dataclasses import replace

import numpy as np
import pytest
import shapely

import lodf_viz as lv
from lodf_viz.layout import draw
from lodf_viz.layout.projection import Projection
from lodf_viz.scene import palette
from lodf_viz.scene.coasts import Coasts, coasts_around

LAND = {
    "Madrid": (-3.7, 40.4),
    "Moscow": (37.6, 55.8),
    "Nairobi": (36.8, -1.3),
    "Xi'an": (108.9, 34.3),
    "Alice Springs": (133.9, -23.7),
    "Taumarunui": (175.3, -38.9),
    "Viti Levu": (178.0, -17.8),
    "Chukotka, west of 180°": (179.0, 67.0),
    "Chukotka, east of 180°": (-178.0, 67.3),
    "Denver": (-105.0, 39.7),
    "Córdoba": (-64.2, -31.4),
    "South Pole": (0.0, -89.0),
}
WATER = {
    "Bay of Biscay": (-5.0, 45.5),
    "Caspian Sea": (50.5, 42.0),
    "Lake Victoria": (33.0, -1.2),
    "Lake Superior": (-87.5, 47.7),
    "Tasman Sea": (165.0, -38.0),
    "Koro Sea": (179.9, -17.7),
    "Bering Sea": (180.0, 60.0),
    "North Pole": (0.0, 89.0),
}


def grid_round(place, degrees, geographic=True):
    """A square of nine buses about a longitude and latitude."""
    grid = lv.load("square:3")
    positions = Projection(*place).to_lonlat(111 * degrees / 2 * (grid.positions - 1))
    return replace(grid, positions=positions, geographic=geographic, example="")


def windings(rings, point):
    angles = (np.unwrap(np.arctan2(*(ring - point).T[::-1])) for ring in rings)
    return round(sum(turn[-1] - turn[0] for turn in angles) / (2 * np.pi))


@pytest.mark.parametrize("degrees", [0.5, 4])
@pytest.mark.parametrize("centre", LAND)
def test_land_and_water_lie_where_an_atlas_has_them(centre, degrees):
    drawing = draw(grid_round(LAND[centre], degrees))
    coasts, width = coasts_around(drawing), np.ptp(drawing.positions)
    for name, place in (LAND | WATER).items():
        point = drawing._projection.to_km(np.array(place))
        if np.abs(point).max() < 3.5 * width:
            assert windings(coasts.land, point) == (name in LAND), name


def test_a_continental_grid_gets_few_points_and_every_place_right():
    drawing = draw(grid_round((60, 45), 30))
    coasts = coasts_around(drawing)
    assert sum(map(len, coasts.land + coasts.borders)) < 40_000
    for name in ("Madrid", "Moscow", "Nairobi", "Xi'an", "Caspian Sea", "Bay of Biscay", "North Pole"):
        assert windings(coasts.land, drawing._projection.to_km(np.array((LAND | WATER)[name]))) == (name in LAND)


@pytest.mark.parametrize("place", [(7.589, 47.590), (6.021, 50.754), (-110.0, 49.0), (25.0, 22.0)])
def test_borders_pass_through_known_border_posts(place):
    drawing = draw(grid_round(place, 3))
    lines = shapely.MultiLineString(list(coasts_around(drawing).borders))
    assert lines.distance(shapely.Point(0, 0)) < 3


def test_the_date_line_is_no_coast_and_longitudes_may_run_to_360():
    grid = grid_round((180, 67), 2)
    for positions in (grid.positions, grid.positions % 360):
        land = coasts_around(draw(replace(grid, positions=positions))).land
        assert windings(land, (0, 0)) == 1
        assert shapely.MultiLineString(list(land)).distance(shapely.Point(0, 0)) > 50


@pytest.mark.parametrize(
    "grid",
    [
        pytest.param(grid_round(LAND["Madrid"], 8, geographic=False), id="x and y in the range of degrees"),
        pytest.param(grid_round(LAND["Madrid"], 0.1), id="a town"),
        pytest.param(grid_round((2, 2), 3), id="a sketch taken for degrees"),
        pytest.param(lv.load("germany"), id="its own outline"),
    ],
)
def test_coasts_are_left_out_where_they_would_mislead(grid):
    assert coasts_around(draw(grid)) == Coasts()


@pytest.mark.parametrize("place", [(-1.5, 8), (3, 56)], ids=["Ghana", "North Sea"])
def test_a_real_grid_near_the_origin_or_at_sea_keeps_its_coasts(place):
    assert coasts_around(draw(grid_round(place, 4))).land


def test_the_automatic_layout_of_a_map_has_no_coasts():
    assert coasts_around(draw(grid_round(LAND["Madrid"], 8), automatic=True)) == Coasts()


def test_a_figure_shows_the_land_and_is_still_framed_on_the_grid():
    embedding = lv.embed(grid_round(LAND["Madrid"], 8))
    figure = lv.figure(embedding, lv.Solver(embedding.grid).outage(["1"]))
    assert palette.LIGHT[palette.LAND] in [trace.fillcolor for trace in figure.data]
    assert np.ptp(figure.layout.yaxis.range) < 1.3 * np.ptp(embedding.positions[:, 1])
