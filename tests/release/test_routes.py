"""The release's links, uploads and lessons give the same downloads."""

import json

import pytest
from plotly.graph_objects import Figure

from tests.release import server
from tests.release.recording import COORDS, GRID, INPUTS, assert_kept, recorded

UPLOADS = recorded("uploads")
EVENT = f"grid={UPLOADS['valley']}&fail=4"


@pytest.mark.parametrize("link", recorded("tables"))
def test_a_link_gives_the_same_tables(url, link):
    assert_kept(recorded("tables")[link], server.tables(url, link))


@pytest.mark.parametrize("link", recorded("geojson"))
def test_a_link_gives_the_same_geojson(url, link):
    assert_kept(recorded("geojson")[link], server.geojson(url, link))


@pytest.mark.parametrize("name", recorded("downloads"))
def test_each_download_keeps_its_media_type(url, name):
    media_type, content = server.ask(f"{url}api/download/{name}?{EVENT}")
    assert media_type == recorded("downloads")[name] and len(content) > 100


@pytest.mark.parametrize("more", ["view=before", "view=field", "view=after", "dual=1", "continuum=1", "box=0,0,2,2"])
def test_a_parameter_of_the_picture_changes_the_figure(url, more):
    link = "grid=square:5&fail=17" + "&view=field" * (more == "continuum=1")
    usual, again, changed = (server.download(url, "figure.png", link + extra) for extra in ("", "", f"&{more}"))
    assert usual == again != changed


def test_the_python_download_runs(url, monkeypatch):
    shown = []
    monkeypatch.setattr(Figure, "show", lambda figure, *_, **__: shown.append(figure))
    exec(server.download(url, "view.py", "grid=case5&fail=2&view=after"), {})
    assert len(shown) == 1


def test_a_refusal_is_json_with_an_error(url):
    assert json.loads(server.ask(f"{url}api/download/nothing.txt")[1])["error"]
    assert server.upload(url, [INPUTS / "lessons" / "valley.toml"])["error"]


def test_uploads_keep_their_links_under_a_base_path_and_a_limit(tmp_path):
    variables = {"DASH_URL_BASE_PATHNAME": "/grids/", "LODF_VIZ_MAX_UPLOAD_BYTES": "5000"}
    with server.serving(tmp_path, **variables) as url:
        assert {name: server.upload(url, files)["grid"] for name, files in server.UPLOADS.items()} == UPLOADS
        assert server.upload(url, [COORDS], beside=UPLOADS["bare"])["grid"] == UPLOADS["valley"]
        link = f"{EVENT}&unit=lodf"
        assert_kept(recorded("tables")[link], server.tables(url, link))
        assert "error" not in json.loads(server.ask(f"{url}api/upload?bytes={GRID.stat().st_size}")[1])
        assert json.loads(server.ask(f"{url}api/upload?bytes=5001")[1])["error"]
