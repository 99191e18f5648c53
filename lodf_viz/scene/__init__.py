"""Plain arrays that say what to draw. They are computed here, once; painters only paint them."""

from lodf_viz.scene.change import Change
from lodf_viz.scene.compose import VIEWS, Scene, compose
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.geometry import Geometry
from lodf_viz.scene.picture import Picture

__all__ = ["VIEWS", "Change", "DrawnGrid", "Geometry", "Picture", "Scene", "compose"]
