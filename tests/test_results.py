"""Every public result becomes a pandas table, and can be sent to another process."""

import multiprocessing
import pickle
import sys
from functools import cache

import numpy as np
import pandas as pd
import pytest

import lodf_viz as lv


@cache
def results(name="case30"):
    grid = lv.load(name)
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    outage = solver.outage(["10"], {"7": 0.5})
    cascade = lv.cascade(solver, ["10"], margin=0.1)
    return {
        "grid": grid,
        "solver": solver,
        "topology": solver.topology,
        "outage": outage,
        "comparison": lv.compare(grid, grid.with_line("10", reactance=0.3)),
        "decay": lv.decay(embedding, outage),
        "decomposition": lv.decompose(embedding, outage),
        "watch": lv.watch(solver, "10"),
        "interaction": lv.interaction(solver, "10", "7"),
        "blocks": lv.blocks(grid),
        "ratings": cascade.ratings,
        "risk": lv.risk(solver, ["10"], 5),
        "embedding": embedding,
        "cycle flows": embedding.cycle_flows(outage),
        "mean decay": lv.mean_decay(embedding, solver),
        "cascade": cascade,
        "remedies": lv.remedies(solver, outage.event),
        "singles": lv.screen(solver),
        "pairs": lv.screen(solver, 2),
        "partners": lv.partners(solver, "10"),
    }


@pytest.mark.parametrize(
    ("name", "column", "attribute"),
    [
        ("grid", "reactance", "reactance"),
        ("solver", "flows", "flows"),
        ("topology", "is_bridge", "is_bridge"),
        ("outage", "delta_flows", "delta_flows"),
        ("decay", "hops", "hops"),
        ("decomposition", "geometric", "geometric"),
        ("watch", "threats", "threats"),
        ("interaction", "excess", "excess"),
        ("blocks", "block", "block_of_line"),
        ("ratings", "mw", "mw"),
        ("risk", "overload_probability", "overload_probability"),
    ],
)
def test_a_table_of_lines_is_indexed_by_id_and_is_the_users_own(name, column, attribute):
    result = results()[name]
    table = result.to_frame()
    assert tuple(table.index) == results()["grid"].line_ids and table.index.name == "line"
    np.testing.assert_array_equal(table[column], getattr(result, attribute))
    table.loc["1", column] = table.loc["13", column]


def test_the_other_tables():
    found = results()
    table = {name: result.to_frame() for name, result in found.items()}
    assert table["grid"].loc["10", ["from_bus", "to_bus"]].tolist() == ["6", "8"]
    assert table["embedding"].loc["30"].tolist() == found["embedding"].positions[29].tolist()
    assert table["cycle flows"].cycle_flow.tolist() == found["cycle flows"].values.tolist()
    assert table["mean decay"].loc["hops", "median"].tolist() == found["mean decay"].hops.median.tolist()
    assert tuple(table["cascade"].query("step == 1").index) == found["cascade"].steps[1].tripped
    assert table["singles"].loading.to_dict() == {c.fail[0]: c.loading for c in found["singles"].contingencies}
    assert table["pairs"].loading.to_dict() == {c.fail: c.loading for c in found["pairs"].contingencies}
    assert table["partners"].excess_mw.to_dict() == {p.line: p.excess_mw for p in found["partners"].partners}


def test_without_pandas_the_error_names_the_remedy(monkeypatch):
    outage = results()["outage"]
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"pip install .*pandas"):
        outage.to_frame()


@pytest.mark.parametrize("grid", ["case30", "torus:4"])
def test_a_pickled_result_is_the_same_and_as_immutable(grid):
    embedding = results(grid)["embedding"]
    assert embedding.dual and embedding.shown  # What is cached must not get in the way.
    for result in results(grid).values():
        copy = pickle.loads(pickle.dumps(result, protocol=4))
        assert repr(copy) == repr(result)
        pd.testing.assert_frame_equal(copy.to_frame(), result.to_frame())
        assert not any(value.flags.writeable for value in vars(copy).values() if isinstance(value, np.ndarray))


def test_a_pool_of_processes_takes_and_returns_results():
    solver, embedding, lines = results()["solver"], results()["embedding"], ["7", "10"]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        outages = pool.map(solver.outage, lines)
        decays = pool.starmap(lv.decay, [(embedding, outage) for outage in outages])
    for line, outage, decay in zip(lines, outages, decays, strict=True):
        assert outage.failed_ids == (line,)
        assert decay.correlations == lv.decay(embedding, solver.outage(line)).correlations


def test_failed_ids_fail_the_same_lines_again():
    solver = results()["solver"]
    outage = solver.outage(["6-8", "2"])
    assert outage.failed_ids == ("10", "2")
    assert solver.outage(outage.failed_ids).failed.tolist() == outage.failed.tolist() == [9, 1]
