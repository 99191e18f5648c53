"""What tables are taken to mean, and what is said about it."""

from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook

import lodf_viz as lv
from lodf_viz.readers.preview import preview
from lodf_viz.readers.tables.roles import answer
from tests.readers.cases import TRIANGLE_FLOWS, bundles, flows, refusal, write

TYPED = bundles(Path(__file__).parent / "typed.txt")
BUSES = "bus,generation,load\n1,90,0\n2,0,0\n3,0,90\n"
LINES = "from,to,x\n1,2,0.1\n2,3,0.1\n1,3,0.1\n"


def warnings_of(source):
    return "\n".join(lv.load(source).warnings)


@pytest.mark.parametrize("name", TYPED)
def test_a_grid_has_the_flows_of_a_nodal_solve_however_it_is_typed(tmp_path, name):
    incidence = np.eye(4)[[0, 0, 1, 2, 1]] - np.eye(4)[[1, 2, 2, 3, 3]]
    weighted = incidence / np.array([[0.06], [0.24], [0.18], [0.03], [0.12]])
    right = weighted @ np.linalg.pinv(incidence.T @ weighted) @ [150, -10, -100, -40]
    paths = [write(tmp_path, file, text) for file, text in TYPED[name].items()]
    assert np.sort(np.abs(flows(paths))) == pytest.approx(np.sort(np.abs(right)), abs=0.02)
    # Whoever confirms the guesses in the dialog must get what they were shown.
    columns = {c.key: answer(c.role or "ignore", c.unit) for table in preview(paths).tables for c in table.columns}
    confirmed = preview(paths, columns)
    assert not confirmed.is_uncertain and flows(confirmed.grid) == pytest.approx(flows(paths))


@pytest.mark.parametrize(
    ("headings", "cells", "per_unit"),
    [
        ("x (pu on 50 MVA)", "0.1", 0.1),
        ("x (%),base MVA", "12,300", 0.04),
        ("X (ohm),kV", "48.4,220", 0.1),
        ("X (ohm at 220 kV)", "48.4", 0.1),
        ("X (ohm/km),length (m),kV", "0.4,121000,220", 0.1),
        ("X (ohm/mile),length (miles),kV", "0.4,121,220", 0.1),
        ("L (mH/km),Länge / km,kV", "1,100,100", np.pi / 10),
        ("Z,R", "0.5,0.3", 0.4),
        ("G,B", "5,-15", 0.06),
        ("voltage,length,circuits", "380000,144.4,2", 0.0125),
    ],
)
def test_a_reactance_becomes_per_unit(folder, headings, cells, per_unit):
    grid = lv.load(folder(lines=f"from,to,{headings}\n1,2,{cells}\n"))
    assert grid.reactance == pytest.approx([per_unit])
    assert grid.base_mva == (50 if "50 MVA" in headings else 100)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"buses": "bus,pg,pd,Xyz\n1,90,0,1\n2,0,0,7\n3,0,90,2\n"}, "buses.csv: Not used: 'Xyz'"),
        ({"extra": "foo,bar\n1.5,7.5\n2.5,1.5\n"}, "extra.csv: Not read"),
        ({"dc_lines": "from,to,MW\n1,3,20\n"}, "1 DC line"),
        ({"buses": "bus,pg,pd,ref\n1,90,0,1\n2,0,0,1\n3,0,90,1\n"}, "generate nothing: '2' and '3'"),
        ({"lines": "from,to,x,tap\n1,2,1,-2\n2,3,1,0\n1,3,1,0\n"}, "-2 is no tap ratio"),
        ({"lines": "from,to,x,shift\n1,2,1,2\n2,3,1,3\n1,3,1,1\n"}, "every line a phase shifter"),
        ({"lines": "from,to\n1,2\n2,3\n1,3\n"}, "each gets 1"),
        ({"lines": LINES + "1,4,1\n4,3,1\n"}, "added: bus '4'"),
        ({"loads": "bus,load\n3,10\n"}, "added to that of buses.csv"),
        ({"buses": "bus,pg,Summer load,Winter load\n1,90,0,0\n2,0,0,0\n3,0,90,99\n"}, "'Winter load' is not used"),
        ({"buses": "bus,pg,pd\n1,0,0\n2,10,0\n3,0,90\n"}, "No bus is marked as the slack"),
    ],
)
def test_what_may_have_changed_the_flows_is_a_warning(folder, files, words):
    assert warnings_of(folder(buses=BUSES, lines=LINES)) == ""
    assert words in warnings_of(folder(**files))


def test_what_no_dc_flow_depends_on_is_no_warning(folder):
    buses = "bus,Pg,Qg,Pd,Qd,|V|,area\n1,90,1,0,1,1.05,1\n2,0,1,0,1,1,1\n3,0,1,90,1,1,2\n"
    grid = lv.load(folder(buses=buses, lines=LINES, gencost="model,n,c1\n2,2,14.5\n"))
    assert grid.warnings == () and "'Qg', 'Qd', '|V|' and 'area'" in " ".join(grid.notes)


def test_generation_in_two_tables_counts_once_if_it_is_the_same(folder):
    assert lv.load(folder(buses=BUSES, lines=LINES, gen="bus,pg\n1,50\n1,40\n")).generation.tolist() == [90, 0, 0]


def test_generators_without_a_dispatch_share_the_load(folder):
    grid = lv.load(folder(loads="bus,load\n3,90\n", lines=LINES, gen="bus,Pmax\n1,200\n2,100\n"))
    assert grid.generation.tolist() == [60, 30, 0] and "by their capacities" in grid.warnings[0]


def test_unknown_power_is_asked_for_and_never_made_up(folder):
    assert '--column "buses.csv:Peak=load"' in refusal(folder(buses="bus,Peak\n1,0\n2,0\n3,90\n", lines=LINES))


@pytest.mark.parametrize(("codes", "slack"), [("3211", 0), ("1233", 0), ("1200", 0), ("0211", 0), ("2311", 1)])
def test_the_code_for_the_slack_follows_from_the_buses(folder, codes, slack):
    rows = "".join(
        f"{bus},{code},{power}\n" for bus, code, power in zip("1234", codes, ["5,0", "9,0", "0,30", "0,9"], strict=True)
    )
    grid = lv.load(folder(buses="bus,type,pg,pd\n" + rows, lines=LINES + "3,4,1\n"))
    assert grid.reference_buses.tolist() == [slack]


def test_a_bus_of_type_4_takes_its_lines_and_its_load_with_it(folder):
    grid = lv.load(folder(buses="bus,type,pd\n1,3,0\n2,4,5\n3,1,90\n", lines=LINES))
    assert grid.line_ids == ("3",) and flows(grid) == pytest.approx([90])


def test_a_feeder_gives_its_loads_beside_its_lines(folder):
    assert flows(folder(feeder="from,to,x,P (kW),Q (kvar)\n1,2,1,100,60\n2,3,1,90,40\n")) == pytest.approx([0.19, 0.09])


def test_a_map_extract_is_a_map(folder):
    lines = "line_id,bus0,bus1,voltage,length,geometry\na,1,2,380,50000,'LINESTRING(8 50,9 50)'\n"
    buses = "bus_id,voltage,x,y\n1,380,8,50\n2,380,9,50\n3,220,9,50\n"
    grid = lv.load(folder(buses=buses, lines=lines, transformers="transformer_id,bus0,bus1\nt,2,3\n"))
    assert grid.geographic and grid.line_ids == ("a", "t") and "typical" in grid.warnings[0]


def test_a_matrix_that_was_written_into_the_folder_is_no_grid(folder):
    assert (
        flows(folder(buses=BUSES, lines=LINES, lodf="LODF,1,2,3\n1,-1,-1,1\n2,-1,-1,1\n3,1,1,-1\n")) == TRIANGLE_FLOWS
    )


def test_the_power_in_a_workbook_of_andes_is_per_unit(tmp_path):
    book = Workbook()
    for title, (headings, *rows) in {
        "Bus": [["Vn"], [230], [230], [230]],
        "PQ": [["bus", "p0"], [3, 0.9]],
        "Slack": [["bus", "p0"], [1, 0]],
        "Line": [["bus1", "bus2", "x", "Sn"], [1, 2, 0.1, 100], [2, 3, 0.2, 200], [1, 3, 0.1, 100]],
        "GENCLS": [["bus", "M"], [1, 4]],
    }.items():
        sheet = book.create_sheet(title)
        for row in [["idx", "u", "name", *headings], *([idx, 1, "", *row] for idx, row in enumerate(rows, 1))]:
            sheet.append(row)
    book.save(tmp_path / "case.xlsx")
    assert flows(tmp_path / "case.xlsx") == TRIANGLE_FLOWS and warnings_of(tmp_path / "case.xlsx") == ""


@pytest.mark.parametrize(("name", "code_page"), [("russian", "cp1251"), ("chinese", "gbk"), ("japanese", "cp932")])
def test_headings_tell_the_code_page(tmp_path, name, code_page):
    grid = lv.load([write(tmp_path, file, text.encode(code_page)) for file, text in TYPED[name].items()])
    assert grid.demand.tolist() == [0, 60, 100, 40] and code_page in grid.notes[0]
    assert grid.generation[1] == 50 and "only by its values" not in "".join(grid.warnings)


def test_buses_that_are_spelled_alike_are_a_warning(folder):
    assert "'Mill' and 'Mill.' are two buses" in warnings_of(folder(lines="from,to,x\nMill,Bay,1\nBay,Mill.,1\n"))


def test_power_whose_buses_are_not_found_is_never_replaced_by_a_random_dispatch(folder):
    assert "no column 'bus' among 'Pg' and 'Pd'" in refusal(folder(power="Pg,Pd\n90,0\n0,90\n", lines=LINES))
