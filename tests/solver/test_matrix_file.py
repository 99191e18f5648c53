import csv
import shutil
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from lodf_viz import GridError, Solver, load
from lodf_viz.solver import write_matrix


@pytest.fixture(scope="module")
def solver():
    return Solver(load("case300"))


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_npy_file_holds_the_matrix_even_past_the_dense_limit(solver, tmp_path, monkeypatch):
    expected = solver.lodf()
    monkeypatch.setenv("LODF_VIZ_MAX_DENSE_BYTES", "100")
    write_matrix(solver, tmp_path / "lodf.NPY")
    np.testing.assert_allclose(np.load(tmp_path / "lodf.NPY"), expected, atol=1e-10)


def test_the_csv_file_holds_the_matrix_with_ids(solver, tmp_path):
    write_matrix(solver, tmp_path / "lodf.csv")
    header, *rows = read_csv(tmp_path / "lodf.csv")
    assert tuple(header[1:]) == tuple(row[0] for row in rows) == solver.grid.line_ids
    values = [[float(cell or "nan") for cell in row[1:]] for row in rows]
    np.testing.assert_allclose(values, solver.lodf(), atol=1e-10)


def test_ids_stay_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", " @a", 'a,"b"', "Köln;=2", "banana", "-x\ny"]
    write_matrix(Solver(replace(load("case5"), line_ids=names)), tmp_path / "lodf.csv")
    header, *rows = read_csv(tmp_path / "lodf.csv")
    assert header[1:] == [row[0] for row in rows] == ["'=1+1", "' @a", *names[2:5], "'-x\ny"]


@pytest.mark.parametrize("name", ["lodf.npy", "lodf.csv"])
def test_cancelling_leaves_the_old_file_and_nothing_else(solver, tmp_path, name):
    def cancel(share, task):
        if share > 0.5:
            raise KeyboardInterrupt

    (tmp_path / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_matrix(solver, tmp_path / name, cancel)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_a_full_disk_is_noticed_first(solver, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=1000))
    with pytest.raises(GridError, match="needs up to 1 MB"):
        write_matrix(solver, tmp_path / "lodf.npy")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "cause"),
    [("lodf.txt", "End the name"), ("no/lodf.npy", "cannot write"), ("a.csv", "not an ordinary")],
)
def test_an_unusable_path_is_refused(solver, tmp_path, name, cause):
    (tmp_path / "a.csv").mkdir()
    with pytest.raises(GridError, match=cause):
        write_matrix(solver, tmp_path / name)
