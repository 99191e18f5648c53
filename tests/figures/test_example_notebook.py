"""The example notebooks run, and their own checks hold."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


@pytest.fixture
def outputs_of(tmp_path, monkeypatch):
    for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):  # The user's own kernel may be another Python.
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))

    def run(name):
        notebook = nbformat.read(ROOT / "examples" / name, as_version=4)
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        assert not any(cell.outputs for cell in code)
        NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
        return [output.get("data", {}) for cell in code for output in cell.outputs]

    return run


@pytest.mark.slow
def test_the_papers_figures(outputs_of):
    shown = outputs_of("dual_theory.ipynb")
    assert sum("application/vnd.plotly.v1+json" in data for data in shown) == 9
    assert any("<table>" in data.get("text/html", "") and "122.4" in data["text/html"] for data in shown)


@pytest.mark.peers
def test_the_study_of_a_pypsa_network(outputs_of):
    shown = outputs_of("riskiest_outage.ipynb")
    assert sum("image/png" in data for data in shown) == 1
    assert any("hours overloaded" in data.get("text/html", "") for data in shown)
