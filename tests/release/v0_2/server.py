"""Observes the links, downloads and uploads that 0.2.0 added."""

import lodf_viz as lv
from tests.release import page, server
from tests.release.commands import cells
from tests.release.recording import INPUTS, RECORDED_0_2
from tests.release.v0_2 import saved

VALLEY = "grid=file:valley"
_DRAWN = "grid=new&edit=1,B:1:x0:y0:g90,B:2:x2:y0:d60,B:3:x1:y2:d30,L:1:f1:t2:x0.1:r70,L:2:f2:t3:x0.2"

#: Each link is recorded with the uploads' names in place of the braces.
LINKS = (
    f"{VALLEY}&mode=edit&edit=1,L:15:f5:t3:x0.2:r40&select=l:15",
    f"{VALLEY}&mode=edit&edit=1,l:3:s3,l:9:x0.3:r65,-l:7&view=sum",
    f"{VALLEY}&mode=edit&edit=1,B:10:x10.6:y49:d20,L:15:f9:t10:x0.1,b:6:g95&select=b:10",
    f"{VALLEY}&mode=edit&edit=1,-b:7",
    f"{VALLEY}&mode=edit&edit=1,-l:7,_,l:1:x0.22",
    f"{VALLEY}&mode=edit&edit=1,-l:7&do=L::f5:t3",
    f"{VALLEY}&mode=edit&edit=1,-l:7&do=_",
    f"{VALLEY}&mode=fail&edit=1,L:15:f5:t3:x0.2,-l:7&fail=15&view=inputs&typical=1",
    f"{VALLEY}&fail=4&study=risk&uncertainty=0.4&margin=0.3",
    f"{_DRAWN},_,L:3:f1:t3:x0.15&mode=edit",
    "grid={answered}&fail=A-B",
    "grid={corrected}&fail=1",
    "grid={json}&fail=a%252Cb",
    "lesson=9&lesson_step=3&guess=70",
    "lesson=9&lesson_step=6&reveal=1",
    "lesson=9&guess=2-3",
    "lesson=10&reveal=1",
    "lesson=10&lesson_step=2&reveal=1",
    "lesson=10&lesson_step=3",
    "lesson=11&edit=1,L:3:fA:tC:x0.3",
    "lesson=secure&lesson_step=3&edit=1,L:9:f1:t4:x0.15",
    "lesson=switch-off&lesson_step=3&edit=1,-l:7",
    "lesson=steer&lesson_step=3&edit=1,l:3:s-14",
)
MAPPED = (f"{VALLEY}&mode=edit&edit=1,L:15:f5:t3:x0.2",)
STUDIES = tuple(
    f"{VALLEY}&study={study}"
    for study in (
        "screen",
        "screen&order=2",
        "screen&rank=added&margin=0.3",
        "screen&edit=1,L:15:f5:t3:x0.2:r40",
        "pairs&fail=4",
        "cascade&fail=10",
        "cascade&fail=4&margin=0.2&step=1",
        "watch&watch=5-6",
        "watch&watch=5-6&by=braess",
        "risk&fail=4",
        "risk&uncertainty=0.4&margin=0.3",
        "blocks",
        "working&fail=4",
        "working&fail=4,6",
        "working&scale=9:0.5",
    )
)
#: Links whose grid is saved.
EDITED = (
    f"{VALLEY}&edit=1,B:a%253Ab:x10.6:y49:g5:d20:n50%2525%252C%20old,L:n:f9:ta%253Ab:x0.1:r30:s-2,b:5:x9.1:y50.4:nMill",
    f"{VALLEY}&mode=edit&edit=1,-b:7,_,-l:7,l:8:s:r,b:6:g:d",
    f"{VALLEY}&mode=edit&do=b:3:d70",
    f"{_DRAWN}&mode=edit&do=L::f1:t3",
    f"{_DRAWN}&mode=edit&do=B::x3:y2",
    "grid={answered}",
    "grid={corrected}",
)
#: Links that are opened in a browser.
OPENED = (
    f"{VALLEY}&mode=edit&edit=1,-l:7,_,L:15:f5:t3:x0.2&select=l:15&view=sum",
    f"{VALLEY}&fail=4&study=risk&uncertainty=0.4&typical=1",
    f"{VALLEY}&fail=4&study=working&view=inputs",
)
DOWNLOADS = (
    *("view.py", "figure.svg", "figure.pdf", "figure.png", "decay.svg", "decay.pdf", "decay.png", "page.html"),
    *("lines.csv", "faces.csv", "study.csv", "map.geojson", "grid.json", "grid.xlsx", "grid.m"),
)
_ANSWERS = (
    ("Role of Ref", "Not needed"),
    ("Role of Peak", "Load"),
    ("Role of Z", "Reactance"),
    ("Unit of Z", "%"),
    ("Role of Cap", "Rating"),
)


def serving(cache, saved_cache=None):
    """A server with a lecturer's lessons of version 2, which are numbers 9 to 12."""
    return server.serving(cache, saved_cache, LODF_VIZ_LESSONS=str(INPUTS / "course"))


def uploads(url):
    """A saved grid, as the app also stores one whose edits outgrow a link, and tables that were sent in two goes."""
    first = server.upload(url, [INPUTS / "parts" / name for name in ("buses.csv", "lines.csv")])["grid"]
    return {
        "json": server.upload(url, [RECORDED_0_2 / "grids" / "harbour.json"])["grid"],
        "corrected": server.upload(url, [INPUTS / "parts" / "added.csv"], beside=first)["grid"],
    }


def upload_with_answers(browser, url):
    """Only the dialog stores answers. This goes by the release's own wording, so it is for recording alone."""
    with page.opened(browser, url, VALLEY) as shown:
        shown.set_input_files("input[type=file]", sorted((INPUTS / "tables").iterdir()))
        for label, option in _ANSWERS:
            choice = shown.get_by_role("group", name=label).get_by_role("button")
            if choice.inner_text().strip() == option:
                continue
            choice.click()
            shown.get_by_role("option", name=option, exact=True).click()
            shown.wait_for_timeout(2000)  # Each answer draws the dialog anew.
        shown.get_by_role("button", name="Open the grid").click()
        shown.wait_for_url("**/?grid=upload:*")
        return page.parameters(shown)["grid"]


def media_type(url, name):
    return server.ask(f"{url}api/download/{name}?{VALLEY}&fail=4&study=risk")[0]


def study(url, link):
    return cells(server.download(url, "study.csv", link))


def saved_grid(url, link, path):
    path.write_bytes(server.download(url, path.name, link))
    return saved.fields(lv.load(path))
