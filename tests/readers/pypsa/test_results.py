"""Optimised networks against the flows that they store."""

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.events import Event
from lodf_viz.readers.pypsa.reader import read_pypsa
from tests.readers.oracles import assert_same_flows, flows, has_note, has_warning, lpf

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")


@pytest.fixture
def ring(pypsa):
    """Cheap power at a, dear power at b, a town at c, and a limit that makes both run."""
    n = pypsa.Network()
    n.set_snapshots([0, 1, 2])
    n.add("Bus", ["a", "b", "c"], v_nom=380)
    n.add("Line", ["ab", "bc", "ac"], bus0=["a", "b", "a"], bus1=["b", "c", "c"], x=[10, 20, 15], s_nom=[900, 900, 300])
    n.add("Generator", ["cheap", "dear"], bus=["a", "b"], p_nom=1000, marginal_cost=[10, 50])
    n.add("Load", "town", bus="c", p_set=[300, 480, 400])
    return n


def optimise(n, **options):
    assert n.optimize(log_to_console=False, **options)[0] == "ok"
    return n


def stored(n, snapshot):
    return n.lines_t.p0.iloc[snapshot].to_dict() | (n.transformers_t.p0.iloc[snapshot].to_dict())


def sources(n, folder):
    n.export_to_csv_folder(folder / "csv")
    n.export_to_netcdf(folder / "n.nc")
    return n, folder / "csv", folder / "n.nc"


def must_run(n):
    n.add("Generator", "nuclear", bus="c", p_nom=50, p_set=50)


def storage(n):
    n.add("StorageUnit", "pump", bus="c", p_nom=40, max_hours=2)


def delayed_link(n):
    n.add("Link", "pipe", bus0="a", bus1="c", p_nom=60, efficiency=0.9, delay=1, p_max_pu=[0.5, 1, 0.2])


def phase_shifter(n):
    n.add("Transformer", "pst", bus0="a", bus1="c", x=0.1, s_nom=200, phase_shift=0.3)


@pytest.mark.parametrize("addition", [must_run, storage, delayed_link, phase_shifter])
def test_an_optimised_network_gives_its_stored_flows(ring, tmp_path, addition):
    addition(ring)
    for source in sources(optimise(ring), tmp_path):
        grid = read_pypsa(source, 1)
        assert_same_flows(grid, stored(ring, 1))
        assert has_note(grid, "The flows are the stored ones")


def test_a_line_built_later_is_absent_until_then(ring, tmp_path):
    ring.investment_periods = [2030, 2040]
    ring.add("Line", "new", bus0="a", bus1="c", x=15, s_nom=300, build_year=2035, lifetime=40)
    for source in sources(optimise(ring, multi_investment_periods=True), tmp_path):
        for snapshot in (1, 4):
            grid = read_pypsa(source, snapshot)
            assert_same_flows(grid, stored(ring, snapshot))
            assert ("new" in grid.line_ids) == (snapshot == 4)
            assert not grid.warnings


def test_an_optimised_phase_shift_is_applied(tmp_path):
    shift = np.degrees(20 * 0.3 / 100)  # It moves 20 MW round a loop of 0.3 per unit on 100 MVA.
    files = {
        "network": "name,_objective,pypsa_version\nn,1,1.3.0",
        "buses": "name,v_nom\na,100\nb,100",
        "lines": "name,bus0,bus1,x\nline,a,b,10",
        "transformers": "name,bus0,bus1,x,s_nom,phase_shift_min,phase_shift_max\npst,a,b,0.2,100,-20,20",
        "generators": "name,bus\ng,a",
        "loads": "name,bus,p_set\nl,b,90",
        "generators-p": ",g\n0,90",
        "lines-p0": ",line\n0,80",
        "transformers-p0": ",pst\n0,10",
        "transformers-phase_shift_opt": f",pst\n0,{shift}",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    grid = read_pypsa(tmp_path)
    assert flows(grid) == pytest.approx({"line": 80, "pst": 10})
    assert not grid.warnings


def test_a_change_since_the_optimisation_is_a_warning(ring):
    optimise(ring)
    assert not read_pypsa(ring).warnings
    ring.lines.loc["ab", "x"] = 40
    assert has_warning(read_pypsa(ring), "differ from the stored", "round line")
    ring.loads_t.p_set.iloc[0, 0] = 350
    assert has_warning(read_pypsa(ring), "differ from the stored", "50", "at bus c")


def test_several_circuits_are_one_line_with_a_way_to_lose_one(ring):
    ring.generators["p_set"] = [200.0, 100.0]
    ring.lines.loc["ac", ["type", "length", "num_parallel"]] = "Al/St 240/40 4-bundle 380.0", 100, 2
    grid = read_pypsa(ring)
    assert has_note(grid, "ac (2 circuits)", '--event "fail LINE: 0.5"')
    ring.lines.loc["ac", "num_parallel"] = 1
    assert lv.Solver(grid).apply(Event.parse("fail ac: 0.5")).flows == pytest.approx(list(lpf(ring).values()))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda n: None, "made up"),
        (lambda n: n.remove("Generator", ["cheap", "dear"]), "no generator"),
        (lambda n: n.add("Generator", "small", bus="c", p_set=5), "without a p_set"),
    ],
)
def test_a_dispatch_that_the_network_lacks_is_a_warning(ring, change, words):
    change(ring)
    assert has_warning(read_pypsa(ring), words)


def test_a_workbook_gives_the_flows_of_its_network(ring, tmp_path):
    must_run(ring)
    optimise(ring).export_to_excel(tmp_path / "ring.xlsx")
    grid = lv.load(tmp_path / "ring.xlsx", snapshot=1)
    assert_same_flows(grid, stored(ring, 1))
    assert not grid.warnings


def test_a_shunt_takes_no_power_in_an_optimised_network(ring, tmp_path):
    ring.add("ShuntImpedance", "leak", bus="c", g=1e-4)
    for source in sources(optimise(ring), tmp_path):
        grid = read_pypsa(source, 1)
        assert flows(grid) == pytest.approx(stored(ring, 1))
        assert has_note(grid, "Shunts", "leak") and not grid.warnings


def test_a_size_that_is_optimised_to_nothing_replaces_the_nominal_one(ring, tmp_path):
    ring.add("Generator", "unbuilt", bus="c", p_nom=500, p_nom_extendable=True, capital_cost=1e6)
    ring.add("Bus", "d", v_nom=380)
    ring.add("Line", "cd", bus0="c", bus1="d", x=10, s_nom=500, s_nom_extendable=True, capital_cost=1e6)
    for source in sources(optimise(ring), tmp_path):
        grid = read_pypsa(source)
        assert grid.capacity.tolist() == [1000, 1000, 0, 0]
        assert grid.rating.tolist() == [900, 900, 300, 0] and has_warning(grid, "size of 0", "cd")
