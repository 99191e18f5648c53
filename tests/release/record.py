"""Records what a release does, for the tests beside this file. They and ``recorded/`` must never change.

    git worktree add ../release c683f0e
    python tests/release/record.py ../release

Sentences are left out, and so is whatever the release gets wrong or does not promise. A later release's recording
holds what it added to the earlier ones.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

VERSIONS = {"7209ee4": "0.1.0", "c683f0e": "0.2.0"}
RELEASE = Path(sys.argv[1]).resolve()
COMMIT = subprocess.check_output(["git", "-C", RELEASE, "rev-parse", "HEAD"], text=True)[:7]
if COMMIT not in VERSIONS:
    sys.exit(f"{RELEASE} is not a checkout of {' or '.join(VERSIONS)}.")
sys.path[:1] = [str(RELEASE), str(Path(__file__).resolve().parents[2])]

import tests.release  # noqa: E402

# The release's checkout may have an older copy of this folder.
tests.release.__path__ = [str(Path(__file__).resolve().parent)]

from playwright.sync_api import sync_playwright  # noqa: E402

import lodf_viz as lv  # noqa: E402
from tests.browser import chromium  # noqa: E402
from tests.release import commands, library, page, saved, server  # noqa: E402
from tests.release.recording import ANY, RECORDED, RECORDINGS, plain, recorded  # noqa: E402
from tests.release.v0_2 import commands as commands_0_2  # noqa: E402
from tests.release.v0_2 import lessons as lessons_0_2  # noqa: E402
from tests.release.v0_2 import library as library_0_2  # noqa: E402
from tests.release.v0_2 import saved as saved_0_2  # noqa: E402
from tests.release.v0_2 import server as server_0_2  # noqa: E402

TARGET = RECORDINGS / VERSIONS[COMMIT]

#: Values that are prose, go by the order of faces, or are free to improve. Their names are pinned all the same.
_FREE = {"notes", "credit", "outline", "faces", "values", "domain", "dual_distance", "poles", "warnings", "url"}


def write(name, content):
    """One line per entry."""
    entries = (f" {json.dumps(key)}: {json.dumps(item, ensure_ascii=False)}" for key, item in plain(content).items())
    (TARGET / f"{name}.json").write_text("{\n" + ",\n".join(entries) + "\n}\n", "utf-8")


def attribute(label, owner, name):
    if name in _FREE or label.startswith("Embedding."):
        return ANY
    try:
        return json.loads(json.dumps(plain(getattr(owner, name))))
    except TypeError:
        return ANY


def record_library():
    write("names", {"__all__": lv.__all__})
    write("signatures", library.signatures(library.objects()))
    write(
        "attributes",
        {
            label: {name: attribute(label, owner, name) for name in library.attributes(owner)}
            for label, owner in library.objects().items()
        },
    )
    write("numbers", library.numbers())
    write("examples", {name: library.example(name) for name in library.EXAMPLES + library.GENERATED})


def record_commands(scratch):
    write("flags", {command: commands.flags(command) for command in commands.COMMANDS})
    write("commands", {command: commands.document(command) for command in commands.WITH_JSON})
    write("matrices", commands.matrices(scratch))


def promised_tables(url, link):
    tables = server.tables(url, link)
    lines, faces = tables["lines"], tables["faces"]
    # The release's CSV ignores assumed ratings, which the map uses.
    if "margin=" in link or "" in lines["rating (MW)"]:
        lines |= {"rating (MW)": ANY, "loading after (%)": ANY}
    # The faces of an automatic layout may change with its method.
    if "grid=case" in link or "layout=auto" in link:
        lines["dual distance (faces)"] = ANY
        faces |= dict.fromkeys(faces, ANY)
    faces |= {heading: ANY for heading in faces if heading.startswith(("face", "x ", "y ", "longitude", "latitude"))}
    return tables


def promised_geojson(url, link):
    collection = server.geojson(url, link) | {"credit": ANY}
    for feature in collection["features"]:
        if "face" in feature["properties"]:
            feature["properties"]["face"] = ANY
    return collection


def record_server(scratch):
    with server.serving(scratch / "served") as url, sync_playwright() as playwright:
        uploads = {name: server.upload(url, files)["grid"] for name, files in server.UPLOADS.items()}
        shutil.copytree(scratch / "served" / "uploads", RECORDED / "cache" / "uploads")
        write("uploads", uploads)
        links = [link.format(**uploads) for link in server.LINKS]
        write("tables", {link: promised_tables(url, link) for link in links})
        mapped = [f"grid={uploads['valley']}&{event}" for event in ("fail=4", "fail=4&unit=lodf", "fail=12")]
        write("geojson", {link: promised_geojson(url, link) for link in mapped})
        names = "lines.csv faces.csv map.geojson figure.svg figure.pdf figure.png page.html view.py"
        names += " template.xlsx template.zip"
        write("downloads", {name: server.ask(f"{url}api/download/{name}?{mapped[0]}")[0] for name in names.split()})
        for name in ("template.xlsx", "template.zip"):
            (RECORDED / name).write_bytes(server.download(url, name))
        browser, addresses = chromium.launch(playwright), {}
        for link in links:
            with page.opened(browser, url, link) as shown:
                addresses[link] = page.parameters(shown)
        write("addresses", addresses)


def record_saved(scratch):
    from lodf_viz.layout import store

    store.SLOW_SECONDS = 0  # The release keeps only layouts that took long.
    saved.unplaced_drawing(RECORDED / "cache")
    shutil.copy(RELEASE / "data" / "examples" / "case5.json.gz", RECORDED)
    shutil.copytree(RELEASE / "data" / "lessons", RECORDED / "lessons")
    write("saved", {"template": saved.template(RECORDED / "template.zip"), "layout": saved.cached_drawing(scratch)})


def record_library_0_2():
    owners = library_0_2.objects()
    write("names", {"__all__": lv.__all__})
    signatures, known = plain(library.signatures(owners)), recorded("signatures")
    write("signatures", {name: found for name, found in signatures.items() if found != known.get(name)})
    attributes, known = {}, recorded("attributes")
    for label, owner in owners.items():
        if added := [name for name in library.attributes(owner) if name not in known.get(label, ())]:
            attributes[label] = {name: attribute(label, owner, name) for name in added}
    write("attributes", attributes)
    write("numbers", library_0_2.numbers())
    comparisons = {name: library_0_2.comparison(name) for name in library_0_2.CHANGES}
    # The release refuses the decay of a change that moves no power, which it does not promise.
    comparisons["moved bus"]["decay"] = ANY
    write("comparisons", comparisons)
    write("frames", {label: library_0_2.frame(label) for label in owners if hasattr(owners[label], "to_frame")})


def record_commands_0_2():
    write("flags", {command: commands.flags(command) for command in commands_0_2.COMMANDS})
    write("commands", {command: commands_0_2.document(command) for command in commands_0_2.WITH_JSON})


def record_saved_0_2():
    (TARGET / "grids").mkdir()
    for name, grid in saved_0_2.grids().items():
        for ending in saved_0_2.ENDINGS:
            grid.save(TARGET / "grids" / f"{name}.{ending}")
    write("grids", {file.name: saved_0_2.contents(file) for file in sorted((TARGET / "grids").iterdir())})


def record_server_0_2(scratch):
    with server_0_2.serving(scratch / "served") as url, sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        uploads = server_0_2.uploads(url) | {"answered": server_0_2.upload_with_answers(browser, url)}
        shutil.copytree(scratch / "served" / "uploads", TARGET / "cache" / "uploads")
        write("uploads", uploads)
        links = [link.format(**uploads) for link in server_0_2.LINKS]
        write("tables", {link: promised_tables(url, link) for link in links})
        write("geojson", {link: promised_geojson(url, link) for link in server_0_2.MAPPED})
        write("studies", {link: server_0_2.study(url, link) for link in server_0_2.STUDIES})
        edited = [link.format(**uploads) for link in server_0_2.EDITED]
        write("edited", {link: server_0_2.saved_grid(url, link, scratch / "grid.json") for link in edited})
        write("downloads", {name: server_0_2.media_type(url, name) for name in server_0_2.DOWNLOADS})
        write("lessons", {link: lessons_0_2.numbers(browser, url, link) for link in lessons_0_2.WITH_NUMBERS})
        addresses = {}
        for link in server_0_2.OPENED:
            with page.opened(browser, url, link) as shown:
                shown.wait_for_timeout(500)  # The address may follow the picture.
                addresses[link] = page.parameters(shown)
        write("addresses", addresses)


assert Path(lv.__file__).is_relative_to(RELEASE)
shutil.rmtree(TARGET, ignore_errors=True)
TARGET.mkdir()
with TemporaryDirectory() as folder:
    os.environ["LODF_VIZ_CACHE"] = str(Path(folder) / "cache")
    if TARGET == RECORDED:
        record_library()
        record_commands(Path(folder))
        record_server(Path(folder))
        record_saved(Path(folder))
    else:
        record_library_0_2()
        record_commands_0_2()
        record_saved_0_2()
        record_server_0_2(Path(folder))
