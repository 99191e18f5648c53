"""IEEE CDF, PSLF, PowerWorld and PowerModels: the same ring in each, and then what is each one's own."""

import re
import shutil

import pytest

import lodf_viz as lv
from tests.readers.cases import TRIANGLE, TRIANGLE_FLOWS, flows, refusal, write
from tests.readers.oracles import has_note, has_warning
from tests.readers.ring import AUX, CDF, CONCISE_AUX, FLOWS, POWERMODELS, PSLF

FILES = {"a.cdf": CDF, "a.epc": PSLF, "a.aux": AUX, "concise.aux": CONCISE_AUX, "a.json": POWERMODELS}


@pytest.mark.parametrize(("suffix", "end", "encoding"), [("", "\n", "utf-8"), (".txt", "\r\n", "utf-16")])
@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_flows_of_the_ring(tmp_path, name, suffix, end, encoding):
    grid = lv.load(write(tmp_path, name + suffix, FILES[name].replace("\n", end).encode(encoding)))
    assert flows(grid) == FLOWS
    assert grid.line_ids == (("1", "4", "10") if name == "a.json" else ("1-2-1", "2-3-1", "1-3-1"))
    assert grid.rating.tolist() == [250, 0, 90]
    assert grid.bus_names[0].startswith("Köln 1")
    assert not grid.warnings


@pytest.mark.parametrize("name", FILES)
def test_a_file_cut_within_a_record_is_refused(tmp_path, name):
    text = FILES[name]
    assert "cut short" in refusal(write(tmp_path, name, text[: text.rindex("90") + 1]))


@pytest.mark.parametrize("name", FILES)
def test_a_bad_number_is_refused_with_its_place(tmp_path, name):
    text = re.sub(r"0\.1(0000)?\b(?=,? )", '"O.1"' if name == "a.json" else "O.1", FILES[name], count=1)
    assert re.search(r"(line \d+|branch '1').*O\.1", refusal(write(tmp_path, name, text)))


@pytest.mark.parametrize("name", ["a.epc", "a.aux"])
def test_longitude_and_latitude_place_a_bus(tmp_path, name):
    grid = lv.load(write(tmp_path, name, FILES[name]))
    assert grid.geographic
    assert grid.positions[0].tolist() == [6.9, 50.9]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub(" +", " ", text),
        lambda text: re.sub(r"(?m)^   (\d)", r"\1", text),
        lambda text: re.sub(r"(?<= )0\.0(?= )", "   ", text),
        lambda text: text.replace("3 ITEMS", "57 ITEMS"),
        lambda text: text.replace(" ", "\xa0"),
    ],
    ids=["single blanks", "shifted", "blank fields", "wrong count", "no-break spaces"],
)
def test_cdf_is_read_in_or_out_of_its_columns(tmp_path, change):
    assert flows(write(tmp_path, "a.txt", change(CDF))) == FLOWS


def test_cdf_gives_the_flows_of_powsybl(tmp_path, pypowsybl):
    path = write(tmp_path, "a.txt", CDF.replace("0.05 ", "0.0  ").replace("ö", "o").replace("115", "230"))
    network = pypowsybl.network.load(path)
    pypowsybl.loadflow.run_dc(network, pypowsybl.loadflow.Parameters(distributed_slack=False))
    assert flows(path) == pytest.approx([*network.get_lines().p1, *network.get_2_windings_transformers().p1])


def test_pslf_three_windings_are_a_star(tmp_path):
    three = '1 "" 230 2 "" 230 "T" "" : 1 1 0 "" 0 0 0 "" 0 3 "" 115 1 1 50 0 0.15 0 0.2 0 0.25 230 230 115 0 0 0 70'
    text = PSLF.replace("generator data", f"{three}{' 0' * 9} 1 1 1 1\ngenerator data")
    grid = lv.load(write(tmp_path, "a.epc", text))
    assert grid.line_ids[3:] == ("1-2-3-T w1", "1-2-3-T w2", "1-2-3-T w3")
    assert grid.reactance[3:] == pytest.approx([0.1, 0.2, 0.3])


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.epc", PSLF.replace("\nend", '\n1 "" 230 9 "" 500 "1" "" : 1\nend'), "DC lines"),
        ("a.aux", AUX + "DATA (DCTransmissionLine, [BusNum])\n{\n1\n}", "DC lines"),
        ("a.aux", AUX + "SCRIPT\n{\nScale(LOAD, FACTOR, [2], SYSTEM);\n}", "scripts are not run"),
        ("a.aux", AUX.replace('"YES"', '"NO"').replace(" 80\n", " 95\n"), "Made the reference"),
        ("a.json", POWERMODELS.replace('"dcline": {', '"dcline": {"1": {"pf": 0.1}'), "dcline"),
        ("a.cdf", CDF.replace("1.250", "-2.00"), "Tap ratios"),
    ],
    ids=lambda value: value[:20],
)
def test_what_may_have_changed_the_flows_is_a_warning(tmp_path, name, text, words):
    assert has_warning(lv.load(write(tmp_path, name, text)), words)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.cdf", re.sub(" +", " ", CDF.replace("0.0      0.0     80.0", "80.0")), "neither all there"),
        ("a.aux", 'DATA (Contingency, [CTGLabel])\n{\n"one"\n}', "no whole PowerWorld case"),
        ("a.aux", AUX + "DATA (3WXFormer, [BusIdentifier])\n{\n1\n}", "three-winding"),
        ("a.aux", AUX.replace("LoadSMW", "Other"), "field mw: the value is missing"),
        ("a.aux", AUX.replace('"Köln 1"', "Köln 1"), "do not fit the block's fields"),
        ("a.json", f'{{"multinetwork": true, "nw": {{"1": {POWERMODELS}}}}}', "several PowerModels networks"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_cause(tmp_path, name, text, cause):
    assert cause in refusal(write(tmp_path, name, text))


def test_of_a_case_in_several_formats_the_matpower_file_is_read(tmp_path):
    (folder := tmp_path / "case").mkdir()
    for name, text in {"a.m": TRIANGLE, "a.epc": PSLF, "a.aux": AUX}.items():
        write(folder, name, text)
    grid = lv.load(shutil.make_archive(folder, "zip", folder))
    assert flows(grid) == TRIANGLE_FLOWS
    assert has_note(grid, "Not read", "a.aux", "a.epc")


def test_tables_are_read_rather_than_their_copy_in_another_format(tmp_path):
    write(tmp_path, "buses.csv", "bus,generation,load\nA,90,0\nB,0,0\nC,0,90\n")
    write(tmp_path, "lines.csv", "from,to,x\nA,B,0.1\nB,C,0.1\nA,C,0.1\n")
    write(tmp_path, "a.epc", PSLF)
    assert flows(tmp_path) == TRIANGLE_FLOWS
