"""Tell what a file is, from its extension and its first bytes."""

import re
from enum import Enum, auto
from pathlib import Path

from lodf_viz.readers.text import encoding_of


class Format(Enum):
    MATPOWER = auto()
    MAT = auto()
    PYPSA = auto()
    PANDAPOWER = auto()
    PSSE = auto()
    UCTE = auto()
    GRAPHML = auto()
    ZIP = auto()
    WORKBOOK = auto()
    CSV = auto()
    GEOJSON = auto()


_EXTENSIONS = {
    Format.MATPOWER: ".m",
    Format.MAT: ".mat",
    Format.PYPSA: ".nc .nc4",
    Format.PSSE: ".raw .rawx",
    Format.UCTE: ".uct .ucte",
    Format.GRAPHML: ".graphml",
    Format.ZIP: ".zip",
    Format.WORKBOOK: ".xlsx .xlsm",
    Format.CSV: ".csv .tsv .tab",
    Format.GEOJSON: ".geojson",
}
_BY_EXTENSION = {extension: kind for kind, listed in _EXTENSIONS.items() for extension in listed.split()}
#: For extensions that say nothing, such as the .txt that a browser adds.
_SIGNS = {
    Format.MAT: r"\AMATLAB \d\.\d MAT-file",
    Format.WORKBOOK: r"(?s)\APK\x03\x04.*(xl/|\[Content_Types\])",
    Format.ZIP: r"\APK\x03\x04",
    Format.GRAPHML: r"<graphml",
    Format.PANDAPOWER: r"pandapowerNet",
    Format.GEOJSON: r'"type"\s*:\s*"Feature',
    Format.MATPOWER: r"(?m)^[ \t]*(function[ \t]+mpc\b|mpc\.\w+[ \t]*=)",
    Format.UCTE: r"(?m)^##[CN]\b",
}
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
    for kind, sign in _SIGNS.items():
        if re.search(sign, text.removeprefix("ï»¿").replace("\r", "\n")):
            return kind
    if extension == ".json":
        return Format.PANDAPOWER if '"bus"' in text else None
    return Format.CSV if extension in (".txt", ".dat", "") and "\0" not in text else None


def remedy_for(path: str) -> str:
    """What to do about a file of no known format."""
    return _REMEDIES.get(Path(path).suffix.lower(), _FORMATS_READ)
