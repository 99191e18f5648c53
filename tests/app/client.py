"""Asks the app what the page would ask, without a browser."""

import io
import json
from base64 import b64decode
from contextlib import suppress

import numpy as np

from lodf_viz.app.responses import encoded
from lodf_viz.app.serving.jobs import Pending
from lodf_viz.report.page.element import Element


class Client:
    def __init__(self, app):
        self.http = app.server.test_client()

    def get(self, path):
        while (
            response := self.http.get(f"/api/{path}", headers={"X-Lodf-Viz": "1"})
        ).is_json and "pending" in response.json:
            pass
        assert response.status_code == 200
        return response

    def scene(self, query):
        return self.get(f"scene?{query}").json

    def upload(self, files, beside=""):
        parts = [(io.BytesIO(content), name) for name, content in files.items()]
        return self.http.post("/api/upload", data={"files": parts, "beside": beside}, headers={"X-Lodf-Viz": "1"}).json


def text_of(node):
    """The words of components, given as objects or as JSON."""
    if isinstance(node, Element):
        return text_of(json.loads(encoded(node)))
    if isinstance(node, dict):
        return text_of(node.get("props", node).get("children", ""))
    return " ".join(map(text_of, node)) if isinstance(node, list) else node or ""


def array(packed):
    return np.frombuffer(b64decode(packed["base64"]), f"<{packed['type']}")


#: A grid whose names would be markup, a formula or two names, if anything read them as more than text.
ODD_NAMES = {
    "buses.csv": 'bus,generation,load,x,y\n<img src=x>,90,0,0,0\n"Köln, Süd",0,30,2,0\n=1+1,0,60,1,2\n'.encode(),
    "lines.csv": (
        'line,from,to,x\n"a,b:c%2C&#",<img src=x>,"Köln, Süd",0.1\n'
        '</script>,<img src=x>,=1+1,0.1\né,"Köln, Süd",=1+1,0.1\n'
    ).encode(),
}


def waiting(ask):
    """The result, once the server's work on it is done."""
    while True:
        with suppress(Pending):
            return ask()
