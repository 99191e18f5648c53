"""pandapower networks: objects and JSON files."""

from lodf_viz.readers.pandapower.reader import read_pandapower

__all__ = ["read_pandapower"]
