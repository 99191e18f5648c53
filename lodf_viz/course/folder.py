"""The lessons that a server has, and their names in links."""

import os
from collections.abc import Sequence
from pathlib import Path

from lodf_viz.course.lesson import GRID_PREFIX, Lesson
from lodf_viz.course.lesson_file import read_lesson
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.support.resources import DATA


class LessonFolder:
    """Lessons 1 to 8 and those in ``LODF_VIZ_LESSONS`` have numbers, each set in the order of its files' names.

    The later shipped lessons and the challenges go by name alone, so that a lecturer's numbers never move.
    """

    def __init__(self, numbered: list[Path], named: list[Path]) -> None:
        self._paths = {str(number): path for number, path in enumerate(numbered, 1)}
        self._paths |= {_name_of(path): path for path in named}
        self._numbered = len(numbered)

    @classmethod
    def installed(cls) -> "LessonFolder":
        paths = sorted((DATA / "lessons").glob("[0-9]*.toml"))
        if folder := os.environ.get("LODF_VIZ_LESSONS"):
            if not Path(folder).is_dir():
                raise GridError(f"LODF_VIZ_LESSONS is {folder!r}, which is no folder. Name the one with your lessons.")
            paths += _lesson_files(Path(folder))
        named = [*sorted((DATA / "lessons").glob("[a-z]*.toml")), *sorted((DATA / "challenges").glob("*.toml"))]
        return cls(paths, named)

    def chosen(self, wishes: Sequence[str]) -> list[Lesson]:
        """The lessons with these names or in these files and folders, or else all. A new file gets the next number."""
        names = []
        for wish in wishes:
            path = Path(os.path.expanduser(wish))  # noqa: PTH111  (a Path raises for `~name`)
            if wish in self._paths or not (path.exists() or path.suffix.lower() == ".toml"):
                names.append(self.lesson(wish).name)
                continue
            files = _lesson_files(path) if path.is_dir() else [path]
            if not (files and path.exists()):
                raise GridError(f"There is no lesson in {wish}. Name a .toml file, or a folder that has some.")
            names += map(self._add, files)
        return [*map(self.lesson, dict.fromkeys(names or self._paths))]

    def _add(self, file: Path) -> str:
        """The name of this file's lesson, which is a new number unless the file is known."""
        for name, path in self._paths.items():
            if path.resolve() == file.resolve():
                return name
        self._numbered += 1
        self._paths[str(self._numbered)] = file
        return str(self._numbered)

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
            named = ", ".join(name for name in self._paths if not name.isdecimal())
            raise GridError(f"There is no lesson {shortened(name)}. Choose one from 1 to {self._numbered}, or {named}.")
        return read_lesson(self._paths[name], name)

    def lesson_of_grid(self, name: str) -> Lesson:
        return self.lesson(name.removeprefix(GRID_PREFIX))

    def following(self, lesson: Lesson) -> str:
        """The name of the next lesson; empty after the last."""
        names = [*self._paths, ""]
        return names[names.index(lesson.name) + 1]


def _lesson_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix.lower() == ".toml")


def _name_of(path: Path) -> str:
    """``2-switch-off.toml`` is ``switch-off``: the number only orders the files."""
    return path.stem.lstrip("0123456789-")
