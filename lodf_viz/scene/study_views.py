"""Pictures that colour the lines by the answer to a study."""

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.display import count, number
from lodf_viz.scene import palette
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.flows import loading_inks, loading_ramp
from lodf_viz.scene.picture import Key, Legend, Picture, Ramp, weights
from lodf_viz.studies import Blocks, Ratings, Screening


def consequences(drawn: DrawnGrid, screening: Screening, ratings: Ratings, by_added: bool) -> Picture:
    """Each line by the worst of the screened events that it is part of."""
    grid = drawn.grid
    worst = np.full(grid.line_count, np.nan)
    cuts = np.zeros(grid.line_count, bool)
    for event in screening.contingencies:
        lines = grid.line_indices(event.fail)
        worst[lines] = np.fmax(worst[lines], event.added if by_added else event.loading)
        cuts[lines] |= len(lines) == 1 and event.islands > drawn.solver.topology.islands
    known = np.isfinite(worst)
    values = np.nan_to_num(worst)
    low, high = values[known].min(initial=values.max()), values.max()
    if by_added:
        inks = palette.pick(palette.AMOUNT, values / (high or 1))
        ticks = [(0.0, "0"), (1.0, f"+{number(100 * high)} %")]
        legend = Legend(Ramp("Loading that this line's outage adds", palette.AMOUNT.tolist(), ticks))
    else:
        inks = loading_inks(values)
        ramp = loading_ramp("Worst loading after this line's outage", ratings)
        legend = Legend(ramp, [Key("line", palette.ALARM, "overloads a line; wider is worse")])
    if not known.all():
        legend.keys.append(Key("line", palette.QUIET, "in none of the listed events"))
    overloaded = grid.line_indices(screening.overloaded_before)
    if len(overloaded):
        legend.keys.append(Key("overload", palette.ALARM, "overloaded already"))
    if cuts.any():
        legend.keys.append(Key("band", palette.ACCENT, "cuts the grid"))
    return Picture(
        line_ink=np.where(known, inks, palette.QUIET),
        line_weight=np.where(known, np.maximum(weights(values - low, high - low), 40 if known.all() else 170), 0),
        line_label=100 * worst,
        label_name="Its outage adds" if by_added else "Worst loading if it fails",
        unit="%",
        marked=np.flatnonzero(cuts),
        overloaded=overloaded,
        legend=legend,
    )


def burdens(drawn: DrawnGrid, watched: int, values: Floats, title: str) -> Picture:
    """Each line by what it does to the watched one: negative values relieve it, positive ones load it."""
    sizes = np.nan_to_num(values)
    sizes[watched] = 0
    largest = np.abs(sizes).max()
    places = 0.5 + 0.5 * np.sign(sizes) * np.sqrt(np.abs(sizes) / (largest or 1))
    inks, weight = palette.pick(palette.BURDEN, places), weights(sizes, largest)
    inks[watched], weight[watched] = palette.LINE, 160
    ticks = [(0.0, number(-largest)), (0.5, "0"), (1.0, number(largest, signed=True))]
    return Picture(
        line_ink=inks,
        line_weight=weight,
        line_label=np.where(np.abs(sizes) > drawn.idle_flow, sizes, np.nan),
        label_name=title.replace("MW gained", "Watched line gains"),
        signed=True,
        marked=np.array([watched]),
        legend=Legend(
            Ramp(f"{title} (√ scale)", palette.BURDEN.tolist(), ticks, low="relieves", high="loads"),
            [Key("band", palette.ACCENT, "the watched line")],
        ),
    )


def block_map(drawn: DrawnGrid, blocks: Blocks, perturbed: Ints) -> Picture:
    """Each block in a colour. With an event, whatever it cannot touch fades."""
    grid, is_bridge = drawn.grid, drawn.solver.topology.is_bridge
    labels, block, sizes = np.unique(blocks.block_of_line[~is_bridge], return_inverse=True, return_counts=True)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    # The largest block keeps its colour to itself; the others share the rest.
    colours = np.append(palette.GROUPS[0], np.resize(palette.GROUPS[1:], len(labels)))
    inks = np.full(grid.line_count, palette.LINE)
    inks[~is_bridge] = colours[rank[block]]
    weight = np.where(is_bridge, 20, 130)
    keys = [
        Key("line", int(palette.GROUPS[0]), f"{count(len(labels), 'block')} with loops, by colour"),
        Key("line", palette.LINE, f"{count(int(is_bridge.sum()), 'bridge')}, thin"),
    ]
    if len(perturbed):
        inks[blocks.untouched([grid.line_ids[line] for line in perturbed])] = palette.QUIET
        keys = [
            Key("line", int(inks[perturbed[0]]), "the event's block"),
            Key("line", palette.QUIET, "out of reach: other blocks, and bridges (thin)"),
        ]
    return Picture(line_ink=inks, line_weight=weight, legend=Legend(keys=keys))
