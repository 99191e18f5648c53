"""watch, interaction, partners and blocks."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from lodf_viz import GridError, Solver, blocks, cascade, interaction, load, partners, screen, watch
from lodf_viz.solver.solver import ratings
from tests.nodal import nodal_flows
from tests.solver.grids import ids, make_grid, random_grid, resolve, seeds


def solver_and_line(seed, **options):
    solver = Solver(random_grid(seed, **options))
    return solver, seed % solver.grid.line_count


@given(seeds)
def test_threats_are_what_each_outage_does_to_the_line_bridges_included(seed):
    solver, line = solver_and_line(seed)
    after = [resolve(solver, [other])[0][line] for other in range(solver.grid.line_count)]
    assert watch(solver, line + 1).threats == pytest.approx(after - solver.flows[line], abs=1e-7)


@given(seeds)
def test_braess_is_the_slope_of_the_flow_against_each_reactance(seed):
    solver, line = solver_and_line(seed)
    stronger = [
        nodal_flows(solver.grid, solver.injections, scale={other: 1 - 1e-5})[line]
        for other in range(solver.grid.line_count)
    ]
    slopes = (np.abs(stronger) - abs(solver.flows[line])) * 1000
    assert watch(solver, line + 1).braess == pytest.approx(slopes, abs=1e-4)


def test_threats_of_bridges_in_a_real_grid_are_those_of_single_outages():
    solver = Solver(load("case300"))
    line = abs(solver.flows * ~solver.topology.is_bridge).argmax()
    expected = [solver.outage(other).delta_flows[line] for other in solver.grid.line_ids]
    assert watch(solver, solver.grid.line_ids[line]).threats == pytest.approx(expected, abs=1e-7)


def test_strengthening_a_line_in_series_loads_the_watched_line_more():
    found = watch(Solver(make_grid([(0, 1, 1), (1, 2, 1), (0, 2, 1)], [90, 0, -90])), "1-2")
    assert found.line == "1"
    assert found.braess == pytest.approx([0.1, 0.1, -0.2])


def nodal_excess(solver, first, second):
    both, alone, other = (resolve(solver, fail)[0] for fail in ([first, second], [first], [second]))
    return both - alone - other + solver.flows


@given(seeds)
def test_the_excess_is_the_pair_less_its_two_single_outages(seed):
    solver, line = solver_and_line(seed)
    other = (line + 1) % solver.grid.line_count
    found = interaction(solver, *ids(solver.grid, [line, other]))
    assert found.excess == pytest.approx(nodal_excess(solver, line, other), abs=1e-7)
    assert found.summed + found.excess == pytest.approx(found.outage.delta_flows)
    assert found.cut == (resolve(solver, [line, other])[1] > solver.topology.islands)


def test_a_line_cannot_interact_with_itself():
    with pytest.raises(GridError, match="more than once"):
        interaction(Solver(load("case5")), "2", "1-4")


@given(seeds)
def test_partners_equal_brute_force(seed):
    solver, line = solver_and_line(seed, most_buses=20)
    others = [other for other in range(solver.grid.line_count) if other != line]
    excess = {j: abs(np.delete(nodal_excess(solver, line, j), [line, j])).max(initial=0) for j in others}
    found = partners(solver, line + 1, top=4).partners
    strongest = sorted(excess.values(), reverse=True)[:4]
    assert [partner.excess_mw for partner in found] == pytest.approx(strongest, abs=1e-7)
    for partner in found:
        other = solver.grid.line_index(partner.line)
        assert partner.excess_mw == pytest.approx(excess[other], abs=1e-7)
        assert partner.islands == resolve(solver, [line, other])[1]


def test_stopping_early_loses_no_partner():
    solver = Solver(load("texas"))
    bridge = solver.grid.line_ids[abs(solver.flows * solver.topology.is_bridge).argmax()]
    for line in (solver.grid.line_ids[1000], bridge):
        assert partners(solver, line).partners == partners(solver, line, top=10**4).partners[:10]


def test_the_triangle_of_case30_is_out_of_reach_of_every_other_outage():
    solver = Solver(load("case30"))
    found, triangle = blocks(solver.grid), solver.grid.line_indices(["27-29", "27-30", "29-30"])
    assert np.flatnonzero(~found.untouched("27-29")).tolist() == triangle.tolist()
    assert (found.count, len(found.bridges)) == (5, 3)
    for line in set(solver.grid.line_ids) - {*found.bridges, *ids(solver.grid, triangle)}:
        assert found.untouched([line])[triangle].all()
        assert not solver.outage([line]).delta_flows[found.untouched([line])].any()


def test_results_show_as_tables_in_which_names_stay_text():
    grid = replace(load("case5"), name="<b>", line_ids=[f"<b>{line}" for line in range(6)])
    solver, line = Solver(grid), "<b>1"
    results = [solver, solver.topology, solver.outage(line), ratings(solver), blocks(grid), screen(solver)]
    results += [cascade(solver, line), watch(solver, line), partners(solver, line)]
    for result in [*results, interaction(solver, line, "<b>2")]:
        assert len(repr(result)) < 100
        assert "<td>" in result._repr_html_() and "<b>" not in result._repr_html_()
