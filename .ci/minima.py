"""Prints ``name==minimum`` for what users install: the dependencies and the extras, or only the packages named."""

import re
import sys
import tomllib
from pathlib import Path

DEVELOPERS_EXTRAS = ("test", "test-all", "lint", "bench")

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
extras = (listed for name, listed in project["optional-dependencies"].items() if name not in DEVELOPERS_EXTRAS)
for requirement in (requirement for listed in (project["dependencies"], *extras) for requirement in listed):
    name = re.match(r"[\w.-]+", requirement)[0]
    if name == project["name"]:
        continue
    if not (minimum := re.search(r"[>=~]= *([\d.]+)", requirement.partition(";")[0])):
        sys.exit(f"pyproject.toml gives {name} no minimum version.")
    if name in sys.argv[1:] or len(sys.argv) == 1:
        print(f"{name}=={minimum[1].rstrip('.')}")
