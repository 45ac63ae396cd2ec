"""A video's frame rate: its header's, unless that is missing or its packets' stamps say otherwise."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import Any

import av
from av.container import InputContainer
from av.video.stream import VideoStream

from fieldlight.media.source import USUAL_RATE
from fieldlight.media.streams.splices import MOST_REORDERED

# Soft telecine stores four frames of film for every five that its header counts.
PULLDOWN = 4 / 5
# Above this, a header's "rate" is only the container's clock.
_FASTEST_IN_A_HEADER = 500
_FASTEST = 1000
_COMMON_RATES = (10, 12, 15, 20, 24000 / 1001, 24, 25, 30000 / 1001, 30, 48, 50, 60000 / 1001, 60, 90, 100, 120, 240)
_SAME_RATE, _MOST_DOUBT = 0.01, 0.1
# A step this many times the usual one is a pause. One as much shorter leads to a packet that shows nothing, as in VP8.
_ODD_STEP = 8
_SHORTEST_PAUSE = 0.5
_FILE_PACKETS, _PIPE_PACKETS, _MOST_BYTES = 600, 24 + MOST_REORDERED, 16 << 20


def header_rate(stream: VideoStream) -> float | None:
    rates = (float(rate or 0) for rate in (stream.average_rate, stream.guessed_rate))
    return next((rate for rate in rates if 0 < rate <= _FASTEST_IN_A_HEADER), None)


def packets_to_time(container: InputContainer, stream: VideoStream, is_file: bool) -> int:
    """How many packets are worth waiting for, before the first frame is shown."""
    stated, kind = header_rate(stream), container.format.name
    # FFmpeg works out an MP4's rate from all of its stamps, and a bare stream of pictures is stamped by its rate.
    if stated and (kind.startswith("mov") or kind.endswith(("pipe", "jpeg", "image2"))):
        return 1
    return _FILE_PACKETS if is_file else _PIPE_PACKETS


def first_packets(packets: Iterator[Any], count: int) -> tuple[list[Any], bool]:
    """And whether they are all that there are."""
    held, size = [], 0
    for packet in packets:
        held.append(packet)
        size += packet.size
        if len(held) >= count or (size > _MOST_BYTES and len(held) >= _PIPE_PACKETS // 2):
            return held, False
    return held, True


def steps_between(packets: Sequence[Any], are_all: bool, time_base: float) -> list[float]:
    """Seconds from each frame to the next."""
    for stamps in ([packet.pts for packet in packets], [packet.dts for packet in packets]):
        if None not in stamps:
            # Frames that are shown between the last few may be stored further on.
            whole = sorted(stamps) if are_all or stamps == sorted(stamps) else sorted(stamps)[:-MOST_REORDERED]
            return [(later - early) * time_base for early, later in pairwise(whole)]
    return [(packet.duration or 0) * time_base for packet in packets]


def rate_of(steps: Sequence[float], stated: float | None, coded: float = 0.0) -> float:
    """The mean rate, leaving out pauses. A likely rate that is near enough stands for it. `coded` is the codec's."""
    usual = median(steps) if steps else 0
    if usual <= 0 or (stated and len(steps) < 2):
        return stated or USUAL_RATE
    steps = [step for step in steps if step < max(_ODD_STEP * usual, _SHORTEST_PAUSE)]
    measured = sum(step > usual / _ODD_STEP for step in steps) / sum(steps)
    # Uneven steps leave it open where the last one should have ended.
    doubt = _SAME_RATE + min((max(steps) - min(steps)) / sum(steps), _MOST_DOUBT)
    if stated and math.isclose(stated, measured, rel_tol=doubt):
        return stated
    for likely in (coded, PULLDOWN * coded, min(_COMMON_RATES, key=lambda rate: abs(rate - measured))):
        if math.isclose(likely, measured, rel_tol=min(doubt, 2 * _SAME_RATE)):
            return float(likely)
    return float(f"{measured:.6g}") if round(measured) <= _FASTEST else stated or USUAL_RATE


def has_a_packet_a_field(stream: VideoStream, packet_rate: float, first_frames: Sequence[av.VideoFrame]) -> bool:
    """H.264 may store any frame as two packets, which its decoder joins. The codec's own rate then counts frames."""
    coded_rate = float(stream.codec_context.framerate or 0)
    if not (any(frame.interlaced_frame for frame in first_frames) and 0 < coded_rate < packet_rate):
        return False
    stamps = [float(frame.pts * (stream.time_base or 0)) for frame in first_frames if frame.pts is not None]
    steps = [later - early for early, later in pairwise(stamps)]
    return stream.codec_context.name == "h264" and all(
        math.isclose(step * coded_rate, 1, rel_tol=0.1) for step in steps
    )
