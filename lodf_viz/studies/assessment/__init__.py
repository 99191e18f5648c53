"""A whole list of events, checked in every snapshot."""

from lodf_viz.studies.assessment.lists import contingencies
from lodf_viz.studies.assessment.results import Assessment, EventOutcome, Violation
from lodf_viz.studies.assessment.study import assess

__all__ = ["Assessment", "EventOutcome", "Violation", "assess", "contingencies"]
