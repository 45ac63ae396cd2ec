"""Every kind of still, against Pillow's reading of it."""

import io
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps

import fieldlight
import oracle
from support import ffmpeg, flat, save, scene, shown, write

PICTURE = scene(0, 21, 34, (1, 0.7, 0.4))


def read(path):
    (frame,) = fieldlight.read_frames(path)
    return frame.rgb().astype(int)


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        *(("a.png", mode) for mode in ("RGB", "L", "P", "1", "LA", "RGBA")),
        *(("a.jpg", mode) for mode in ("RGB", "L", "CMYK")),
        *((f"a.{suffix}", "RGB") for suffix in ("tif", "bmp", "webp", "gif", "ppm", "tga")),
        ("a.tif", "CMYK"),
    ],
)
def test_modes_and_formats(name, mode):
    image = Image.fromarray(np.dstack([PICTURE, scene(1, 21, 34)[..., 0]]))
    (image if "A" in mode else image.convert("RGB")).convert(mode).save(name)
    with Image.open(name) as saved:
        expected = Image.alpha_composite(Image.new("RGBA", saved.size, "black"), saved.convert("RGBA"))
    assert abs(read(name) - np.asarray(expected)[..., :3]).max() <= 1


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif"])
def test_all_eight_exif_orientations(name, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(PICTURE).save(name, exif=exif)
    with Image.open(name) as saved:
        assert np.array_equal(read(name), ImageOps.exif_transpose(saved))


@pytest.mark.parametrize(("name", "pixels"), [("a.png", "rgb48be"), ("a.png", "gray16be"), ("a.tif", "rgb48le")])
def test_sixteen_bits_keep_their_precision(name, pixels):
    grey = np.arange(30_000, 31_024, 16, dtype="<u2")
    is_grey = "gray" in pixels
    raw = "-f", "rawvideo", "-pix_fmt", "gray16le" if is_grey else "rgb48le", "-s", "64x1", "-i", "-"
    ffmpeg(*raw, "-pix_fmt", pixels, name, stdin=grey.repeat(1 if is_grey else 3).tobytes())
    fields = shown("rgb", next(fieldlight.read_frames(name)), write("d.yaml", "lc_bits: 12"))
    assert abs(fields.lc[0, 0] - grey / 65535 * 4095).max() <= 1


def test_an_icc_profile_is_applied():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = profile.replace(b"rXYZ", b"....").replace(b"bXYZ", b"rXYZ").replace(b"....", b"bXYZ")
    Image.fromarray(PICTURE).save("a.png", icc_profile=swapped)
    assert oracle.delta_e(oracle.linear(read("a.png")), oracle.linear(PICTURE[..., ::-1])).max() < 1


def test_a_tiff_without_rows_per_strip():
    file = io.BytesIO()
    Image.fromarray(PICTURE).save(file, "tiff")
    tag = struct.pack("<HHI", 278, 4, 1)
    assert tag in file.getvalue()
    assert np.array_equal(read(write("a.tif", file.getvalue().replace(tag, struct.pack("<HHI", 280, 4, 1)))), PICTURE)


def test_numbered_pictures_come_in_the_order_of_their_numbers():
    for number in (8, 9, 10, 12):
        save(flat(number), f"shot {number}.png")
    frames = list(fieldlight.read_frames("shot %d.png", rate=10))
    assert [(frame.time, frame.rgb().max()) for frame in frames] == [(0, 8), (0.1, 9), (0.2, 10), (0.3, 12)]


@pytest.mark.parametrize("name", ["a.gif", "a.webp"])
def test_an_animation_keeps_its_delays(name):
    first, *rest = (Image.fromarray(flat(level)) for level in (20, 120, 220))
    first.save(name, save_all=True, append_images=rest, duration=[100, 300, 50], lossless=True)
    frames = list(fieldlight.read_frames(name))
    assert [frame.time for frame in frames] == pytest.approx([0, 0.1, 0.4])
    assert [frame.rgb().max() for frame in frames] == [20, 120, 220]


def test_a_truncated_picture_gives_its_top(caplog):
    picture = scene(2, 128, 128)
    data = Path(save(picture, "a.jpg")).read_bytes()
    assert abs(read(write("a.jpg", data[: len(data) * 3 // 4])) - picture)[:32].mean() < 5
    assert "truncated" in caplog.text


@pytest.mark.parametrize("size", [(60_000, 60_000), (10_000, 10_000), (17_000, 1)])
def test_a_size_past_the_limit_is_refused_from_the_header(size):
    data = Path(save(PICTURE, "a.png")).read_bytes()
    header = b"IHDR" + struct.pack(">II", *size) + data[24:29]
    with pytest.raises(fieldlight.FieldlightError, match="limit"):
        read(write("a.png", data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]))
