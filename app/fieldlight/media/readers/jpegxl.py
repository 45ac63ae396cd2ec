"""JPEG XL, still or animated. libjxl blends the frames and turns them upright."""

import logging
from dataclasses import replace
from functools import partial
from pathlib import Path

import imagecodecs
import numpy as np

from fieldlight import limits
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.readers import boxes, libjxl
from fieldlight.media.readers.decoded import USUAL_DELAY, Animation, Decoded, Frames, unreadable

_log = logging.getLogger(__name__)

_GREY, _D65, _GAMMA, _PQ = 1, 1, 65535, 16
# libjxl's white point and primaries, as H.273's primaries.
_PRIMARIES = {(_D65, 1): 1, (_D65, 9): 9, (_D65, 11): 12, (11, 11): 11}
_ASPECTS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))


def read(path: Path, name: str) -> Decoded | Animation:
    data = path.read_bytes()
    if not libjxl.IS_REACHABLE:
        return _without_tags(data, name)
    ticks = []
    with libjxl.Decoder(data, libjxl.BASIC_INFO | libjxl.COLOUR_ENCODING | libjxl.FRAME) as decoder:
        for event in decoder.events():
            if event == libjxl.BASIC_INFO:
                info = decoder.basic_info()
                limits.check_picture_size(info.width, info.height, name)
            elif event == libjxl.COLOUR_ENCODING:
                tags = replace(_tags(decoder.colour(), info), is_premultiplied=bool(info.is_premultiplied))
            else:
                ticks.append(decoder.frame_ticks())
    if tags.icc and tags.icc[16:20] == b"CMYK":
        raise unreadable(name, "a CMYK JPEG XL picture")
    delays = [count * info.seconds / info.ticks if count else USUAL_DELAY for count in ticks]
    return Animation(delays, partial(_frames_from, data, info, tags))


def _tags(colour: libjxl.ColourEncoding | bytes, info: libjxl.BasicInfo) -> ColourTags:
    if isinstance(colour, bytes):
        return ColourTags(icc=colour)
    if colour.transfer == _GAMMA:
        tags = ColourTags(gamma=1 / colour.gamma)
    else:
        tags = ColourTags(transfer=colour.transfer, peak_nits=info.peak_nits if colour.transfer == _PQ else None)
    if colour.space == _GREY:
        return tags
    if primaries := _PRIMARIES.get((colour.white_point, colour.primaries)):
        return replace(tags, primaries=primaries)
    red, green, blue, white = ((x, y) for x, y in (colour.red, colour.green, colour.blue, colour.white))
    return replace(tags, chromaticities=(red, green, blue, white))


def _frames_from(data: bytes, info: libjxl.BasicInfo, tags: ColourTags, first: int) -> Frames:
    # A lossy file has no depth of its own, and may come out as linear light.
    is_shallow = info.bits <= 8 and info.uses_original_profile
    sample = np.float32 if info.exponent_bits else np.uint8 if is_shallow else np.uint16
    shape = info.height, info.width, info.colour_channels + bool(info.alpha_bits)
    with libjxl.Decoder(data, libjxl.FULL_IMAGE) as decoder:
        decoder.skip(first)
        for event in decoder.events():
            if event == libjxl.NEEDS_BUFFER:
                samples = np.empty(shape, sample)
                decoder.decode_into(samples)
            else:
                yield Decoded(samples, tags)


def _without_tags(data: bytes, name: str) -> Decoded:
    limits.check_picture_size(*_stored_size(data), name)
    _log.warning("%s: on this system JPEG XL gives only its first frame, without its colour tags", name)
    samples = np.atleast_3d(imagecodecs.jpegxl_decode(data, index=0))
    return Decoded(samples.astype(np.float32) if samples.dtype.kind == "f" else samples, ColourTags())


def _stored_size(data: bytes) -> tuple[int, int]:
    """The header's first field, whose bits run from the lowest."""
    file = memoryview(data)
    stream = file if data[0] else boxes.find(file, b"jxlc") or boxes.find(file, b"jxlp")[4:]
    bits = int.from_bytes(stream[2:12], "little")

    def take(count: int) -> int:
        nonlocal bits
        bits, value = divmod(bits, 2**count)
        return value

    def side() -> int:
        return 8 * (1 + take(5)) if is_small else 1 + take((9, 13, 18, 30)[take(2)])

    is_small = take(1)
    height = side()
    if aspect := take(3):
        across, down = _ASPECTS[aspect - 1]
        return height * across // down, height
    return side(), height
