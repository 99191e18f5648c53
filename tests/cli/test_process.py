"""The command as a process: its imports, pipes, encodings and signals."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def start(*words, python=(), **environment):
    return subprocess.Popen(
        [sys.executable, *python, "-m", "lodf_viz", *map(str, words)],
        cwd=Path(__file__).parents[2],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [("--help", {"numpy"}), ("outage case5 2", {"dash", "plotly", "matplotlib", "shapely", "networkx"})],
)
def test_a_command_imports_only_what_it_needs(words, unwanted):
    _, err = start(*words.split(), python=("-X", "importtime")).communicate()
    imported = {line.rpartition("|")[2].strip() for line in err.decode().splitlines()}
    assert "lodf_viz.cli" in imported
    assert not imported & unwanted


def test_an_ascii_terminal_gets_plain_signs(graphml):
    process = start("outage", graphml([("Köln", "b"), ("b", "c"), ("c", "Köln")]), "b-c", PYTHONIOENCODING="ascii")
    out, err = process.communicate()
    assert (process.returncode, err) == (0, b"")
    assert "(b-c) fails" in out.decode("ascii")


@posix
def test_a_closed_pipe_ends_the_command_quietly():
    with start("outage", "texas", "--json") as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_command_leaves_no_file_and_no_traceback(tmp_path, number):
    # A shell may have started the tests with Ctrl+C ignored, which a child would inherit.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with start("matrix", "square:50", "-o", tmp_path / "lodf.csv") as process:
        signal.signal(signal.SIGINT, before)
        assert b"%" in process.stderr.readline()
        assert list(tmp_path.iterdir())
        process.send_signal(number)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 128 + number
    assert not list(tmp_path.iterdir())
