"""The links, uploads and lessons of 0.2.0 give the same downloads."""

import pytest
from plotly.graph_objects import Figure

from tests.release.recording import assert_kept, assert_rows_kept, recorded_0_2
from tests.release.server import download, geojson, tables
from tests.release.v0_2 import server
from tests.release.v0_2.server import VALLEY


@pytest.mark.parametrize("link", recorded_0_2("tables"))
def test_a_link_gives_the_same_tables(url, link):
    assert_kept(recorded_0_2("tables")[link], tables(url, link))


@pytest.mark.parametrize("link", recorded_0_2("geojson"))
def test_a_link_gives_the_same_geojson(url, link):
    assert_kept(recorded_0_2("geojson")[link], geojson(url, link))


@pytest.mark.parametrize("link", recorded_0_2("studies"))
def test_a_studys_table_keeps_its_rows_and_columns(url, link):
    assert_rows_kept(recorded_0_2("studies")[link], server.study(url, link))


@pytest.mark.parametrize("link", recorded_0_2("edited"))
def test_a_link_gives_the_same_grid(url, link, tmp_path):
    assert_kept(recorded_0_2("edited")[link], server.saved_grid(url, link, tmp_path / "grid.json"))


@pytest.mark.parametrize("name", ["grid.xlsx", "grid.m"])
def test_the_other_formats_hold_the_edits_too(url, name, tmp_path):
    link = server.EDITED[0]
    assert_kept(recorded_0_2("edited")[link], server.saved_grid(url, link, tmp_path / name))


@pytest.mark.parametrize("name", recorded_0_2("downloads"))
def test_each_download_keeps_its_media_type(url, name):
    assert server.media_type(url, name) == recorded_0_2("downloads")[name]


@pytest.mark.parametrize(
    ("name", "link", "additions"),
    [
        ("figure.png", "fail=4", ["view=sum", "view=inputs"]),
        ("figure.png", "mode=edit&edit=1,-l:7", ["select=l:3", "select=b:5"]),
        ("decay.png", "fail=4", ["typical=1"]),
    ],
)
def test_a_parameter_of_the_picture_changes_the_figure(url, name, link, additions):
    usual, again, *changed = (download(url, name, f"{VALLEY}&{link}&{more}") for more in ("", "", *additions))
    assert usual == again and len({usual, *changed}) == 1 + len(changed)


@pytest.mark.parametrize("link", ["mode=edit&edit=1,-l:2,_,L:7:f1:t3:x0.02", "edit=1,l:2:x0.1&fail=1&study=risk"])
def test_the_python_download_runs(url, link, monkeypatch):
    shown = []
    monkeypatch.setattr(Figure, "show", lambda figure, *_, **__: shown.append(figure))
    exec(download(url, "view.py", f"grid=case5&{link}"), {})
    assert len(shown) == 1


def test_the_same_uploads_get_the_same_links(tmp_path):
    """So a link whose upload was pushed out works again."""
    with server.serving(tmp_path) as url:
        assert server.uploads(url).items() <= recorded_0_2("uploads").items()
