"""Scenes and their numbers to take away: a Plotly figure, a figure for print, and tables."""

from lodf_viz.figures.notebook import figure

__all__ = ["figure"]
