"""Writes a lecturer's own lesson."""

import json
import shutil

from lodf_viz.support.resources import DATA


def write_lesson(folder, grid, *steps, title="Mine", name="mine.toml"):
    """The grid may be one of the shipped challenges'. Each step is a dictionary of its keys, and needs no text."""
    folder.mkdir(exist_ok=True)
    if (DATA / "challenges" / grid).is_dir():
        shutil.copytree(DATA / "challenges" / grid, folder / grid, dirs_exist_ok=True)
    rows = ["version = 3", f"title = {json.dumps(title)}", f"grid = {json.dumps(grid)}"]
    for step in steps:
        rows += ["[[step]]", *(f"{key} = {json.dumps(value)}" for key, value in ({"text": "T"} | step).items())]
    (folder / name).write_text("\n".join(rows), "utf-8")
    return folder / name


def challenge(allow, goal="no_overload", **keys):
    return {"question": "Q", "goal": goal, "allow": allow, **keys}


def question(answer, **keys):
    return {"question": "Q", "answer": answer, **keys}
