"""From counts of choices to JOD: Thurstone's case V, as Pérez-Ortiz and Mantiuk (2017) apply it.

`wins[..., i, j]` is how often i was chosen over j. Scores have a mean of 0.
"""

import math

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, stdtrit

from fieldlight.arrays import Array

# With this spread of a difference, 1 JOD is a preference of 75%.
SPREAD = 1.4826
# Of the normal prior on each score, which keeps a unanimous pair finite.
PRIOR_JOD = 5.0
RESAMPLES = 2000
_Z95 = float(ndtri(0.975))
_CELLS_AT_ONCE = 2_000_000
# Anyone presses the wrong key now and then, so no answer counts as less likely than this.
_SLIP = 0.05
_DISAGREEMENT = 3.0
FEWEST_TO_DISAGREE = 3


def _margins(scores: Array) -> Array:
    return (scores[..., :, None] - scores[..., None, :]) / SPREAD


def _cost(wins: Array, scores: Array) -> Array:
    """Minus the log of likelihood times prior."""
    return (scores**2).sum(axis=-1) / (2 * PRIOR_JOD**2) - (wins * log_ndtr(_margins(scores))).sum(axis=(-2, -1))


def fit(wins: Array, start: Array | None = None, pull: Array | float = 0.0) -> Array:
    """The scores of least cost − pull · scores, by Newton's method. The cost is convex."""
    scores = np.zeros(wins.shape[:-1]) if start is None else start
    identity = np.eye(wins.shape[-1])
    for _ in range(100):
        margins = _margins(scores)
        slopes = np.exp(-(margins**2) / 2 - log_ndtr(margins)) / math.sqrt(2 * math.pi)
        forces, bends = wins * slopes / SPREAD, wins * slopes * (slopes + margins) / SPREAD**2
        bends = bends + bends.swapaxes(-2, -1)
        downhill = forces.sum(axis=-1) - forces.sum(axis=-2) - scores / PRIOR_JOD**2 + pull
        curvature = identity * (bends.sum(axis=-1, keepdims=True) + PRIOR_JOD**-2) - bends
        step = np.linalg.solve(curvature, downhill[..., None])[..., 0]
        scores = scores + step
        if abs(step).max() < 1e-5:
            break
    return scores


def _fit_weighted(by_viewer: Array, weights: Array, start: Array) -> Array:
    """Scores for each row of weights, which says how many times each viewer counts."""
    parts = np.array_split(weights, min(len(weights), 1 + len(weights) * by_viewer[0].size // _CELLS_AT_ONCE))
    return np.concatenate([fit(np.tensordot(part, by_viewer, 1), start) for part in parts])


def scale(by_viewer: Array, zero: int | None = None, resamples: int = RESAMPLES) -> tuple[Array, Array, Array]:
    """Each score and the ends of its 95% interval, from (viewers, n, n) wins. `zero` is the method to put at 0."""
    viewers, count = by_viewer.shape[:2]
    wins = by_viewer.sum(axis=0)
    scores = fit(wins)
    contrasts = np.eye(count) - (1 / count if zero is None else np.eye(count)[zero])
    jod = contrasts @ scores
    # Resampling sees no doubt where all viewers happen to agree, so the answers' own count sets the least width.
    low, high = _likelihood_interval(wins, scores, contrasts)
    if viewers > 1:
        weights = np.random.default_rng(0).multinomial(viewers, np.full(viewers, 1 / viewers), resamples)
        ends = np.percentile(_fit_weighted(by_viewer, weights, scores) @ contrasts.T, [2.5, 97.5], axis=0)
        # Percentiles of a small sample are too close together, by about what Student's t allows for.
        ends = jod + (ends - jod) * math.sqrt(viewers / (viewers - 1)) * stdtrit(viewers - 1, 0.975) / _Z95
        low, high = np.minimum(low, ends[0]), np.maximum(high, ends[1])
    return jod, low, high


def _likelihood_interval(wins: Array, scores: Array, contrasts: Array) -> Array:
    """The profile likelihood's: each contrast is pulled down and up until the cost has risen by 1.96² / 2."""
    directions = np.stack([-contrasts, contrasts])
    limit = _cost(wins, scores) + _Z95**2 / 2
    weak, strong = np.full(directions.shape[:2], 0.1), np.full(directions.shape[:2], 10 + 3 * math.sqrt(wins.sum()))
    pulled = scores
    for _ in range(14):
        force = np.sqrt(weak * strong)
        pulled = fit(wins, pulled, force[..., None] * directions)
        is_past = _cost(wins, pulled) > limit
        weak, strong = np.where(is_past, weak, force), np.where(is_past, force, strong)
    return (pulled * contrasts).sum(axis=-1)


def agreement(by_viewer: Array) -> tuple[Array, Array]:
    """For each viewer, the share of answers that go with the others' scores, and whether that viewer disagrees.

    One does whose answers are far less likely under those scores than chance allows, and than is usual in this group.
    """
    others = _fit_weighted(by_viewer, 1 - np.eye(len(by_viewer)), fit(by_viewer.sum(axis=0)))
    chances = ndtr(_margins(others)).clip(_SLIP, 1 - _SLIP)
    odds = np.log(chances / (1 - chances)).round(6)

    def total(values: Array) -> Array:
        return (by_viewer * values).sum(axis=(1, 2))

    # The log-likelihood less its expected value, in standard deviations.
    fits = total((1 - chances) * odds) / np.sqrt(total(chances * (1 - chances) * odds**2) + 1e-9)
    usual = np.median(fits)
    scatter = max(1.0, SPREAD * float(np.median(abs(fits - usual))))
    disagrees = (fits < min(usual, 0) - _DISAGREEMENT * scatter) & (len(by_viewer) >= FEWEST_TO_DISAGREE)
    return total((np.sign(odds) + 1) / 2) / by_viewer.sum(axis=(1, 2)), disagrees
