from lodf_viz.app.serving.scene_cache import SceneCache


def test_the_least_recently_used_answer_makes_room():
    cache, made = SceneCache(budget=8), []
    answers = [b"".join(cache.get(key, lambda key=key: made.append(key) or [key.encode() * 2] * 2)) for key in "abacab"]
    assert answers == [key.encode() * 4 for key in "abacab"]
    assert made == list("abcb")


def test_an_answer_beyond_the_budget_is_given_but_not_kept():
    cache = SceneCache(budget=2)
    assert [b"".join(cache.get("key", lambda text=text: [text])) for text in (b"large", b"x")] == [b"large", b"x"]
