"""What a study is. Each has one module or package in this folder, and one entry in ``STUDIES``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic

from dash.development.base_component import Component

from lodf_viz.report.components import Slider
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.work import Outcome, Work
from lodf_viz.scene import Scene
from lodf_viz.solver import Outage, Solver


@dataclass(frozen=True, kw_only=True)
class Study(Generic[Outcome]):
    """The outcome that the functions get is None if ``work`` found nothing to do.

    Attributes
    ----------
    title, question
        Its entry in the Studies menu.
    work
        The computation that a link calls for.
    panel
        The side panel, under its heading.
    footer, heat_map
        What stays in view under the panel, in a wider side column: components, and beside them a Plotly figure
        with a column for each line. Of components with ``data-about-face``, that of the face pointed at shows.
    python
        The lines of Copy as Python that print its numbers, given ``grid``, ``solver`` and ``outage``.
    scene
        The map and the sentence.
    outage
        The event to show, if that is not the link's own.
    opening
        The link with which the menu opens it, from the present one.
    click
        The parameter that a click on a line sets, if it is not to fail the line.
    parameters
        Those of a link that mean nothing outside this study.
    hides
        The ids of the side column's sections that give their room to the panel.
    has_steps
        Whether it has buttons that walk through ``step``.
    """

    title: str
    question: str
    work: Callable[[Link, Solver], Work[Outcome] | None]
    panel: Callable[[Result, Outcome], list[Component]]
    python: Callable[[Result], list[str]]
    footer: Callable[[Result, Outcome], list[Component]] = lambda *_: []
    heat_map: Callable[[Result, Outcome], dict[str, Any] | None] = lambda *_: None
    scene: Callable[[Result, Outcome], Scene] = lambda result, _: result.view_scene()
    outage: Callable[[Link, Outcome], Outage | None] = lambda *_: None
    opening: Callable[[Link], Link] = lambda link: link.without("scale")
    click: Callable[[Link], str | None] = lambda _: None
    parameters: tuple[str, ...] = ()
    sliders: tuple[Slider, ...] = ()
    hides: tuple[str, ...] = ()
    has_steps: bool = False


def margin_argument(link: Link) -> str:
    """For a call in ``python``."""
    return "" if link.margin is None else f", margin={link.margin!r}"
