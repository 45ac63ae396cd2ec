"""What holds for all picture formats: animations, sequences, names and refusals."""

import contextlib
import io
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile
from PIL import Image

import fieldlight
from fieldlight.media.readers.images import image_source
from fieldlight.media.readers.signatures import HEAD_BYTES, is_picture
from fieldlight.media.source import InputOptions
from picture_files import DEEP, PICTURE, decoded, levels, png, run, seen
from support import encode, flat, write

DELAYS = [100, 300, 50, 50]
COLOURS = [(200, 40, 40), (40, 200, 40), (40, 40, 200), (120, 120, 120)]


def animation(kind, alpha=255):
    first, *rest = (Image.new("RGBA", (32, 24), (*colour, alpha)) for colour in COLOURS)
    options = {"lossless": True, "quality": 100, "speed": 10}
    first.save("a", "png" if kind == "jxl" else kind, save_all=True, append_images=rest, duration=DELAYS, **options)
    if kind == "jxl":
        run("cjxl", "a", "a.jxl", "-d", 0, "-e", 1)
        return Path("a.jxl")
    return Path("a")


def still(kind, picture=PICTURE):
    file = io.BytesIO()
    if kind == "jxl":
        return imagecodecs.jpegxl_encode(picture, lossless=True, effort=1)
    if kind == "heif":
        pillow_heif.from_pillow(Image.fromarray(picture)).save(file, quality=95)
    elif kind == "tiff":
        tifffile.imwrite(file, picture.astype(np.uint16) * 257, tile=(16, 16), compression="zlib")
    else:
        Image.fromarray(picture).save(file, kind, quality=95)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["webp", "avif", "jxl"])
def test_an_animation_has_its_own_times_and_seeks(kind):
    path = animation(kind)
    source = image_source(path, InputOptions())
    assert (source.frame_count, source.duration, source.rate) == pytest.approx((4, 0.5, 8))
    frames = list(fieldlight.read_frames(path))
    assert [frame.time for frame in frames] == pytest.approx([0, 0.1, 0.4, 0.45])
    assert abs(np.array([frame.rgb()[9, 9] for frame in frames], int) - COLOURS).max() <= 2
    whole = list(source.pictures())
    for start, index in [(0.1, 1), (0.39, 1), (0.4, 2), (0.05, 0), (9, 3)]:
        picture = next(source.pictures(start))
        assert picture.time == whole[index].time
        assert np.array_equal(picture.main, whole[index].main)
    assert [frame.time for frame in fieldlight.read_frames(path, rate=2)] == [0, 0.5, 1, 1.5]


@pytest.mark.parametrize("kind", ["webp", "avif", "jxl"])
def test_an_animation_keeps_its_alpha(kind):
    assert abs(255 * levels(decoded(animation(kind, 100)).samples) - (*COLOURS[0], 100)).max() <= 2


def test_an_animated_avif_keeps_its_depth_and_tags():
    lossless = "--min", 0, "--max", 0, "--minalpha", 0, "--maxalpha", 0
    run("avifenc", "-s", 10, "-d", 12, *lossless, "--cicp", "9/16/9", png(DEEP), png(DEEP[::-1], "b.png"), "a.avif")
    samples, tags, _ = decoded("a.avif")
    assert (tags.primaries, tags.transfer) == (9, 16)
    assert abs(levels(samples) - levels(DEEP)).max() < 0.001


def test_a_sequence_is_read_by_content_whatever_its_suffix():
    kinds = ["heif", "avif", "jxl", "tiff", "webp", "png"]
    for number, kind in enumerate(kinds, 1):
        write(f"{number}.jpg", still(kind, flat(40 * number)))
    frames = fieldlight.read_frames("%d.jpg")
    assert [int(frame.rgb().max()) for frame in frames] == pytest.approx([40, 80, 120, 160, 200, 240], abs=2)


def test_pictures_are_told_from_videos_by_their_first_bytes():
    for kind in ("heif", "avif", "jxl", "tiff", "webp", "png", "jpeg", "bmp", "gif", "ppm"):
        assert is_picture(still(kind)[:HEAD_BYTES]), kind
    for name in ("a.mp4", "a.avi"):
        assert not is_picture(Path(encode([flat(0)], name, "-c:v", "mpeg4")).read_bytes()[:HEAD_BYTES])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"%PDF-1.7\n", "PDF.*pdftoppm"),
        (b'<?xml version="1.0"?>\n<!-- drawn -->\n<svg width="9"/>', "SVG.*rsvg-convert"),
        (b"\0\0\0\x18ftypcrx \0\0\0\1crx isom", "camera raw"),
        (b"FUJIFILMCCD-RAW 0201", "camera raw"),
    ],
)
def test_a_format_without_a_reader_is_named(content, words):
    with pytest.raises(fieldlight.FieldlightError, match=f"^the pipe is .*{words}"):
        image_source(write("a", content), InputOptions(), "the pipe")


@pytest.mark.parametrize("kind", ["heif", "avif", "jxl", "tiff"])
def test_damage_gives_a_picture_or_a_refusal(kind):
    data = still(kind)
    with pytest.raises(fieldlight.FieldlightError, match="damaged"):
        seen(write("a", data[:100]))
    random = np.random.default_rng(0)
    for _ in range(30):
        damaged = np.frombuffer(data, np.uint8).copy()
        damaged[random.integers(12, 400, 2)] = random.integers(0, 256, 2)
        with contextlib.suppress(fieldlight.FieldlightError):
            image_source(write("a", damaged.tobytes()), InputOptions())


def test_a_png_imports_no_other_formats_library():
    script = "import sys, fieldlight.media.inputs as i; i.open_source(sys.argv[1]); print(*sys.modules)"
    modules = run(sys.executable, "-c", script, png(PICTURE)).decode().split()
    assert "PIL" in modules
    assert not {"imagecodecs", "tifffile", "pillow_heif"} & set(modules)
