"""Show the working: the map, the panel and the heat map are linked, by pointer, keyboard and touch."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_access import AXE, SERIOUS

pytestmark = pytest.mark.slow

LINK = "grid=case5&fail=2&study=working"


def cell(user, row, column):
    user.settle().page.wait_for_function("!lodfViz.heatMap.isBusy")
    user.page.locator("#heat-map").scroll_into_view_if_needed()
    box = user.page.locator("#heat-map .nsewdrag").bounding_box()
    return box["x"] + box["width"] * (column + 0.5) / 6, box["y"] + box["height"] * (row + 0.5) / 6


def click_column(user, column):
    user.page.mouse.move(*cell(user, 0, column))
    expect(user.page.locator("#heat-map .hovertext")).to_contain_text(f"Line {column + 1} ")
    user.page.mouse.down()
    user.page.mouse.up()
    user.page.wait_for_url(f"**fail={column + 1}*")
    return user.settle()


def test_faces_and_columns_lead_to_their_numbers(visit, server, tmp_path):
    user = visit("grid=case5&fail=2").press("Show the working", menu="Studies")
    page, equation = user.page, user.page.locator("#study-note [data-shown]")
    cell(user, 0, 0)
    expect(page.locator("#heat-map .heatmap-label")).to_have_count(36)
    assert page.locator("#heat-map .heatmap-label").all_text_contents()[1] == "0.345"
    for part in (".brackets", "#study-note tfoot >> visible=true", "#heat-map"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    frame, side = (page.locator(id_).bounding_box() for id_ in ("#frame", "#side"))
    assert 600 < frame["x"] + frame["width"] <= side["x"]

    page.add_script_tag(path=AXE)
    assert page.evaluate(SERIOUS) == []

    page.mouse.move(*user.place({"face": 1}))
    expect(equation).to_contain_text("Face II")
    expect(equation.locator("tfoot")).to_contain_text("−10.0965")
    expect(page.locator("#tooltip")).to_contain_text("Σ ± x ΔF = −0.0281 × 64.4039")
    expect(page.locator(".brackets [aria-pressed=true]")).to_have_text("II")
    page.focus(".brackets [data-face='0']")
    expect(equation).to_contain_text("3 (1–5)")
    page.keyboard.press("Tab")
    expect(equation).to_contain_text("1 (1–2)")

    # The face stays chosen, and the new outage leaves its loop closed.
    assert click_column(user, 5).state == {"grid": "case5", "fail": "6", "study": "working"}
    expect(equation.locator("tfoot td").last).to_have_text("0")

    download = f"{server.url}api/download/page.html?{LINK}"
    while "json" in (file := page.request.get(download)).headers["content-type"]:
        pass
    (tmp_path / "page.html").write_bytes(file.body())
    offline = visit(url=(tmp_path / "page.html").as_uri())
    offline.page.mouse.move(*offline.place({"face": 1}))
    expect(offline.page.locator("#study-note [data-shown]")).to_contain_text("−10.0965")
    assert click_column(offline, 5).summary == user.summary


def test_a_finger_chooses_a_face_and_a_column(visit):
    user = visit(LINK, viewport={"width": 390, "height": 844}, has_touch=True)
    equation = user.page.locator("#study-note [data-shown]")
    user.page.touchscreen.tap(*user.place({"face": 1}))
    expect(equation).to_contain_text("Face II")
    user.page.tap("#study-note [data-face='0']")
    expect(equation).to_contain_text("3 (1–5)")
    user.page.touchscreen.tap(*cell(user, 2, 3))
    user.page.wait_for_url("**fail=4*")
    assert user.settle().state["fail"] == "4"
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 390
