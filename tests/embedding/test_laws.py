from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings

import lodf_viz as lv
from tests.embedding.drawings import a_line_in_a_loop, left_minus_right_errors, plane_grid, tangled_grid
from tests.nodal import nodal_flows
from tests.solver.grids import seeds


def perturb(grid, seed):
    """Fails or rescales one line. Returns the embedding, its cycle flows, and ΔF from two nodal solves."""
    solver = lv.Solver(grid)
    line = a_line_in_a_loop(solver, seed)
    assume(line is not None)
    fail, scale = ([line], {}) if seed % 3 else ([], {line: 0.4})
    outage = solver.outage([line + 1 for line in fail], {line + 1: factor for line, factor in scale.items()})
    delta = nodal_flows(grid, solver.injections, fail, scale) - nodal_flows(grid, solver.injections)
    embedding = lv.embed(grid)
    return embedding, embedding.cycle_flows(outage), delta


@settings(max_examples=150)
@given(seeds)
@pytest.mark.parametrize("drawing", [plane_grid, tangled_grid])
def test_a_lines_change_is_left_face_minus_right_face(drawing, seed):
    embedding, flows, delta = perturb(drawing(seed), seed)
    assert np.abs(left_minus_right_errors(embedding, flows.values, delta)).max() < 1e-7


@pytest.mark.parametrize(
    ("name", "automatic"),
    [
        ("germany", False),
        ("texas", False),
        ("germany", True),
        ("case57", False),
        ("case300", False),
        ("torus:5", False),
    ],
)
def test_left_minus_right_holds_on_the_examples(name, automatic):
    grid = lv.load(name)
    solver, embedding = lv.Solver(grid), lv.embed(grid, automatic=automatic)
    outage = solver.outage([grid.line_ids[np.argmax(np.abs(solver.flows) * ~solver.topology.is_bridge)]])
    errors = left_minus_right_errors(embedding, embedding.cycle_flows(outage).values, outage.delta_flows)
    assert np.abs(errors).max() < 1e-7 < np.abs(outage.delta_flows).max()


@given(seeds)
def test_euler_counts_the_faces_of_a_plane_drawing(seed):
    grid = plane_grid(seed)
    graph = nx.Graph(zip(grid.from_bus.tolist(), grid.to_bus.tolist(), strict=True))
    embedding = lv.embed(grid)
    assert (embedding.is_plane, embedding.crossings) == (True, 0)
    assert len(embedding.faces) == len(embedding.dual) == len(nx.cycle_basis(graph))


@given(seeds)
def test_proposition_3_each_sense_is_one_connected_domain(seed):
    embedding, flows, _ = perturb(plane_grid(seed), seed)
    pieces = [
        nx.number_connected_components(embedding.dual.subgraph(np.flatnonzero(flows.domain == sense)))
        for sense in (1, -1)
    ]
    assert max(pieces) <= 1
    assert flows.domain_count == sum(pieces)


@given(seeds)
def test_proposition_4_the_envelopes_fall_with_dual_distance(seed):
    embedding, flows, _ = perturb(plane_grid(seed), seed)
    for pole, envelope, sense in zip(flows.poles, flows.envelopes, (1, -1), strict=True):
        layers = list(nx.bfs_layers(embedding.dual, pole.tolist())) if len(pole) else []
        expected = [max(0, *(sense * flows.values[layer])) for layer in layers]
        assert sense * envelope == pytest.approx(expected)
        assert (np.diff(expected) <= 1e-9).all()


@given(seeds)
def test_dual_distance_counts_steps_from_the_nearer_pole(seed):
    embedding, flows, _ = perturb(plane_grid(seed), seed)
    poles = np.concatenate(flows.poles).tolist()
    steps = nx.multi_source_dijkstra_path_length(embedding.dual, poles) if poles else {}
    expected = [steps.get(face, np.nan) for face in embedding.dual]
    assert flows.dual_distance == pytest.approx(expected, nan_ok=True)


@given(seeds)
def test_a_mirror_turns_every_cycle_flow_round(seed):
    grid = plane_grid(seed)
    flows, mirrored = (perturb(replace(grid, positions=grid.positions * [side, 1]), seed)[1] for side in (1, -1))
    assert np.sort(flows.values) == pytest.approx(np.sort(-mirrored.values), abs=1e-9)
