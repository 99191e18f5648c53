import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely

import lodf_viz as lv
from lodf_viz.layout import automatic, draw, store
from lodf_viz.layout.corridors import corridors
from tests.layout.measures import grid_of, measured

RING = grid_of(nx.cycle_graph(4))


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache, for which every layout is slow enough."""
    monkeypatch.setenv("LODF_VIZ_CACHE", str(tmp_path))
    monkeypatch.setattr(store, "SLOW_SECONDS", 0)
    return tmp_path / "layouts"


@pytest.fixture
def computed(monkeypatch):
    """The sizes of the grids that were really laid out."""
    sizes, lay_out = [], automatic.lay_out

    def counted(size, edges, progress):
        sizes.append(size)
        return lay_out(size, edges, effort=0.2, progress=progress)

    monkeypatch.setattr(automatic, "lay_out", counted)
    return sizes


@pytest.mark.parametrize(
    ("name", "most_crossings", "least_clearance"),
    [
        ("case5", 0, 0.2),
        ("case14", 0, 0.1),
        ("case30", 0, 0.035),
        ("case39", 0, 0.035),
        ("case57", 3, 0.012),
        ("case118", 0, 0.012),
        ("case300", 25, 0.008),
        ("germany", 100, 0.003),
        ("texas", 1200, 0.001),
    ],
)
def test_examples_open_from_their_shipped_layouts(cache, computed, name, most_crossings, least_clearance):
    grid = lv.load(name)
    result = measured(grid, draw(grid, automatic=True))
    assert not computed
    assert result.crossings <= most_crossings and result.clearance >= least_clearance
    assert result.size[0] > result.size[1]


def test_line_2_of_case5_has_a_face_on_each_side():
    grid = lv.load("case5")
    drawing = draw(grid)
    line = shapely.LineString(drawing.positions[[0, 3]])
    assert [face.exterior.covers(line) for face in measured(grid, drawing).faces] == [True, True]


def test_the_face_27_29_30_of_case30_lies_outside():
    grid = lv.load("case30")
    result = measured(grid, draw(grid))
    filled = shapely.polygons(shapely.get_exterior_ring(result.faces))
    assert len(filled) == 12
    assert shapely.intersects(filled, result.buses[29]).sum() == 1


def test_a_file_never_gets_a_shipped_layout(cache, computed):
    draw(replace(lv.load("case5"), example=""))
    assert computed == [5]


def test_an_example_with_other_lines_is_laid_out_anew(cache, computed):
    draw(replace(grid_of(nx.cycle_graph(5)), example="case5"))
    assert computed == [5]


def test_a_slow_layout_is_computed_once_and_comes_back_exactly(cache, computed):
    grid = grid_of(nx.complete_graph(7))
    first, second = draw(grid), draw(replace(grid, name="the same graph"))
    assert computed == [7] and first.bends
    np.testing.assert_array_equal(first.positions, second.positions)
    np.testing.assert_equal(dict(first.bends), dict(second.bends))


def test_a_quick_layout_is_not_kept(cache, monkeypatch):
    monkeypatch.setattr(store, "SLOW_SECONDS", np.inf)
    draw(RING)
    assert not cache.exists()


@pytest.mark.parametrize(
    "damage",
    [
        b"",
        b"\xff\x00",
        b"[1]",
        {"format": 0},
        {"points": [[0, 0]]},
        {"points": [[0, None]] * 4},
        {"points": "abc"},
        {"bent_routes": [[0, 9, 1]]},
        {"bent_routes": [[]]},
        {"bent_routes": [[0, float("inf"), 1]]},
    ],
)
def test_a_damaged_file_is_replaced(cache, computed, damage):
    whole = draw(RING)
    (path,) = cache.iterdir()
    path.write_bytes(
        damage if isinstance(damage, bytes) else json.dumps(json.loads(path.read_text()) | damage).encode()
    )
    np.testing.assert_array_equal(draw(RING).positions, whole.positions)
    draw(RING)
    assert computed == [4, 4]


def test_a_cache_that_cannot_be_written_does_no_harm(cache, computed):
    cache.write_text("a file where the folder should be")
    assert draw(RING).positions.shape == (4, 2)


def test_the_cache_keeps_only_the_latest(cache, computed, monkeypatch):
    monkeypatch.setattr(store, "CACHE_FILES", 2)
    for size in (3, 4, 3, 5, 3, 4):
        draw(grid_of(nx.cycle_graph(size)))
    assert computed == [3, 4, 5, 4] and len(list(cache.iterdir())) == 2
    monkeypatch.setattr(store, "CACHE_BYTES", 10)
    draw(grid_of(nx.cycle_graph(6)))
    assert not list(cache.iterdir())


def test_workers_that_draw_at_once_agree_and_leave_one_whole_file(cache, computed):
    with ThreadPoolExecutor(4) as pool:
        drawings = list(pool.map(draw, [RING] * 4))
    (path,) = cache.iterdir()
    for drawing in drawings:
        np.testing.assert_array_equal(drawing.positions, store.read(path, 4, corridors(RING)).positions)
