"""Every example in the README, the docs and the docstrings runs, and what the docs list is what there is."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lodf_viz
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.cli import main
from lodf_viz.model import limits
from lodf_viz.report.studies import STUDIES
from lodf_viz.report.url import readers
from tests.app.client import Client, text_of

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def by_name(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=by_name)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), {})


COMMANDS = [
    command
    for page in PAGES
    for block in blocks(page, "(?:sh|console)")
    for command in re.findall(r"^(?:\$ )?lodf-viz (.*)", block, re.M)
]


@pytest.mark.parametrize("command", COMMANDS)
def test_commands_run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("lodf_viz.app.serving.waitress_server.serve", lambda *arguments: None)
    assert main(shlex.split(command, comments=True)) == 0


def test_the_example_lesson_plays(tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(blocks(ROOT / "docs" / "teaching.md", "toml")[0], "utf-8")
    monkeypatch.setenv("LODF_VIZ_LESSONS", str(tmp_path))
    assert "% of it" in text_of(Client(create_app()).scene("lesson=9&reveal=1")["updates"]["panel"])


def test_the_tutorials_grid_does_what_the_tutorial_says():
    client = Client(create_app())
    grid = client.upload({"pasted.txt": blocks(ROOT / "docs" / "tutorial.md", "csv")[0].encode()})["grid"]
    assert "150 % of its rating" in client.scene(f"grid={grid}&fail=Plant-Hill")["scene"]["summary"]
    built = client.scene(f"grid={grid}&mode=edit&do=L::fPlant:tTown")["query"].replace("mode=edit", "fail=Plant-Hill")
    summary = client.scene(built)["scene"]["summary"]
    assert "fails" in summary and "overload" not in summary


_USE_THE_ADDITIONS = """
import lodf_viz as lv
from lodf_viz.app.serving.dash_app import create_app
from lodf_viz.events import Event
from tests.app.client import Client

client, grid = Client(create_app()), lv.load("case5")
assert "carries more (MW)" in client.get("download/figure.svg?grid=case5&fail=2&view=gains").text
assert lv.figure(lv.embed(grid), lv.Solver(grid).outage(["2"]), view="gains").data
for link, count in (("", 10), ("&top=3", 3)):
    _, *rows = client.get(f"download/study.csv?grid=case30&study=busiest{link}").text.splitlines()
    assert len(rows) == count and rows[0].startswith('"16",37.0')
assert "from 1 to 100" in client.scene("grid=case30&study=busiest&top=0")["problems"][0]
assert lv.figure(lv.embed(grid), study="busiest", top=3).data

large, event = lv.Solver(lv.load("case118")), Event.parse("corridor 49: 42")
assert str(event) == "corridor 49: 42" and (large.apply(event).flows == large.outage(["66", "67"]).flows).all()
assert "Lines 66 (buses 42–49) and 67" in client.scene("grid=case118&event=corridor 49: 42")["scene"]["summary"]
assert "No line joins" in client.scene("grid=case118&event=corridor 1: 118")["problems"][0]
assert client.upload({"ring.edges": b"a b 0.1\\nb c 0.2\\nc a 0.3"})["grid"].startswith("upload:")
"""


@pytest.mark.slow
def test_the_contributors_examples_work_as_they_stand(tmp_path):
    for folder in ("lodf_viz", "assets", "data", "tests/app"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    guide = ROOT / "docs" / "contributing.md"
    for module in blocks(guide, "py"):
        (tmp_path / module.partition("\n")[0].removeprefix("# ")).write_text(module, "utf-8")
    for name, _, hunks in (diff.partition("\n") for diff in blocks(guide, "diff")):
        file = tmp_path / name.removeprefix("# ")
        for rows in (hunk.splitlines(keepends=True) for hunk in hunks.split("@@\n")):
            old, new = "".join(row[1:] for row in rows if row[0] == " "), "".join(row[1:] for row in rows)
            assert old in file.read_text("utf-8")
            file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    subprocess.run([sys.executable, "-c", _USE_THE_ADDITIONS], cwd=tmp_path, check=True)


def test_docstring_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [module.name for module in pkgutil.walk_packages(lodf_viz.__path__, "lodf_viz.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names if "__main__" not in name]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


@pytest.mark.parametrize("page", PAGES, ids=by_name)
def test_links_lead_somewhere(page):
    text = re.sub(r'<img src="([^"]*)"', r"](\1)", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_limits_page_has_every_limit():
    listed = dict(re.findall(r"^\| `(\w+)` \| ([\d,]+)", (ROOT / "docs" / "limits.md").read_text("utf-8"), re.M))
    assert listed == {
        limit.name: f"{limit.default:,}" for limit in vars(limits).values() if isinstance(limit, limits.Limit)
    }


def test_the_links_table_has_every_parameter():
    table = (ROOT / "docs" / "app.md").read_text("utf-8").partition("## Links")[2]
    assert [name for study in STUDIES for name in readers(study) if f"`{name}`" not in table] == []
