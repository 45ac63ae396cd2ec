"""The one rule that turns a picture's colour tags, and the user's flags, into a `Coding`.

The transfer and the primaries each come from the first of these that gives them: the flags, the code points of PQ
or HLG, an ICC profile, other code points, a gamma and chromaticities. Failing all, the picture is sRGB.
"""

import logging
from dataclasses import replace
from typing import TYPE_CHECKING

import av
import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.media import frames
from fieldlight.media.colour.coding import PRIMARIES, USUAL_PEAK_NITS, Coding, Matrix3, as_matrix3, to_srgb_matrix
from fieldlight.media.colour.tags import UNSPECIFIED, Chromaticities, ColourTags
from fieldlight.media.source import InputOptions

if TYPE_CHECKING:
    from fieldlight.media.colour.icc import Profile

_log = logging.getLogger(__name__)

# ITU-T H.273 code points. The curves of SDR video are all read as sRGB's, and its SD primaries as BT.709's.
_HDR_TRANSFERS = {16: "pq", 18: "hlg"}
_TRANSFERS: dict[int, str | float] = {
    **dict.fromkeys((1, 4, 5, 6, 7, 11, 12, 13, 14, 15), "srgb"),
    **{8: "linear", 17: 2.6, **_HDR_TRANSFERS},
}
_LOG_TRANSFERS = (9, 10)
_ILLUMINANT_C = (0.310, 0.316)
_SD_CHROMATICITIES = (
    ((0.67, 0.33), (0.21, 0.71), (0.14, 0.08), _ILLUMINANT_C),
    ((0.64, 0.33), (0.29, 0.60), (0.15, 0.06), colorimetry.D65),
    ((0.63, 0.34), (0.31, 0.595), (0.155, 0.07), colorimetry.D65),
    ((0.63, 0.34), (0.295, 0.605), (0.155, 0.077), colorimetry.D65),
)
_PRIMARIES: dict[int, str | Matrix3] = {
    **dict.fromkeys((1, 4, 5, 6, 7, 22), "bt709"),
    8: as_matrix3(to_srgb_matrix(((0.681, 0.319), (0.243, 0.692), (0.145, 0.049)), _ILLUMINANT_C)),
    9: "bt2020",
    10: as_matrix3(colorimetry.xyz_to_srgb_matrix((1 / 3, 1 / 3))),
    11: "dci-p3",
    12: "display-p3",
}
_MATRICES = {
    **{1: "bt709", 4: "fcc", 5: "bt601", 6: "bt601", 7: "smpte240m", 8: "ycgco", 9: "bt2020"},
    **{10: "bt2020-cl", 14: "ictcp"},
}
_IDENTITY, _DERIVED, _DERIVED_CONSTANT = 0, 12, 13
_MATRIX_NAMES = {
    10: "BT.2020 constant luminance with an HDR transfer",
    11: "SMPTE ST 2085 (Y'D'zD'x)",
    12: "derived from these primaries",
    13: "constant luminance derived from these primaries",
    14: "ICtCp without PQ or HLG",
    15: "IPT-C2",
    16: "YCgCo-Re",
    17: "YCgCo-Ro",
}
# Gammas that stand for "an ordinary picture". FFmpeg writes the second into the frames that it saves from video.
_ORDINARY_GAMMAS = ((2.15, 2.25), (1.955, 1.965))


class Interpreter:
    """Reads the tags of one input, which is warned about once."""

    def __init__(self, name: str, options: InputOptions) -> None:
        self._name, self._options = name, options
        self._untagged_matrix = ""
        self._last_profile: tuple[bytes, Profile | None] = b"", None
        self._warnings: set[str] = set()

    def interpret(self, frame: av.VideoFrame, tags: ColourTags, is_grey: bool) -> tuple[Coding, "Profile | None"]:
        """The coding, and a profile that must still be applied if the shader can't stand in for it."""
        options = self._options
        profile = None if tags.transfer in _HDR_TRANSFERS else self._profile(tags, ("RGB", "GRAY")[: 1 + is_grey])
        if profile and profile.code_points[1] in _HDR_TRANSFERS:
            tags = replace(tags, primaries=profile.code_points[0], transfer=profile.code_points[1])
            profile = None
        transfer = options.transfer or (profile and profile.transfer) or self._transfer(tags)
        is_hdr = transfer in _HDR_TRANSFERS.values()
        primaries = options.primaries or (profile and profile.primaries) or _primaries(tags)
        matrix = self._matrix(frame, tags, is_hdr) if frames.is_ycbcr(frame.format) else None
        is_wide = is_hdr or matrix in ("bt2020", "bt2020-cl")
        full_range = matrix is None if tags.full_range is None else tags.full_range
        peak_nits = tags.peak_nits if transfer == "pq" and 100 <= (tags.peak_nits or 0) <= 10_000 else None
        coding = Coding(
            matrix=matrix,
            full_range=options.range == "full" if options.range else full_range,
            transfer=transfer,
            primaries=primaries or ("bt2020" if is_wide else "bt709"),
            clips_gamut=profile is not None and not options.primaries,
            peak_nits=peak_nits or USUAL_PEAK_NITS,
        )
        is_settled = profile is None or profile.transfer or options.transfer or options.primaries
        return coding, None if is_settled else profile

    def inks_to_srgb(self, inks: Array, tags: ColourTags) -> Array:
        if inks.dtype.kind == "f":
            inks = (np.nan_to_num(inks).clip(0, 1) * 255).round().astype(np.uint8)
        if profile := self._profile(tags, ("CMYK",)):
            return profile.to_srgb(inks)
        top = np.iinfo(inks.dtype).max
        return ((top - inks[..., :3]) * ((top - inks[..., 3:]) / np.float32(top)) + 0.5).astype(inks.dtype)

    def _profile(self, tags: ColourTags, spaces: tuple[str, ...]) -> "Profile | None":
        if not tags.icc:
            return None
        # Pillow is slow to import, and most video doesn't need it.
        from fieldlight.media.colour.icc import BrokenProfile, Profile

        if tags.icc != self._last_profile[0]:
            try:
                self._last_profile = tags.icc, Profile(tags.icc)
            except BrokenProfile as error:
                self._last_profile = tags.icc, None
                self._warn(f"its ICC profile can't be used ({error}); reading it without")
        profile = self._last_profile[1]
        if profile and profile.space not in spaces:
            self._warn(f"its ICC profile is for {profile.space} pictures, which this is not; reading it without")
            return None
        return profile

    def _transfer(self, tags: ColourTags) -> str | float:
        if tags.is_film_log:
            return "cineon"
        if tags.transfer in _TRANSFERS:
            return _TRANSFERS[tags.transfer]
        if tags.transfer in _LOG_TRANSFERS:
            self._warn("its logarithmic transfer is read as sRGB, so it will look pale. Grade it first")
        if tags.gamma is None or any(low <= tags.gamma <= high for low, high in _ORDINARY_GAMMAS):
            return "srgb"
        if not 0.1 <= tags.gamma <= 10:
            self._warn(f"its gamma of {tags.gamma:g} can't be right; reading it as sRGB")
            return "srgb"
        return tags.gamma

    def _matrix(self, frame: av.VideoFrame, tags: ColourTags, is_hdr: bool) -> str:
        if self._options.matrix:
            return self._options.matrix
        if not self._untagged_matrix:
            is_hd = frame.width >= 1280 or frame.height > 576
            self._untagged_matrix = "bt2020" if is_hdr else "bt709" if is_hd else "bt601"
        code, primaries = tags.matrix, _PRIMARIES.get(tags.primaries, "bt709")
        matrix = _MATRICES.get(code)
        if code == _IDENTITY and "444" in frame.format.name:
            matrix = "gbr"
        elif code == _DERIVED and isinstance(primaries, str):
            matrix = primaries if tags.primaries not in (4, 5, 6, 7, 22) else None
        elif code == _DERIVED_CONSTANT and primaries == "bt2020":
            matrix = "bt2020-cl"
        if matrix and (matrix, is_hdr) not in (("ictcp", False), ("bt2020-cl", True)):
            return matrix
        if code not in _MATRIX_NAMES:
            return self._untagged_matrix
        raise FieldlightError(
            f"{self._name}: its colour matrix, {_MATRIX_NAMES[code]} (H.273 code {code}), can't be read. "
            "Convert it to BT.709, as with `ffmpeg -i FILE -vf zscale=matrix=709 new.mkv` or in the program that "
            "made it. If the tag is wrong, give --input-matrix"
        )

    def _warn(self, problem: str) -> None:
        if problem not in self._warnings:
            self._warnings.add(problem)
            _log.warning("%s: %s", self._name, problem)


def linear_unless_tagged(tags: ColourTags) -> ColourTags:
    """The tags of float samples."""
    return replace(tags, gamma=1.0) if tags.transfer == UNSPECIFIED and tags.gamma is None else tags


def _primaries(tags: ColourTags) -> str | Matrix3 | None:
    if tags.primaries in _PRIMARIES or tags.chromaticities is None:
        return _PRIMARIES.get(tags.primaries)
    return _from_chromaticities(tags.chromaticities)


def _from_chromaticities(points: Chromaticities) -> str | Matrix3 | None:
    """Those that have a code point are read as it is. None if they make no colour space."""
    known = [(name, (*primaries, white)) for name, (primaries, white) in PRIMARIES.items()]
    for name, named_points in (*known, *(("bt709", sd) for sd in _SD_CHROMATICITIES)):
        if np.allclose(points, named_points, rtol=0, atol=0.002):
            return name
    try:
        matrix = to_srgb_matrix(points[:3], points[3])
    except (ZeroDivisionError, np.linalg.LinAlgError):
        return None
    return as_matrix3(matrix) if abs(matrix).max() < 100 else None
