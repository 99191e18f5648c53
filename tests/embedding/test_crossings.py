from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

import lodf_viz as lv
from lodf_viz.embedding import embedding
from lodf_viz.embedding.crossings import count_crossings
from lodf_viz.embedding.strokes import near_pairs
from lodf_viz.model import limits
from tests.layout.measures import Measured
from tests.layout.shapes import at_random_positions
from tests.solver.grids import seeds


@pytest.mark.parametrize("side", [34, 45])
def test_a_tangle_is_refused_with_the_remedy_before_any_face_is_sought(side, monkeypatch):
    monkeypatch.delattr(embedding, "find_faces")
    with pytest.raises(lv.GridError, match=r"--layout auto, or automatic=True"):
        lv.embed(at_random_positions(side))


def test_a_small_tangle_is_drawn_with_rising_progress():
    grid, shares = at_random_positions(7), []
    drawn = lv.embed(grid, progress=lambda share, task: shares.append(share))
    assert drawn.crossings == Measured(grid, grid.positions).crossings > 500
    assert len(drawn.faces) == grid.line_count - grid.bus_count + 1 + drawn.crossings
    assert shares == sorted(shares) and shares[0] == 0 and shares[-1] > 0.5


def test_a_tangle_that_is_drawn_offers_the_automatic_layout_once():
    grid = at_random_positions(9)
    drawn = lv.embed(grid)
    for each in (drawn, lv.embed(grid.without(lines=["1"]), like=drawn)):
        assert ["automatic=True" in note for note in each.drawing.notes] == [True]
    assert not lv.embed(at_random_positions(3)).drawing.notes


def test_the_limit_grows_with_the_grid_and_the_variable_replaces_it(monkeypatch):
    level = np.array([[[0, y], [300, y]] for y in np.arange(300) + 0.5])
    pieces, small = np.vstack([level, level[..., ::-1]]), lv.load("case5")
    lower = replace(limits.CROSSINGS, default=limits.CROSSINGS_IN_THE_APP)
    with pytest.raises(lv.GridError, match="limit of 50,000"):
        count_crossings(pieces, small, False, lower)
    assert count_crossings(pieces, lv.load("square:70"), False, lower) == 90_000
    assert count_crossings(pieces, small, True, lower) == count_crossings(pieces, small, automatic=False) == 90_000
    monkeypatch.setenv("LODF_VIZ_MAX_CROSSINGS", "89999")
    with pytest.raises(lv.GridError, match=r"limit of 89,999\. Give positions"):
        count_crossings(pieces, lv.load("square:70"), automatic=True)


def test_the_limits_admit_the_largest_cases_of_matpower_and_pglib():
    assert limits.LAYOUT_BUSES.value >= 82_000 and limits.UPLOAD_BYTES.value >= 27_000_000


@given(seeds)
@settings(max_examples=20)
def test_near_pairs_miss_none_and_are_fewer_than_those_of_whole_boxes(seed):
    rng = np.random.default_rng(seed)
    long, short = rng.random((40, 2, 2)), rng.random((600, 1, 2)) + rng.normal(0, 0.005, (600, 2, 2))
    found = {pair for batch in near_pairs(short, long, 0.01) for pair in zip(*batch, strict=True)}
    tree, others = shapely.STRtree(shapely.linestrings(long)), shapely.linestrings(short)
    assert found >= set(zip(*tree.query(others, "dwithin", 0.01), strict=True))
    assert len(found) < tree.query(others).shape[1]
