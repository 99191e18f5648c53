"""Building and changing a grid with the mouse, a finger and the keyboard."""

import pytest
from playwright.sync_api import expect

import lodf_viz as lv

CORNERS = [(300, 600), (640, 600), (640, 260), (300, 260)]


def drag(user, start, end):
    user.page.mouse.move(*start)
    user.page.mouse.down()
    user.page.mouse.move(*end, steps=3)
    user.page.mouse.up()
    return user.settle()


def tap(user, place):
    user.page.mouse.click(*place)
    return user.settle()


def type_in(user, label, text):
    field = user.page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")
    return user.settle()


def test_a_ring_is_drawn_from_nothing_and_its_diagonal_carries_15_mw(visit, tmp_path):
    user = visit().press("New grid", menu="Open")
    assert "first bus" in user.summary
    for corner in CORNERS:
        tap(user, corner)
    buses = [user.place({"bus": bus}) for bus in range(4)]
    for start in range(4):
        drag(user, buses[start], buses[(start + 1) % 4])
    type_in(tap(user, buses[0]), "Generation (MW)", "60")
    type_in(tap(user, buses[1]), "Load (MW)", "60")
    expect(user.page.locator("#inspector-note")).to_contain_text("Bus 1 takes up the difference")
    type_in(drag(user, buses[0], buses[2]), "Reactance (per unit)", "0.1")
    assert user.summary.startswith("The new line 5 (buses 1–3) carries 15.0 MW")
    assert [user.place({"bus": bus}) for bus in range(4)] == buses

    assert "its 37.5 MW" in user.press("Edit").click("1").summary
    user.press("Edit").press("Undo").page.reload()
    assert "carries 12.5 MW" in user.settle().summary
    assert "carries 15.0 MW" in user.press("Redo").summary
    with user.page.expect_download() as download:
        user.page.click("#editor >> text=Save")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    assert lv.Solver(lv.load(tmp_path / download.value.suggested_filename)).flows[4] == pytest.approx(15)


def test_the_picture_follows_a_slider_and_one_undo_takes_back_the_drag(visit):
    user = visit("grid=case5").press("Edit").click("5")
    box = user.page.get_by_label("Reactance (per unit), slider").bounding_box()
    middle = box["y"] + box["height"] / 2
    user.page.mouse.move(box["x"] + 0.6 * box["width"], middle)
    user.page.mouse.down()
    for share, words in ((0.9, "less"), (0.2, "This is Braess's paradox")):
        user.page.mouse.move(box["x"] + share * box["width"], middle, steps=3)
        expect(user.page.locator("#summary")).to_contain_text(words)
    user.page.mouse.up()
    assert user.settle().state["edit"].count(",") == 1
    assert "edit" not in user.press("Undo").state
    expect(user.page.get_by_label("Reactance (per unit)", exact=True)).to_have_value("0.0297")


def test_a_moved_bus_leaves_the_view_and_the_flows_alone_and_back_restores_a_deleted_one(visit):
    user = visit("grid=case30&mode=edit")
    other, (x, y) = user.place({"bus": 0}), user.place({"bus": 28})
    drag(user, (x, y), (x + 45, y + 60))
    assert user.place({"bus": 28}) == pytest.approx([x + 45, y + 60], abs=1)
    assert user.place({"bus": 0}) == other and user.summary.startswith("No flow has changed")
    user.page.keyboard.press("Delete")
    assert "removed" in user.settle().summary and user.place({"bus": 0}) == other
    user.page.go_back()
    assert user.settle().summary.startswith("No flow has changed")


def test_a_refused_value_is_taken_back_out_of_its_field(visit):
    user = type_in(visit("grid=case5&mode=edit&select=b:2"), "Load (MW)", "lots")
    expect(user.page.locator("#message")).to_contain_text("'lots' is no load")
    expect(user.page.get_by_label("Load (MW)", exact=True)).to_have_value("300")


def test_the_keyboard_alone_builds_a_line(visit):
    user = visit("grid=new&mode=edit")
    for _ in range(2):
        user.page.get_by_text("Add a bus", exact=True).press("Enter")
        user.settle()
    user.page.get_by_text("Without dragging").press("Enter")
    assert "The new line 1 (buses 2–1)" in type_in(user, "Line to bus", "1").summary
    user.page.focus("#map")
    selected = set()
    for key in ("ArrowLeft", "ArrowLeft", "ArrowRight", "ArrowRight", "ArrowUp", "ArrowDown"):
        user.page.keyboard.press(key)
        user.page.keyboard.press("Enter")
        selected.add(user.settle().state["select"])
    assert selected == {"b:1", "b:2", "l:1"}
    user.page.keyboard.press("Control+z")
    assert "no line yet" in user.settle().summary


def test_a_finger_builds_a_line(visit):
    user = visit("grid=case5&mode=edit", viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    touches = user.page.context.new_cdp_session(user.page)
    for kind, buses in (("touchStart", [0]), ("touchMove", [2]), ("touchEnd", [])):
        points = [dict(zip("xy", user.place({"bus": bus}), strict=True)) for bus in buses]
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(user.page.locator("#summary")).to_contain_text("The new line 7 (buses 1–3)")
    assert user.page.evaluate("document.documentElement.scrollWidth") == 390
    for seen in ("#map", "#line-fields"):
        expect(user.page.locator(seen)).to_be_in_viewport(ratio=0.99)


#: Presses buttons within one task, so that no answer can come in between.
PRESS = "(names) => names.forEach((name) => document.querySelector(`#editor [data-action=${name}], #${name}`).click())"


def test_a_value_that_is_still_being_typed_is_saved_and_kept_on_leaving(visit, tmp_path):
    user = visit("grid=case5&mode=edit&select=b:2")
    load = user.page.get_by_label("Load (MW)", exact=True)
    load.fill("123")
    with user.page.expect_download() as download:
        user.page.evaluate(PRESS, ["download"])
    download.value.save_as(tmp_path / "grid.json")
    assert lv.load(tmp_path / "grid.json").demand[1] == 123
    load.fill("45")
    user.page.evaluate(PRESS, ["edit"])
    expect(user.page.locator("#summary")).to_contain_text("supply 745.0 MW")
    for view in ("Before", "After"):
        expect(user.press(view).page.locator("#grid option:checked")).to_have_text("Changed: PJM 5-bus")
    user.page.select_option("#grid", label="PJM 5-bus")
    assert "edit" not in user.settle().state


def test_undo_takes_back_every_step_however_fast_and_also_from_a_field(visit):
    user = visit("grid=case5&mode=edit&select=b:2")
    load = user.page.get_by_label("Load (MW)", exact=True)
    for value in ("10", "20", "10", "30"):
        type_in(user, "Load (MW)", value)
    user.page.evaluate(PRESS, ["undo", "undo"])
    expect(load).to_have_value("20")
    load.press("7")
    load.press("Control+z")
    expect(load).to_have_value("20")
    assert user.settle().state["edit"] == "1,b:2:d20"
    load.press("Control+z")
    expect(load).to_have_value("10")
    assert user.settle().state["edit"] == "1,b:2:d10"

    (x, y), mouse = user.place({"bus": 4}), user.page.mouse
    mouse.click(x, y + 150)
    mouse.click(x + 2, y + 151)
    assert user.settle().settle().state["edit"].count("B:") == 1


def test_edits_outlive_an_upload_that_adds_to_their_grid_and_another_says_where_they_are(visit):
    user = visit()
    message = user.page.locator("#message")

    def upload(**files):
        parts = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text} for name, text in files.items()]
        user.page.set_input_files("#files", parts)

    buses, lines = b"bus,generation,load\n1,90,0\n2,0,30\n3,0,60\n", b"from,to,x\n1,2,0.1\n2,3,0.1\n1,3,0.1\n"
    upload(buses=buses, lines=lines)
    user.page.wait_for_url("**/?grid=upload:*")
    type_in(user.settle().press("Edit").click("3"), "Reactance (per unit)", "0.5")
    upload(places=b"bus,x,y\n1,0,0\n2,2,0\n3,1,2\n")
    expect(message).to_contain_text("Your edits are kept")
    assert user.settle().state["edit"] == "1,l:3:x0.5"
    upload(lines=lines.removesuffix(b"1,3,0.1\n"))
    expect(message).to_contain_text("Your edits are kept, except on lines that are gone: 1–3")
    user.settle().page.go_back()
    assert user.settle().state["edit"] == "1,l:3:x0.5"
    upload(buses=buses, lines=lines)
    user.press("Start a new grid")
    expect(message).to_contain_text("Your edits stay with the earlier grid")


@pytest.mark.slow
def test_a_drawn_grid_is_named_and_downloaded_under_a_name_that_matpower_loads(visit):
    user = visit("grid=new&mode=edit&edit=1,B:1:x2:y1:g9,B:2:x6:y1:d9,L:1:f1:t2:x0.1")
    type_in(user, "Name of the grid", "4-bus")
    expect(user.page.locator("#grid option:checked")).to_have_text("4-bus")
    with user.page.expect_download() as download:
        user.press("Save the grid for MATPOWER", menu="Share")
    assert download.value.suggested_filename == "case_4_bus_grid.m"
    assert download.value.path().read_text().startswith("function mpc = case_4_bus_grid\n")


@pytest.mark.slow
def test_whatever_leaves_the_edits_behind_says_how_to_return_to_them(visit):
    user = visit("grid=case5&edit=1,-l:6")
    message = user.page.locator("#message")
    for leave in (
        lambda: user.page.select_option("#grid", "case30"),
        lambda: user.press("New grid", menu="Open"),
        lambda: user.press("2. An outage", menu="Lessons"),
    ):
        leave()
        expect(message).to_contain_text("Back returns to them")
        user.page.go_back()
        expect(message).to_be_hidden()
        assert user.settle().state["edit"] == "1,-l:6"
