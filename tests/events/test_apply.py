"""Events on the solver, in cascades and in comparisons, against nodal solves of the changed network."""

import pickle
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import lodf_viz as lv
from lodf_viz.events import Event, Fail, Scale, Shift
from tests.edits.ring import TRIANGLE
from tests.nodal import incidence, nodal_flows
from tests.solver.grids import ids, make_grid, random_grid, rebalance, seeds


def random_event(grid, seed):
    """The event, its failed lines, and the grid with its other changes. A line may be both scaled and shifted."""
    rng = np.random.default_rng(seed)
    failed, others = np.split(rng.permutation(grid.line_count), [rng.integers(3)])
    actions, reactance, shift = [*map(Fail, ids(grid, failed))], grid.reactance.copy(), grid.phase_shift.copy()
    for line in others[: rng.integers(3)]:
        actions.append(Scale(grid.line_ids[line], rng.uniform(0.3, 3)))
        reactance[line] *= actions[-1].factor
    for line in rng.choice(others[:3], rng.integers(4)) if len(others) else ():
        actions.append(Shift(grid.line_ids[line], rng.uniform(-20, 20)))
        shift[line] += np.radians(actions[-1].degrees)
    return (
        Event([*rng.permutation(np.array(actions, object))]),
        failed.tolist(),
        replace(grid, reactance=reactance, phase_shift=shift),
    )


@given(seeds)
def test_any_mix_of_actions_equals_a_nodal_solve(seed):
    solver = lv.Solver(grid := random_grid(seed))
    event, failed, changed = random_event(grid, seed)
    generation, demand = rebalance(grid, solver.generation, solver.generation - solver.injections, failed)
    outage = solver.apply(event)
    assert outage.flows == approx(nodal_flows(changed, generation - demand, failed), rel=1e-6, abs=1e-6)
    assert (outage.event, outage.earlier) == (event, None)
    assert outage.is_circulation == np.allclose(generation - demand, solver.injections)


def test_an_event_too_large_to_update_equals_a_nodal_solve():
    solver = lv.Solver(grid := lv.load("case118"))
    degrees = np.where(np.arange(grid.line_count) < 60, 1.5, 0)
    outage = solver.apply(Event([*(Shift(line, 1.5) for line in grid.line_ids[:60]), Fail(grid.line_ids[70])]))
    assert outage.flows == approx(nodal_flows(replace(grid, phase_shift=np.radians(degrees)), solver.injections, [70]))


def test_a_shift_circulates_against_itself():
    outage = lv.Solver(TRIANGLE).apply(Event([Shift(1, 3)]))
    assert outage.delta_flows == approx([-17.453] * 3, abs=1e-3)
    assert lv.embed(TRIANGLE).cycle_flows(outage).values == approx([-17.453], abs=1e-3)


def test_a_shift_cannot_drive_a_loop_without_reactance():
    solver = lv.Solver(make_grid([(0, 1, 0), (0, 1, 0), (1, 2, 1), (2, 0, 1)], [30, 0, -30]))
    with pytest.raises(lv.GridError, match="no DC flow"):
        solver.apply(Event([Shift(1, 3)]))
    assert solver.apply(Event([Shift(1, 3), Shift(2, 3)])).delta_flows[2] == approx(-100 * np.radians(3) / 2)


@pytest.mark.parametrize("second", [Fail("1-4"), Scale(2, 2), Shift(2, 1)])
def test_a_failed_line_cannot_be_named_again(second):
    for actions in ([Fail(2), second], [second, Fail(2)]):
        with pytest.raises(lv.GridError, match="line 2 more than once"):
            lv.Solver(lv.load("case5")).apply(Event(actions))


@given(seeds)
def test_the_event_of_a_comparison_gives_its_flows_again(seed):
    grid = random_grid(seed)
    _, failed, changed = random_event(grid, seed)
    difference = lv.compare(grid, changed.without(lines=ids(grid, failed)))
    again = lv.Solver(grid).apply(Event.parse(str(difference.event)))
    assert type(difference) is lv.Outage
    assert again.flows == approx(difference.flows, rel=1e-6, abs=1e-6)


def test_a_new_line_cannot_be_applied():
    grid = lv.load("case5")
    with pytest.raises(lv.GridError, match=r"'build 7' needs a solver of its own"):
        lv.Solver(grid).apply(lv.compare(grid, grid.with_new_line(7, 2, 5, 0.03)).event)


@given(seeds)
def test_a_cascade_is_a_chain_of_events(seed):
    solver = lv.Solver(grid := random_grid(seed))
    event, _, changed = random_event(grid, seed)
    lost, earlier = [], None
    for step in lv.cascade(solver, event, margin=0.1).steps:
        outage, lost = step.outage, lost + step.outage.failed.tolist()
        assert type(outage) is lv.Outage and outage.earlier is earlier
        assert outage.event == (Event([*map(Fail, step.tripped)]) if earlier else event)
        assert outage.flows == approx(nodal_flows(changed, outage.injections, lost), rel=1e-6, abs=1e-6)
        assert incidence(grid) @ outage.flows_before == approx(outage.injections_before, abs=1e-6)
        earlier = outage


def test_the_last_of_a_long_chain_can_be_pickled():
    outage = first = lv.Solver(lv.load("case5")).outage(["2"])
    for _ in range(600):
        outage = replace(first, earlier=outage)
    copy, steps = pickle.loads(pickle.dumps(outage)), 0
    while copy := copy.earlier:
        steps += 1
    assert steps == 600


def comparison(change):
    grid = lv.load("case5")
    difference = lv.compare(grid, change(grid))
    return lv.embed(difference.grid, like=lv.embed(grid)), difference


@pytest.mark.parametrize(
    ("change", "same"),
    [
        (lambda grid: grid.without(lines=["2"]), Fail(2)),
        (lambda grid: grid.with_line(5, reactance=0.00297), Scale(5, 0.1)),
    ],
)
def test_a_comparison_starts_a_cascade_as_the_same_event_does(change, same):
    embedding, difference = comparison(change)
    outage = lv.Solver(lv.load("case5")).apply(Event([same]))
    titles = {lv.figure(embedding, first, study="cascade", step=1).layout.title.text for first in (difference, outage)}
    assert len(titles) == 1 and re.match(r"Cascade, step 2 of .: line 6 ", titles.pop())


@pytest.mark.parametrize("study", ["screen", "pairs", "watch", "risk", "blocks", "working"])
def test_a_study_that_cannot_take_a_comparison_says_so(study):
    with pytest.raises(lv.GridError, match="compares two"):
        lv.figure(*comparison(lambda grid: grid.with_new_line(7, 2, 5, 0.03)), study=study)


def test_figures_and_commands_need_no_dash(tmp_path):
    script = """if True:
        import sys, lodf_viz as lv, lodf_viz.cli
        grid = lv.load("case5")
        for show in (lv.plot, lv.figure):
            show(lv.embed(grid), lv.Solver(grid).outage(["2"]), study="working")
        assert lodf_viz.cli.main(["plot", "case5", "-o", sys.argv[1]]) == 0
        assert not [name for name in sys.modules if name.split(".")[0] in ("dash", "flask") or "lodf_viz.app" in name]
    """
    subprocess.run([sys.executable, "-c", script, tmp_path / "page.html"], check=True)
