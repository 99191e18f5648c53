"""Where each revision of the RAW format keeps its fields, and how to tell a file's revision from its records.

Fields have the names that RAWX gives them. A layout ends with the last field that a DC flow needs.

======== ===========================================================================
Revision What is new
======== ===========================================================================
23       Loads and shunts are in the bus record, and a transformer is a branch
24       Loads have a section
27       Transformers have a section
29       VSC lines
31       Fixed shunts have a section, and switched shunts move to the end
34       System-wide data, switching devices, substations, and twelve ratings
35       A generator and a winding name the node that they regulate
======== ===========================================================================
"""

from collections.abc import Iterable
from math import nan

from lodf_viz.readers.psse.fields import DATA_END, SECTION_END, Quoted, fields_of, is_blank

OLDEST, NEWEST = 23, 35
IN_SUBSTATION = {"subnode": "inode name ibus", "subswd": "inode jnode swdid name _ stat", "subterm": ""}
_BUS_TYPES = ("1", "2", "3", "4")
_SAMPLED_RECORDS = 50

Rows = list[list[str]]


def layouts(revision: int) -> dict[str, list[str]]:
    """Each section in file order, with the fields of each line of a record."""
    rates = "rate1" + " _" * (11 if revision >= 34 else 2)
    node = " _" if revision >= 35 else ""
    windings = [f"windv{n} nomv{n} ang{n} wdg{n}{rates} cod{n} _{node} _ _ _ _ _ tab{n}" for n in (1, 2, 3)]
    if revision < 24:
        bus = "ibus ide pl _ gl _ _ _ va name baskv"
    else:
        bus = "ibus name baskv ide gl _ _ _ _ va" if revision < 31 else "ibus name baskv ide _ _ _ _ va"
    name, tap = "_" * (revision >= 34), "windv1 ang1" * (revision < 27)
    transformer = [
        "ibus jbus kbus ckt cw cz _ _ _ _ name stat",
        "r1_2 x1_2 sbase1_2 r2_3 x2_3 sbase2_3 r3_1 x3_1 sbase3_1",
        *windings,
    ]
    sections = [
        ("bus", True, [bus]),
        ("load", revision >= 24, ["ibus loadid stat _ _ pl _ ip _ yp" + " _ _ _ _ dgenp _ dgenm" * (revision >= 34)]),
        ("fixshunt", revision >= 31, ["ibus shntid stat gl"]),
        ("generator", True, [f"ibus machid pg _ _ _ _ _{node} _ _ _ _ _ _ stat _ pt"]),
        ("acline", True, [f"ibus jbus ckt _ xpu _ {name} {rates} {tap} gi _ gj _ stat"]),
        ("sysswd", revision >= 34, [f"ibus jbus ckt xpu {rates} stat"]),
        ("adjustment", revision < 27, ["ibus jbus ckt _ _ _ _ _ _ tab1"]),
        ("transformer", revision >= 27, transformer),
        ("area", True, [""]),
        ("twotermdc", True, ["name mdc rdc setvl vschd", "ipr", "ipi"]),
        ("vscdc", revision >= 29, ["name mdc rdc", "ibus1 type1 _ dcset1", "ibus2 type2 _ dcset2"]),
        ("swshunt", revision < 31, [""]),
        ("impcor", True, [""]),
        ("ntermdc", True, ["name nconv ndcbs ndcln mdc"]),
        *((section, True, [""]) for section in ("msline", "zone", "iatrans", "owner")),
        ("facts", True, ["name ibus jbus mode"]),
        *((section, revision >= 31, [""]) for section in ("swshunt", "gne", "indmach")),
        ("sub", revision >= 31, ["isub name lati long"]),
    ]
    return {section: lines for section, is_there, lines in sections if is_there}


def revision_shown_by(lines: Iterable[str], stated: int) -> int:
    """The revision whose layout these lines have, from the first after the titles on.

    ``stated`` is the header's, or 0. It holds unless the records contradict it.
    """
    sections = _first_sections(lines)
    has_system_wide_data = bool(sections[1]) and all(row[0][:1].isalpha() for row in sections[0])
    buses, _, third, fourth, fifth, _ = sections[has_system_wide_data:][:6]
    if not buses:
        return stated or 33
    # The oldest has the type second, the Mvar fourth and the name tenth. Later ones have the type fourth.
    fits_later = all(_is_bus_type(row, 3) and not _is_quoted(row, 9) for row in buses)
    if all(_is_bus_type(row, 1) for row in buses) and not fits_later:
        return OLDEST
    # The third section holds fixed shunts, of five fields, or else generators. A bus has 9 or 13 fields, or else 11.
    long_third, old_buses = any(len(row) > 6 for row in third), all(len(row) in (10, 11) for row in buses)
    if stated >= 31 and not (long_third and old_buses):
        return stated
    if long_third or (not third and old_buses) or (0 < stated < 31 and third and len(buses[0]) not in (9, 13)):
        return _before_31(fourth, fifth, stated)
    if not has_system_wide_data and not any(_is_quoted(row, 6) for row in fifth):
        return 33
    # Revision 34 has a per cent where 35 has the generator's status.
    return 35 if fourth and all(_number(row, 15) in (0, 1) for row in fourth) else 34


def _before_31(branches: Rows, after_branches: Rows, stated: int) -> int:
    if after_branches and len(after_branches[0]) > 3:  # A transformer's third field is a bus, an adjustment's an id.
        # Its second line is short, but looks like the section's end if the resistance is a bare 0.
        is_transformer = _is_quoted(after_branches[0], 3) or any(len(row) < 10 for row in after_branches)
        has_transformers = is_transformer and not _is_quoted(after_branches[0], 2)
    elif any(_number(row, 13) == 1 for row in branches):  # The status, where older revisions have a conductance.
        has_transformers = True
    elif any(_number(row, 15) == 1 or _number(row, 9) > 0.5 for row in branches):  # The status, or a ratio.
        has_transformers = False
    else:
        has_transformers = not 24 <= stated <= 26
    fitting = range(27, 31) if has_transformers else range(24, 27)
    return stated if stated in fitting else fitting[-1]


def _first_sections(lines: Iterable[str]) -> list[Rows]:
    """The first lines of seven sections, as fields."""
    sections: list[Rows] = [[] for _ in range(7)]
    at = 0
    for line in lines:
        if at == len(sections) or DATA_END.match(line):
            break
        if SECTION_END.match(line):
            at += 1
        elif len(sections[at]) < _SAMPLED_RECORDS and not is_blank(line) and (row := fields_of(line)):
            sections[at].append(row)
    return sections


def _is_quoted(row: list[str], at: int) -> bool:
    return at < len(row) and isinstance(row[at], Quoted)


def _is_bus_type(row: list[str], at: int) -> bool:
    return at < len(row) and row[at].removeprefix("-") in _BUS_TYPES and not _is_quoted(row, at)


def _number(row: list[str], at: int) -> float:
    try:
        return float(row[at])
    except (IndexError, ValueError):
        return nan
