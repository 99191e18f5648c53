"""Records what release 0.1.0 does, for the tests beside this file. They and ``recorded/`` must never change.

    git worktree add ../release 7209ee4
    python tests/release/record.py ../release

Sentences are left out, and so is whatever the release gets wrong or does not promise.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

RELEASE = Path(sys.argv[1]).resolve()
if not subprocess.check_output(["git", "-C", RELEASE, "rev-parse", "HEAD"], text=True).startswith("7209ee4"):
    sys.exit(f"{RELEASE} is not a checkout of 7209ee4.")
sys.path[:1] = [str(RELEASE), str(Path(__file__).resolve().parents[2])]

from playwright.sync_api import sync_playwright  # noqa: E402

import lodf_viz as lv  # noqa: E402
from tests.browser import chromium  # noqa: E402
from tests.release import commands, library, page, saved, server  # noqa: E402
from tests.release.recording import ANY, RECORDED, plain  # noqa: E402

#: Values that are prose, go by the order of faces, or are free to improve. Their names are pinned all the same.
_FREE = {"notes", "credit", "outline", "faces", "values", "domain", "dual_distance", "poles"}


def write(name, content):
    """One line per entry."""
    entries = (f" {json.dumps(key)}: {json.dumps(item, ensure_ascii=False)}" for key, item in plain(content).items())
    (RECORDED / f"{name}.json").write_text("{\n" + ",\n".join(entries) + "\n}\n", "utf-8")


def attribute(label, owner, name):
    if name in _FREE or label.startswith("Embedding."):
        return ANY
    try:
        return json.loads(json.dumps(plain(getattr(owner, name))))
    except TypeError:
        return ANY


def record_library():
    write("names", {"__all__": lv.__all__})
    write("signatures", library.signatures())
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


assert Path(lv.__file__).is_relative_to(RELEASE)
shutil.rmtree(RECORDED, ignore_errors=True)
RECORDED.mkdir()
with TemporaryDirectory() as folder:
    os.environ["LODF_VIZ_CACHE"] = str(Path(folder) / "cache")
    record_library()
    record_commands(Path(folder))
    record_server(Path(folder))
    record_saved(Path(folder))
