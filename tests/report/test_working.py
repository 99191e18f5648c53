"""Show the working: every printed digit against exact fractions, and a reason wherever the steps do not apply."""

import json
import re
from fractions import Fraction

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.app.responses import encoded
from lodf_viz.events.event import line_event
from lodf_viz.report.link import Link
from lodf_viz.report.page.panel_elements import elements
from lodf_viz.report.resolve import result_of
from lodf_viz.report.studies.working import WorkingStudy
from lodf_viz.scene import DrawnGrid
from tests.app.client import text_of
from tests.nodal import nodal_flows
from tests.report.test_exports import column, rows, run_python
from tests.solver.grids import make_grid

X = [Fraction(x) for x in ("0.0281", "0.0304", "0.0064", "0.0108", "0.0297", "0.0297")]
#: Read off the map: +1 where a line runs counter-clockwise round the triangle 1-5-4, or round the square 1-4-3-2.
FACES = ([0, -1, 1, 0, 0, -1], [-1, 1, 0, -1, -1, 0])


def solved(matrix, right):
    """Cramer's rule."""
    (a, b), (c, d) = matrix
    return [(d * right[0] - b * right[1]) / (a * d - b * c), (a * right[1] - c * right[0]) / (a * d - b * c)]


def on_lines(per_face):
    return [per_face[0] * one + per_face[1] * other for one, other in zip(*FACES, strict=True)]


def round_faces(flows):
    return [sum(sign * x * flow for sign, x, flow in zip(face, X, flows, strict=True)) for face in FACES]


A = [round_faces(face) for face in FACES]
#: The injections of buses 1, 2, 3 and 5, sent along a tree; then the loops that Kirchhoff's voltage law asks for.
TREE = [Fraction(flow) for flow in ("0", "676.51", "-466.51", "-300", "-276.51", "0")]
F = [tree - loop for tree, loop in zip(TREE, on_lines(solved(A, round_faces(TREE))), strict=True)]


def six(value):
    return f"{float(value):.6g}".replace("-", "−")


def value_of(text):
    return float(text.replace("−", "-"))


def tables(node):
    """Each table as the texts of its rows' cells."""

    def find(node, kinds):
        if isinstance(node, list):
            return [found for child in node for found in find(child, kinds)]
        if not isinstance(node, dict):
            return []
        return [node] if node.get("type") in kinds else find(node.get("props", node).get("children"), kinds)

    return [
        [cells for row in find(table, {"Tr"}) if (cells := [*map(text_of, find(row, {"Td"}))])]
        for table in find(node, {"Table"})
    ]


def shown(grid, fail=(), scale=None):
    result = result_of(Link(study=WorkingStudy(), event=line_event(fail, scale)), DrawnGrid(lv.embed(grid)))
    return result, *json.loads(encoded([elements(result.panel.blocks), elements(result.panel.footer)]))


@pytest.mark.parametrize("line", range(6))
def test_every_digit_of_case5_is_that_of_exact_fractions(client, line):
    updates = client.scene(f"grid=case5&study=working&fail={line + 1}")["updates"]
    s = [face[line] for face in FACES]
    y = solved(A, s)
    M = on_lines(y)
    t = F[line] / M[line]
    q, delta_f = [-t * value for value in s], [-t * value for value in y]
    delta = on_lines(delta_f)
    _, *equation, given, trial, scaled, changes = tables(updates["panel"])
    assert equation == [[[*map(six, row)] for row in A], *([[six(value)] for value in part] for part in (delta_f, q))]
    sides = [
        [
            next((name for name, face in zip(("I", "II"), FACES, strict=True) if face[k] == side), "outside")
            for side in (1, -1)
        ]
        for k in range(6)
    ]
    assert [row[1:] for row in given] == [[six(X[k]), six(F[k]), *sides[k]] for k in range(6)]
    assert [row[1:] for row in trial] == [[six(s[face]), six(y[face])] for face in range(2)]
    assert [row[1:] for row in scaled] == [[six(q[face]), six(delta_f[face])] for face in range(2)]
    assert [row[1:] for row in changes] == [
        [*map(six, (M[k], -M[k] / M[line], delta[k], F[k] + delta[k]))] for k in range(6)
    ]
    text = text_of(updates["panel"])
    assert re.search(rf"{six(F[line])} / {six(M[line])} = {six(t)}\b", text)
    assert "0.0304 + 0.0064 + 0.0297 = 0.0665" in text
    for face, source, (*terms, total) in zip(FACES, q, tables(updates["study-note"]), strict=True):
        products = [(face[k] * X[k], delta[k], face[k] * X[k] * delta[k]) for k in range(6) if face[k]]
        assert [[cell.lstrip("+") for cell in row[1:]] for row in terms] == [[*map(six, row)] for row in products]
        assert total[1] == six(source) == six(sum(product for _, _, product in products))


def test_case5_has_the_values_of_the_theory(client):
    link = "grid=case5&study=working&fail=2"
    answer = client.scene(link)
    _, laplacian, delta_f, q, *_, changes = tables(answer["updates"]["panel"])
    assert laplacian == [["0.0665", "−0.0304"], ["−0.0304", "0.099"]]
    assert [value_of(row[0]) for row in q] == pytest.approx([10.097, -10.097], abs=6e-4)
    assert [value_of(row[0]) for row in delta_f] == pytest.approx([122.39, -64.40], abs=6e-3)
    printed = [value_of(row[3]) for row in changes]
    assert printed == pytest.approx([64.40, -186.79, 122.39, 64.40, 64.40, -122.39], abs=6e-3)
    assert answer["scene"]["picture"]["face_names"] == ["I", "II"]
    table = rows(client, "study.csv", link)
    for place, heading in enumerate(("M", "LODF", "ΔF (MW)", "F + ΔF (MW)"), 1):
        assert [*map(six, column(table, heading))] == [row[place] for row in changes]
    # The angle across the failed line is the drop along the way round: bus 1 to 5 to 4.
    after = nodal_flows(lv.load("case5"), fail=[1])
    gap = abs(0.0064 * after[2] - 0.0297 * after[5]) / 100
    assert f"{six(gap)} rad" in text_of(answer["updates"]["study-note"])


def doubled():
    """A square with a diagonal. One side has three circuits, one of them backwards, and a double spur hangs on it."""
    lines = [(0, 1, 1), (1, 0, 2), (0, 1, 3), (1, 2, 1), (2, 3, 2), (3, 0, 1), (0, 2, 3), (2, 4, 1), (4, 2, 2)]
    return make_grid(lines, [90, -30, 0, -20, -40], positions=[(0, 0), (1, 0), (1, 1), (0, 1), (2, 2)])


@pytest.mark.parametrize(
    ("make", "fail", "scale"),
    [
        (lambda: lv.load("case30"), [6], {}),
        (lambda: lv.load("case14"), [6, 12], {2: 0.4}),
        (lambda: lv.load("case5"), [], {1: 3}),
        *((doubled, [line], {}) for line in (0, 1, 2, 6, 8)),
    ],
)
def test_the_printed_steps_end_at_a_nodal_solve_and_agree_with_the_map(make, fail, scale):
    grid = make()
    ids = grid.line_ids
    result, panel, footer = shown(grid, [ids[k] for k in fail], {ids[k]: scale[k] for k in scale})
    injections = result.drawn.solver.injections
    delta = nodal_flows(grid, injections, fail, scale) - nodal_flows(grid, injections)
    *_, given, _, scaled, changes = tables(panel)
    assert [value_of(row[-2]) for row in changes] == pytest.approx(delta, rel=1e-5, abs=1e-7)
    delta_f = {"outside": 0} | {name: value_of(value) for name, _, value in scaled}
    assert [delta_f[left] - delta_f[right] for *_, left, right in given] == pytest.approx(delta, abs=2e-3)
    on_map = [delta_f[name] for name in result.scene.picture.face_names]
    assert on_map == pytest.approx(result.scene.readout.cycle_flow, rel=1e-5, abs=1e-7)
    for (*terms, total), (_, q, _) in zip(tables(footer), scaled, strict=True):
        assert sum(value_of(x) * value_of(flow) for _, x, flow, _ in terms) == pytest.approx(value_of(q), abs=2e-3)
        assert total[1] == q
    if make is doubled:
        assert len(scaled) == 5 and "too thin for the map" in text_of(panel)


@pytest.mark.parametrize(
    ("link", "reason", "has_loops", "has_heat_map"),
    [
        ("grid=case5", "No line has failed", True, True),
        ("grid=case5&scale=2:1", "No line has failed or changed", True, True),
        ("grid=case5&event=shift 2: 0", "not for a phase shift", True, True),
        ("grid=case30&fail=34", "A bridge lies on no loop", True, True),
        ("grid=case5&fail=1,4", "the grid falls apart", True, True),
        ("grid=torus:3&fail=4", "two loops that run round it", False, True),
        ("grid=case118&fail=38", "186 lines and 69 loops", False, False),
        ("grid=new", "no loop", False, False),
    ],
)
def test_where_the_steps_do_not_apply_the_panel_says_why(client, monkeypatch, link, reason, has_loops, has_heat_map):
    answer = client.scene(f"{link}&study=working")
    text, equations = text_of(answer["updates"]["panel"]), tables(answer["updates"]["study-note"])
    assert reason in text and "Try a source" not in text and not answer["problems"]
    assert (bool(equations), bool(answer["heat_map"])) == (has_loops, has_heat_map)
    if "1,4" not in link:
        assert all(total[1] == "0" for *_, total in equations)
    assert "q" not in run_python(client, f"{link}&study=working", monkeypatch)


def test_a_drawing_with_a_crossing_is_offered_the_automatic_layout():
    lines = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 0, 1), (0, 2, 1), (1, 3, 1)]
    _, panel, footer = shown(make_grid(lines, [30, 0, -30, 0], positions=[(0, 0), (1, 0), (1, 1), (0, 1)]))
    assert "lines cross" in text_of(panel) and "layout=auto" in json.dumps(panel) and not footer


def test_a_phase_shift_is_named_as_the_reason_for_a_sum_that_is_not_0():
    _, _, footer = shown(lv.load("case5").with_line("1", shift_degrees=3))
    assert [total[1] for *_, total in tables(footer)] == ["0", six(100 * np.radians(3))]
    assert text_of(footer).count("phase shifts") == 1


def test_the_heat_map_holds_the_lodfs_of_nodal_solves_and_marks_the_bridge(client):
    grid, figure = lv.load("case14"), client.scene("grid=case14&study=working&fail=7")["heat_map"]
    injections, (cells,) = lv.Solver(grid).injections, figure["data"]
    before = nodal_flows(grid, injections)
    for line in set(range(20)) - {13}:
        lodf = (nodal_flows(grid, injections, [line]) - before) / before[line]
        assert np.array(cells["z"])[:, line] == pytest.approx(np.abs(lodf), abs=1e-8)
        hovers = [value_of(re.search("<b>(.*)</b>", row[line])[1]) for row in cells["hovertext"]]
        assert hovers == pytest.approx(lodf, abs=6e-7)
    assert all("is a bridge" in row[13] for row in cells["hovertext"])
    assert [(shape["type"], shape["x0"]) for shape in figure["layout"]["shapes"]] == [("line", 13), ("rect", 5.5)]


@pytest.mark.parametrize(
    "link", ["grid=case5&fail=2", "grid=case14&fail=7&scale=3:0.4", "grid=case5&fail=7&edit=1,L:7:f1:t4:x0.05"]
)
def test_the_copied_python_prints_the_panels_numbers(client, monkeypatch, link):
    link += "&study=working"
    names, (*_, scaled, _) = run_python(client, link, monkeypatch), tables(client.scene(link)["updates"]["panel"])
    printed = [[value_of(cell) for cell in row[1:]] for row in scaled]
    assert np.column_stack([names["q"], names["delta_f"]]) == pytest.approx(np.array(printed), rel=1e-5, abs=1e-9)
    assert "Face II" in names["figure"].to_json()
