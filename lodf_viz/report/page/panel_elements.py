"""Renders a panel's blocks as HTML elements. A user's text only ever becomes text."""

from collections.abc import Iterable
from typing import Any

from lodf_viz.report import panel
from lodf_viz.report.page.element import Element
from lodf_viz.scene.palette import DARK, LIGHT


def panel_elements(shown: panel.Panel) -> list[Any]:
    close = panel.Anchor("×", shown.leave, style="close", label="Close the panel")
    return [Element("div", [Element("h2", shown.title), _text(close)], className="panel-head"), *elements(shown.blocks)]


def elements(blocks: Iterable[panel.Block]) -> list[Any]:
    return [*map(_block, blocks)]


def _block(block: panel.Block) -> Any:
    match block:
        case panel.Paragraph(text, style, is_verdict):
            status = {"id": "verdict", "role": "status"} if is_verdict else {}
            return Element("p", _text(text), className=style or None, **status)
        case panel.Table():
            return _table(block)
        case panel.Heading(text):
            return Element("h3", text)
        case panel.Bullets(items):
            return Element("ul", [Element("li", _text(item)) for item in items], className="meanings")
        case panel.Choices(anchors, label):
            return Element("nav" if label else "div", elements(anchors), className="segments", aria_label=label or None)
        case panel.Group(blocks, style, label):
            scrolling = {"tabIndex": "0", "role": "group", "aria_label": label} if label else {}
            return Element("div", elements(blocks), className=style, **scrolling)
        case panel.Folded(summary, blocks):
            return Element("details", [Element("summary", summary), *elements(blocks)])
        case panel.FaceNote(face, blocks, is_first):
            return Element("div", elements(blocks), data_about_face=face, data_first="" if is_first else None)
        case panel.NumberField(label, is_whole):
            field = Element("input", id="guess", autoComplete="off", inputMode="numeric" if is_whole else None)
            controls = [
                Element("label", label, htmlFor="guess"),
                field,
                Element("button", "Check", className="primary"),
            ]
            return Element("form", controls, id="guess-form", className="row answers")
    return _text(block)


def _table(table: panel.Table) -> Element:
    parts = [Element("caption", table.caption)] if table.caption else []
    if table.headings:
        parts.append(Element("thead", Element("tr", [Element("th", heading) for heading in table.headings])))
    parts.append(Element("tbody", [*map(_row, table.rows)]))
    if table.total:
        cells = [Element("td", table.total[0], colSpan=len(table.headings) - 1), Element("td", table.total[1])]
        parts.append(Element("tfoot", Element("tr", cells)))
    return Element("table", parts, className=table.style or None)


def _row(row: panel.Row) -> Element:
    cells = [Element("td", _text(cell)) for cell in row.cells]
    return Element("tr", cells, data_line=row.line, title=row.title or None, data_preview=row.preview or None)


def _text(text: panel.Text) -> Any:
    match text:
        case str():
            return text
        case panel.Anchor(words, href, is_current, style, label):
            current = "true" if is_current else None
            return Element(
                "a", words, href=href, className=style or None, aria_current=current, aria_label=label or None
            )
        case panel.Strong(words, style):
            return Element("strong", words, className=style or None)
        case panel.Subscript(words):
            return Element("sub", words)
        case panel.Span(pieces, style):
            return Element("span", _text(pieces), className=style or None)
        case panel.FaceName(face, name):
            return Element("button", name, className="face", data_face=face, aria_label=f"Face {name}")
        case panel.Swatch(ink):
            return Element("span", "● ", style={"color": f"light-dark({LIGHT[ink]}, {DARK[ink]})"}, aria_hidden="true")
    return [*map(_text, text)]
