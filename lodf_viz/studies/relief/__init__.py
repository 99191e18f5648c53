"""What would cure an overload, and the proof that no switching can."""

from lodf_viz.studies.relief.results import Remedies, Remedy
from lodf_viz.studies.relief.study import remedies

__all__ = ["Remedies", "Remedy", "remedies"]
