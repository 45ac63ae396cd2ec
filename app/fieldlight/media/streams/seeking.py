"""Finding a place in a file: by FFmpeg's own seeking where that is exact, and otherwise by skimming its packets."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice, pairwise
from pathlib import Path
from statistics import median
from typing import Any

import av
from av.container import InputContainer

from fieldlight.media.streams.container import main_video_stream, open_container
from fieldlight.media.streams.splices import LONGEST_BROADCAST_GAP, may_jump, spliced

_NO_STAMPS = 0x80  # AVFMT_NOTIMESTAMPS
# A file up to this size is skimmed in a fraction of a second.
_ALWAYS_SKIMMED_BYTES = 128 << 20
_MOST_HELD_BYTES = 64 << 20
_EVEN_PROBES, _HALVED_PROBES = 64, 8
_PROBE_PACKETS = 50
# A stretch that takes this many times as long as its bytes usually do may hide a jump.
_SUSPECT_PACE = 4


def has_no_stamps(container: InputContainer) -> bool:
    return bool(container.format.flags & _NO_STAMPS)


def must_skim(container: InputContainer, path: Path) -> bool:
    """Whether a stamp's time can be known only from the packets before it."""
    if not may_jump(container):
        return has_no_stamps(container)
    status = path.stat()
    return status.st_size <= _ALWAYS_SKIMMED_BYTES or not _runs_evenly(path, status.st_size, status.st_mtime)


@lru_cache(maxsize=8)
def _runs_evenly(path: Path, size: int, _modified: float) -> bool:
    """Whether samples of a long file show no splice. They lie closer at the ends, where short parts are joined on.

    A splice that moves the clock by less than the time between samples can be missed, and shifts times after a seek.
    """
    stride = size // _EVEN_PROBES
    near = [stride >> halvings for halvings in range(1, _HALVED_PROBES)]
    places = sorted({*range(0, size - stride + 1, stride), *near, *(size - distance for distance in near)})
    found = {}
    with open_container(str(path), path) as container:
        stream = main_video_stream(container, str(path))
        try:
            for place in places:
                container.seek(place, unsupported_byte_offset=True)
                for packet in islice(container.demux(stream), _PROBE_PACKETS):
                    if packet.dts is not None and packet.pos is not None:
                        found[packet.pos] = float(packet.dts * packet.time_base)
                        break
        except (av.FFmpegError, IndexError):
            return False
    steps = [(later[0] - early[0], later[1] - early[1]) for early, later in pairwise(sorted(found.items()))]
    if len(steps) < _EVEN_PROBES // 2:
        return False
    pace = median(seconds / length for length, seconds in steps)
    return all(0 <= seconds <= max(LONGEST_BROADCAST_GAP, _SUSPECT_PACE * pace * length) for length, seconds in steps)


def from_key_frame(packets: Iterator[Any], stamp: int) -> Iterator[Any]:
    """The packets from the last key frame that is shown by `stamp`, or none if they begin after it."""
    held: list[Any] = []
    size = 0
    for packet in packets:
        if packet.is_keyframe and packet.pts is not None and packet.pts <= stamp:
            held, size = [packet], 0
        elif held:
            held.append(packet)
            size += packet.size
        if size > _MOST_HELD_BYTES or (packet.dts is not None and packet.dts > stamp):
            break
    if held:
        yield from held
        yield from packets


def last_moment(name: str, path: Path) -> float | None:
    """When the picture ends, in seconds on the clock of `spliced`."""
    end = None
    with open_container(name, path) as container, suppress(av.FFmpegError, IndexError):
        stream = main_video_stream(container, name)
        for packet in spliced(container, stream, container.demux(stream)):
            length = float((packet.duration or 0) * packet.time_base)
            if packet.pts is not None:
                finish = float(packet.pts * packet.time_base) + length
                end = finish if end is None else max(end, finish)
            elif end is not None:
                end += length
    return end
