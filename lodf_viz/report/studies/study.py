"""What a study is. Each has one module or package in this folder, and one entry in ``STUDIES``."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, ClassVar, Generic

from lodf_viz.model import limits
from lodf_viz.model.caching import cached_property
from lodf_viz.model.ratings import Ratings
from lodf_viz.report.link import Link
from lodf_viz.report.panel import Panel, Slider
from lodf_viz.report.parameters import StudyParameters, declared
from lodf_viz.report.result import Result
from lodf_viz.report.work import Outcome, Work
from lodf_viz.scene import Scene
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.outage import events_until
from lodf_viz.support.progress import Progress

#: The group of a parameter that changes only how an outcome is shown. The computation gets its default.
LOOK = "look"


def taken(take: Callable[[Result], Any]) -> Any:
    """A field whose value the study takes from the result without it, such as the outage or the margin."""
    return field(default=None, metadata={"take": take})


@dataclass(frozen=True, kw_only=True)
class Study(StudyParameters, ABC, Generic[Outcome]):
    """A study's fields are all that its computation sees, so they are also its key in a server's cache.

    Each field is a ``parameter`` of links, or is ``taken`` from the result without the study.

    Attributes
    ----------
    name, title, question
        Its name in links, and its entry in the Studies menu.
    task
        What the progress bar calls its computation.
    follows_edits
        Whether it can start from an event that edits the grid, as a comparison's does.
    in_menu
        Otherwise a button opens it where it applies.
    zooms
        Whether the map of a large grid goes to the picture's focus when the study is opened.
    """

    title: ClassVar[str]
    question: ClassVar[str]
    task: ClassVar[str]
    sliders: ClassVar[tuple[Slider, ...]] = ()
    follows_edits: ClassVar[bool] = False
    in_menu: ClassVar[bool] = True
    zooms: ClassVar[bool] = False

    @abstractmethod
    def compute(self, solver: Solver, progress: Progress) -> Outcome:
        """The slow part, which a server does once for all who ask."""

    @abstractmethod
    def panel(self, result: Result, found: Outcome) -> Panel:
        """What stands beside the map."""

    @abstractmethod
    def python(self, result: Result, found: Outcome) -> list[str]:
        """The lines of Copy as Python that print its numbers, given ``grid``, ``solver`` and ``outage``."""

    def scene(self, result: Result, found: Outcome) -> Scene:
        """The map and the sentence."""
        return result.view_scene()

    def steps(self, found: Outcome) -> Sequence[Outage]:
        """The outages that a link's ``step`` walks through, in place of the link's own."""
        return ()

    def shown_outage(self, solver: Solver, outage: Outage, found: Outcome) -> Outage:
        """The outage that the map shows, given the link's own, if the study has no ``steps``."""
        return outage

    def ratings(self, found: Outcome) -> Ratings | None:
        """Those that the map measures loading against, if they are not the link's own."""
        return None

    def click(self, link: Link) -> str:
        """The parameter that a click on a line sets."""
        return "fail"

    def opened(self, link: Link) -> Link:
        """Where its entry in the menu leads from this link, which names the study already."""
        return link

    def work(self, solver: Solver) -> Work[Outcome]:
        """Its computation, as a server runs it."""
        entries = declared(self).items()
        seen = replace(self, **{name: entry.default for name, entry in entries if entry.metadata["group"] == LOOK})
        values = (events_until(value) if isinstance(value, Outage) else value for value in vars(seen).values())
        return Work(self.task, (self.name, *values), partial(seen.compute, solver), limits.URL_STUDY_LINES)

    def starting_from(self, result: Result) -> "Study[Any]":
        """With values for its ``taken`` fields."""
        return replace(
            self, **{entry.name: entry.metadata["take"](result) for entry in fields(self) if "take" in entry.metadata}
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyResult(Result):
    study: Study[Any]
    outcome: Any

    @cached_property
    def scene(self) -> Scene:
        return self.study.scene(self, self.outcome)

    @cached_property
    def panel(self) -> Panel:
        panel, leave = self.study.panel(self, self.outcome), self.link.without("study", "part", "step").href()
        shows = [*panel.shows, *(slider.section for slider in self.study.sliders)]
        return replace(panel, title=self.study.title, leave=leave, shows=shows)

    @property
    def click(self) -> str:
        return super().click if self.link.is_choosing else self.study.click(self.link)

    def python(self) -> list[str]:
        return [*super().python(), *self.study.python(self, self.outcome)]


def margin_argument(link: Link) -> str:
    """For a call in ``python``."""
    return "" if link.margin is None else f", margin={link.margin!r}"
