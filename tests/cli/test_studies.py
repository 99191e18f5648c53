"""The commands that are derived from a study's parameters."""

from pytest import approx


def test_relieve_gives_events_that_outage_takes(run, strict_json):
    found = strict_json("relieve", "case39", "9", "--top", "1")
    assert [option["kind"] for option in found["options"]] == ["switch", "split", "shift", "redispatch"]
    assert (found["floor"], found["bottleneck"]) == (approx(0.77071, abs=1e-5), ["13", "26"])
    assert "Overloaded" in run("outage", "case39", "9").out
    for option in found["options"]:
        assert "Overloaded" not in run("outage", "case39", "9", "--event", option["event"]).out


def test_relieve_says_each_thing_once(run):
    text = run("relieve", "case39", "35").out
    assert text.count("No switching can help") == text.count("voltages") == text.count("further outage") == 1
    assert run("relieve", "case30").out.count("nothing to relieve") == 1
    assert "assumed" in run("relieve", "case39", "--trip", "32", "--margin", "0.1").out
