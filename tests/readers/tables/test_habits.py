import datetime
import re
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import lodf_viz as lv
from lodf_viz.readers.tables.numerals import readings
from lodf_viz.readers.template import template_xlsx, template_zip
from tests.readers.cases import TRIANGLE, TRIANGLE_FLOWS, assert_same_grid, flows, refusal, write

BUSES = "bus,name,generation,load,capacity,reference\n1,Köln,90,0,200,1\n2,Žatec,0,0,0,0\n3,Orléans,0,90.0,0,0\n"
LINES = "line,from,to,x,rating\n1,1,2,0.1,50\n2,2,3,0.1,\n3,1,3,0.1,\n"


@pytest.fixture
def tables(tmp_path):
    return lambda buses=BUSES, lines=LINES: [
        write(tmp_path, "buses.csv", buses),
        write(tmp_path, "lines.csv", lines),
    ]


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "grid.xlsx")
        return tmp_path / "grid.xlsx"

    return save


HABITS = {
    "plain": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons and decimal commas": lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
    "spaces for delimiters": lambda text: text.replace(",\n", ",-\n").replace(",", "   "),
    "spaces": lambda text: text.replace(",", " , "),
    "quoted": lambda text: "\n".join('"' + row.replace(",", '","') + '"' for row in text.splitlines()),
    "title, comments, empty rows": lambda text: "Bus load study, 2026\n\n" + text.replace("\n", "\n,,\n# note\n"),
    "empty first and last columns": lambda text: "".join(f",{row},\n" for row in text.splitlines()),
    "headings with case and units": lambda text: text.replace("load", "Load [MW]").replace(",x,", ",X_pu,"),
    "ends as floats": lambda text: text.replace("1,1,2", "1,1.0,2.0"),
    "ids as floats": lambda text: re.sub(r"(?m)^(\d)", r"\1.0", text),
    "a total": lambda text: text + "Total,,90,90,\n",
    "a code fence": lambda text: f"```csv\n{text}```\n",
}


@pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)
def test_tables_as_people_save_them_are_the_same_grid_as_the_m_file(tmp_path, tables, habit):
    grid = lv.load(tables(habit(BUSES), habit(LINES)))
    assert_same_grid(grid, lv.load(write(tmp_path, "triangle.m", TRIANGLE)))
    assert grid.bus_names == ("Köln", "Žatec", "Orléans")


def test_taps_shifts_and_status_are_as_in_the_m_file(tmp_path, tables):
    lines = "from,to,x,rating,tap,shift,status\n1,2,0.1,50,,,no\n2,3,0.1,,0.9,,\n1,3,0.1,,0,-3,TRUE\n"
    case = TRIANGLE + "mpc.branch(:, 9:11) = [0 0 0; 0.9 0 1; 0 -3 1];"
    assert_same_grid(lv.load(tables(lines=lines)), lv.load(write(tmp_path, "triangle.m", case)))


def test_units_are_converted_or_refused(tables):
    assert flows(tables("bus,injection (kW)\n1,90000\n2,0\n3,−0.09 GW\n")) == TRIANGLE_FLOWS
    assert flows(tables("bus,injection\n-,[kW]\n1,90000\n2,0\n3,-90000\n")) == TRIANGLE_FLOWS
    assert "the unit 'kV' is not known" in refusal(tables(lines=LINES.replace(",x,", ",x (kV),")))


@given(st.integers(-(10**9), 10**9))
def test_a_number_reads_back_under_its_own_decimal_mark(hundredths):
    english = f"{hundredths / 100:,.2f}"
    assert readings(english) == readings(english.replace(",", " ")) == {".": hundredths / 100}
    assert readings(english.translate(str.maketrans(",.", ".,"))) == {",": hundredths / 100}


def test_a_number_that_fits_both_marks_follows_its_table_or_is_refused(tables):
    def load_of(*rows):
        return lv.load(tables("\n".join(["bus;load", *rows, "3;0\n"]))).demand[0]

    assert load_of("1;1,500", "2;0,5") == load_of("1;1.500", "2;0.5") == 1.5
    assert load_of("1;1.500", "2;0,5") == 1500
    with pytest.raises(lv.GridError, match=r"row 2, field load: '1\.500' may be 1\.5 or 1500"):
        load_of("1;1.500", "2;5")


def test_errors_of_both_files_come_together(tables):
    message = refusal(tables(BUSES + "2,Twin,0,lots,0,0\n", LINES + "3,1,9,0.1,\n5,1,2,,\n6,1,2,inf,\n7,1,2,0,1,50\n"))
    for problem in (
        "buses.csv, row 5, field bus: '2' is repeated",
        "buses.csv, row 5, field load: 'lots' is not a number",
        "lines.csv, row 5, field line: '3' is repeated",
        "lines.csv, row 5, field to: there is no bus '9'",
        "lines.csv, row 6, field x: the value is missing",
        "lines.csv, row 7, field x: 'inf' is not a finite number",
        "lines.csv, row 8: it has 6 cells where the header has 5",
    ):
        assert problem in message


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("from,to,x\n", "no line in service"),
        ("from,to,r\n1,2,3\n", "no column 'x' among 'from', 'to' and 'r'"),
        ("foo,bar\n1.5,2.5\n", "lines.csv: 'foo' and 'bar'"),
        (LINES[:-4], "cut short"),
        (LINES + '4,"1,2,0.1,\n', "row 5: a quotation mark never closes"),
        ("from,to,x,reactance\n1,2,1,2\n", "both give x"),
        ("from,to,x,status\n1,2,1,maybe\n", "neither yes nor no"),
        ("", "empty"),
    ],
)
def test_a_bad_line_table_is_refused_by_cause(tables, lines, cause):
    assert cause in refusal(tables(lines=lines))


def test_one_mistake_in_every_row_gives_a_short_message(tables):
    message = refusal(tables(lines="from,to,x\n" + "1,9,1\n" * 1000 + "1,2,o.1\n"))
    assert "1,001 problems" in message and "'o.1' is not a number" in message
    assert len(message.splitlines()) < 10


def test_what_is_assumed_is_noted(tables):
    buses = (BUSES.replace("load", "lod") + "4,,n/a,0,0,0\n").encode("cp1252")
    notes = " ".join(lv.load(tables(buses, LINES + "#4,1,2,1,\n5,1,2,1\n")).notes)
    for words in ("'lod' is read as load", "cp1252", "comment: row 5", "empty: row 6", "0: row 5", "at bus '4'"):
        assert words in notes


def test_lines_alone_get_a_balanced_dispatch_and_a_note(tmp_path):
    grid = lv.load(write(tmp_path, "ring.csv", "from,to,x\na,b,1\nb,c,1\nc,a,1\nd,e,1\n"))
    assert grid.bus_ids == tuple("abcde") and "made up" in grid.notes[-1]
    assert np.add.reduceat(grid.generation - grid.demand, [0, 3]) == pytest.approx([0, 0], abs=1e-9)
    assert np.abs(flows(grid)).min() > 1


def test_lines_that_share_a_name_get_ids_of_their_own(tables):
    assert lv.load(tables(lines="name,from,to,x\nEast,1,2,1\nEast,1,2,1\n,2,3,1\n")).line_ids == (
        "East",
        "East_2",
        "3",
    )


def test_names_stay_text(tables):
    grid = lv.load(tables('bus,load\n"<b>, 1:2",1\n007,2\nNA,3\n', 'from,to,x\n"<b>, 1:2",007,1\nNA,7,1\n'))
    assert grid.bus_ids == ("<b>, 1:2", "007", "NA")
    assert grid.ends(1) == ("NA", "007")


def test_a_workbook_is_read_by_its_headers_whatever_its_sheets_are_called(workbook):
    lines = [
        ["My lines"],
        [],
        [None, "From", "To", "X"],
        [None, 1, "2", 0.1],
        [None, 2.0, 3, "0,1"],
        [None, 1, 3, 0.1],
    ]
    path = workbook(Notes=[["hello"]], Two=lines, One=[["Bus", "P"], [1, 90], [2], [3, -90]])
    assert flows(path) == TRIANGLE_FLOWS
    assert lv.load(path).name == "grid" and "Notes" in lv.load(path).notes[-1]


def test_a_date_or_an_uncalculated_formula_is_never_taken_for_a_number(workbook):
    buses = [["bus", "load"], [1, "=40+50"], [2, datetime.date(2026, 5, 1)]]
    message = refusal(workbook(buses=buses, lines=[["from", "to", "x"], [1, 2, 1]]))
    assert "grid.xlsx, sheet buses, row 2, field load: the formula '=40+50' has no saved value" in message
    assert "row 3, field load: the spreadsheet made a date" in message


def test_a_formula_gives_its_saved_value(tmp_path, workbook):
    path = workbook(buses=[["bus", "load"], [1, "=40+50"], [2, '=""']], lines=[["from", "to", "x"], [1, 2, 1]])
    with zipfile.ZipFile(path) as typed, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as saved:
        for name in typed.namelist():
            text = re.sub(r"(40\+50</f>)<v ?(/>|></v>)", r"\1<v>90</v>", typed.read(name).decode())
            saved.writestr(name, text.replace('><f>""', ' t="str"><f>""'))
    assert lv.load(tmp_path / "saved.xlsx").demand.tolist() == [90, 0]


def test_both_templates_are_one_sound_grid(tmp_path):
    grid = lv.load(write(tmp_path, "template.xlsx", template_xlsx()))
    packed = lv.load(write(tmp_path, "template.zip", template_zip()))
    assert_same_grid(grid, packed)
    assert grid.notes == packed.notes == ()
    assert np.isfinite(grid.positions).all() and grid.generation.sum() == grid.demand.sum()
    assert ((np.abs(flows(grid)) > 5) & (np.abs(flows(grid)) < grid.rating)).all()


@pytest.mark.parametrize(
    "ends", ["bus0,bus1", "bus1,bus2", "Node 1,Node 2", "from_id,to_id", "From Bus Number,To Bus Number"]
)
def test_a_line_runs_from_its_first_end_to_its_second_whatever_they_are_called(tables, ends):
    paths = tables(lines=LINES.replace("from,to", ends))
    for source in (paths, paths[1], paths[1].parent):
        assert flows(source) == TRIANGLE_FLOWS


@pytest.mark.parametrize(
    ("heading", "expected"), [("x (%)", 0.001), ("x %", 0.001), ("X [%]", 0.001), ("x_%", 0.001), ("X p.u.", 0.1)]
)
def test_a_unit_counts_however_it_is_set_off(tables, heading, expected):
    assert lv.load(tables(lines=LINES.replace(",x,", f",{heading},"))).reactance == pytest.approx([expected] * 3)


def test_a_load_in_per_cent_is_not_taken_for_megawatts(tables):
    assert "the unit '%' is not known" in refusal(tables(buses=BUSES.replace("load", "load (%)")))


def test_spaces_in_headings_are_no_delimiter(tables):
    assert flows(tables(lines="From end of line,To end of line,X value\n1,3,0.1\n")) == pytest.approx([90])


@pytest.mark.parametrize("names", [("buses.tsv", "lines.tsv"), ("buses.txt", "lines.csv"), ("a_bus.dat", "a_line.dat")])
def test_a_folder_holds_tables_under_any_text_extension(tmp_path, names):
    for name, text in zip(names, (BUSES, LINES), strict=True):
        write(tmp_path, name, text.replace(",", "\t"))
    write(tmp_path, "README.txt", "Lines run from one bus to another\n")
    assert flows(tmp_path) == TRIANGLE_FLOWS


def test_separate_tables_of_generators_and_loads_are_read(tables, tmp_path):
    tables(buses="bus,name\n1,a\n2,b\n3,c\n")
    write(tmp_path, "generators.csv", "bus,p\n1,90\n")
    write(tmp_path, "loads.csv", "bus,load\n3,90\n")
    assert flows(tmp_path) == TRIANGLE_FLOWS
