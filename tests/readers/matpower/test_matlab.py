import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lodf_viz as lv
from lodf_viz.readers.matpower.matlab.script import evaluate
from lodf_viz.readers.matpower.matlab.values import Unknown
from tests.readers.cases import TRIANGLE, TRIANGLE_FLOWS, flows, refusal, write

NEXT_LINE = TRIANGLE.count("\n") + 1


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a = [1 -2]", [[1, -2]]),
        ("a = [1 - 2, 1-2, 1- 2]", [[-1, -1, -1]]),
        ("a = [50/3 -12/sqrt(4) (1 + 2)]", [[50 / 3, -6, 3]]),
        ("a = [-2^2, 2^-1, 2^3^2, 1/2*4, 2*-3]", [[-4, 0.5, 64, 2, -6]]),
        ("a = [1e3 1.E-1 .5 2d1 +3 -Inf]", [[1000, 0.1, 0.5, 20, 3, -np.inf]]),
        ("a = [1, 2 % ]; it's\n 3 ... [\n 4;\n\n]", [[1, 2], [3, 4]]),
        ("a = 1;\n%{\na = 2;\n  %{\n  %}\na = 3;\n%}", [[1]]),
        ("a = [1 2]'; b = 'x'", [[1], [2]]),
        ("a = 2./[1 4]", [[2, 0.5]]),
        ("a = 5:-2:0", [[5, 3, 1]]),
        ("b = [1 2; 3 4]; a = [b; b(end, :) * 2]", [[1, 2], [3, 4], [6, 8]]),
        ("b = [1 2 3; 4 5 6]; a = [b(2) b(end) b(1, end) size(b, 1)]", [[4, 6, 3, 2]]),
        ("a = [1 2; 3 4]; b = a; b(1, 1) = 9", [[1, 2], [3, 4]]),
        ("a = [1 2; 3 4]; a(a(:, 1) > 2, 2) = 0", [[1, 2], [3, 0]]),
        ("a = [1 2; 3 4]; a(find(a(:, 1) == 1), :) = []", [[3, 4]]),
        ("a = [1 2]; a(2, 3) = 7", [[1, 2, 0], [0, 0, 7]]),
        ("a = round([0.5 -2.5])", [[1, -3]]),
        ("a = 0; if a, a = 1; elseif ~a, a = 2; else, a = 3; end", [[2]]),
        ("a = 0; if 1, a = 1; else a = 2; end", [[1]]),
        ("a = 0; if 0, if 1, a = 1; else, a = 2; end, end", [[0]]),
        ("a = 1;\nfunction g\na = 2;\nend\na = a + 2;", [[3]]),
        ("a = 1; return; a = 2", [[1]]),
        ("function a = f\na = 1;\nfunction a = g\na = 2;", [[1]]),
    ],
)
def test_statements_mean_what_they_do_in_matlab(source, expected):
    np.testing.assert_array_equal(evaluate(source, "f.m", {})["a"], np.array(expected, float), strict=True)


def test_named_columns_convert_units(tmp_path):
    text = (
        TRIANGLE.replace("3 1 90", "3 1 90000") + "define_constants; mpc.bus(:, [PD QD]) = mpc.bus(:, [PD QD]) / 1e3;"
    )
    assert flows(write(tmp_path, "kw.m", text)) == TRIANGLE_FLOWS


@pytest.mark.parametrize(
    "statement",
    [
        "mpc = scale_load(2, mpc);",
        "[mpc, ok] = runopf(mpc);",
        "mpc.bus(:, 3) = rand(3, 1);",
        "k = rand(1);\nmpc.bus(3, 3) = k;",
        "for k = 1:3\nmpc.bus(k, 3) = 1;\nend",
        "for k = 1:3 mpc.bus(k, 3) = 1; end",
        "if exist('x')\nmpc.baseMVA = 10;\nend",
        "if exist('x')\nreturn\nend",
        "if 1 mpc.baseMVA = 10; end",
        "s.k = 1; s = other(); mpc.baseMVA = s.k;",
        "mpc.bus(3, 3) += 1;",
        "mpc.baseMVA *= 2;",
        "mpc.('baseMVA') = 10;",
        "mpc(1).baseMVA = 10;",
        "mpc.branch = mpc.branch * mpc.branch';",
        "mpc.bus(0, 3) = 1;",
        "mpc.bus(:, 3) = [1 2];",
        "apply_changes;",
        "load other.mat",
        "x = evalc('mpc.baseMVA = 10');",
        "system('ls');",
        "mpc.bus = zeros(1e6, 1e6);",
        "mpc.bus(1e9, 3) = 1;",
        "mpc.bus = 1:1e12;",
        pytest.param("a = 1;" + "a = [a a];" * 60 + "mpc.bus = a;", id="doubling"),
        pytest.param("mpc.baseMVA = " + "(" * 5000 + "1" + ")" * 5000, id="nesting"),
    ],
)
def test_a_statement_that_could_change_the_grid_is_refused_with_its_line(tmp_path, statement):
    assert f"case.m, line {NEXT_LINE}" in refusal(write(tmp_path, "case.m", TRIANGLE + statement))


@pytest.mark.parametrize(
    "statement",
    [
        "mpc.gencost = make_costs(mpc);",
        "mpc.note = sprintf('%d buses', 3); disp('done')",
        "for k = 1:3\nmpc.extra(k) = k;\nend",
        "if 0\nmpc = scale_load(2, mpc);\nend",
        "mpc.reserves.zones = [1 1];\nend",
        "figure; hold on; plot(mpc.bus(:, 1), mpc.bus(:, 3)); grid on",
        "runpf(mpc);",
    ],
)
def test_a_statement_that_cannot_change_the_grid_is_passed_over(tmp_path, statement):
    assert flows(write(tmp_path, "case.m", TRIANGLE + statement)) == TRIANGLE_FLOWS


@pytest.mark.parametrize("row", ["2 3 0 0,1 0 0", "2 3 0 0", "2 3 0 O.1 0 0", "2 3 0 0.1.2 0 0"])
def test_a_mistyped_row_is_refused_with_its_line(tmp_path, row):
    assert "case.m, line 14" in refusal(write(tmp_path, "case.m", TRIANGLE.replace("2 3 0 0.1 0 0", row)))


PIECES = [*"ab12=()[]{},;:'\"+-*/^~.% \n", "2.5", "==", "...", "if", "else", "end", "for", "size", "max"]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), min_size=20, max_size=20))
def test_any_text_gives_a_value_or_a_refusal(texts):
    for text in texts:
        try:
            found = evaluate(f"b = [1 2; 3 4]; a = {text}", "f.m", {})
        except lv.GridError as error:
            assert "f.m, line" in str(error)
        else:
            assert isinstance(found["a"], np.ndarray | str | list | Unknown)


@pytest.mark.parametrize(
    ("row", "cause"),
    [("1 90,5 0 0 0 1 100 1 200 0", "needs a decimal point"), ("1,,0,0,0,1,100,1,200,0", "a value is missing")],
)
def test_a_stray_comma_does_not_shift_the_columns(tmp_path, row, cause):
    assert cause in refusal(write(tmp_path, "a.m", TRIANGLE.replace("1 90 0 0 0 1 100 1 200 0", row)))


@pytest.mark.parametrize("row", ["1,90,0,0,0,1,100,1,200,0", "1, 90, 0, 0,0, 1, 100, 1, 200,0"])
def test_commas_may_part_the_values(tmp_path, row):
    assert flows(write(tmp_path, "a.m", TRIANGLE.replace("1 90 0 0 0 1 100 1 200 0", row))) == TRIANGLE_FLOWS


def test_a_copy_of_the_whole_case_is_not_called_undefined(tmp_path):
    assert "the struct mpc as a whole" in refusal(write(tmp_path, "a.m", TRIANGLE + "old = mpc; mpc = old;"))
