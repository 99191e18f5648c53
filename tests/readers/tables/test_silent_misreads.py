"""Tables whose plainest reading gives wrong flows: each is read right, or warned of."""

import pytest
from openpyxl import Workbook

import lodf_viz as lv
from tests.readers.cases import TRIANGLE_FLOWS, flows

BUSES = "bus,generation,load\n1,90,0\n2,0,0\n3,0,90\n"
LINES = "from,to,x\n1,2,0.1\n2,3,0.1\n1,3,0.1\n"


def lines(headings, *cells):
    rows = (f"{ends},{row}\n" for ends, row in zip(("1,2", "2,3", "1,3", "3,1"), cells, strict=False))
    return f"from,to,{headings}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("headings", "cells", "ohms"),
    [
        ("length (km),Reactance per unit length", "50,0.4", 20),
        ("Länge (km),Reaktanzbelag", "50,0.4", 20),
        ("length (km),X (ohm/100 km)", "50,40", 20),
        ("length (ft),X (ohm per 1000 ft)", "5000,0.1", 0.5),
        ('"L, км","x0, Ом/км"', "50,0.4", 20),
        ("Z (ohm),X/R", "5,0.75", 3),
    ],
)
def test_a_reactance_in_ohms(folder, headings, cells, ohms):
    grid = lv.load(folder(buses=BUSES, lines=lines(f"kV,{headings}", *[f"100,{cells}"] * 3)))
    assert grid.reactance == pytest.approx([ohms / 100] * 3)


def test_the_highest_voltage_serves_if_there_is_no_other(folder):
    grid = lv.load(folder(buses=BUSES, lines=lines("Max voltage (kV),X (ohm)", "100,10", "200,40", "400,160")))
    assert grid.reactance == pytest.approx([0.1] * 3)


@pytest.mark.parametrize(
    ("title", "base"),
    [
        ("Base: 500 kVA", 0.5),
        ("Sbase = 50", 50),
        ("Base: 1 GVA", 1000),
        ('"Base: 1,000 MVA"', 1000),
        ("Vbase = 50", 100),
    ],
)
def test_a_base_however_it_is_stated(folder, title, base):
    buses = f"{title}\nbus,Pg (pu),Pd (pu)\n1,0.9,0\n2,0,0\n3,0,0.9\n"
    assert flows(folder(buses=buses, lines=LINES)) == pytest.approx([0.3 * base, 0.3 * base, 0.6 * base])


@pytest.mark.parametrize(
    ("headings", "generation", "load"), [("Pg (pu),Pd", 0.9, 0.9), ("Pg,Pd (kW)", 9e4, 9e4), ("Pg,Pd (kW)", 90, 9e4)]
)
def test_a_unit_that_is_written_once_holds_where_the_sizes_fit(folder, headings, generation, load):
    grid = lv.load(folder(buses=f"bus,{headings}\n1,{generation},0\n2,0,0\n3,0,{load}\n", lines=LINES))
    assert (grid.generation[0], grid.demand[2]) == pytest.approx((90, 90))


def test_a_corridor_without_circuits_carries_nothing(folder):
    source = folder(buses=BUSES, lines=lines("x,circuits", "0.1,1", "0.1,1", "0.1,1", "0.1,0"))
    assert flows(source) == pytest.approx([30, 30, 60])


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (lines("length (km),X", "10,0.4", "20,0.4", "50,0.4"), "X=x (ohm/km)"),
        (lines("length (km),B", "100,2", "200,4", "500,10"), "line charging"),
        (lines("x,Type", "0.1,Line", "0.1,Line", "0.1,Open tie"), "Not used: 'Type'"),
        (lines("x,Category", "0.1,Existing", "0.1,Existing", "0.1,Candidate"), "Not used: 'Category'"),
        (lines("x,Decommissioning year", "0.1,", "0.1,", "0.1,2001"), "Not used: 'Decommissioning year'"),
        (lines("x,Capacitor X", "0.1,0", "0.1,0", "0.2,0.1"), "Not used: 'Capacitor X'"),
        (lines("length (km),X (ohm),kV", "10,0.41,110", "20,0.39,110", "80,0.4,110"), "hardly grows"),
        (lines("x,In maintenance", "0.1,no", "0.1,no", "0.1,yes"), "Not used: 'In maintenance'"),
        (lines("x,Remarks", "0.1,", "0.1,", "0.1,mothballed"), "Not used: 'Remarks'"),
        (lines("x,Circuit", "0.1,1", "0.1,1", "0.1,2"), "Not used: 'Circuit'"),
        (lines("x,Fault status", "0.1,0", "0.1,0", "0.1,1"), "takes out most rows"),
        (lines("X (ohm),Type", "10,110 kV line", "10,110 kV line", "40,220 kV line"), "No voltage is given"),
        (lines("X (%),Type,MVA", "10,Line,50", "10,Line,50", "12,Transformer,400"), "Not used: 'Type'"),
        ("id,from,to,x\nL1,1,2,0.1\nL2,2,3,0.1\nL3,1,3,0.1\nL3,1,3,0.1\n", "repeated with its id"),
        (LINES + "\nTransformers\nfrom,to,MVA,X (pu)\n1,3,400,0.12\n", "not on 'MVA'"),
    ],
)
def test_lines_that_may_be_misread_are_warned_of(folder, table, warning):
    assert warning in "\n".join(lv.load(folder(buses=BUSES, lines=table)).warnings)


def test_megawatts_at_a_bus_are_not_passed_over_for_one_word(folder):
    buses = "bus,generation,load,Heat pumps (MW)\n1,90,0,0\n2,0,0,5\n3,0,90,0\n"
    assert "Not used: 'Heat pumps (MW)'" in "\n".join(lv.load(folder(buses=buses, lines=LINES)).warnings)


@pytest.mark.parametrize(
    ("headings", "cell", "load"),
    [
        ("Base load (MW)", "90", 90),
        ("load,scaling", "45,2", 90),
        ("Apparent load,power factor", "100,0.9", 90),
        ("load,power factor", "100 MVA,0.9", 90),
        ("load,power factor", "100 MW,0.9", 100),
    ],
)
def test_a_load_with_its_factors(folder, headings, cell, load):
    loads, generators = f"bus,{headings}\n3,{cell}\n", "bus,generation\n1,90\n"
    assert lv.load(folder(loads=loads, generators=generators, lines=LINES)).demand.sum() == pytest.approx(load)


@pytest.mark.parametrize("heading", ["Tap magnitude", "Transformer", "Xfrmr ratio"])
def test_a_tap_is_known_by_its_values(folder, heading):
    grid = lv.load(folder(buses=BUSES, lines=lines(f"x,{heading}", "0.1,0", "0.1,0", "0.1,0.95")))
    assert grid.reactance == pytest.approx([0.1, 0.1, 0.095])


def test_each_table_keeps_the_base_that_it_states(folder):
    transformers = "Base: 400 MVA\nfrom,to,X (pu)\n1,3,0.4\n"
    source = folder(buses=BUSES, lines="Base: 100 MVA\nfrom,to,x\n1,2,0.1\n2,3,0.1\n", transformers=transformers)
    assert flows(source) == TRIANGLE_FLOWS


def test_a_base_in_a_column_of_the_lines_holds_for_the_buses_too(folder):
    buses = "bus,Pg (pu),Pd (pu)\n1,1.8,0\n2,0,0\n3,0,1.8\n"
    assert flows(folder(buses=buses, lines=lines("x,Base MVA", *["0.1,50"] * 3))) == TRIANGLE_FLOWS


def test_an_infinite_bus_is_the_slack(folder):
    buses = "bus,type,generation,load\n1,PV,60,0\n2,Infinite bus,0,0\n3,PQ,0,90\n"
    assert lv.load(folder(buses=buses, lines=LINES)).reference_buses.tolist() == [1]


def test_of_cases_under_any_heading_the_first_is_read(folder):
    loads = "Run,bus,load\nWinter,2,10\nWinter,3,80\nSummer,2,20\nSummer,3,120\n"
    assert lv.load(folder(loads=loads, generators="bus,generation\n1,90\n", lines=LINES)).demand.sum() == 90


@pytest.mark.parametrize(("number_format", "value", "load"), [('0 "kW"', 90_000, 90), ('0.000 "GW"', 1.125, 1125)])
def test_a_unit_that_only_a_cells_format_shows(tmp_path, number_format, value, load):
    book = Workbook()
    for row in (["bus", "load"], [1, 0], [2, 0], [3, value]):
        book.active.append(row)
    book.active["B4"].number_format = number_format
    sheet = book.create_sheet("lines")
    for row in LINES.splitlines():
        sheet.append(row.split(","))
    book.save(tmp_path / "grid.xlsx")
    assert lv.load(tmp_path / "grid.xlsx").demand[2] == pytest.approx(load)


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"buses": "bus,generation,load (MW per phase)\n1,90,0\n2,0,0\n3,0,30\n"}, "one phase of three"),
        ({"buses": "bus,generation,load\n1,-90,0\n2,0,0\n3,0,90\n"}, "no value is positive"),
        ({"buses": "bus,generation,load,slack\n1,900,0,1\n2,0,0,0\n3,0,90,0\n"}, "not the 900"),
        ({"buses": "bus,generation,load,DC\n1,90,0,0\n2,0,0,25\n3,0,90,0\n"}, "Not used: 'DC'"),
        ({"buses": "bus,type,generation,load\n1,2,0,0\n2,1,60,0\n3,0,0,90\n"}, "(2 is slack)"),
        ({"generators": "bus,Pg,Number\n1,30,2\n2,10,1\n3,10,2\n"}, "Not used: 'Number'"),
        ({"generators": "bus,Pg,Category\n1,90,Existing\n2,10,Proposed\n"}, "Not used: 'Category'"),
    ],
)
def test_power_that_may_be_misread_is_warned_of(folder, tables, warning):
    source = folder(**{"buses": "bus,load\n1,0\n2,0\n3,90\n", "lines": LINES} | tables)
    assert warning in "\n".join(lv.load(source).warnings)
