"""Plays every lesson and challenge with the pointer, wrongly and then rightly."""

import pytest
from playwright.sync_api import expect

from tests.course.lesson_answers import ANSWERS, WITHOUT_A_PLACE

pytestmark = pytest.mark.slow


def answer(user, kind, guess):
    page = user.page
    if kind == "number":
        page.fill("#guess", guess)
        page.keyboard.press("Enter")
    elif kind == "direction":
        page.click(f"#panel a[href$='guess={guess}']")
    elif kind == "line" and page.locator("#panel table").count():
        page.click(f"#panel tr:has(a[href$='guess={guess}'])")
    elif kind == "line":
        user.click(guess)
    else:
        make_edit(user, *guess)
    user.settle()


def make_edit(user, action, *subjects):
    page = user.page
    if action == "build":
        start, end = (user.place({"bus": int(bus) - 1}) for bus in subjects)
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=4)
        page.mouse.up()
    elif action == "delete":
        user.click(*subjects).press("Delete")
    elif action == "switch_off":
        user.click(*subjects)
    elif action == "redispatch":
        page.mouse.click(*user.place({"bus": 5}))
        page.get_by_text("Send power from here").click()
        page.mouse.click(*user.settle().place({"bus": 0}))
        expect(page.locator("#verdict")).to_contain_text("at the most")
        for _ in range((100 - int(*subjects)) // 10):
            page.press("#transfer input", "ArrowLeft")
    else:
        page.fill("#edit-shift", *subjects)
        page.keyboard.press("Enter")


@pytest.mark.parametrize("name", ANSWERS)
def test_a_lesson_is_played_wrongly_and_rightly(visit, name):
    user = visit()
    user.page.click("summary:text-is('Lessons')")
    user.page.click(f"a[href='?lesson={name}']")
    panel, verdict = user.page.locator("#panel"), user.page.locator("#verdict")
    for number, answers in enumerate(ANSWERS[name], 1):
        if number > 1:
            user.press("Next ›")
        expect(panel.locator("nav [aria-current]")).to_have_text(str(number))
        assert "{" not in user.settle().page.inner_text("#panel")
        if answers is None:
            continue
        is_edit = answers.kind == "edit"
        answer(user, answers.kind, answers.wrong)
        expect(verdict).to_contain_text("✗ Not")
        marks = user.page.evaluate("lodfViz.session.answer.scene.picture.marks.map((mark) => mark.letter)")
        assert "✗" in marks or (name, number) == WITHOUT_A_PLACE
        user.press("Start again" if is_edit else "Try again")
        expect(panel).to_contain_text("As it stands" if is_edit else "Predict.")
        answer(user, answers.kind, answers.right)
        expect(verdict).to_contain_text("✓ Solved" if is_edit else "✓ Right")
        assert "{" not in user.page.inner_text("#panel")
    user.page.reload()
    expect(panel.locator("nav [aria-current]")).to_have_text(str(number))


def test_the_map_waits_for_a_number_and_is_free_after_the_answer(visit):
    user = visit("lesson=1")
    assert "fail" not in user.click("1").state
    answer(user, "number", "50")
    assert user.click("1").state["fail"] == "1"
    expect(user.page.locator("#verdict")).to_contain_text("✓ Right")


RECORD_TEXTS = """{
  const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...box) {
    this.canvas.texts = [];
    clearRect.apply(this, box);
  };
  CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
    (this.canvas.texts ??= []).push(text);
    fillText.call(this, text, ...rest);
  };
}"""


@pytest.mark.parametrize(
    ("width", "height", "query", "text"),
    [
        (375, 667, "lesson=2&lesson_step=3", "#5"),
        (360, 640, "lesson=2&lesson_step=3", "#5"),
        (390, 844, "lesson=4&lesson_step=3", "? asked for"),
        (390, 844, "lesson=4&lesson_step=3&guess=77", "✗ you said 77 MW"),
    ],
)
def test_a_phone_shows_what_a_question_needs(visit, width, height, query, text):
    user = visit(viewport={"width": width, "height": height})
    user.page.add_init_script(RECORD_TEXTS)
    canvases = user.open(query).page.locator("#map canvas")
    assert text in canvases.evaluate_all("(all) => all.flatMap((canvas) => canvas.texts ?? [])")
