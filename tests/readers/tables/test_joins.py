"""Which tables make the grid, which snapshot is read, and that no unused column passes in silence."""

from dataclasses import FrozenInstanceError

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lodf_viz as lv
from lodf_viz.readers import read
from lodf_viz.readers.preview import preview
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.tables.answers import Answers
from lodf_viz.readers.tables.decide import decide
from lodf_viz.readers.tables.delimited import text_tables
from lodf_viz.readers.tables.evidence import Evidence, Strength, weigh
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.signs import HARMLESS
from lodf_viz.readers.tables.vocabulary import WORDS
from tests.readers.cases import TRIANGLE_FLOWS, flows, refusal

BUSES = "bus,generation,load\n1,90,0\n2,0,0\n3,0,90\n"
LINES = "from,to,x\n1,2,0.1\n2,3,0.1\n1,3,0.1\n"
GENERATORS = "bus,generation\n1,90\n"
KNOWN_WORDS = sorted({word.rstrip("*") for words in WORDS.values() for word in words.split()[:4]})
HEADINGS = st.lists(st.sampled_from(KNOWN_WORDS) | st.text("abcdeklmnrst", min_size=2), min_size=1, max_size=3)


@settings(max_examples=300, deadline=None)
@given(HEADINGS.map(" ".join), st.sampled_from([(3, 7, 12), (0.4, 0, 2.5), ("old", "old", "removed")]), st.booleans())
def test_no_unused_column_escapes_the_warning(heading, cells, on_lines):
    frames = {
        "buses": pd.DataFrame({"bus": [*"ABC"], "generation": [90, 0, 0], "load": [0, 0, 90]}),
        "lines": pd.DataFrame({"from": [*"ABA"], "to": [*"BCC"], "x": 0.1}),
    }
    frame = frames["lines" if on_lines else "buses"]
    frame.insert(3, heading, cells, allow_duplicates=True)
    answers = Answers()
    try:
        warnings = "\n".join(read(frames, columns=answers).warnings)
    except lv.GridError:
        return
    column, words = answers.tables[on_lines].columns[3], parse_heading(heading)
    is_beside_reactance = on_lines and words.says("resistance", "susceptance", "conductance", "admittance", "y")
    is_beside_reactance |= on_lines and words.says("impedance", "xoverr")
    is_harmless = squeezed(heading) in HARMLESS.split() or (is_beside_reactance and not words.unknown)
    if column.role in ("", "ignore") and not is_harmless:
        assert repr(heading[:50])[:-1] in warnings


def test_all_unused_columns_are_in_one_warning(folder):
    buses = "bus,generation,load,Owner\n1,90,0,a\n2,0,0,a\n3,0,90,b\n"
    lines = "from,to,x,Type,Remarks\n1,2,0.1,HVDC cable,\n2,3,0.1,line,removed in 2020\n1,3,0.1,line,\n"
    (warning,) = lv.load(folder(buses=buses, lines=lines)).warnings
    assert all(heading in warning for heading in ("'Owner'", "'Type'", "'Remarks'"))


@pytest.mark.parametrize("heading", ["angle_diff", "capacity_factor", "loss_ratio", "temp_base"])
def test_one_known_word_does_not_make_a_role(folder, heading):
    grid = lv.load(folder(buses=BUSES, lines=f"from,to,x,{heading}\n1,2,0.1,0.9\n2,3,0.1,0\n1,3,0.1,0.95\n"))
    assert flows(grid) == TRIANGLE_FLOWS and not grid.rating.any() and heading in grid.warnings[0]


def test_a_large_tap_is_applied_with_a_warning(folder):
    grid = lv.load(folder(buses=BUSES, lines="from,to,x,tap\n1,2,0.1,1.6\n2,3,0.1,1\n1,3,0.1,1\n"))
    assert grid.reactance == pytest.approx([0.16, 0.1, 0.1]) and "far from 1" in grid.warnings[0]


@pytest.mark.parametrize("heading", ["Kituo", "Region", ""])
def test_the_join_picks_the_id_column_under_any_heading(folder, heading):
    assert flows(folder(buses=BUSES.replace("bus", heading), lines=LINES)) == TRIANGLE_FLOWS


def test_a_table_that_does_not_join_is_set_aside_with_a_note(folder):
    grid = lv.load(folder(buses=BUSES, lines=LINES, study="Option,Choice\nSolver,GLPK\nFirst hour,1\nSteps,24\n"))
    assert flows(grid) == TRIANGLE_FLOWS and grid.warnings == () and "study.csv: Not needed" in grid.notes[-1]


def test_limits_between_zones_are_no_lines(folder):
    grid = lv.load(folder(buses=BUSES, lines=LINES, exchange="from,to,capacity\nNorth,South,500\n"))
    assert flows(grid) == TRIANGLE_FLOWS and grid.warnings[0].startswith("exchange.csv: Not read")


def test_many_problems_come_with_the_reading_and_the_option_that_changes_it(folder):
    path = folder(buses=BUSES, lines="from,to,x\n" + "1,2,high\n" * 300)
    assert "lines.csv:x=x" in refusal(path) and "--column" in refusal(path) and preview([path]).is_uncertain


def test_a_later_finding_does_not_erase_a_doubt_but_an_answer_does():
    found = [Evidence(1, "load", Strength.VALUES, "by values"), Evidence(1, "load", Strength.CHECKED, unit="kW")]
    assert (weigh(found).reason, weigh(found).unit) == ("by values", "kW")
    assert not weigh([Evidence(1, "load", Strength.ANSWER), *found]).reason


def test_the_mapping_is_frozen_and_leaves_the_tables_as_they_were():
    tables = text_tables(b"from,to,w\n1,2,0.1\n2,3,0.2\n", "a.csv", "a.csv", Problems("a.csv"))
    mapping = decide(tables, Answers())
    assert [question.column.heading for question in mapping.questions] == ["w"]
    assert [column.role for column in tables[0].columns] == ["", "", ""]
    with pytest.raises(FrozenInstanceError):
        mapping.tables[0].columns[2].evidence = ()


HOURS = [f"h{hour}" for hour in range(24)]
SNAPSHOTS = {
    "a column per bus": "hour,2,3\n" + "".join(f"h{hour},0,{90 + hour}\n" for hour in range(24)),
    "a column per hour": f"bus,{','.join(HOURS)}\n3,{','.join(str(90 + hour) for hour in range(24))}\n",
    "rows per hour": "hour,bus,load\n" + "".join(f"h{hour},2,0\nh{hour},3,{90 + hour}\n" for hour in range(24)),
}


@pytest.mark.parametrize("form", SNAPSHOTS)
def test_hours_become_the_snapshots(folder, form):
    path = folder(generators=GENERATORS, lines=LINES, load=SNAPSHOTS[form])
    first = lv.load(path)
    assert flows(first) == TRIANGLE_FLOWS and first.snapshots == tuple(HOURS) and "--snapshot" in first.warnings[0]
    for snapshot in ("h5", 5, -19):
        grid = lv.load(path, snapshot=snapshot)
        assert (grid.snapshot, grid.demand.sum(), grid.warnings) == ("h5", 95, ())
    assert "no snapshot 'noon'" in refusal(path, snapshot="noon")


def test_load_and_generation_follow_one_snapshot(folder):
    path = folder(generation="hour,1,2\na,90,0\nb,10,20\n", lines=LINES, load="hour,2,3\nb,0,30\na,0,90\n")
    grid = lv.load(path, snapshot="b")
    assert (grid.generation.tolist(), grid.demand.tolist()) == ([10, 20, 0], [0, 0, 30])
    assert lv.load(path).demand.tolist() == [0, 0, 90]


def test_a_remark_on_some_parallel_lines_is_no_case(folder):
    lines = "from,to,x,comment\n1,2,0.2,new\n2,3,0.2,new\n1,3,0.2,new\n1,2,0.2,\n2,3,0.2,\n1,3,0.2,\n"
    assert lv.load(folder(buses=BUSES, lines=lines)).line_count == 6


def test_a_dispatch_of_zeros_without_a_slack_is_warned_of(folder):
    buses = "bus,Pmax,wind,load\n1,200,0,0\n2,50,0,0\n3,0,0,90\n"
    assert "No bus is marked as the slack" in lv.load(folder(buses=buses, lines=LINES)).warnings[0]


def test_tables_without_hours_have_no_snapshots(folder):
    assert "has no snapshots" in refusal(folder(buses=BUSES, lines=LINES), snapshot=1)


@pytest.mark.parametrize("lines", [LINES, "from,to,x\n0,1,0.1\n1,2,0.1\n0,2,0.1\n"])
def test_buses_without_ids_are_their_rows_with_a_warning(tmp_path, lines):
    (tmp_path / "a.csv").write_text("Pg,Pd\n90,0\n0,0\n0,90\n")
    (tmp_path / "b.csv").write_text(lines)
    grid = read(tmp_path)
    assert lv.Solver(grid).flows == pytest.approx([30, 30, 60])
    assert "'row number' is read as bus, since no column names the buses" in grid.warnings[0]


@pytest.mark.parametrize("heading", ["I_max", "I max", "Imax", "max", "T_max"])
def test_the_most_of_something_else_is_never_taken_for_megawatts_in_silence(heading):
    lines = pd.DataFrame({"from": [1, 2, 1], "to": [2, 3, 3], "x": 0.1, heading: 1.2})
    grid = read({"lines": lines})
    assert not grid.rating.any() or any(f"'{heading}' is read as rating" in text for text in grid.warnings)
