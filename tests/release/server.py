"""Observes the WSGI app, served in a process of its own, through its released routes."""

import io
import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from time import sleep
from urllib.parse import parse_qs
from urllib.request import ProxyHandler, Request, build_opener

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from tests.release.commands import cells
from tests.release.recording import COORDS, GRID, INPUTS

_SERVE = """
from waitress import create_server
from lodf_viz.app import server
running = create_server(server, host="127.0.0.1", port=0, threads=8)
print(running.effective_port, flush=True)
running.run()
"""

#: The files of each upload.
UPLOADS = {"valley": [GRID, COORDS], "bare": [GRID], "network": sorted((INPUTS / "network").iterdir())}

#: Each link is recorded with the uploads' names in place of the braces.
LINKS = (
    "",
    "grid=case30&fail=10,12&scale=7:0.4",
    "grid=case30&fail=10&view=after&margin=0.2",
    "v=1&grid=case14&fail=2-4&view=before&utm_source=course",
    "grid=case5&suggest=1",
    "grid=case5&fail=2&study=cascade&step=1",
    "grid=square:5&fail=17&view=field&continuum=1&chart=lines&axis=linear&distance=straight",
    "grid=torus:4&fail=1&part=topological",
    "grid=file:valley&fail=2-5&dual=1&distance=hops",
    "grid={valley}&fail=4&unit=lodf",
    "grid={valley}&fail=8-9&view=after",
    "grid={valley}&fail=4&layout=auto&part=geometric",
    "grid={valley}&fail=4&fail=6&study=pairs&part=excess",
    "grid={valley}&fail=4,6&study=pairs&part=sum",
    "grid={valley}&study=screen",
    "grid={valley}&study=screen&order=2&rank=added&margin=0.3&fail=1,6",
    "grid={valley}&study=watch&watch=5-6&by=braess",
    "grid={valley}&study=blocks&fail=3",
    "grid={network}&snapshot=flood&fail=ne%252C%20old&scale=50%2525%20wn:2",
    "lesson=1&guess=2-3",
    "lesson=9",
    "lesson=9&reveal=1",
    "lesson=9&guess=1-2",
    "grid=lesson:9&fail=1",
)


@contextmanager
def serving(cache, saved=None, **variables):
    """The app's address. It opens on the valley, has its lesson, and starts from a copy of a ``saved`` cache."""
    if saved:
        shutil.copytree(saved, cache, dirs_exist_ok=True)
    paths = {"CACHE": cache, "GRID": GRID, "COORDS": COORDS, "LESSONS": GRID.parent}
    environment = os.environ | {f"LODF_VIZ_{name}": str(path) for name, path in paths.items()} | variables
    # -P: the package comes from where this process has it, not from the working directory.
    environment["PYTHONPATH"] = os.pathsep.join(sys.path)
    command = [sys.executable, "-P", "-c", _SERVE]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield f"http://127.0.0.1:{int(process.stdout.readline())}{variables.get('DASH_URL_BASE_PATHNAME', '/')}"
        finally:
            process.terminate()


def ask(request):
    """The media type and content of the answer, once the server's work on it is done."""
    for _ in range(2000):
        with build_opener(ProxyHandler({})).open(request, timeout=100) as response:
            media_type, content = response.headers.get_content_type(), response.read()
        if media_type != "application/json" or "pending" not in json.loads(content):
            return media_type, content
        sleep(0.05)
    raise TimeoutError(request)


def upload(url, files, beside=""):
    form = MultiDict([("files", FileStorage(io.BytesIO(path.read_bytes()), path.name)) for path in files])
    form["beside"] = beside
    boundary, body = encode_multipart(form)
    headers = {"Content-Type": f'multipart/form-data; boundary="{boundary}"', "X-Lodf-Viz": "1"}
    return json.loads(ask(Request(f"{url}api/upload", body, headers))[1])


def download(url, name, link=""):
    # A link that makes an edit needs the header of the app's own page.
    headers = {"X-Lodf-Viz": "1"} if "do" in parse_qs(link) else {}
    media_type, content = ask(Request(f"{url}api/download/{name}?{link}", headers=headers))
    assert media_type != "application/json", content
    return content


def tables(url, link):
    """The two CSV files by column, with the faces in the order of their bounding lines."""
    lines, faces = (cells(download(url, name, link)) for name in ("lines.csv", "faces.csv"))
    faces[1:] = sorted(faces[1:], key=lambda row: str(row[faces[0].index("bounding lines")]))
    return {
        name: {heading: column for heading, *column in zip(*rows, strict=True)}
        for name, rows in (("lines", lines), ("faces", faces))
    }


def geojson(url, link):
    collection = json.loads(download(url, "map.geojson", link))
    faces = [feature for feature in collection["features"] if feature["properties"]["kind"] == "face"]
    lines = [feature for feature in collection["features"] if feature["properties"]["kind"] == "line"]
    for face in faces:
        rings = face["geometry"]["coordinates"]
        face["geometry"]["coordinates"] = [sorted({(round(x, 4), round(y, 4)) for x, y in ring}) for ring in rings]
    return collection | {"features": sorted(faces, key=lambda face: face["geometry"]["coordinates"]) + lines}
