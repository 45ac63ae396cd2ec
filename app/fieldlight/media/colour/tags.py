"""What a file says of its colour, in one form for every reader and container."""

from dataclasses import dataclass

UNSPECIFIED = 2  # In each of ITU-T H.273's tables.

Chromaticity = tuple[float, float]
Chromaticities = tuple[Chromaticity, Chromaticity, Chromaticity, Chromaticity]  # R, G, B, white.


@dataclass(frozen=True)
class ColourTags:
    """A reader fills in all that the file says, and leaves precedence to the `Converter`.

    With no tag, integers are sRGB codes and floats are linear light with white at 1.
    """

    icc: bytes | None = None
    # H.273 code points, as in cICP and nclx.
    primaries: int = UNSPECIFIED
    transfer: int = UNSPECIFIED
    matrix: int = UNSPECIFIED  # Of YCbCr frames only.
    full_range: bool | None = None  # Of the samples as they are handed over.
    gamma: float | None = None  # light = code ** gamma, so about 2.2: the inverse of PNG's gAMA.
    is_film_log: bool = False  # Printing density, as Cineon codes it.
    chromaticities: Chromaticities | None = None
    peak_nits: float | None = None
    is_premultiplied: bool = False
    is_cmyk: bool = False  # The four channels are inks, with 0 for none.
