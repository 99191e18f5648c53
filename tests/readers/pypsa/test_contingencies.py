"""An assessment of a PyPSA network, against PyPSA's own lpf and lpf_contingency."""

import numpy as np
import pandas as pd
import pypsa
import pytest
from pytest import approx

import lodf_viz as lv

pytestmark = pytest.mark.filterwarnings("ignore")


def network():
    rng, net = np.random.default_rng(1), pypsa.Network()
    net.set_snapshots(pd.date_range("2026-01-01", periods=5, freq="h"))
    net.add("Bus", [*"abcde"], v_nom=20)
    for start, end in ("ab", "bc", "cd", "de", "ea", "bd", "ac"):
        net.add("Line", start + end, bus0=start, bus1=end, x=rng.uniform(1, 3), s_nom=1e-3)
    net.add("Generator", "gas", bus="a", p_nom=500, control="Slack")
    for bus in "bce":
        net.add("Load", bus, bus=bus, p_set=rng.uniform(5, 50, 5))
    net.add("Generator", "wind", bus="d", p_nom=80, p_set=rng.uniform(0, 80, 5))
    net.add("Link", "dc", bus0="b", bus1="e", p_nom=20, p_set=rng.uniform(-9, 9, 5))
    return net


@pytest.mark.parametrize("form", ["object", "netcdf", "csv_folder"])
def test_every_flow_in_every_hour_is_pypsas(form, tmp_path, monkeypatch):
    monkeypatch.setattr("lodf_viz.readers.pypsa.components._VALUES_AT_ONCE", 7)
    net, path = network(), tmp_path / ("net.nc" if form == "netcdf" else "net")
    if form != "object":
        getattr(net, f"export_to_{form}")(path)
    grid = lv.load(source := network() if form == "object" else path)
    if form == "object":
        source.loads_t.p_set.iloc[:] = 0
    # The ratings are so low that every line that carries power is a violation.
    flows = lv.assess(lv.Solver(grid), lv.contingencies(grid, "lines"), snapshots="all").to_frame().flow
    for snapshot in net.snapshots:
        theirs = net.lpf_contingency(snapshot, branch_outages=[("Line", line) for line in net.lines.index])
        for line in net.lines.index:
            expected = theirs["Line", line].loc["Line"].drop(line)
            assert flows[f"line {line}", str(snapshot)].to_dict() == approx(expected.to_dict())
