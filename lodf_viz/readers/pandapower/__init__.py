"""pandapower networks: objects, JSON files and workbooks."""

from lodf_viz.readers.pandapower.net import is_pandapower_workbook
from lodf_viz.readers.pandapower.reader import read_pandapower

__all__ = ["is_pandapower_workbook", "read_pandapower"]
