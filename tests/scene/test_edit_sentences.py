"""What is said about a changed grid, against nodal solves of both grids."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.model.display import megawatts
from lodf_viz.report.figure_arguments import result_for
from tests.nodal import nodal_flows

BRIDGE = lv.Grid(
    bus_ids=[1, 2, 3, 4],
    line_ids=[1, 2, 3, 4, 5],
    from_bus=[0, 1, 0, 2, 1],
    to_bus=[1, 3, 2, 3, 2],
    reactance=[0.1, 0.1, 0.11, 0.11, 0.11],
    generation=[100, 0, 0, 0],
    demand=[0, 0, 0, 100],
    positions=[(0, 0), (1, 1), (1, -1), (2, 0)],
)


def sentence(grid, changed):
    outage = lv.compare(grid, changed)
    return result_for("figure", lv.embed(outage.grid, like=lv.embed(grid)), outage, "cycle", False, {}).scene.summary


def sizes(grid):
    return np.abs(nodal_flows(grid, lv.Solver(grid).injections))


def test_the_paradox_comes_early_and_names_the_line_that_carries_more():
    stronger = BRIDGE.with_line("1", reactance=0.02)
    before, after = (megawatts(sizes(grid)[1]) for grid in (BRIDGE, stronger))
    second = sentence(BRIDGE, stronger).split(". ")[1]
    assert second == f"This is Braess's paradox: a stronger grid loads line 2 (2–4) more, from {before} to {after}"


def test_a_new_line_is_a_paradox_only_if_the_grid_is_worse_off():
    grid, named = replace(lv.load("case5"), rating=np.zeros(6)), []
    before = sizes(grid)
    for ends in combinations(grid.bus_ids, 2):
        changed = grid.with_new_line("new", *ends, reactance=0.01)
        after = sizes(changed)[:-1]
        found = re.search(r"Braess.*? line (\d+)", sentence(grid, changed))
        assert (found and found[1]) == (grid.line_ids[after.argmax()] if after.max() > 1.01 * before.max() else None)
        named += [bool(found)] * bool((after > before + 1).any())
    assert set(named) == {True, False}


def test_a_new_overload_is_a_paradox_beside_a_worse_one_that_is_relieved():
    grid = replace(BRIDGE, rating=np.array([0, 55.0, 20, 0, 0]))
    words = "a stronger grid overloads line 2 (2–4), from 95 % to 108 % of its rating. 1 other line is overloaded."
    assert words in sentence(grid, grid.with_line("1", reactance=0.02))


@pytest.mark.parametrize(
    ("name", "removed", "words"),
    [
        ("case30", {"lines": ["34"]}, "3.5 MW of load loses its supply and bus 1 feeds in 3.5 MW less"),
        ("case30", {"lines": ["16"]}, "2 islands, bus 1 feeds in 37.0 MW more and bus 13 feeds in 37.0 MW less"),
        ("case30", {"buses": ["1"]}, "Bus 1 is removed, with 2 lines and 23.5 MW of generation. Bus 2 feeds in 23.5"),
        ("case5", {"buses": ["4"]}, "with 3 lines and 400.0 MW of load. Bus 5 feeds in 400.0 MW less."),
    ],
)
def test_power_that_is_cut_off_or_removed_is_no_transfer(name, removed, words):
    said = sentence(grid := lv.load(name), grid.without(**removed))
    assert words in said and "transfer" not in said


def test_load_without_supply_is_not_taken_for_no_load():
    said = sentence(BRIDGE, BRIDGE.without(lines=["1", "4", "5"]))
    assert "100.0 MW of load loses its supply" in said and "no load" not in said


@pytest.mark.parametrize("view", ["cycle", "sum"])
def test_a_transfer_marks_the_bus_that_gives_and_the_one_that_takes(view):
    outage = lv.compare(BRIDGE, BRIDGE.with_bus("2", demand=30))
    picture = result_for("figure", lv.embed(BRIDGE), outage, view, False, {}).scene.picture
    picture = picture.terms[1] if view == "sum" else picture
    change = nodal_flows(BRIDGE, np.array([30, -30, 0, 0]))
    assert picture.bus_power == pytest.approx([1, -1, 0, 0])
    assert picture.line_arrow * picture.line_label == pytest.approx(change)


def test_an_edit_and_the_same_event_get_the_same_sentence():
    outage = lv.Solver(BRIDGE).outage(scale={"1": 3})
    said = result_for("figure", lv.embed(BRIDGE), outage, "cycle", False, {}).scene.summary
    assert said == sentence(BRIDGE, BRIDGE.with_line("1", reactance=0.3))


EDITS = {
    "removal": lambda grid: grid.without(lines="3"),
    "reactance": lambda grid: grid.with_line("1", reactance=0.1),
    "shift": lambda grid: grid.with_line("2", shift_degrees=3),
    "line": lambda grid: grid.with_new_line("7", "2", "5", reactance=0.02),
    "bus": lambda grid: grid.with_new_bus("6", position=(9, 9)),
    "load": lambda grid: grid.with_bus("2", demand=100),
}


@pytest.mark.parametrize(("first", "second"), [*combinations(EDITS, 2)])
def test_the_joint_effect_of_several_edits_is_credited_to_all_of_them(first, second):
    said = sentence(grid := lv.load("case5"), EDITS[second](EDITS[first](grid)))
    opening = said.split(". ")[0]
    assert " and " in opening and ":" not in opening and "which" not in opening and "Taken together" in said
    assert ("not a loop" in said) == ((first, second) == ("bus", "load"))


def test_a_reference_bus_that_must_exceed_its_capacity_is_named():
    grid = lv.load("case39")
    changed, reference = grid.with_bus("39", generation=0), grid.bus_ids.index("31")
    needed = changed.demand.sum() - np.delete(changed.generation, reference).sum()
    words = f"Bus 31 must generate {megawatts(needed)}, beyond its capacity of {megawatts(grid.capacity[reference])}."
    assert words in sentence(grid, changed)
    for within in (grid.with_bus("39", generation=990), changed.with_bus("31", generation=2000)):
        assert "capacity" not in sentence(grid, within)


def test_a_reference_bus_that_must_take_power_in_is_named():
    grid = lv.load("case39")
    changed, reference = grid.with_bus("30", generation=3000), grid.bus_ids.index("31")
    surplus = np.delete(changed.generation, reference).sum() - changed.demand.sum()
    assert f"Bus 31 must take in {megawatts(surplus)} instead of generating." in sentence(grid, changed)
    assert "take in" not in sentence(grid, grid.with_bus("30", generation=-10))
