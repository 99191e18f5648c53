"""Grids that are not planar: an embedding in a surface with handles, and Proposition 5."""

from lodf_viz.embedding.genus.decomposition import Decomposition, decompose, is_non_local

__all__ = ["Decomposition", "decompose", "is_non_local"]
