"""The bounds of N-1, and those of N-2 for lines in series: they lose nothing, and they spare work."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lodf_viz import Solver, load, screen
from lodf_viz.solver.solver import base_case_of, ratings
from lodf_viz.studies.n1_search import single_bounds
from lodf_viz.studies.n2_search import PairBounds
from lodf_viz.studies.ranking import Ranking
from lodf_viz.studies.responses import Responses
from lodf_viz.support.progress import silent
from tests.solver.grids import make_grid, random_grid, resolve, seeds
from tests.solver.test_extreme_reactances import with_extreme_reactances

ranks = st.sampled_from(["loading", "added"])


def subdivided(pairs, pieces):
    """Each pair of buses joined by this many lines in series."""
    free, lines = np.max(pairs) + 1, []
    for tail, head in pairs:
        lines += pairwise([tail, *range(free, free + pieces - 1), head])
        free += pieces - 1
    return lines


def shape(name, size):
    """About ``size`` lines."""
    half = size // 2
    ring = subdivided([(0, 0)], half)
    return {
        "ring": subdivided([(0, 0)], size),
        "theta": subdivided([(0, 1)] * 3, size // 3),
        "ladder": subdivided([(0, 1), (2, 3), (4, 5), (0, 2), (2, 4), (1, 3), (3, 5)], size // 7),
        "ring with spurs": ring + [(bus, half + bus) for bus in range(half)],
        "ring of meshes": subdivided([(0, 0)], size * 3 // 4) + [(bus, bus + 2) for bus in range(1, size // 8)],
        "two islands": ring + [(tail + half, head + half) for tail, head in ring],
    }[name]


SHAPES = ["ring", "theta", "ladder", "ring with spurs", "ring of meshes", "two islands"]


def grid_of(pairs, seed, idle=0.0):
    """Lines in random order and direction. With ``idle`` buses, many events tie."""
    rng, size = np.random.default_rng(seed), np.max(pairs) + 1
    lines = [(*rng.permutation(pair), rng.uniform(0.1, 1)) for pair in rng.permutation(pairs)]
    generation, demand = rng.uniform([[-2], [-5]], 30, (2, size)) * (rng.random((2, size)) > idle)
    capacity = generation * rng.choice([1, 1.1, 2], size)
    return make_grid(lines, np.zeros(size), generation=generation, demand=demand, capacity=capacity)


def finite(grid):
    return replace(grid, capacity=np.minimum(grid.capacity, 300))


def parts_of(solver):
    return Responses(base_case_of(solver)), Ranking(solver.flows, ratings(solver).mw, 1, "loading")


def nodal_values(solver, fail):
    loading, before = (abs(flows) / ratings(solver).mw for flows in (resolve(solver, fail)[0], solver.flows))
    return np.array([loading.max(), max(0, (loading - before).max())])


def assert_same_events(found, expected):
    assert [event.fail for event in found] == [event.fail for event in expected]
    assert [event.loading for event in found] == pytest.approx([event.loading for event in expected])


@given(seeds)
def test_no_single_outage_exceeds_its_bound(seed):
    solver = Solver(finite(random_grid(seed, most_buses=20)))
    bounds = np.array(single_bounds(*parts_of(solver), silent))
    for line in range(solver.grid.line_count):
        assert (bounds[:, line] >= nodal_values(solver, [line]) - 1e-8).all()


@settings(max_examples=20)
@given(seeds, ranks, st.integers(1, 5), st.booleans())
def test_pruning_loses_no_single_outage(seed, rank, top, bounded):
    grid = random_grid(seed, most_buses=400)
    solver = Solver(finite(grid) if bounded else grid)
    everything = screen(solver, top=None, rank=rank).contingencies
    assert_same_events(screen(solver, top=top, rank=rank).contingencies, everything[:top])


@pytest.mark.parametrize("rank", ["loading", "added"])
def test_pruning_keeps_tied_outages_in_file_order(rank):
    solver = Solver(replace(load("torus:20"), rating=np.full(800, 5.0)))
    everything = screen(solver, top=None, rank=rank).contingencies
    assert everything[0].loading == pytest.approx(everything[1].loading, abs=1e-10)
    for top in (1, 7, 30):
        assert_same_events(screen(solver, top=top, rank=rank).contingencies, everything[:top])


@pytest.mark.slow
@settings(max_examples=15)
@given(seeds, st.sampled_from(["ring", "theta", "ring with spurs"]), ranks)
def test_pruning_holds_for_extreme_reactances_and_several_references(seed, name, rank):
    grid = with_extreme_reactances(grid_of(shape(name, 30), seed), np.random.default_rng(seed))
    solver = Solver(replace(grid, reference_buses=[0, 5], reference_angles=[0, 0]))
    for order in (1, 2):
        everything = screen(solver, order, top=10**4, rank=rank).contingencies
        assert_same_events(screen(solver, order, top=2, rank=rank).contingencies, everything[:2])


def test_a_single_outage_without_a_dc_flow_survives_pruning():
    lines = [(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.3), (0, 2, 0.7)] + [(2, 3, 1)] * 300
    (event,) = screen(Solver(make_grid(lines, [1, 0, 0, -1])), top=1).contingencies
    assert (event.fail, event.loading) == (("4",), np.inf)


@pytest.mark.parametrize("rank", ["loading", "added"])
def test_pruning_spares_most_single_outages(rank, monkeypatch):
    solved, solve = [], Responses.of
    monkeypatch.setattr(Responses, "of", lambda self, lines: solved.extend(lines) or solve(self, lines))
    assert screen(Solver(load("texas")), rank=rank).events > 10 * len(solved) > 0


@settings(max_examples=20)
@given(seeds, st.sampled_from([None, *SHAPES]))
def test_no_pair_with_a_chain_exceeds_its_bound(seed, name):
    solver = Solver(grid_of(shape(name, 30), seed) if name else finite(random_grid(seed, most_buses=20)))
    responses, ranking = parts_of(solver)
    bounds, rng = PairBounds(responses, ranking, silent), np.random.default_rng(seed)
    chosen = rng.choice(np.flatnonzero(~responses.is_bridge))
    chain = np.flatnonzero(responses.chain == responses.chain[chosen])
    for line in (chosen, rng.integers(solver.grid.line_count)):
        if len(members := chain[chain != line]):
            expected = np.transpose([nodal_values(solver, [line, member]) for member in members])
            assert not (bounds.of_chain(line, members) < expected - 1e-8).any()


@pytest.mark.slow
@settings(max_examples=20)
@given(seeds, st.sampled_from(SHAPES), ranks, st.sampled_from([0, 0.9]))
def test_pruning_loses_no_pair_in_series(seed, name, rank, idle):
    solver = Solver(grid_of(shape(name, 60), seed, idle))
    everything = screen(solver, 2, top=10**4, rank=rank).contingencies
    assert_same_events(screen(solver, 2, top=7, rank=rank).contingencies, everything[:7])


@pytest.mark.parametrize(("name", "rank"), list(zip(SHAPES, ["loading", "added"] * len(SHAPES), strict=False)))
def test_pairs_in_series_are_mostly_spared(name, rank, monkeypatch):
    solved, solve = [], Responses.double_outages

    def counting(self, line, single, others):
        solved.extend(others.lines)
        return solve(self, line, single, others)

    monkeypatch.setattr(Responses, "double_outages", counting)
    assert screen(Solver(grid_of(shape(name, 200), 0)), 2, rank=rank).events > 8 * len(solved)
