"""Reads lessons from their TOML files."""

import os
import tomllib
from contextlib import suppress
from dataclasses import MISSING, dataclass, field, fields
from pathlib import Path
from typing import Any, get_origin

from lodf_viz.app.grid_source import GridSource
from lodf_viz.app.link import Link, parse, split_query
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.readers import read
from lodf_viz.readers.examples import is_example
from lodf_viz.readers.text import read_text
from lodf_viz.resources import DATA

FORMAT_VERSION = 1
GRID_PREFIX = "lesson:"


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """The keys of a lesson's file, with the file's ``path`` and the ``number`` that its place gives it."""

    path: Path
    number: int
    version: int
    title: str
    grid: str
    intro: str
    question: str
    answer: str
    explanation: str
    equation: str
    symbols: str = ""
    explore: str = ""
    coords: str = ""
    fail: list[str] = field(default_factory=list)
    scale: dict[Any, float] = field(default_factory=dict)
    watch: str = ""
    ask: str = ""
    reveal: str = ""
    zoom: bool = False

    @property
    def grid_name(self) -> str:
        return self.grid if is_example(self.grid) and not self.coords else f"{GRID_PREFIX}{self.number}"

    @property
    def marked(self) -> list[str]:
        """The lines that the question is about."""
        return [self.watch] if self.watch else [*self.fail, *self.scale]

    @property
    def source(self) -> GridSource:
        return GridSource.named(self.grid, coords=self.coords or None, remark="the files beside the lesson's own")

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

    def parameters(self, revealed: bool) -> dict[str, str]:
        """The URL parameters of the question, or of the answer."""
        if not revealed:
            return {"grid": self.grid_name, "view": "before", **split_query(self.ask)}
        event = Link(grid=self.grid_name, fail=tuple(self.fail), scale=tuple(self.scale.items()))
        return split_query(event.query()) | split_query(self.reveal)


class LessonFolder:
    """The shipped lessons, then those in the folder ``LODF_VIZ_LESSONS``, each set in the order of its names."""

    def __init__(self, paths: list[Path]) -> None:
        self._paths = paths

    @classmethod
    def installed(cls) -> "LessonFolder":
        paths = sorted((DATA / "lessons").glob("*.toml"))
        if folder := os.environ.get("LODF_VIZ_LESSONS"):
            if not Path(folder).is_dir():
                raise GridError(f"LODF_VIZ_LESSONS is {folder!r}, which is no folder. Name the one with your lessons.")
            paths += sorted(path for path in Path(folder).iterdir() if path.suffix.lower() == ".toml")
        return cls(paths)

    def __len__(self) -> int:
        return len(self._paths)

    def titles(self) -> list[tuple[int, str]]:
        """A lesson that cannot be read goes by its file's name; opening it says what is wrong."""
        titles = []
        for number, path in enumerate(self._paths, 1):
            try:
                titles.append((number, self.lesson(number).title))
            except GridError:
                titles.append((number, path.name))
        return titles

    def lesson(self, number: int) -> Lesson:
        """Read afresh each time, so that an author sees an edit by reloading the page."""
        if not 1 <= number <= len(self):
            raise GridError(f"There is no lesson {number}. Choose one from 1 to {len(self)}.")
        path = self._paths[number - 1]
        try:
            table = tomllib.loads(read_text(path))
        except tomllib.TOMLDecodeError as error:
            raise GridError(f"{path.name} is not valid TOML: {error}.") from None
        if problems := _problems(table):
            raise GridError(f"{path.name}: {'; '.join(problems)}.")
        table["fail"] = [str(line) for line in table.get("fail", [])]
        return Lesson(path=path, number=number, **table)

    def lesson_of_grid(self, name: str) -> Lesson:
        number = name.removeprefix(GRID_PREFIX)
        return self.lesson(int(number) if number.isdecimal() and len(number) < 9 else 0)


def _problems(table: dict[str, Any]) -> list[str]:
    if table.get("version") != FORMAT_VERSION:
        return [f"this lodf-viz reads lessons with version = {FORMAT_VERSION}, not {table.get('version')}"]
    known = {key.name: key for key in fields(Lesson) if key.name not in ("path", "number")}
    problems = [f"{name} is not a key of lessons" for name in table if name not in known]
    for name, key in known.items():
        kind: Any = get_origin(key.type) or key.type
        if name not in table:
            problems += [f"{name} is missing"] * (key.default is MISSING and key.default_factory is MISSING)
        elif not isinstance(table[name], kind):
            problems.append(f"{name} must be of type {kind.__name__}")
    if not problems:
        problems += [
            f"scale.{line} must be a number"
            for line, factor in table.get("scale", {}).items()
            if not isinstance(factor, int | float)
        ]
        problems += [
            problem.rstrip(".") for name in ("ask", "reveal") for problem in parse(split_query(table.get(name, "")))[1]
        ]
    return problems
