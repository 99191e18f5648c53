"""A program written against 0.2.0 keeps working. Its names, signatures and attributes are tested with 0.1.0's."""

import io
import pickle
from functools import cache

import pytest
from matplotlib.figure import Figure

import lodf_viz as lv
from tests.release.recording import COORDS, GRID, assert_kept, plain, recorded_0_2
from tests.release.v0_2 import library

#: Each changes the picture that the keywords before it give.
KEYWORDS = (
    ({}, {"view": "sum"}),
    ({}, {"view": "inputs"}),
    ({}, {"dual": True}),
    ({}, {"unit": "lodf"}),
    ({}, {"study": "working"}),
    ({"view": "after"}, {"margin": 0.2}),
    ({"study": "risk"}, {"uncertainty": 0.5}),
    ({"view": "decay"}, {"chart": "lines"}),
    ({"view": "decay", "chart": "lines"}, {"axis": "linear"}),
    ({"view": "decay", "chart": "lines"}, {"distance": "hops"}),
    ({"view": "decay", "chart": "lines"}, {"typical": True}),
)


def plotly_picture(*arguments, **keywords):
    return lv.figure(*arguments, **keywords).to_json()


def print_picture(*arguments, **keywords):
    lv.plot(*arguments, **keywords).savefig(pixels := io.BytesIO(), format="raw", dpi=50)
    return pixels.getvalue()


def test_calls_give_the_same_numbers():
    assert_kept(recorded_0_2("numbers"), library.numbers())


@pytest.mark.parametrize("name", recorded_0_2("comparisons"))
def test_a_changed_grid_compares_as_it_did(name):
    assert_kept(recorded_0_2("comparisons")[name], library.comparison(name))


@pytest.mark.parametrize("label", recorded_0_2("frames"))
def test_a_frame_keeps_its_index_and_columns(label):
    assert_kept(recorded_0_2("frames")[label], library.frame(label))


@pytest.mark.parametrize("label", recorded_0_2("frames"))
def test_a_result_survives_pickling(label):
    result = library.objects()[label]
    copy = pickle.loads(pickle.dumps(result))
    assert type(copy) is type(result)
    assert_kept(plain(result.to_frame().to_dict("split")), copy.to_frame().to_dict("split"))


def test_a_pickled_solver_and_embedding_work():
    solver, embedding = pickle.loads(pickle.dumps([library.objects()[label] for label in ("Solver", "Embedding")]))
    assert_kept(plain(library.objects()["CycleFlows"].values), embedding.cycle_flows(solver.outage(["4"])).values)


def test_a_warning_can_be_filtered():
    assert issubclass(lv.GridWarning, UserWarning)


@pytest.mark.parametrize("study", ["risk", "mean_decay"])
def test_progress_cancels_by_raising(study):
    def cancel(share, label):
        assert 0 <= share <= 1 and isinstance(label, str)
        raise InterruptedError

    solver, embedding = library.objects()["Solver"], library.objects()["Embedding"]
    arguments = (solver, ["4"], 5) if study == "risk" else (embedding, solver)
    with pytest.raises(InterruptedError):
        getattr(lv, study)(*arguments, progress=cancel)


@cache
def picture_of_an_outage(picture, **keywords):
    return picture(library.objects()["Embedding"], library.objects()["Solver"].outage(["4"]), **keywords)


@pytest.mark.parametrize("picture", [plotly_picture, print_picture])
@pytest.mark.parametrize(("usual", "more"), KEYWORDS, ids=str)
def test_a_keyword_changes_the_picture(picture, usual, more):
    assert picture_of_an_outage(picture, **usual) != picture_of_an_outage(picture, **usual, **more)


@pytest.mark.parametrize("picture", [plotly_picture, print_picture])
def test_a_study_colours_the_intact_grid(picture):
    watch = {"study": "watch", "watch": "5-6"}
    studies = ({}, {"study": "screen"}, watch, watch | {"by": "braess"})
    assert len({picture(library.objects()["Embedding"], **keywords) for keywords in studies}) == len(studies)


@pytest.mark.parametrize("picture", [plotly_picture, print_picture])
@pytest.mark.parametrize("label", ["comparison", "Step.outage"])
def test_a_comparison_and_a_cascades_step_are_pictured(picture, label):
    outage = library.objects()[label]
    embedding = lv.embed(outage.grid, like=library.objects()["Embedding"])
    # The same call gives the same picture, or the differences here and above would prove nothing.
    assert picture(embedding, outage) == picture(embedding, outage) != picture(embedding)
    for view in ("sum", "decay"):
        assert picture(embedding, outage, view=view)


def test_plot_gives_a_figure_of_a_columns_width():
    figure = lv.plot(library.objects()["Embedding"], library.objects()["Outage"])
    assert isinstance(figure, Figure) and figure.get_figwidth() * 25.4 == pytest.approx(88, abs=0.1)


def test_plot_draws_into_axes_in_the_embeddings_coordinates():
    embedding, outage = library.objects()["Embedding"], library.objects()["Outage"]
    figure = Figure((8, 4))
    left, right = figure.subplots(1, 2)
    assert lv.plot(embedding, outage, "field", left) is figure
    assert lv.plot(embedding, outage, view="decay", ax=right, chart="lines") is figure
    assert all(left.viewLim.contains(x, y) for x, y in embedding.positions) and right.has_data()


def test_an_explorer_has_no_outage_until_its_page_has_loaded():
    with library.exploring(GRID, coords=COORDS, height=500) as explorer:
        assert explorer.url.startswith("http://") and explorer.outage is None
    explorer.close()
    assert explorer.grid.line_ids == library.objects()["Grid"].line_ids
