"""What changes the picture and isn't honoured is named, once."""

import re
import struct
from pathlib import Path

import av.sidedata.sidedata
import numpy as np
import pytest

import fieldlight
from fieldlight.arrays import Size
from fieldlight.media.declarations import DECISIONS, Declarations, Shape
from support import encode, ffmpeg, flat, write

PICTURES = [flat((200, 40, 40), 64, 64)] * 3
H264 = "-c:v", "libx264", "-pix_fmt", "yuv420p"


def read(path, **options):
    return np.array([frame.rgb() for frame in fieldlight.read_frames(path, **options)], int)


def test_all_side_data_that_pyav_names_is_decided():
    assert [kind.name for kind in av.sidedata.sidedata.Type if kind.name not in DECISIONS] == []


def hevc(name):
    return encode(PICTURES, name, "-pix_fmt", "yuv420p10le", "-c:v", "libx265", "-x265-params", "log-level=0")


def with_record(profile, compatibility, has_base=1):
    """In place of the optional boxes that end the sample entry."""
    movie = bytearray(Path(hevc("a.mp4")).read_bytes())
    start, end = movie.rindex(b"fiel") - 4, movie.index(b"stts") - 4
    record = struct.pack(">I4sBBHB", end - start, b"dvcC", 1, 0, profile << 9 | 0x0C | has_base, compatibility << 4)
    movie[start:end] = record.ljust(end - start, b"\0")
    return write("a.mp4", bytes(movie))


def with_rpus(rpu_profile):
    """The shortest RPU: 10 bits, no residual, and a straight line for each component."""
    depths = "1000" + "000011000" + "01" + str(1 - rpu_profile) + "011" + "011" + "00101" + "000001"
    pivots, line = "1" + "0" * 10 + "1" * 10, "110" + "1" + "0" * 23 + "010" + "0" * 23
    bits = f"{0x19:08b}{2:06b}{18:011b}{rpu_profile:04b}0000{depths}00111{3 * pivots}11{3 * line}"
    payload = int(bits + "0" * (-len(bits) % 8), 2).to_bytes(-(-len(bits) // 8)) + b"CRC?\x80"
    rpu = b"\0\0\0\1\x7c\x01" + re.sub(rb"\0\0(?=[\0-\x03])", b"\0\0\3", payload)
    units = re.split(rb"(?=\0\0\x01)", Path(hevc("a.hevc")).read_bytes())[1:]
    return write("a.hevc", b"".join(b"\0" + unit + rpu * (unit[3] >> 1 < 32) for unit in units))


@pytest.mark.parametrize(("profile", "compatibility", "has_base"), [(5, 0, 1), (10, 0, 1), (7, 6, 0)])
def test_dolby_vision_without_a_base_layer_is_refused(profile, compatibility, has_base):
    ffmpeg("-i", with_record(profile, compatibility, has_base), "-c", "copy", "a.mkv")
    for name in ("a.mp4", "a.mkv"):
        with pytest.raises(fieldlight.FieldlightError, match=f"Dolby Vision profile {profile}"):
            read(name)
    assert abs(read("a.mp4", matrix="bt601") - PICTURES).max() <= 4


@pytest.mark.parametrize(("profile", "compatibility"), [(8, 1), (8, 4), (7, 0)])
def test_dolby_vision_over_a_base_layer_plays(profile, compatibility, caplog):
    assert abs(read(with_record(profile, compatibility)) - PICTURES).max() <= 4
    assert caplog.text.count(f"Dolby Vision profile {profile}") == 1


@pytest.mark.slow
def test_dolby_vision_that_only_the_stream_or_the_sample_entry_declares(cli, caplog):
    ffmpeg("-i", with_rpus(0), "-c", "copy", "a.mp4")
    write("tag.mp4", Path(hevc("plain.mp4")).read_bytes().replace(b"hev1", b"dvhe"))
    for name in ("a.hevc", "a.mp4", "tag.mp4"):
        cli("record", name, "-o", "out", fails=True).refused("Dolby Vision", "base layer")
    ffmpeg("-i", with_rpus(1), "-c", "copy", "a.mp4")
    assert abs(read(write("a.mp4", Path("a.mp4").read_bytes().replace(b"hev1", b"dvhe"))) - PICTURES).max() <= 4


@pytest.mark.parametrize(
    ("name", "arguments", "word"),
    [
        ("a.mkv", "-metadata:s:v stereo_mode=left_right", "stereo 3D"),
        ("a.mp4", "-x264-params frame-packing=4", "stereo 3D"),
        ("a.h264", "-bsf:v h264_metadata=display_orientation=insert:rotate=30", "rotation"),
        ("a.mp4", "-x264-params frame-packing=6", None),
        ("a.mkv", "-metadata:s:v stereo_mode=mono", None),
    ],
)
def test_side_data_is_named_once(name, arguments, word, caplog):
    assert len(read(encode(PICTURES, name, *H264, *arguments.split()))) == 3
    assert [word in message for message in caplog.messages] == [True] * bool(word)


def test_spherical_video(caplog):
    movie = bytearray(Path(encode(PICTURES, "a.mp4", *H264)).read_bytes())
    tags = "<GSpherical:Spherical>true<GSpherical:Stitched>true<GSpherical:StitchingSoftware>x"
    box = b"uuid" + bytes.fromhex("ffcc8263f8554a938814587a02521fdd") + tags.encode()
    box += b"<GSpherical:ProjectionType>equirectangular"
    at = movie.rindex(b"moov") - 4
    struct.pack_into(">I", movie, at, len(movie) - at + len(box) + 4)
    read(write("a.mp4", bytes(movie) + struct.pack(">I", len(box) + 4) + box))
    assert "spherical" in caplog.text


@pytest.mark.parametrize(("code", "is_named"), [(8, False), (9, False), (10, True)])
def test_bars_that_an_active_format_marks(code, is_named, caplog):
    data = Path(encode(PICTURES, "a.m2v", "-aspect", "4:3")).read_bytes()
    first_slice = b"\0\0\1\1"
    read(write("a.m2v", data.replace(first_slice, b"\0\0\1\xb2DTG1\x41" + bytes([0xF0 | code]) + first_slice)))
    assert ("AFD" in caplog.text, len(caplog.messages)) == (is_named, is_named)


@pytest.mark.parametrize(("width", "is_named"), [(0, False), (704, False), (540, True)])
def test_pan_scan(width, is_named, caplog):
    Declarations("a").check({"PANSCAN": struct.pack("3i", 0, 16 * width, 16 * 576)}, Shape(Size(720, 576), 1))
    assert ("pan-scan" in caplog.text) == is_named


def test_a_change_of_aspect(caplog):
    parts = [encode(PICTURES, f"{n}.ts", *H264, "-aspect", aspect) for n, aspect in enumerate(("4:3", "16:9"))]
    assert len(read(write("a.ts", b"".join(Path(part).read_bytes() for part in parts)))) == 6
    assert caplog.text.count("aspect changes") == 1
