"""``lodf-viz course``: the lessons as a static site, or as homework with its key."""

import os
from argparse import Namespace
from pathlib import Path

from lodf_viz.cli import output, terminal
from lodf_viz.course.folder import LessonFolder
from lodf_viz.course.homework.homework_site import homework_site, is_key
from lodf_viz.course.lesson import Lesson
from lodf_viz.course.open_lessons import OpenLessons
from lodf_viz.course.site.course_site import course_site
from lodf_viz.course.site.files import SiteFiles
from lodf_viz.course.site.page_results import INDEX
from lodf_viz.course.site.site_folder import RECORD, earlier_files, write_site
from lodf_viz.model.display import count
from lodf_viz.model.errors import GridError

_MOST_VARIANTS = 2_000


def write_course(arguments: Namespace) -> None:
    _check_flags(arguments)
    folder = Path(os.path.expanduser(arguments.output))  # noqa: PTH111  (a Path raises for `~name`)
    with output.explained(folder):
        earlier_files(folder)  # It refuses a folder before the work is done.
    lessons = LessonFolder.installed().chosen(arguments.lessons)
    if arguments.homework is None:
        with terminal.progress() as progress:
            files = course_site(OpenLessons(lessons), progress)
        _write(folder, files)
        terminal.say(f"Wrote {count(len(lessons), 'lesson')}. Open {folder / INDEX}, or publish the whole folder.")
    else:
        with output.explained(Path(arguments.key)):
            key_path = _checked_key(arguments.key, folder, lessons)
        with terminal.progress() as progress:
            files, key = homework_site(OpenLessons(lessons), arguments.homework, arguments.seed or 0, progress)
        _write(folder, files)
        output.write(key_path, key)
        variants = count(arguments.homework, "variant")
        terminal.say(
            f"Wrote {variants}, listed in {folder / INDEX}. Their answers are in {key_path}: do not publish it."
        )
    terminal.say(*(f"Note: {note}" for note in files.notes))


def _check_flags(arguments: Namespace) -> None:
    if not arguments.output:
        raise GridError("-o is empty. Name the folder for the site.")
    if arguments.homework is None:
        if arguments.key is not None or arguments.seed is not None:
            raise GridError("--key and --seed are for homework. Add --homework N, or leave them out.")
    elif not 1 <= arguments.homework <= _MOST_VARIANTS:
        raise GridError(f"--homework is {arguments.homework}. Give a number of variants from 1 to {_MOST_VARIANTS:,}.")
    elif not arguments.key:
        raise GridError("--homework needs --key FILE, the .csv file that gets the answers.")


def _checked_key(name: str, folder: Path, lessons: list[Lesson]) -> Path:
    place = Path(os.path.realpath(os.path.expanduser(name)))  # noqa: PTH111
    other_sites = [parent for parent in place.parents if (parent / RECORD).exists()]
    for site in (Path(os.path.realpath(folder)), *other_sites):
        if place.is_relative_to(site):
            raise GridError(f"The key {name} would be published with the site in {site}. Put it outside that folder.")
    sources = [str(lesson.path.parent / file) for lesson in lessons for file in (lesson.grid, lesson.coords) if file]
    path = output.checked(name, [".csv"], [source for source in sources if Path(source).exists()])
    # An earlier key can be written again from its seed, but marks that were added to it cannot.
    if path.exists() and path.stat().st_size and not is_key(path.read_bytes()):
        raise GridError(f"{name} is not a key as this command writes it, and would be lost. Choose another name.")
    return path


def _write(folder: Path, files: SiteFiles) -> None:
    with output.explained(folder), output.unwinding_on_sigterm():
        write_site(folder, files.content)
