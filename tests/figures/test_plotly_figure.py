import json

import numpy as np
import pytest
import shapely

import lodf_viz as lv
from lodf_viz.scene import VIEWS
from tests.figures.scenes import HOSTILE, change_of, drawn_grid, grid_at, with_hole, with_hostile_names


def figure_of(change, **options):
    return lv.figure(change.drawn.embedding, change.outage, **options)


def trace(figure, name):
    return next(figure.select_traces({"name": name}))


def test_each_face_shows_its_sense_in_its_drawn_place():
    change = change_of("case30", "10-20")
    figure, embedding = figure_of(change), change.drawn.embedding
    senses, domain = trace(figure, "senses"), embedding.cycle_flows(change.outage).domain
    polygons = [shapely.Polygon(rings[0]) for rings in embedding.faces]
    assert len(senses.text) == np.count_nonzero(domain)
    for x, y, sign in zip(senses.x, senses.y, senses.text, strict=True):
        assert domain[shapely.contains_xy(polygons, x, y)].tolist() == [1 if sign == "↺" else -1]
    assert figure.layout.yaxis.scaleanchor == "x"


def test_hover_labels_and_legend_give_the_numbers():
    figure = figure_of(change_of("case5", "2"))
    assert trace(figure, "lines").hovertext[5].split("<br>") == [
        "<b>Line 6 (buses 4–5)</b>",
        "Flow before: 240.0 MW to bus 4",
        "Flow after: 362.4 MW to bus 4",
        "Change: 122.4 MW more",
        "LODF: −0.6552",
        "Loading after: 151 %",
        "Rating: 240.0 MW",
        "Reactance: 0.0297 per unit",
    ]
    assert trace(figure, "buses").hovertext[2] == "<b>Bus 3</b><br>Generation: 323.5 MW<br>Load: 300.0 MW"
    assert "122.4 MW" in "".join(trace(figure, "faces").hovertext)
    assert {"failed", "domain boundary"} <= {entry.name for entry in figure.data if entry.showlegend}
    ticks = figure.data[-1].marker.colorbar.ticktext
    assert (ticks[0], ticks[-1]) == ("↻ 122.4", "122.4 ↺")


@pytest.mark.parametrize("view", [*VIEWS, "decay"])
def test_names_are_neither_html_nor_tex(view):
    content = str(json.loads(figure_of(change_of(with_hostile_names(), HOSTILE[1]), view=view).to_json()))
    assert '&lt;b&gt;&amp;amp;"x"&lt;/b&gt;' in content
    assert not any(raw in content for raw in (HOSTILE[0], "$", r"\x1b"))


@pytest.mark.parametrize("view", sorted(set(VIEWS) - {"sum"}))
def test_texas_takes_few_traces(view):
    assert len(figure_of(change_of("texas", "371"), view=view, dual=True).data) < 100


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "event",
    [
        lambda: change_of("case30", "25-26"),
        lambda: change_of("torus:4", "4"),
        lambda: change_of(with_hole(), "8"),
        lambda: change_of(with_hole(), scale={"5": 0.5}),
        lambda: change_of(grid_at([(0, 0), (1, 0)], [(0, 1)]), "0"),
        lambda: change_of(grid_at([(0, 0)], [(0, 0)]), "0"),
    ],
    ids=["cut", "torus", "no length", "in a hole", "one line", "one bus"],
)
def test_every_line_can_be_pointed_at_in_odd_grids(event, view):
    change = event()
    figure = figure_of(change, view=view, dual=True)
    lines, (left, right), (bottom, top) = trace(figure, "lines"), figure.layout.xaxis.range, figure.layout.yaxis.range
    assert len(set(zip(lines.x, lines.y, strict=True))) == change.drawn.grid.line_count
    assert shapely.contains_xy(shapely.box(left, bottom, right, top), lines.x, lines.y).all()


def test_without_an_event_the_flows_are_shown():
    figure = lv.figure(drawn_grid("case5").embedding)
    assert "249.7" in trace(figure, "labels").text
    assert "Click" not in figure.layout.title.text


def test_the_decay_chart_has_a_point_for_each_face_in_reach():
    change = change_of("case30", "10-20")
    flows = change.drawn.embedding.cycle_flows(change.outage)
    points = figure_of(change, view="decay").select_traces({"xaxis": "x", "mode": "markers"})
    shown = sorted(point for series in points for point in zip(series.x, series.y, strict=True))
    inside = flows.domain != 0
    assert shown == sorted(zip(flows.dual_distance[inside], np.abs(flows.values[inside]), strict=True))


def test_mistakes_are_named():
    embedding, outage = drawn_grid("case30").embedding, change_of("case30", "25-26").outage
    for arguments, options, message in [
        ((embedding.grid,), {}, "embed"),
        ((embedding, ["10"]), {}, "solver.outage"),
        ((embedding, change_of("case5", "2").outage), {}, "one grid"),
        ((embedding, outage), {"view": "dipole"}, "inputs, angles, decay"),
        ((embedding, outage), {"view": "decay"}, "cuts nothing"),
    ]:
        with pytest.raises(lv.GridError, match=message):
            lv.figure(*arguments, **options)


def test_the_dots_of_two_equal_domains_stand_side_by_side():
    grid = lv.load("square:2")
    changed = grid.with_new_line("diagonal", grid.bus_ids[0], grid.bus_ids[3], reactance=0.1)
    outage = lv.Solver(changed).outage(["diagonal"])
    figure = lv.figure(lv.embed(changed), outage, view="decay")
    one, other = figure.select_traces({"xaxis": "x", "mode": "markers"})
    assert one.y == pytest.approx(other.y) and one.x[0] == -other.x[0] != 0
