"""A lesson and its steps, as a file gives them."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lodf_viz.events import Event
from lodf_viz.events.event import line_event
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers import read
from lodf_viz.readers.examples import is_example
from lodf_viz.report.editing.edit_list import EditList
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link
from lodf_viz.report.url import parse, split_query

GRID_PREFIX = "lesson:"


def has_answer(link: Link) -> bool:
    """Whether the link answers a lesson's question: with the student's guess, or with the wish to be shown."""
    return bool(link.guess or link.reveal)


@dataclass(frozen=True, kw_only=True)
class LessonStep:
    """The keys of a ``[[step]]``. It asks for a prediction if it has an ``answer``, and for a remedy if a ``goal``."""

    text: str
    question: str = ""
    answer: str = ""
    tolerance: float = 0.05
    goal: str = ""
    allow: str = ""
    reason: str = ""
    explanation: str = ""
    equation: str = ""
    symbols: str = ""
    explore: str = ""
    fail: list[str] = field(default_factory=list)
    scale: dict[Any, float] = field(default_factory=dict)
    event: str = ""
    watch: str = ""
    table: list[str] = field(default_factory=list)
    show: str = ""
    reveal: str = ""
    show_faces: bool = False
    zoom: bool = False

    @property
    def whole_event(self) -> Event:
        """What ``fail``, ``scale`` and ``event`` give together."""
        return line_event(self.fail, self.scale) + Event.parse(self.event)

    @property
    def asks_for_line(self) -> bool:
        """A direction and a number name their subject, after a colon or in braces."""
        return self.answer.isidentifier()

    @property
    def can_be_shown(self) -> bool:
        """The solver knows a prediction's answer, but a challenge's must be given in the file."""
        shown = parse(split_query(self.reveal))[0]
        return bool(self.answer or (self.goal and (shown.has_event if self.is_solved_on_map else shown.edit)))

    @property
    def is_solved_on_map(self) -> bool:
        """The editor can neither split a bus nor show an event, so such a challenge is solved outside it."""
        kind = self.allow.partition(":")[0]
        return bool(self.goal and (kind in ("split", "redispatch") or (kind == "switch_off" and self.event)))

    @property
    def uses_editor(self) -> bool:
        return not self.is_solved_on_map if self.goal else split_query(self.show).get("mode") == "edit"

    @property
    def margin(self) -> float | None:
        """The one margin that rates the lines before and after the answer. A challenge uses the grid's own ratings."""
        return None if self.goal else parse(self.wished(False) | self.wished(True))[0].margin

    def wished(self, revealed: bool) -> dict[str, str]:
        """The URL parameters that the file gives for the step's start, or for its answer."""
        return split_query(self.reveal if revealed and (self.answer or self.goal) else self.show)

    def shows_variation(self, revealed: bool) -> bool:
        """Whether ``show`` or ``reveal`` draws another grid, margin or event than the step's numbers describe."""
        wished, shown = self.wished(revealed), parse(split_query(self.show))[0]
        link = parse(wished)[0]
        agrees = {"grid": False, "margin": link.margin == self.margin, "snapshot": not link.snapshot}
        if not self.goal and link.mode != "edit":
            agrees["edit"] = link.edit == ("" if self.uses_editor else shown.edit)
        if not self.goal:
            own = Link(event=self.whole_event)
            agrees |= {"fail": set(link.fail) == set(own.fail), "scale": link.scale == own.scale}
        return not all(agrees.get(name, True) for name in wished)


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """``name`` is the lesson's in a link: its number, or for one without a number its file's name."""

    path: Path
    name: str
    title: str
    grid: str
    coords: str = ""
    steps: tuple[LessonStep, ...]

    @property
    def heading(self) -> str:
        return f"{self.name}. {self.title}" if self.name.isdecimal() else self.title

    @property
    def grid_name(self) -> str:
        return self.grid if is_example(self.grid) and not self.coords else GRID_PREFIX + self.name

    @property
    def source(self) -> GridSource:
        return GridSource.named(self.grid, coords=self.coords or None, remark="the files beside the lesson's own")

    def place_of(self, number: int) -> str:
        """A step, as a message names it."""
        return f"{self.path.name}, step {number}" if len(self.steps) > 1 else self.path.name

    def read_grid(self) -> Grid:
        folder = self.path.parent
        source = self.grid if is_example(self.grid) else folder / self.grid
        return read(source, folder / self.coords if self.coords else None)

    def grid_revision(self) -> tuple[object, ...]:
        """Differs whenever the grid may. A table brings others along, so the files beside it count too."""
        files: list[Path] = []
        for name in filter(None, ("" if is_example(self.grid) else self.grid, self.coords)):
            path = self.path.parent / name
            files += path.rglob("*") if path.is_dir() else path.parent.glob("*")
        stamps = []
        for file in sorted(file for file in set(files) if file.suffix.lower() != ".toml"):
            with suppress(OSError):  # An editor's own file may go at any moment.
                status = file.stat()
                stamps.append((file, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
        return (self.grid, self.coords, *stamps)

    def step_number(self, link: Link) -> int:
        """From 1. An answer that names no step is to the first question for a line, as in a lesson of one step."""
        if link.lesson_step > len(self.steps):
            raise GridError(f"This lesson has no step {link.lesson_step}. Choose one from 1 to {len(self.steps)}.")
        answered = [number for number, step in enumerate(self.steps, 1) if step.asks_for_line and has_answer(link)]
        return link.lesson_step or next(iter(answered), 1)

    def grid_link(self, number: int) -> Link:
        """The grid that a step is about: the lesson's, with the edits and the layout of the step's ``show``."""
        step = self.steps[number - 1]
        shown = parse(split_query(step.show))[0]
        # Outside a challenge the editor shows its edits as a change, whose "before" is the lesson's own grid.
        edit = "" if step.uses_editor and not step.goal else str(EditList.read(shown.edit))
        return Link(grid=self.grid_name, layout=shown.layout, edit=edit)

    def parameters(self, number: int, revealed: bool) -> dict[str, str]:
        """The URL parameters with which a step opens, or shows its answer."""
        step = self.steps[number - 1]
        start = split_query(replace(self.grid_link(number), margin=step.margin).query())
        wished = step.wished(revealed)
        if step.goal:
            return start | {"mode": "edit" if step.uses_editor else "fail", "view": "after"} | wished
        if step.answer and not revealed:
            return start | {"view": "before"} | wished
        return start | split_query(Link(event=step.whole_event).query()) | wished
