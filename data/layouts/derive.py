"""Lay out the examples, so that they open at once: ``python data/layouts/derive.py [EXAMPLE ...]``.

The method is the one that any grid gets. It only searches for longer.
"""

import sys

import lodf_viz as lv
from lodf_viz.layout import store
from lodf_viz.layout.automatic import lay_out
from lodf_viz.layout.corridors import corridors

EFFORT = {
    **dict.fromkeys(["case5", "case14", "case30", "case39", "case57", "case118", "case300"], 20),
    **dict.fromkeys(["germany", "texas"], 3),
}


def derive(example: str) -> None:
    grid = lv.load(example)
    edges = corridors(grid)
    layout = lay_out(grid.bus_count, edges, effort=EFFORT[example])
    text = store.to_json(layout.moved(layout.points.round(4)), edges)
    (store.SHIPPED / f"{example}.json").write_text(text)


if __name__ == "__main__":
    for name in sys.argv[1:] or EFFORT:
        derive(name)
