"""The Inputs view: what the flows are computed from."""

from math import degrees, isfinite

import numpy as np

from lodf_viz.display import number, significant
from lodf_viz.scene import palette
from lodf_viz.scene.change import Change
from lodf_viz.scene.names import bus_labels
from lodf_viz.scene.picture import Key, Legend, Picture
from lodf_viz.scene.views.view import ViewOptions

_LINE_WEIGHT = 40


def inputs(change: Change, options: ViewOptions) -> Picture:
    grid, dispatch, ratings = change.drawn.grid, change.drawn.dispatch, change.ratings
    limits = np.full(grid.line_count, np.inf) if change.has_made_up_ratings else ratings.mw
    labels = bus_labels(grid)

    def about_line(line: int) -> str:
        rows = [f"#{grid.line_ids[line]}", f"x {significant(grid.reactance[line])}"]
        rows += [f"≤ {significant(limits[line])}"] if isfinite(limits[line]) else []
        rows += [f"{significant(degrees(grid.phase_shift[line]))}°"] if grid.phase_shift[line] else []
        return "\n".join(rows)

    def about_bus(bus: int) -> str:
        powers = (("▲", dispatch.generation[bus]), ("▼", dispatch.demand[bus]))
        rows = [grid.bus_names[bus]] * (grid.bus_names[bus] != labels[bus])
        return "\n".join([*rows, *(f"{sign} {number(mw)}" for sign, mw in powers if abs(mw) > change.drawn.idle_flow)])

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
        bus_text=[*map(about_bus, range(grid.bus_count))],
        legend=Legend(keys=keys),
    )
