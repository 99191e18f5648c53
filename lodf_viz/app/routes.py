"""The routes that the page's own code calls. They are not a public interface.

A click skips Dash's callback graph because the page must choose which requests to drop during a drag, and
must notice a lost server. Refusals and progress are ordinary answers, with status 200.
"""

from typing import Any

from flask import Blueprint, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from lodf_viz import limits
from lodf_viz.app import uploads, wire
from lodf_viz.app.answers import answer
from lodf_viz.app.jobs import Pending
from lodf_viz.app.recent import Recent
from lodf_viz.app.setting import Desk
from lodf_viz.errors import GridError

_RECENT_BYTES = 50_000_000


def api(desk: Desk) -> Blueprint:
    routes = Blueprint("api", __name__)
    recent = Recent(_RECENT_BYTES)

    def query() -> str:
        return request.query_string.decode(errors="replace")

    @routes.get("/ping")
    def ping() -> Response:
        return _json(wire.dumps({}))

    @routes.get("/scene")
    def scene() -> Response:
        setting = desk.resolve(query())
        # A lesson's file may be edited while the server runs, so its text is part of what was asked.
        key = (setting.opened.fingerprint, setting.state, setting.problems, repr(setting.lesson))
        return _json(recent.get(key, lambda: wire.dumps(answer(setting))))

    @routes.get("/grid")
    def grid() -> Response:
        return _json(desk.resolve(query()).opened.payload)

    @routes.get("/download/<name>")
    def download(name: str) -> Response:
        from lodf_viz.app.downloads import prepare

        content, media_type = prepare(desk, name, query())
        return Response(content, content_type=media_type, headers={"Content-Disposition": "attachment"})

    @routes.get("/upload")
    def would_fit() -> Response:
        limits.UPLOAD_BYTES.check(request.args.get("bytes", 0, type=int), "The upload")
        return _json(wire.dumps({}))

    @routes.post("/upload")
    def upload() -> Response:
        # A form on another site cannot set a header, so it cannot fill the cache.
        if "X-Lodf-Viz" not in request.headers:
            raise GridError("Upload files from the app's own page.")
        files = [(file.filename or "", file.read()) for file in request.files.getlist("files")]
        return _json(wire.dumps({"grid": uploads.add(files, beside=request.form.get("beside", ""))}))

    @routes.errorhandler(Pending)
    def under_way(pending: Pending) -> Response:
        return _json(wire.dumps({"pending": {"share": pending.share, "task": pending.task}}))

    @routes.errorhandler(GridError)
    @routes.errorhandler(RequestEntityTooLarge)
    def refused(error: Any) -> Response:
        return _json(wire.dumps({"error": str(error)}))

    return routes


def _json(body: bytes) -> Response:
    return Response(body, mimetype="application/json", headers={"Cache-Control": "no-store"})
