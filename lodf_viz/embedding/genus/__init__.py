"""Grids that are not planar: an embedding in a surface with handles, and Proposition 5."""
