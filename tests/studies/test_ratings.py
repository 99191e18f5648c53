from itertools import combinations

import numpy as np
import pytest

from lodf_viz import GridError, Solver
from lodf_viz.solver.solver import ratings
from tests.solver.grids import make_grid


def star(loads, **fields):
    lines = [(0, bus + 1, 1) for bus in range(len(loads))]
    return Solver(make_grid(lines, [sum(loads), *-np.array(loads)], **fields))


def test_a_rating_of_zero_means_none():
    found = ratings(star([10, 20, 40], rating=[50, 0, 70]))
    assert found.mw.tolist() == [50, np.inf, 70] and not found.assumed.any()


def test_a_grid_without_ratings_gets_half_as_much_again_as_its_flow_or_the_median():
    found = ratings(star([10, 20, 40]))
    assert found.mw == pytest.approx([30, 30, 60])
    assert found.assumed.all() and "assumed" in found.notes[0]


def test_a_margin_replaces_the_ratings_of_the_file():
    assert ratings(star([10, 20, 40], rating=[50, 0, 70]), margin=0).mw == pytest.approx([20, 20, 40])


def test_idle_lines_never_get_a_rating_of_nothing():
    assert ratings(star([0, 0, 40])).mw == pytest.approx([60, 60, 60])
    assert np.isinf(ratings(star([0, 0, 0])).mw).all()


@pytest.mark.parametrize("margin", [-0.1, np.nan, np.inf, "half"])
def test_a_senseless_margin_is_refused(margin):
    with pytest.raises(GridError, match="margin"):
        ratings(star([1]), margin)


@pytest.mark.parametrize("mw", [1, 1e10])
def test_the_rounding_on_idle_lines_is_no_flow_in_any_unit(mw):
    """Seven paths divide the angle alike, so the 21 lines between their middles carry nothing."""
    x = np.random.default_rng(0).uniform(0.1, 1, 7)
    paths = [(0, 2 + at, x[at]) for at in range(7)] + [(2 + at, 1, 2 * x[at]) for at in range(7)]
    rungs = [(*ends, 0.3) for ends in combinations(range(2, 9), 2)]
    found = ratings(Solver(make_grid(paths + rungs, [mw, -mw, *[0] * 7])), margin=0)
    assert found.mw[14:] == pytest.approx(mw * np.median(1 / x) / (1 / x).sum())
