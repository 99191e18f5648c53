"""What public files in other tools' formats do, though the formats' manuals may not allow it."""

import re
from pathlib import Path

import pytest

import lodf_viz as lv
from tests.readers import ring
from tests.readers.cases import bundles, flows, refusal, write
from tests.readers.oracles import has_warning

CASES = bundles(Path(__file__).with_name("case_quirks.txt"))
FLOWS = {
    "aux-named-block": [55.0, 25.0, 35.0],
    "aux-old-windings": [26.508, 11.387, 16.427, 47.065, -14.879, -32.186],
    "cdf-blank-side": [54.545, 24.545, 35.455],
    "cdf-tape-line": [25.911, -4.089, 64.089],
    "cdf-touching-generation": [55.0, 25.0, 35.0],
    "epc-parallel-same-circuit": [41.875, 11.875, 21.875, 26.25],
    "raw-foot-mark-in-name": [38.966, 44.31, 51.034, 15.345, 34.655],
    "raw-open-branch-to-deleted-bus": [38.966, 44.31, 51.034, 15.345, 34.655],
}


def written(folder, case, change=lambda text: text):
    ((name, text),) = CASES[case].items()
    return write(folder, name, change(text))


@pytest.mark.parametrize("case", FLOWS)
def test_a_quirk_gives_the_right_flows(tmp_path, case):
    grid = lv.load(written(tmp_path, case))
    assert lv.Solver(grid).flows == pytest.approx(FLOWS[case], abs=1e-3)
    assert bool(grid.warnings) == (case == "epc-parallel-same-circuit")


@pytest.mark.parametrize("name", ["40' TOWER", "TOWER 40'", "40' X 60'"])
def test_a_raw_name_keeps_its_foot_mark(tmp_path, name):
    path = written(tmp_path, "raw-foot-mark-in-name", lambda text: text.replace("40' TOWER   ", name))
    assert lv.load(path).bus_names[1] == name


@pytest.mark.parametrize("heading", ["Load Bus(", 'Load "a factory" (', "Load\n(", "Stray words\nLoad Factory("])
def test_an_aux_block_is_known_by_its_type_and_not_its_name(tmp_path, heading):
    path = written(tmp_path, "aux-named-block", lambda text: text.replace("Load Factory(", heading))
    assert flows(path) == pytest.approx([55, 25, 35])


def test_an_aux_file_is_recognised_though_all_its_blocks_have_names(tmp_path):
    path = written(tmp_path, "aux-named-block", lambda text: text.replace(" (", " Mine("))
    assert flows(path) == pytest.approx([55, 25, 35])


def test_an_aux_record_that_replaces_another_is_a_warning(tmp_path):
    path = written(tmp_path, "aux-named-block", lambda text: text.replace('3 "1" "Closed" 60', '2 "1" "Closed" 90'))
    assert has_warning(lv.load(path), "replace an earlier one")


@pytest.mark.parametrize(
    ("case", "change", "cause"),
    [
        ("cdf-blank-side", lambda text: re.sub(" +", " ", text), "neither all there"),
        ("aux-old-windings", lambda text: text.replace('3 4 "1" "Closed" 0.08 "YES" 1.0', ""), "three-winding"),
        ("epc-parallel-same-circuit", lambda text: text.replace('2 "T2" 220.00 "1 " 1', '3 "" 220 "1" 2'), "repeated"),
        ("raw-open-branch-to-deleted-bus", lambda text: text.replace("2,4,'1 '", "2,77,'1 '"), "'77' does not exist"),
    ],
)
def test_what_cannot_be_told_apart_is_refused(tmp_path, case, change, cause):
    assert cause in refusal(written(tmp_path, case, change))


@pytest.mark.parametrize(
    ("before", "record"),
    [
        ("0 / END OF LOAD", "77,'1 ',0,1,1,20,0,0,0,0,0,1,1"),
        ("0 / END OF FIXED", "77,'1 ',0,5,0"),
        ("0 / END OF GENERATOR", "77,'1 ',60,0,99,-99,1.0,0,100,0,1,0,0,1,0,100,200,0,1,1"),
        ("0\n" * 14, "77,4,0,'1 ',1,1,1,0,0,2,'',0\n0,0.1,100\n1,0,0\n1,0"),
        ("0\n" * 14, "77,4,3,'1 ',1,1,1,0,0,2,'',0\n0,0.1,100,0,0.1,100,0,0.1,100\n1,0,0\n1,0,0\n1,0,0"),
    ],
    ids=["load", "shunt", "generator", "two windings", "three windings"],
)
def test_any_raw_record_out_of_service_may_name_a_deleted_bus(tmp_path, before, record):
    case = "raw-open-branch-to-deleted-bus"
    path = written(tmp_path, case, lambda text: text.replace(before, f"{record}\n{before}", 1))
    assert flows(path) == pytest.approx(FLOWS[case], abs=1e-3)


def test_so_may_a_record_in_the_other_formats(tmp_path):
    epc = re.sub(r'  2( "Bus: 2 " .*"2 " .*: 0)', r" 77\1", ring.PSLF)
    aux = re.sub(r'(?m)^2( .*"Open")', r"77\1", ring.AUX)
    assert (epc.count("\n 77 "), aux.count("\n77 ")) == (2, 2)
    assert flows(write(tmp_path, "a.epc", epc)) == ring.FLOWS
    assert flows(write(tmp_path, "a.aux", aux)) == ring.FLOWS
