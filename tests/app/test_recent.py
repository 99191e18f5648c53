from lodf_viz.app.recent import Recent


def test_the_least_recently_used_answer_makes_room():
    recent, made = Recent(budget=8), []
    answers = [recent.get(key, lambda key=key: made.append(key) or key.encode() * 4) for key in "abacab"]
    assert answers == [key.encode() * 4 for key in "abacab"]
    assert made == list("abcb")


def test_an_answer_beyond_the_budget_is_given_but_not_kept():
    recent = Recent(budget=2)
    assert [recent.get("key", lambda text=text: text) for text in (b"large", b"x")] == [b"large", b"x"]
