"""Just enough Matroska (RFC 9559) for one track of key frames, a cluster each.

FFmpeg's muxer holds the last frame back and can't reopen a file. Recordings need both: every frame safe
once it is written, and a resume that needs no second copy on a disk that has just filled up.
"""

import struct
from collections.abc import Sequence
from pathlib import Path

from fieldlight.arrays import Size
from fieldlight.recording.appendable import AppendableFile

_EBML, _DOC_TYPE, _DOC_TYPE_VERSION, _DOC_TYPE_READ_VERSION = 0x1A45DFA3, 0x4282, 0x4287, 0x4285
_SEGMENT, _VOID = 0x18538067, 0xEC
_SEEK_HEAD, _SEEK, _SEEK_ID, _SEEK_POSITION = 0x114D9B74, 0x4DBB, 0x53AB, 0x53AC
_INFO, _TIMESTAMP_SCALE, _MUXING_APP, _WRITING_APP, _DURATION = 0x1549A966, 0x2AD7B1, 0x4D80, 0x5741, 0x4489
_TRACKS, _TRACK_ENTRY, _TRACK_NUMBER, _TRACK_UID, _TRACK_TYPE = 0x1654AE6B, 0xAE, 0xD7, 0x73C5, 0x83
_DEFAULT_DURATION, _CODEC_ID, _CODEC_PRIVATE = 0x23E383, 0x86, 0x63A2
_VIDEO, _PIXEL_WIDTH, _PIXEL_HEIGHT = 0xE0, 0xB0, 0xBA
_CLUSTER, _TIMESTAMP, _SIMPLE_BLOCK = 0x1F43B675, 0xE7, 0xA3
_CUES, _CUE_POINT, _CUE_TIME, _CUE_POSITIONS, _CUE_TRACK, _CUE_CLUSTER = (0x1C53BB6B, 0xBB, 0xB3, 0xB7, 0xF7, 0xF1)

_UNKNOWN_SIZE = (1 << 56) - 1
_KEY_FRAME_OF_TRACK_1 = b"\x81\x00\x00\x80"
_TICKS_PER_SECOND = 1_000_000


def _start(identifier: int, size: int) -> bytes:
    """Sizes always take 8 bytes, so that the head keeps its length when it is rewritten."""
    return identifier.to_bytes((identifier.bit_length() + 7) // 8) + (1 << 56 | size).to_bytes(8)


def _element(identifier: int, *content: bytes | int) -> bytes:
    body = b"".join(part.to_bytes(8) if isinstance(part, int) else part for part in content)
    return _start(identifier, len(body)) + body


_FILE_TYPE = _element(
    _EBML, _element(_DOC_TYPE, b"matroska"), _element(_DOC_TYPE_VERSION, 2), _element(_DOC_TYPE_READ_VERSION, 2)
)
_SEGMENT_START = len(_FILE_TYPE + _start(_SEGMENT, 0))


class MatroskaFile(AppendableFile):
    """Holds FFVHuff packets, `per_frame` of them to a frame."""

    def __init__(self, path: Path, size: Size, extradata: bytes, rate: float, per_frame: int, frames: int) -> None:
        self._per_frame, self._packet_rate = per_frame, rate * per_frame
        bitmap_header = struct.pack("<IiiHH4s20x", 40 + len(extradata), *size, 1, 24, b"FFVH")
        track = _element(
            _TRACK_ENTRY,
            *(_element(identifier, 1) for identifier in (_TRACK_NUMBER, _TRACK_UID, _TRACK_TYPE)),
            _element(_DEFAULT_DURATION, round(1e9 / self._packet_rate)),
            _element(_CODEC_ID, b"V_MS/VFW/FOURCC"),
            _element(_CODEC_PRIVATE, bitmap_header, extradata),
            _element(_VIDEO, _element(_PIXEL_WIDTH, size.width), _element(_PIXEL_HEIGHT, size.height)),
        )
        self._tracks = _element(_TRACKS, track)
        super().__init__(path, self._head(0), frames)
        self._frame_starts = [self.head_size]
        self._find_frames(frames)

    def _head(self, frames: int, cues_at: int = 0, end: int = 0) -> bytes:
        seek = _element(_SEEK, _element(_SEEK_ID, _CUES.to_bytes(4)), _element(_SEEK_POSITION, cues_at))
        index = _element(_SEEK_HEAD, seek)
        info = _element(
            _INFO,
            _element(_TIMESTAMP_SCALE, 10**9 // _TICKS_PER_SECOND),
            *(_element(identifier, b"fieldlight") for identifier in (_MUXING_APP, _WRITING_APP)),
            _element(_DURATION, struct.pack(">d", self._ticks(max(frames, 1) * self._per_frame))),
        )
        segment = _start(_SEGMENT, end - _SEGMENT_START if end else _UNKNOWN_SIZE)
        return _FILE_TYPE + segment + (index if end else _element(_VOID, bytes(len(index) - 9))) + info + self._tracks

    def _ticks(self, packets: int) -> int:
        return round(packets * _TICKS_PER_SECOND / self._packet_rate)

    def _find_frames(self, frames: int) -> None:
        position = self.head_size
        for _ in range(frames):
            for _ in range(self._per_frame):
                start = self.read_at(position, 12)
                if len(start) < 12 or int.from_bytes(start[:4]) != _CLUSTER:
                    raise self.too_short(frames)
                position += 12 + int.from_bytes(start[5:])
            self._frame_starts.append(position)

    def length_with(self, frames: int) -> int:
        return self._frame_starts[frames]

    def set_count(self, frames: int) -> None:
        del self._frame_starts[frames + 1 :]
        self.write_at(0, self._head(frames))

    def add(self, packets: Sequence[memoryview]) -> None:
        first = (len(self._frame_starts) - 1) * self._per_frame
        for number, packet in enumerate(packets, first):
            block = _start(_SIMPLE_BLOCK, len(_KEY_FRAME_OF_TRACK_1) + len(packet)) + _KEY_FRAME_OF_TRACK_1
            opening = _element(_TIMESTAMP, self._ticks(number)) + block
            self.append(_start(_CLUSTER, len(opening) + len(packet)) + opening)
            self.append(packet)
        self._frame_starts.append(self.size)

    def add_index(self) -> None:
        """Lets players seek at once. The file is readable without it."""
        *starts, end = self._frame_starts
        points = (
            _element(
                _CUE_POINT,
                _element(_CUE_TIME, self._ticks(frame * self._per_frame)),
                _element(_CUE_POSITIONS, _element(_CUE_TRACK, 1), _element(_CUE_CLUSTER, start - _SEGMENT_START)),
            )
            for frame, start in enumerate(starts)
        )
        if starts:
            self.append(_element(_CUES, *points))
            self.write_at(0, self._head(len(starts), end - _SEGMENT_START, self.size))
