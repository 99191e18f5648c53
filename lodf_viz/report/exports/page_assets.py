"""The frame of a page without a server, and the app's scripts and styles in forms that work from a file."""

import json
import posixpath
import re
from base64 import b64encode
from functools import cache
from html import escape
from typing import Any

from lodf_viz.report.exports.packing import compressed
from lodf_viz.report.page.element import Element, markup
from lodf_viz.support.resources import ASSETS

_IMPORT = re.compile(r'from "(\.[^"]+)"')
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src {sources}">
<title>{title}</title>
<link rel="icon" href="{icon}">
{head}
</head>
<body>
{body}
<script type="application/json" id="page-data">{data}</script>
</body>
</html>
"""


def html_page(title: str, head: str, body: Element | list[Element], data: Any, *, is_in_site: bool = False) -> bytes:
    """``head`` is HTML that brings the scripts and styles. The page may load nothing but its own site's files."""
    sources = "'unsafe-inline' 'unsafe-eval' data: blob:"
    return _PAGE.format(
        sources=f"'self' file: {sources}" if is_in_site else sources,
        title=escape(title),
        icon=_data_url("image/svg+xml", (ASSETS / "icon.svg").read_text("utf-8")),
        head=head,
        body=markup(body),
        data=json.dumps(data).replace("<", "\\u003c"),
    ).encode(errors="replace")


def styles() -> str:
    return "".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("css/*.css")))


def import_map(entry: str) -> dict[str, dict[str, str]]:
    """A browser refuses to load modules from files, so each is given as a data URL."""
    return {"imports": _modules(entry, {})}


@cache
def compressed_plotly() -> str:
    from plotly.offline import get_plotlyjs

    return compressed(get_plotlyjs().encode())


def _data_url(media_type: str, text: str) -> str:
    return f"data:{media_type};base64,{b64encode(text.encode()).decode()}"


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """A module and all that it imports. Data URLs have no folder, so names become whole."""

    def whole_name(match: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), match[1]))
        _modules(imported, found)
        return f'from "{imported}"'

    if name not in found:
        found[name] = ""
        source = _IMPORT.sub(whole_name, (ASSETS / "js" / name).read_text("utf-8"))
        found[name] = _data_url("text/javascript;charset=utf-8", source)
    return found
