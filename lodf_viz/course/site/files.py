"""A site's files, gathered in memory so that a fault leaves the disk as it was."""

import json
from hashlib import sha256
from typing import Any

from lodf_viz.report.exports import page_assets
from lodf_viz.report.page.element import Element

_HEAD = '<link rel="stylesheet" href="{styles}">\n<script defer src="{script}"></script>'
_SCRIPT = """const importMap = Object.assign(document.createElement("script"), {{ type: "importmap" }});
importMap.textContent = JSON.stringify({imports});
document.head.append(importMap);
import("{entry}");
"""


class SiteFiles:
    """``content`` gives each file by its path in the site, and ``notes`` says what was left out.

    A shared file is named by a hash of its content. So it is stored once, and no browser keeps an outdated one.
    """

    def __init__(self, entry: str) -> None:
        """Every page runs the module ``entry``, which is a path under assets/js."""
        self.content: dict[str, bytes] = {}
        self.notes: list[str] = []
        script = _SCRIPT.format(imports=json.dumps(page_assets.import_map(entry)), entry=entry)
        self._head = _HEAD.format(
            styles=self.add_shared(page_assets.styles().encode(), "css"), script=self.add_shared(script.encode(), "js")
        )

    def add_shared(self, content: bytes, ending: str) -> str:
        """Returns its path."""
        path = f"files/{sha256(content).hexdigest()[:16]}.{ending}"
        self.content[path] = content
        return path

    def add_data(self, base64: str) -> str:
        """A page that is opened from a file may run a script but fetch nothing, so data comes as a script."""
        return self.add_shared(f'document.currentScript.dataset.content = "{base64}";\n'.encode(), "js")

    def add_page(self, path: str, title: str, body: list[Element], data: Any = None) -> None:
        self.content[path] = page_assets.html_page(title, self._head, body, data, is_in_site=True)
