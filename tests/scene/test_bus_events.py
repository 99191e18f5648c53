"""What the pictures and the sentences say of events at buses."""

from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given
from pytest import approx

import lodf_viz as lv
from lodf_viz.events import Event, Split
from lodf_viz.model.grid_data import lines_at
from lodf_viz.scene import VIEWS, DrawnGrid, FlowChange, compose
from lodf_viz.scene.chart import decay_series
from lodf_viz.scene.splits import groups_of_moved_lines
from tests.events.changed_network import ChangedNetwork, grid_with_zeros
from tests.nodal import incidence
from tests.solver.grids import ids, make_grid, seeds


@cache
def drawn(name):
    return DrawnGrid(lv.embed(lv.load(name)))


def change_of(name, text):
    return FlowChange.of(drawn(name), drawn(name).solver.apply(Event.parse(text)))


@pytest.mark.parametrize(("lines", "domains"), [("4, 7", 2), ("4, 9", 4)])
def test_a_split_says_why_it_has_more_than_two_domains(lines, domains):
    change = change_of("case14", f"split 4: {lines}")
    scene, flows = compose(change, "field"), drawn("case14").embedding.cycle_flows(change.outage)
    assert flows.domain_count == len(scene.picture.marks) == sum(map(len, flows.poles)) == domains
    assert ("no neighbours round the bus" in scene.summary) == (domains == 4)
    assert ("promise at most two" in scene.promise) == (domains == 2)
    assert domains == 4 or "116.9 MW between the two busbars" in scene.summary


@given(seeds)
def test_a_splits_poles_are_the_sources_of_the_poisson_equation(seed):
    rng = np.random.default_rng(seed)
    grid = (on_map := drawn(rng.choice(["case30", "case57", "triangular:5"]))).grid
    own = lines_at(grid, bus := rng.integers(grid.bus_count))
    assume(len(own) > 1 and on_map.embedding.is_plane)
    split = Split(grid.bus_ids[bus], ids(grid, rng.permutation(own)[: rng.integers(1, len(own))]))
    change = FlowChange.of(on_map, on_map.solver.apply(Event([split])))
    assume(not change.outage.cut and change.delta.any())
    flows = change.cycle_flows
    source = (on_map.embedding.dual_laplacian @ flows.values).round(9)
    assert [pole.tolist() for pole in flows.poles] == [np.flatnonzero(sign * source > 0).tolist() for sign in (1, -1)]
    assert flows.domain_count <= 2 * groups_of_moved_lines(on_map, change.effect.splits[0])


@pytest.mark.parametrize("text", ["transfer 1: 21, 10", "transfer 30: 5, -7; fail 10; split 6: 11, 12"])
def test_path_plus_loops_is_the_change(text):
    change, grid = change_of("case30", text), drawn("case30").grid
    loops = drawn("case30").embedding.cycle_matrix @ change.cycle_flows.values
    assert change.path.flows + loops == approx(change.outage.delta_flows, abs=1e-9)
    assert incidence(grid) @ change.path.flows == approx(change.outage.injections - change.outage.injections_before)
    assert not change.path.flows[change.outage.failed].any()
    for view in VIEWS.keys() - {"sum"}:
        assert set(compose(change, view).picture.path) == set(np.flatnonzero(change.path.flows))


def test_a_transfer_beside_a_trip_has_no_loops_to_show():
    picture = compose(change_of("case30", "transfer 1: 21, 10; trip 2")).picture
    assert picture.face_ink is None and not len(picture.path)


@pytest.mark.parametrize("text", ["lose-bus 6", "fail 6; fail 7; fail 9; fail 10; fail 11; fail 12; fail 41"])
def test_an_idle_bus_that_is_cut_off_has_cycle_flows(text):
    change, embedding = change_of("case30", text), drawn("case30").embedding
    assert embedding.cycle_matrix @ embedding.cycle_flows(change.outage).values == approx(change.delta, abs=1e-9)
    scene = compose(change)
    assert "reroutes as cycle flows" in scene.summary and scene.picture.face_spin.any()


def test_a_trip_shows_who_makes_up_for_it():
    picture = (scene := compose(change_of("case30", "trip 2"))).picture
    assert picture.failed_buses.tolist() == [1]
    assert np.flatnonzero(picture.bus_power > 0).tolist() == [0, 12, 21, 22, 26]
    assert "5 generators give 61.0 MW more" in scene.summary
    summary = compose(change_of("case39", "trip 39; balance reference")).summary
    assert "bus 31, the reference bus, gives 1,000 MW more" in summary and "beyond its capacity" in summary


def test_on_a_lattice_a_trip_fades_as_one_over_r_and_a_failure_as_its_square():
    def exponent(text):
        series = decay_series(change_of("square:60", text), "lines", "straight")
        near, far = (np.nanmax(series.y[np.abs(series.x - r) < 0.6]) for r in (3, 9))
        return np.log(near / far) / np.log(3)

    assert exponent("trip 1801") == approx(1, abs=0.25)
    assert exponent("fail 1830-1831") == approx(2, abs=0.25)
    assert (
        lv.decay(drawn("square:60").embedding, change_of("square:60", "trip 1801").outage).correlations["hops"] < -0.3
    )


@pytest.mark.parametrize("bus", range(30, 40))
def test_a_plant_on_a_spur_has_a_decay_too(bus):
    change = change_of("case39", f"trip {bus}")
    series = decay_series(change, "faces", "dual")
    assert (series.kind, series.x_title) == ("lines", "dual distance (faces)") and series.is_plotted.sum() > 20
    assert np.isfinite(lv.decay(drawn("case39").embedding, change.outage).correlations["dual"])


def test_a_grid_without_loops_charts_a_trip_by_hops():
    on_map = DrawnGrid(lv.embed(make_grid([(0, 1, 1), (1, 2, 1)], [10, -20, 10], capacity=[50, 0, 50])))
    series = decay_series(FlowChange.of(on_map, on_map.solver.apply(Event.parse("trip 3"))), "lines", "dual")
    assert (series.x.tolist(), series.y.tolist()) == ([1, 0], [10, 10])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("split 9: 13", "Bus 11 is cut off"),
        ("split 27: 37, 38", "2 buses are cut off. To keep the balance, 6 generators give 13.0 MW less"),
        ("split 6: 7; fail 7", "A busbar of bus 6 is cut off"),
        ("lose-bus 25", "Bus 26 is cut off"),
    ],
)
def test_the_sentence_says_what_is_cut_off(text, words):
    assert words in compose(change_of("case30", text)).summary


def test_a_lost_circuit_is_judged_by_the_rating_that_is_left():
    on_map = DrawnGrid(lv.embed(make_grid([(0, 1, 1)], [70, -70], rating=[100])))
    change = FlowChange.of(on_map, on_map.solver.apply(Event.parse("fail 1: 0.5")))
    assert (change.loading_before, change.loading) == (approx([0.7]), approx([1.4]))
    assert "140 % of its rating" in compose(change).summary


@pytest.mark.parametrize(
    ("text", "words"), [("fail 1", "30.9° across line 1"), ("split 4: 4, 7", "19.6° across the split of bus 4")]
)
def test_the_angle_that_opens_is_the_strength_of_the_dipole(text, words):
    # For the split it is F_c / (S wᵗMw) = 116.8983 / (100 × 3.41571) rad.
    change = change_of("case14", text)
    scene = compose(change, "angles")
    assert words in scene.summary and scene.picture.bus_angles == approx(change.outage.angles)


def test_a_bus_without_power_has_no_angle_on_the_map():
    picture = compose(change_of("case30", "fail 34"), "angles").picture
    assert np.flatnonzero(np.isnan(picture.bus_angles)).tolist() == [25] and not picture.marks


def test_a_split_is_no_case_of_braess():
    assert "Braess" not in compose(change_of("case5", "split 1: 3")).summary


@given(seeds)
def test_every_view_takes_any_event(seed):
    on_map = DrawnGrid(lv.embed(grid_with_zeros(seed)))
    change = FlowChange.of(on_map, on_map.solver.apply(ChangedNetwork(on_map.solver, seed).event))
    for view in VIEWS:
        scene = compose(change, view)
        assert scene.summary.endswith(".") and "nan" not in scene.summary.split()
