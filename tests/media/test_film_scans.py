"""DPX and Cineon, and the headers of other pictures that FFmpeg's decoders pass over."""

import struct
from pathlib import Path

import numpy as np
import pytest

import fieldlight
import oracle
from picture_files import MAGICK, run
from support import ffmpeg, flat, noise, save, write

PICTURE = noise(1, 8, 12)
# By DPX's codes: the picture as a scanner that moves in that way stores it.
SCANS = [
    lambda p: p,
    lambda p: p[:, ::-1],
    lambda p: p[::-1],
    lambda p: p[::-1, ::-1],
    lambda p: np.array([p[:, x] for x in range(p.shape[1])]),
    lambda p: np.array([p[:, x] for x in reversed(range(p.shape[1]))]),
    lambda p: np.array([p[::-1, x] for x in range(p.shape[1])]),
    lambda p: np.array([p[::-1, x] for x in reversed(range(p.shape[1]))]),
]


def read(path, **options):
    return np.array([frame.rgb() for frame in fieldlight.read_frames(path, **options)], int)


def words(codes, order):
    return (codes.astype(np.uint32) << np.uint32([22, 12, 2])).sum(2).astype(f"{order}u4").tobytes()


def dpx(codes, orientation=0, transfer=0, order=">"):
    head = bytearray(2048)
    struct.pack_into(f"{order}II8sI", head, 0, 0x53445058, 2048, b"V2.0", 2048 + codes.size // 3 * 4)
    struct.pack_into(f"{order}HHII", head, 768, orientation, 1, *codes.shape[1::-1])
    struct.pack_into(f"{order}4BH", head, 800, 50, transfer, 0, 10, 1)
    return bytes(head) + words(codes, order)


def cineon(codes, orientation=0, order=">", packing=5):
    head = bytearray(2048)
    struct.pack_into(f"{order}II", head, 0, 0x802A5FD7, 2048)
    struct.pack_into(f"{order}BB4xBxII", head, 192, orientation, 3, 10, *codes.shape[1::-1])
    head[681] = packing
    return bytes(head) + words(codes, order)


def ten_bits(picture):
    return (picture / 255 * 1023).round()


def printed(codes):
    return oracle.codes(oracle.colour.models.log_decoding_Cineon(codes / 1023).clip(0, 1))


@pytest.mark.parametrize("orientation", range(8))
def test_all_eight_orientations(orientation):
    stored, order = ten_bits(SCANS[orientation](PICTURE)), "><"[orientation % 2]
    assert abs(read(write("a.dpx", dpx(stored, orientation, order=order))) - PICTURE).max() <= 1
    kodak = {1: 2, 2: 1}.get(orientation, orientation)
    assert abs(read(write("a.cin", cineon(stored, kodak, order))) - printed(ten_bits(PICTURE))).max() <= 1


def test_printing_density_in_a_file_a_sequence_a_pipe_and_a_movie(caplog, monkeypatch):
    codes = np.arange(1024).reshape(32, 32, 1).repeat(3, 2)
    for number in range(2):
        write(f"{number}.dpx", dpx(codes[::-1], orientation=2, transfer=1))
    ffmpeg("-i", "%d.dpx", "-c", "copy", "a.mov")
    with write("both", 2 * Path("0.dpx").read_bytes()).open("rb") as stream:
        monkeypatch.setattr("sys.stdin", type("Pipe", (), {"buffer": stream}))
        for name in ("0.dpx", "%d.dpx", "a.mov", "-"):
            assert abs(read(name) - printed(codes)).max() <= 1, name
    assert not caplog.text
    assert abs(read("0.dpx", transfer="srgb") - codes / 1023 * 255).max() <= 1


def test_another_log_curve_is_named(caplog):
    assert abs(read(write("a.dpx", dpx(np.full((4, 4, 3), 445), transfer=3))) - printed(np.array(445))).max() <= 1
    assert "log coding" in caplog.text


def test_linear_is_believed_unless_ffmpeg_wrote_it(caplog):
    assert read(write("a.dpx", dpx(np.full((4, 4, 3), 256), transfer=2))).max() == oracle.codes(256 / 1023)
    assert not caplog.text
    data = bytearray(Path("a.dpx").read_bytes())
    data[160:164] = b"Lavc"
    assert read(write("a.dpx", bytes(data))).max() == 64
    assert "--input-transfer linear" in caplog.text


@pytest.mark.parametrize("depth", [8, 10])
def test_cineon_as_imagemagick_writes_it(depth):
    run(MAGICK, save(PICTURE, "a.png"), "-depth", depth, "a.cin")
    run(MAGICK, "a.cin", "-set", "colorspace", "sRGB", "-depth", 16, "-endian", "MSB", "rgb:codes")
    codes = np.fromfile("codes", ">u2").reshape(PICTURE.shape) / 65535 * 1023
    assert abs(read("a.cin") - printed(codes)).max() <= 1


def test_a_rare_or_cut_cineon_file_is_refused_by_name():
    for data in (cineon(ten_bits(PICTURE), packing=0), cineon(ten_bits(PICTURE))[:-40]):
        with pytest.raises(fieldlight.FieldlightError, match="Cineon"):
            read(write("a.cin", data))


def test_the_chromaticities_of_openexr():
    space, light = oracle.colour.RGB_COLOURSPACES["ITU-R BT.2020"], np.array([0.5, 0.2, 0.1])

    def attribute(name, kind, value):
        return b"%s\0%s\0%s%s" % (name, kind, struct.pack("<I", len(value)), value)

    channels = b"".join(name + b"\0" + struct.pack("<4i", 2, 0, 1, 1) for name in (b"B", b"G", b"R")) + b"\0"
    head = b"\x76\x2f\x31\x01\2\0\0\0" + attribute(b"channels", b"chlist", channels)
    head += attribute(b"chromaticities", b"chromaticities", np.float32([*space.primaries, space.whitepoint]).tobytes())
    head += attribute(b"compression", b"compression", b"\0") + attribute(b"lineOrder", b"lineOrder", b"\0")
    head += b"".join(attribute(name, b"box2i", bytes(16)) for name in (b"dataWindow", b"displayWindow")) + b"\0"
    stored = oracle.colour.RGB_to_RGB(light, "sRGB", space)[::-1]
    write("a.exr", head + struct.pack("<Qii3f", len(head) + 8, 0, 12, *stored))
    assert abs(read("a.exr") - oracle.codes(light)).max() <= 1


def test_the_chromaticities_of_png_frames_in_a_movie():
    adobe = "-red-primary", "0.64,0.33", "-green-primary", "0.21,0.71", "-blue-primary", "0.15,0.06"
    run(MAGICK, save(flat((150, 100, 60)), "plain.png"), *adobe, "-define", "png:include-chunk=cHRM", "PNG24:a.png")
    ffmpeg("-i", "a.png", "-c", "copy", "a.mov")
    assert np.array_equal(read("a.mov"), read("a.png"))
    assert abs(read("a.mov") - read("plain.png")).max() > 10
