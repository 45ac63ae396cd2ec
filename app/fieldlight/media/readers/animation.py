"""An animated picture as a source."""

import logging
from bisect import bisect_right
from itertools import accumulate

from fieldlight.media.convert import Converter
from fieldlight.media.readers.decoded import Animation
from fieldlight.media.readers.dispatch import Undecodable, decoding
from fieldlight.media.source import TIME_TOLERANCE, InputOptions, Pictures, Source
from fieldlight.wording import counted

_log = logging.getLogger(__name__)


class AnimationSource(Source):
    def __init__(self, name: str, animation: Animation, options: InputOptions) -> None:
        count = len(animation.delays)
        delays = [1 / options.rate] * count if options.rate else animation.delays
        *self._times, duration = (round(time, 9) for time in accumulate(delays, initial=0.0))
        self.name = name
        self.rate = options.rate or round(count / duration, 6)
        self.duration = duration
        self.frame_count = count
        self._animation = animation
        self._converter = Converter(name, options)

    def pictures(self, start: float = 0.0) -> Pictures:
        first = max(0, bisect_right(self._times, start + TIME_TOLERANCE) - 1)
        frames = self._animation.frames_from(first)
        for index, time in enumerate(self._times[first:], first):
            try:
                with decoding(self.name, "animated"):
                    samples, tags, orientation = next(frames)
            except Undecodable:
                if index == first:
                    raise
                _log.warning("%s is damaged or truncated; using its first %s", self.name, counted(index, "frame"))
                return
            yield self._converter.convert_samples(samples, tags, time, orientation)
