"""``lv.plot``: the print figure as a matplotlib figure, alone or in the user's axes."""

from io import BytesIO

import numpy as np
import pytest
from matplotlib.figure import Figure

import lodf_viz as lv

GRID = lv.load("case30")
EMBEDDING, SOLVER = lv.embed(GRID), lv.Solver(GRID)
OUTAGE = SOLVER.outage(["7"])


def test_a_new_figure_is_a_column_wide_and_shows_in_a_notebook():
    figure = lv.plot(EMBEDDING, OUTAGE)
    assert isinstance(figure, Figure) and figure.get_figwidth() == pytest.approx(88 / 25.4)
    assert {"failed", "15.6"} <= {text.get_text() for text in figure.axes[0].texts}
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("size", [(10, 4), (4, 8), (4, 2)])
def test_a_map_stays_in_the_given_axes_in_the_drawings_coordinates(size):
    figure = Figure(size)
    mine, other = figure.subplots(1, 2)
    room = mine.get_window_extent().padded(2)
    assert lv.plot(EMBEDDING, OUTAGE, ax=mine) is figure and figure.axes == [mine, other] and not other.has_data()
    figure.savefig(BytesIO(), format="png")
    boxes = {text.get_text(): text.get_window_extent() for text in mine.texts}
    assert [text for text, box in boxes.items() if room.count_contains(box.corners()) < 4] == []
    assert boxes["30"].contains(*mine.transData.transform(EMBEDDING.positions[29]))


@pytest.mark.parametrize("options", [{"chart": "faces"}, {"chart": "lines", "distance": "hops", "axis": "linear"}])
def test_the_decay_chart_says_what_the_plotly_chart_says(options):
    ax = Figure().subplots()
    lv.plot(EMBEDDING, OUTAGE, "decay", ax, typical=True, **options)
    plotly = lv.figure(EMBEDDING, OUTAGE, view="decay", typical=True, **options)
    drawn = {mark.get_label(): mark.get_offsets() for mark in ax.collections}
    drawn |= {line.get_label().replace("\n", " "): line.get_xydata() for line in ax.lines}
    for trace in plotly.select_traces(lambda trace: not trace.fill):
        np.testing.assert_allclose(drawn[trace.name], np.c_[trace.x, trace.y])
    assert (ax.get_xlabel(), ax.get_yscale()) == (plotly.layout.xaxis.title.text, plotly.layout.yaxis.type)
    assert len(lv.plot(EMBEDDING, OUTAGE, "decay").axes) == 2


def band(outage, embedding=EMBEDDING, **options):
    figure = lv.figure(embedding, outage, view="decay", typical=True, **options)
    return [trace for trace in figure.data if "quartiles" in trace.name]


@pytest.mark.parametrize(("unit", "moved"), [("mw", abs(SOLVER.flows[6])), ("lodf", 100)])
def test_the_typical_decay_of_lines_is_the_mean_decay_scaled_to_the_event(unit, moved):
    median, area = band(OUTAGE, chart="lines", distance="hops", unit=unit)
    hops = lv.mean_decay(EMBEDDING, SOLVER).hops
    np.testing.assert_allclose(median.y, moved * hops.median)
    np.testing.assert_allclose(area.y, moved * np.r_[hops.upper, hops.lower[::-1]])


def test_the_typical_decay_of_faces_is_that_of_each_outages_cycle_flows():
    sizes = []
    for line in np.flatnonzero(~SOLVER.topology.is_bridge):
        flows = EMBEDDING.cycle_flows(SOLVER.outage([GRID.line_ids[line]]))
        sizes += [*np.abs(flows.values[(flows.dual_distance == 1) & (flows.domain != 0)] / SOLVER.flows[line])]
    assert band(OUTAGE, chart="faces")[0].y[1] == pytest.approx(abs(SOLVER.flows[6]) * np.median(sizes))
    assert band(SOLVER.outage(["7", "10"]), chart="faces") == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((GRID, OUTAGE), "plot needs an Embedding"),
        ((EMBEDDING, OUTAGE, "side"), "no view 'side'"),
        ((EMBEDDING, OUTAGE, "cycle", np.empty(2)), "one matplotlib Axes"),
        ((EMBEDDING, SOLVER.outage(["34"]), "decay"), "cuts nothing"),
    ],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(lv.GridError, match=words):
        lv.plot(*arguments)
