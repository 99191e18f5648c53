"""Which buses hang together, for readers that decide something per island."""

import numpy as np

from lodf_viz.arrays import Ints


def island_of_bus(buses: int, starts: Ints, ends: Ints) -> Ints:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(starts)), (starts, ends)), shape=(buses, buses))
    return connected_components(links, directed=False)[1]
