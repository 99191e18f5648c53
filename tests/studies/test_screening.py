import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lodf_viz import GridError, Solver, load, screen
from lodf_viz.solver.solver import base_case_of, ratings
from lodf_viz.studies.n2_search import PairBounds
from lodf_viz.studies.ranking import Ranking
from lodf_viz.studies.responses import Responses
from lodf_viz.support.progress import silent
from tests.solver.grids import ids, islands, make_grid, random_grid, resolve, seeds

ranks = st.sampled_from(["loading", "added"])


def brute_force(solver, order, margin=None):
    """Each event's loading per line, added loading, islands and MW shed."""
    rating, results = ratings(solver, margin).mw, {}
    for fail in combinations(range(solver.grid.line_count), order):
        flows, island_count, shed = resolve(solver, fail)
        added = max(0, ((abs(flows) - abs(solver.flows)) / rating).max())
        results[tuple(ids(solver.grid, fail))] = abs(flows) / rating, added, island_count, shed
    return results


@given(seeds, st.sampled_from([1, 2]), ranks, st.sampled_from([None, 0.2]))
def test_screening_equals_brute_force_cuts_included(seed, order, rank, margin):
    solver = Solver(random_grid(seed))
    expected = brute_force(solver, order, margin)
    found = screen(solver, order, top=10_000, rank=rank, margin=margin)

    assert sorted(event.fail for event in found.contingencies) == sorted(expected)
    for event in found.contingencies:
        loading, *rest = expected[event.fail]
        assert [event.loading, event.added, event.islands, event.shed_mw] == pytest.approx(
            [loading.max(), *rest], abs=1e-7
        )
        worst = 0 if event.worst_line is None else loading[solver.grid.line_index(event.worst_line)]
        assert worst == pytest.approx(event.loading, abs=1e-7)
    values = [getattr(event, rank) for event in found.contingencies]
    assert values == sorted(values, reverse=True)
    assert found.events == len(expected)
    assert found.cuts == sum(result[2] > len(islands(solver.grid)) for result in expected.values())


@given(seeds, ranks, st.integers(1, 25), st.booleans())
def test_pruning_loses_no_pair(seed, rank, top, awkward):
    solver = Solver(random_grid(seed, most_buses=60, awkward=awkward))
    everything = screen(solver, 2, top=10**5, rank=rank).contingencies
    pruned = screen(solver, 2, top=top, rank=rank).contingencies
    assert [event.fail for event in pruned] == [event.fail for event in everything[:top]]


@given(seeds, st.booleans())
def test_no_pair_exceeds_its_bound(seed, negative):
    grid = random_grid(seed, most_buses=25)
    reactance = grid.reactance * np.where(np.arange(grid.line_count) < 2 * negative, -0.9, 1)
    solver = Solver(replace(grid, reactance=reactance, capacity=np.minimum(grid.capacity, 300)))
    ranking = Ranking(solver.flows, ratings(solver).mw, 1, "loading")
    bounds = PairBounds(Responses(base_case_of(solver)), ranking, silent)
    for event in screen(solver, 2, top=10**4).contingencies:
        lines = grid.line_indices(event.fail)
        for loading, added in (bounds.of(lines[0], lines[1:]), bounds.of(lines[1], lines[:1])):
            assert not loading[0] < event.loading - 1e-9 and not added[0] < event.added - 1e-9


def test_pruning_spares_most_pairs(monkeypatch):
    solved, solve = [], Responses.double_outages

    def counting(self, line, own, others):
        solved.extend(others.lines)
        return solve(self, line, own, others)

    monkeypatch.setattr(Responses, "double_outages", counting)
    assert screen(Solver(load("case300")), 2).events > 20 * len(solved)


def overloaded_spur():
    lines = [(0, 1, 1), (1, 2, 1), (0, 2, 1), (0, 3, 1)]
    return make_grid(lines, [120, -10, -50, -60], rating=[100, 110, 100, 20])


def test_a_line_overloaded_beforehand_is_marked_and_ties_go_by_what_is_added():
    found = screen(Solver(overloaded_spur()))
    assert found.overloaded_before == ("4",)
    assert [event.fail for event in found.contingencies] == [("3",), ("1",), ("2",), ("4",)]
    assert [event.loading for event in found.contingencies[:3]] == pytest.approx([3, 3, 3])
    assert (found.contingencies[0].worst_line, found.contingencies[0].added_line) == ("4", "1")
    assert "Overloaded before" in found.notes[0]


def test_top_none_lists_every_single_outage():
    assert len(screen(Solver(load("case30")), top=None).contingencies) == 41


def test_an_event_without_a_dc_flow_comes_first_and_stays_strict_json():
    solver = Solver(make_grid([(0, 1, 1), (0, 1, -1), (0, 1, 0.5)], [10, -10], rating=[15] * 3))
    found = screen(solver)
    first = json.loads(json.dumps(found.to_dict(), allow_nan=False))["contingencies"][0]
    assert (first["fail"], first["loading"], first["worst_line"]) == (["3"], None, None)
    assert "no DC flow" in found.notes[-1]
    assert [event.loading for event in screen(solver, 2).contingencies] == pytest.approx([2 / 3] * 3)


def test_pairs_on_a_loop_without_reactance_match_single_events():
    lines = [(0, 1, 0), (0, 1, 0), (1, 2, 0.3), (2, 0, 0.2), (2, 3, 0.1), (3, 1, 0.4)]
    solver = Solver(make_grid(lines, [90, -40, -20, -30], rating=[100] * 6))
    for event in screen(solver, 2).contingencies:
        assert event.loading == pytest.approx(abs(solver.outage(event.fail).flows).max() / 100, abs=1e-6)


@pytest.mark.parametrize(("lines", "order", "events"), [([], 1, 0), ([], 2, 0), ([(0, 1, 1)], 2, 0)])
def test_too_few_lines_give_no_events(lines, order, events):
    assert len(screen(Solver(make_grid(lines, [1, -1])), order).contingencies) == events


def test_the_only_line_has_no_worst_line_left():
    (event,) = screen(Solver(make_grid([(0, 1, 1)], [7, -7]))).contingencies
    assert (event.worst_line, event.loading, event.islands, event.shed_mw) == (None, 0, 2, 7)


@pytest.mark.parametrize("order", [1, 2])
def test_progress_rises_to_one_and_cancels_by_raising(order):
    solver, shares = Solver(load("case300")), []
    screen(solver, order, progress=lambda share, task: shares.append(share))
    assert shares == sorted(shares) and len(shares) > 2 and shares[-1] == 1

    def cancel(share, task):
        if share > 0.1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        screen(solver, order, progress=cancel)


@pytest.mark.parametrize(
    "options",
    [{"order": 3}, {"top": 0}, {"top": 2.5}, {"order": 2, "top": None}, {"rank": "x"}, {"margin": np.nan}],
)
def test_bad_options_are_refused_by_name(options):
    with pytest.raises(GridError, match=list(options)[-1]):
        screen(Solver(overloaded_spur()), **options)


def test_pairs_of_too_many_lines_are_refused(monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_PAIR_LINES", "3")
    with pytest.raises(GridError, match="over the limit of 3"):
        screen(Solver(overloaded_spur()), 2)


def test_a_grid_without_ratings_says_that_they_are_assumed():
    found = screen(Solver(replace(overloaded_spur(), rating=[0] * 4)))
    assert "assumed" in found.notes[0] and not found.overloaded_before


def test_an_event_that_leaves_no_flow_comes_first_and_is_explained():
    found = screen(Solver(make_grid([(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.3), (0, 2, 0.7)], [1, 0, -1])))
    assert (found.contingencies[0].fail, found.contingencies[0].loading) == (("4",), np.inf)
    assert found.notes[-1].startswith("Events without a loading leave no DC flow")
