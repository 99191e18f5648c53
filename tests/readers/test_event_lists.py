"""A user's list of events, however it was saved."""

import pytest
from openpyxl import Workbook

import lodf_viz as lv

EXPECTED = [("Sturm über Köln", "fail 1; split 4: 4, 7, load"), ("#2", "trip 2: 10.5")]


def read(tmp_path, content, name="list.csv"):
    (tmp_path / name).write_bytes(content)
    return [(event.name, str(event)) for event in lv.contingencies(lv.load("case14"), tmp_path / name)]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('name,action\nSturm über Köln,fail 1\n#2,trip 2: 10.5\nSturm über Köln,"split 4: 4, 7, load"', "utf-8"),
        ("name,action\nSturm über Köln,fail 1; split 4: 4, 7, load\n#2,trip 2: 10.5,,\n", "utf-8-sig"),
        (
            "sep=;\r\nMy list, of 2026;\r\n;\r\nNAME; Action\r\n"
            "Sturm über Köln;FAIL 1;Split 4: 4, 7, Load\r\n#2;trip 2: 10.5",
            "cp1252",
        ),
        (
            "Action\tNote\tName\nfail 1\tx\tSturm über Köln\n\n# all, but 3\n"
            "trip 2:10.5\t\t#2\nsplit 4:4,7,load\t\t\uff33TURM U\u0308BER KÖLN",
            "utf-16",
        ),
        (
            "| name | action |\n|---|---|\n| Sturm über Köln | fail 1; split 4: 4, 7, load |\n| #2 | trip 2: 10.5 |",
            "utf-8",
        ),
    ],
)
def test_a_list_is_read_in_any_dialect(tmp_path, text, encoding):
    assert read(tmp_path, text.encode(encoding)) == EXPECTED


def test_a_workbook_may_have_a_title_merged_names_and_other_sheets(tmp_path):
    workbook = Workbook()
    workbook.active.append(["About this list"])
    sheet = workbook.create_sheet("Events")
    for row in (
        ["Title"],
        [],
        ["Name", "Action"],
        [EXPECTED[0][0], "fail 1"],
        [None, "split 4: 4, 7, load"],
        EXPECTED[1],
    ):
        sheet.append(row)
    sheet.merge_cells("A4:A5")
    workbook.save(tmp_path / "saved.xlsx")
    assert read(tmp_path, (tmp_path / "saved.xlsx").read_bytes(), "list.xlsx") == EXPECTED


def test_every_faulty_row_is_reported_with_its_cause(tmp_path):
    rows = [
        "a,fail 1",
        "a,scale 1: 2",
        ",fail 2",
        "b",
        "c,explode 3",
        "d,trip 4",
        "e,scale 2: 0,5",
        "f,balance reference",
    ]
    unknown = [f"x,fail {line}" for line in range(100, 130)]
    with pytest.raises(lv.GridError) as refusal:
        read(tmp_path, "\n".join(["name,action", *rows, *unknown]).encode())
    faults = dict(line.strip().split(": ", 1) for line in str(refusal.value).splitlines()[1:])
    causes = ["more than once", "name is missing", "action is missing", "no action 'explode'", "generates nothing"]
    for row, cause in enumerate([*causes, "must be written as", "has no action", *["has no line"] * 30], 3):
        assert cause in faults.pop(f"row {row}")
    assert not faults


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"event,what\na,fail 1", "no columns 'name' and 'action'"),
        (b"name,action\n", "lists no event"),
        (b"action,name\nsplit 4: 4, 7,a", "3 cells under a header of 2"),
        (b"name,action,action\na,fail 1,fail 2", "two columns"),
        (b'name,action\n"a,fail 1\nb,fail 2', "never closes"),
        (b"PK\x03\x04", "damaged"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, content, cause):
    with pytest.raises(lv.GridError, match=cause):
        read(tmp_path, content)
