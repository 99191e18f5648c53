import pytest
from playwright.sync_api import expect

import lodf_viz as lv
from tests.readers.hourly import written

pytestmark = pytest.mark.slow


def test_a_bridge_gives_islands_and_says_why_there_are_no_cycle_flows(visit):
    user = visit("grid=case30").click("34")
    assert "it is a bridge" in user.summary and "3.5 MW shed" in user.summary
    expect(user.page.locator("#islands")).to_contain_text("1 bus3.50")
    expect(user.page.locator("#islands")).to_contain_text("this cut has none")


@pytest.mark.parametrize("order", [1, 2])
def test_a_screening_row_loads_its_event(visit, order):
    user = visit("grid=case118").press("Screening", menu="Studies").press(f"N-{order}")
    worst = lv.screen(lv.Solver(lv.load("case118")), order).contingencies
    expect(user.page.locator("#panel [aria-current]").nth(1)).to_have_text(f"N-{order}")
    expect(user.page.locator("#panel")).to_contain_text("assumed")
    user.page.locator("#panel tbody tr").nth(1).locator("td").last.click()
    assert user.settle().state["fail"] == ",".join(worst[1].fail)
    expect(user.page.locator("#panel tr [aria-current]")).to_have_count(1)


def test_a_cascade_steps_to_its_end_and_back_and_plays(visit):
    steps = lv.cascade(lv.Solver(lv.load("case30")), ["7"], margin=0.2).steps
    user = visit("grid=case30&fail=7").press("Cascade", menu="Studies")
    user.page.locator("#margin-slider").fill("4")
    assert user.settle().state["margin"] == "0.2" and len(steps) > 2
    for number in range(2, len(steps) + 1):
        assert f"step {number} of {len(steps)}" in user.press("Next ›").summary
    assert f"{steps[-1].shed_mw:.1f} MW of load is lost" in user.summary and "ends here" in user.summary
    expect(user.page.get_by_text("Next ›")).to_be_disabled()
    user.press("‹ Back").press("‹ Back").press("Play")
    expect(user.page.locator("#summary")).to_contain_text("ends here")
    expect(user.page.locator("[data-action=play]")).to_have_text("Play")


def test_a_partner_shows_how_the_pair_differs_from_its_sum(visit):
    partner = lv.partners(lv.Solver(lv.load("case30")), "7").partners[0]
    user = visit("grid=case30&fail=7").press("Double outages", menu="Studies")
    user.page.locator("#panel tbody a").first.click()
    assert user.settle().state["fail"] == f"7,{partner.line}"
    assert f"by {partner.excess_mw:.1f} MW" in user.summary


def test_a_watched_line_shows_its_threats_and_braess(visit):
    user = visit("grid=case5").press("Watch a line", menu="Studies").click("6")
    # Bus 5 has two lines, so the watched one must take all of the other's flow.
    assert user.state["watch"] == "6" and "3 (1–5), which adds 226.5 MW" in user.summary
    assert "strengthening line 5 (3–4)" in user.press("Braess's paradox").summary


def test_blocks_show_what_an_outage_cannot_touch(visit):
    user = visit("grid=case30").press("Blocks and bridges", menu="Studies").click("37")
    assert "38 of 41 lines" in user.summary


def test_the_chart_switches_its_distance_and_gives_each_correlation(visit):
    user = visit("grid=case118&fail=38").press("Lines").press("Hops")
    grid = lv.load("case118")
    rho = lv.decay(lv.embed(grid), lv.Solver(grid).outage(["38"])).correlations["hops"]
    expect(user.page.locator("#distances [aria-pressed=true]")).to_have_text(f"Hops ρ −{-rho:.2f}")
    assert "hops" in user.chart


def test_the_torus_shows_its_topological_part(visit):
    user = visit("grid=torus:7&fail=1").press("Topological")
    assert "genus 1" in user.summary and "4.0 %" in user.summary


def test_long_work_shows_progress_leaves_the_map_alive_and_can_be_cancelled(visit):
    user = visit("grid=random:2800&study=screen")
    user.page.get_by_text("N-2", exact=True).click()
    expect(user.page.locator("#progress")).to_be_visible()
    user.page.mouse.move(*user.place("389"))
    expect(user.page.locator("#tooltip")).to_contain_text("Line")
    assert "order" not in user.press("Cancel").state
    expect(user.page.locator("#progress")).to_be_hidden()


def test_playing_stops_when_the_user_does_something_else(visit):
    user = visit("grid=germany&fail=28,29&study=cascade").press("Play")
    expect(user.page.locator("[data-action=play]")).to_have_text("Pause")
    user.page.go_back()
    expect(user.page.locator("[data-action=play]")).to_have_text("Play")
    assert "step" not in user.settle().state


def test_risk_follows_its_slider_and_its_table_downloads(visit):
    user = visit("grid=case30&fail=7").press("Risk", menu="Studies")
    slider, solver = user.page.locator("#uncertainty-slider"), lv.Solver(lv.load("case30"))
    expect(slider).to_have_value("20")
    slider.fill("40")
    chance = lv.risk(solver, ["7"], 0.4 * abs(solver.injections)).overload_probability.max()
    expect(user.page.locator("#summary")).to_contain_text(f"a {100 * chance:.1f} % chance")
    with user.page.expect_download() as download:
        user.press("table as CSV", menu="Share")
    assert float(download.value.path().read_text("utf-8").splitlines()[1].split(",")[-1]) == pytest.approx(100 * chance)
    slider.fill("0")
    expect(user.page.locator("#summary")).to_contain_text("no line has")


def test_the_typical_decay_appears_on_request(visit):
    user = visit("grid=case30&fail=7").press("Typical decay", menu="Display")
    expect(user.page.locator("#chart")).to_contain_text("all 38 outages")
    user.press("Typical decay")
    expect(user.page.locator("#chart")).not_to_contain_text("outages")


def test_relieve_previews_an_option_and_a_click_adds_it(visit):
    user = visit("grid=case39&fail=1")
    expect(user.page.locator("#relieve")).to_be_hidden()
    user.click("9").press("Relieve")
    row, summary = user.page.locator("#panel tbody tr").first, user.page.locator("#summary")
    row.hover()
    expect(summary).to_contain_text("against the flow on line 13")
    assert "preview" not in user.state
    user.page.mouse.move(5, 5)
    expect(summary).to_contain_text("Split bus 16")
    user.page.locator("#panel tbody a").first.focus()
    user.page.keyboard.press("Tab")
    expect(summary).to_contain_text("Open line 8")
    row.click()
    assert user.settle().state["fail"] == "9,25" and "No line is overloaded" in user.summary
    assert "Nothing else trips" in user.press("Cascade", menu="Studies").summary


def test_a_heat_maps_cell_loads_its_event_and_the_slider_holds_it(visit, tmp_path):
    user = visit("grid=case5")
    user.page.set_input_files("#files", [*written(tmp_path / "grid", "PyPSA").iterdir()])
    user.page.wait_for_url("**/?grid=upload:*")
    (tmp_path / "mine.csv").write_text("name;action\nStorm;fail ab\n")
    user.settle().page.set_input_files("#files", tmp_path / "mine.csv")
    expect(user.page.locator("#panel tbody")).to_contain_text("Storm")
    cells = user.page.locator("#heat-map .nsewdrag")
    box = cells.bounding_box()
    user.page.wait_for_function("!lodfViz.heatMap.isBusy")
    user.page.mouse.click(box["x"] + box["width"] * 20.5 / 24, box["y"] + box["height"] * 0.75, delay=50)
    expect(user.page.locator("#summary")).to_contain_text("Snapshot 2026-06-01 20:00:00. Line ab")
    user.page.locator("#snapshot-slider").fill("23")
    expect(user.page.locator("#summary")).to_contain_text("159 %")
    assert (user.settle().state["fail"], user.page.input_value("#snapshot")) == ("ab", "2026-06-01 23:00:00")
