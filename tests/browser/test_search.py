"""Every line is found under each name that the app prints for it."""

import pytest
from playwright.sync_api import expect

import lodf_viz as lv
from lodf_viz.readers.examples import CATALOGUE
from lodf_viz.scene.names import bus_labels, line_name

pytestmark = pytest.mark.slow

MISSED = """async (cases) => {
  const { indexOf, matches } = await import("/assets/js/controls/matching.js");
  const index = indexOf(lodfViz.session.grid);
  return cases.filter(([text, line, alike]) => {
    const found = matches(index, text).map((target) => target.line);
    return !found.includes(line) || found.slice(0, found.indexOf(line)).some((other) => !alike.includes(other));
  });
}"""


@pytest.mark.parametrize("example", CATALOGUE, ids=lambda example: example.name)
def test_each_line_comes_first_or_beside_its_parallel_circuits(visit, example):
    name = f"{example.name}:{example.default_size}" if example.default_size else example.name
    grid, cases, between = lv.load(name), [], {}
    labels = bus_labels(grid)
    ends = [(labels[start], labels[end]) for start, end in zip(grid.from_bus, grid.to_bus, strict=True)]
    for line, pair in enumerate(ends):
        between.setdefault(frozenset(pair), []).append(line)
    for line, id_ in enumerate(grid.line_ids):
        own = (id_, f"line {id_}", line_name(grid, line), f"Line {line_name(grid, line, spelled_out=True)}")
        cases += [(text, line, []) for text in own]
        cases += [
            (text, line, between[frozenset(ends[line])]) for text in (" – ".join(ends[line]), "-".join(grid.ends(line)))
        ]
    assert visit(f"grid={name}").page.evaluate(MISSED, cases)[:5] == []


def test_enter_takes_the_whole_phrase_and_the_list_says_when_it_is_cut(visit):
    user = visit("grid=texas")
    user.page.fill("#search input", "houston")
    expect(user.page.locator("#matches li").last).to_contain_text("more")
    user.page.fill("#search input", "Iraan 2 0 – Iraan 1 0")
    user.page.keyboard.press("Enter")
    assert user.settle().state["fail"] == "19"
