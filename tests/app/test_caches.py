"""A server that has answered other links answers each link as a fresh server does."""

import json

import pytest

from lodf_viz.app.serving.server import Server
from lodf_viz.report.parameters import declared
from lodf_viz.report.studies import STUDIES
from lodf_viz.report.url import readers, split_query
from tests.app.client import waiting

#: For each parameter, a value that is not its default and not that of the links below.
OTHER = {
    "grid": "case5",
    "snapshot": "1",
    "layout": "auto",
    "edit": "1,l:3:x0.05",
    "mode": "edit",
    "select": "l:3",
    "do": "l:4:x0.1",
    "fail": "3,5",
    "scale": "4:0.3",
    "event": "shift 5: 4",
    "splitting": "4",
    "sending": "3",
    "alone": "1",
    "move": "7",
    "to": "9",
    "mw": "25",
    "view": "after",
    "dual": "1",
    "continuum": "1",
    "unit": "lodf",
    "part": "geometric",
    "chart": "lines",
    "axis": "linear",
    "distance": "hops",
    "typical": "1",
    "study": "blocks",
    "margin": "0.05",
    "step": "1",
    "order": "2",
    "rank": "added",
    "outages": "buses",
    "top": "1",
    "rated": "first",
    "preview": "1",
    "watch": "4",
    "by": "braess",
    "threat": "3",
    "effects": "1",
    "uncertainty": "0.4",
    "lesson": "1",
    "lesson_step": "2",
    "guess": "3",
    "reveal": "1",
    "suggest": "1",
}
LINKS = [
    *(f"grid=case14&fail=2&study={study}&watch=6" for study in ("", *STUDIES)),
    "grid=case14&study=screen",
    "grid=case14&study=screen&outages=generators",
    "grid=case14&event=transfer 1: 5, 10&splitting=5",
    "grid=case14&event=trip 2&sending=1&study=watch&watch=6",
    "grid=torus:3&fail=2&part=topological",
    "grid=case14&mode=edit&edit=1,-l:5",
    "lesson=2",
]


def answer(server, parameters):
    query = "&".join(f"{name}={value}" for name, value in parameters.items())
    return json.loads(b"".join(waiting(lambda: server.link_response(query))))


@pytest.mark.parametrize("link", LINKS)
def test_a_warm_server_answers_like_a_fresh_one_for_every_changed_parameter(link):
    warm, first = Server(), split_query(link)
    for name in readers(first.get("study", "")):
        fresh, changed = Server(), first | {name: OTHER[name]}
        answer(warm, first)
        assert answer(warm, changed) == answer(fresh, changed), name
        fresh.close()
    warm.close()


def test_a_parameter_of_the_look_needs_no_new_work(monkeypatch):
    calls, compute = [], STUDIES["risk"].compute
    monkeypatch.setattr(STUDIES["risk"], "compute", lambda study, *given: calls.append(study) or compute(study, *given))
    server = Server()
    first, second = (answer(server, {"grid": "case30", "study": "risk", "uncertainty": share}) for share in (0.3, 0.4))
    assert first["scene"] != second["scene"]
    assert [study.uncertainty for study in calls] == [declared(STUDIES["risk"])["uncertainty"].default]


def test_a_superseded_click_gets_its_map_alone_and_leaves_no_half_answer():
    server, link = Server(), "grid=case30&fail=7"
    (first,) = waiting(lambda: server.link_response(link, is_superseded=lambda: True))
    assert json.loads(first + b"}").keys() & {"scene", "updates", "chart"} == {"scene"}
    assert answer(server, split_query(link))["chart"]


def test_a_response_is_kept_unless_it_is_larger_than_the_cache(monkeypatch):
    for budget, pieces in ((10**6, [2, 1]), (100, [2, 2])):
        monkeypatch.setattr("lodf_viz.app.serving.server._SCENE_BYTES", budget)
        server = Server()
        assert [len([*waiting(lambda server=server: server.link_response("grid=case5"))]) for _ in range(2)] == pieces
