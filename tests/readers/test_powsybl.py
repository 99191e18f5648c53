"""CGMES and XIIDM, against pypowsybl's own DC flow."""

import shutil
import zipfile

import pytest

import lodf_viz as lv
from lodf_viz.readers.powsybl import files, reader
from tests.readers.cases import refusal, write
from tests.readers.oracles import flows, has_warning

XIIDM = '<iidm:network xmlns:iidm="http://www.powsybl.org/schema/iidm/1_15" id="n"/>'


def profile(kind):
    return (
        '<rdf:RDF xmlns:cim="http://iec.ch/TC57/CIM100#">'
        f"<md:Model.profile>http://iec.ch/TC57/ns/CIM/{kind}-EU/3.0</md:Model.profile></rdf:RDF>"
    )


def dc_flows(pypowsybl, network):
    options = {"distributed_slack": False, "component_mode": pypowsybl.loadflow.ComponentMode.ALL_CONNECTED}
    pypowsybl.loadflow.run_dc(network, pypowsybl.loadflow.Parameters(**options))
    halves = network.get_boundary_lines()
    found = network.get_lines().p1.to_dict() | network.get_2_windings_transformers().p1.to_dict()
    found |= halves.p[~halves.paired].to_dict()
    found |= {name: halves.p[half] for name, half in network.get_tie_lines().boundary_line1_id.items()}
    for name, row in network.get_3_windings_transformers().iterrows():
        found |= {f"{name} w{leg}": row[f"p{leg}"] for leg in (1, 2, 3)}
    return found


@pytest.mark.parametrize("name", ["micro_grid_be_network", "four_substations_node_breaker_network"])
def test_xiidm_gives_the_flows_of_powsybl(pypowsybl, tmp_path, name):
    """Between them: boundary lines, three windings, phase shifters, switches and DC lines."""
    network = getattr(pypowsybl.network, f"create_{name}")()
    network.save(tmp_path / "grid.xiidm", "XIIDM")
    grid = lv.load(tmp_path / "grid.xiidm")
    assert flows(grid) == pytest.approx(dc_flows(pypowsybl, network), abs=1e-3)
    assert not has_warning(grid, "differ")


def test_equipment_that_is_not_converted_shows_as_a_warning(pypowsybl, tmp_path, monkeypatch):
    pypowsybl.network.create_ieee14().save(path := tmp_path / "grid.xiidm", "XIIDM")
    content = files.iidm_network(str(path))
    content["tables"]["loads"] = [row for row in content["tables"]["loads"] if row["id"] != "B3-L"]
    monkeypatch.setattr(reader, "iidm_network", lambda path: content)
    assert has_warning(reader.read_iidm(path), "differ from pypowsybl's", "94.2")


def test_cgmes_profiles_in_zips_of_their_own_are_one_grid(pypowsybl, tmp_path):
    (folder := tmp_path / "profiles").mkdir()
    pypowsybl.network.create_ieee14().save(folder / "grid", "CGMES")
    expected = dc_flows(pypowsybl, pypowsybl.network.load(shutil.make_archive(folder, "zip", folder)))
    for path in list(folder.iterdir()):
        with zipfile.ZipFile(path.with_suffix(".zip"), "w") as archive:
            archive.write(path, path.name)
        path.unlink()
    assert sorted(flows(lv.load(folder)).values()) == pytest.approx(sorted(expected.values()), abs=1e-3)


@pytest.mark.parametrize("text", [XIIDM, profile("CoreEquipment")])
def test_a_missing_pypowsybl_is_named_with_its_install_command(tmp_path, monkeypatch, text):
    monkeypatch.setattr(files, "find_spec", lambda name: None)
    assert "pip install 'lodf-viz[powsybl]'" in refusal(write(tmp_path, "grid.xml", text))


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([profile("SteadyStateHypothesis")], "no EQ profile"),
        ([profile("CoreEquipment")], "no SSH profile"),
        ([profile("CoreEquipment"), *(profile("SteadyStateHypothesis") + " " * n for n in (0, 1))], "several CGMES"),
        (['<!DOCTYPE a [<!ENTITY b "c">]>' + XIIDM], "DOCTYPE"),
        ([XIIDM[:-2]], "cannot read this IIDM"),
    ],
    ids=["no EQ", "no SSH", "two hours", "entities", "cut short"],
)
def test_a_refusal_names_its_cause(pypowsybl, tmp_path, texts, cause):
    assert cause in refusal([write(tmp_path, f"{number}.xml", text) for number, text in enumerate(texts)])


def test_the_generator_with_the_best_reference_priority_is_the_slack(pypowsybl, tmp_path):
    network = pypowsybl.network.create_ieee14()
    network.remove_extensions("slackTerminal", list(network.get_extensions("slackTerminal").index))
    network.create_extensions("referencePriorities", id=["B2-G", "B3-G", "B6-G"], priority=[2, 1, 0])
    network.save(tmp_path / "grid.xiidm", "XIIDM")
    grid = lv.load(tmp_path / "grid.xiidm")
    assert [grid.bus_ids[bus] for bus in grid.reference_buses] == [network.get_generators().bus_id["B3-G"]]
    assert not grid.warnings
