"""Another tool solves the saved case, from tables that are parsed here without the project's reader."""

import re

import numpy as np
import pandapower
import pytest
from hypothesis import assume, given, settings
from pandapower.converter.pypower import from_ppc
from pytest import approx

import lodf_viz as lv
from lodf_viz.writers import encode
from tests.edits.sequences import last, sequences


def flows_in_pandapower(grid):
    text = encode(grid, "mine.m").content.decode()
    case = {"baseMVA": float(re.search(r"mpc.baseMVA = (.*);", text)[1])}
    for name, body in re.findall(r"(?s)mpc\.(bus|gen|branch) = \[(.*?);\n\];", text):
        case[name] = np.array([row.split() for row in body.split(";")], float)
    net = from_ppc(case)
    pandapower.rundcpp(net)
    columns = {"line": net.res_line.p_from_mw, "trafo": net.res_trafo.p_hv_mw}
    return [columns[kind][index] for index, kind in net._from_ppc_lookups["branch"].to_numpy()]


@pytest.mark.parametrize("name", ["case300", "germany"])
def test_a_changed_example(name):
    grid = lv.load(name).with_line("7", shift_degrees=3).with_new_bus("lone", demand=5)
    assert flows_in_pandapower(grid) == approx(lv.Solver(grid).flows, abs=1e-5)


@settings(max_examples=15)
@given(sequences)
def test_random_edits(sequence):
    grid, model = last(sequence)
    assume(grid.line_count)
    assert flows_in_pandapower(grid) == approx([*model.flows().values()], abs=1e-5)
