"""Many lines or events, a few at a time."""

from lodf_viz.model.arrays import Ints


def batches(items: Ints, width: int) -> list[Ints]:
    """Short runs of the items, each of which takes ``width`` numbers."""
    # Wide enough to hide Python's overhead, and narrow enough for the processor's cache.
    size = 256 if width < 1_000 else 64 if width < 30_000 else 16
    return [items[start : start + size] for start in range(0, len(items), size)]
