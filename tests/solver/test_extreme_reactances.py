"""Zero, tiny, huge and negative reactances in any order of the lines, against exact fractions."""

from dataclasses import replace
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lodf_viz import GridError, Solver, load, screen
from lodf_viz.solver.solver import ratings
from lodf_viz.studies import watch
from tests.solver.exact import exact_flows
from tests.solver.grids import ids, make_grid, random_grid, seeds


def shuffled(grid, rng):
    order = rng.permutation(grid.line_count)
    fields = ("line_ids", "from_bus", "to_bus", "reactance", "phase_shift", "rating")
    return replace(grid, **{name: np.asarray(getattr(grid, name))[order].tolist() for name in fields})


def with_extreme_reactances(grid, rng):
    size = grid.line_count
    exponents = rng.choice([-12, -9, -5, 0, 0, 0, 4, 5, 9], size) if rng.random() < 0.5 else rng.uniform(-8, 8, size)
    reactance = grid.reactance * 10.0**exponents
    reactance[rng.random(size) < rng.choice([0, 0.2, 0.5])] = 0
    reactance[rng.random(size) < rng.choice([0, 0.15])] *= -0.3
    return replace(grid, reactance=reactance)


@st.composite
def extreme_grids(draw, most_buses=7):
    seed = draw(seeds)
    grid = with_extreme_reactances(random_grid(seed, most_buses, awkward=False), np.random.default_rng([seed, 1]))
    return shuffled(grid, np.random.default_rng(draw(seeds)))


def close_to(exact):
    return pytest.approx(exact, rel=1e-8, abs=1e-6)


@given(extreme_grids())
def test_base_flows_and_the_ptdf_are_exact_in_any_order(grid):
    solver, unit = Solver(grid), np.eye(grid.bus_count)
    assert solver.flows == pytest.approx(exact_flows(grid, solver.injections), abs=1e-10)
    assert 100 * solver.ptdf()[:, -1] == close_to(exact_flows(grid, 100 * (unit[-1] - unit[0])))


@given(extreme_grids(), seeds)
def test_any_event_is_exact_in_any_order(grid, seed):
    solver, rng = Solver(grid), np.random.default_rng(seed)
    for failures, changes in ((1, 0), (0, 1), (2, 0), (3, 0), (1, 2)):
        lines = rng.permutation(grid.line_count).tolist()
        fail, scale = lines[:failures], {line: 10 ** rng.uniform(-9, 9) for line in lines[failures:][:changes]}
        outage = solver.outage(ids(grid, fail), dict(zip(ids(grid, scale), scale.values(), strict=True)))
        assert outage.flows == close_to(exact_flows(grid, outage.injections, fail, scale))


@given(extreme_grids())
def test_the_lodf_and_the_threats_are_exact_in_any_order(grid):
    solver, unit = Solver(grid), np.eye(grid.bus_count)
    lodf, threats = solver.lodf(), watch(solver, grid.line_ids[0]).threats
    for line in np.flatnonzero(~solver.topology.is_bridge):
        detour = exact_flows(grid, unit[grid.from_bus[line]] - unit[grid.to_bus[line]], [line])
        detour[line] = -1
        assert lodf[:, line] == pytest.approx(detour, rel=1e-8, abs=1e-8)
        assert threats[line] == close_to(detour[0] * solver.flows[line])


@settings(max_examples=20)
@given(extreme_grids(most_buses=5))
def test_n2_screening_is_exact_in_any_order(grid):
    solver, expected = Solver(grid := replace(grid, rating=np.full(grid.line_count, 1.0))), {}
    for pair in combinations(range(grid.line_count), 2):
        names = tuple(ids(grid, pair))
        expected[names] = abs(exact_flows(grid, solver.outage(names).injections, pair)).max()
    assert {event.fail: event.loading for event in screen(solver, 2, top=1000).contingencies} == close_to(expected)
    pruned = [event.loading for event in screen(solver, 2, top=3).contingencies]
    assert pruned == close_to(sorted(expected.values(), reverse=True)[:3])


@given(extreme_grids(), seeds)
def test_phase_shifters_are_exact_in_any_order(grid, seed):
    shift = np.random.default_rng(seed).normal(0, 0.05, grid.line_count) * (abs(grid.reactance) > 1e-3)
    solver = Solver(grid := replace(grid, phase_shift=shift))
    assert solver.flows == close_to(exact_flows(grid, solver.injections))


def complete_grid():
    rng = np.random.default_rng(0)
    return make_grid([(*ends, rng.uniform(0.1, 1)) for ends in nx.complete_graph(46).edges], rng.normal(size=46))


@pytest.mark.parametrize("build", [lambda: load("germany"), complete_grid], ids=["germany", "complete"])
def test_the_quick_ways_for_large_grids_do_not_depend_on_the_order(build):
    rng = np.random.default_rng(0)
    grid = build()
    factors = rng.choice([0, 1e-9, 1e-5, 1, 1, 1e5], grid.line_count)
    first = Solver(grid := replace(grid, reactance=grid.reactance * factors))
    second = Solver(shuffled(grid, rng))
    order = grid.line_indices(second.grid.line_ids)
    assert second.flows == pytest.approx(first.flows[order], abs=1e-9)
    np.testing.assert_allclose(second.lodf(), first.lodf()[np.ix_(order, order)], atol=1e-8)


@pytest.mark.parametrize("large", [1e4, 99999, 1e12])
def test_two_circuits_without_reactance_share_evenly_beside_a_large_one(large):
    for lines in permutations([(0, 1, 0), (0, 1, large), (0, 1, 0), (1, 2, 1e-5)]):
        expected = [{0: 50, large: 0, 1e-5: 100}[x] for *_, x in lines]
        assert Solver(make_grid(lines, [100, 0, -100])).flows == pytest.approx(expected, abs=1e-12)


def test_lines_beside_circuits_without_reactance_are_idle_and_rated_as_such():
    solver = Solver(make_grid([(0, 1, x) for x in (0, 0, 0.4, 0.5, 0.6)], [66, -66]))
    assert ratings(solver).mw == pytest.approx([49.5] * 5)
    assert screen(solver, 2).contingencies[0].loading == pytest.approx(4 / 3)
    assert watch(solver, "3").braess == pytest.approx([0] * 5, abs=1e-15)


@given(seeds, st.sampled_from([1, 1e3, 1e9]))
def test_assumed_ratings_follow_from_the_exact_flows_in_any_unit(seed, unit):
    grid = random_grid(seed, most_buses=8, awkward=False)
    shorted = np.random.default_rng([seed, 1]).random(grid.line_count) < 0.5
    powers = {name: unit * getattr(grid, name) for name in ("generation", "demand", "capacity")}
    solver = Solver(grid := replace(grid, reactance=np.where(shorted, 0, grid.reactance), **powers))
    sizes = abs(exact_flows(grid, solver.injections))
    sizes[sizes < 1e-30] = 0
    floor = np.median(sizes) or (np.median(sizes[sizes > 0]) if sizes.any() else np.inf)
    assert ratings(solver, margin=0).mw == pytest.approx(np.maximum(sizes, floor), rel=1e-9)


@pytest.mark.parametrize(
    ("lines", "generation"),
    [
        ([(0, 1, 0), (1, 2, 0), (1, 3, 0.1)], [30, 0, 30, 0]),
        ([(0, 1, 0), (0, 1, 0), (1, 2, 0), (1, 3, 0.1)], [40, 0, 20, 0]),
        ([(0, 2, 0), (1, 2, 0.1), (2, 3, 0.1), (0, 3, 0.2)], [20, 0, 40, 0]),
    ],
)
def test_references_joined_without_reactance_are_noted_and_share_alike_in_any_order(lines, generation):
    for order in permutations(lines):
        for references in ([0, 2], [2, 0]):
            solver = Solver(make_grid(order, [60, 0, 0, -60], reference_buses=references))
            assert solver.generation == pytest.approx(generation, abs=1e-9)
            assert sum("Reference buses 1 and 3 are joined without reactance" in note for note in solver.notes) == 1


def test_references_with_a_reactance_between_them_are_not_noted():
    solver = Solver(make_grid([(0, 1, 0), (1, 2, 1e-9)], [60, -60, 0], reference_buses=[0, 2]))
    assert solver.generation == pytest.approx([60, 0, 0]) and not solver.notes


def test_references_joined_without_reactance_cannot_hold_different_angles():
    with pytest.raises(GridError, match="reference buses 1 and 2 are joined without reactance"):
        Solver(make_grid([(0, 1, 0)], [5, -5], reference_buses=[0, 1], reference_angles=[0, 0.1]))
