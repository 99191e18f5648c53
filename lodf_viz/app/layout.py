"""The served page: the shared layout, with menus that come from the tables of views, studies and exports."""

from collections.abc import Mapping

from lodf_viz.app.column_dialog import dialogs
from lodf_viz.app.editor import inspector
from lodf_viz.readers.examples import CATALOGUE
from lodf_viz.report.editing.edited_grid import NEW_GRID
from lodf_viz.report.exports import EXPORTS
from lodf_viz.report.page.controls import action, dialog, menu, toggle
from lodf_viz.report.page.element import Element
from lodf_viz.report.page.layout import display_switches, header, page
from lodf_viz.report.studies import STUDIES


def export_id(name: str) -> str:
    return f"export-{name.replace('.', '-')}"


def served_layout(own_file: Mapping[str, str], lessons: Mapping[str, str]) -> Element:
    """``own_file`` gives the link's name and the title of a file that the server was started on."""
    display = [
        *display_switches(),
        toggle("Per unit of the failed flow (LODF)", "unit", "lodf"),
        toggle("Topological part (Proposition 5)", "part", "topological"),
        toggle("Typical decay of all outages, in the chart", "typical"),
        toggle("Automatic layout", "layout", "auto", id="layout-switch"),
        toggle("Continuum dipole in the Field view", "continuum", id="continuum-switch"),
    ]
    studies = [
        action([study.title, Element("small", study.question)], "study", data_value=name)
        for name, study in STUDIES.items()
        if study.in_menu
    ]
    menus = [
        menu(
            "Lessons", [Element("a", heading, href=f"?lesson={name}") for name, heading in lessons.items()], "primary"
        ),
        menu("Studies", studies),
        _open_menu(),
        _share_menu(),
        menu("Display", display),
    ]
    snapshot = Element("select", id="snapshot", aria_label="Snapshot", hidden=True)
    head = header([Element("h1", "lodf-viz"), _picker(own_file), Element("span", id="size"), snapshot], menus)
    question = dialog("meaning", "The same grid, or a new one?", [Element("div", id="meanings")])
    drop_zone = Element("div", "Drop grid files to open them, or a list of events to try it", id="drop-zone")
    return page(head, inspector.section(), [*dialogs(), question, drop_zone])


def _picker(own_file: Mapping[str, str]) -> Element:
    examples = [
        Element(
            "option", example.title, value=example.name, data_size=example.default_size, data_least=example.min_size
        )
        for example in CATALOGUE
    ]
    own = [Element("option", title, value=name) for name, title in own_file.items()]
    return Element("select", [*own, *examples], id="grid", aria_label="Grid")


def _open_menu() -> Element:
    formats = "tables, MATPOWER, PyPSA, pandapower, PSS/E and more. A second upload can add buses or coordinates."
    items = [
        Element("a", "New grid", href=f"?grid={NEW_GRID}&mode=edit"),
        action("Choose files…", "upload"),
        Element("p", f"Or drop them on the page: {formats}", className="small"),
        action("Paste tables…", "paste"),
        action("Check the columns of this upload…", "columns", id="columns-entry", hidden=True),
        Element("div", id="grid-files", className="files", hidden=True),
        action("Template to make a grid (xlsx)", "download", data_value="template.xlsx"),
        action("Template to make a grid (CSV)", "download", data_value="template.zip"),
    ]
    return menu("Open", items)


def _share_menu() -> Element:
    items = [
        action(export.title, "copy" if export.is_copied else "download", id=export_id(name), data_value=name)
        for name, export in EXPORTS.items()
    ]
    return menu("Share", [action("Copy the link", "copy-link"), *items])
