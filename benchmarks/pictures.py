"""How the cost of opening a grid and of composing a scene grows with ten times the size; the offline page."""

import tracemalloc
from statistics import median
from time import perf_counter

import lodf_viz as lv
from benchmarks.report import print_table
from lodf_viz.app.responses import encoded, grid_response, map_response, side_response
from lodf_viz.report.exports import EXPORTS
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.link import Link
from lodf_viz.report.resolve import result_of
from lodf_viz.scene import DrawnGrid


def open_grid(name):
    drawn = DrawnGrid(lv.embed(lv.load(name)))
    encoded(grid_response(drawn, with_dual=True))
    return drawn


def scene_seconds(drawn, view):
    start = perf_counter()
    result = result_of(Link(view=view).failing(drawn.grid.line_ids[drawn.showcase]), drawn)
    encoded(map_response(result) | side_response(result))
    return perf_counter() - start


def measure(name):
    start = perf_counter()
    drawn = open_grid(name)
    opening = perf_counter() - start
    first_field = scene_seconds(drawn, "field")
    cycle, field = (median(scene_seconds(drawn, view) for _ in range(5)) for view in ("cycle", "field"))
    tracemalloc.start()
    open_grid(name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    times = (f"{opening:.2f}", f"{first_field:.2f}", f"{1000 * cycle:.0f}", f"{1000 * field:.0f}")
    return f"`{name}`", f"{drawn.grid.line_count:,}", *times, f"{peak / 1e6:.0f}"


def offline_page(name):
    drawn, start = open_grid(name), perf_counter()
    page = EXPORTS["page.html"].write(result_of(Link(), drawn), ExportOptions())
    return f"`{name}`", f"{drawn.grid.line_count:,}", f"{len(page) / 1e6:.1f}", f"{perf_counter() - start:.0f}"


def main():
    open_grid("square:3")
    header = ("Grid", "Lines", "Open (s)", "First field (s)", "Scene (ms)", "Field scene (ms)", "Heap to open (MB)")
    print_table(
        "Pictures at ten times the size",
        header,
        [measure(name) for name in ("square:47", "square:150", "random:2000", "random:20000")],
    )
    print_table(
        "The offline page", ("Grid", "Lines", "Size (MB)", "Time (s)"), map(offline_page, ("case30", "germany"))
    )


if __name__ == "__main__":
    main()
