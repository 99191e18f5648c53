"""The best of many candidate actions, each judged by the worst loading in the whole grid.

A candidate changes the flows by a M w, for a sparse vector w and an amplitude a. Its worst loading on a few watched
lines is a lower bound on that in the whole grid. M is symmetric, so one solve for each watched line gives that bound
for all candidates. The most promising ones are then judged on all lines, and the lines that they load most are watched
too. The search ends when no bound leaves a candidate a chance, so its result is that of trying them all.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lodf_viz.events.action import Action
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.support.progress import Progress

#: Among equal worst loadings, the smaller sum of overloads wins, and then the smaller action. These weights do that.
_EXCESS_WEIGHT, _SIZE_WEIGHT = 1e-8, 1e-11
#: Scores that differ by less than this differ by rounding.
_ROUNDING = 1e-12
_FIRST_WATCHED, _MOST_NEW_WATCHED, _JUDGED_AT_ONCE = 4, 24, 12
#: How many flows are held at once while the bounds are found.
_MOST_FLOWS = 1_000_000


@dataclass(frozen=True, eq=False)
class Candidates(ABC):
    """Actions of one kind. ``W`` has a row w for each. Of those in the same ``group``, only the best is wanted."""

    after: AfterEvent
    W: sparse.csr_array
    group: Ints

    @abstractmethod
    def amplitudes(self, chosen: Ints, responses: Floats, lines: Ints) -> tuple[Floats, Floats]:
        """Each chosen action's amplitude and size, if only these lines count. ``responses`` has M w on them."""

    @abstractmethod
    def action(self, candidate: int, amplitude: float) -> Action:
        """The candidate as an action, with ids."""


class Scored(NamedTuple):
    """The ``score`` is the worst loading, with a tiny addition that breaks ties."""

    score: float
    action: Action


def best_of(candidates: Candidates, top: int, progress: Progress) -> list[Scored]:
    """The ``top`` best, without those that improve nothing."""
    after, W, group = candidates.after, candidates.W, candidates.group
    cycle_space, all_lines = after.cycle_space, np.arange(len(after.flows))
    watched = np.argsort(-after.loading, kind="stable")[:_FIRST_WATCHED]
    M_watched = cycle_space.columns(watched)
    # A group's bar is the score of its best candidate so far. At first it is that of doing nothing.
    bars = np.full(group.max(initial=0) + 1, _scores(after.loading[None], np.zeros(1))[0])
    best: dict[int, Scored] = {}
    waiting = np.arange(W.shape[0])
    while len(waiting):
        progress(1 - len(waiting) / W.shape[0], "Judging the candidates")
        parts = np.array_split(waiting, ceil(len(waiting) * len(watched) / _MOST_FLOWS))
        bounds = np.concatenate([_judged(candidates, part, W[part] @ M_watched, watched)[0] for part in parts])
        last_place = np.sort(bars)[top - 1] if top <= len(bars) else np.inf
        has_chance = bounds < np.minimum(bars[group[waiting]], last_place) - _ROUNDING
        waiting, bounds = waiting[has_chance], bounds[has_chance]
        if not len(waiting):
            break

        # The most promising candidate of each of a few groups is judged on all lines.
        order = np.argsort(bounds.round(12), kind="stable")
        firsts = np.sort(np.unique(group[waiting[order]], return_index=True)[1])
        places = order[firsts[:_JUDGED_AT_ONCE]]
        chosen, waiting = waiting[places], np.delete(waiting, places)
        responses = cycle_space.C @ cycle_space.A.solve((W[chosen] @ cycle_space.C).toarray().T)
        scores, amplitudes, loading = _judged(candidates, chosen, responses.T, all_lines)
        for candidate, score, amplitude in zip(chosen.tolist(), scores.tolist(), amplitudes.tolist(), strict=True):
            if score < bars[group[candidate]] - _ROUNDING:
                bars[group[candidate]] = score
                best[group[candidate]] = Scored(score, candidates.action(candidate, amplitude))

        # A bound is exact once all lines that count in the score are watched: the worst, and the overloaded ones.
        counts = (loading > 1) | (loading == loading.max(axis=1, keepdims=True))
        highest = np.where(counts, loading, 0).max(axis=0)
        highest[watched] = 0
        new = np.argsort(-highest, kind="stable")[: min(np.count_nonzero(highest), _MOST_NEW_WATCHED)]
        if len(new):
            watched, M_watched = np.append(watched, new), np.hstack([M_watched, cycle_space.columns(new)])
    return [best[key] for key in sorted(best, key=lambda key: (round(best[key].score, 12), key))[:top]]


def _judged(candidates: Candidates, chosen: Ints, responses: Floats, lines: Ints) -> tuple[Floats, Floats, Floats]:
    """Each chosen candidate's score on these lines, its amplitude, and a row of the lines' loadings."""
    after = candidates.after
    amplitudes, sizes = candidates.amplitudes(chosen, responses, lines)
    loading = np.abs(after.flows[lines] + amplitudes[:, None] * responses) / after.rating[lines]
    return _scores(loading, sizes), amplitudes, loading


def _scores(loading: Floats, sizes: Floats) -> Floats:
    excess = np.maximum(loading - 1, 0).sum(axis=1)
    return loading.max(axis=1) + _EXCESS_WEIGHT * excess + _SIZE_WEIGHT * sizes


def unit_rows(lines: Ints, line_count: int) -> sparse.csr_array:
    """W for actions on single lines: the unit vector u_j of each."""
    return sparse.csr_array((np.ones(len(lines)), lines, np.arange(len(lines) + 1)), shape=(len(lines), line_count))
