"""MATPOWER cases: ``.m`` and ``.mat`` files, and PYPOWER dicts."""

from lodf_viz.readers.matpower.matfile import read_mat
from lodf_viz.readers.matpower.reader import read_case, read_m

__all__ = ["read_case", "read_m", "read_mat"]
