"""Telling a picture's format from the first bytes of its file."""

import re

HEAD_BYTES = 64

_SIGNATURES = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "BMP": rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
    "GIF": rb"GIF8[79]a",
    "WebP": rb"RIFF.{4}WEBP",
    "JPEG XL": rb"\xff\x0a|\x00\x00\x00\x0cJXL \r\n\x87\n",
    "JPEG 2000": rb"\xff\x4f\xff\x51|\x00\x00\x00\x0cjP  \r\n\x87\n",
    "Netpbm": rb"P[1-7Ff]\s+[\d#W]",
    "QOI": rb"qoif",
    "OpenEXR": rb"\x76\x2f\x31\x01",
    "DPX": rb"SDPX|XPDS",
    "Cineon": rb"\x80\x2a\x5f\xd7|\xd7\x5f\x2a\x80",
}
# AVIF comes first, since its files carry HEIF's brands too.
_BRANDS = {
    "AVIF": {b"avif", b"avis"},
    "HEIF": {b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"mif2", b"msf1"},
}

CAMERA_RAW = "a camera raw file", "Develop it to a TIFF first, as with `dcraw_emu -w -6 -T FILE` or darktable"
_UNREADABLE = {
    rb"II\*\x00.{4}CR|.{4}ftypcrx |II\x1a\x00{3}HEAPCCDR|FUJIFILMCCD-RAW|IIR[OS]|MMOR|IIU\x00|\x00MRM|FOVb": CAMERA_RAW,
    rb"%PDF-": ("a PDF document", "Render a page first, as with `pdftoppm -png -singlefile FILE page`"),
    rb"%!PS|\xc5\xd0\xd3\xc6": ("a PostScript drawing", "Render it first, as with `magick FILE picture.png`"),
    rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<(!DOCTYPE )?svg[\s>]": (
        "an SVG drawing",
        "Render it first, as with `rsvg-convert FILE -o picture.png`",
    ),
    rb"gimp xcf ": ("a GIMP document", "Export it from GIMP as a PNG"),
    rb"II\xbc[\x00\x01]": ("a JPEG XR picture", "Convert it first, as with `JxrDecApp -i FILE -o picture.tif`"),
    rb"AT&TFORM": ("a DjVu document", "Render a page first, as with `ddjvu -format=tiff -page=1 FILE page.tif`"),
}
# An SVG's first element may follow a long comment.
UNREADABLE_HEAD_BYTES = 2048


def is_picture(head: bytes) -> bool:
    """Whether a file that starts with these `HEAD_BYTES` bytes is a picture, still or animated."""
    return picture_format(head) is not None


def picture_format(head: bytes) -> str | None:
    if head[4:8] == b"ftyp":
        end = min(int.from_bytes(head[:4]), len(head))
        brands = {head[start : start + 4] for start in range(8, end, 4)}
        return next((name for name, known in _BRANDS.items() if brands & known), None)
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, head, re.S)), None)


def unreadable_format(head: bytes) -> tuple[str, str] | None:
    """What the file is and how to convert it, if it is of a known format that has no reader here."""
    return next((known for signature, known in _UNREADABLE.items() if re.match(signature, head, re.S)), None)
