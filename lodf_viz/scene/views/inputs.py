"""The Inputs view: what the flows are computed from."""

from math import degrees, isfinite
from weakref import WeakKeyDictionary

import numpy as np

from lodf_viz.model.display import before_and_after, number, significant
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import Ratings
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.names import bus_labels
from lodf_viz.scene.picture import Key, Legend, Picture
from lodf_viz.scene.views.view import ViewOptions

_LINE_WEIGHT = 40
#: They are the same for every event, and slow to write for a large grid.
_LINE_TEXTS: WeakKeyDictionary[Ratings, list[str]] = WeakKeyDictionary()
_BUS_TEXTS: WeakKeyDictionary[DrawnGrid, list[str]] = WeakKeyDictionary()


def inputs(change: FlowChange, options: ViewOptions) -> Picture:
    grid, ratings = change.drawn.grid, change.ratings
    limits = np.full(grid.line_count, np.inf) if change.has_made_up_ratings else ratings.mw
    if ratings not in _LINE_TEXTS:
        _LINE_TEXTS[ratings] = [_about_line(grid, line, limit) for line, limit in enumerate(limits.tolist())]
    texts = [*_LINE_TEXTS[ratings]]
    for line, values in change.changed_lines.items():
        texts[line] = _about_line(grid, line, limits[line], values)
    meanings = ["# line", f"x reactance (per unit on {significant(grid.base_mva)} MVA)"]
    meanings += [f"≤ {'assumed ' * bool(ratings.assumed.any())}rating (MW)"] * bool(np.isfinite(limits).any())
    meanings += ["° phase shift"] * bool(grid.phase_shift.any() or change.effect.shifted)
    keys = [
        Key("line", palette.QUIET, ", ".join(meanings)),
        Key("generator", palette.ACCENT, "generation (MW)"),
        Key("load", palette.ACCENT, "load (MW)"),
    ]
    return Picture(
        line_ink=np.full(grid.line_count, palette.QUIET),
        line_weight=np.full(grid.line_count, _LINE_WEIGHT),
        line_text=texts,
        bus_text=bus_texts(change.drawn),
        legend=Legend(keys=keys),
    )


def _about_line(grid: Grid, line: int, limit: float, changed: tuple[float, float] | None = None) -> str:
    """``changed`` is its reactance and its phase shift after the event."""
    reactance, shift = grid.reactance[line], degrees(grid.phase_shift[line])
    new_reactance, new_shift = changed or (reactance, shift)
    rows = [f"#{grid.line_ids[line]}", f"x {before_and_after(reactance, new_reactance)}"]
    rows += [f"≤ {significant(limit)}"] if isfinite(limit) else []
    rows += [f"{before_and_after(shift, new_shift)}°"] if shift or new_shift else []
    return "\n".join(rows)


def bus_texts(drawn: DrawnGrid) -> list[str]:
    """Each bus's name, if the map does not show it anyway, its generation and its load."""
    dispatch = drawn.dispatch

    def text(name: str, label: str, generation: float, load: float) -> str:
        powers = (f"{sign} {number(mw)}" for sign, mw in (("▲", generation), ("▼", load)) if abs(mw) > drawn.idle_flow)
        return "\n".join([*[name] * (name != label), *powers])

    if drawn not in _BUS_TEXTS:
        powers = dispatch.generation.tolist(), dispatch.demand.tolist()
        _BUS_TEXTS[drawn] = [*map(text, drawn.grid.bus_names, bus_labels(drawn.grid), *powers)]
    return _BUS_TEXTS[drawn]
