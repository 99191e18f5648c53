"""A script written against the command line of 0.2.0 keeps working."""

import pytest

import lodf_viz as lv
from tests.release.commands import flags, run
from tests.release.recording import assert_kept, recorded_0_2
from tests.release.v0_2 import commands, saved


@pytest.mark.parametrize("command", recorded_0_2("flags"))
def test_flags_stay(command):
    assert set(recorded_0_2("flags")[command]) <= set(flags(command))


@pytest.mark.parametrize("command", recorded_0_2("commands"))
def test_json_keeps_its_keys_and_numbers(command):
    assert_kept(recorded_0_2("commands")[command], commands.document(command))


@pytest.mark.parametrize("ending", saved.ENDINGS)
def test_convert_writes_the_same_grid(ending, tmp_path):
    file = tmp_path / f"valley.{ending}"
    assert run("convert {grid} --coords {coords}", "-o", file)[0] == 0
    assert_kept(recorded_0_2("grids")[file.name], saved.contents(file))


def test_convert_takes_columns(tmp_path):
    assert run(f"convert {{tables}} {commands.COLUMNS}", "--output", tmp_path / "grid.json")[0] == 0
    assert_kept(recorded_0_2("numbers")["columns"], saved.fields(lv.load(tmp_path / "grid.json")))


def test_layout_auto_sets_the_positions_aside():
    given, automatic = (
        commands.document(f"outage {{grid}} 4 --coords {{coords}} --faces {more}") for more in ("", "--layout auto")
    )
    assert given["buses"] != automatic["buses"] and automatic["crossings"] == 0


def test_each_new_option_of_plot_gives_its_own_picture(tmp_path):
    pictures = []
    for more in ("", "--view sum", "--view inputs", "--view decay", "--layout auto"):
        assert run(f"plot {{grid}} 4 --coords {{coords}} {more}", "-o", tmp_path / "picture.png")[0] == 0
        pictures.append((tmp_path / "picture.png").read_bytes())
    assert len(set(pictures)) == len(pictures)


@pytest.mark.parametrize(
    ("command", "name"), [("convert {grid}", "grid.txt"), ("convert {tables} --column No=x", "a.m")]
)
def test_a_refusal_has_status_2_and_writes_nothing(command, name, tmp_path):
    assert run(command, "-o", tmp_path / name)[0] == 2 and not (tmp_path / name).exists()
