"""The flow change as a smooth field, with its field lines."""

from lodf_viz.embedding.field.stream_function import Field

__all__ = ["Field"]
