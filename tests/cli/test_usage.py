"""Tables for people, files, and refusals."""

import csv
import errno
import io
import os
import re
from pathlib import Path

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.cli import terminal


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("outage case5 2", r"line 2 \(1–4\) fails.*\n3 +1 +5 +−226.5 +−104.1 +\+122.4 +0.6552\n"),
        ("outage case5 2 --faces", r"2 domains.*counter-clockwise +\+122.4 +0\n.* clockwise +−64.4 +0\n"),
        ("outage case118", r"intact.*and 171 lines with less flow"),
        ("outage case30 25-26 --faces", r"no cycle flows.*Note: The grid is cut into 2 islands: 3.5 MW"),
        ("outage case30 9-11", r"line 13 \(9–11\) fails, and no flow changes"),
        ("screen case5 --top 1", r"3 \(1–5\) +6 \(4–5\) +194 %.*Note: No rating"),
        ("cascade case5 2", r"3 lines lost in 3 steps, and 280.0 MW shed"),
        ("info case300", r"Cycles +112 \(110 with parallel lines merged\).*Planar +no"),
        ("--version", re.escape(lv.__version__)),
        ("--help", r"outage.*screen.*cascade.*matrix.*plot.*info"),
        ("help screen", r"--rank"),
    ],
)
def test_people_get_a_short_answer(run, words, expected):
    status, out, _ = run(*words.split())
    assert status == 0
    assert re.search(expected, out, re.DOTALL)
    assert len(out.splitlines()) < 45


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("outag case5 2", "Did you mean `lodf-viz outage`"),
        ("screne", "Did you mean `lodf-viz screen`"),
        ("fail case5 2", "The commands are outage"),
        ("--json info case5", "the command comes first"),
        ("case31", "Did you mean case3"),
        ("missing.m", "no such file"),
        ("--coords places.csv", "need a grid"),
        ("outage", "required: GRID"),
        ("cascade case5", "required: LINE"),
        ("outage case5 99 --json", "no line '99'"),
        ("outage case5 --json -- -2", "no line '-2'"),
        ("outage case5 --scale 2", "LINE=FACTOR"),
        ("outage case5 --scale 2=nan", "a finite number"),
        ("outage case5 --scale 2=0.5 --scale 2=3", "more than once"),
        ("outage case5 --snapshot 1", "snapshot"),
        ("screen case5 --order 3", "--order"),
        ("screen case5 --top -1", "top"),
        ("cascade case5 2 --margin -1", "margin"),
        ("matrix case5 -o lodf.xlsx", ".npy, .csv"),
        ("plot case5 -o figure", ".html, .svg"),
        ("plot case5 -o nowhere/figure.svg", "no folder nowhere"),
        ("plot case5 99 -o figure.svg", "no line '99'"),
        (f"plot case5 -o {'x' * 300}.svg", "Cannot write"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_nothing(run, tmp_path, words, expected):
    status, out, err = run(*words.split())
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert expected in err
    assert not list(tmp_path.iterdir())


def test_the_app_gets_its_grid_and_options(run, monkeypatch):
    calls = []
    monkeypatch.setattr(
        "lodf_viz.app.serving.waitress_server.serve",
        lambda grid, source, *rest: calls.append((grid and grid.name, *rest)),
    )
    assert run().status == run("--port", 8123, "case14", "--no-browser", "--host", "localhost").status == 0
    assert calls == [(None, "127.0.0.1", None, True), ("case14", "localhost", 8123, False)]


def test_names_cannot_steer_the_terminal(run, strict_json, graphml):
    name = "a\x9b2J\u202eb"
    path = graphml([(name, "b"), ("b", "c"), ("c", name)])
    printed = run("outage", path).out + run("outage", path, "\x1b[2J").err + run("info", "\x1b[2J.m").err
    assert r"a\x9b2J\u202eb" in printed
    assert printed.replace("\n", "").isprintable()
    assert name in {line["from"] for line in strict_json("outage", path)["lines"]}


def test_columns_line_up_under_wide_letters():
    assert terminal.table(("Bus", "MW"), [("東京", 5), ("Köln", 100)], names=1) == [
        "Bus    MW",
        "東京    5",
        "Köln  100",
    ]


def test_progress_waits_then_goes_to_stderr_only(capsys, monkeypatch):
    now = [0]
    monkeypatch.setattr(terminal, "monotonic", lambda: now[0])
    with terminal.progress() as report:
        for now[0] in range(10):
            report(now[0] / 10, "Working")
    assert capsys.readouterr() == ("", " 10 %  Working\n 60 %  Working\n")


def test_on_a_terminal_progress_is_wiped_before_a_message(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "_PATIENCE", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    with pytest.raises(KeyboardInterrupt), terminal.progress() as report:
        report(0.5, "Working")
        raise KeyboardInterrupt
    assert capsys.readouterr().err == f"\r 50 %  Working\r{' ' * 14}\r"


@pytest.mark.parametrize("words", ["screen case30 --json", "matrix case30 -o m.npy", "plot case5 -o p.html"])
def test_long_work_reports_progress(run, monkeypatch, words):
    monkeypatch.setattr(terminal, "_PATIENCE", 0)
    status, out, err = run(*words.split())
    assert (status, "%" in out, "%" in err) == (0, False, True)


def test_the_matrix_is_the_same_in_both_formats(run):
    assert run("matrix", "case5", "-o", "m.npy").status == run("matrix", "case5", "-o", "M.CSV").status == 0
    rows = list(csv.reader(Path("M.CSV").read_text("utf-8-sig").splitlines()))
    assert np.array(rows)[1:, 1:].astype(float) == pytest.approx(np.load("m.npy"))
    assert 186.79 * np.load("m.npy")[:, 1] == pytest.approx([64.4, -186.79, 122.39, 64.4, 64.4, -122.39], abs=0.01)


@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.png", b"\x89PNG"), ("a.html", b"<!DOCTYPE")]
)
def test_plot_writes_the_format_that_the_name_asks_for(run, tmp_path, name, start):
    assert run("plot", "case5", "-o", name, 2).status == 0
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert Path(name).read_bytes().startswith(start)


def test_plot_shows_the_event_view_and_dual(run):
    for name in ("a.svg", "a.html"):
        assert run("plot", "case5", "1-4", "--scale", "1=2", "--view", "field", "--dual", "-o", name).status == 0
    for words in ("field line", "dual distance", "failed", "reactance changed"):
        assert words in Path("a.svg").read_text("utf-8")
    assert "fail=2&scale=1:2&view=field&dual=1" in Path("a.html").read_text("utf-8")


def test_plot_draws_both_decay_charts(run):
    assert run("plot", "case30", "7", "--view", "decay", "-o", "a.svg").status == 0
    assert all(title in Path("a.svg").read_text("utf-8") for title in ("|Δf| (MW)", "|ΔF| (MW)"))
    assert "cuts nothing" in run("plot", "case30", "--view", "decay", "-o", "b.svg").err
    assert "beside every view" in run("plot", "case30", "7", "--view", "decay", "-o", "b.html").err


def test_a_page_beyond_its_limit_says_so(run, monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_PAGE_LINES", "5")
    assert "one event only" in run("plot", "case5", "-o", "a.html").out


def test_the_output_never_replaces_the_input(run):
    Path("lines.csv").write_text("from,to,x\n1,2,1\n")
    assert "would be lost" in run("matrix", "lines.csv", "-o", "./lines.csv").err
    assert Path("lines.csv").read_text() == "from,to,x\n1,2,1\n"


@pytest.mark.parametrize("grid", [".", "lines.csv"])
@pytest.mark.parametrize("ends", ["from,to", "bus0,bus1"])
def test_the_output_never_replaces_a_table_that_the_input_brings_along(run, grid, ends):
    Path("lines.csv").write_text(f"name,{ends},x\na,1,2,1\n")
    Path("buses.csv").write_text("name\n1\n2\n" if "bus0" in ends else "bus,p\n1,5\n2,-5\n")
    assert "would be lost" in run("matrix", grid, "-o", "buses.csv").err
    assert [run("matrix", grid, "-o", "lodf.csv").status for _ in range(2)] == [0, 0]


def test_a_full_disk_leaves_the_older_file(run, monkeypatch, tmp_path):
    class FullDiskFile(io.FileIO):
        def write(self, content):
            super().write(b"half")
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("a.svg").write_text("older")
    monkeypatch.setattr("lodf_viz.support.atomic.open", FullDiskFile, raising=False)
    status, _, err = run("plot", "case5", "-o", "a.svg")
    assert (status, "Cannot write a.svg" in err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]
