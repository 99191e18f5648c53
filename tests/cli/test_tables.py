import shlex

import pytest


@pytest.fixture
def tables(tmp_path):
    (tmp_path / "buses.csv").write_text("bus,Peak day\n1,0\n2,0\n3,90\n")
    (tmp_path / "lines.csv").write_text("from,to,x\n1,2,1\n2,3,1\n1,3,1\n")
    return "lines.csv"


def test_the_option_in_the_message_opens_the_table(run, strict_json, tables):
    refused = run("info", tables)
    assert refused.status == 2 and "'bus' and 'Peak day'" in refused.err
    option = shlex.split(refused.err[refused.err.index("--column") :].partition(" (in Python")[0])
    lines = strict_json("outage", tables, *option)["lines"]
    assert [line["flow_before"] for line in lines] == pytest.approx([30, 30, 60])


@pytest.mark.parametrize("command", ["info", "outage", "screen", "cascade"])
def test_warnings_stand_apart_and_are_in_the_json(run, strict_json, tables, command):
    words = [command, tables, *["1"] * (command == "cascade"), "--column", "Peak day=load"]
    answer = strict_json(*words)
    (warning,) = answer["warnings"]
    assert warning in answer["notes"] and run(*words).out.endswith(f"\n\nWARNING: {warning}\n")


def test_a_column_needs_a_role_and_a_grid(run):
    assert "HEADING=ROLE" in run("info", "case5", "--column", "Peak").err
    assert "--column needs a grid" in run("--column", "Peak=load").err
