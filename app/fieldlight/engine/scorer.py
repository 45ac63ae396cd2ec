"""Scores candidate D colours on samples of one frame."""

import math

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.interface import Pending
from fieldlight.control.roles import Kinds, Role, slots_of
from fieldlight.engine.memo import Memo
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs

_RUN = 13
# So the cost does not grow with the picture. At 1080p, a band under three rows high can fall between the runs.
_MOST_RUNS = 512
_MOST_RUNS_IN_A_ROW = 24
_CANDIDATES = 8
_ROUNDS_KEPT = 64
_NEARLY_BRIGHTEST = 0.95


class GpuScorer:
    """All candidates see the same samples, so that sampling noise cancels when they are compared."""

    def __init__(self, gpu: Gpu, source: Inputs, picture: Size, kinds: Kinds, shift: int) -> None:
        self._gpu, self._scores = gpu, Memo(_ROUNDS_KEPT)
        across = min(math.ceil(picture.width / (_RUN * shift)), _MOST_RUNS_IN_A_ROW)
        self._runs = Size(across, min(picture.height, _MOST_RUNS // across))
        spacing = picture.width / across, picture.height / self._runs.height
        inputs = source | Inputs({"picture_size": picture, "run_spacing": spacing, "shift": shift}, {"RUN": _RUN})
        target = gpu.images.target(Size(across * (_RUN + 3), self._runs.height), outputs=2)
        samples = gpu.draw("engine/search_samples", inputs, target)
        (mixed,) = slots_of(kinds, Role.CHOSEN)
        self._inputs = Inputs(
            {
                "sample_colours": samples.output(0),
                "sample_luv": samples.output(1),
                "slot_primaries": np.array([kind.colour for kind in kinds]).T,
                "working_to_srgb": source.uniforms["working_to_srgb"],
            },
            {"RUN": _RUN, "MIXED_SLOT": mixed},
        )

    def score(self, candidates: Array) -> Pending:
        return self._scores.get(candidates.tobytes(), lambda: self._score(candidates))

    def _score(self, candidates: Array) -> Pending:
        gpu, samples = self._gpu, self._runs.area * _RUN
        target = gpu.images.target(Size(self._runs.width * _CANDIDATES, self._runs.height), outputs=2)
        runs = gpu.draw("engine/search_scores", self._inputs | Inputs({"candidates": candidates}), target)

        def costs(by_run: Array) -> Array:
            # There are so few that adding them here is quicker than another pass.
            distances, luminances = by_run.reshape(2, -1, _CANDIDATES, 4).sum(axis=1)
            # Samples can't tell which of two near-equal fields is the anchor, so assume the worse.
            may_anchor = luminances >= _NEARLY_BRIGHTEST * luminances.max(axis=1, keepdims=True)
            return (distances * may_anchor).max(axis=1) / samples

        return Download(gpu, [runs], costs)
