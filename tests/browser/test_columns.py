"""The dialog that asks what a table's columns are."""

import pytest
from playwright.sync_api import expect

import lodf_viz as lv

pytestmark = pytest.mark.slow

TABLES = {
    "buses.csv": "Bus,Generation,Qwerty\nA,90,0\nB,0,30\nC,0,60\n",
    "lines.csv": "From,To,X\nA,B,0.1\nB,C,0.1\nA,C,0.1\n",
}


def upload(user, tables):
    files = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in tables.items()]
    user.page.set_input_files("#files", files)


def choose(user, label, option):
    user.page.get_by_role("group", name=label).get_by_role("button").click()
    user.page.get_by_role("option", name=option, exact=True).click()


def test_an_answer_opens_the_grid_lasts_through_a_reload_and_can_be_corrected(visit, tmp_path, monkeypatch):
    user = visit("grid=case5")
    upload(user, TABLES)
    outcome = user.page.locator("#columns-outcome")
    expect(outcome).to_contain_text("Qwerty")
    expect(user.page.locator("#columns th.doubtful")).to_have_text(["Qwerty"])
    choose(user, "Role of Qwerty", "Most generation")
    expect(outcome).to_contain_text("and 0 MW of load")
    choose(user, "Role of Qwerty", "Load")
    expect(outcome).to_have_text("3 buses, 3 lines, 90.0 MW of generation and 90.0 MW of load.")
    assert user.state["grid"] == "case5"
    user.press("Open the grid").page.wait_for_url("**/?grid=upload:*")
    user.settle().press("Reset").click("1").page.reload()
    assert "its 40.0 MW" in user.settle().summary
    expect(user.page.locator("#columns")).to_be_hidden()

    for name, text in TABLES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    code = user.page.request.get(f"{user.url}api/download/view.py?grid={user.state['grid']}").text()
    exec(next(line for line in code.splitlines() if line.startswith("grid =")), names := {"lv": lv})
    assert names["grid"].demand.tolist() == [0, 30, 60]

    first = user.state["grid"]
    user.press("Check the columns", menu="Open")
    choose(user, "Unit of Qwerty", "kW")
    expect(outcome).to_contain_text("0.090 MW of load")
    user.press("Open the grid").page.wait_for_url(lambda url: first not in url)
    assert "supply 0.090 MW" in user.settle().press("Reset").summary
    assert "supply 90.0 MW" in user.open(f"grid={first}").summary


def test_pasted_buses_wait_in_the_dialog_for_their_lines(visit):
    user = visit().press("Paste tables", menu="Open")
    user.page.fill("#pasted", "bus\tgeneration\tload\nA\t90\t0\nB\t0\t30\nC\t0\t60")
    user.press("Read the tables")
    expect(user.page.locator("#columns-outcome")).to_contain_text("line")
    expect(user.page.get_by_text("Open the grid")).to_be_disabled()
    upload(user, {"lines.csv": TABLES["lines.csv"]})
    user.page.wait_for_url("**/?grid=upload:*")
    assert "3 buses and 3 lines supply 90.0 MW" in user.settle().press("Reset").summary


def test_opening_confirms_a_guess(visit):
    user = visit()
    upload(user, TABLES)
    expect(user.page.locator("#columns-outcome")).to_contain_text("Qwerty")
    assert "--column" not in user.page.inner_text("#columns-outcome")
    user.press("Open the grid").page.wait_for_url("**/?grid=upload:*")
    assert "supply 90.0 MW" in user.settle().press("Reset").summary
    assert "warning" not in user.page.inner_text("#about-button")
