import re

import numpy as np
import pytest

from lodf_viz.readers.ucte import read_ucte
from tests.readers.oracles import assert_same_flows, flows, has_note, has_warning, powsybl_ucte, refusal

CASE = """\
##C 2007.05.01
Two countries, joined through an X-node and through a line
##N
##ZDE
DNORD_11 Köln         0 3 400.00 0.00000 0.00000 -500.00 0.00000 0.00000 -900.00 900.000 -900.00
DMITT_11              0 0        300.000 0.00000 0.00000 0.00000
DMITT_12              0 0        50.0000 0.00000 0.00000 0.00000
DMITT_21              0 0        120.000 0.00000 0.00000 0.00000
DSUED_21              0 0        80.0000 0.00000 0.00000 0.00000
##ZFR
FEST  1               0 2 400.00 100.000 0.00000 -250.00 0.00000 0.00000 -400.00 900.000 -900.00
##ZXX
XDE_FR11              1 0        0.00000 0.00000 0.00000 0.00000
##L
DNORD_11 DMITT_11 1 0 1.0000 12.000 10.00000   2000
DMITT_11 DNORD_11 2 1 1.0000 18.000 10.00000   1000
DNORD_11 DMITT_11 3 8 1.0000 12.000 10.00000   2000
DMITT_11 DMITT_12 1 2 0.0000 0.0000 0.000000
DNORD_11 DMITT_12 1 7 0.0000 0.0000 0.000000
DMITT_12 XDE_FR11 1 0 0.5000 7.0000 0.000000   2000
XDE_FR11 FEST  1  1 0 0.5000 9.0000 0.000000   2000
FEST  1  DNORD_11 1 0 0.5000 30.000 0.000000   2000
DMITT_21 DSUED_21 1 0 0.5000 8.0000 0.000000   1000
##T
DMITT_21 DMITT_11 1 0 231.0 400.0 600.0 0.2000 11.000 0.000000 0.0000   1500
DNORD_11 DSUED_21 1 0 410.0 225.0 600.0 0.2000 35.000 0.000000 0.0000    900
DNORD_11 DSUED_21 2 8 410.0 225.0 600.0 0.2000 35.000 0.000000 0.0000    900
##R
"""
X_NODES = ("XFR_ES11", "XFR_ES12")


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "case.uct").write_bytes(text.encode(encoding))
        return tmp_path / "case.uct"

    return write


@pytest.mark.peers
@pytest.mark.parametrize(
    "regulation",
    [
        "",
        "DMITT_21 DMITT_11 1 1.500 10   4\n",
        "DNORD_11 DSUED_21 1                    1.200 60.00 16  -7       ASYM\n",
        "DNORD_11 DSUED_21 1                    1.200 90.00 16   9       SYMM\n",
        "DNORD_11 DSUED_21 1                    1.200 70.00 16   9       SYMM\n",
        "DMITT_21 DMITT_11 1 1.500 10  -3       0.800 90.00 16   5       ASYM\n",
    ],
)
def test_flows_are_those_of_powsybl(write, regulation):
    path = write(CASE + regulation)
    assert_same_flows(read_ucte(path), powsybl_ucte(path), couplers=True)


@pytest.mark.peers
def test_a_tiny_reactance_is_raised_as_powsybl_does(write):
    path = write(CASE.replace("1.0000 12.000", "0.0000 0.0000"))
    assert_same_flows(read_ucte(path), powsybl_ucte(path), couplers=True)
    assert has_note(read_ucte(path), "0.05 Ω")


@pytest.mark.peers
@pytest.mark.parametrize("status", ["0", "8", None])
def test_an_x_nodes_load_counts_only_while_one_side_is_missing(write, status):
    text = CASE.replace("1 0        0.00000", "1 0        40.0000")
    path = write(re.sub(r"(XDE_FR11 FEST  1  1) 0(.*\n)", rf"\1 {status}\2" if status else "", text))
    assert_same_flows(read_ucte(path), powsybl_ucte(path), couplers=True)
    assert has_note(read_ucte(path), "X-nodes") == bool(status)


def test_an_open_line_between_x_nodes_leaves_their_injections(write):
    nodes = "".join(f"{code}              1 0        40.0000 0.00000 0.00000 0.00000\n" for code in X_NODES)
    lines = "".join(f"{code} FEST  1  1 0 0.5000 9.0000 0.000000   2000\n" for code in X_NODES)
    text = CASE.replace("##L\n", f"{nodes}##L\n{lines}{' '.join(X_NODES)} 1 8 0.5000 9.0000 0.000000   2000\n")
    grid = read_ucte(write(text))
    assert [flows(grid)[f"{code} FEST  1 1"] for code in X_NODES] == pytest.approx([-40, -40])


@pytest.mark.parametrize("record", ["DMITT_12    ", "XDE_FR11 FEST", "DNORD_11 DSUED_21 1"])
def test_records_below_a_comment_are_kept(write, record):
    expected = flows(read_ucte(write(CASE)))
    grid = read_ucte(write(CASE.replace(f"\n{record}", f"\n##C\nChanged on Monday\n{record}")))
    assert flows(grid) == expected
    assert has_warning(grid, "##C")


def test_a_coupler_carries_what_its_busbar_needs(write):
    flow = flows(read_ucte(write(CASE)))
    assert flow["DMITT_11 DMITT_12 1"] == pytest.approx(50 + flow["DMITT_12 XDE_FR11 1"])


def test_names_ratings_and_capacities_are_kept(write):
    grid = read_ucte(write(CASE))
    assert (grid.bus_ids[0], grid.bus_names[0]) == ("DNORD_11", "Köln")
    assert grid.rating[:3] == pytest.approx([np.sqrt(3) * 380 * 2, np.sqrt(3) * 380, 0])
    assert grid.capacity[[0, 5]].tolist() == [900, 400]


def test_without_a_slack_node_the_largest_generator_is_the_reference(write):
    grid = read_ucte(write(CASE.replace("0 3 400", "0 2 400")))
    assert grid.reference_buses.tolist() == [0]
    assert has_note(grid, "reference", "DNORD_11")


@pytest.mark.parametrize(("end", "encoding"), [("\r\n", "cp1252"), ("  \r", "utf-8-sig"), ("\n\n", "utf-16")])
def test_files_as_people_save_them_give_the_same_grid(write, end, encoding):
    expected = flows(read_ucte(write(CASE)))
    grid = read_ucte(write(CASE.replace("##L", "##l").replace("\n", end), encoding))
    assert flows(grid) == expected
    assert grid.bus_names[0] == "Köln"


def test_errors_come_together(write):
    text = CASE.replace("FEST  1  DNORD_11", "FEST  1  DNIRG_11").replace("7.0000", "      ")
    message = refusal(read_ucte, write(text.replace("DNORD_11 DMITT_11 3", "DNORD_11 DMITT_11 1")))
    assert "case.uct, line 22, field node 2: bus 'DNIRG_11' does not exist" in message
    assert "line 20, field reactance: the value is missing" in message
    assert "'DNORD_11 DMITT_11 1' is repeated" in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CASE[: CASE.index("35.000") + 1], "cut short"),
        (CASE.replace("Köln         0", "Köln        0"), "columns"),
        (CASE.replace("1.0000 18.000", "1.0 18.000"), "columns"),
        (CASE[: CASE.index("##L")], "no line in service"),
        (CASE.replace("DMITT_21 DSUED_21", "DMITT_11 DSUED_21"), "joins 380 kV to 220 kV"),
        ("from,to,x\n", "no ##N block"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_refusal_names_its_cause(write, text, cause):
    assert cause in refusal(read_ucte, write(text))


def test_an_open_element_may_name_a_deleted_node(write):
    expected = flows(read_ucte(write(CASE)))
    assert flows(read_ucte(write(CASE.replace("DMITT_11 3 8", "DGONE_11 3 8")))) == expected
