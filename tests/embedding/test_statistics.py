from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from scipy.stats import spearmanr

import lodf_viz as lv
from lodf_viz.embedding.statistics import medians_by_distance, rank_correlations
from tests.embedding.drawings import a_line_in_a_loop, plane_grid, tangled_grid
from tests.readers.cases import MATPOWER_CASES
from tests.solver.grids import make_grid, seeds


def failing(grid, seed):
    solver = lv.Solver(grid)
    line = a_line_in_a_loop(solver, seed)
    assume(line is not None)
    return lv.embed(grid), solver.outage([grid.line_ids[line]])


def areas_of(embedding):
    return np.array([shapely.Polygon(rings[0], rings[1:]).area for rings in embedding.faces])


@given(seeds)
def test_a_whole_weight_counts_as_that_many_copies(seed):
    rng = np.random.default_rng(seed)
    sizes, distance, copies = rng.integers(1, 9, 40) * 1.0, rng.integers(5, size=40) * 1.0, rng.integers(1, 6, 40)
    many_sizes, many_distances = sizes.repeat(copies), distance.repeat(copies)
    rho = rank_correlations(sizes, {"d": distance}, copies * 0.37)["d"]
    assert rho == pytest.approx(spearmanr(many_sizes, many_distances).statistic)
    places, medians = medians_by_distance(sizes, distance, copies * 0.37)
    assert places.tolist() == sorted(set(distance))
    assert medians == pytest.approx([np.median(many_sizes[many_distances == place]) for place in places])


def test_a_distance_that_is_not_whole_is_binned():
    sizes, distance = np.array([8.0, 6, 2, 1, 0, 5]), np.array([0.5, 1.5, 9, 10, 5, np.nan])
    places, medians = medians_by_distance(sizes, distance, bins=4)
    assert (places.tolist(), medians.tolist()) == ([1, 9.5], [7, 1.5])


@given(seeds)
@pytest.mark.parametrize("drawing", [plane_grid, tangled_grid])
def test_a_domains_share_is_of_cycle_flow_times_area(drawing, seed):
    embedding, outage = failing(drawing(seed), seed)
    flows = embedding.cycle_flows(outage)
    amounts = np.abs(flows.values) * areas_of(embedding)
    senses = (embedding.dual.subgraph(np.flatnonzero(flows.domain == sense)) for sense in (1, -1))
    totals = sorted(amounts[list(part)].sum() for faces in senses for part in nx.connected_components(faces))
    assert flows.domain_shares == pytest.approx(np.array(totals[::-1]) / sum(totals))
    assert len(flows.domain_shares) == flows.domain_count


@given(seeds)
@pytest.mark.parametrize("drawing", [plane_grid, tangled_grid])
def test_the_envelopes_bound_each_face_at_its_distance_from_its_own_pole(drawing, seed):
    embedding, outage = failing(drawing(seed), seed)
    flows = embedding.cycle_flows(outage)
    # A line of no length has no poles, so the faces that it touches stand for both.
    touched = [] if any(map(len, flows.poles)) else np.flatnonzero(flows.dual_distance == 0)
    for sense, pole, envelope in zip((1, -1), flows.poles, flows.envelopes, strict=True):
        layers = list(nx.bfs_layers(embedding.dual, [*pole, *touched]))
        peaks = [(sense * flows.values[faces]).max(initial=0) for faces in layers]
        assert sense * envelope == pytest.approx(peaks, abs=1e-6)
        reached = {face for faces in layers for face in faces}
        assert not embedding.is_plane or reached >= set(np.flatnonzero(flows.domain == sense))


def test_faces_of_a_plane_drawing_count_equally():
    grid = lv.load("random:60:1")
    embedding, outage = lv.embed(grid), lv.Solver(grid).outage(["30"])
    flows = embedding.cycle_flows(outage)
    expected = spearmanr(np.abs(flows.values), flows.dual_distance).statistic
    assert embedding.is_plane and lv.decay(embedding, outage).face_correlations["dual"] == pytest.approx(expected)


def test_faces_weigh_by_area_where_lines_cross():
    grid = lv.load("germany")
    embedding, outage = lv.embed(grid), lv.Solver(grid).outage(["446"])
    flows = embedding.cycle_flows(outage)
    counted = (flows.domain != 0) & np.isfinite(flows.dual_distance)
    copies = np.rint(areas_of(embedding)[counted]).astype(int)  # One for each km².
    sizes, steps = np.abs(flows.values[counted]).round(7), flows.dual_distance[counted]
    rho = lv.decay(embedding, outage).face_correlations["dual"]
    assert rho == pytest.approx(spearmanr(sizes.repeat(copies), steps.repeat(copies)).statistic, abs=1e-3)
    assert abs(rho - spearmanr(sizes, steps).statistic) > 0.01
    assert flows.domain_count > 2 and flows.domain_shares[:2].sum() > 0.998


def test_every_line_of_a_torus_has_the_same_decay():
    grid = lv.load("torus:6")
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    busy = [line for line, flow in zip(grid.line_ids, solver.flows, strict=True) if abs(flow) > 0.1]
    first, *others = (lv.decay(embedding, solver.outage([line])) for line in busy)
    for other in others:
        assert dict(other.face_correlations) == pytest.approx(dict(first.face_correlations))
        assert dict(other.correlations) == pytest.approx(dict(first.correlations))


def grid_with_idle_lines():
    """K₆, fed from bus 0 to bus 1. By symmetry the lines between the other buses carry only rounding."""
    lines = [(*pair, 0.3) for pair in nx.complete_graph(6).edges]
    return make_grid(lines, [100.1, -100.1, 0, 0, 0, 0], positions=np.random.default_rng(0).random((6, 2)))


def test_failing_an_idle_line_gives_no_pattern():
    grid = grid_with_idle_lines()
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    outages = [solver.outage([grid.line_ids[line]]) for line in np.flatnonzero(np.abs(solver.flows) < 1e-9)]
    assert any(outage.delta_flows.any() for outage in outages)
    for outage in outages:
        flows, decay, split = (
            embedding.cycle_flows(outage),
            lv.decay(embedding, outage),
            lv.decompose(embedding, outage),
        )
        assert (flows.domain_count, len(flows.domain_shares), split.topological_share) == (0, 0, 0)
        assert not np.concatenate([flows.values, flows.domain, *flows.envelopes, split.geometric]).any()
        assert np.isnan([*decay.correlations.values(), *decay.face_correlations.values()]).all()
        assert repr(decay) == "<Decay: ρ undefined>"


def test_a_faint_event_has_the_pattern_of_a_strong_one():
    grid = lv.load("case118")
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    faint, strong = (embedding.cycle_flows(solver.outage(scale={"38": factor})) for factor in (1 + 1e-7, 2))
    assert faint.domain_count == strong.domain_count
    assert (faint.domain * strong.domain == np.abs(faint.domain)).all()


def test_tiny_powers_are_not_taken_for_rounding():
    grid = lv.load("case5")
    grid = replace(grid, generation=1e-13 * grid.generation, demand=1e-13 * grid.demand)
    assert lv.embed(grid).cycle_flows(lv.Solver(grid).outage(["2"])).domain_count == 2


def test_lines_in_series_tie_so_a_ring_has_no_correlation():
    rng = np.random.default_rng(0)
    lines = [(bus, (bus + 1) % 12, rng.uniform(0.1, 1)) for bus in range(12)]
    angles, injections = np.arange(12) / 2, rng.normal(0, 500, 12)
    grid = make_grid(lines, injections - injections.mean(), positions=np.c_[np.cos(angles), np.sin(angles)])
    decay = lv.decay(lv.embed(grid), lv.Solver(grid).outage(scale={"1": 1 + 1e-6}))
    assert np.isnan(list(decay.correlations.values())).all()


@pytest.mark.parametrize(
    ("name", "counted", "by_area", "share"), [("germany", -0.77, -0.83, 0.999), ("texas", -0.7, -0.78, 0.997)]
)
def test_over_many_outages_two_domains_hold_nearly_all_and_area_sharpens_the_decay(name, counted, by_area, share):
    grid = lv.load(name)
    solver, embedding, rows = lv.Solver(grid), lv.embed(grid), []
    for line in np.random.default_rng(1).permutation(np.flatnonzero(~solver.topology.is_bridge))[:80]:
        outage = solver.outage([grid.line_ids[line]])
        flows = embedding.cycle_flows(outage)
        faces = (flows.domain != 0) & np.isfinite(flows.dual_distance)
        if faces.sum() > 10:
            plain = spearmanr(np.abs(flows.values[faces]), flows.dual_distance[faces]).statistic
            rows.append((plain, lv.decay(embedding, outage).face_correlations["dual"], flows.domain_shares[:2].sum()))
    medians = np.median(rows, axis=0)
    assert medians[:2] == pytest.approx([counted, by_area], abs=0.04)
    assert medians[2] == pytest.approx(share, abs=0.003)


@pytest.mark.peers
def test_slivers_do_not_hide_the_decay_in_case9241pegase():
    grid = lv.load(MATPOWER_CASES / "case9241pegase.m")
    embedding, outage = lv.embed(grid), lv.Solver(grid).outage(["132"])
    flows = embedding.cycle_flows(outage)
    assert lv.decay(embedding, outage).face_correlations["dual"] < -0.5
    # The layout of so large a grid, and with it this share, depends on how the processor rounds: 0.9986 to 0.9999.
    assert flows.domain_count > 2 and flows.domain_shares[:2].sum() > 0.99


def test_a_distance_with_only_slivers_has_no_median_but_a_small_pole_has():
    sizes, distance = np.array([9.0, 4, 80, 2, 70]), np.arange(5.0)
    places, medians = medians_by_distance(sizes, distance, np.array([1e-4, 1, 1e-4, 0.5, 1e-3]))
    assert (places.tolist(), medians.tolist()) == ([0, 1, 3], [9, 4, 2])
