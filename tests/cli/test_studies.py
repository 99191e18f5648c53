"""The commands that are derived from a study's parameters."""

import numpy as np
from pytest import approx

import lodf_viz as lv
from tests.nodal import nodal_flows
from tests.readers.hourly import written


def test_relieve_gives_events_that_outage_takes(run, strict_json):
    found = strict_json("relieve", "case39", "9", "--top", "1")
    assert [option["kind"] for option in found["options"]] == ["switch", "split", "shift", "redispatch"]
    assert (found["floor"], found["bottleneck"]) == (approx(0.77071, abs=1e-5), ["13", "26"])
    assert "Overloaded" in run("outage", "case39", "9").out
    for option in found["options"]:
        assert "Overloaded" not in run("outage", "case39", "9", "--event", option["event"]).out


def test_relieve_says_each_thing_once(run):
    text = run("relieve", "case39", "35").out
    assert text.count("No switching can help") == text.count("voltages") == text.count("further outage") == 1
    assert run("relieve", "case30").out.count("nothing to relieve") == 1
    assert "assumed" in run("relieve", "case39", "--trip", "32", "--margin", "0.1").out


def test_assess_takes_all_hours_unless_one_is_named(run, strict_json, tmp_path):
    folder = written(tmp_path / "grid", "a column per bus")
    whole, one = (strict_json("assess", folder, "lines", *more) for more in ([], ["--snapshot", "23"]))
    assert (len(whole["snapshots"]), len(one["snapshots"])) == (24, 1)
    assert not [warning for warning in whole["warnings"] if "snapshots" in warning]
    assert (
        [v["flow"] for v in whole["violations"] if v["snapshot"] == "23"]
        == [v["flow"] for v in one["violations"]]
        != []
    )
    assert run("assess", folder, "generators", "-o", "report.html").status == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "each in 24 snapshots from 0 to 23" in page and "only '0' is read" not in page


def test_assess_never_writes_over_its_list_and_writes_nothing_for_a_faulty_one(run, tmp_path):
    (tmp_path / "list.csv").write_text("name,action\na,fail 99\n")
    assert "would be lost" in run("assess", "case5", "list.csv", "-o", "list.csv").err
    refused = run("assess", "case5", "list.csv", "-o", "report.xlsx")
    assert refused.status == 2 and "row 2" in refused.err and not (tmp_path / "report.xlsx").exists()


def test_watch_takes_its_line_by_flag_or_first(run, strict_json):
    grid = lv.load("case30")
    before, after = (nodal_flows(grid, lv.Solver(grid).injections, out)[9] for out in ([6], [6, 39]))
    found = strict_json("watch", "case30", "6-8", "7")
    assert found == strict_json("watch", "case30", "7", "--watch", "10")
    assert (found["flow"], found["lines"][39]["threats"]) == approx((before, after - before))
    assert "strengthened" in run("watch", "case30", "10", "--by", "braess").out and run("watch", "case30").status == 2


def test_risk_scales_with_its_flag(run, strict_json):
    solver = lv.Solver(lv.load("case39"))
    expected = np.sqrt(((solver.ptdf() * 0.1 * solver.injections) ** 2).sum(axis=1))
    assert [line["std"] for line in strict_json("risk", "case39", "--uncertainty", "0.1")["lines"]] == approx(expected)
    assert "No line has even" in run("risk", "case39", "--uncertainty", "0").out
    assert "13 (6–11)" in run("risk", "case39", "9").out and run("risk", "case39", "--uncertainty", "-1").status == 2


def test_blocks_names_the_small_block_of_case30(run, strict_json):
    assert strict_json("blocks", "case30")["bridges"] == ["13", "16", "34"]
    assert "37, 38 and 39" in run("blocks", "case30").out
