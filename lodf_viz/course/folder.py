"""The lessons that a server has, and their names in links."""

import os
from pathlib import Path

from lodf_viz.course.lesson import GRID_PREFIX, Lesson
from lodf_viz.course.lesson_file import read_lesson
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.support.resources import DATA


class LessonFolder:
    """The shipped lessons and those in ``LODF_VIZ_LESSONS`` have numbers, each set in the order of its files' names.

    The shipped challenges go by name alone, so that a lecturer's numbers never move.
    """

    def __init__(self, numbered: list[Path], named: list[Path]) -> None:
        self._paths = {str(number): path for number, path in enumerate(numbered, 1)}
        self._paths |= {_name_of(path): path for path in named}
        self._numbered = len(numbered)

    @classmethod
    def installed(cls) -> "LessonFolder":
        paths = sorted((DATA / "lessons").glob("*.toml"))
        if folder := os.environ.get("LODF_VIZ_LESSONS"):
            if not Path(folder).is_dir():
                raise GridError(f"LODF_VIZ_LESSONS is {folder!r}, which is no folder. Name the one with your lessons.")
            paths += sorted(path for path in Path(folder).iterdir() if path.suffix.lower() == ".toml")
        return cls(paths, sorted((DATA / "challenges").glob("*.toml")))

    def headings(self) -> dict[str, str]:
        """By name. A lesson that cannot be read goes by its file's name; opening it says what is wrong."""
        headings = {}
        for name, path in self._paths.items():
            try:
                headings[name] = self.lesson(name).heading
            except GridError:
                headings[name] = f"{name}. {path.name}"
        return headings

    def lesson(self, name: str) -> Lesson:
        """Read afresh each time, so that an author sees an edit by reloading the page."""
        name = name.strip().lstrip("0") or name
        if name not in self._paths:
            named = ", ".join(list(self._paths)[self._numbered :])
            raise GridError(f"There is no lesson {shortened(name)}. Choose one from 1 to {self._numbered}, or {named}.")
        return read_lesson(self._paths[name], name)

    def lesson_of_grid(self, name: str) -> Lesson:
        return self.lesson(name.removeprefix(GRID_PREFIX))

    def following(self, lesson: Lesson) -> str:
        """The name of the next lesson; empty after the last."""
        names = [*self._paths, ""]
        return names[names.index(lesson.name) + 1]


def _name_of(path: Path) -> str:
    """``2-switch-off.toml`` is ``switch-off``: the number only orders the files."""
    return path.stem.partition("-")[2]
