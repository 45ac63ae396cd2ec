"""256 colours for a picture, with no dithering, whose coloured specks would pass for fringes."""

import numpy as np

from fieldlight.arrays import Array

COLOURS = 256
# Colours that differ only in these last bits are sorted into one bin.
_DROPPED_BITS = 2
_REFINEMENTS = 4
# Luma and two colour differences. Counting colour heavily keeps greys grey and fringes coloured.
_LUMA = np.array([0.299, 0.587, 0.114])
_TO_OPPONENT = np.array([_LUMA, np.eye(3)[0] - _LUMA, np.eye(3)[2] - _LUMA]).T
# A palette is kept until it fits this much worse, as a new one for each picture makes still parts shimmer.
_LOYALTY = 1.1


class Quantiser:
    """For the pictures of one animation, in their order."""

    def __init__(self) -> None:
        self._palette = np.zeros((1, 3))
        self._tolerated = np.zeros(2)

    def __call__(self, picture: Array) -> tuple[Array, Array]:
        """(h, w, 3) uint8 to (h, w) indices and (colours, 3) uint8. Exact where there are few enough colours."""
        codes, of_pixel, counts = np.unique(_numbered(picture), return_inverse=True, return_counts=True)
        colours = codes[:, None] >> np.array([16, 8, 0]) & 255
        if len(colours) <= COLOURS:
            return of_pixel.reshape(picture.shape[:2]).astype(np.uint8), colours.astype(np.uint8)
        # A fringe has few pixels, and would lose to any large plain area if each pixel had a full vote.
        weights = np.sqrt(counts)
        nearest, misfit = _matched(colours, weights, self._palette)
        if (misfit > self._tolerated).any():
            self._palette = _palette_for(colours, weights)
            nearest, misfit = _matched(colours, weights, self._palette)
            self._tolerated = _LOYALTY * misfit
        return nearest[of_pixel].reshape(picture.shape[:2]).astype(np.uint8), self._palette.astype(np.uint8)


def _numbered(colours: Array) -> Array:
    return colours.reshape(-1, 3).astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32)


def _matched(colours: Array, weights: Array, palette: Array) -> tuple[Array, Array]:
    """Each colour's nearest in the palette, and the mean and the largest distance."""
    from scipy.spatial import KDTree  # It takes a while to import, and only a GIF needs it.

    distances, nearest = KDTree(palette @ _TO_OPPONENT).query(colours @ _TO_OPPONENT)
    return nearest, np.array([np.average(distances, weights=weights), distances.max()])


def _palette_for(colours: Array, weights: Array) -> Array:
    """Lloyd's k-means, started from colours that are far apart so that no rare one is left out."""
    if len(colours) > COLOURS << 3 * _DROPPED_BITS:
        _, bins = np.unique(_numbered(colours >> _DROPPED_BITS), return_inverse=True)
        colours, weights = _means(colours, weights, bins)
    palette = colours[_far_apart(colours, weights)]
    for _ in range(_REFINEMENTS):
        palette, _ = _means(colours, weights, _matched(colours, weights, palette)[0])
    return palette.round()


def _far_apart(colours: Array, weights: Array) -> list[int]:
    places = np.ascontiguousarray((colours @ _TO_OPPONENT).T, np.float32)
    gaps, chosen, claims = np.full(len(colours), np.inf), [int(weights.argmax())], np.sqrt(weights)
    while len(chosen) < COLOURS:
        gaps = np.minimum(gaps, np.square(places - places[:, chosen[-1], None]).sum(axis=0))
        chosen.append(int((gaps * claims).argmax()))
    return chosen


def _means(colours: Array, weights: Array, groups: Array) -> tuple[Array, Array]:
    """The colour and the weight of each group that has members."""
    totals = np.bincount(groups, weights)
    sums = np.stack([np.bincount(groups, weights * channel) for channel in colours.T], axis=1)
    return sums[totals > 0] / totals[totals > 0, None], totals[totals > 0]
