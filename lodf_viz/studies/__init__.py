"""Which outage is worst, what follows from it, and why."""

from lodf_viz.studies.assessment import Assessment, assess, contingencies
from lodf_viz.studies.blocks import Blocks, blocks
from lodf_viz.studies.cascading import Cascade, Step, cascade
from lodf_viz.studies.double_outages import Interaction, Partner, Partners, interaction, partners
from lodf_viz.studies.random_injections import Risk, risk
from lodf_viz.studies.relief import Remedies, Remedy, remedies
from lodf_viz.studies.screening import Contingency, Screening, screen
from lodf_viz.studies.watching import Watch, watch

__all__ = [
    "Assessment",
    "Blocks",
    "Cascade",
    "Contingency",
    "Interaction",
    "Partner",
    "Partners",
    "Remedies",
    "Remedy",
    "Risk",
    "Screening",
    "Step",
    "Watch",
    "assess",
    "blocks",
    "cascade",
    "contingencies",
    "interaction",
    "partners",
    "remedies",
    "risk",
    "screen",
    "watch",
]
