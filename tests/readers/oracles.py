"""Each peer's own DC flows, in MW by the id that the reader gives the line."""

import copy
import math

import pytest

import lodf_viz as lv


def has_note(grid, *words):
    return any(all(word in note for word in words) for note in grid.notes)


def has_warning(grid, *words):
    return any(all(word in warning for word in words) for warning in grid.warnings)


def refusal(read, *arguments):
    with pytest.raises(lv.GridError) as caught:
        read(*arguments)
    return str(caught.value)


def flows(grid):
    return dict(zip(grid.line_ids, lv.Solver(grid).flows, strict=True))


def assert_same_flows(grid, expected, couplers=False):
    """Every line carries what the peer says, and whatever the grid lacks carries nothing in the peer."""
    ours = flows(grid)
    without_peer = {line for line, x in zip(grid.line_ids, grid.reactance, strict=True) if couplers and x == 0}
    assert ours.keys() - without_peer <= expected.keys()
    wanted = {line: 0.0 if math.isnan(flow) else flow for line, flow in expected.items()}
    assert {line: ours.get(line, 0.0) for line in wanted} == pytest.approx(wanted, abs=1e-3)


def lpf(network, snapshot=0):
    network = network.copy()
    label = network.snapshots[snapshot]
    network.lpf(network.snapshots[[snapshot]])
    lines = network.lines_t.p0.loc[label].to_dict()
    for name, flow in network.transformers_t.p0.loc[label].items():
        lines[f"transformer {name}" if name in lines else name] = flow
    return lines


def rundcpp(net):
    import pandapower

    net = copy.deepcopy(net)
    pandapower.rundcpp(net)
    columns = [
        ("line", "p_from_mw", "", 1),
        ("trafo", "p_hv_mw", "", 1),
        ("trafo3w", "p_hv_mw", " hv", 1),
        ("trafo3w", "p_mv_mw", " mv", -1),
        ("trafo3w", "p_lv_mw", " lv", -1),
        ("impedance", "p_from_mw", "", 1),
        ("switch", "p_from_mw", "", 1),
    ]
    expected = {}
    for table, column, suffix, sign in columns:
        for index, name in net[table].name.items():
            if table != "switch" or net.switch.z_ohm[index] > 0:
                name = name if isinstance(name, str) and name else f"{table} {index}".removeprefix("line ")
                assert name + suffix not in expected
                expected[name + suffix] = sign * net[f"res_{table}"][column][index]
    return expected


def _powsybl(path, slack_nodes=()):
    from pypowsybl import loadflow, network

    grid = network.load(str(path))
    nodes = grid.get_bus_breaker_view_buses()
    for node in slack_nodes:
        # An X-node is no bus to PowSyBl, and nor is a node without lines.
        if (code := node.ljust(8)) in nodes.index and nodes.bus_id[code]:
            level = nodes.voltage_level_id[code]
            grid.create_extensions("slackTerminal", voltage_level_id=level, bus_id=nodes.bus_id[code])
    parameters = loadflow.Parameters(
        distributed_slack=False,
        component_mode=loadflow.ComponentMode.ALL_CONNECTED,
    )
    loadflow.run_dc(grid, parameters)
    return grid


def powsybl_psse(path):
    grid = _powsybl(path)
    expected = {}
    for table in (grid.get_lines(), grid.get_2_windings_transformers()):
        expected |= {name[2:].replace(" ", ""): flow for name, flow in table.p1.items()}
    for name, row in grid.get_3_windings_transformers().iterrows():
        expected |= {f"{name[2:].replace(' ', '')} w{n}": row[f"p{n}"] for n in (1, 2, 3)}
    return expected


def powsybl_ucte(path, slack_nodes=()):
    """PowSyBl has no flow for a busbar coupler, and it turns transformers round."""
    grid = _powsybl(path, slack_nodes)
    expected = grid.get_lines().p1.to_dict() | grid.get_2_windings_transformers().p2.to_dict()
    for name, flow in grid.get_boundary_lines().p.items():
        if "YNODE" not in name:  # Its own addition, between an X-node and a transformer.
            expected[name] = -flow if name.startswith("X") else flow
    return {f"{name[:8].strip()} {name[9:17].strip()} {name[18]}": flow for name, flow in expected.items()}
