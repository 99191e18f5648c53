"""Remedies against searches that solve every candidate anew, and linear programs on the nodal equations."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from pytest import approx
from scipy.optimize import OptimizeResult, linprog

import lodf_viz as lv
from lodf_viz.events import Event, Fail, Shift, Split
from lodf_viz.studies.relief.results import first_choice
from tests.events.changed_network import ChangedNetwork, flows_and_angles, grid_with_zeros
from tests.nodal import incidence
from tests.solver.grids import islands, make_grid, random_grid, seeds

CLOSE = {"rel": 1e-5, "abs": 1e-5}


def found_in(name, text="", **options):
    return lv.remedies(lv.Solver(lv.load(name)), Event.parse(text), **options)


def singles(found, kind):
    return [option for option in found.options if option.kind == kind and len(option.event.actions) == 1]


def best(found, kind):
    return min([found.loading, *(option.loading for option in singles(found, kind))])


def worst_loading(grid, injections, failed):
    flows = flows_and_angles(grid, injections, failed)[0]
    return (np.abs(flows) / np.where(grid.rating > 0, grid.rating, np.inf)).max()


def overloaded_case(seed):
    """A random event that overloads a line, the network that it leaves, and the remedies."""
    grid = grid_with_zeros(seed)
    solver = lv.Solver(replace(grid, rating=0.4 * grid.rating))
    changed = ChangedNetwork(solver, seed)
    assume(solver.grid.rating.any() and worst_loading(changed.grid, changed.injections, changed.failed) > 1.01)
    return solver, changed, lv.remedies(solver, changed.event)


def test_the_exact_values_of_case39():
    found = found_in("case39", "fail 9")
    switch, split, redispatch = (singles(found, kind)[0] for kind in ("switch", "split", "redispatch"))
    assert (found.loading, found.floor) == approx((1.07164, 0.77071), abs=1e-5)
    assert (str(switch.event), switch.loading) == ("fail 25", approx(0.85150, abs=1e-5))
    assert (str(split.event), split.loading) == ("split 16: 26, 27", approx(0.77577, abs=1e-5))
    assert (redispatch.mw, redispatch.shed_mw, redispatch.loading) == approx((38.5669, 0, 1), abs=1e-4)
    # Opening line 18 relieves line 13 but loads another to 108 %.
    assert Event([Fail(18)]) not in [option.event for option in found_in("case39", "fail 9", top=50).options]
    assert first_choice(found) == split and found.to_frame().loc["fail 25", "kind"] == "switch"


@pytest.mark.parametrize(
    ("name", "counts"),
    [("case39", (9, 1, 1, 9, 8)), pytest.param("germany", (55, 21, 28, 51, 24), marks=pytest.mark.slow)],
)
def test_how_many_outages_each_kind_cures(name, counts):
    solver = lv.Solver(lv.load(name))
    events = [event for event in lv.screen(solver, top=None).contingencies if event.loading > 1.001]
    results = [lv.remedies(solver, Event([Fail(*event.fail)])) for event in events if event.islands == 1]
    cured = [
        sum(any(option.cures and not option.shed_mw for option in singles(found, kind)) for found in results)
        for kind in ("switch", "split", "redispatch")
    ]
    assert (len(results), *cured, sum(found.floor > 1.001 for found in results)) == counts


@given(seeds)
def test_the_best_switches_are_those_of_trying_every_line(seed):
    solver, changed, found = overloaded_case(seed)
    named = {solver.grid.line_index(action.line) for action in changed.event.actions if hasattr(action, "line")}
    parts = len(islands(changed.grid, changed.failed))
    tried = sorted(
        worst_loading(changed.grid, changed.injections, changed.failed | {line})
        for line in set(range(solver.grid.line_count)) - named - changed.failed
        if len(islands(changed.grid, changed.failed | {line})) == parts
    )
    helping = [loading for loading in tried if loading < found.loading - 1e-6]
    assert [option.loading for option in singles(found, "switch")] == approx(helping[:5], **CLOSE)


@given(seeds)
def test_each_option_does_what_it_says_and_none_passes_the_floor(seed):
    solver, changed, found = overloaded_case(seed)
    ratings = np.where(changed.grid.rating > 0, changed.grid.rating, np.inf)
    assert found.loading == approx(worst_loading(changed.grid, changed.injections, changed.failed), **CLOSE)
    for option in found.options:
        outage = solver.apply(changed.event + option.event)
        assert (np.abs(outage.flows) / ratings).max() == approx(option.loading) and option.loading < found.loading
        assert outage.islands == len(islands(changed.grid, changed.failed))
        assert option.cures if option.kind == "redispatch" else option.loading > found.floor - 1e-6


@settings(max_examples=30)
@given(seeds)
def test_the_best_split_is_that_of_trying_every_one(seed):
    grid = random_grid(seed, most_buses=7)
    solver = lv.Solver(grid := replace(grid, rating=0.3 * grid.rating))
    found = lv.remedies(solver)
    assume(grid.rating.any() and found.loading > 1.01)
    tried = [found.loading]
    for bus in range(grid.bus_count):
        own = np.flatnonzero((grid.from_bus == bus) != (grid.to_bus == bus))
        groups = (lines for size in range(1, len(own)) for lines in combinations(own + 1, size))
        for lines, generation, load in product(groups, (False, True), (False, True)):
            outage = solver.apply(Event([Split(bus + 1, lines, generation=generation, load=load)]))
            tried += [] if outage.cut else [(np.abs(outage.flows) / found.ratings.mw).max()]
    # A split that leaves one line alone on a busbar is listed as the switch that it is.
    assert min(best(found, "split"), best(found, "switch")) == approx(min(tried), **CLOSE)


@given(seeds)
def test_no_angle_on_any_line_beats_the_best_shift(seed):
    solver, changed, _ = overloaded_case(seed)
    found, grid = lv.remedies(solver, changed.event, top=100), changed.grid
    ratings, tried = np.where(grid.rating > 0, grid.rating, np.inf), [found.loading]
    for line in set(range(grid.line_count)) - changed.failed:
        one_degree = replace(grid, phase_shift=grid.phase_shift + np.radians(np.eye(grid.line_count)[line]))
        per_degree = flows_and_angles(one_degree, changed.injections, changed.failed)[0] - changed.flows
        degrees = np.linspace(-30, 30, 601)
        degrees = degrees[np.abs(degrees + np.degrees(grid.phase_shift[line])) <= 30]
        tried.append((np.abs(changed.flows + degrees[:, None] * per_degree) / ratings).max(axis=1).min())
    assert best(found, "shift") <= min(tried) + 1e-5
    assert all(abs(option.event.actions[0].degrees) <= 30 for option in singles(found, "shift"))


@given(seeds)
def test_the_floor_is_the_tightest_of_all_borders(seed):
    solver, changed, found = overloaded_case(seed)
    grid, live = changed.grid, np.delete(np.arange(solver.grid.line_count), [*changed.failed])
    sides = np.arange(1, 2 ** (grid.bus_count - 1))[:, None] >> np.arange(grid.bus_count) & 1
    crosses = sides[:, grid.from_bus[live]] != sides[:, grid.to_bus[live]]
    rated = crosses @ np.where(grid.rating > 0, grid.rating, 1e15)[live]
    loading = np.abs(sides @ changed.injections)[rated > 0] / rated[rated > 0]
    assert found.floor == approx(loading.max(initial=0), **CLOSE)
    if found.floor > 1e-3:
        lines = grid.line_indices(found.bottleneck)
        power = max(abs(changed.injections[part].sum()) for part in islands(grid, changed.failed | {*lines}))
        assert power / grid.rating[lines].sum() == approx(found.floor, **CLOSE)


@given(seeds)
def test_redispatch_and_shedding_are_the_least_that_cure(seed):
    grid = random_grid(seed, awkward=False)
    solver = lv.Solver(grid := replace(grid, rating=0.5 * grid.rating))
    found, size, rated = lv.remedies(solver), grid.bus_count, grid.rating > 0
    assume(rated.any() and found.loading > 1.01 and (solver.generation >= 0).all())
    K = incidence(grid)
    ptdf = (K.T / grid.reactance[:, None]) @ np.linalg.pinv(K / grid.reactance @ K.T)
    # The unknowns are the MW up, down and shed at each bus.
    effect, signs = np.hstack([ptdf, -ptdf, ptdf])[rated], np.repeat([1, -1, 1], size)
    most = np.concatenate([(grid.capacity - solver.generation).clip(0), solver.generation, grid.demand])
    room = np.append(grid.rating[rated] - solver.flows[rated], grid.rating[rated] + solver.flows[rated])
    program = {"A_ub": np.vstack([effect, -effect]), "b_ub": room, "A_eq": [signs], "b_eq": [0]}
    shed = linprog(np.repeat([0, 0, 1], size), bounds=np.c_[0 * most, most], **program).fun
    (option,) = singles(found, "redispatch")
    assert option.shed_mw == approx(shed, abs=1e-3) and option.loading == approx(1, abs=1e-3)
    if not shed:
        most[2 * size :] = 0
        assert option.mw == approx(linprog(signs > 0, bounds=np.c_[0 * most, most], **program).fun, abs=1e-3)


def test_shedding_at_a_full_generator_lowers_its_load_and_not_its_generation():
    grid = make_grid([(0, 1, 0.1)], [0, 0], generation=[90, 10], demand=[0, 100], capacity=[200, 15], rating=[60])
    solver = lv.Solver(grid)
    found = lv.remedies(solver)
    (option,) = found.options
    assert (str(option.event), option.mw, option.shed_mw) == ("redispatch 2: 30, 1: -30", approx(5), approx(25))
    assert (
        found.notes[0] == "No switching can help: 90.0 MW must cross line 1, which is rated for 60.0 MW. That is 150 %."
    )
    sentence = lv.figure(lv.embed(grid), solver.apply(option.event)).layout.title.text.replace("<br>", " ")
    assert "sheds 25.0 MW of load" in sentence and "beyond its capacity" not in sentence


def equal_overloads(count):
    """A chain of triangles. In each, 100 MW prefers a weak direct line to a detour with a high reactance."""
    triangles = [
        (bus + a, bus + b, x) for bus in range(0, 3 * count, 3) for a, b, x in ((0, 2, 0.01), (0, 1, 1), (1, 2, 1))
    ]
    bridges = [(bus - 1, bus, 1) for bus in range(3, 3 * count, 3)]
    injections = [100, *[0] * (3 * count - 2), -100]
    return lv.Solver(make_grid(triangles + bridges, injections, rating=[50, 200, 200] * count + [200] * len(bridges)))


@pytest.mark.parametrize(("count", "cure"), [(2, "fail 1; fail 4"), (3, "fail 1; fail 4; fail 7")])
def test_equal_overloads_take_an_action_each_and_that_is_called_a_search(count, cure):
    found = lv.remedies(equal_overloads(count))
    assert [option.kind for option in found.options[:-1]] == ["redispatch"]
    assert (str(found.options[-1].event), found.options[-1].loading) == (cure, approx(0.5))
    assert f"A search found {count} actions" in found.notes[0]


def test_the_search_stops_at_three_actions():
    found = lv.remedies(equal_overloads(4))
    assert found.floor < 1 and [option.kind for option in found.options] == ["redispatch"]


def test_existing_shifters_come_first_and_stay_within_their_range():
    lines = [(0, 1, 0.5), (0, 2, 0.5), (2, 1, 0.5), (0, 1, 3)]
    grid = make_grid(lines, [100, -100, 0], rating=[40, 90, 90, 90], phase_shift=np.radians([0, 0, 0, -25]))
    first, second, *_ = singles(lv.remedies(lv.Solver(grid)), "shift")
    assert first.event == Event([Shift(4, -5)]) and not (first.needs_new_shifter or first.cures)
    assert second.needs_new_shifter and second.cures


def test_a_bus_with_many_lines_is_named_as_limited():
    spokes = [(0, bus, 1) for bus in range(1, 15)] + [(bus, bus + 1, 1) for bus in range(1, 14)]
    grid = make_grid(spokes, [100, -100, *[0] * 13], rating=[50] + [100] * 26)
    assert "At bus 1, the second busbar gets at most 4 of them." in " ".join(lv.remedies(lv.Solver(grid)).notes)


def test_the_result_says_why_it_has_no_options_and_what_it_assumed():
    calm, unrated = found_in("case30"), found_in("case14", "fail 3")
    assert not calm.options and calm.notes == ("No line is overloaded, so there is nothing to relieve.",)
    assert "assumed to be rated" in unrated.notes[0] and "Ratings are assumed" in unrated.notes[-1]
    assert sum("voltages and stability" in note for note in unrated.notes) == 1
    idle = lv.remedies(lv.Solver(make_grid([(0, 1, 1)], [0, 0])))
    assert (idle.loading, idle.floor) == (0, 0) and "no ratings can be assumed" in idle.notes[-1]


def test_a_loop_flow_that_no_redispatch_can_stop_is_named():
    grid = make_grid([(0, 1, 0.1), (0, 1, 0.1)], [1, -1], rating=[10, 10], phase_shift=[0.1, 0])
    found = lv.remedies(lv.Solver(grid))
    assert {option.kind for option in found.options} == {"switch", "shift"} and "Neither redispatch" in found.notes[0]


def test_a_failed_linear_program_loses_no_other_option(monkeypatch):
    monkeypatch.setattr(
        "scipy.optimize.linprog", lambda *_, **__: OptimizeResult(status=4, success=False, message="No.")
    )
    found = found_in("case39", "fail 9")
    assert np.isnan(found.floor) and found.to_dict()["floor"] is None and best(found, "switch") < 1
    assert sum("linear program failed: No." in note for note in found.notes) == 2


def test_it_reports_progress_and_can_be_cancelled():
    shares = []
    lv.remedies(equal_overloads(2), progress=lambda share, _: shares.append(share))
    assert shares == sorted(shares) and shares[-1] == 1 and len(shares) > 10
    with pytest.raises(ZeroDivisionError):
        lv.remedies(equal_overloads(2), progress=lambda share, _: share > 0.3 and 1 / 0)


@pytest.mark.parametrize("arguments", [{"event": "fail 9"}, {"top": 0}, {"margin": -1}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(lv.GridError):
        lv.remedies(equal_overloads(2), **arguments)


@pytest.mark.parametrize(
    "text", ["fail 9; redispatch 31: 38.566937, 32: -38.566937; fail 14", "fail 35; redispatch 30: 90"]
)
def test_a_redispatch_cures_on_top_of_one_that_does_not_add_up(text):
    solver, event = lv.Solver(lv.load("case39")), Event.parse(text)
    option = next(option for option in lv.remedies(solver, event).options if option.kind == "redispatch")
    raised = solver.apply(event + option.event).injections - solver.apply(event).injections
    assert option.loading == approx(1, abs=1e-5)
    assert raised.clip(0).sum() == approx(option.mw + option.shed_mw, abs=1e-3)


def test_the_least_shedding_is_followed_by_one_that_moves_far_less():
    found = lv.remedies(lv.Solver(lv.load("texas")), Event.parse("fail 595; fail 596; fail 597"))
    least, other = (option for option in found.options if option.kind == "redispatch")
    assert least.shed_mw < other.shed_mw < 1.01 * least.shed_mw and other.mw < least.mw / 10
    assert least.cures and first_choice(found) is other


@pytest.mark.parametrize("seed", range(12))
def test_at_the_bus_of_a_transfer_a_split_and_its_mirror_image_are_both_tried(seed):
    rng = np.random.default_rng(seed)
    wheel = [*((0, bus) for bus in range(1, 6)), *((bus, bus % 5 + 1) for bus in range(1, 6))]
    grid = make_grid(
        [(*ends, rng.uniform(1, 3)) for ends in wheel], [0, 30, -30, 0, 0, 0], rating=rng.uniform(5, 20, 10)
    )
    solver, event = lv.Solver(grid), Event.parse("transfer 1: 5, 50")
    groups = (lines for size in (2, 3, 4) for lines in combinations("12345", size))
    best = min(np.abs(solver.apply(event + Event([Split(1, lines)])).flows / grid.rating).max() for lines in groups)
    found = lv.remedies(solver, event)
    assert min([found.loading, *(option.loading for option in singles(found, "split"))]) <= best + 1e-9
