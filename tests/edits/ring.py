"""The grids of the exact values, built from nothing as the app builds them."""

import lodf_viz as lv

EMPTY = lv.Grid(bus_ids=[], line_ids=[], from_bus=[], to_bus=[], reactance=[], generation=[], demand=[])


def ring(corners, reactance, power=0):
    """Buses from 0 and lines from 1, with ``power`` sent from bus 0 to bus 1."""
    grid = EMPTY
    for bus, corner in enumerate(corners):
        grid = grid.with_new_bus(bus, position=corner)
    for bus in range(len(corners)):
        grid = grid.with_new_line(bus + 1, bus, (bus + 1) % len(corners), reactance=reactance)
    return grid.with_bus(0, generation=power).with_bus(1, demand=power)


SQUARE = ring([(0, 0), (1, 0), (1, 1), (0, 1)], 1, power=60)
TRIANGLE = ring([(0, 0), (1, 0), (0, 1)], 0.1)
