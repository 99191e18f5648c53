import csv
import shutil
import subprocess
import sys

import numpy as np
import pytest

from lodf_viz.readers.pypsa import components
from lodf_viz.readers.pypsa.reader import is_pypsa_folder, read_pypsa
from tests.readers.oracles import assert_same_flows, flows, has_note, lpf, refusal

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")


@pytest.fixture(scope="module")
def original(pypsa):
    """Two voltage levels in a mesh, a DC grid behind converters, and one of every kind of injection."""
    n = pypsa.Network(name="mesh")
    n.set_snapshots(np.arange("2030-01-01T00", "2030-01-01T03", dtype="datetime64[h]").astype("datetime64[ns]"))
    n.add("Bus", ["Köln", "b", "c"], v_nom=380, x=[6.96, 8.5, 7.2], y=[50.94, 51.2, 52.4])
    n.add("Bus", ["d", "e"], v_nom=110, x=[8.6, 0], y=[51.3, 0])
    n.add("Bus", ["p", "q", "r"], v_nom=200, carrier="DC")
    n.add("Bus", "gas", carrier="H2")
    n.add("LineType", "own", f_nom=50, r_per_length=0.1, x_per_length=0.4, c_per_length=9)
    n.add("Line", "1", bus0="Köln", bus1="b", x=12.5, s_nom=900)
    n.add("Line", "back", bus0="b", bus1="Köln", x=20, num_parallel=3)
    n.add("Line", "typed", bus0="b", bus1="c", type="Al/St 240/40 4-bundle 380.0", length=90, num_parallel=2)
    n.add("Line", "<a, b>", bus0="c", bus1="Köln", type="own", length=70)
    n.add("Line", "off", bus0="c", bus1="Köln", x=1, active=False)
    n.add("Line", "low", bus0="d", bus1="e", x=4)
    n.add("Line", ["pq", "qr", "rp"], bus0=["p", "q", "r"], bus1=["q", "r", "p"], r=[1, 2, 4], x=9)
    n.add("Transformer", "1", bus0="b", bus1="d", x=0.1, b=0.2, s_nom=300, tap_ratio=1.05, phase_shift=3)
    n.add("Transformer", "std", bus0="c", bus1="e", type="160 MVA 380/110 kV", tap_position=3, num_parallel=2)
    n.add("Generator", "wind", bus="c", p_nom=400, p_set=[50, 150, 250], p_max_pu=[0.5, 0.75, 1])
    n.add("Generator", "coal", bus="Köln", p_nom=600, p_set=100, control="Slack")
    n.add("Generator", "idle", bus="b", p_nom=70, p_set=60, active=False)
    n.add("Load", "town", bus="e", p_set=[120, 200, 310])
    n.add("Load", "works", bus="d", p_set=80)
    n.add("StorageUnit", "pump", bus="b", p_nom=50, p_set=[-30, 0, 40])
    n.add("Store", "tank", bus="d", p_set=7)
    n.add("ShuntImpedance", "leak", bus="b", g=1e-4)
    n.add("Link", "in", bus0="c", bus1="q", p_set=[60, 30, -20], efficiency=0.9)
    n.add("Link", "split", bus0="r", bus1="d", bus2="gas", p_set=25, efficiency=0.5, efficiency2=0.3)
    return n


@pytest.fixture
def network(original):
    return original.copy()


@pytest.fixture(scope="module")
def saved(original, tmp_path_factory):
    root = tmp_path_factory.mktemp("pypsa")
    original.export_to_csv_folder(root / "mesh")
    original.export_to_netcdf(root / "mesh.nc")
    return root


@pytest.fixture
def folder(saved, tmp_path):
    return shutil.copytree(saved / "mesh", tmp_path / "mesh")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def without_dispatch(network):
    network.generators["p_set"] = np.nan
    network.generators_t.p_set = network.generators_t.p_set.iloc[:, :0]
    return network


@pytest.mark.parametrize("snapshot", [0, 2])
def test_object_folder_and_netcdf_give_the_flows_of_lpf(original, saved, snapshot):
    expected = lpf(original, snapshot)
    for source in (original, saved / "mesh", saved / "mesh.nc"):
        assert_same_flows(read_pypsa(source, snapshot), expected)


def test_without_a_slack_the_first_generator_takes_the_mismatch(network):
    network.generators["control"] = "PQ"
    assert_same_flows(read_pypsa(network), lpf(network))


def test_names_ratings_capacities_and_places_are_kept(original):
    grid = read_pypsa(original, 1)
    assert grid.line_ids[:4] == ("1", "back", "typed", "<a, b>")
    assert grid.line_ids[-2:] == ("transformer 1", "std")
    assert grid.rating[[0, 1, -2, -1]].tolist() == [900, 0, 300, 320]
    assert grid.capacity[:3].tolist() == [600, 0, 300]
    assert grid.geographic
    assert grid.positions[0].tolist() == [6.96, 50.94]
    assert np.isnan(grid.positions[grid.bus_ids.index("e")]).all()
    assert has_note(grid, "2 links", "fixed")
    assert has_note(grid, "Left out", "gas")


def test_a_sketch_round_the_origin_is_no_map(pypsa):
    n = pypsa.Network()
    n.add("Bus", ["a", "b"], x=[0, 1.5], y=[0, 1])
    n.add("Line", "ab", bus0="a", bus1="b", x=1)
    grid = read_pypsa(n)
    assert grid.positions.tolist() == [[0, 0], [1.5, 1]]
    assert not grid.geographic


def test_the_object_is_left_as_it_was(original, network):
    read_pypsa(network, 2)
    assert network.equals(original)


@pytest.mark.parametrize("snapshot", [1, "1", -2, "2030-01-01 01:00:00", "2030-01-01T01:00"])
def test_a_snapshot_is_a_label_or_a_position(saved, snapshot):
    for source in (saved / "mesh", saved / "mesh.nc"):
        grid = read_pypsa(source, snapshot)
        assert grid.demand[grid.bus_ids.index("e")] == 200
        assert has_note(grid, "2030-01-01 01:00:00")


def test_an_unknown_snapshot_is_refused_with_the_choices(original):
    assert "from 0 to 2" in refusal(read_pypsa, original, 3)


def test_investment_periods_are_part_of_the_label(network, tmp_path):
    network.investment_periods = [2030, 2040]
    network.loads_t.p_set.iloc[4, 0] = 77
    network.export_to_csv_folder(tmp_path / "periods")
    network.export_to_netcdf(tmp_path / "periods.nc")
    for source in (network, tmp_path / "periods", tmp_path / "periods.nc"):
        grid = read_pypsa(source, "2040 2030-01-01 01:00:00")
        assert grid.demand[grid.bus_ids.index("e")] == 77


def test_scenarios_are_refused(network, tmp_path):
    network.set_scenarios({"wet": 0.5, "dry": 0.5})
    network.export_to_netcdf(tmp_path / "both.nc")
    assert "get_scenario" in refusal(read_pypsa, network)
    assert "get_scenario" in refusal(read_pypsa, tmp_path / "both.nc")


def test_a_made_up_dispatch_shares_the_load_by_available_power(network):
    grid = read_pypsa(without_dispatch(network))
    coal, _, wind = grid.generation[:3]
    assert coal / wind == pytest.approx(600 / 200)
    assert grid.generation[:5].sum() == pytest.approx(grid.demand[:5].sum())
    assert has_note(grid, "made up")


def test_stored_results_are_the_dispatch_when_nothing_is_set(network):
    expected = lpf(network, 1)
    network.lpf()
    grid = read_pypsa(without_dispatch(network), 1)
    assert_same_flows(grid, expected)
    assert has_note(grid, "stored result")


@pytest.mark.parametrize(
    ("delimiter", "encoding", "title"),
    [(";", "cp1252", []), ("\t", "utf-16", []), (",", "utf-8-sig", ["Mesh"])],
)
def test_tables_saved_by_a_spreadsheet_give_the_same_grid(saved, folder, delimiter, encoding, title):
    for path in list(folder.glob("*.csv")):
        rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        if delimiter == ";":
            rows = [[c.replace(".", ",") if c.lstrip("-").replace(".", "").isdigit() else c for c in r] for r in rows]
        if "-" not in path.stem:
            rows[0] = [f" {cell.upper()} " for cell in rows[0]]
        path.unlink()
        with path.with_suffix(".CSV").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows([title, *rows, [], [""] * len(rows[0])])
    assert is_pypsa_folder(folder)
    assert flows(read_pypsa(folder, 1)) == pytest.approx(flows(read_pypsa(saved / "mesh", 1)))


def test_series_columns_go_by_name_and_strangers_are_noted(saved, folder):
    (folder / "loads-p_set.csv").write_text("town,snapshot,Remarks\n120,0,a\n200,1,b\n310,2,c\n")
    grid = read_pypsa(folder, 1)
    assert flows(grid) == flows(read_pypsa(saved / "mesh", 1))
    assert has_note(grid, "do not exist", "Remarks")


def test_a_mark_that_may_be_decimal_or_for_thousands_is_refused(folder):
    (folder / "loads.csv").write_text("name;bus;p_set\ntown;e;0\nworks;d;1.500\n")
    assert "loads.csv, row 3, field p_set: the mark in 1.500" in refusal(read_pypsa, folder)


def test_errors_come_together_with_file_row_and_field(folder):
    edit(folder / "lines.csv", "low,d,e", "back,d,nowhere")
    edit(folder / "lines.csv", "12.5", "twelve")
    edit(folder / "lines.csv", ",own,", ",other,")
    message = refusal(read_pypsa, folder)
    assert "lines.csv, row 7, field bus1: bus 'nowhere' does not exist" in message
    assert "row 7, field name: 'back' is repeated" in message
    assert "row 2, field x: 'twelve'" in message
    assert "'other' is not defined" in message


def test_a_base_voltage_of_zero_is_refused_since_reactances_are_in_ohms(network):
    network.buses.loc["d", "v_nom"] = 0
    assert "bus 'd' has a base voltage of 0" in refusal(read_pypsa, network)


@pytest.mark.parametrize("name", ["mesh/lines.csv", "mesh/loads-p_set.csv", "mesh.nc"])
def test_a_file_cut_short_is_refused(saved, tmp_path, name):
    copy = shutil.copytree(saved, tmp_path / "copy")
    data = (copy / name).read_bytes()
    (copy / name).write_bytes(data[: len(data) * 2 // 3])
    assert "cut short" in refusal(read_pypsa, copy / name.split("/")[0])


def test_a_missing_pypsa_is_named_with_its_install_command(saved, monkeypatch):
    monkeypatch.setattr(components, "find_spec", lambda name: None)
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    assert "pip install pypsa" in refusal(read_pypsa, saved / "mesh")
    assert "pip install pypsa" in refusal(read_pypsa, saved / "mesh.nc")


def test_reading_files_does_not_import_pypsa(saved):
    script = (
        "import sys; from lodf_viz.readers.pypsa.reader import read_pypsa\n"
        "[read_pypsa(path) for path in sys.argv[1:]]; sys.exit('pypsa' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, saved / "mesh", saved / "mesh.nc"], check=True)


def test_plain_tables_are_no_pypsa_folder(tmp_path):
    (tmp_path / "buses.csv").write_text("bus\n1\n2\n")
    (tmp_path / "lines.csv").write_text("from,to,x\n1,2,0.1\n")
    assert not is_pypsa_folder(tmp_path)
    assert not is_pypsa_folder(tmp_path / "buses.csv")


def test_files_without_a_dispatch_give_the_flows_of_lpf_with_the_made_up_one(pypsa, tmp_path):
    n = pypsa.Network()
    n.set_snapshots([0, 1])
    n.add("Bus", ["a", "b", "c"], v_nom=380)
    n.add("Line", ["ab", "bc", "ca"], bus0=["a", "b", "c"], bus1=["b", "c", "a"], x=[10, 20, 35])
    n.add("Generator", "wind", bus="a", p_nom=400, p_max_pu=[0.1, 0.75])
    n.add("Generator", "coal", bus="b", p_nom=600)
    n.add("Load", "town", bus="c", p_set=[120, 450])
    n.export_to_csv_folder(tmp_path / "ring")
    n.export_to_netcdf(tmp_path / "ring.nc")
    n.generators["p_set"] = [150.0, 300.0]
    for name in ("ring", "ring.nc"):
        assert_same_flows(read_pypsa(tmp_path / name, 1), lpf(n, 1))


@pytest.mark.parametrize(
    ("labels", "snapshot", "read", "warned"),
    [([1, 2, 3], 1, "1", True), ([1, 2, 3], "2", "2", True), ([1, 2, 3], 3, "3", False), ([0, 1, 2], 1, "1", False)],
)
def test_a_number_that_is_a_label_and_anothers_position_is_warned_of(pypsa, labels, snapshot, read, warned):
    n = pypsa.Network()
    n.set_snapshots(labels)
    n.add("Bus", ["a", "b"])
    n.add("Line", "ab", bus0="a", bus1="b", x=0.1)
    grid = read_pypsa(n, snapshot)
    assert grid.snapshot == read
    assert any("was read as a label" in warning for warning in grid.warnings) == warned
