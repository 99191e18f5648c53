"""A script written against the release's command line keeps working."""

import re
import subprocess
import sys

import pytest

from tests.release import commands, server
from tests.release.recording import COORDS, GRID, assert_kept, recorded


@pytest.mark.parametrize("command", recorded("flags"))
def test_flags_stay(command):
    assert set(recorded("flags")[command]) <= set(commands.flags(command))


@pytest.mark.parametrize("command", recorded("commands"))
def test_json_keeps_its_keys_and_numbers(command):
    assert_kept(recorded("commands")[command], commands.document(command))


def test_matrices_keep_their_form(tmp_path):
    assert_kept(recorded("matrices"), commands.matrices(tmp_path))


@pytest.mark.parametrize(
    ("ending", "view", "mark"),
    [("svg", "before", b"<svg"), ("pdf", "field", b"%PDF"), ("png", "after", b"PNG"), ("html", "cycle", b"<html")],
)
def test_plot_writes_each_format(ending, view, mark, tmp_path):
    file = tmp_path / f"picture.{ending}"
    assert commands.run("plot {grid} 4 --scale 9=0.5 --dual --coords {coords}", "--view", view, "-o", file)[0] == 0
    assert mark in file.read_bytes()[:1000]


@pytest.mark.parametrize(
    ("command", "status"), [("--version", 0), ("outage case5 99", 2), ("info no-such-grid.m", 2), ("screen", 2)]
)
def test_exit_statuses(command, status):
    assert commands.run(command)[0] == status


def test_without_a_command_the_app_serves_the_file():
    options = ["--coords", COORDS, "--host", "127.0.0.1", "--port", "0", "--no-browser"]
    link = "grid=file:valley&fail=2-5&dual=1&distance=hops"
    with subprocess.Popen([sys.executable, "-m", "lodf_viz", GRID, *options], stdout=subprocess.PIPE, text=True) as app:
        try:
            url = re.search(r"http://\S+", app.stdout.readline())[0]
            assert_kept(recorded("tables")[link], server.tables(url, link))
        finally:
            app.terminate()
