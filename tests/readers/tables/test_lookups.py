"""Tables that make sense only with another. More of them are in typed.txt."""

import pytest

import lodf_viz as lv
from tests.readers.cases import TRIANGLE_FLOWS, flows

BUSES = "bus,generation,load\n1,90,0\n2,0,0\n3,0,90\n"
LINES = "from,to,x\n1,2,0.1\n2,3,0.1\n1,3,0.1\n"


def test_a_time_series_does_not_add_to_the_load_of_the_buses(folder):
    assert flows(folder(buses=BUSES, lines=LINES, load="hour,2,3\n1,5,7\n2,6,8\n")) == TRIANGLE_FLOWS


def test_the_rows_of_a_time_series_that_are_not_read_are_warned_of(folder):
    grid = lv.load(folder(gen="bus,MW\n1,90\n", lines=LINES, load="hour,2,3\n1,0,90\n2,6,8\n"))
    assert list(grid.demand) == [0, 0, 90] and "Of its 2 snapshots, only '1' is read" in "\n".join(grid.warnings)


def test_the_places_of_substations_do_not_keep_a_grid_from_opening(folder):
    grid = lv.load(folder(buses=BUSES, lines=LINES, sub="sub_id,lat,lon\n11,30,-90\n12,31,-91\n"))
    assert "sub.csv: Not read" in "\n".join(grid.warnings)


def test_a_series_holds_what_its_key_says():
    pd = pytest.importorskip("pandas")
    lines = pd.DataFrame({"from": [1, 2, 1], "to": [2, 3, 3], "x": 0.1})
    source = {"generation": pd.Series({1: 90}), "load": pd.Series({3: 90}), "lines": lines}
    assert flows(source) == TRIANGLE_FLOWS
