"""The table in docs/architecture.md that leads from the paper to the code names what exists."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SECTION = (ROOT / "docs" / "architecture.md").read_text("utf-8").split("## The paper in the code")[1].split("\n## ")[0]
ROWS = [line.strip("| ").split(" | ") for line in SECTION.splitlines() if line.startswith("| ")][1:]


def test_every_statement_of_the_paper_has_a_row():
    expected = {"Lemma 1", "Corollary 1", *(f"Proposition {number}" for number in range(1, 6))}
    assert expected <= {statement.partition(":")[0] for statement, *_ in ROWS}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0].partition(":")[0])
def test_the_function_and_the_test_of_a_row_exist(row):
    for cell, folder in zip(row[1:], ("lodf_viz", "tests"), strict=True):
        name, path = re.fullmatch(r"\[`(\w+)`\]\(\.\./(.+)\)", cell).groups()
        assert path.startswith(f"{folder}/")
        assert name in [getattr(node, "name", None) for node in ast.parse((ROOT / path).read_text("utf-8")).body]
