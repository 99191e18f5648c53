"""Where buses and lines are drawn: at given positions, or by the automatic layout."""

from lodf_viz.layout.drawing import Drawing, draw
from lodf_viz.layout.planarity import is_planar

__all__ = ["Drawing", "draw", "is_planar"]
