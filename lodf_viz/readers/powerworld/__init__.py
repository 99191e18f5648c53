"""PowerWorld cases: auxiliary (AUX) files."""

from lodf_viz.readers.powerworld.reader import read_powerworld

__all__ = ["read_powerworld"]
