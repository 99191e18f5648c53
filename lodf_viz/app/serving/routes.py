"""The routes that the page's own code calls. Those for downloads and uploads are public; the others are not.

A click skips Dash's callback graph because the page must choose which requests to drop during a drag, and
must notice a lost server. Refusals and progress are ordinary answers, with status 200.
"""

from collections.abc import Iterable, Sequence
from math import isfinite
from urllib.parse import quote, urlencode

from flask import Blueprint, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from lodf_viz.app.serving import uploads
from lodf_viz.app.serving.carried_edits import carried_edits
from lodf_viz.app.serving.jobs import Pending
from lodf_viz.app.serving.server import Server
from lodf_viz.figures.viewport import Box
from lodf_viz.model import limits
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.report.exports import XLSX
from lodf_viz.report.page import wire
from lodf_viz.report.url import parse, split_query, with_study_opened


def api(server: Server) -> Blueprint:
    routes = Blueprint("api", __name__)

    def require_own_page(message: str) -> None:
        # A form or a picture on another site cannot set a header, so it cannot fill the folder of uploads.
        if "X-Lodf-Viz" not in request.headers:
            raise GridError(message)

    def query() -> str:
        if "do" in request.args:
            require_own_page("Edit a grid from the app's own page.")
        return request.query_string.decode(errors="replace")

    @routes.get("/ping")
    def ping() -> Response:
        return _json(wire.dumps({}))

    @routes.get("/scene")
    def scene() -> Response:
        # Waitress can tell that the page has dropped the request. Other servers notice it when they next write.
        is_superseded = request.environ.get("waitress.client_disconnected", lambda: False)
        return _json(server.link_response(query(), is_superseded))

    @routes.get("/study/<name>")
    def study(name: str) -> Response:
        link, _ = parse(split_query(query()))
        return _json(wire.dumps({"query": with_study_opened(link, name).query()}))

    @routes.get("/bus")
    def bus() -> Response:
        return _json(wire.dumps({"menus": server.bus_menus(query(), request.args.get("bus", ""))}))

    @routes.get("/grid")
    def grid() -> Response:
        return _json(server.grid_response(query()))

    @routes.get("/download/template.<any(xlsx, zip):kind>")
    def template(kind: str) -> Response:
        from lodf_viz.readers.template import template_xlsx, template_zip

        return _attachment(template_xlsx(), XLSX) if kind == "xlsx" else _attachment(template_zip(), "application/zip")

    @routes.get("/download/<name>")
    def download(name: str) -> Response:
        return _attachment(*server.export(name, query(), _box(request.args.get("box"))))

    @routes.get("/upload")
    def would_fit() -> Response:
        limits.UPLOAD_BYTES.check(request.args.get("bytes", 0, type=int), "The upload")
        return _json(wire.dumps({}))

    @routes.post("/upload")
    def upload() -> Response:
        require_own_page("Upload files from the app's own page.")
        files = [(file.filename or "", file.read()) for file in request.files.getlist("files")]
        beside = request.form.get("beside", "")
        if "remove" in request.form:
            return _json(wire.dumps(uploads.remove(request.form["remove"], beside, files)))
        pasted = request.files["pasted"].read() if "pasted" in request.files else b""
        return _json(wire.dumps(uploads.add(files, beside, pasted)))

    @routes.get("/carried-edits")
    def edits_for_other_files() -> Response:
        layout = request.args.get("layout", "")
        before, after = (
            server.result(urlencode({"grid": request.args.get(end, ""), "layout": layout})).drawn
            for end in ("from", "to")
        )
        return _json(wire.dumps(carried_edits(request.args.get("edit", ""), before, after)))

    @routes.errorhandler(Pending)
    def under_way(pending: Pending) -> Response:
        return _json(wire.dumps({"pending": {"share": pending.share, "task": pending.task}}))

    @routes.errorhandler(GridError)
    def refused(error: GridError) -> Response:
        return _json(wire.dumps({"error": str(error)}))

    @routes.errorhandler(RequestEntityTooLarge)
    def too_large(_: RequestEntityTooLarge) -> Response:
        size = request.content_length or 0
        # Flask also raises this for a small form with too many parts.
        is_small = 0 < size <= limits.UPLOAD_BYTES.value
        return _json(wire.dumps({"error": uploads.WRONG_COUNT}) if is_small else too_large_answer(size))

    return routes


def too_large_answer(size: int) -> bytes:
    """``size`` is the request's, or 0 if it did not state one."""
    return wire.dumps({"error": limits.UPLOAD_BYTES.refusal("The upload", f"{size:,}" if size else "its number of")})


def _box(text: str | None) -> Box | None:
    """The part of the drawing that the user has zoomed to."""
    if not text:
        return None
    try:
        left, bottom, right, top = map(float, text.split(","))
        if left < right and bottom < top and isfinite((right - left) * (top - bottom)):
            return left, bottom, right, top
    except ValueError:
        pass
    raise GridError(f"box={shortened(text)} is no box. Give left, bottom, right and top.")


def _attachment(content: bytes, media_type: str, notes: Sequence[str] = (), file_name: str = "") -> Response:
    headers = {
        "Content-Disposition": f"attachment; filename={file_name}" if file_name else "attachment",
        "X-Lodf-Viz-Notes": quote("\n".join(notes)[:1500], errors="replace"),
    }
    return Response(content, content_type=media_type, headers=headers)


def _json(body: bytes | Iterable[bytes]) -> Response:
    return Response(body, mimetype="application/json", headers={"Cache-Control": "no-store"})
