"""The LODF matrix of a small grid as a Plotly heat map."""

from typing import Any

import numpy as np

from lodf_viz.figures.plotly_parts import LOOK, plain
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.grid import Grid
from lodf_viz.scene import palette
from lodf_viz.scene.names import line_name
from lodf_viz.scene.palette import LIGHT

_MOST_TICKS = 14
_LONGEST_TICK = 6
_TYPE_SIZE = 11


def lodf_figure(grid: Grid, lodf: Floats, is_bridge: Bools, failed: Ints) -> dict[str, Any]:
    """Rows and columns are at their lines' indices.

    Colour gives the size alone, since the sign only says which end of a line its file names first. The page writes
    ``meta.cell_texts`` into the cells, with the most decimals that fit.
    """
    size, undefined = grid.line_count, np.flatnonzero(np.isnan(lodf).all(axis=0))
    names = [plain(line_name(grid, line)) for line in range(size)]

    def hover(row: int, column: int) -> str:
        if column in undefined:
            cause = "is a bridge" if is_bridge[column] else "leaves reactances that cancel"
            return f"Line {names[column]} {cause}:<br>its LODFs are undefined"
        return f"Line {names[column]} fails.<br>LODF of line {names[row]}:<br><b>{_written(lodf[row, column], 6)}</b>"

    # Under numbers, only the colours on which type can be read.
    inks = palette.AMOUNT[:6] if size <= _MOST_TICKS else palette.AMOUNT
    shares = np.linspace(1e-9, 1, len(inks))
    # Paper for 0, so that the lines out of an outage's reach stand out.
    scale = [
        [0, LIGHT[palette.PAPER]],
        *([share, LIGHT[ink]] for share, ink in zip(shares, inks, strict=True)),
    ]
    is_clipped = np.nanmax(np.abs(lodf), initial=0) > 1 + 1e-9
    bar = {"thickness": 8, "outlinewidth": 0, "xpad": 4, "ypad": 0, "tickvals": [0.001, 0.5, 1], "x": 1}
    cells = {
        "type": "heatmap",
        "z": np.nan_to_num(np.abs(lodf)).round(10).tolist(),
        "zmin": 0,
        "zmax": 1,
        "colorscale": scale,
        "colorbar": bar | {"ticktext": ["0", "±½", "±1" + "+" * bool(is_clipped)]},
        "hovertext": [[hover(row, column) for column in range(size)] for row in range(size)],
        "hoverinfo": "text",
        "textfont": {"size": _TYPE_SIZE, "color": LIGHT[palette.TEXT]},
    } | dict.fromkeys(("xgap", "ygap"), int(size <= 20))
    ticks = [*range(0, size, -(-size // _MOST_TICKS))]
    axis: dict[str, Any] = {
        "tickvals": ticks,
        "ticktext": [plain(grid.line_ids[line][:_LONGEST_TICK]) for line in ticks],
    }
    axis |= {"fixedrange": True, "showgrid": False, "zeroline": False, "automargin": True}
    whole = {"y0": -0.5, "y1": size - 0.5}
    shapes = [
        whole | {"type": "line", "x0": line, "x1": line, "line": {"color": LIGHT[palette.MUTED], "dash": "2px,3px"}}
        for line in undefined.tolist()
    ] + [
        whole
        | {"type": "rect", "x0": line - 0.5, "x1": line + 0.5, "line": {"color": LIGHT[palette.ALARM], "width": 2}}
        for line in failed.tolist()
    ]
    texts = [
        [[_written(value, decimals) for value in row] for row in lodf] for decimals in (4, 3, 2) if size <= _MOST_TICKS
    ]
    dotted = "<br>Dotted: " + "a bridge, so " * bool(is_bridge[undefined].all()) + "undefined" if len(undefined) else ""
    layout = LOOK | {
        "font": LOOK["font"] | {"size": _TYPE_SIZE},
        "margin": {"l": 34, "r": 34, "t": 38 + 13 * bool(dotted), "b": 9},
        "xaxis": axis
        | {
            "side": "top",
            "range": [-0.5, size - 0.5],
            "title": {"text": f"<b>LODF</b> if this line fails{dotted}", "standoff": 4, "font": {"size": 12}},
        },
        "yaxis": axis
        | {"range": [size - 0.5, -0.5], "title": {"text": "on this line", "standoff": 2, "font": {"size": 12}}},
        "shapes": shapes,
        "dragmode": False,
        "meta": {"cell_texts": texts},
    }
    return {"data": [cells], "layout": layout}


def _written(value: float, decimals: int) -> str:
    return "" if np.isnan(value) else f"{value:z.{decimals}f}".rstrip("0").removesuffix(".").replace("-", "−")
