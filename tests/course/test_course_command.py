"""What ``lodf-viz course`` writes, and what it leaves alone. tests/browser/test_site.py plays the site."""

import json
import re
from pathlib import Path

import pytest

from lodf_viz.cli import main
from tests.course.own_lessons import challenge, question, write_lesson


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def course(*words):
    return main(["course", *map(str, words)])


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def lessons_in(folder):
    data = re.search(r'id="page-data">(.*?)</script>', Path(folder, "index.html").read_text("utf-8"))[1]
    return {lesson["name"]: lesson["title"] for lesson in json.loads(data)["lessons"]}


def test_lessons_are_chosen_by_name_by_file_and_by_folder(tmp_path, monkeypatch):
    installed = write_lesson(tmp_path / "installed", "case5", {}, title="Installed")
    other = write_lesson(tmp_path / "Übungen 1", "case5", {}, title="</script>")
    monkeypatch.setenv("LODF_VIZ_LESSONS", "installed")
    assert course(other.parent, "1", installed, "9", "-o", "new/site") == 0
    assert [*lessons_in("new/site").items()] == [
        ("10", "</script>"),
        ("1", "Power takes every path"),
        ("9", "Installed"),
    ]


def test_a_new_build_replaces_its_own_files_and_keeps_all_others(tmp_path):
    small = write_lesson(tmp_path / "own", "steer", {})
    assert course("1", "-o", "site") == course(small, "-o", "fresh") == 0
    added = {Path("site", name): name.encode() for name in ("CNAME", "notes.html", "files/mine.js")}
    for path, content in added.items():
        path.write_bytes(content)
    assert course(small, "-o", "site") == 0
    fresh = {Path("site", *path.parts[1:]): content for path, content in files_in("fresh").items()}
    assert files_in("site") == fresh | added


@pytest.mark.parametrize("name", ["index.html", "thesis.tex", "lodf-viz-site.json"])
def test_a_folder_that_the_command_did_not_write_is_left_alone(capsys, name):
    Path("site").mkdir()
    Path("site", name).write_text("mine")
    assert course("1", "-o", "site") == 2 and "did not write" in capsys.readouterr().err
    assert files_in("site") == {Path("site", name): b"mine"}


@pytest.mark.parametrize(
    ("grid", "step", "words"),
    [
        ("case5", {"text": "{after:77}"}, "mine.toml, step 2: .*77"),
        ("case5", {"event": "trip"}, "mine.toml: in step 2, event cannot be read"),
        ("case5", question("reverses", fail=["1-4"], reveal="fail=77"), "mine.toml, step 2: .*77"),
        ("case5", {"show": "grid=upload:abc"}, "mine.toml, step 2: .*only in the app"),
        ("missing.m", {}, "mine.toml: .*missing.m"),
    ],
)
def test_a_faulty_lesson_is_named_and_leaves_the_earlier_site_whole(tmp_path, capsys, grid, step, words):
    assert course(write_lesson(tmp_path / "own", "steer", {}), "-o", "site") == 0
    earlier = files_in("site")
    assert course(write_lesson(tmp_path / "own", grid, {}, step), "-o", "site") == 2
    assert re.search(words, capsys.readouterr().err) and files_in("site") == earlier


def test_a_full_disk_leaves_the_earlier_site_whole(tmp_path, monkeypatch, capsys):
    assert course(write_lesson(tmp_path / "own", "steer", {}), "-o", "site") == 0
    earlier, write = files_in("site"), Path.write_bytes

    def write_until_the_page(path, content):
        if content.startswith(b"<!DOCTYPE"):
            raise OSError(28, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_until_the_page)
    assert course("1", "-o", "site") == 2 and "No space left" in capsys.readouterr().err
    assert files_in("site") == earlier


@pytest.mark.parametrize(
    ("grid", "step", "cause"),
    [
        ("case39", challenge("build", event="fail 9"), "it has more than 500 choices"),
        ("relieve", challenge("switch_off", event="fail 2-4"), "none of the choices"),
    ],
)
def test_a_challenge_that_cannot_be_listed_is_left_out_with_a_message(tmp_path, capsys, grid, step, cause):
    assert course(write_lesson(tmp_path / "own", grid, step), "-o", "site") == 0
    assert f"mine.toml: the challenge is left out, as {cause}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("99 -o site", "no lesson 99"),
        ("gone.toml -o site", "no lesson in gone.toml"),
        ("1 -o site --key key.csv", "are for homework"),
        ("1 -o site --homework 3", "needs --key"),
        ("1 -o site --homework 0 --key key.csv", "from 1 to"),
        ("1 -o site --homework 3 --key key.txt", "End the file's name in one of .csv"),
        ("1 -o site --homework 3 --key site/../site/key.csv", "would be published"),
    ],
)
def test_a_wrong_command_writes_nothing(capsys, words, message):
    assert course(*words.split()) == 2 and message in capsys.readouterr().err
    assert not [*Path().iterdir()]


def test_the_key_takes_no_place_in_another_site_and_no_grids_table(tmp_path, capsys):
    lesson = write_lesson(tmp_path / "own", "steer", question("{before:1}"))
    assert course(lesson, "-o", "site") == 0
    Path("link").symlink_to("site")
    earlier = files_in(".")
    for key, message in (("link/key.csv", "would be published"), ("own/steer/lines.csv", "would be lost")):
        assert course(lesson, "-o", "site/homework", "--homework", 2, "--key", key) == 2
        assert message in capsys.readouterr().err and files_in(".") == earlier


def test_the_key_replaces_an_earlier_key_and_no_other_table(capsys):
    Path("marks.csv").write_text("name,mark")
    assert course("1", "-o", "site", "--homework=1", "--key=marks.csv") == 2 and "be lost" in capsys.readouterr().err
    assert files_in(".") == {Path("marks.csv"): b"name,mark"}
    assert [course("1", "-o", "site", "--homework", variants, "--key=key.csv") for variants in (1, 2)] == [0, 0]
