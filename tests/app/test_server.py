"""What a server keeps, and whom it answers."""

import gc
import json
import re
import socket
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.client import HTTPConnection
from threading import Barrier, Event

import pytest

from lodf_viz.app.serving import grid_cache, open_grid, waitress_server
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.app.serving.server import Server
from lodf_viz.embedding.field import build_field
from tests.app.client import text_of, waiting

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither gunicorn nor ulimit")


def scene_from(port, query):
    """Each request has a connection of its own, so any worker may get it."""
    while True:
        connection = HTTPConnection("127.0.0.1", port, timeout=100)
        connection.request("GET", f"/api/scene?{query}")
        answer = json.load(connection.getresponse())
        connection.close()
        if "pending" not in answer:
            return answer


def test_a_panel_fills_again_after_its_outcome_has_left_the_cache(client, monkeypatch):
    monkeypatch.setattr("lodf_viz.app.serving.server._SCENE_BYTES", 0)
    server, link = Server(), "grid=case30&study=screen&order=2"

    def panel(query):
        return text_of(json.loads(b"".join(waiting(lambda: server.link_response(query))))["updates"]["panel"])

    first = panel(link)
    others = {panel(f"{link}&margin={margin}") for margin in range(open_grid._OUTCOMES_PER_GRID + 2)}
    assert "If this fails" in first and first not in others
    assert panel(link) == first


def test_a_slow_picture_holds_up_nobody_elses(monkeypatch):
    started, released = Event(), Event()

    def field_on_release(surface):
        started.set()
        assert released.wait(20)
        return build_field(surface)

    monkeypatch.setattr("lodf_viz.scene.drawn_grid.build_field", field_on_release)
    server = Server()

    def answer(query):
        return json.loads(b"".join(waiting(lambda: server.link_response(query))))

    with ThreadPoolExecutor(1) as other_user:
        slow = other_user.submit(answer, "grid=case30&fail=7&view=field")
        assert started.wait(20)
        assert answer("grid=case5&fail=2")["scene"]["summary"]
        released.set()
        assert slow.result()["scene"]["view"] == "field"


@posix_only
def test_any_of_four_workers_sends_the_panel_of_the_map_that_it_sends(client):
    links = ["grid=case30&study=screen", "grid=case57&study=screen&order=2"]
    expected = {link: client.scene(link) for link in links}
    assert len({text_of(answer["updates"]["panel"]) for answer in expected.values()}) == 2
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [sys.executable, "-m", "gunicorn", "--workers=4", "--preload", f"--bind=fd://{listener.fileno()}"]
        with subprocess.Popen([*command, "lodf_viz.app:server"], pass_fds=[listener.fileno()]) as workers:
            try:
                with ThreadPoolExecutor(6) as users:
                    answers = users.map(lambda link: scene_from(listener.getsockname()[1], link), 12 * links)
                    assert list(answers) == [expected[link] for link in 12 * links]
            finally:
                workers.terminate()


def test_a_grid_that_leaves_the_cache_is_freed_with_its_studies(monkeypatch):
    monkeypatch.setattr(grid_cache, "_LINE_BUDGET", 2.5 * grid_cache._OVERHEAD_LINES)
    monkeypatch.setenv("LODF_VIZ_MAX_PAGE_LINES", "1")
    server, solvers = Server(), []
    for size in range(3, 7):
        for more in ("study=screen", "study=cascade&fail=1", "study=watch&watch=1", "fail=1&part=geometric"):
            query = f"grid=square:{size}&{more}"
            list(waiting(lambda query=query: server.link_response(query)))
        waiting(lambda query=query: server.export("page.html", query, None))
        solvers.append(weakref.ref(server.result(query).drawn.solver))
    gc.collect()
    assert [solver() is not None for solver in solvers] == [False] * 2 + [True] * 2


@pytest.mark.parametrize(
    ("host", "allowed", "status"),
    [
        ("localhost:8050", "", 200),
        ("127.0.0.1", "", 200),
        ("[::1]:8050", "", 200),
        ("grids.example", "", 403),
        ("localhost.grids.example", "", 403),
        ("127.0.0.1.grids.example:8050", "other.example", 403),
        ("Grids.example:443", "other.example, grids.example", 200),
    ],
)
@pytest.mark.parametrize("path", ["/", "/api/ping", "/_dash-layout"])
def test_a_loopback_server_refuses_a_foreign_name(monkeypatch, host, allowed, status, path):
    monkeypatch.setenv("LODF_VIZ_HOSTS", allowed)
    response = create_app(host="127.0.0.1").server.test_client().get(path, headers={"Host": host})
    assert response.status_code == status
    assert status == 200 or "LODF_VIZ_HOSTS" in response.text


def test_a_server_for_a_class_answers_to_any_name():
    client = create_app(host="0.0.0.0").server.test_client()
    assert client.get("/api/ping", headers={"Host": "lectern"}).status_code == 200


@posix_only
def test_with_few_file_handles_latecomers_wait_their_turn():
    command = f'ulimit -n 256 && exec "{sys.executable}" -m lodf_viz --no-browser --port 0'
    with ExitStack() as stack:
        server = stack.enter_context(
            subprocess.Popen(command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        )
        stack.callback(server.terminate)
        port, everyone = int(re.search(r":(\d+)/", server.stdout.readline())[1]), Barrier(300)

        def visit(_):
            connection = HTTPConnection("127.0.0.1", port, timeout=100)
            stack.callback(connection.close)
            connection.connect()
            everyone.wait(100)
            connection.request("GET", "/assets/icon.svg")
            response = connection.getresponse()
            return response.status, response.read()[:4]

        with ThreadPoolExecutor(300) as users:
            assert set(users.map(visit, range(300))) == {(200, b"<svg")}
        assert "30 buses" in scene_from(port, "grid=case30")["scene"]["summary"]
        server.terminate()
        assert server.stderr.read() == ""


def test_on_windows_the_sockets_fit_select(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert waitress_server.connection_limit() < 500
