"""What the solver assumed reaches the user of every command, and the page."""

import pytest

import lodf_viz as lv
from lodf_viz.scene import DrawnGrid

CASE = """function mpc = joined
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 60 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 30 0 0 0 1 100 1 99 0; 2 30 0 0 0 1 100 1 99 0];
mpc.branch = [1 2 0 0 0 0 0 0 0 0 1 -360 360; 1 3 0 0.1 0 0 0 0 0 0 1 -360 360; 2 3 0 0.2 0 0 0 0 0 0 1 -360 360];
"""
NOTE = "Reference buses 1 and 2 are joined without reactance"


@pytest.fixture
def case(tmp_path):
    (path := tmp_path / "joined.m").write_text(CASE)
    return path


@pytest.mark.parametrize("words", [["info"], ["outage", "2"], ["screen"], ["cascade", "2"]], ids=lambda words: words[0])
def test_commands_say_that_references_are_joined_without_reactance(run, strict_json, case, words):
    command = [words[0], case, *words[1:]]
    assert NOTE in " ".join(run(*command).out.split())
    assert any(NOTE in note for note in strict_json(*command)["notes"])


def test_the_drawn_grid_carries_the_same_note(case):
    assert any(NOTE in note for note in DrawnGrid(lv.embed(lv.load(case))).notes)
