"""``lv.explore`` without a browser: from a script, from IPython, and behind a proxy."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import pytest

import lodf_viz as lv
from lodf_viz.app.serving import jupyter
from lodf_viz.app.serving.background_server import BackgroundServer
from lodf_viz.report.grid_source import GridSource
from lodf_viz.support.resources import DATA
from tests.app.test_editor import VERSION_1

ROOT = Path(__file__).parents[2]


def get(url, **headers):
    with build_opener(ProxyHandler({})).open(Request(url, headers=headers), timeout=60) as response:
        return response.read().decode()


def show(url, query):
    while "pending" in (answer := json.loads(get(f"{url}api/scene?{query}"))):
        pass
    return answer


def download(url, name):
    while (text := get(f"{url}api/download/{name}")).startswith('{"pending"'):
        pass
    return text


@pytest.fixture(autouse=True)
def opened(monkeypatch):
    """The addresses that a browser was asked to open."""
    urls = []
    monkeypatch.setattr("webbrowser.open", urls.append)
    return urls


def test_each_explorer_gives_what_its_page_was_sent_last(opened):
    with lv.explore("case30") as first, lv.explore(DATA / "lessons" / "triangle.m") as second:
        assert first.outage is None and second.grid.bus_count == 3
        for line in ("7", "10", "7"):  # The last comes from the cache.
            show(first.url, f"grid=case30&fail={line}")
            assert first.outage.failed_ids == (line,)
        assert second.outage is None
        show(second.url, "grid=case5&scale=2:0.5")
        show(second.url, "grid=nowhere")
        assert (second.grid.name, dict(second.outage.scaled)) == ("case5", {1: 0.5})
        assert sorted(opened) == sorted([first.url, second.url])
    assert first.outage.failed_ids == ("7",) and "closed" in repr(first)


@pytest.mark.parametrize("mode", ["mode=edit", "study=risk&fail=2&typical=1"])
def test_the_grid_comes_back_as_it_was_edited(mode):
    with lv.explore("case5") as explorer:
        assert not show(explorer.url, urlencode({"grid": "case5", "edit": VERSION_1}) + f"&{mode}")["problems"]
    assert explorer.grid.line_ids == ("1", "2", "4", "5", "7")


def test_closing_frees_the_port_and_the_threads():
    before = set(threading.enumerate())
    explorer = lv.explore(lv.load("case5"))
    show(explorer.url, "study=screen")
    explorer.close()
    explorer.close()
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()
    with pytest.raises(URLError):
        get(explorer.url)


def test_a_foreign_host_is_refused():
    with lv.explore("case5") as explorer, pytest.raises(HTTPError, match="403"):
        get(explorer.url, Host="hub.example")


@pytest.mark.parametrize(
    "host", ["m-s-1.us-west1-b.c.codatalab-user-runtimes.internal:8007", "8050-m-s-1.prod.colab.dev"]
)
def test_colabs_proxy_is_let_in_only_within_colab(monkeypatch, host):
    with lv.explore("case5") as explorer:
        with pytest.raises(HTTPError, match="403"):
            get(explorer.url, Host=host)
        monkeypatch.setitem(sys.modules, "google.colab", object())
        assert "lodf-viz" in get(explorer.url, Host=host)
        with pytest.raises(HTTPError, match="403"):
            get(explorer.url, Host="notcolab.dev")


def test_a_base_path_for_other_dash_apps_is_left_alone(monkeypatch):
    monkeypatch.setenv("DASH_URL_BASE_PATHNAME", "/mine/")
    with lv.explore("case5") as explorer:
        assert "Line 2" in show(explorer.url, "grid=case5&fail=2")["scene"]["summary"]
    assert os.environ["DASH_URL_BASE_PATHNAME"] == "/mine/"


def test_behind_a_proxy_the_page_follows_its_prefix_and_the_path_is_secret(monkeypatch):
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/ada/")
    server = BackgroundServer(lv.load("case5"), GridSource("case5"), jupyter.proxy())
    try:
        local = f"http://127.0.0.1:{server.port}/"
        secret = server.url.removeprefix(f"/user/ada/proxy/{server.port}/")
        addresses = re.findall(r'(?:src|href)="(.*?)"', get(local + secret, Host="hub.example"))
        assert len(secret) > 30 and addresses and all(address.startswith(server.url) for address in addresses)
        with pytest.raises(HTTPError, match="404"):
            get(local + "api/scene")
    finally:
        server.close()


def test_dashs_own_settings_come_before_the_hubs(monkeypatch):
    assert jupyter.proxy() is None
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/ada/")
    monkeypatch.setenv("DASH_REQUESTS_PATHNAME_PREFIX", "/ports/{port}")
    assert jupyter.proxy() == jupyter.Proxy("", "/ports/{port}/")
    monkeypatch.setattr(
        "dash._jupyter._jupyter_config", {"base_subpath": "/lab/", "server_url": "https://hub.example/"}
    )
    assert jupyter.proxy() == jupyter.Proxy("https://hub.example", "/lab/proxy/{port}/")


RUN_CELLS = """
import webbrowser
from IPython import InteractiveShell
webbrowser.open = lambda url: True
shell = InteractiveShell.instance()
shell.run_cell("import lodf_viz as lv; made = []")
for code, id_ in [("made += [lv.explore('case5'), lv.explore('case5')]", None)] * 2 + [
    ("made += [lv.explore('case5')]", "a"), ("made += [lv.explore('case5')]", "b"), ("made += [lv.explore()]", "a"),
]:
    shell.run_cell(code, cell_id=id_).raise_error()
print([int("closed" not in repr(explorer)) for explorer in shell.user_ns["made"]])
"""


@pytest.mark.slow
def test_running_a_cell_again_closes_only_its_own_explorers(tmp_path):
    environment = os.environ | {"IPYTHONDIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", RUN_CELLS], text=True, cwd=ROOT, env=environment)
    assert output.splitlines()[-1] == "[0, 0, 1, 1, 0, 1, 1]"


@pytest.mark.skipif(os.name == "nt", reason="sends Ctrl+C as a POSIX signal")
@pytest.mark.slow
def test_a_script_that_ends_serves_on_until_ctrl_c():
    script = (
        "import signal, webbrowser, lodf_viz as lv; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "webbrowser.open = lambda url: True; lv.explore('case5'); "
        # From here on it behaves like Python 3.12.1, which starts no thread once the script has ended.
        "import threading; threading.Thread.start = None"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        try:
            url = process.stdout.readline().split()[-1]
            assert "Ctrl+C" in process.stdout.readline()
            assert "Line 2" in show(url, "grid=case5&fail=2")["scene"]["summary"]
            assert not show(url, "grid=germany&study=screen&typical=1")["problems"]
            assert "<svg" in download(url, "figure.svg?grid=case5&fail=2")
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
