"""Plain arrays that say what to draw. They are computed here, once; painters only paint them."""

from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.compose import Scene, compose, compose_own
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.geometry import Geometry
from lodf_viz.scene.picture import Picture
from lodf_viz.scene.views import VIEWS

__all__ = ["VIEWS", "DrawnGrid", "FlowChange", "Geometry", "Picture", "Scene", "compose", "compose_own"]
