"""The Inputs view: what the flows are computed from."""

from math import degrees, isfinite

import numpy as np

from lodf_viz.display import number, significant
from lodf_viz.scene import palette
from lodf_viz.scene.change import Change
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.names import bus_labels
from lodf_viz.scene.picture import Key, Legend, Picture
from lodf_viz.scene.views.view import ViewOptions

_LINE_WEIGHT = 40


def inputs(change: Change, options: ViewOptions) -> Picture:
    grid, ratings = change.drawn.grid, change.ratings
    limits = np.full(grid.line_count, np.inf) if change.has_made_up_ratings else ratings.mw

    def about_line(line: int) -> str:
        rows = [f"#{grid.line_ids[line]}", f"x {significant(grid.reactance[line])}"]
        rows += [f"≤ {significant(limits[line])}"] if isfinite(limits[line]) else []
        rows += [f"{significant(degrees(grid.phase_shift[line]))}°"] if grid.phase_shift[line] else []
        return "\n".join(rows)

    meanings = ["# line", f"x reactance (per unit on {significant(grid.base_mva)} MVA)"]
    meanings += [f"≤ {'assumed ' * bool(ratings.assumed.any())}rating (MW)"] * bool(np.isfinite(limits).any())
    meanings += ["° phase shift"] * bool(grid.phase_shift.any())
    keys = [
        Key("line", palette.QUIET, ", ".join(meanings)),
        Key("generator", palette.ACCENT, "generation (MW)"),
        Key("load", palette.ACCENT, "load (MW)"),
    ]
    return Picture(
        line_ink=np.full(grid.line_count, palette.QUIET),
        line_weight=np.full(grid.line_count, _LINE_WEIGHT),
        line_text=[*map(about_line, range(grid.line_count))],
        bus_text=bus_texts(change.drawn),
        legend=Legend(keys=keys),
    )


def bus_texts(drawn: DrawnGrid) -> list[str]:
    """Each bus's name, if the map does not show it anyway, its generation and its load."""
    dispatch = drawn.dispatch

    def text(name: str, label: str, generation: float, load: float) -> str:
        powers = (f"{sign} {number(mw)}" for sign, mw in (("▲", generation), ("▼", load)) if abs(mw) > drawn.idle_flow)
        return "\n".join([*[name] * (name != label), *powers])

    return [
        *map(text, drawn.grid.bus_names, bus_labels(drawn.grid), dispatch.generation.tolist(), dispatch.demand.tolist())
    ]
