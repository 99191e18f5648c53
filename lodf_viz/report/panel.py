"""A panel as plain data: text, tables and links. Every control in it is a link to another state of the app.

``page/panel_elements.py`` renders it for Dash and for static HTML, and ``exports/tables.py`` as CSV.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lodf_viz.report.link import Link


@dataclass(frozen=True)
class Anchor:
    """``label`` is what a screen reader says in place of a text that is only a sign or a number."""

    text: str
    href: str
    is_current: bool = False
    style: str = ""
    label: str = ""


@dataclass(frozen=True)
class Strong:
    text: str
    style: str = ""


@dataclass(frozen=True)
class Subscript:
    text: str


@dataclass(frozen=True)
class Span:
    """Pieces that are laid out or styled together."""

    text: "Text"
    style: str = ""


@dataclass(frozen=True)
class FaceName:
    """Pointing at it lights the face, and shows the face's :class:`FaceNote`."""

    face: int
    name: str


@dataclass(frozen=True)
class Swatch:
    """A dot in one of the palette's inks."""

    ink: int


Piece = str | Anchor | Strong | Subscript | Span | FaceName | Swatch
Text = Piece | Sequence[Piece]


@dataclass(frozen=True)
class Paragraph:
    """A screen reader announces the one that ``is_verdict``."""

    text: Text
    style: str = ""
    is_verdict: bool = False


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


@dataclass(frozen=True)
class Row:
    """Pointing at a row lights the line with the index ``line``, and shows the ``title``.

    If it has a link as its ``preview``, the map shows that link for as long as the row is pointed at.
    """

    cells: Sequence[Text]
    line: int | None = None
    title: str = ""
    preview: str = ""


@dataclass(frozen=True)
class Table:
    """``total`` is the name and the value of a sum under the last column."""

    headings: Sequence[str]
    rows: Sequence[Row]
    style: str = "rows"
    caption: str = ""
    total: tuple[str, str] | None = None


@dataclass(frozen=True)
class Choices:
    """Links of which one is the current one. With a ``label`` they are a navigation of that name."""

    anchors: Sequence[Anchor]
    label: str = ""


@dataclass(frozen=True)
class NumberField:
    """Where a student types the answer to a question."""

    label: str
    is_whole: bool


@dataclass(frozen=True)
class Group:
    """Blocks that are laid out together. One with a ``label`` may scroll, so the keyboard can reach it."""

    blocks: Sequence["Block"]
    style: str
    label: str = ""


@dataclass(frozen=True)
class Folded:
    """Blocks that show once their ``summary`` is clicked."""

    summary: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class FaceNote:
    """It shows while its face is the one last pointed at. Until then, the one that ``is_first`` shows."""

    face: int
    blocks: Sequence["Block"]
    is_first: bool


Block = Piece | Paragraph | Heading | Bullets | Table | Choices | NumberField | Group | Folded | FaceNote


@dataclass(frozen=True)
class Slider:
    """Sets a link's ``parameter``, and the picture follows the drag.

    ``stops`` maps each value to the words for it, in rising order; None, if that is the ``default``,
    comes last. ``ticks`` are written under the left end, the middle and the right end.
    """

    parameter: str
    label: str
    stops: dict[float | None, str]
    ticks: tuple[str, str, str]
    default: float | None = None

    @property
    def section(self) -> str:
        return f"{self.parameter}-control"


MARGIN_SLIDER = Slider(
    "margin",
    "Ratings, by margin α",
    {**{step / 20: f"base flow + {5 * step} %" for step in range(40)}, None: "default"},
    ("α = 0, tight", "α = 1", "default"),
)


@dataclass(frozen=True)
class Panel:
    """What a study or a lesson shows beside the map.

    Attributes
    ----------
    columns
        Its numbers by their headings, with ids for names and at full precision. They are what its CSV holds.
    footer, heat_map
        What stays in view under the panel, and beside that a Plotly figure: see ``side/heat-map.js``.
    shows, hides
        The ids of the side column's sections that it needs, and of those that give their room to it.
    title, leave
        Its heading, and where the × beside that leads.
    """

    blocks: Sequence[Block]
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    footer: Sequence[Block] = ()
    heat_map: dict[str, Any] | None = None
    shows: Sequence[str] = ()
    hides: Sequence[str] = ()
    title: str = ""
    leave: str = ""


def small(*sentences: str) -> list[Block]:
    """A paragraph in small type for each sentence that is not empty."""
    return [Paragraph(sentence, "small") for sentence in sentences if sentence]


def linked_row(href: str, is_current: bool, name: str, *cells: str) -> Row:
    """A click anywhere on it leads to ``href``."""
    return Row([Anchor(name, href, is_current), *cells], title=name)


def choices(link: Link, parameter: str, chosen: Any, options: Mapping[Any, str]) -> Choices:
    return Choices([Anchor(text, link.href(**{parameter: value}), value == chosen) for value, text in options.items()])
