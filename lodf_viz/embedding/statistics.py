"""Rank correlations and medians of weighted items, so that slivers cannot outvote real faces."""

from collections.abc import Mapping

import numpy as np

from lodf_viz.model.arrays import Floats

#: A size under this share of the largest counts as no change.
_NEGLIGIBLE = 1e-9
#: Values this close, relative to their size, tie: lines in series differ only by rounding.
_TIED = 1e-7
#: A distance with less than this share of the weight at a nearer one holds only slivers.
_SLIVERS = 0.03


def rank_correlations(
    sizes: Floats, distances: Mapping[str, Floats], weights: Floats | None = None, rounding: float = 0.0
) -> dict[str, float]:
    """ρ of the sizes with each distance: the weighted correlation of weighted mid-ranks, NaN if undefined.

    With equal weights it is Spearman's. All are taken over the same items: those that change, and have
    every distance. Sizes within ``rounding`` of each other, or of 0, are equal.
    """
    counted = sizes > max(_NEGLIGIBLE * sizes.max(initial=0), rounding)
    for distance in distances.values():
        counted &= np.isfinite(distance)
    if np.count_nonzero(counted) < 3:
        return dict.fromkeys(distances, np.nan)
    weights = np.ones(len(sizes))[counted] if weights is None else weights[counted]
    shares = weights / weights.sum()
    size_ranks = _standard_ranks(sizes[counted], shares, rounding)
    ranks = np.array([_standard_ranks(distance[counted], shares) for distance in distances.values()])
    return dict(zip(distances, (size_ranks * ranks).sum(axis=1).clip(-1, 1).tolist(), strict=True))


def medians_by_distance(
    sizes: Floats, distance: Floats, weights: Floats | None = None, bins: int | None = None
) -> tuple[Floats, Floats]:
    """The distances that occur, rising, and the weighted median of the sizes at each.

    Items that don't change, or have no distance, are left out. For a distance that is not whole, give the
    number of equally wide ``bins``; each that holds an item then stands at its items' weighted mean distance.
    With ``weights``, a distance is left out if its items weigh next to nothing beside those at a nearer one.
    """
    is_weighted = weights is not None
    counted = (sizes > _NEGLIGIBLE * np.nanmax(sizes, initial=0)) & np.isfinite(distance)
    if not counted.any():
        return np.empty(0), np.empty(0)
    weights = np.ones(len(sizes))[counted] if weights is None else weights[counted]
    sizes, distance = sizes[counted], distance[counted]
    keys = np.minimum(np.floor(bins * distance / (distance.max() or 1)), bins - 1) if bins else distance
    places, group = np.unique(keys, return_inverse=True)
    totals = np.bincount(group, weights)
    shares = weights / totals[group]
    # Each group's shares add up to 1, so group g is half full at g + ½. An even split takes the mean.
    order = np.lexsort((sizes, group))
    filled, half = np.cumsum(shares[order]), np.arange(len(places)) + 0.5
    low, high = (sizes[order[np.searchsorted(filled, half + margin)]] for margin in (-1e-9, 1e-9))
    if bins:
        places = np.bincount(group, shares * distance).astype(float)
    kept = totals >= is_weighted * _SLIVERS * np.maximum.accumulate(totals)
    return places[kept], ((low + high) / 2)[kept]


def _standard_ranks(values: Floats, shares: Floats, rounding: float = 0.0) -> Floats:
    """Weighted mid-ranks, centred and scaled so that the dot product of two is their correlation."""
    order = values.argsort()
    rising = values[order]
    group = np.zeros(len(values), np.intp)
    group[order[1:]] = (rising[1:] - rising[:-1] > _TIED * rising[1:] + rounding).cumsum()
    tied = np.bincount(group, shares)
    if len(tied) == 1:
        return np.full(len(values), np.nan)
    ranks = (tied.cumsum() - tied / 2 - 0.5)[group] * np.sqrt(shares)
    return ranks / np.sqrt((ranks**2).sum())
