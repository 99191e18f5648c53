"""The search of all double outages, pruned by bounds that cannot lose a result."""

import numpy as np

from lodf_viz.progress import Progress
from lodf_viz.solver.matrices import batches
from lodf_viz.studies.ranking import Ranking
from lodf_viz.studies.responses import Responses, Singles


def search_pairs(responses: Responses, ranking: Ranking, progress: Progress) -> None:
    """Give ``ranking`` every pair of lines that could be among the worst.

    A pair's flows are F(i) + (a − c_i) R_i + b R_j, where F(i) are those after i alone. So by the
    triangle inequality, no line of a group is loaded above the sum of the three terms' maxima over that
    group. The groups double in size down the order of base loading: the lines near their limit get
    tight bounds, and the many with room to spare need none.
    """
    size = responses.graph.line_count
    everything = np.arange(size)
    by_loading = np.argsort(-ranking.before, kind="stable")
    groups = 2 ** np.arange(size.bit_length()) - 1

    singles = Singles(everything, np.empty((size, size)), np.empty(size))
    reach, loading = np.empty((2, len(groups), size))
    added = np.empty(size)
    for lines in batches(np.argsort(responses.is_bridge, kind="stable"), size):
        progress(0.0, "Solving single outages")
        part = responses.of(lines)
        singles.responses[lines], singles.shed_mw[lines] = part.responses, part.shed_mw
        effect = np.abs(part.responses) * ranking.per_mw
        effect[np.arange(len(lines)), lines] = 0
        reach[:, lines] = np.maximum.reduceat(effect[:, by_loading], groups, axis=1).T
        alone = np.abs(responses.single_outages(part).flows) * ranking.per_mw
        loading[:, lines] = np.maximum.reduceat(alone[:, by_loading], groups, axis=1).T
        added[lines] = (alone - ranking.before).max(axis=1, initial=0)

    # Lines that do most harm alone go first, which raises the bar early.
    order = np.argsort(-added, kind="stable")
    reach, loading, added = reach[:, order], loading[:, order], added[order]
    farthest = reach.max(axis=0)
    for at, line in enumerate(order[:-1].tolist()):
        share, others, later = 1 - (1 - at / size) ** 2, order[at + 1 :], slice(at + 1, None)
        progress(share, "Screening pairs")
        own = singles.pick(order[at : at + 1])
        a, b = responses.pair_amplitudes(
            line, others, own.responses[0, others], singles.responses[others, line]
        )
        extra, b = np.abs(a - responses.amplitude[line]), np.abs(b)
        most_loading = (loading[:, [at]] + extra * reach[:, [at]] + b * reach[:, later]).max(axis=0)
        most_added = added[at] + extra * farthest[at] + b * farthest[later]
        for part in batches(others[ranking.could_enter(line, others, most_loading, most_added)], size):
            ranking.add(responses.double_outages(line, own, singles.pick(part)))
            progress(share, "Screening pairs")
