"""The Relieve study, as the page gets it."""

import re

import numpy as np
import pytest
from pytest import approx

import lodf_viz as lv
from tests.app.client import array, text_of
from tests.nodal import nodal_flows


def links(node, key):
    """The values of this property, from all components in a response."""
    if isinstance(node, dict):
        return [node[key][1:]] if key in node else links([*node.values()], key)
    return [link for child in node for link in links(child, key)] if isinstance(node, list) else []


@pytest.mark.parametrize(
    ("link", "is_offered"),
    [
        ("grid=case39&fail=9", True),
        ("grid=case39&event=trip 32&study=risk&margin=0.1", True),
        ("grid=case39&fail=1", False),
        ("", False),
        ("grid=case39&fail=9&study=relieve", False),
        ("grid=case5&fail=2&study=cascade&step=1", False),
        ("lesson=7", False),
    ],
)
def test_the_button_shows_beside_an_overload_only(client, link, is_offered):
    assert bool(client.scene(link)["relief"]) == is_offered


@pytest.mark.parametrize("event", ["grid=case39&fail=9", "grid=case30&event=trip 13; split 4: 3, 7&margin=0.3"])
def test_each_row_previews_its_own_change_and_leads_to_its_loading(client, event):
    answer = client.scene(f"{event}&study=relieve")
    panel = answer["updates"]["panel"]
    loadings, previews, targets = (
        re.findall(r"[✓⚠] (\S+ %)", text_of(panel)),
        links(panel, "data-preview"),
        links(panel, "href"),
    )
    assert len(loadings) == len(previews) == len(targets[1:]) > 0
    for loading, preview, target in zip(loadings, previews, targets[1:], strict=True):
        shown, added = client.scene(preview), client.scene(target)
        assert not (shown["problems"] or added["problems"]) and f"at {loading} of its" in added["scene"]["summary"]
        changes = [array(each["scene"]["readout"]["delta_flows"]) for each in (answer, shown, added)]
        assert changes[0] + changes[1] == approx(changes[2], abs=1e-3)


def test_a_preview_says_how_its_cycle_flows_oppose_the_overload(client):
    grid = lv.load("case39")
    injections = lv.Solver(grid).injections
    before, after = (abs(nodal_flows(grid, injections, failed)[12]) for failed in ([8], [8, 24]))
    scene = client.scene("grid=case39&fail=9&study=relieve&preview=1")["scene"]
    assert f"send {before - after:.1f} MW against the flow on line 13 (6–11): it falls from 107 %" in scene["summary"]
    assert np.any(array(scene["readout"]["cycle_flow"]))


def test_a_floor_above_the_ratings_is_drawn_and_said(client):
    answer = client.scene("grid=case39&fail=35&study=relieve")
    assert (
        "No switching can help: 962.5 MW must cross line 38, which is rated for 600.0 MW" in answer["scene"]["summary"]
    )
    assert array(answer["scene"]["picture"]["marked"]).tolist() == [37]
    assert text_of(answer["updates"]["panel"]).count("voltages and stability") == 1


def test_the_relieved_grid_is_screened_for_one_more_outage(client):
    grid = lv.load("case39")
    loading = np.abs(nodal_flows(grid, lv.Solver(grid).injections, [8, 24, 34])) / grid.rating
    panel = text_of(client.scene("grid=case39&fail=9,25&study=relieve")["updates"]["panel"])
    assert f"if line 35 (21–22) fails too, line 38 (23–24) reaches {100 * loading.max():.0f} %" in panel
    assert "would survive" in text_of(client.scene("grid=square:4&fail=1&margin=50&study=relieve")["updates"]["panel"])
