"""What the Plotly map and the Plotly chart share."""

from html import escape
from typing import Any

from lodf_viz.figures.marks import TEXT_SIZE, printable
from lodf_viz.model.grid import Grid
from lodf_viz.scene.names import line_name
from lodf_viz.scene.palette import FAINT, LIGHT, PAPER, TEXT

Trace = dict[str, Any]

WIDTH = 760

LOOK: dict[str, Any] = {
    "template": "none",
    "width": WIDTH,
    "paper_bgcolor": LIGHT[PAPER],
    "plot_bgcolor": LIGHT[PAPER],
    "font": {"family": "system-ui, sans-serif", "size": TEXT_SIZE, "color": LIGHT[TEXT]},
    "hovermode": "closest",
    "hoverlabel": {
        "align": "left",
        "bgcolor": LIGHT[PAPER],
        "bordercolor": LIGHT[FAINT],
        "font": {"color": LIGHT[TEXT]},
    },
}


def plain(text: str) -> str:
    """Text that Plotly takes neither for HTML nor, between dollar signs, for TeX."""
    return escape(printable(text), quote=False).replace("$", "&#36;")


def line_title(grid: Grid, line: int) -> str:
    return f"<b>Line {plain(line_name(grid, line, spelled_out=True))}</b>"
