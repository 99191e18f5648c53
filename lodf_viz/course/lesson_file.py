"""Reads a lesson's TOML file. Version 1 has the keys of a single step at its top. Version 3 only adds keys to 2."""

import tomllib
from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, get_origin

from lodf_viz.course.lesson import Lesson, LessonStep
from lodf_viz.events import Event
from lodf_viz.model.errors import GridError
from lodf_viz.readers.text import read_text
from lodf_viz.report.url import parse, split_query

FORMAT_VERSION = 3

_LESSON_KEYS: dict[str, Any] = {"version": int, "title": str, "grid": str, "coords": str}
_STEP_KEYS: dict[str, Any] = {key.name: get_origin(key.type) or key.type for key in fields(LessonStep)}
#: Version 1's keys of its one step, with their names now.
_VERSION_1_KEYS = {"intro": "text", "ask": "show"} | {
    name: name
    for name in (
        *("question", "answer", "explanation", "equation", "symbols", "explore"),
        *("fail", "scale", "watch", "reveal", "zoom"),
    )
}
_NEEDED_IN_VERSION_1 = ("title", "grid", "intro", "question", "answer", "explanation", "equation")
_LISTS_OF_LINES = ("fail", "table")


def read_lesson(path: Path, name: str) -> Lesson:
    """Raises a GridError that names all faults in the file's keys."""
    try:
        table = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise GridError(f"{path.name} is not valid TOML: {error}.") from None
    version = table.get("version")
    if version not in (1, 2, FORMAT_VERSION):
        raise GridError(f"{path.name}: this lodf-viz reads lessons with version = 1, 2 or 3, not {version}.")
    steps, problems = _version_1_steps(table) if version == 1 else _steps(table)
    if problems:
        raise GridError(f"{path.name}: {'; '.join(problems)}.")
    about = {key: table[key] for key in ("title", "grid", "coords") if key in table}
    return Lesson(path=path, name=name, steps=tuple(map(_step, steps)), **about)


def _version_1_steps(table: dict[str, Any]) -> tuple[list[dict[str, Any]], list[str]]:
    known = _LESSON_KEYS | {old: _STEP_KEYS[new] for old, new in _VERSION_1_KEYS.items()}
    step = {new: table[old] for old, new in _VERSION_1_KEYS.items() if old in table}
    return [step], _key_problems(table, known, _NEEDED_IN_VERSION_1, "lessons") or _value_problems(step)


def _steps(table: dict[str, Any]) -> tuple[list[dict[str, Any]], list[str]]:
    if problems := _key_problems(table, _LESSON_KEYS | {"step": list}, ("title", "grid", "step"), "lessons"):
        return [], problems
    steps = table["step"]
    if not steps or not all(isinstance(step, dict) for step in steps):
        return [], ["each step must start with [[step]]"]
    for number, step in enumerate(steps, 1):
        needed = ["text", *["question"] * ("answer" in step or "goal" in step), *["allow"] * ("goal" in step)]
        own = _key_problems(step, _STEP_KEYS, needed, "steps") or _value_problems(step)
        if "question" in step and ("answer" in step) == ("goal" in step):
            own.append("a question needs either an answer or a goal")
        problems += [f"in step {number}, {problem}" for problem in own]
    return steps, problems


def _key_problems(table: Mapping[str, Any], known: Mapping[str, Any], needed: Collection[str], of: str) -> list[str]:
    problems = [f"{name} is not a key of {of}" for name in table if name not in known]
    problems += [f"{name} is missing" for name in needed if name not in table]
    return problems + [
        f"{name} must be of type {kind.__name__}"
        for name, kind in known.items()
        if name in table and not isinstance(table[name], int | float if kind is float else kind)
    ]


def _value_problems(step: Mapping[str, Any]) -> list[str]:
    factors = step.get("scale", {}).items()
    problems = [f"scale.{line} must be a number" for line, factor in factors if not isinstance(factor, int | float)]
    for name in ("show", "reveal"):
        parameters = split_query(step.get(name, ""))
        problems += [problem.rstrip(".") for problem in parse(parameters)[1]]
        # A challenge's solution may be an event.
        if "event" in parameters and not (name == "reveal" and "goal" in step):
            problems.append(f"{name} cannot hold event=. Give the step's event in its key event")
    try:
        Event.parse(step.get("event", ""))
    except GridError as error:
        problems.append(f"event cannot be read. {error}".rstrip("."))
    return problems


def _step(keys: dict[str, Any]) -> LessonStep:
    lines: dict[str, Any] = {name: [*map(str, keys.get(name, []))] for name in _LISTS_OF_LINES}
    step = LessonStep(**keys | lines)
    if step.answer or step.goal or step.fail or step.scale or step.event:
        return step
    # A step that only tells is about the event that it shows.
    shown = parse(split_query(step.show))[0]
    return replace(step, fail=list(shown.fail), scale=shown.scale)
