"""The table of formats, and how a file's format is told from its extension and its first bytes.

To add a format, write a module with a function from a path to a :class:`Grid`, and enter it in :class:`Format`.
"""

import re
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.readers.text import encoding_of


@dataclass(frozen=True)
class FormatEntry:
    name: str
    #: Those that settle the format, separated by blanks.
    extensions: str = ""
    #: A pattern in the first bytes, for extensions that say nothing, such as the .txt that a browser adds.
    sign: str = ""
    #: ``module:function`` in this package, imported on first use. Empty if a file is not a whole grid.
    reader: str = ""
    #: If so, the reader takes the snapshot after the path.
    has_snapshots: bool = False
    #: ``module:function`` that says whether a workbook is this tool's export, and not a person's tables.
    workbook_test: str = ""


class Format(Enum):
    """Every format that is read. Of two signs that fit, the earlier wins."""

    MAT = FormatEntry("MAT-file", ".mat", r"\AMATLAB \d\.\d MAT-file", "matpower:read_mat")
    WORKBOOK = FormatEntry("workbook", ".xlsx .xlsm", r"(?s)\APK\x03\x04.*(xl/|\[Content_Types\])")
    ZIP = FormatEntry("zip", ".zip", r"\APK\x03\x04")
    GRAPHML = FormatEntry("GraphML", ".graphml", r"<graphml", "tables.graphs:read_graphml")
    PANDAPOWER = FormatEntry(
        "pandapower",
        "",
        r"pandapowerNet",
        "pandapower:read_pandapower",
        workbook_test="pandapower:is_pandapower_workbook",
    )
    GEOJSON = FormatEntry("GeoJSON", ".geojson", r'"type"\s*:\s*"Feature')
    MATPOWER = FormatEntry("MATPOWER", ".m", r"(?m)^[ \t]*(function[ \t]+mpc\b|mpc\.\w+[ \t]*=)", "matpower:read_m")
    UCTE = FormatEntry("UCTE", ".uct .ucte", r"(?m)^##[CN]\b", "ucte:read_ucte")
    PYPSA = FormatEntry(
        "PyPSA", ".nc .nc4", "", "pypsa:read_pypsa", has_snapshots=True, workbook_test="pypsa:is_pypsa_workbook"
    )
    PSSE = FormatEntry("PSS/E", ".raw .rawx", "", "psse:read_psse")
    CSV = FormatEntry("CSV", ".csv .tsv .tab")

    def read(self, path: str, snapshot: Any = None) -> Grid:
        """The grid in a file of this format."""
        if not self.value.reader:
            raise GridError(f"{path}: a {self.value.name} file is not a whole grid. {_FORMATS_READ}.")
        reader = _function(self.value.reader)
        return reader(path, snapshot) if self.value.has_snapshots else reader(path)


_BY_EXTENSION = {extension: kind for kind in Format for extension in kind.value.extensions.split()}
_SAMPLE_BYTES = 32_768
_NEVER_RUN = "Reading it could run code. Load it yourself, and pass the object or save it as JSON"
_REMEDIES = {
    **dict.fromkeys((".p", ".pkl", ".pickle", ".py"), _NEVER_RUN),
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), "Save it as xlsx or CSV"),
    **dict.fromkeys((".gz", ".tgz", ".tar", ".bz2", ".xz", ".7z", ".rar"), "Unpack it, or pack it as a zip"),
    ".h5": "Export the network as netCDF or CSV",
    ".sav": "Export the case from PSS/E as RAW",
}
_FORMATS_READ = (
    "Give MATPOWER (.m, .mat), PyPSA (.nc, CSV folder), pandapower (.json), PSS/E (.raw, .rawx), "
    "UCTE (.uct), GraphML, or bus and line tables (.csv, .xlsx, .zip)"
)


def format_of(path: str) -> Format | None:
    """The file's format; None if it is none that is read."""
    kind = _format_by_name_or_sign(path)
    if kind is Format.WORKBOOK and Path(path).is_file():
        tools = (tool for tool in Format if tool.value.workbook_test)
        return next((tool for tool in tools if _function(tool.value.workbook_test)(path)), kind)
    return kind


def _function(name: str) -> Any:
    return resolve_name(f"{__package__}.{name}")


def _format_by_name_or_sign(path: str) -> Format | None:
    extension = Path(path).suffix.lower()
    if extension in _BY_EXTENSION or extension in _REMEDIES:
        return _BY_EXTENSION.get(extension)
    if not Path(path).is_file():  # A look into a pipe would take bytes out of it.
        return None
    try:
        with Path(path).open("rb") as stream:
            sample = stream.read(_SAMPLE_BYTES)
    except OSError:
        return None
    encoding = encoding_of(sample)
    text = sample.decode(encoding if "16" in encoding or "32" in encoding else "latin-1", "ignore")
    for kind in Format:
        if kind.value.sign and re.search(kind.value.sign, text.removeprefix("ï»¿").replace("\r", "\n")):
            return kind
    if extension == ".json":
        return Format.PANDAPOWER if '"bus"' in text else None
    return Format.CSV if extension in (".txt", ".dat", "") and "\0" not in text else None


def remedy_for(path: str) -> str:
    """What to do about a file of no known format."""
    return _REMEDIES.get(Path(path).suffix.lower(), _FORMATS_READ)
