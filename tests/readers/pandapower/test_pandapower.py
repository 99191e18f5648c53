import copy
import json
import sys

import numpy as np
import pandapower as pp
import pandas as pd
import pytest
from pandapower import networks

import lodf_viz as lv
from lodf_viz.readers.pandapower.reader import read_pandapower
from tests.readers.oracles import assert_same_flows, flows, has_note, has_warning, refusal, rundcpp

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")


@pytest.fixture(scope="module")
def original():
    """Three voltage levels, meshed so that every transformer's reactance and shift bear on the flows."""
    net = pp.create_empty_network(sn_mva=10)
    for index, kv in {3: 110, 5: 110, 6: 110, 10: 20, 11: 20, 12: 20, 20: 10, 21: 10}.items():
        pp.create_bus(net, kv, index=index, geodata=(7.8 + index / 100, 48.4 + index % 3 / 50))
    for start, end, km in [(3, 5, 30), (5, 6, 20), (6, 3, 45), (10, 11, 4), (11, 12, 2), (20, 21, 1)]:
        pp.create_line_from_parameters(net, start, end, km, 0.1, 0.35, 10, 0.5, parallel=1 + start % 2, df=0.9)
    tap = {
        "tap_side": "hv",
        "tap_neutral": 1,
        "tap_pos": 4,
        "tap_step_percent": 1.5,
        "tap_changer_type": "Ratio",
    }
    pp.create_transformer_from_parameters(net, 5, 10, 40, 115, 21, 0.4, 12, 300, 4, parallel=2, **tap)
    pp.create_transformer_from_parameters(net, 12, 21, 10, 20, 10.5, 0.5, 8, 10, 0.2, shift_degree=2)
    pp.create_transformer3w_from_parameters(
        net, 6, 11, 20, 112, 21, 10.2, 60, 35, 25, 10, 11, 16, 0.3, 0.31, 0.33, 200, 3, 1.5, -1, **tap
    )
    pp.create_impedance(net, 10, 12, 0.01, 0.2, 25)
    pp.create_ext_grid(net, 3)
    pp.create_gen(net, 6, 20, scaling=0.8, max_p_mw=50)
    pp.create_sgen(net, 12, 3)
    pp.create_loads(net, [5, 10, 11, 21], [30, 12, 9, 6], scaling=1.1)
    return net


@pytest.fixture
def net(original):
    return copy.deepcopy(original)


@pytest.fixture
def saved(original, tmp_path):
    pp.to_json(original, tmp_path / "net.json")
    return tmp_path / "net.json"


def setting(table, index, **values):
    def change(net):
        for column, value in values.items():
            net[table].loc[index, column] = value

    return change


def other_injections(net):
    pp.create_storage(net, 11, 2, 10, scaling=0.5)
    pp.create_motor(net, 21, 1.5, 0.9, efficiency_percent=90, loading_percent=80)
    pp.create_ward(net, 10, 1, 0, 2, 0)
    pp.create_xward(net, 12, 0.5, 0, 0.7, 0, 1, 2, 1)
    pp.create_shunt(net, 5, 1, p_mw=0.4, vn_kv=100, step=3, max_step=3)
    pp.create_load(net, 5, 99, in_service=False)
    pp.create_asymmetric_load(net, 10, 1, 2, 3)


def second_tap_changer(net):
    second = {"tap2_side": "lv", "tap2_neutral": 0, "tap2_pos": 2, "tap2_changer_type": "Ratio"}
    pp.create_transformer_from_parameters(
        net, 3, 12, 25, 110, 20, 0.3, 11, 0, 0, tap2_step_percent=2, tap2_step_degree=60, **second
    )


def tap_tables(net):
    voltages = {f"vk{part}{side}_percent": 0.2 if part else 13 for part in ("", "r") for side in SIDES}
    entry = {"id_characteristic": 0, "step": 4, "voltage_ratio": 1.07, "angle_deg": 2.5, **voltages}
    net["trafo_characteristic_table"] = pd.DataFrame([entry])
    for table in ("trafo", "trafo3w"):
        setting(table, 0, tap_dependency_table=True, id_characteristic_table=0)(net)


def tap_curve(net):
    curve = pp.control.SplineCharacteristic(net, [-2, 0, 3, 6], [10, 11, 12.5, 15])
    net.trafo = net.trafo.drop(columns="tap_dependency_table")
    net.trafo["tap_dependent_impedance"] = [True, False]
    net.trafo["vk_percent_characteristic"] = [curve.index, np.nan]


def unsupplied_island(net):
    first, second = pp.create_buses(net, 2, 20)
    pp.create_line_from_parameters(net, first, second, 1, 0.1, 0.3, 0, 1)
    pp.create_gen(net, first, 5)
    pp.create_load(net, second, 5)


SIDES = ("", "_hv", "_mv", "_lv")
CHANGES = {
    "as built": lambda net: None,
    "every kind of injection": other_injections,
    "second external grid": lambda net: pp.create_ext_grid(net, 6, va_degree=-1.5),
    "slack generator": setting("gen", 0, slack=True),
    "dc line": lambda net: pp.create_dcline(net, 3, 11, 8, 2, 0.1, 1, 1),
    "dc line backwards": lambda net: pp.create_dcline(net, 3, 11, -8, 2, 0.1, 1, 1),
    "closed bus switch": lambda net: pp.create_switch(net, 10, 11, "b"),
    "open bus switch": lambda net: pp.create_switch(net, 10, 11, "b", closed=False),
    "switch with impedance": lambda net: pp.create_switch(net, 10, 11, "b", z_ohm=2),
    "open line switch": lambda net: pp.create_switch(net, 5, 1, "l", closed=False),
    "open transformer switch": lambda net: pp.create_switch(net, 10, 0, "t", closed=False),
    "open hv winding": lambda net: pp.create_switch(net, 6, 0, "t3", closed=False),
    "open lv winding": lambda net: pp.create_switch(net, 20, 0, "t3", closed=False),
    "line out of service": setting("line", 2, in_service=False),
    "transformer out of service": setting("trafo", 0, in_service=False),
    "three windings out of service": setting("trafo3w", 0, in_service=False),
    "bus out of service": setting("bus", 20, in_service=False),
    "negative reactance": setting("line", 1, x_ohm_per_km=-0.1),
    "tap on the low side": setting("trafo", 0, tap_side="lv", tap_step_degree=30),
    "tap without a type": setting("trafo", 0, tap_changer_type=None),
    "symmetrical shifter": setting("trafo", 0, tap_changer_type="Symmetrical", tap_step_degree=90),
    "ideal shifter in percent": setting("trafo", 0, tap_changer_type="Ideal"),
    "ideal shifter in degrees": setting("trafo", 0, tap_changer_type="Ideal", tap_step_percent=0, tap_step_degree=2),
    "second tap changer": second_tap_changer,
    "tap on the middle winding": setting("trafo3w", 0, tap_side="mv", tap_step_degree=20),
    "tap at the star point": setting("trafo3w", 0, tap_at_star_point=True, tap_step_degree=10),
    "tap at the star point without an angle": setting("trafo3w", 0, tap_at_star_point=True, tap_step_degree=np.nan),
    "tap tables": tap_tables,
    "tap curve": tap_curve,
    "unsupplied island": unsupplied_island,
}


@pytest.mark.parametrize("change", CHANGES)
def test_object_and_file_give_the_flows_of_rundcpp(net, tmp_path, change):
    CHANGES[change](net)
    pp.to_json(net, tmp_path / "net.json")
    expected = rundcpp(net)
    assert_same_flows(read_pandapower(net), expected)
    assert_same_flows(read_pandapower(tmp_path / "net.json"), expected)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("closed bus switch", "11 into 10"),
        ("open line switch", "open switch: 1."),
        ("dc line", "fixed transfers"),
        ("every kind of injection", "asymmetric_load 0"),
        ("unsupplied island", "2 buses that no external grid supplies"),
    ],
)
def test_what_is_assumed_or_left_out_is_noted(net, change, words):
    CHANGES[change](net)
    assert has_note(read_pandapower(net), words)


def test_the_object_is_left_as_it_was(net):
    tap_curve(net)
    before = pp.to_json(net)
    read_pandapower(net)
    assert pp.to_json(net) == before


def test_ratings_give_pandapowers_loading(net):
    grid = read_pandapower(net)
    pp.rundcpp(net)
    loading = 100 * np.abs(list(flows(grid).values())) / grid.rating
    assert loading[:6] == pytest.approx(net.res_line.loading_percent.to_numpy())
    assert grid.rating[6:].tolist() == [80, 10, 60, 35, 25, 25]
    assert grid.capacity[:3].tolist() == [np.inf, 0, 50]


def test_names_are_kept_and_made_unique(net):
    assert read_pandapower(net).bus_ids[:3] == ("3", "5", "6")
    net.bus["name"] = [f"Süd <{index}>" for index in net.bus.index]
    net.line["name"] = ["ring", "ring", None, "", "a", "b"]
    grid = read_pandapower(net)
    assert grid.bus_ids[0] == "Süd <3>"
    assert grid.line_ids[:4] == ("ring", "ring_2", "2", "3")


def test_geodata_is_a_map_only_away_from_the_origin(net):
    grid = read_pandapower(net)
    assert grid.geographic
    assert grid.positions[0] == pytest.approx([7.83, 48.4])
    assert np.isfinite(grid.positions).all()
    net.bus["geo"] = [json.dumps({"type": "Point", "coordinates": [at, 1.5]}) for at in range(8)]
    assert not read_pandapower(net).geographic


def test_errors_come_together(net):
    net.line.loc[0, "to_bus"] = 99
    net.line.loc[1, "x_ohm_per_km"] = np.nan
    net.line.loc[3, "length_km"] = np.inf
    net.bus.loc[21, "vn_kv"] = 0
    message = refusal(read_pandapower, net)
    assert "line '0', field to_bus: bus '99' does not exist" in message
    assert "line '1', field x_ohm_per_km: the value is missing" in message
    assert "line '3', field length_km: 'inf' is not a finite number" in message
    assert "bus '21' has a base voltage of 0" in message


def test_a_converter_is_refused(net):
    pp.create_vsc(net, 5, pp.create_bus_dc(net, 150), 0.1, 5, 0.1)
    assert "dcline" in refusal(read_pandapower, net)


def test_the_classes_that_a_file_names_are_never_imported(saved, tmp_path, monkeypatch):
    (tmp_path / "users_own_module.py").write_text("class Table: ...")
    monkeypatch.syspath_prepend(tmp_path)
    expected = flows(read_pandapower(saved))
    content = json.loads(saved.read_text())
    for stored in (content, content["_object"]["line"], content["_object"]["controller"]):
        stored.update(_module="users_own_module", _class="Table")
    saved.write_text(json.dumps(content))
    assert flows(read_pandapower(saved)) == expected
    assert "users_own_module" not in sys.modules


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_other_encodings_give_the_same_grid(saved, encoding):
    expected = flows(read_pandapower(saved))
    saved.write_text(saved.read_text(), encoding=encoding, newline="\r\n")
    assert flows(read_pandapower(saved)) == expected


def test_a_file_cut_short_is_refused(saved):
    saved.write_text(saved.read_text()[:20_000])
    assert "cut short" in refusal(read_pandapower, saved)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[1, 2]", "no pandapower network"),
        ('{"bus": 3}', "not a table"),
        ('{"bus": {}, "version": "1.6.1"}', "pandapower 1"),
        ("bus,x\n1,2\n", "not JSON"),
    ],
)
def test_other_content_is_refused_with_its_cause(saved, text, cause):
    saved.write_text(text)
    assert cause in refusal(read_pandapower, saved)


@pytest.mark.parametrize(
    "name", ["example_multivoltage", "create_cigre_network_hv", "mv_oberrhein", "case89pegase", "GBreducednetwork"]
)
def test_published_networks_give_the_flows_of_rundcpp(name, tmp_path):
    net = getattr(networks, name)()
    pp.to_json(net, tmp_path / "net.json")
    assert_same_flows(read_pandapower(tmp_path / "net.json"), rundcpp(net))


def test_a_workbook_gives_the_flows_of_rundcpp(original, tmp_path):
    with pd.ExcelWriter(tmp_path / "net.xlsx", engine="openpyxl") as book:  # to_excel, without its xlsxwriter.
        for title, table in pp.io_utils.to_dict_of_dfs(original, include_empty_tables=False).items():
            table.to_excel(book, sheet_name=title[:31])
    assert_same_flows(lv.load(tmp_path / "net.xlsx"), rundcpp(original))


def test_a_tap_that_rundcpp_ignores_is_a_warning(net):
    assert not read_pandapower(net).warnings
    net.trafo["tap_changer_type"] = None
    grid = read_pandapower(net)
    assert_same_flows(grid, rundcpp(net))
    assert has_warning(grid, "Tap positions are ignored", "trafo 0")


@pytest.mark.parametrize("table", ["line", "trafo", "trafo3w"])
def test_a_loading_limit_that_is_not_applied_is_noted(net, table):
    net[table]["max_loading_percent"] = 100.0
    assert not has_note(read_pandapower(net), "max_loading_percent")
    net[table]["max_loading_percent"] = 70.0
    assert has_note(read_pandapower(net), "max_loading_percent")
