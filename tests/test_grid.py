import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lodf_viz as lv
from lodf_viz.model import limits
from lodf_viz.model.display import listing, number
from tests.solver.grids import make_grid

GRID = make_grid([(0, 1, 1), (1, 2, 1), (2, 1, 1)], [2, -1, -1], bus_ids=["a-b", "c", "<d>"])


@pytest.mark.parametrize("name", ["1", 1, np.float64(1), " 1 ", "a-b-c", "c-a-b", "a-b – c"])
def test_a_line_is_named_by_its_id_or_by_its_ends_either_way(name):
    assert GRID.line_index(name) == 0


def test_ends_that_fit_two_circuits_are_refused_with_their_ids():
    with pytest.raises(lv.GridError, match=r"fits 2 lines.*2 and 3"):
        GRID.line_index("c-<d>")


def test_a_lone_name_is_one_line_and_not_its_letters():
    assert lv.load("case30").line_indices("12").tolist() == [11]


def test_a_grid_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        GRID.reactance[0] = 2


def test_faults_of_a_hand_made_grid_come_together():
    with pytest.raises(lv.GridError, match=r"id 1 is repeated.*reactance must be finite.*to_bus names a bus"):
        replace(GRID, line_ids=["1", "1", "2"], reactance=[1, np.nan, 1], to_bus=[1, 2, 9])


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("from_bus", [0.5, 1, 2]),
        ("from_bus", ["a-b", "c", "<d>"]),
        ("to_bus", [1, 2, np.nan]),
        ("reference_buses", [False, True, False]),
        ("reference_buses", 1),
        ("reactance", np.array([0.01 + 0.1j] * 3)),
        ("reactance", 0.1),
        ("generation", [[2, 0], [0, 0], [0, 0]]),
        ("demand", {"c": 1}),
        ("positions", [[0, 0], [1], [2, 2]]),
        ("bus_ids", 3),
        ("base_mva", 0),
        ("base_mva", -100),
    ],
)
def test_an_argument_that_a_cast_would_change_is_refused_by_name(field, value):
    with pytest.raises(lv.GridError, match=f"{field} must be"):
        replace(GRID, **{field: value})


def test_an_impedance_is_no_reactance():
    with pytest.raises(lv.GridError, match="reactance must be"):
        GRID.with_line("1", reactance=np.complex128(0.01 + 0.1j))


def test_none_stands_for_the_default_and_the_callers_array_stays_its_own():
    generation = np.array([2.0, 0, 0])
    grid = replace(GRID, generation=generation, rating=None, capacity=None, bus_names=None, to_bus=[1.0, 2.0, 1.0])
    generation[0] = 5
    assert (grid.rating.tolist(), grid.capacity.tolist(), grid.generation[0]) == ([0, 0, 0], [2, 0, 0], 2)


@pytest.mark.filterwarnings("error")
def test_a_series_in_another_order_than_the_ids_is_warned_of():
    with pytest.warns(lv.GridWarning, match="demand is read in the order of bus_ids"):
        replace(GRID, demand=pd.Series({"c": 2, "a-b": 0, "<d>": 0}))
    table = pd.DataFrame({"id": [2, 0, 1], "load": [0, 1, 2]})
    for rows in (table, table[::-1]):
        assert replace(GRID, bus_ids=rows["id"], demand=rows["load"]).demand.tolist() == rows["load"].tolist()


def test_names_stay_text_in_a_notebook():
    assert "&lt;d&gt;" in GRID._repr_html_()


def test_importing_and_solving_load_no_painter():
    code = (
        "import sys, lodf_viz as lv; g = lv.load('case30'); lv.embed(g).cycle_flows(lv.Solver(g).outage(['7']));"
        "print({'dash', 'plotly', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_public_name_is_documented():
    assert [name for name in lv.__all__ if not getattr(lv, name).__doc__] == []


def test_a_limit_names_itself_and_the_way_round_it(monkeypatch):
    with pytest.raises(lv.GridError, match=r"250,000.*LODF_VIZ_MAX_GENERATED_BUSES"):
        limits.GENERATED_BUSES.check(250_001, "square")
    monkeypatch.setenv("LODF_VIZ_MAX_GENERATED_BUSES", "300000")
    limits.GENERATED_BUSES.check(250_001, "square")


@pytest.mark.parametrize(
    ("value", "text"), [(122.39, "122.4"), (-0.0456, "−0.046"), (1234.5, "1,235"), (1e-12, "0"), (np.nan, "–")]
)
def test_numbers_keep_the_digits_that_matter(value, text):
    assert number(value) == text


def test_long_lists_are_cut_short():
    assert [listing(list(items)) for items in ("a", "abc", "abcdef")] == ["a", "a, b and c", "a, b, c and 3 others"]
