"""Field lines of a flow change: the contours of Δf, its stream function.

Δf is constant on each face, so it is smoothed first, by solving (1 − s²∇²)² ψ = Δf.
The result is an interpolation: between the lines of a grid nothing flows.
"""

from lodf_viz.embedding.field.periodic import PeriodicField
from lodf_viz.embedding.field.plane import PlaneField
from lodf_viz.embedding.field.stream_function import StreamFunction
from lodf_viz.embedding.torus import TorusDual
from lodf_viz.embedding.weak_dual import WeakDual

__all__ = ["Field", "StreamFunction", "build_field"]

Field = PlaneField | PeriodicField


def build_field(dual: WeakDual) -> Field:
    """What the fields of all events on this drawing share. It needs at least one face."""
    return PeriodicField(dual) if isinstance(dual, TorusDual) else PlaneField(dual)
