"""The links and lessons of 0.2.0 open in a browser."""

import pytest

import lodf_viz as lv
from tests.release import page
from tests.release.recording import COORDS, GRID, assert_kept, plain, recorded_0_2
from tests.release.v0_2 import lessons, library

WRONG, SOLVED, UNSOLVED = (
    "That guess is wrong in the valley.",
    "That attempt has succeeded.",
    "That attempt has failed.",
)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.slow
@pytest.mark.parametrize("link", recorded_0_2("addresses"))
def test_a_link_opens_and_keeps_its_state(browser, url, link):
    released = recorded_0_2("addresses")[link]
    with page.opened(browser, url, link) as shown:
        assert_kept(released, page.settled_parameters(shown, released))


@pytest.mark.parametrize("link", [link if "step=2" in link else slow(link) for link in recorded_0_2("lessons")])
def test_a_lessons_placeholders_give_the_same_numbers(browser, url, link):
    # How many digits are shown is wording.
    assert lessons.numbers(browser, url, link) == pytest.approx(recorded_0_2("lessons")[link], rel=0.02)


@pytest.mark.parametrize(
    ("link", "texts"),
    [
        slow("lesson=9&lesson_step=2", ["A course in the valley", "The valley's line carries", "Which line of the"]),
        slow("lesson=9&reveal=1", ["A Δf = q", "F is a flow in the valley.", "Try another line of the valley."]),
    ],
)
def test_a_lessons_own_words_are_shown(browser, url, link, texts):
    with page.opened(browser, url, link) as shown:
        for text in texts:
            assert "{" not in page.text_of_panel(shown, text)


@pytest.mark.parametrize(
    ("answer", "is_right"),
    [
        # Only the step's own tolerance makes this one right.
        ("lesson_step=3&guess=60", True),
        slow("lesson_step=3&guess=50", False),
        slow("lesson_step=4&guess=forward", True),
        slow("lesson_step=5&guess=clockwise", False),
        slow("lesson_step=7&guess=2-5", False),
    ],
)
def test_a_guess_is_judged_as_it_was(browser, url, answer, is_right):
    with page.opened(browser, url, f"lesson=9&{answer}") as shown:
        assert (WRONG not in page.text_of_panel(shown, "is explained")) == is_right


@pytest.mark.parametrize(
    ("link", "verdict"),
    [
        ("lesson=10&edit=1,-l:5", SOLVED),
        slow("lesson=10&edit=1,l:5:s2.5", UNSOLVED),
        slow("lesson=10&lesson_step=2&edit=1,l:5:s2.5", SOLVED),
        slow("lesson=11&reveal=1", SOLVED),
        slow("lesson=11&edit=1,L:3:fA:tB:x0.15", UNSOLVED),
    ],
)
def test_an_attempt_at_a_challenge_is_judged_as_it_was(browser, url, link, verdict):
    with page.opened(browser, url, link) as shown:
        assert verdict in page.text_of_panel(shown, "That attempt has")


def test_an_explorer_gives_back_what_its_page_shows(browser):
    grid = lv.load(GRID, COORDS)
    with library.exploring(grid) as explorer, page.opened(browser, explorer.url, "mode=edit&edit=1,-l:4"):
        pass
    assert explorer.grid.line_ids == grid.without("4").line_ids
    assert_kept(plain(lv.Solver(grid).outage(["4"]).delta_flows), explorer.outage.delta_flows)
