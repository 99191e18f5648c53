"""The files that make an uploaded grid, each with buttons to replace and to remove it."""

from collections.abc import Collection

from lodf_viz.report.page.controls import action
from lodf_viz.report.page.element import Element


def file_list(upload: str, names: Collection[str], example: str = "") -> list[Element]:
    rows = []
    for name in names:
        about = {"data_upload": upload, "data_value": name}
        cells = [Element("span", name), action("Replace…", "replace-file", f"Replace {name}", **about)]
        if example or len(names) > 1:
            cells.append(action("Remove", "remove-file", f"Remove {name}", **about))
        rows.append(Element("li", cells, className="row"))
    title = f"Coordinates for {example}" if example else "Files of this grid"
    return [Element("b", title), Element("ul", rows, aria_label=title)]
