"""Tables whose plainest reading gives wrong flows: each is read right, or warned of."""

import pytest

import lodf_viz as lv
from tests.readers.cases import flows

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
        (lines("x,Type", "0.1,Line", "0.1,Line", "0.1,Open tie"), "'Open tie'"),
        (lines("x,Category", "0.1,Existing", "0.1,Existing", "0.1,Candidate"), "'Candidate'"),
        (lines("x,Decommissioning year", "0.1,", "0.1,", "0.1,2001"), "count as in service"),
        (lines("x,Capacitor X", "0.1,0", "0.1,0", "0.2,0.1"), "Not used: 'Capacitor X'"),
        (LINES + "\nTransformers\nfrom,to,MVA,X (pu)\n1,3,400,0.12\n", "not on 'MVA'"),
    ],
)
def test_lines_that_may_be_misread_are_warned_of(folder, table, warning):
    assert warning in "\n".join(lv.load(folder(buses=BUSES, lines=table)).warnings)


def test_megawatts_at_a_bus_are_not_passed_over_for_one_word(folder):
    buses = "bus,generation,load,Heat pumps (MW)\n1,90,0,0\n2,0,0,5\n3,0,90,0\n"
    assert "Not used: 'Heat pumps (MW)'" in "\n".join(lv.load(folder(buses=buses, lines=LINES)).warnings)
