"""What a table means that its headings alone do not tell: units, repeated rows, remarks, and other tables."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

import lodf_viz as lv
from lodf_viz.readers.preview import preview
from tests.readers.cases import flows, write

BUSES = "bus,generation,load\n1,90,0\n2,0,30\n3,0,60\n"
LINES = "from,to,x\n1,2,0.1\n2,3,0.2\n1,3,0.25\n"
TWO_LINES = "from,to,x\n1,2,0.1\n2,3,0.2\n"
GENERATORS = "bus,pg\n1,90\n"
WITH_IDS = "line,from,to,x\nA,1,2,0.1\nB,2,3,0.2\nC,1,3,0.25\n"


def nodal_flows():
    incidence = np.eye(3)[[0, 1, 0]] - np.eye(3)[[1, 2, 2]]
    weighted = incidence / np.array([[0.1], [0.2], [0.25]])
    return weighted @ np.linalg.pinv(incidence.T @ weighted) @ [90, -30, -60]


def with_column(table, *cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(table.splitlines(), cells, strict=True))


UNDERSTOOD = {
    "unit in the title": {"buses": "Bus data (all powers in kW)\nbus,pg,pd\n1,90000,0\n2,0,30000\n3,0,60000\n"},
    "unit in the file's name": {"buses": GENERATORS + "2,0\n3,0\n", "loads_kW": "bus,p\n2,30000\n3,60000\n"},
    "column of units": {"lines": "from,to,kV,x,unit\n1,2,220,48.4,ohm\n2,3,220,0.2,pu\n1,3,220,25,%\n"},
    "base in a column": {"buses": "bus,pg (pu),pd (pu),Base MVA\n1,1.8,0,50\n2,0,0.6,50\n3,0,1.2,50\n"},
    "table of settings": {
        "buses": "bus,pg (pu),pd (pu)\n1,9,0\n2,0,3\n3,0,6\n",
        "settings": "Parameter,Value,Unit\nBase power,10,MVA\nFrequency,50,Hz\n",
    },
    "ten thousand kW": {"buses": "节点,发电(万千瓦),负荷(万千瓦)\n1,9,0\n2,0,3\n3,0,6\n"},
    "milliohms": {"lines": TWO_LINES, "cables": "from,to,kV,X (mΩ)\n1,3,20,1000\n"},
    "own base": {"lines": TWO_LINES, "transformers": "from,to,rating,X (pu on own base)\n1,3,40,0.1\n"},
    "system base": {"lines": TWO_LINES, "transformers": "from,to,rating,Z (% on system base)\n1,3,40,25\n"},
    "voltage in the title": {"lines": TWO_LINES, "110 kV lines": "from,to,X (ohm)\n1,3,30.25\n"},
    "voltage above the rows": {"lines": "from,to,X (ohm)\n220 kV,,\n1,2,48.4\n2,3,96.8\n110 kV,,\n1,3,30.25\n"},
    "two columns of reactances": {"lines": "from,to,Line X,Transformer X\n1,2,0.1,\n2,3,0.2,\n1,3,,0.25\n"},
    "units under broken headings": {
        "lines": "Bus,Bus,R,X,Line code\nnl,nr,p.u.,p.u.,or tap\n1,2,0,0.1,1\n2,3,0,0.2,1\n1,3,0,0.2,1.25\n"
    },
    "formulas as headings": {"lines": LINES.replace(",x", ",$x_{ij}$ (p.u.)")},
    "table of taps": {"lines": TWO_LINES + "1,3,0.2\n", "transformers": "from,to,tap\n1,3,1.25\n"},
    "outages by id": {"lines": WITH_IDS + "D,1,3,0.5\n", "switching": "line,status\nD,open\n"},
    "reactances by id": {"lines": "line,from,to\nA,1,2\nB,2,3\nC,1,3\n", "data": "line,x\nA,0.1\nB,0.2\nC,0.25\n"},
    "breakers": {"lines": with_column(LINES + "1,3,1\n", "From breaker,To breaker", *["on,on"] * 3, "on,off")},
    "planned": {"lines": with_column(LINES + "1,3,1\n", "Status", *["existing"] * 3, "planned")},
    "hyphens in names": {
        "buses": "bus,pg,pd\nSaint-Denis,90,0\nLyon,0,30\nAix-en-Provence,0,60\n",
        "lines": "line,x\nSaint-Denis-Lyon,0.1\nLyon-Aix-en-Provence,0.2\nSaint-Denis-Aix-en-Provence 1,0.25\n",
    },
    "padded ids": {
        "buses": "bus,pg,pd\nK01,90,0\nK02,0,30\nK03,0,60\n",
        "lines": "from,to,x\nK1,K2,0.1\nK2,K3,0.2\nK1,K3,0.25\n",
    },
    "brackets for a minus": {"buses": "bus,Net MW\n1,90\n2,(30)\n3,(60)\n"},
    "lagging": {"buses": "bus,pg,Load (MVA),power factor\n1,90,0,1\n2,0,37.5,0.8 lag\n3,0,75,0.8 lagging\n"},
    "a lone unit": {"lines": "From  To  X\n          [%]\n1     2   10\n2     3   20\n1     3   25\n"},
    "subtotals": {"buses": BUSES.replace("3,0", "Subtotal,90,30\n3,0") + "Grand total,90,90\n"},
    "bus that only a generator has": {"buses": "bus,load\n2,30\n3,60\n", "generators": GENERATORS},
    "one table of everything": {
        "buses": None,
        "lines": None,
        "grid": "Type,Bus 1,Bus 2,X,MW\nLine,1,2,0.1,\nLine,2,3,0.2,\nLine,1,3,0.25,\nGenerator,1,,,90\n"
        "Load,2,,,30\nLoad,3,,,60\n",
    },
}
#: With the words of the warning.
ASSUMED = {
    "No voltage is given": {"lines": "from,to,X (ohm)\n1,2,10\n2,3,20\n1,3,25\n"},
    "'Wind' is not used": {"buses": "bus,Wind,Solar,Total generation,Load\n1,50,40,90,0\n2,0,0,0,30\n3,0,0,0,60\n"},
    "Not used: 'Generator at bus'": {"buses": with_column(BUSES, "Generator at bus", "yes", "no", "no")},
    "Not used: 'Zero-sequence reactance'": {"lines": with_column(LINES, "Zero-sequence reactance", 1, 1, 1)},
    "only '1' is read": {"buses": "hour,bus,p\n1,1,90\n1,2,-30\n1,3,-60\n2,1,10\n2,2,-5\n2,3,-5\n"},
    "both directions": {"lines": LINES + "2,1,0.1\n3,2,0.2\n3,1,0.25\n"},
    "500 kW pump": {"buses": "Without the 500 kW pump\n" + BUSES},
    "added to 'Load 1'": {"buses": "bus,pg,Load 1,Load 2\n1,90,0,0\n2,0,10,20\n3,0,60,0\n"},
    "change from a ratio": {"lines": "from,to,x,Tap (%)\n1,2,0.1,\n2,3,0.25,-20\n1,3,0.2,25\n"},
    "'Fuel cell (MW)'": {"buses": with_column(BUSES, "Fuel cell (MW)", 0, 5, 0)},
    "Positive values": {"buses": BUSES + "Note: Positive values are loads\n"},
    "not on 'MVA base'": {"buses": "bus,load\n2,30\n3,60\n", "generators": "bus,pg (pu),MVA base\n1,0.9,500\n"},
    "1 DC line": {"lines": with_column(LINES + "1,3,1\n", "Type", "AC", "AC", "AC", "HVDC")},
    "a base is stated": {"buses": "Base: 100 MVA\nbus,pg,pd\n1,0.9,0\n2,0,0.3\n3,0,0.6\n"},
    "too large for per unit": {
        "lines": "from,to,kV,x\n1,2,220,48.4\n2,3,220,96.8\n",
        "transformers": "from,to,x\n1,3,0.25\n",
    },
    "typical": {"lines": "bus0,bus1,voltage,cables,length\n1,2,380,6,20\n2,3,380,3,20\n1,3,380,6,50\n"},
    "'HVDC import (MW)'": {"buses": with_column(BUSES, "HVDC import (MW)", 0, 20, 0)},
    "'No. of units'": {"buses": with_column(BUSES, "No. of units", 2, 0, 0)},
    "'Series capacitor'": {"lines": with_column(LINES, "Series capacitor", 0, 0.05, 0)},
    "Not used: 'Remarks'": {"lines": with_column(LINES, "Remarks", "", "double circuit", "")},
    "line 1-2 is out of service": {"lines": LINES + "Note: line 1-2 is out of service\n"},
    "without the factor": {"buses": BUSES.replace("load", "load (10^3 MW)")},
    "'Cable length' is not used": {
        "lines": "from,to,kV,X (ohm/km),Length,Cable length\n1,2,220,1,10,1\n2,3,220,1,20,0\n1,3,220,1,25,0\n"
    },
}


def grid_with(folder, files):
    return lv.load(folder(**{name: text for name, text in ({"buses": BUSES, "lines": LINES} | files).items() if text}))


@pytest.mark.parametrize("name", UNDERSTOOD)
def test_it_has_the_flows_of_a_nodal_solve_without_a_warning(folder, name):
    grid = grid_with(folder, UNDERSTOOD[name])
    assert sorted(flows(grid)) == pytest.approx(sorted(nodal_flows()), abs=1e-3)
    assert grid.warnings == ()


@pytest.mark.parametrize("words", ASSUMED)
def test_what_is_assumed_or_left_out_is_named(folder, words):
    grid = grid_with(folder, ASSUMED[words])
    assert flows(grid) == pytest.approx(nodal_flows(), abs=1e-3)
    assert words in "\n".join(grid.warnings)


def test_small_powers_without_a_unit_are_asked_about(folder):
    path = folder(buses="bus,P\n1,0.9\n2,-0.3\n3,-0.6\n", lines=LINES)
    assert preview([path]).is_uncertain and "buses.csv:P=injection (pu)" in lv.load(path).warnings[0]
    assert flows(lv.load(path, columns={"P": "injection (pu)"})) == pytest.approx(nodal_flows(), abs=1e-3)


def test_an_answer_does_not_drop_another_load_in_silence(folder):
    path = folder(buses=with_column(BUSES, "Export", 0, 5, 0), lines=LINES)
    assert "'load' is not used" in lv.load(path, columns={"Export": "load"}).warnings[0]
    assert lv.load(path, columns={"Export": "load", "load": "load"}).demand.tolist() == [0, 35, 60]


@pytest.mark.parametrize("columns", [{"x": "banana"}, {"load": "load (ohm)"}, {"buses.csv:": "cats"}, {"no": "load"}])
def test_a_preview_keeps_its_guesses_when_an_answer_is_refused(folder, columns):
    found = preview([folder(buses=BUSES, lines=LINES)], columns)
    assert found.error and found.grid is None
    assert [c.role for table in found.tables for c in table.columns] == ["bus", "generation", "load", "from", "to", "x"]


def test_a_folder_s_texts_are_read_and_its_subfolders_named(tmp_path):
    write(tmp_path, "homework.txt", LINES)
    write(tmp_path, "nodes.md", "|bus|P|\n|---|---|\n|1|90|\n|2|-30|\n|3|-60|\n")
    (tmp_path / "more").mkdir()
    write(tmp_path / "more", "loads.csv", "bus,load\n2,5\n")
    grid = lv.load(tmp_path)
    assert flows(grid) == pytest.approx(nodal_flows(), abs=1e-3) and grid.warnings == ("Not read: more/.",)


def test_an_added_file_that_says_nothing_is_named(tmp_path):
    paths = [write(tmp_path, name, text) for name, text in (("a.csv", LINES), ("b.csv", BUSES), ("c.csv", "foo,baz\n"))]
    assert lv.load(paths).warnings[0].startswith("c.csv: Not read")


def test_a_tap_that_is_shown_in_per_cent_is_a_ratio(tmp_path):
    book = Workbook()
    for row in (["from", "to", "x", "tap"], [1, 2, 0.2, 1.05]):
        book.active.append(row)
    book.active["D2"].number_format = "0%"
    book.save(tmp_path / "grid.xlsx")
    assert lv.load(tmp_path / "grid.xlsx").reactance == pytest.approx([0.21])


def test_a_pandas_table_may_have_a_column_for_each_bus():
    buses = pd.DataFrame({"A": [90, 0], "C": [0, 30], "D": [0, 60]}, index=["generation", "load"])
    lines = pd.DataFrame({"from": [*"ACA"], "to": [*"CDD"], "x": [0.1, 0.2, 0.25]})
    assert flows(lv.load({"buses": buses, "lines": lines})) == pytest.approx(nodal_flows(), abs=1e-3)
