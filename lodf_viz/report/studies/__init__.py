"""The studies of the app, by the name that links give them."""

from typing import Any

from lodf_viz.report.studies import blocks, cascade, pairs, risk, screen, watch, working
from lodf_viz.report.studies.study import Study

STUDIES: dict[str, Study[Any]] = {
    "screen": screen.STUDY,
    "pairs": pairs.STUDY,
    "cascade": cascade.STUDY,
    "watch": watch.STUDY,
    "risk": risk.STUDY,
    "blocks": blocks.STUDY,
    "working": working.STUDY,
}
