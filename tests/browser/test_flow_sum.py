"""Before + loops = after, in the app and in an offline page."""

import pytest

from tests.browser.painters import RECORDER, on_canvas
from tests.scene.test_flow_sum import CASE5

pytestmark = pytest.mark.slow

_PLACE = """([line, pane]) => {
  const [place, box] = [lodfViz.map.placeOf({ line }, pane), lodfViz.map.surface.getBoundingClientRect()];
  return [box.left + place.x, box.top + place.y];
}"""


def places(user, line):
    return [user.page.evaluate(_PLACE, [line, pane]) for pane in range(3)]


def test_three_pictures_can_each_be_clicked_and_are_stacked_on_a_phone(visit):
    user = visit("grid=case5&fail=2")
    user.page.evaluate(f"() => {{ {RECORDER} }}")
    user.press("Before + loops = after", menu="Display")
    user.page.keyboard.press("Escape")
    texts, numbers = on_canvas(user).texts, [text for picture in CASE5 for text in picture]
    assert {"Before", "+", "Loops", "=", "After"} <= set(texts)
    assert all(texts.count(text) >= numbers.count(text) for text in numbers)
    (left, y), (middle, _), (right, same_y) = places(user, 1)
    assert left + 250 < middle < right - 250 and y == same_y
    # Line 2 is red in the first two, and only the middle one has colour in its faces.
    assert [user.colour([x, y - 40])[:3] for x in (left, middle)] == [[216, 19, 44]] * 2
    assert [user.colour([x + 80, y - 60])[3] for x in (left, middle, right)] == [0, 255, 0]
    for pane, line in enumerate((0, 3, 5)):
        user.page.mouse.move(*places(user, line)[pane])
        assert user.page.inner_text("#tooltip strong").startswith(f"Line {line + 1} ")
        user.page.mouse.click(*places(user, line)[pane])
        assert user.settle().state == {"grid": "case5", "fail": str(line + 1), "view": "sum"}

    user.page.set_viewport_size({"width": 390, "height": 844})
    (x, top), (_, middle), (same_x, bottom) = places(user.settle(), 1)
    assert top + 180 < middle < bottom - 180 and x == same_x
    user.page.mouse.click(x, middle)
    assert user.settle().state["fail"] == "2"

    user.page.select_option("#grid", "case118")
    assert "view" not in user.settle().state and "up to 50 lines" in user.page.inner_text("#message")


def test_an_offline_page_has_the_sum_unless_it_says_why_not(visit, server, tmp_path):
    user = visit("grid=case5&fail=2&view=sum")
    for name, link in (("sum", "fail=2&view=sum"), ("per-unit", "fail=2&unit=lodf")):
        page = user.page.request.get
        while "json" in (file := page(f"{server.url}api/download/page.html?grid=case5&{link}")).headers["content-type"]:
            pass
        (tmp_path / f"{name}.html").write_bytes(file.body())
    online = user.click("6").summary
    user = visit(url=(tmp_path / "sum.html").as_uri())
    user.page.mouse.click(*places(user, 5)[2])
    assert user.settle().summary == online and "240.0 − 240.0 = 0 MW" in online
    user = visit(url=(tmp_path / "per-unit.html").as_uri()).press("Before + loops = after", menu="Display")
    assert "whole change in MW" in user.page.inner_text("#message") and "100 %" in user.summary
