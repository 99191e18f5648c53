"""Homework is solved here as a student would: from the tables on its page, by the nodal method."""

import csv
import re
from html import unescape

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.cli import main
from lodf_viz.course.homework import wording
from lodf_viz.course.line_rules import RULES
from lodf_viz.course.placeholders import SUBJECTS
from lodf_viz.support.resources import DATA
from tests.course.own_lessons import challenge, question, write_lesson
from tests.nodal import nodal_flows

VARIANTS = 12
STEPS = [
    question("{after:4-5}", fail=["2-5"], explanation="Secret {after:4-5}", reason="Secret"),
    question("changes_most", fail=["2-5"], text="Secret {after:4-5} {before:2-5} {name:answer} {change:answer}"),
    question("direction:2-3", event="transfer 6: 1, 30"),
    challenge("switch_off", event="fail 5-6", reveal="fail=5"),
]


class Homework:
    def __init__(self, folder, lesson, variants, *more):
        self.site, key = folder / "site", folder / "key.csv"
        folder.mkdir(exist_ok=True)
        assert main(["course", str(lesson), "-o", str(self.site), f"--homework={variants}", f"--key={key}", *more]) == 0
        self.key = [*csv.DictReader(key.read_text("utf-8-sig").splitlines())]

    def page(self, variant):
        return (self.site / f"variant-{variant}.html").read_text("utf-8")

    def answers(self, variant):
        return [row for row in self.key if row["variant"] == str(variant)]

    def grid(self, variant):
        buses, lines = map(columns, re.findall("<table>(.*?)</table>", self.page(variant)))
        from_bus, to_bus = ([*map(buses["Bus"].index, lines[end])] for end in ("From", "To"))
        return lv.Grid(
            bus_ids=buses["Bus"],
            line_ids=lines["Line"],
            from_bus=from_bus,
            to_bus=to_bus,
            reactance=numbers(lines["x (p.u.)"]),
            rating=numbers(lines["Rating (MW)"]),
            generation=numbers(buses["Generation (MW)"]),
            demand=numbers(buses["Load (MW)"]),
        )


def columns(table):
    rows = [re.findall("<t[hd][^>]*>(.*?)</t", row) for row in re.findall("<tr>(.*?)</tr>", table)]
    return {heading: [*map(unescape, cells)] for heading, *cells in zip(*rows, strict=True)}


def numbers(cells):
    return [float(cell or 0) for cell in cells]


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    return write_lesson(tmp_path_factory.mktemp("own"), "relieve", *STEPS)


@pytest.fixture(scope="module")
def homework(tmp_path_factory, lesson):
    return Homework(tmp_path_factory.mktemp("homework"), lesson, VARIANTS)


@pytest.mark.parametrize("variant", range(1, VARIANTS + 1))
def test_the_key_follows_from_the_page_and_each_question_is_fair(homework, variant):
    grid, (flow, most, way, switch) = homework.grid(variant), homework.answers(variant)
    assert grid.generation.sum() == pytest.approx(grid.demand.sum())
    before, after = nodal_flows(grid), nodal_flows(grid, fail=[4])
    assert (float(flow["answer"]), flow["unit"]) == (pytest.approx(abs(after[6]), rel=1e-5), "MW")
    assert float(flow["tolerance"]) == pytest.approx(0.05 * abs(after[6]), rel=1e-4)
    assert abs(abs(after[6]) - abs(before[6])) > float(flow["tolerance"])

    change = np.abs(after - before) * (np.arange(9) != 4)
    assert most["answer"] == grid.line_ids[change.argmax()] and np.sort(change)[-2] < 0.99 * change.max()

    is_forward = nodal_flows(grid, np.array([-30, 0, 0, 0, 0, 30]))[2] > 0
    assert way["answer"] == ("from bus 2 to bus 3" if is_forward else "from bus 3 to bus 2")

    def holds(*lines):
        return (np.abs(nodal_flows(grid, fail=[8, *lines])) <= 1.001 * grid.rating).all()

    cures = [grid.line_ids[line] for line in range(7) if holds(line)]
    assert not holds() and 0 < len(cures) <= 4 and switch["answer"] == " | ".join(cures)


def test_the_numbers_differ_from_each_other_and_from_the_lessons(homework, lesson):
    own = abs(nodal_flows(lv.load(lesson.parent / "relieve"), fail=[4])[6])
    flows = [homework.answers(variant)[0] for variant in range(1, VARIANTS + 1)]
    assert len({flow["answer"] for flow in flows}) == VARIANTS
    assert all(abs(float(flow["answer"]) - own) > float(flow["tolerance"]) for flow in flows)


def test_the_files_hold_no_answer_and_no_verdict(homework):
    assert {path.suffix for path in homework.site.rglob("*.*")} == {".html", ".css", ".js", ".svg", ".json"}
    assert len([*homework.site.rglob("*.js")]) == 1
    forms = set()
    for variant in range(1, VARIANTS + 1):
        page = homework.page(variant)
        givens = re.findall("<li>(.*?)</li>", page)
        assert "Secret" not in page and len(givens) == 1
        assert f"{abs(nodal_flows(homework.grid(variant))[4]):.1f} MW, towards bus 5" in givens[0]
        # Apart from the inputs and that number, all pages are the same, so none can tell its own answers.
        forms.add(re.sub(r"<table>.*?</table>|<li>.*?</li>|variant\W+\d+|fingerprint.*", "", page))
    assert len(forms) == 1


def test_a_seed_gives_the_same_variants_however_many_there_are(homework, lesson, tmp_path):
    same, other = Homework(tmp_path / "a", lesson, 2, "--seed=0"), Homework(tmp_path / "b", lesson, 2, "--seed=1")
    assert same.key == homework.key[:8] != other.key and same.page(2) == homework.page(2) != other.page(2)


def test_the_event_that_illustrates_braesss_paradox_is_not_told(tmp_path):
    step = question("braess", event="scale 3-4: 0.1", watch="4-5", text="{after:3-4}")
    page = Homework(tmp_path, write_lesson(tmp_path / "own", "case5", step), 1).page(1)
    assert "The marked line is 6 (4–5)" in page and "its reactance" not in page and "<li>" not in page


def test_an_event_with_many_actions_is_told_in_full(tmp_path):
    event = "; ".join([*(f"scale {line}: 1.{line}" for line in range(1, 10)), "shift 10: 3"])
    step = question("{after:11}", event=f"{event}; redispatch 1: -50, 2: 10, 3: 10, 6: 20, 8: 10")
    page = Homework(tmp_path, write_lesson(tmp_path / "own", "case14", step), 1).page(1)
    assert all(f"has 1.{line} × its reactance" in page for line in range(1, 10))
    assert "+10.0 MW at bus 8" in page and "others" not in page and "A positive phase shift pushes" in page


def test_a_lattice_stays_regular_so_that_its_lesson_holds(tmp_path):
    homework = Homework(tmp_path, "4", 3)
    for variant in (1, 2, 3):
        far = homework.answers(variant)[-1]
        near = float(re.search(r"<li>The change of flow on [^<]*: −?([\d.]+) MW", homework.page(variant))[1])
        assert abs(float(far["answer"])) == pytest.approx(near / 4, abs=float(far["tolerance"]))


def test_no_choice_in_the_key_is_right_only_by_the_judges_tolerance(tmp_path):
    homework = Homework(tmp_path, "steer", 20, "--seed=7")
    for variant in range(1, 21):
        grid, answers = homework.grid(variant), homework.answers(variant)[-1]["answer"]
        shifter = re.search('allow = "shift:(.*)"', (DATA / "challenges" / "3-steer.toml").read_text("utf-8"))[1]
        for degrees in re.findall(r"-?\d+", answers.replace("−", "-")):
            assert (np.abs(nodal_flows(grid.with_line(shifter, shift_degrees=int(degrees)))) < grid.rating).all()


def test_a_question_that_no_variant_keeps_is_left_out_and_one_with_a_common_answer_is_named(tmp_path, capsys):
    lattice = {"fail": ["231-232"]}
    steps = question("changes_most", **lattice), question("rises", **lattice), question("{bridges}")
    homework = Homework(tmp_path, write_lesson(tmp_path / "own", "square:22", *steps), 2)
    assert [row["step"] for row in homework.key] == ["2", "3"] * 2
    said = capsys.readouterr().out
    assert "mine.toml, step 1: the question is left out" in said and "right in every variant: 1, 2." in said


def test_every_placeholder_and_rule_can_be_put_into_words():
    assert set(wording.MEANINGS) == set(SUBJECTS) - {"name", "bottleneck"} and set(wording.RULE_MEANINGS) == set(RULES)


@pytest.mark.slow
def test_every_shipped_question_but_one_can_be_set(tmp_path, capsys):
    assert main(["course", "-o", str(tmp_path / "site"), "--homework=3", f"--key={tmp_path / 'key.csv'}"]) == 0
    assert capsys.readouterr().out.count("left out") == 1
