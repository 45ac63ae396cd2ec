"""All that a file can declare about its picture, and what is done about each.

Whatever changes the picture is honoured, or else named in a warning or a refusal.
"""

import logging
import math
import struct
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError

_log = logging.getLogger(__name__)

SideData = dict[str, bytes]


class Verdict(Enum):
    HONOUR = auto()
    WARN = auto()
    REFUSE = auto()
    NO_EFFECT = auto()  # on the picture that a flat SDR display should show


HONOUR, WARN, REFUSE, NO_EFFECT = Verdict


class Shape(NamedTuple):
    stored: Size
    pixel_aspect: float


class Decision(NamedTuple):
    verdict: Verdict
    words: str  # for the user if it warns or refuses, and otherwise where or why
    # Whether these bytes of side data ask for anything but the plain picture.
    applies: Callable[[bytes, Shape], bool] | None = None


def _packs_two_views(stereo: bytes, _: Shape) -> bool:
    """FFmpeg's types 1 to 7 do. With 0, or a second view in a layer of its own, the frame is one whole view."""
    return 1 <= int(struct.unpack_from("i", stereo)[0]) <= 7


def _is_curved(mapping: bytes, _: Shape) -> bool:
    rectilinear = 4
    return bool(struct.unpack_from("i", mapping)[0] != rectilinear)


def _has_bars(active_format: bytes, shape: Shape) -> bool:
    """By the codes of ETSI TS 101 154. Code 4 means wider than 16:9."""
    aspects = {2: 16 / 9, 3: 14 / 9, 4: 2.0, 9: 4 / 3, 10: 16 / 9, 11: 14 / 9, 13: 4 / 3, 14: 16 / 9, 15: 16 / 9}
    whole = shape.stored.width * shape.pixel_aspect / shape.stored.height
    return not math.isclose(aspects.get(active_format[0], whole), whole, rel_tol=0.05)


def _picks_a_window(pan_scan: bytes, shape: Shape) -> bool:
    """Every MPEG-2 frame has one, in sixteenths of a pixel. Most are empty, or trim only the edges."""
    window = struct.unpack_from("2i", pan_scan, 4)
    return any(0 < side / 16 < 0.95 * whole for side, whole in zip(window, shape.stored, strict=True))


def _is_askew(matrix: bytes, _: Shape) -> bool:
    a, b = map(abs, struct.unpack_from("2i", matrix))
    return bool(min(a, b) > 0.01 * max(a, b))


_ONE_CURVE = "is not applied; one tone curve serves all its scenes"

DECISIONS = {
    # A frame's side data, by PyAV's names. FFmpeg copies a container's to each frame.
    "DISPLAYMATRIX": Decision(WARN, "its rotation is rounded to a quarter turn", _is_askew),  # honoured otherwise
    "ICC_PROFILE": Decision(HONOUR, "colour/precedence.py"),
    "CONTENT_LIGHT_LEVEL": Decision(HONOUR, "the peak of the tone curve"),
    "MASTERING_DISPLAY_METADATA": Decision(HONOUR, "the peak of the tone curve"),
    "DOVI_METADATA": Decision(HONOUR, "tells which kind of Dolby Vision, below, a stream has"),
    "DOVI_RPU_BUFFER": Decision(NO_EFFECT, "the same, unparsed"),
    "EXIF": Decision(HONOUR, "FFmpeg makes a display matrix of its orientation"),
    "STEREO3D": Decision(
        WARN,
        "it is stereo 3D, and both eyes' views are shown as they are stored. Take one with FFmpeg's stereo3d filter",
        _packs_two_views,
    ),
    "SPHERICAL": Decision(
        WARN, "it is spherical video, and is shown unwrapped. Take a flat view with FFmpeg's v360 filter", _is_curved
    ),
    "AFD": Decision(
        WARN, "its active format description (AFD) marks bars, which count as picture here. Crop them first", _has_bars
    ),
    "PANSCAN": Decision(WARN, "its pan-scan window is not applied; the whole picture is shown", _picks_a_window),
    # A decoder that has added the grain attaches none.
    "FILM_GRAIN_PARAMS": Decision(WARN, "its film grain is not added"),
    "DYNAMIC_HDR_PLUS": Decision(WARN, f"its HDR10+ metadata {_ONE_CURVE}"),
    "DYNAMIC_HDR_VIVID": Decision(WARN, f"its HDR Vivid metadata {_ONE_CURVE}"),
    "LCEVC": Decision(WARN, "its LCEVC enhancement is not applied; the coarser base picture is shown"),
    "AMBIENT_VIEWING_ENVIRONMENT": Decision(NO_EFFECT, "describes the room in which it was graded"),
    "A53_CC": Decision(NO_EFFECT, "captions, like subtitles, are shown only on request"),
    **dict.fromkeys(("VIEW_ID", "3D_REFERENCE_DISPLAYS"), Decision(NO_EFFECT, "the base view is a whole picture")),
    **dict.fromkeys(("GOP_TIMECODE", "S12M_TIMECODE", "SEI_UNREGISTERED"), Decision(NO_EFFECT, "labels")),
    **dict.fromkeys(
        ("MOTION_VECTORS", "REGIONS_OF_INTEREST", "VIDEO_ENC_PARAMS", "VIDEO_HINT", "DETECTION_BBOXES"),
        Decision(NO_EFFECT, "for encoders and analysis"),
    ),
    **dict.fromkeys(
        ("MATRIXENCODING", "DOWNMIX_INFO", "REPLAYGAIN", "SKIP_SAMPLES", "AUDIO_SERVICE_TYPE"),
        Decision(NO_EFFECT, "sound"),
    ),
    # The fields of frames, streams and headers.
    "matrix, range, transfer and primaries": Decision(HONOUR, "colour/precedence.py, which names those it can't read"),
    "chroma siting": Decision(HONOUR, "colour/hidden_tags.py"),
    "alpha mode": Decision(HONOUR, "colour/hidden_tags.py"),
    "crop": Decision(HONOUR, "colour/stream_tags.py"),
    "pixel aspect": Decision(HONOUR, "convert.py"),
    "field order": Decision(HONOUR, "streams/interlace.py"),
    "frame rate": Decision(HONOUR, "streams/rates.py, unless the stamps disagree"),
    "DPX orientation and printing density": Decision(HONOUR, "colour/headers.py"),
    "gain map": Decision(NO_EFFECT, "brightens the picture on HDR displays"),
    "change of aspect": Decision(WARN, "its aspect changes part of the way, and is stretched to the first frame's"),
    "unnamed log": Decision(
        WARN, "its log coding is read as Cineon's printing density. If it is a camera's own curve, grade it first"
    ),
    "FFmpeg's linear DPX": Decision(
        WARN,
        "it is tagged linear, as FFmpeg tags DPX files whatever they hold; reading it as sRGB. "
        "If it does hold linear light, give --input-transfer linear",
    ),
    "Dolby Vision over a base layer": Decision(WARN, "its {} is not applied; the base layer is shown"),
    "Dolby Vision alone": Decision(
        REFUSE,
        "it is {}, which has no base layer in ordinary colours. Use an HDR10, HLG or SDR version, or convert it "
        "with `ffmpeg -i FILE -vf libplacebo=colorspace=bt709:color_primaries=bt709:color_trc=bt709 new.mkv`. "
        "If the tag is wrong, give --input-matrix",
    ),
}
_NAMED = {name for name, decision in DECISIONS.items() if decision.verdict in (WARN, REFUSE)}


class Declarations:
    """Acts on those of one input, which is warned about each once."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._unsaid = set(_NAMED)

    def check(self, side_data: SideData, shape: Shape) -> None:
        for kind in side_data:
            if kind in self._unsaid and (
                (applies := DECISIONS[kind].applies) is None or applies(side_data[kind], shape)
            ):
                self.declare(kind)

    def declare(self, kind: str, detail: str = "") -> None:
        if kind in self._unsaid:
            message = f"{self._name}: {DECISIONS[kind].words.format(detail)}"
            if DECISIONS[kind].verdict is REFUSE:
                raise FieldlightError(message)
            self._unsaid.remove(kind)
            _log.warning("%s", message)
