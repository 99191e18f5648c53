"""Plays the static course from files with the network off, and compares all that it shows with the app."""

import csv
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from lodf_viz.app.serving.server import Server
from lodf_viz.cli import main
from lodf_viz.report.page.element import markup
from lodf_viz.report.page.panel_elements import panel_elements
from tests.app.client import ODD_NAMES, waiting
from tests.browser.conftest import USUAL
from tests.browser.driving import Visitor
from tests.browser.test_access import AXE, SERIOUS
from tests.course.lesson_answers import ANSWERS
from tests.course.own_lessons import challenge, question, write_lesson

slow = pytest.mark.slow
PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True}

_SHOWN = """(appsPanel) => {
  const words = (panel) => [...panel.querySelectorAll("h2, p:not(.small), td")].map((part) => part.textContent);
  const { picture } = lodfViz.session.answer.scene;
  return {
    panels: [document.querySelector("#panel"), new DOMParser().parseFromString(appsPanel, "text/html")].map(words),
    marks: picture.marks.map((mark) => mark.letter + mark.text),
    inks: [...picture.line_ink],
    marked: [...picture.marked],
  };
}"""


def built(folder, *words):
    assert main(["course", *map(str, words), "-o", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return built(tmp_path_factory.mktemp("site"))


@pytest.fixture(scope="module")
def app():
    return Server()


@pytest.fixture
def student(browser):
    """Opens a site's index. The console must stay clean, and nothing outside the site may be asked for."""
    visitors = []

    def open_index(place, **options):
        is_folder = not isinstance(place, str)
        context = browser.new_context(**USUAL | options, offline=is_folder)
        visitors.append(Visitor(context.new_page(), f"{place.as_uri()}/" if is_folder else place))
        visitors[-1].page.goto(f"{visitors[-1].url}index.html")
        return visitors[-1]

    yield open_index
    for visitor in visitors:
        visitor.page.context.close()
    assert [complaint for visitor in visitors for complaint in visitor.complaints] == []


def start(user, name):
    user.page.click(f"a[href='?lesson={name}']")
    return user.settle()


def go_to(user, query):
    user.page.goto(f"{user.url}index.html?{query}")
    return user.settle()


def assert_as_in(app, user):
    """The site's link is opened in the app too. Returns the app's result."""
    result = waiting(lambda: app.result(urlencode(user.settle().state)))
    shown, picture = user.page.evaluate(_SHOWN, markup(panel_elements(result.panel))), result.scene.picture
    assert shown["panels"][0] == shown["panels"][1] and user.page.text_content("#summary") == result.scene.summary
    assert shown["marks"] == [mark.letter + mark.text for mark in picture.marks]
    assert (shown["inks"], shown["marked"]) == (picture.line_ink.tolist(), picture.marked.tolist())
    assert user.page.is_hidden("#message") and not result.problems
    return result


def answer(user, kind, guess):
    page = user.page
    if kind == "number":
        page.fill("#guess", guess)
        page.keyboard.press("Enter")
    elif kind == "direction" or page.locator("#panel table").count():
        page.click(f"#panel a[href$='guess={guess}']")
    elif kind == "line" or guess[0] in ("delete", "switch_off"):
        user.click(guess if kind == "line" else guess[1])
    else:
        labels = {"build": "{}–{} (", "shift": "{}°", "redispatch": "bus 6 up, bus 1 down: {}."}
        label = labels[guess[0]].format(*guess[1:]).replace("-", "−")
        page.get_by_role("link", name=label, exact=guess[0] == "shift").click()


@slow
@pytest.mark.parametrize("name", ANSWERS)
def test_every_step_plays_as_in_the_app(student, site, app, name):
    user = start(student(site), name)
    for number, answers in enumerate(ANSWERS[name], 1):
        if number > 1:
            user.press("Next ›")
        assert assert_as_in(app, user).solution.number == number
        if answers is None:
            continue
        for guess, is_right in ((answers.wrong, False), (answers.right, True)):
            if is_right:
                user.press("Start again" if answers.kind == "edit" else "Try again")
            answer(user, answers.kind, guess)
            assert assert_as_in(app, user).verdict.is_right is is_right
        go_to(user, f"lesson={name}&lesson_step={number}").press("Just show me")
        assert assert_as_in(app, user).link.reveal
    user.page.get_by_text("All lessons").click()
    expect(user.page.locator("#index a:has-text('✓ Finished')")).to_have_attribute("href", f"?lesson={name}")


@slow
@pytest.mark.parametrize(
    ("step", "guesses"),
    [
        ("lesson=2&lesson_step=3", ["62.2", "62.3", "68.7 %", "68.8", "0.62", "-0,65", "0.69", "0.655%", "1.2", "1.4"]),
        ("lesson=7&lesson_step=2", ["1,242", " 1242,4 mw", "1,2", "+1,267.5", "0"]),
        ("lesson=generator&lesson_step=5", ["3.4°", "−3.4", ".5"]),
        ("lesson=3&lesson_step=4", ["1.0", "1.01", "0.99"]),
    ],
)
def test_a_typed_number_gets_the_apps_verdict(student, site, app, step, guesses):
    user = go_to(student(site), step)
    answer(user, "number", "1,2,3")
    expect(user.page.locator("#message")).to_contain_text("no number")
    for guess in guesses:
        answer(user, "number", guess)
        assert_as_in(app, user)
        user.press("Try again")


@slow
def test_the_map_is_free_after_the_answer(student, site, app):
    user = go_to(student(site), "lesson=6&lesson_step=2")
    for line in ("1", "2", "6", "6"):
        assert_as_in(app, user.click(line))
    assert "fail" not in user.state
    go_to(user, "lesson=3&lesson_step=2&guess=clockwise").click("10")
    assert assert_as_in(app, user.press("After")).link.fail == ("10",) and "points" in user.chart
    go_to(user, "lesson=secure&lesson_step=3").press("2–5").press("Show that outage")
    assert assert_as_in(app, user).link.fail == ("1",)
    assert assert_as_in(app, user.press("1–4").click("9")).link.fail == ("9",)
    go_to(user, "lesson=7&lesson_step=3&guess=490").page.click("[data-action=step-forward]")
    assert assert_as_in(app, user).link.step == 1
    # The site has no intact grid of this size, so Reset goes back to the step's own event.
    assert assert_as_in(app, user.press("Reset")).link.has_event


@slow
def test_a_first_lesson_loads_little_and_is_played_by_keyboard(student, site):
    user, loaded = student(site), []
    user.page.on("request", lambda request: loaded.append(request.url.rpartition("/")[2]))
    expect(user.page.locator("#index")).to_be_visible()
    for key in ("Tab", "Enter"):
        user.page.keyboard.press(key)
    user.settle().page.focus("#guess")
    user.page.keyboard.type("50\n")
    expect(user.page.locator("#verdict")).to_contain_text("✓ Right")
    assert sum(file.stat().st_size for file in site.glob("files/*") if file.name in loaded) < 400_000
    assert sum(file.stat().st_size for file in site.rglob("*")) < 15_000_000
    user.page.go_back()
    user.page.go_back()
    expect(user.page.locator("[data-lesson='1']")).to_have_text("1 of 4 steps")


@slow
def test_axe_finds_nothing_serious(student, site, tmp_path):
    homework = built(tmp_path / "site", "secure", "--homework", 1, "--key", tmp_path / "key.csv")
    user = student(site)
    for page in (site / "index.html", homework / "index.html", homework / "variant-1.html"):
        for query in ("", "?lesson=1", "?lesson=steer&lesson_step=3") if page.parent == site else [""]:
            user.page.goto(page.as_uri() + query)
            user.page.wait_for_selector("#panel h2" if query else "main h1")
            user.page.add_script_tag(path=AXE)
            assert user.page.evaluate(SERIOUS) == []
    # axe itself tries to fetch the style sheet, which a page from a file may not.
    user.complaints.clear()


@pytest.fixture
def host(tmp_path):
    """A static host for the test's folder."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def odd_lesson(tmp_path):
    (tmp_path / "own" / "odd").mkdir(parents=True)
    for name, content in ODD_NAMES.items():
        (tmp_path / "own" / "odd" / name).write_bytes(content)
    steps = question("reverses", event='fail "a,b:c%2C&#"'), question("{before:é}", text="<b>{name:</script>}")
    return write_lesson(tmp_path / "own", "odd", *steps, title="<i>&amp;</script>")


def test_a_lecturers_lessons_play_on_a_phone_under_any_path(student, host, odd_lesson, tmp_path, monkeypatch):
    steps = challenge("split", event="fail 5-6"), challenge("switch_off", event="fail 2-4")
    write_lesson(odd_lesson.parent, "relieve", *steps, name="split.toml")
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(odd_lesson.parent))
    built(tmp_path / "a b" / "ü", "9", "10")
    user, app = student(f"{host}/a%20b/%C3%BC/", **PHONE), Server()
    expect(user.page.locator("#index a").first).to_contain_text("9. <i>&amp;</script>")
    assert assert_as_in(app, start(user, "9").click("é")).verdict.is_right
    assert assert_as_in(app, user.click("</script>")).link.fail == ("</script>",)
    assert_as_in(app, user.press("Next ›"))
    user.press("Next lesson ›").press("bus 2: line 3 and line 4")
    assert assert_as_in(app, user).verdict.is_right is False
    assert user.page.evaluate("document.documentElement.scrollWidth") == 360
    assert assert_as_in(app, user.press("bus 2: line 3 and line 5")).verdict.is_right
    expect(user.press("Next ›").page.locator("#panel")).to_contain_text("cannot judge attempts")


def test_homework_is_filled_in_kept_and_handed_in(student, odd_lesson, tmp_path):
    folder = built(tmp_path / "site", odd_lesson, "--homework", 2, "--key", tmp_path / "key.csv")
    page = student(folder, **PHONE, permissions=["clipboard-read", "clipboard-write"]).page
    page.get_by_label("Variant 2").click()
    page.wait_for_load_state("networkidle")
    assert page.text_content("h2") == "<i>&amp;</script>" and "=1+1" in page.inner_text("table")
    assert page.evaluate("[document.images[0].naturalWidth > 0, document.documentElement.scrollWidth]") == [True, 360]
    page.get_by_label("Name").fill('=Zoë "Z", B')
    page.get_by_label("Answer 1").select_option("é")
    page.get_by_label("Answer 2").fill("-12,5")
    page.reload(wait_until="networkidle")
    with page.expect_download() as download:
        page.get_by_text("Download my answers").click()
    text, name = download.value.path().read_text("utf-8-sig"), '\'=Zoë "Z", B'
    assert [*csv.reader(text.splitlines())][1:] == [["2", "1", "é", name], ["2", "2", "-12,5", name]]
    assert '"2","1","9","1","é"' in (tmp_path / "key.csv").read_text("utf-8")
    page.get_by_text("Copy them").click()
    expect(page.locator("#handed-in")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()").splitlines() == text.splitlines()
