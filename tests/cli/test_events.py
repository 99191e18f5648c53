"""The flags that make an event, and the PTDF as a file."""

import csv

import numpy as np
import pytest
from pytest import approx

import lodf_viz as lv
from tests.nodal import nodal_flows
from tests.solver.grids import make_grid


@pytest.mark.parametrize(
    ("words", "line", "mw"),
    [
        ("case30 --trip 2", 1, 38.1638),
        ("case30 --trip 2 --balance reference", 1, 60.3292),
        ("case30 --lose-bus 28", 33, -10.41),
        ("case14 --split 4=4,7", 7, 15.6710),
        ("case5 --transfer 1,4=100", 2, 186.7884 + 43.7588),
        ("case39 9 --shift 13=-2.2037", 13, -480),
    ],
)
def test_a_flag_gives_the_known_flow(strict_json, words, line, mw):
    assert strict_json("outage", *words.split())["lines"][line - 1]["flow_after"] == approx(mw, abs=2e-3)


def test_a_lost_circuit_is_judged_by_the_rating_that_is_left(run):
    make_grid([(0, 1, 1)], [70, -70], rating=[100]).save("pair.json")
    out = run("outage", "pair.json", "--event", "fail 1: 0.5").out
    assert "loses 50 % of its circuits" in out and "1 (1–2) at 140 %" in out


def test_the_table_says_who_made_up_for_a_trip(run):
    assert "Note: 5 generators give 61.0 MW more" in run("outage", "case30", "--trip", "2").out


def test_cascade_and_plot_take_the_same_flags(run, strict_json, tmp_path):
    assert [step["tripped"] for step in strict_json("cascade", "case5", "--trip", "3")["steps"]][:2] == [[], ["6"]]
    assert run("plot", "case14", "--split", "4=4,7", "--view", "angles", "-o", "a.svg").status == 0
    assert "19.6° across" in (tmp_path / "a.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--split 4", "BUS=LINE,LINE"),
        ("--split 4=", "with no line"),
        ("--transfer 1=5", "FROM,TO=MW"),
        ("--transfer 1,4=much", "FROM,TO=MW"),
        ("--shift 3", "LINE=DEGREES"),
        ("--trip 4", "generates nothing"),
        ("--event explode", "cannot be read"),
    ],
)
def test_a_bad_flag_gets_one_message(run, words, cause):
    result = run("outage", "case14", *words.split())
    assert result.status == 2 and cause in result.err and len(result.err.splitlines()) == 1


def test_matrix_writes_the_ptdf(run, tmp_path):
    grid = lv.load("case14")
    expected = np.transpose([nodal_flows(grid, unit - np.eye(14)[0]) for unit in np.eye(14)])
    for name in ("a.npy", "a.csv"):
        assert "20 × 14 PTDFs" in run("matrix", "case14", "--ptdf", "-o", name).out
    header, *rows = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert np.load(tmp_path / "a.npy") == approx(expected, abs=1e-10)
    assert np.array(rows, float)[:, 1:] == approx(expected, abs=1e-10) and header[1:] == [*grid.bus_ids]
