"""Screening of lists and hours as the page gets it, and its report."""

import csv
import io

import plotly.graph_objects as go
import pytest
from openpyxl import load_workbook
from pytest import approx

from lodf_viz.solver.cycle_space import CycleSpace
from tests.app.client import array, text_of
from tests.readers.hourly import LOAD, uploaded, written

ODD_LIST = b"name,action\n=1+1,fail 9\n<img src=x>,trip 32\n@calm\x07,fail 1\n"


@pytest.mark.parametrize("form", ["PyPSA", "a column per bus"])
def test_a_cell_leads_to_its_event_in_its_hour_without_new_work(client, monkeypatch, form):
    grid = client.upload(uploaded(form))["grid"]
    figure = client.scene(f"grid={grid}&study=screen")["heat_map"]
    meta, names = figure["layout"]["meta"], figure["layout"]["yaxis"]["ticktext"]
    row = names.index("line ab")
    assert figure["data"][0]["z"][row][23] == approx((LOAD[23] + 5) / 70, abs=1e-4) and names[0] == "intact"
    monkeypatch.setattr(CycleSpace, "_factorise", None)
    for slow in (
        "app.serving.upload_reading.read",
        "embedding.embedding.find_faces",
        "report.studies.screen_list.assess",
    ):
        monkeypatch.setattr(f"lodf_viz.{slow}", None)
    answer = client.scene(f"{meta['links'][row][1:]}&snapshot={meta['snapshots'][row][23]}")
    assert "reaches 159 % of its rating" in answer["scene"]["summary"] and not answer["problems"]


def test_an_event_is_held_through_the_hours_in_which_its_plant_is_idle(client):
    grid = client.upload(uploaded("PyPSA"))["grid"]
    for hour, mw in ((0, "0"), (12, "40.0")):
        answer = client.scene(f"grid={grid}&study=screen&outages=generators&event=trip C&snapshot={hour}")
        assert "event=trip" in answer["query"] and f"loses its {mw} MW" in answer["scene"]["summary"]


def test_assumed_ratings_are_the_same_in_the_heat_map_and_on_the_map(client):
    link = f"grid={client.upload(uploaded('PyPSA'))['grid']}&study=screen&margin=0.1&fail=ab"
    first, last = (client.scene(f"{link}&snapshot={hour}") for hour in (0, 23))
    ratings = [array(answer["scene"]["readout"]["ratings"]["mw"]) for answer in (first, last)]
    assert ratings[0] == approx(ratings[1]) and first["heat_map"]["data"] == last["heat_map"]["data"]


def test_a_dropped_list_is_tried_and_its_faults_are_named(client):
    good, bad = (
        client.upload({"mine.csv": text}, beside="case39")["outages"] for text in (ODD_LIST, ODD_LIST + b"a,b")
    )
    answer = client.scene(f"grid=case39&study=screen&outages={good}")
    assert answer["scene"]["summary"].startswith("2 of 3 events overload") and not answer["heat_map"]
    assert "<img src=x> 3 136 %" in text_of(answer["updates"]["panel"])
    assert (
        "mine.csv has faulty rows:\n  row 5" in client.scene(f"grid=case39&study=screen&outages={bad}")["problems"][0]
    )
    assert "no longer on the server" in client.scene(f"study=screen&outages=upload:{'0' * 32}")["problems"][0]
    assert "is left out" in client.scene("study=screen&outages=list.csv")["problems"][0]


def test_the_three_reports_have_one_table_in_which_names_stay_text(client):
    link = f"grid=case39&study=screen&outages={client.upload({'mine.csv': ODD_LIST})['outages']}"
    page, table, workbook = (client.get(f"download/report.{kind}?{link}").data for kind in ("html", "csv", "xlsx"))
    header, *rows = csv.reader(io.StringIO(table.decode("utf-8-sig")))
    assert [(row[0], row[2]) for row in rows] == [("'=1+1", "13"), ("<img src=x>", "3")]
    sheets = load_workbook(io.BytesIO(workbook))
    top, first, _ = sheets["violations"].iter_rows()
    assert [cell.value for cell in top] == header and (first[0].value, first[0].data_type) == ("=1+1", "s")
    assert first[header.index("loading (%)")].value == approx(107.164, abs=1e-3) and sheets["events"].max_row == 4
    page = page.decode()
    assert "<img src=x>" not in page and "<script" not in page and "http" not in page.replace("http-equiv", "")
    assert page.count("<img ") == 2 and "Split bus 16, moving lines 26 and 27. The worst loading is then 78 %" in page
    assert page.count("voltages and stability") == 1


def test_the_plain_screening_has_a_report_too_but_pairs_have_none(client):
    assert len(client.get("download/report.csv?grid=case5&study=screen").text.splitlines()) == 4
    assert "no report" in client.get("download/report.csv?grid=case5&study=screen&order=2").json["error"]


def rows_of(client, link):
    return [*csv.DictReader(io.StringIO(client.get(f"download/study.csv?{link}").data.decode("utf-8-sig")))]


def test_the_studys_csv_has_the_plain_screenings_columns(client):
    link = f"grid={client.upload(uploaded('PyPSA'))['grid']}&study=screen"
    plain, listed = rows_of(client, "grid=case5&study=screen"), rows_of(client, link)
    assert [*listed[0]] == [*plain[0], "event", "snapshot"]
    row = next(row for row in listed if row["fails"] == "ab")
    assert (row["line"], float(row["reaches (%)"])) == ("ca", approx(100 * (LOAD[23] + 5) / 70))
    # An event without a violation has its worst line too.
    worst = {row["fails"]: row["line"] for row in rows_of(client, "grid=case30&study=screen")}
    listed = client.upload({"mine.csv": b"name,action\nCalm,fail 1"})["outages"]
    assert rows_of(client, f"grid=case30&study=screen&outages={listed}")[0]["line"] == worst["1"]


def run_python(client, link, monkeypatch):
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    printed = []
    exec(client.get(f"download/view.py?{link}").text, {"print": printed.append})
    return printed[-1]


@pytest.mark.filterwarnings("ignore::lodf_viz.GridWarning")
def test_relieve_and_the_python_keep_the_ratings_that_screening_assumed(client, tmp_path, monkeypatch):
    monkeypatch.chdir(written(tmp_path, "PyPSA"))
    link = f"grid={client.upload(uploaded('PyPSA'))['grid']}&study=screen&margin=0.1&fail=ab&snapshot=23"
    screening = client.scene(link)
    row = screening["heat_map"]["layout"]["yaxis"]["ticktext"].index("line ab")
    loading = screening["heat_map"]["data"][0]["z"][row][23]
    assert f"is at {100 * loading:.0f} % of its assumed" in client.scene(screening["relief"])["scene"]["summary"]
    assert run_python(client, screening["relief"], monkeypatch)["loading"] == approx(loading, abs=1e-3)
    assert run_python(client, link, monkeypatch)["events"][0]["loading"] == approx(loading, abs=1e-3)


def test_the_python_for_a_dropped_list_runs_beside_its_file(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_bytes(ODD_LIST)
    link = f"grid=case39&study=screen&outages={client.upload({'mine.csv': ODD_LIST})['outages']}"
    assert run_python(client, link, monkeypatch)["violation_count"] == 2


def test_pairs_say_that_they_take_one_snapshot(client):
    link = f"grid={client.upload(uploaded('a column per bus'))['grid']}&study=screen&order=2&snapshot=5"
    assert client.scene(link)["scene"]["summary"].startswith("Only snapshot 5 is tried.")


def test_the_apps_list_of_lines_has_a_three_winding_transformer_as_one_event(client):
    lines = b"line,from,to,x\nT w1,A,S,1\nT w2,B,S,1\nT w3,C,S,1\nab,A,B,1\nbc,B,C,1\n"
    buses = b"bus,generation,load\nA,9,0\nB,0,4\nC,0,5\nS,0,0\n"
    grid = client.upload({"lines.csv": lines, "buses.csv": buses})["grid"]
    assert {row["fails"] for row in rows_of(client, f"grid={grid}&study=screen")} == {"T w1 | T w2 | T w3", "ab", "bc"}
