import re
import shutil
import subprocess
import sys
from math import dist

import pytest
from playwright.sync_api import expect

from lodf_viz.support.resources import DATA, cache_folder
from tests.app.client import ODD_NAMES

pytestmark = pytest.mark.slow

TRIANGLE = (DATA / "lessons" / "triangle.m").read_text()


@pytest.fixture
def drop(tmp_path):
    """Drags a file from the disk onto the page, as the operating system would."""

    def drop_file(user, name, text):
        (tmp_path / name).write_text(text)
        dragged = {"items": [], "files": [str(tmp_path / name)], "dragOperationsMask": 1}
        devtools = user.page.context.new_cdp_session(user.page)
        for step in ("dragEnter", "dragOver", "drop"):
            devtools.send("Input.dispatchDragEvent", {"type": step, "x": 300, "y": 400, "data": dragged})

    return drop_file


def paste(user, text):
    user.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    user.page.keyboard.press("ControlOrMeta+V")


def expect_files(user, *names, holder="#grid-files"):
    expect(user.page.locator(f"{holder} li span")).to_have_text(list(names))
    return user.settle()


def plot(*arguments):
    subprocess.run([sys.executable, "-m", "lodf_viz", "plot", *map(str, arguments)], check=True)
    return arguments[-1].as_uri()


def test_chosen_files_open_and_their_names_stay_text_through_a_reload(visit):
    user = visit()
    with user.page.expect_file_chooser() as chooser:
        user.press("Choose files", menu="Open")
    chooser.value.set_files(
        [{"name": name, "mimeType": "text/csv", "buffer": text} for name, text in ODD_NAMES.items()]
    )
    user.page.wait_for_url("**/?grid=upload:*")
    user.settle().press("Reset").click("a,b:c%2C&#").page.reload()
    assert user.settle().summary.startswith("Line a,b:c%2C&# (<img src=x> – Köln, Süd) fails")
    assert user.page.locator("img").count() == 0
    assert "fail" not in user.click("a,b:c%2C&#").state


def test_a_dropped_file_opens_with_its_notes_and_a_bad_one_changes_nothing(visit, drop):
    user = visit("grid=case30&fail=7")
    summary, chart_height = user.summary, user.page.locator("#chart").bounding_box()["height"]
    drop(user, "bad.m", TRIANGLE.replace("2 3 0 0.1", "2 7 0 0.1"))
    expect(user.page.locator("#message")).to_contain_text("bad.m")
    assert (user.settle().summary, user.state["fail"]) == (summary, "7")
    assert user.page.locator("#chart").bounding_box()["height"] > 0.9 * chart_height
    drop(user, "good.m", TRIANGLE.replace("1 90 0", "1 10 0"))
    expect(user.page.locator("#grid option:checked")).to_have_text("good")
    user.press("on this grid")
    expect(user.page.locator("#about")).to_contain_text("80.0 MW")


def test_an_idle_line_offers_the_per_unit_picture(visit, drop):
    user = visit()
    drop(user, "even.m", TRIANGLE.replace("2 1 30", "2 1 45").replace("3 1 60", "3 1 45"))
    user.page.wait_for_url("**/?grid=upload:*")
    assert "carried nothing" in user.settle().click("3").summary
    assert "100.0 %" in user.press("Show the per-unit picture").summary


def test_the_share_menu_downloads_and_copies(visit):
    user = visit("grid=case30&fail=7", permissions=["clipboard-read", "clipboard-write"])
    with user.page.expect_download() as download:
        user.press("Figure as PDF", menu="Share")
    assert download.value.suggested_filename == "case30-figure.pdf"
    assert download.value.path().read_bytes().startswith(b"%PDF")
    for item, word, text in (("Copy the link", "link", "?grid=case30&fail=7"), ("as Python", "Python", "fail=['7']")):
        user.press(item, menu="Share")
        expect(user.page.locator("#message")).to_contain_text(word)
        assert text in user.page.evaluate("navigator.clipboard.readText()")


def test_any_line_of_an_exported_page_can_be_failed_with_the_network_off(visit, tmp_path):
    served = visit("grid=case30")
    user = visit(url=plot("case30", "10", "12", "--scale", "7=0.4", "-o", tmp_path / "page.html"), offline=True)
    assert user.summary == served.open("grid=case30&fail=10,12&scale=7:0.4").summary
    for line in ("25", "34", "7"):
        assert user.click(line).summary == served.open(f"grid=case30&fail={line}").summary
    for view in ("Before", "After", "Field", "Cycle flows"):
        assert user.press(view).page.inner_text("#legend") == served.press(view).page.inner_text("#legend")
    assert user.page.inner_text("#affected") == served.page.inner_text("#affected")
    assert user.chart == served.chart
    user.page.reload()
    assert "intact" in user.settle().click("7").summary


NUMBERS_ON_SCREEN = """() => {
  const { scene: { picture: { contours, ...picture }, readout }, chart } = lodfViz.session.answer;
  const arrays = Object.entries({ ...picture, ...readout, ...chart?.dots }).filter(([, it]) => ArrayBuffer.isView(it));
  const extent = (points) => [Math.min(...points), Math.max(...points)];
  arrays.push(["contours", contours.flatMap(({ points }) => extent(points))]);
  return Object.fromEntries(arrays.map(([name, values]) => [name, [...values]]));
}"""


def test_an_exported_page_restores_the_numbers_of_the_app(visit, tmp_path):
    served = visit("grid=case39")
    user = visit(url=plot("case39", "7", "-o", tmp_path / "page.html"), offline=True)
    assert user.page.evaluate("lodfViz.map.projection.visible.length") >= 46
    for query in ("fail=3&view=cycle&chart=lines", "fail=10&view=after", "fail=27&view=after", "fail=9&view=field"):
        user.page.evaluate("(query) => lodfViz.session.go(Object.fromEntries(new URLSearchParams(query)))", query)
        restored = user.settle().page.evaluate(NUMBERS_ON_SCREEN)
        expected = served.open(f"grid=case39&{query}").page.evaluate(NUMBERS_ON_SCREEN)
        assert restored.keys() == expected.keys()
        for name, values in expected.items():
            tolerance = {"abs": 0.05} if name == "contours" else {"rel": 1e-4, "abs": 1e-6}
            assert restored[name] == pytest.approx(values, nan_ok=True, **tolerance), (query, name)


def test_names_stay_text_in_an_exported_page(visit, tmp_path):
    for name, content in ODD_NAMES.items():
        (tmp_path / name).write_bytes(content)
    user = visit(url=plot(tmp_path, "</script>", "-o", tmp_path / "page.html"), offline=True)
    assert user.summary.startswith("Line </script> (<img src=x> – =1+1) fails")


def test_beyond_its_limit_a_page_shows_the_given_event_and_says_so(visit, tmp_path, monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_PAGE_LINES", "40")
    user = visit(url=plot("case30", "7", "-o", tmp_path / "page.html"), offline=True)
    assert user.click("10").summary.startswith("Line 7 ")
    expect(user.page.locator("#message")).to_contain_text("the given event only")


@pytest.mark.parametrize(
    ("most_lines", "failed", "notes"),
    [
        ("40", ["7"], {"7": "Click to restore it", "10": ""}),
        ("41", ["7", "10", "12"], {"7": "", "25": "Click to fail it"}),
        ("41", ["7", "10"], {"7": "Click to restore it"}),
    ],
)
def test_a_page_offers_only_the_clicks_that_it_can_answer(visit, tmp_path, monkeypatch, most_lines, failed, notes):
    monkeypatch.setenv("LODF_VIZ_MAX_PAGE_LINES", most_lines)
    user = visit(url=plot("case30", *failed, "-o", tmp_path / "page.html"), offline=True)
    for line, note in notes.items():
        user.page.mouse.move(*user.place(line))
        expect(user.page.locator("#frame")).to_contain_text(f"Line {line} (")
        assert "".join(re.findall("Click to \\w+ it", user.page.inner_text("#frame"))) == note


def test_an_uploaded_pypsa_network_offers_its_snapshots(visit):
    tables = {
        "buses.csv": "name,v_nom\na,380\nb,380\n",
        "lines.csv": "name,bus0,bus1,x\n1,a,b,1\n2,a,b,1\n",
        "generators.csv": "name,bus,p_nom,control\ng,a,100,Slack\n",
        "loads.csv": "name,bus\nd,b\n",
        "loads-p_set.csv": ",d\n0,30\n1,70\n",
        "snapshots.csv": ",snapshot\n0,night\n1,day\n",
    }
    user = visit()
    files = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in tables.items()]
    user.page.set_input_files("#files", files)
    expect(user.page.locator("#summary")).to_contain_text("15.0 MW")
    user.page.select_option("#snapshot", "day")
    expect(user.page.locator("#summary")).to_contain_text("35.0 MW")
    expect(user.page.locator("#grid option:checked")).to_have_text("Uploaded grid")


def test_the_link_of_an_evicted_upload_stays_and_works_once_the_file_is_back(visit, drop):
    text = TRIANGLE.replace("2 1 30", "2 1 31")
    user = visit()
    drop(user, "mine.m", text)
    user.page.wait_for_url("**/?grid=upload:*")
    summary, link = user.settle().press("Reset").click("2").press("After").summary, user.state
    shutil.rmtree(cache_folder("uploads") / "v1" / link["grid"].removeprefix("upload:"))
    for meet_the_loss in (lambda: user.press("Field"), user.page.reload):
        meet_the_loss()
        expect(user.page.locator("#message")).to_contain_text("no longer on the server")
        assert user.settle().state == link
    drop(user, "mine.m", text)
    expect(user.page.locator("#summary")).to_have_text(summary)
    assert user.state == link


BUSES = "bus,generation,load\n1,90,0\n2,0,30\n3,0,60\n"
LINES = "from,to,x\n1,2,0.1\n2,3,0.1\n1,3,0.1\n"
PLACES = "bus,lon,lat\n1,8,50\n2,9,50\n3,9,51\n"


def test_pastes_add_up_through_a_reload(visit):
    user = visit(permissions=["clipboard-read", "clipboard-write"])
    paste(user, BUSES.replace(",", "\t"))
    expect_files(user, "pasted-1.txt", holder="#columns")
    paste(user, LINES.replace(",", "\t"))
    expect_files(user, "pasted-1.txt", "pasted-2.txt").page.reload()
    paste(user.settle(), PLACES.replace(",", "\t"))
    expect_files(user, "pasted-1.txt", "pasted-2.txt", "pasted-3.txt")
    assert "3 buses and 3 lines supply 90.0 MW" in user.press("Reset").summary


@pytest.mark.parametrize("cancel", [lambda user: user.press("Cancel"), lambda user: user.page.keyboard.press("Escape")])
def test_a_cancelled_file_is_gone(visit, drop, cancel):
    user = visit()
    drop(user, "wrong.csv", "pupil,mark\nAda,1\nBob,2\n")
    cancel(expect_files(user, "wrong.csv", holder="#columns"))
    expect(user.page.locator("#message")).to_contain_text("cancelled")
    drop(user, "lines.csv", LINES)
    expect_files(user, "lines.csv")


def test_ratings_are_added_when_asked_and_each_file_can_be_replaced_or_removed(visit, drop):
    user, ratings = visit(), "<img src=x>.csv"
    drop(user, "buses.csv", BUSES)
    drop(expect_files(user, "buses.csv", holder="#columns"), "lines.csv", LINES)
    before = expect_files(user, "buses.csv", "lines.csv").state
    drop(user, ratings, "from,to,rating\n1,2,70\n2,3,70\n1,3,70\n")
    expect(user.page.locator("#meaning")).to_be_visible()
    assert user.state == before
    expect_files(user.press("Add to the open grid"), "buses.csv", "lines.csv", "_img src=x_.csv")

    user.page.click("summary:text-is('Open')")
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Replace buses.csv").click()
    chooser.value.set_files({"name": "b.csv", "mimeType": "text/csv", "buffer": BUSES.encode()})
    expect_files(user, "b.csv", "lines.csv", "_img src=x_.csv").page.click("summary:text-is('Open')")
    user.page.get_by_role("button", name="Remove _img").click()
    expect_files(user, "b.csv", "lines.csv")


def test_coordinates_wait_in_the_dialog_through_a_bad_case_for_the_good_one(visit, drop):
    user = visit()
    drop(user, "places.csv", PLACES)
    expect(user.page.locator("#meaning")).to_be_visible()
    drop(expect_files(user.press("Start a new grid"), "places.csv", holder="#columns"), "t.m", TRIANGLE[:-60])
    expect(user.page.locator("#columns-refusal")).to_contain_text("t.m")
    drop(user, "t.m", TRIANGLE)
    expect_files(user, "places.csv", "t.m")


def test_files_that_wait_for_their_meaning_go_with_the_next_ones(visit, drop):
    user = visit()
    drop(user, "places.csv", PLACES)
    expect(user.page.locator("#meaning")).to_be_visible()
    drop(user, "t.m", TRIANGLE)
    expect_files(user, "places.csv", "t.m")


def test_a_refusal_names_the_waiting_files_that_go_with_it(visit, drop):
    user = visit()
    drop(user, "places.csv", PLACES)
    expect(user.page.locator("#meaning")).to_be_visible()
    drop(user, "t.m", TRIANGLE[:-60])
    expect(user.page.locator("#message")).to_contain_text("not used either: places.csv")


def test_a_built_bus_stays_by_its_neighbour_when_an_example_gets_coordinates(visit, drop):
    user = visit("grid=case5&mode=edit&edit=1,B:6:x0.5:y0.5:d10,L:7:f6:t1:x0.02")
    drop(user, "places.csv", PLACES + "4,8,51\n5,7.5,50.5\n")
    x_and_y = expect_files(user, "places.csv").page.evaluate("[...lodfViz.session.grid.geometry.buses]")
    assert dist(x_and_y[10:], x_and_y[:2]) < dist(x_and_y[4:6], x_and_y[:2])
    expect(user.page.locator("#message")).to_contain_text("beside their neighbours")
