from tests.app.client import text_of
from tests.layout.shapes import at_random_positions


def test_tangled_positions_open_in_the_automatic_layout_with_a_note(client, tmp_path, monkeypatch):
    monkeypatch.setenv("LODF_VIZ_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("LODF_VIZ_MAX_CROSSINGS", "5")
    at_random_positions(4).save(tmp_path / "tangle.json")
    name = client.upload({"tangle.json": (tmp_path / "tangle.json").read_bytes()})["grid"]
    opened = client.get(f"grid?grid={name}").json["grid"]
    assert "so the layout is automatic" in opened["first_notes"][-1]
    assert "9 faces" in text_of(opened["updates"]["about-text"])
    monkeypatch.chdir(tmp_path)
    for query in ("fail=1", "mode=edit"):
        script, names = client.get(f"download/view.py?grid={name}&{query}").text, {}
        exec(script.removesuffix("figure.show()\n"), names)
        assert names["embedding"].is_plane
