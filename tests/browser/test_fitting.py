"""No text is cut off without a way to read it, and no control lies beyond the window."""

import pytest

pytestmark = pytest.mark.slow

CUT = """(selector) => [...document.querySelectorAll(selector)].filter((one) => one.checkVisibility())
  .filter((one) => one.scrollWidth > one.clientWidth + 1 || one.scrollHeight > one.clientHeight + 2)
  .map((one) => one.textContent)"""
WRITTEN = """() => {
  const [texts, { fillText }] = [[], CanvasRenderingContext2D.prototype];
  CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
    texts.push(text);
    fillText.call(this, text, ...rest);
  };
  window.written = texts;
  lodfViz.session.start();
}"""


def phone(width):
    return {"viewport": {"width": width, "height": 740}}


def written(user):
    user.page.evaluate(WRITTEN)
    return set(user.settle().page.evaluate("written"))


def test_a_cut_sentence_can_be_opened(visit):
    user = visit("grid=case30&fail=10,41", **phone(390))
    assert user.page.evaluate(CUT, "#summary")
    user.page.click("#more")
    assert not user.page.evaluate(CUT, "#summary")
    assert user.open("grid=case30").page.locator("#more").is_hidden()


@pytest.mark.parametrize("width", [320, 360])
def test_a_narrow_phone_has_the_whole_menu_and_the_bus_numbers(visit, width):
    user = visit("grid=case30&fail=10", **phone(width))
    help_button = user.page.locator("[data-action=help]").bounding_box()
    assert help_button["x"] + help_button["width"] <= width
    assert written(user) >= {str(bus) for bus in range(1, 31)}


def test_a_question_about_faces_shows_their_numbers_on_a_phone(visit):
    user = visit("lesson=3&lesson_step=3", **phone(360))
    values = user.page.evaluate("[...lodfViz.session.answer.scene.readout.cycle_flow]")
    assert written(user) >= {f"{size:.1f}" for size in sorted(map(abs, values))[-4:]}


@pytest.mark.parametrize(
    "link",
    ["grid=texas&fail=816", "grid=germany&fail=49", "grid=germany&study=screen", "grid=germany&fail=35&study=cascade"],
)
def test_names_are_whole_beside_the_map(visit, link):
    assert visit(link).page.evaluate(CUT, "#side td, #side th, #reactance label") == []
