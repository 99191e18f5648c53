"""Sentences, marks and curves say nothing that a nodal solve contradicts."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

import lodf_viz as lv
from lodf_viz.figures.annotations import paint
from lodf_viz.figures.viewport import Viewport
from lodf_viz.model.display import number, percent
from lodf_viz.scene import VIEWS, DrawnGrid, FlowChange, compose, effects, palette
from lodf_viz.scene.chart import DISTANCES, decay_series
from tests.figures.scenes import change_of, drawn_grid
from tests.nodal import nodal_flows
from tests.solver.grids import seeds


def nodal_event(drawn, line):
    return (nodal_flows(drawn.grid, drawn.solver.injections, fail) for fail in ([], [line]))


def test_the_sentence_leads_with_the_overload():
    assert compose(change_of("case5", "2")).summary.startswith(
        "Line 2 (buses 1–4) fails, which overloads line 6 (4–5): it carries 122.4 MW more and reaches 151 % of its"
    )


@pytest.mark.parametrize(("name", "margin"), [("case5", None), ("case30", None), ("case30", 0.2), ("case14", None)])
def test_every_outage_names_its_worst_overload_and_marks_all_in_every_view(name, margin):
    drawn = drawn_grid(name)
    for line in np.flatnonzero(~drawn.solver.topology.is_bridge).tolist():
        change = FlowChange.of(drawn, drawn.solver.outage([drawn.grid.line_ids[line]]), margin)
        loading = np.abs([*nodal_event(drawn, line)][1]) / change.ratings.mw
        overloaded, summary = np.flatnonzero(loading > 1.001).tolist(), compose(change).summary
        assert ("rating" in summary) == bool(overloaded)
        if overloaded:
            assumed = "assumed " * bool(margin or not drawn.grid.rating.any())
            assert f"{percent(loading.max())} of its {assumed}rating" in summary
        for view in set(VIEWS) - ({"field"} if line % 8 else set()):
            assert compose(change, view).picture.overloaded.tolist() == overloaded


def test_a_new_overload_does_not_hide_an_old_one_that_becomes_worse():
    drawn = DrawnGrid(lv.embed(replace(lv.load("case5"), rating=np.array([0, 300.0, 200, 0, 0, 0]))))
    worst = abs(nodal_flows(drawn.grid, drawn.solver.injections, [5])[2]) / 200
    summary = compose(change_of(drawn, "6")).summary
    assert "overloads line 2 (1–4) and worsens the overload of line 3 " in summary and percent(worst) in summary


def test_an_overload_of_the_intact_grid_is_not_blamed_on_the_event():
    grid = lv.load("case5")
    drawn = DrawnGrid(lv.embed(replace(grid, rating=np.array([0, 0, 200.0, 0, 0, 0]))))
    assert "Line 3 (buses 1–5) is overloaded already, at 113 %" in compose(change_of(drawn)).summary
    assert "worsens the overload of line 3 " in compose(change_of(drawn, "6")).summary
    relieved = change_of(drawn, "2")
    assert "overload" not in compose(relieved).summary
    assert compose(relieved, "before").picture.line_ink[2] == palette.ALARM != compose(relieved).picture.line_ink[2]


def test_an_earlier_overload_that_hardly_grows_leads_neither_the_sentence_nor_the_table():
    drawn = drawn_grid("case30")
    before, after = np.abs([*nodal_event(drawn, 6)])
    line = int(np.argmin(np.where(after > before + 1e-3, after / (before + 1e-9), np.inf)))
    assert after[line] < 1.04 * before[line]
    rating = np.where(np.arange(len(before)) == line, 0.9 * before, 1e3)
    change = change_of(DrawnGrid(lv.embed(replace(drawn.grid, rating=rating))), "7")
    summary = compose(change).summary
    assert "fails: its" in summary and summary.endswith("1 line was overloaded already.")
    assert line not in effects.most_affected(change, 8)


@pytest.mark.parametrize("line", range(0, 41, 4))
def test_more_less_and_reverses_are_so(line):
    drawn = drawn_grid("case30")
    change = change_of(drawn, drawn.grid.line_ids[line])
    if change.outage.cut:
        before, after = change.outage.flows_before, change.outage.flows
    else:
        before, after = nodal_event(drawn, line)
    for old, new, words in zip(before, after, effects.short_effects(change, np.arange(41)), strict=True):
        gain = abs(new) - abs(old)
        if old * new < -1e-6:
            assert words == "reverses"
        else:
            assert words == ("none" if abs(gain) < 1e-6 else f"{number(abs(gain))} {'more' if gain > 0 else 'less'}")


@pytest.mark.parametrize(("name", "line"), [("case5", "2"), ("case118", "38")])
def test_before_and_after_give_megawatts_on_one_scale(name, line):
    change = change_of(name, line)
    flows = np.abs(np.concatenate([*nodal_event(change.drawn, int(line) - 1)]))
    pictures = [compose(change, view).picture for view in ("before", "after")]
    assert np.nan_to_num(np.concatenate([picture.line_label for picture in pictures])) == pytest.approx(flows, abs=1e-6)
    weights = np.concatenate([picture.line_weight for picture in pictures])
    assert weights == pytest.approx(weights.max() * np.sqrt(flows / flows.max()), abs=1)


def test_the_inputs_view_writes_every_line_and_bus_of_a_small_grid():
    change = change_of("case5")
    viewport = Viewport(change.drawn.geometry, 760, 600)
    paint(viewport, compose(change, "inputs"), dual=False, weight_step=5)
    texts = {label.text for label in viewport.labels}
    assert {f"#{line}" for line in range(1, 7)} | {
        "x 0.0281",
        "x 0.0064",
        "≤ 400",
        "≤ 240",
        "▼ 400.0",
        "▲ 466.5",
    } <= texts


@pytest.mark.parametrize(("name", "lines"), [("case5", 6), ("case14", 20), ("case30", 41), ("case118", 0)])
def test_the_printed_inputs_have_nearly_all_lines_or_none_and_say_what_is_left_out(name, lines):
    drawn = drawn_grid(name)
    texts = [text.get_text() for text in lv.plot(drawn.embedding, None, view="inputs").axes[0].texts]
    written = sum(bool(re.fullmatch(r"#\d+", text)) for text in texts)
    left_out = re.search(r"no room for the values of (\d+) line", " ".join(texts))
    assert 0.9 * lines <= written <= lines and written + int(left_out[1] if left_out else 0) == drawn.grid.line_count
    assert not lines or sum(text.startswith("▼") for text in texts) >= 0.9 * np.count_nonzero(drawn.grid.demand)


def test_specks_are_told_from_the_main_domains():
    change = change_of("germany", "446")
    found = re.search(r"Two main domains hold (\S+) %; (\d+) specks come from crossings", compose(change).promise)
    assert float(found[1]) > 99 and int(found[2]) == change.cycle_flows.domain_count - 2
    assert "come from crossings" not in compose(change_of("germany", "446", "28")).promise


def assert_that_bounds_bound(change):
    """Returns whether there is a bound."""
    series = decay_series(change, "faces", "dual")
    bounds = [curve for curve in series.curves if "bound" in curve.key] if series else []
    for curve in bounds:
        dots = series.is_plotted & (series.sense == (1 if curve.ink == palette.COUNTER_CLOCKWISE else -1))
        assert (series.y[dots] <= np.interp(series.x[dots], curve.x, curve.y, right=0) * (1 + 1e-9)).all()
    return bool(bounds)


@given(seeds)
def test_a_bound_bounds_its_dots(seed):
    rng, drawn = np.random.default_rng(seed), drawn_grid(("case30", "case118", "random:40", "honeycomb:4")[seed % 4])
    grid = replace(drawn.grid, reactance=10 ** rng.uniform(-2, 1, drawn.grid.line_count))
    drawn = DrawnGrid(drawn.embedding, lv.Solver(grid))
    change = change_of(drawn, rng.choice(np.array(grid.line_ids)[~drawn.solver.topology.is_bridge]).item())
    has_bound = assert_that_bounds_bound(change)
    assert has_bound <= drawn.embedding.is_plane
    assert has_bound or not drawn.embedding.is_plane or np.count_nonzero(change.cycle_flows.domain) < 3


@pytest.mark.parametrize(("name", "fail"), [("case300", ["99"]), ("germany", ["446"]), ("case30", ["7", "25"])])
@pytest.mark.parametrize("distance", DISTANCES)
def test_where_theory_promises_no_bound_the_curve_is_called_typical(name, fail, distance):
    curves = decay_series(change_of(name, *fail), "faces", distance).curves
    assert [curve.name.partition(": ")[2] for curve in curves] == ["typical, not a bound"]


def test_the_chart_gives_the_correlations_of_the_library():
    change = change_of("germany", "446")
    expected = lv.decay(change.drawn.embedding, change.outage)
    assert decay_series(change, "faces", "dual").correlations == pytest.approx(dict(expected.face_correlations))
    assert decay_series(change, "lines", "dual").correlations == pytest.approx(dict(expected.correlations))


@pytest.mark.parametrize("view", [view for view in VIEWS if view != "angles"])
def test_a_cascades_step_shows_the_islands_of_earlier_steps(view):
    drawn = drawn_grid("case118")
    runs = (lv.cascade(drawn.solver, [line]).steps for line in drawn.grid.line_ids)
    outage = next(step.outage for steps in runs for step in steps if step.islands > 1 and not step.outage.cut)
    cut_off = outage.island_of_bus != np.bincount(outage.island_of_bus).argmax()
    assert ((compose(FlowChange.of(drawn, outage), view).picture.bus_ink != palette.PAPER) == cut_off).all()


def test_the_domain_boundary_shows_beside_the_widest_line_and_beside_parallel_circuits():
    change = change_of("case118", "66")
    viewport, picture = Viewport(change.drawn.geometry, 760, 600), compose(change).picture
    paint(viewport, compose(change), dual=False, weight_step=5)
    widths = sorted(shape.width for shape in viewport.shapes if shape.ink == palette.BOUNDARY)
    assert set(picture.boundary_circuits) == {1, 2}
    assert widths[0] >= viewport.widest + 4 and widths[1] >= widths[0] + viewport.lane_width - 1e-9
