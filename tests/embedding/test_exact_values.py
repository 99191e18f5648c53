from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.stats import spearmanr

import lodf_viz as lv
from tests.solver.grids import make_grid


def failing(grid, *lines):
    embedding, outage = lv.embed(grid), lv.Solver(grid).outage(lines)
    return embedding, outage, embedding.cycle_flows(outage)


def face_at(embedding, point):
    polygons = [shapely.Polygon(rings[0], rings[1:]) for rings in embedding.faces]
    return int(np.flatnonzero(shapely.contains_xy(polygons, *point))[0])


def test_the_five_bus_grid_has_two_opposite_cycle_flows():
    _, _, flows = failing(lv.load("case5"), "2")
    assert sorted(np.abs(flows.values)) == pytest.approx([64.4, 122.4], abs=0.05)
    assert sorted(flows.domain) == [-1, 1]
    assert flows.dual_distance.tolist() == [0, 0]


def test_no_outage_reaches_the_face_that_hangs_on_bus_27():
    grid = lv.load("case30")
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    corners = [grid.bus_ids.index(bus) for bus in ("27", "29", "30")]
    face = face_at(embedding, embedding.positions[corners].mean(axis=0))
    assert len(embedding.faces) == 12
    for line in set(range(grid.line_count)) - set(grid.line_indices(["27-29", "27-30", "29-30"])):
        if not solver.topology.is_bridge[line]:
            flows = embedding.cycle_flows(solver.outage([grid.line_ids[line]]))
            assert flows.values[face] == pytest.approx(0, abs=1e-12)
            assert flows.domain[face] == 0 and np.isnan(flows.dual_distance[face])


def test_a_block_drawn_inside_a_face_takes_that_faces_value():
    lines = [(0, 1, 1), (1, 2, 1), (2, 0, 1), (0, 3, 1), (3, 4, 1), (4, 5, 1), (5, 3, 1)]
    positions = [(0, 0), (12, 0), (0, 12), (2, 2), (4, 2), (2, 4)]
    embedding, outage, flows = failing(make_grid(lines, [9, -9, 0, 0, 0, 0], positions=positions), "1")
    assert sorted(len(rings) for rings in embedding.faces) == [1, 2]
    assert flows.values == pytest.approx([-6, -6]) == [outage.delta_flows[0]] * 2


def test_the_ladder_breaks_proposition_4_as_printed_and_keeps_it_clamped():
    rails = [(bus + row, bus + row + 1, 1) for row in (0, 5) for bus in range(4)]
    rungs = [(bus, bus + 5, 1) for bus in range(5)]
    injections = np.zeros(10)
    injections[[1, 6]] = -1, 1
    grid = make_grid(rails + rungs, injections, positions=[(x, y) for y in (0, 1) for x in range(5)])
    embedding, outage, flows = failing(grid, "2-7")
    flow = abs(outage.flows_before[outage.failed[0]])
    along = flows.values[[face_at(embedding, (x + 0.5, 0.5)) for x in range(4)]] / flow
    assert along == pytest.approx([0.477, -0.523, -0.140, -0.035], abs=5e-4)
    assert flows.envelopes.upper / flow == pytest.approx([0.477, 0, 0, 0], abs=5e-4)
    assert flows.envelopes.lower / flow == pytest.approx([-0.523, -0.140, -0.035], abs=5e-4)


def test_far_from_the_failure_a_lattice_has_a_dipoles_field():
    side = 80
    grid = lv.load(f"square:{side}")
    middle = side * (side // 2) + side // 2
    embedding, outage, flows = failing(grid, f"{middle}-{middle + 1}")
    start, end = embedding.path(grid.line_ids[outage.failed[0]])
    flow = outage.flows_before[outage.failed[0]]
    for offset in [(0, 5.5), (4, 4.5), (-6, -2.5)]:
        radius = np.hypot(*offset)
        value = flows.values[face_at(embedding, (start + end) / 2 + offset)]
        assert value / flow == pytest.approx(-offset[1] / radius / (np.pi * radius), rel=0.04)
    for offset in [(0, 6), (6, 0)]:
        line = np.argmin(np.abs(embedding.surface.anchors - (start + end) / 2 - offset).sum(axis=1))
        assert abs(outage.delta_flows[line] / flow) == pytest.approx(1 / (np.pi * 36), rel=0.06)


def test_germany_is_drawn_with_its_crossings():
    embedding = lv.embed(lv.load("germany"))
    assert (embedding.crossings, len(embedding.faces), embedding.is_plane) == (205, 412, False)


@pytest.mark.parametrize(
    "positions", [[(0, 0), (2, 0), (1, 1), (1, 0)], [(0, 0), (2, 0), (1, 1), (2, 0)]], ids=["on a line", "one place"]
)
def test_a_drawing_with_overlaps_is_not_called_plane(positions):
    grid = make_grid([(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1)], [1, -1, 0, 0], positions=positions)
    assert (lv.embed(grid).crossings, lv.embed(grid).is_plane) == (0, False)


def test_a_cut_has_no_cycle_flows():
    _, outage, flows = failing(lv.load("case30"), "12-13")
    assert outage.cut and np.isnan(flows.values).all() and flows.domain_count == 0


@pytest.mark.parametrize("lines", [[], [(0, 1, 1)], [(0, 1, 1), (1, 0, 2)], [(0, 0, 1), (0, 1, 1)]])
def test_a_grid_without_faces_embeds(lines):
    embedding, _, flows = failing(make_grid(lines, [1, -1]), *["1"][: len(lines) // 2])
    assert len(embedding.faces) == len(flows.values) == len(embedding.dual) == 0


def test_an_outage_of_another_grid_is_refused():
    with pytest.raises(lv.GridError, match="one grid for both"):
        lv.embed(lv.load("case5")).cycle_flows(lv.Solver(lv.load("case14")).outage(["1"]))


def test_a_tangle_is_refused_before_it_is_noded():
    grid = lv.load("square:40")
    with pytest.raises(lv.GridError, match="crossings is over the limit"):
        lv.embed(replace(grid, positions=np.random.default_rng(0).permutation(grid.positions)))


def test_the_torus_faces_carry_the_geometric_part():
    embedding, outage, _ = failing(lv.load("torus:6"), "1")
    values = embedding.shown.face_values(outage.delta_flows)
    left, right = embedding.shown.faces.side_faces.T
    assert values[left] - values[right] == pytest.approx(lv.decompose(embedding, outage).geometric, abs=1e-9)


def test_rank_correlations_are_spearmans():
    embedding, outage, _ = failing(lv.load("random:60:1"), "30")
    decay = lv.decay(embedding, outage)
    sizes = np.abs(outage.delta_flows).round(9)
    counted = (sizes > 0) & (np.arange(len(sizes)) != outage.failed[0]) & np.isfinite(decay.dual)
    for name, rho in decay.correlations.items():
        assert rho == pytest.approx(spearmanr(sizes[counted], getattr(decay, name)[counted]).statistic, abs=1e-3)
    ends = {*embedding.grid.ends(outage.failed[0])}
    assert (decay.hops == 0).tolist() == [bool(ends & {*embedding.grid.ends(line)}) for line in range(len(sizes))]
