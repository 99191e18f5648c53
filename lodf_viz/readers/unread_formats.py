"""Formats that are known but not read, so that a refusal can say what the file is."""

import re
from typing import NamedTuple


class UnreadFormat(NamedTuple):
    what: str
    remedy: str
    #: Separated by blanks.
    extensions: str = ""
    #: A pattern in the first bytes.
    sign: str = ""


_NEVER_RUN = "Reading it could run code. Load it yourself, and pass the object or save it as JSON"
_EXPORT = "Export the grid as MATPOWER, PSS/E RAW or CGMES"
_TABLES = "Save its buses and lines as xlsx or CSV"
_THE_CASE = "Give the power flow case that it belongs to"

UNREAD_FORMATS = (
    UnreadFormat("a Python pickle or program", _NEVER_RUN, ".p .pkl .pickle .py .joblib"),
    UnreadFormat("a workbook of another kind than xlsx", "Save it as xlsx or CSV", ".xls .xlsb .ods .numbers"),
    UnreadFormat("an archive", "Unpack it, or pack it as a zip", ".gz .tgz .tar .bz2 .xz .7z .rar .zst"),
    UnreadFormat("an HDF5 file", "Export the network as netCDF or CSV", ".h5 .hdf5"),
    UnreadFormat("a binary case of PSS/E or PSLF", "Export the case as RAW or EPC", ".sav"),
    UnreadFormat("dynamic, sequence or contingency data", _THE_CASE, ".dyr .dyd .seq .con .mon .sub"),
    UnreadFormat("a binary PowerWorld case", "Save it from PowerWorld as AUX or RAW", ".pwb"),
    UnreadFormat("a one-line diagram", _THE_CASE, ".pwd .sld"),
    UnreadFormat("an auxiliary file without PowerWorld's data", "Save the complete case as AUX", ".aux"),
    UnreadFormat("a PowerFactory project or export", _EXPORT, ".dgs .pfd .dz", r"(?m)^\$\$(General|ElmTerm);"),
    UnreadFormat("a binary IIDM network", "Save it from PowSyBl as XIIDM", ".biidm"),
    UnreadFormat("a GridCal or VeraGrid project", _EXPORT, ".gridcal .veragrid .ejson .ejson3"),
    UnreadFormat("a SINCAL or NEPLAN project", _EXPORT, ".sin .sinx .nepprj"),
    UnreadFormat("an ANAREDE case", _EXPORT, ".pwf", r"(?m)^DBAR[ \t]*$"),
    UnreadFormat("an OpenDSS feeder", _TABLES, ".dss", r"(?im)^[ \t]*new\s+(object=)?\"?(circuit|line)\."),
    UnreadFormat("a GridLAB-D feeder", _TABLES, ".glm", r"(?m)^[ \t]*module\s+powerflow\b"),
    UnreadFormat("a Simulink model", _TABLES, ".slx .mdl"),
    UnreadFormat("a PSAT case", "Convert it to MATPOWER", "", r"(?m)^[ \t]*Bus\.con\s*="),
    UnreadFormat(
        "a script with matrices in columns of its own", _TABLES, "", r"(?im)^[ \t]*(line_?data|line)[ \t]*=\s*\["
    ),
    UnreadFormat("an AMPL or GAMS model", _TABLES, ".gms .gdx .mod", r"(?m)^[ \t]*(param|set)\b[^\n;]*:="),
    UnreadFormat("Egret's JSON", _EXPORT, "", r'"elements"\s*:\s*\{\s*"(bus|branch|generator|load|area)"'),
    UnreadFormat("power-grid-model's JSON", _TABLES, "", r'"u_rated"\s*:'),
    UnreadFormat("a GO Competition problem", _EXPORT, "", r'"base_norm_mva"\s*:|"simple_dispatchable_device"'),
    UnreadFormat("a Sienna system", _EXPORT, "", r'"module"\s*:\s*"(PowerSystems|InfrastructureSystems)"'),
    UnreadFormat("ANDES's JSON", "Save it as xlsx", "", r'"Bus"\s*:\s*\[\s*\{\s*"idx"'),
    UnreadFormat("a database", _TABLES, ".db .sqlite .mdb .accdb .parquet .feather", r"\ASQLite format 3"),
    UnreadFormat("a GIS layer", "Save it as GeoJSON or CSV", ".shp .dbf .gpkg .kml .kmz .osm .pbf"),
    UnreadFormat("a graph file", "Save it as GraphML", ".gml .gexf .dot .gv"),
    UnreadFormat("a document or a picture", _TABLES, ".pdf .doc .docx .pptx .png .jpg .jpeg", r"\A%PDF-"),
    UnreadFormat(
        "a web page, not the file that it shows", "Download the raw file", "", r"(?i)\A\s*<(!doctype html|html)"
    ),
)


def unread_by_extension(extension: str) -> UnreadFormat | None:
    return next((entry for entry in UNREAD_FORMATS if extension in entry.extensions.split()), None)


def unread_by_sign(text: str) -> UnreadFormat | None:
    return next((entry for entry in UNREAD_FORMATS if entry.sign and re.search(entry.sign, text)), None)
