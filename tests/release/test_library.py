"""A program written against a release's Python interface keeps working."""

import pytest

import lodf_viz as lv
from tests.release import library
from tests.release.recording import ANY, RECORDED, RECORDED_0_2, assert_kept, recorded
from tests.release.v0_2 import library as library_0_2

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
OBJECTS = {RECORDED: library.objects, RECORDED_0_2: library_0_2.objects}


def entries(name):
    return [
        pytest.param(release, key, id=f"{release.name}-{key}") for release in OBJECTS for key in recorded(name, release)
    ]


@pytest.mark.parametrize("release", OBJECTS, ids=lambda release: release.name)
def test_the_public_names_stay(release):
    names = recorded("names", release)["__all__"]
    assert [name for name in names if name not in lv.__all__ or not hasattr(lv, name)] == []
    assert isinstance(lv.__version__, str)


@pytest.mark.parametrize("name", ["Grid", "Solver", "Outage", "Embedding"])
def test_results_are_of_the_public_classes(name):
    assert isinstance(library.objects()[name], getattr(lv, name))


@pytest.mark.parametrize(("release", "name"), entries("signatures"))
def test_every_released_call_still_binds(release, name):
    released, function = recorded("signatures", release)[name], library.function_named(name, OBJECTS[release]())
    today = {parameter["name"]: parameter for parameter in library.parameters(function)}
    by_position = [parameter["name"] for parameter in released if parameter["kind"] in POSITIONAL]
    assert [key for key in today if today[key]["kind"] in POSITIONAL][: len(by_position)] == by_position
    for parameter in released:
        now = today.pop(parameter["name"])
        assert now["kind"] in (parameter["kind"], "POSITIONAL_OR_KEYWORD")
        assert_kept(parameter | {"kind": ANY}, now)
    assert [key for key, added in today.items() if "default" not in added and "VAR_" not in added["kind"]] == []


@pytest.mark.parametrize(("release", "label"), entries("attributes"))
def test_attributes_stay_with_their_values(release, label):
    released, owner = recorded("attributes", release)[label], OBJECTS[release]()[label]
    assert_kept(released, {name: getattr(owner, name) for name in released if hasattr(owner, name)})


def test_calls_give_the_same_numbers():
    assert_kept(recorded("numbers"), library.numbers())


@pytest.mark.parametrize("name", recorded("examples"))
def test_an_example_is_the_same_grid(name):
    assert_kept(recorded("examples")[name], library.example(name))
