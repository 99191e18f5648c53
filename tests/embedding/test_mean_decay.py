"""The decay over all outages, against one outage at a time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lodf_viz as lv
from tests.embedding.drawings import plane_grid, tangled_grid
from tests.nodal import nodal_flows
from tests.solver.grids import make_grid, seeds


def mean_decay(grid, **options):
    return lv.mean_decay(lv.embed(grid), lv.Solver(grid), **options)


@settings(max_examples=12)
@given(seeds, st.sampled_from([plane_grid, tangled_grid]))
def test_the_quartiles_are_those_of_nodal_solves(seed, make):
    grid = make(seed)
    embedding, solver, found, pairs = lv.embed(grid), lv.Solver(grid), mean_decay(grid), []
    for line in np.flatnonzero(~solver.topology.is_bridge):
        across = np.bincount([grid.from_bus[line], grid.to_bus[line]], [1, -1], grid.bus_count)
        ptdf, each = nodal_flows(grid, across), lv.decay(embedding, solver.outage([grid.line_ids[line]]))
        pairs += np.delete(np.c_[np.abs(ptdf / (1 - ptdf[line])), each.dual, each.hops], line, axis=0).tolist()
    pairs = np.array([pair for pair in pairs if pair[0] > 1e-9 and np.isfinite(pair).all()]).reshape(-1, 3)
    for quartiles, distance in ((found.dual, pairs[:, 1]), (found.hops, pairs[:, 2])):
        assert quartiles.distance.tolist() == sorted(set(distance))
        for at, steps in enumerate(quartiles.distance):
            expected = np.percentile(pairs[distance == steps, 0], [25, 50, 75])
            assert [quartiles.lower[at], quartiles.median[at], quartiles.upper[at]] == pytest.approx(expected)
    assert found.straight.pairs.sum() == len(pairs) and not found.sampled and not found.notes


def test_on_case118_hops_predict_better_than_dual_distance():
    grid = lv.load("case118")
    embedding, solver, found = lv.embed(grid), lv.Solver(grid), mean_decay(grid)
    each = [lv.decay(embedding, solver.outage([line])).correlations for line in found.failed_ids]
    for name, rho in found.correlations.items():
        assert rho == pytest.approx(np.nanmedian([correlations[name] for correlations in each]), abs=1e-3)
    assert found.correlations["hops"] < found.correlations["dual"] < -0.5


def test_a_large_grid_takes_a_seeded_sample_and_says_so(monkeypatch):
    monkeypatch.setattr("lodf_viz.embedding.lodf_decay._MOST_PAIRS", 1_000)
    grid = lv.load("square:10")
    found = mean_decay(grid)
    assert found.sampled and "sample of 100 of the 180" in found.notes[0] and "sample" in repr(found)
    assert found.failed_ids == mean_decay(grid).failed_ids != mean_decay(grid, seed=1).failed_ids
    assert not mean_decay(grid, sample=180).sampled


def test_a_tree_has_no_decay():
    found = mean_decay(make_grid([(0, 1, 1), (1, 2, 1)], [1, 0, -1]))
    assert found.to_frame().empty and "undefined" in repr(found)


def test_bad_arguments_are_refused():
    grid = lv.load("case5")
    with pytest.raises(lv.GridError, match="sample is 0"):
        mean_decay(grid, sample=0)
    with pytest.raises(lv.GridError, match="one grid for both"):
        lv.mean_decay(lv.embed(grid), lv.Solver(lv.load("case14")))
