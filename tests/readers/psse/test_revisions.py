"""One grid, written in the layout of each revision, against its flows worked by hand."""

from math import radians

import pytest

from lodf_viz.readers.psse.reader import read_psse
from tests.readers.oracles import flows, has_note, has_warning

# A ring of three with x = 0.1, 0.2 and 0.2 × 1.25, where the last shifts by 2°. Buses 2 and 3 take −10 and 90 MW.
LOOP = (0.25 * 90 + 0.1 * 10 + 100 * radians(2)) / 0.55
FLOWS = pytest.approx({"1-2-1": LOOP - 10, "2-3-1": LOOP, "1-3-T": 90 - LOOP})
BUSES = [(1, 3, 0, 0), (2, 2, 30, 0), (3, 1, 85, 5)]  # Number, type, load, shunt conductance.
REVISIONS = [23, 24, 26, 27, 29, 30, 31, 33]


def case(revision, header=None, titles=("A title", "1 9, 3 more"), dc_line=()):
    if revision < 24:
        buses = [f"{n}, {kind}, {mw}, 9, {g}, 0, 1, 1.0, 0.0, 'B {n}', 230.0, 1" for n, kind, mw, g in BUSES]
    elif revision < 31:
        buses = [f"{n}, 'B {n}', 230.0, {kind}, {g}, 0, 1, 1, 1.0, 0.0, 1" for n, kind, _, g in BUSES]
    else:
        buses = [f"{n}, 'B {n}', 230.0, {kind}, 1, 1, 1, 1.0, 0.0" for n, kind, _, _ in BUSES]
    loads = [f"{n}, '1', 1, 1, 1, {mw}, 9, 0, 0, 0, 0, 1" for n, _, mw, _ in BUSES]
    generators = [
        f"{n}, '{id_}', {mw}, 0, 99, -99, 1, 0, 100, 0, 1, 0, 0, 1, {on}, 100, 300, 0"
        for n, id_, mw, on in [(1, 1, 80, 1), (2, 1, 40, 1), (2, 2, 70, 0)]
    ]
    no_tap = "0, 0, " * (revision < 27)
    branches = [
        f"{ends}, 0.01, {x}, 0.02, 250, 0, 0, {no_tap}0, 0, 0, 0, {on}"
        for ends, x, on in [("1, 2, '1'", 0.1, 1), ("2, -3, '1'", 0.2, 1), ("2, 3, '2'", 0.3, 0)]
    ]
    if revision < 27:
        branches.append("1, 3, 'T', 0.01, 0.2, 0, 90, 0, 0, 1.25, 2, 0, 0, 0, 0, 1")
        transformers = ["1, 3, 'T', 0, 1.5, 0.5, 1.1, 0.9, 0.01, 0"]
    else:
        transformers = [
            "1, 3, 0, 'T', 1, 1, 1, 0, 0, 2, 'name', 1, 1, 1",
            "0.01, 0.2, 100",
            "1.25, 0, 2, 90, 0, 0, 0, 0, 1.1, 0.9, 1.1, 0.9, 33, 0, 0, 0",
            "1, 0",
        ]
    sections = [
        buses,
        *[loads] * (revision >= 24),
        *[["3, '1', 1, 5, 0"]] * (revision >= 31),
        *(generators, branches, transformers, ["1, 1, 0, 10, 'AREA'"], dc_line),
        *[[]] * (revision >= 29),
        *[["3, 1, 1.05, 0.95, 0, 0, 1, 20"]] * (revision < 31),
        *[[]] * 7,
    ]
    records = [line for section in sections for line in (*section, "0")]
    return "\n".join([header or f"0, 100.0, {revision}", *titles, *records, ""])


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "case.raw").write_text(text)
        return read_psse(tmp_path / "case.raw")

    return read


@pytest.mark.parametrize("header", [None, "0  100.000", "0, 100.0 / PSS/E-29.3"])
@pytest.mark.parametrize("revision", REVISIONS)
def test_every_revision_gives_the_flows_whether_or_not_it_is_stated(read, revision, header):
    grid = read(case(revision, header))
    assert flows(grid) == FLOWS
    assert grid.bus_names == ("B 1", "B 2", "B 3")
    assert grid.rating.tolist() == [250, 250, 90]
    assert has_note(grid, "no revision") == bool(header)
    assert not grid.warnings


@pytest.mark.parametrize(("revision", "stated"), [(23, 33), (30, 33), (33, 30), (26, 30), (30, 23)])
def test_the_records_overrule_a_wrong_revision(read, revision, stated):
    grid = read(case(revision, f"0, 100, {stated}"))
    assert flows(grid) == FLOWS
    assert has_warning(grid, f"gives revision {stated}")


@pytest.mark.parametrize("revision", REVISIONS)
def test_a_dc_line_is_found_in_every_revision(read, revision):
    grid = read(case(revision, dc_line=["1, 1, 0, 20, 250", "1, 2, 25", "2, 2, 25"]))
    assert grid.demand.tolist() == [20, 10, 90]


@pytest.mark.parametrize("titles", [[], ["A title"]])
@pytest.mark.parametrize("revision", [23, 30, 33])
def test_missing_titles_lose_no_bus(read, revision, titles):
    grid = read(case(revision, titles=titles))
    assert flows(grid) == FLOWS
    assert has_warning(grid, "title")


def test_a_load_of_1_mvar_is_no_bus_type(read):
    assert flows(read(case(23).replace(", 9, ", ", 1, "))) == FLOWS


@pytest.mark.parametrize("revision", [27, 30])
def test_a_bare_0_for_a_transformers_resistance_ends_no_section(read, revision):
    assert flows(read(case(revision).replace("0.01, 0.2, 100", "0, 0.2, 100"))) == FLOWS
