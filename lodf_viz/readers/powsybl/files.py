"""Hand a user's files to pypowsybl, and take its tables back."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.readers.archives import unpacked
from lodf_viz.readers.text import read_bytes, read_text

_SECONDS = 600
_HEADER_LETTERS = 20_000
_MESSAGE_LETTERS = 300
_EQUIPMENT, _DISPATCH, _RESULTS = r"Equipment(?!Boundary)", "SteadyStateHypothesis", "StateVariables"


def iidm_network(path: str) -> dict[str, Any]:
    _require_pypowsybl(path, "IIDM")
    text = _checked_text(Path(path))
    with TemporaryDirectory() as folder:
        copy = Path(folder, "network.jiidm" if text.startswith("{") else "network.xiidm")
        copy.write_text(text, "utf-8")
        return _converted(copy, path, "IIDM")


def cgmes_network(paths: Sequence[str]) -> dict[str, Any]:
    """Each path is a profile, or a zip of some."""
    source = listing(paths)
    _require_pypowsybl(source, "CGMES")
    profiles = {text: name for path in paths for name, text in _profiles(path)}
    _require_one_case(profiles, source)
    with TemporaryDirectory() as folder:
        with ZipFile(copy := Path(folder, "network.zip"), "w") as archive:
            for number, (text, name) in enumerate(profiles.items()):
                archive.writestr(f"network_{number}_{Path(name).stem}.xml", text)
        return _converted(copy, source, "CGMES")


def _require_pypowsybl(source: str, kind: str) -> None:
    if find_spec("pypowsybl") is None:
        raise GridError(f"{source}: reading {kind} needs pypowsybl. Install it with: pip install 'lodf-viz[powsybl]'")


def _profiles(path: str) -> Iterator[tuple[str, str]]:
    if not (data := read_bytes(path)).startswith(b"PK"):
        yield Path(path).name, _checked_text(Path(path))
        return
    with unpacked(data, path) as folder:
        yield from [(file.name, _checked_text(file)) for file in sorted(folder.rglob("*")) if file.is_file()]


def _checked_text(path: Path) -> str:
    """Without the declaration, whose encoding no longer holds."""
    text = read_text(path)
    if "<!DOCTYPE" in text:  # Its entities could name other files, or hosts.
        raise GridError(f"{path} has a DOCTYPE, which is not read. Remove it, or export the grid again.")
    return re.sub(r"\A\s*<\?xml[^>]*>", "", text).lstrip()


def _require_one_case(profiles: dict[str, str], source: str) -> None:
    """pypowsybl would mix the dispatches of several hours."""
    names = defaultdict(list)
    for text, name in profiles.items():
        header = text[:_HEADER_LETTERS]
        authority = "".join(re.findall(r"Model\.modelingAuthoritySet>([^<]+)</", header))
        for kind in (_EQUIPMENT, _DISPATCH, _RESULTS):
            if re.search(rf"Model\.profile>[^<]*{kind}", header):
                names[kind, authority].append(name)
    found = {kind for kind, _ in names}
    for profile, kinds in (("EQ", {_EQUIPMENT}), ("SSH", {_DISPATCH, _RESULTS})):
        if found and not found & kinds:
            raise GridError(f"{source}: this CGMES model has no {profile} profile. Give all its files, or their zip.")
    for (kind, _), files in names.items():
        if kind == _DISPATCH and len(files) > 1:
            raise GridError(f"{source}: there are several CGMES cases, {listing(files)}. Give the files of one.")


def _converted(copy: Path, source: str, kind: str) -> dict[str, Any]:
    output = copy.with_name("tables.json")
    # -P keeps this folder's modules from hiding any that pypowsybl imports.
    command: list[str | Path] = [sys.executable, "-P", Path(__file__).with_name("network_to_json.py"), copy, output]
    try:
        subprocess.run(command, capture_output=True, check=True, timeout=_SECONDS, text=True, errors="replace")
        network = json.loads(output.read_text("utf-8"))
    except subprocess.TimeoutExpired:
        network = {"error": f"it took over {_SECONDS} s"}
    except subprocess.CalledProcessError as error:
        network = {"error": error.stderr.strip().rpartition("\n")[2] or "it stopped"}
    if "error" in network:
        cause = " ".join(network["error"].replace(str(copy), source).split())[:_MESSAGE_LETTERS]
        remedy = "Give its EQ, SSH and TP files and its boundary set" if kind == "CGMES" else "Export it again"
        raise GridError(f"{source}: pypowsybl cannot read this {kind} model ({cause}). {remedy}.")
    return network
