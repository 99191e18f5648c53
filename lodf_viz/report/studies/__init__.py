"""The studies of the app, by the name that links give them."""

from typing import Any

from lodf_viz.report.studies.blocks import BlocksStudy
from lodf_viz.report.studies.cascade import CascadeStudy
from lodf_viz.report.studies.pairs import PairsStudy
from lodf_viz.report.studies.relieve import RelieveStudy
from lodf_viz.report.studies.risk import RiskStudy
from lodf_viz.report.studies.screen import ScreeningStudy
from lodf_viz.report.studies.study import Study
from lodf_viz.report.studies.watch import WatchStudy
from lodf_viz.report.studies.working import WorkingStudy

_IN_ORDER: tuple[type[Study[Any]], ...] = (
    ScreeningStudy,
    PairsStudy,
    CascadeStudy,
    RelieveStudy,
    WatchStudy,
    RiskStudy,
    BlocksStudy,
    WorkingStudy,
)
STUDIES = {study.name: study for study in _IN_ORDER}
