"""``lv.explore`` in a real JupyterLab: directly, and through the proxy that a hub uses."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.driving import _PLACE, _SETTLED

pytestmark = [pytest.mark.slow, pytest.mark.peers]

ROOT = Path(__file__).parents[2]
PREFIX = "/user/ada/"
CELLS = [
    "import lodf_viz as lv\nexplorer = lv.explore('case30', height=560)",
    "import threading\nprint(explorer.outage.failed_ids, sum(t.name == 'lodf-viz' for t in threading.enumerate()))",
]


@pytest.fixture(params=["directly", "through a hub's proxy"])
def notebook_url(request, tmp_path):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    cells = [*map(nbformat.v4.new_code_cell, CELLS)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "study.ipynb")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | dict.fromkeys(folders, str(tmp_path / "jupyter")) | {"PYTHONPATH": str(ROOT)}
    if request.param != "directly":
        environment["JUPYTERHUB_SERVICE_PREFIX"] = PREFIX
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", f"--ServerApp.base_url={PREFIX}"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly", "--LabApp.expose_app_in_browser=True"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with subprocess.Popen([sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=environment) as process:
        try:
            about = tmp_path / "jupyter" / f"jpserver-{process.pid}.json"
            while not (about.exists() and about.read_text().endswith("}")):
                assert process.poll() is None
                time.sleep(0.2)
            server = json.loads(about.read_text())
            yield f"{server['url']}lab/tree/study.ipynb?token={server['token']}", request.param != "directly"
        finally:
            process.terminate()


def test_a_clicked_line_is_read_in_the_next_cell(browser, notebook_url):
    url, is_proxied = notebook_url
    page = browser.new_page(viewport={"width": 1500, "height": 1100}, reduced_motion="reduce")
    page.set_default_timeout(120_000)
    page.goto(url)
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'")
    cells = page.locator(".jp-Notebook .jp-CodeCell")

    def run(cell):
        cells.nth(cell).locator(".cm-content").click()
        page.keyboard.press("Control+Enter")

    address = ""
    for line in ("10", "25"):
        run(0)
        element = page.wait_for_selector(f"iframe[title='lodf-viz']:not([src='{address}'])")
        address, app = element.get_attribute("src"), element.content_frame()
        assert address.startswith(f"{PREFIX}proxy/") == is_proxied
        app.wait_for_function(_SETTLED)
        x, y = app.evaluate(_PLACE, line)
        element.click(position={"x": x, "y": y})
        expect(app.locator("#summary")).to_contain_text(f"Line {line} ")
        expect(app.locator("#chart .js-plotly-plot")).to_be_attached()
        run(1)
        # One server, however often the cell has run.
        expect(cells.nth(1).locator(".jp-OutputArea-output")).to_have_text(f"('{line}',) 1")
    page.close()
