import pytest

from tests.layout.shapes import at_random_positions


@pytest.mark.parametrize("words", [("plot", "-o", "grid.svg"), ("outage", "--faces")])
def test_the_remedy_for_tangled_positions_can_be_followed(words, run, tmp_path, monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_CROSSINGS", "5")
    at_random_positions(4).save(tmp_path / "tangle.json")
    refused = run(*words, "tangle.json", "1")
    assert refused.status != 0 and "--layout auto" in refused.err
    assert run(*words, "tangle.json", "1", "--layout", "auto").status == 0
