from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import lodf_viz as lv
from tests.edits.ring import SQUARE
from tests.edits.sequences import edited, sequences
from tests.nodal import incidence


@given(sequences)
def test_edits_give_the_flows_of_a_nodal_solve(sequence):
    history = [(grid, model.flows()) for grid, model in edited(sequence)]
    for (first, before), (second, after) in zip([history[0], *history], [history[-1], *history[1:]], strict=False):
        outage = lv.compare(first, second)
        ids = outage.grid.line_ids
        assert ids == tuple(before | after)
        assert outage.flows_before == approx([before.get(id_, 0) for id_ in ids], abs=1e-6)
        assert outage.flows == approx([after.get(id_, 0) for id_ in ids], abs=1e-6)
        assert [ids[line] for line in outage.failed] == [id_ for id_ in before if id_ not in after]
        assert incidence(outage.grid) @ outage.flows == approx(outage.injections, abs=1e-6)
        if not outage.cut:
            assert outage.is_circulation == np.allclose(incidence(outage.grid) @ outage.delta_flows, 0, atol=1e-7)


def test_numbers_become_ids():
    arrays = {"from_bus": [0], "to_bus": [1], "reactance": [1], "generation": [5, 0], "demand": [0, 5]}
    grid = lv.Grid(bus_ids=np.array([1.0, 2.5]), line_ids=np.arange(1), **arrays)
    assert (grid.bus_ids, grid.bus_names, grid.line_ids) == (("1", "2.5"), ("1", "2.5"), ("0",))
    assert lv.Solver(grid).outage(fail=[0]).shed_mw == 5
    with pytest.raises(lv.GridError, match="repeated"):
        lv.Grid(bus_ids=[1, "1"], line_ids=[1], **arrays)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda grid: grid.with_bus("9", demand=1), "no bus '9'"),
        (lambda grid: grid.with_line("9", rating=1), "no line '9'"),
        (lambda grid: grid.without(buses=["1", "9"]), "no bus '9'"),
        (lambda grid: grid.without(lines="12"), "no line '12'"),
        (lambda grid: grid.with_new_bus(1), "has a bus '1' already"),
        (lambda grid: grid.with_new_bus(None), "no id"),
        (lambda grid: grid.with_new_line(1.0, 0, 2, reactance=1), "has a line '1' already"),
        (lambda grid: grid.with_new_line(" ", 0, 2, reactance=1), "no id"),
        (lambda grid: grid.with_new_line("n", 0, 9, reactance=1), "no bus '9'"),
        (lambda grid: grid.with_new_line("n", 2, 2, reactance=1), "to itself"),
        (lambda grid: grid.with_new_line("n", 0, 2, reactance=None), "line n: the reactance"),
        (lambda grid: grid.with_bus(1, demand=np.nan), "bus 1: the demand must be a finite"),
        (lambda grid: grid.with_bus(1, generation="much"), "generation must be a finite"),
        (lambda grid: grid.with_bus(1, capacity=np.nan), "capacity must be 0 MW or more"),
        (lambda grid: grid.with_bus(1, position=(1, np.inf)), "two finite numbers"),
        (lambda grid: grid.with_bus(1, position="12"), "two finite numbers"),
        (lambda grid: replace(grid, geographic=True).with_bus(1, position=(30, 200)), "on a map"),
        (lambda grid: grid.with_line(1, rating=-1), "rating must be 0 MW or more"),
        (lambda grid: grid.with_line(1, shift_degrees=np.inf), "phase shift must be a finite"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(edit, message):
    with pytest.raises(lv.GridError, match=message):
        edit(SQUARE)


def test_capacity_rises_with_generation_unless_it_is_given():
    edits = ({"generation": 80}, {"generation": 10}, {"generation": 80, "capacity": 70})
    assert [SQUARE.with_bus(0, **edit).capacity[0] for edit in edits] == [80, 60, 70]


def test_the_reference_bus_stays_the_same_bus_or_gives_way():
    grid = lv.load("case5")
    fewer = grid.without(buses="2")
    assert [fewer.bus_ids[bus] for bus in fewer.reference_buses] == ["4"]
    assert "largest generation, at bus 5" in lv.Solver(grid.without(buses="4")).notes[0]


def test_a_changed_example_is_no_example():
    changed = lv.load("germany").without(lines="1").without(lines="2")
    assert (changed.name, changed.example) == ("germany (changed)", "")
    assert ["was changed" in note for note in changed.notes] == [False, True]
