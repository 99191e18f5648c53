from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


def test_the_example_notebook_runs_and_its_own_checks_hold(tmp_path, monkeypatch):
    notebook = nbformat.read(ROOT / "examples" / "dual_theory.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code)
    for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):  # The user's own kernel may be another Python.
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in code for output in cell.outputs]
    assert sum("application/vnd.plotly.v1+json" in data for data in shown) == 9
    assert any("<table>" in data.get("text/html", "") and "122.4" in data["text/html"] for data in shown)
