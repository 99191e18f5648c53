import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Server

pytestmark = pytest.mark.slow


def test_an_old_answer_never_paints_over_a_newer_one(visit):
    user = visit("grid=case30")
    held = []
    user.page.route("**/api/scene?*fail=10", lambda route: held.append(route))
    with user.page.expect_request("**/api/scene?*fail=10"):
        user.page.mouse.click(*user.place("10"))
    user.click("12")
    held[0].fulfill(response=user.page.request.get(held[0].request.url))
    user.page.wait_for_timeout(300)
    assert user.summary.startswith("Line 12 ") and user.state["fail"] == "12"


def test_the_page_says_when_the_server_is_gone_and_recovers(visit):
    with Server("--port", "0") as first:
        user = visit("grid=case30", url=first.url)
    user.page.mouse.click(*user.place("10"))
    expect(user.page.locator("#offline")).to_be_visible()
    with Server("--port", str(first.port)):
        expect(user.page.locator("#summary")).to_contain_text("Line 10 ")
        expect(user.page.locator("#offline")).to_be_hidden()
        user.page.close()
    user.complaints[:] = [text for text in user.complaints if "ERR_CONNECTION" not in text]


def test_a_taken_port_is_avoided_unless_it_was_asked_for(server):
    with ExitStack() as stack:
        with suppress(OSError):
            stack.enter_context(socket.create_server(("127.0.0.1", 8050)))
        assert stack.enter_context(Server()).port != 8050
    command = [sys.executable, "-m", "lodf_viz", "--no-browser", "--port", str(server.port)]
    refused = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert refused.returncode == 2 and "is in use" in refused.stderr


def test_ctrl_c_ends_a_server_that_has_worked_without_a_complaint(visit, capfd):
    with Server("--port", "0") as server:
        visit("grid=case30&fail=7&view=field", url=server.url).page.close()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
    assert capfd.readouterr().err == ""


def test_the_app_works_under_a_path(visit, monkeypatch):
    monkeypatch.setenv("DASH_URL_BASE_PATHNAME", "/grids/")
    with Server("--port", "0") as server:
        user = visit("lesson=1&lesson_step=2", url=server.url).click("3")
        expect(user.page.locator("#verdict")).to_contain_text("Right")
        assert "/grids/?" in user.page.url
        user.page.close()


def test_a_response_that_is_cut_off_after_the_map_hides_the_old_panel_and_is_asked_again(visit):
    user = visit("grid=case30&fail=7&study=pairs")

    def cut_off(route):
        route.fulfill(body=route.fetch().text().partition("\n")[0] + '\n,"upd', content_type="application/json")

    user.page.route("**/api/scene?*", cut_off, times=1)
    user.page.mouse.click(*user.place("10"))
    expect(user.page.locator("#panel")).to_be_hidden()
    expect(user.page.locator("#panel")).to_contain_text("With line 10 ")
    expect(user.page.locator("#panel")).to_be_visible()
