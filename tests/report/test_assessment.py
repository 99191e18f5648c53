"""Screening of lists and hours as the page gets it, and its report."""

import csv
import io

import pytest
from openpyxl import load_workbook
from pytest import approx

from lodf_viz.solver.cycle_space import CycleSpace
from tests.app.client import array, text_of
from tests.readers.hourly import LOAD, uploaded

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


def test_the_studys_csv_is_the_reports_table(client):
    table, report = (
        client.get(f"download/{name}.csv?grid=case30&study=screen&outages=buses") for name in ("study", "report")
    )
    assert table.text == report.text and "bus 6" in table.text
