"""Every kind of video, against FFmpeg's reading of it."""

import subprocess
from pathlib import Path

import av
import numpy as np
import pytest

import fieldlight
import oracle
from support import FIELDLIGHT, decode, encode, ffmpeg, flat, save, scene, shown, write

PICTURES = [scene(seed, 48, 64, (1, 0.6, 0.35)[:: 1 - 2 * (seed % 2)]) for seed in range(6)]
ACCURATE = "flags=bicubic+accurate_rnd+full_chroma_int"
CENTRED = ("-chroma_sample_location", "center")
H264 = ("-c:v", "libx264", "-crf", 10, "-pix_fmt", "yuv420p")


def read(path, **options):
    return np.array([frame.rgb() for frame in fieldlight.read_frames(path, **options)], int)


def times(path):
    return [frame.time for frame in fieldlight.read_frames(path)]


def assert_as_ffmpeg_reads(path, size=(64, 48), matrix="auto", before="null", most=1.0):
    scale = f"{before},scale={size[0]}:{size[1]}:in_color_matrix={matrix}:{ACCURATE}"
    found, expected = read(path), decode(path, "rgb24", (*size[::-1], 3), "-vf", scale)
    assert found.shape == expected.shape
    assert abs(found - expected).mean() <= most


def ycbcr(matrix, levels):
    tag = {"bt601": "smpte170m", "bt2020": "bt2020nc"}.get(matrix, matrix)
    scale = f"scale=out_color_matrix={matrix}:out_range={levels}"
    return "-vf", scale, "-colorspace", tag, "-color_range", levels, "-color_primaries", "bt709", "-c:v", "ffv1"


@pytest.mark.parametrize(
    ("matrix", "levels", "pixels"),
    [
        *(("bt709", "tv", pixels) for pixels in ("yuv420p", "yuv422p10le", "yuv444p16le", "yuv411p", "yuv440p")),
        ("bt601", "pc", "yuv420p"),
        ("bt2020", "tv", "yuv420p12le"),
        ("smpte240m", "pc", "yuv444p"),
    ],
)
def test_matrices_ranges_and_layouts(matrix, levels, pixels):
    assert_as_ffmpeg_reads(encode(PICTURES, "a.mkv", *ycbcr(matrix, levels), *CENTRED, "-pix_fmt", pixels))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("a.avi", "-c:v mjpeg -pix_fmt yuvj422p"),
        ("a.avi", "-c:v rawvideo -pix_fmt bgr24"),
        ("a.nut", "-c:v rawvideo -pix_fmt nv12"),
        ("a.nut", "-c:v rawvideo -pix_fmt yuyv422"),
        ("a.mkv", "-c:v ffv1 -pix_fmt gbrp12le"),
        ("a.mkv", "-c:v ffv1 -pix_fmt gray"),
        ("a.mov", "-c:v prores_ks"),
        ("a.y4m", "-pix_fmt yuv420p"),
        ("a.h264", "-pix_fmt yuv420p"),
        ("a.gif", "-loop 0"),
        ("a.apng", "-plays 0"),
    ],
)
def test_containers_and_pixel_formats(name, arguments):
    assert_as_ffmpeg_reads(encode(PICTURES, name, *arguments.split()), most=1.5)
    assert times(name) == pytest.approx(np.arange(6) / 25, abs=1e-3)


@pytest.mark.parametrize(("size", "matrix"), [((1280, 16), "bt709"), ((16, 578), "bt709"), ((720, 16), "bt601")])
def test_an_untagged_matrix_goes_by_the_size(size, matrix):
    assert_as_ffmpeg_reads(encode([flat((200, 60, 30), *size[::-1])], "a.y4m", "-pix_fmt", "yuv420p"), size, matrix)


@pytest.mark.parametrize(("location", "site"), [("left", (0, 0.5)), ("center", (0.5, 0.5)), ("topleft", (0, 0))])
def test_chroma_siting(location, site):
    ramp = 40 + 20 * np.arange(8, dtype=np.uint8)
    planes = bytes([128] * 256) + np.tile(ramp, 8).tobytes() + ramp.repeat(8).tobytes()
    raw = "-f", "rawvideo", "-pix_fmt", "yuv420p", "-s", "16x16", "-i", "-"
    tags = "-chroma_sample_location", location, "-color_range", "pc", "-colorspace", "smpte170m"
    ffmpeg(*raw, "-c:v", "libx264", "-qp", 0, "-vf", "setrange=full", *tags, "a.mkv", stdin=planes)
    red, _, blue = read("a.mkv")[0, 8, 8]
    chroma = 40 + 10 * (8 - np.array(site)) - 128
    assert (blue, red) == pytest.approx(128 + chroma * (1.772, 1.402), abs=1)


def test_an_odd_size():
    odd = [picture[:45, :61] for picture in PICTURES]
    assert_as_ffmpeg_reads(encode(odd, "a.webm", "-pix_fmt", "yuv420p", "-crf", 10), (61, 45), most=2)


def test_ten_bits_keep_their_precision():
    luma = np.arange(400, 464, dtype="<u2")
    planes = np.tile(luma, 2).tobytes() + np.full(256, 512, "<u2").tobytes()
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv444p10le", "-s", "64x2", "-i", "-", "-c:v", "ffv1", "a.mkv", stdin=planes)
    fields = shown("rgb", next(fieldlight.read_frames("a.mkv")), write("d.yaml", "lc_bits: 12"))
    assert abs(fields.lc[1, 0] - (luma - 64) / 876 * 4095).max() <= 1


def tagged(coded, transfer, primaries):
    rgb = (np.array(coded, float)[None] * 65535).round().astype("<u2")
    raw = "-f", "rawvideo", "-pix_fmt", "rgb48le", "-s", f"{len(coded)}x1", "-i", "-"
    tags = "-color_trc", transfer, "-color_primaries", primaries
    ffmpeg(*raw, "-c:v", "ffv1", "-pix_fmt", "gbrp16le", *tags, "a.mkv", stdin=rgb.tobytes())
    return read("a.mkv")[0, 0]


@pytest.mark.parametrize("transfer", ["smpte2084", "arib-std-b67"])
def test_hdr_keeps_the_midtones_and_rolls_the_highlights_off(transfer):
    colours = np.array(
        [(0.18, 0.18, 0.18), (0.3, 0.1, 0.05), (0.02, 0.1, 0.2), *[(n,) * 3 for n in (0.8, 1.2, 2, 4.9)]]
    )
    nits = 203 * oracle.colour.RGB_to_RGB(colours, "sRGB", "ITU-R BT.2020")
    models = oracle.colour.models
    coded = models.eotf_inverse_ST2084(nits) if transfer == "smpte2084" else models.eotf_inverse_BT2100_HLG(nits)
    found = tagged(coded, transfer, "bt2020")
    assert abs(found[:3] - oracle.codes(colours[:3])).max() <= 1
    assert (np.diff(found[3:, 1]) > 0).all()
    assert found[-1, 1] == 255


def test_a_wide_gamut_is_converted():
    colours = np.array([(0.6, 0.2, 0.1), (0.1, 0.5, 0.3)])
    coded = oracle.colour.cctf_encoding(oracle.colour.RGB_to_RGB(colours, "sRGB", "Display P3"))
    assert abs(tagged(coded, "iec61966-2-1", "smpte432") - oracle.codes(colours)).max() <= 1


def test_flags_override_wrong_tags(cli):
    encode(PICTURES, "a.mkv", *ycbcr("bt709", "pc"), "-colorspace", "smpte170m", "-pix_fmt", "yuv444p")
    assert abs(read("a.mkv") - PICTURES).mean() > 2
    assert abs(read("a.mkv", matrix="bt709") - PICTURES).mean() < 0.5
    cli("record", save(flat(64), "a.png"), "-o", "out", "-p", "rgb", "--input-transfer", "linear")
    assert next(iter(fieldlight.open_recording("out"))).lc.max() == oracle.codes(64 / 255)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
@pytest.mark.parametrize("mirrored", [False, True])
def test_all_eight_display_matrices(degrees, mirrored):
    upright = encode(PICTURES[:2], "plain.mp4", *H264)
    cos, sin = round(np.cos(np.radians(degrees))), round(np.sin(np.radians(degrees)))
    flip = -1 if mirrored else 1
    matrix = np.array([flip * cos, sin, 0, -flip * sin, cos, 0, 0, 0, 1 << 14]) << 16
    movie = Path(upright).read_bytes()
    at = movie.index(b"tkhd") + 44
    write("a.mp4", movie[:at] + matrix.astype(">i4").tobytes() + movie[at + 36 :])
    expected = np.rot90(read(upright), -degrees // 90, (1, 2))
    assert np.array_equal(read("a.mp4"), expected[:, :, ::flip])


def test_non_square_pixels_are_made_square():
    assert_as_ffmpeg_reads(encode(PICTURES, "a.mp4", *H264, "-vf", "setsar=3/2"), (96, 48), most=2)


def test_interlaced_video_is_deinterlaced():
    woven = [np.where(np.arange(48)[:, None, None] % 2, np.roll(p, 6, 1), p) for p in PICTURES]
    encode(woven, "a.ts", *H264, "-flags", "+ildct+ilme", "-top", 1)
    assert_as_ffmpeg_reads("a.ts", before="bwdif=send_frame", most=2)
    assert abs(np.diff(read("a.ts"), axis=1)).mean() < 0.6 * abs(np.diff(np.array(woven, int), axis=1)).mean()


def test_times_start_at_zero_and_keep_their_spacing():
    encode(PICTURES, "a.mkv", "-c:v", "ffv1", "-vf", "setpts=N*N+50", "-vsync", "passthrough")
    assert times("a.mkv") == pytest.approx(np.arange(6) ** 2 / 25)
    assert [frame.time for frame in fieldlight.read_frames("a.mkv", start=0.3)] == pytest.approx([0.36, 0.64, 1])


def test_a_size_change_keeps_the_first_size():
    parts = [encode(PICTURES, f"{n}.ts", *H264, "-s", size) for n, size in enumerate(("64x48", "128x96"))]
    frames = read(write("a.ts", b"".join(Path(part).read_bytes() for part in parts)))
    assert abs(frames - np.array(PICTURES * 2)).mean() < 4
    assert (np.diff(times("a.ts")) > 0).all()


def test_cover_art_and_sound_are_passed_over():
    inputs = "-f", "lavfi", "-i", "sine=d=0.24", "-i", save(flat(9, 200, 200), "cover.png")
    art = "-map", 0, "-map", 1, "-c:v", "copy", "-disposition:v:0", "attached_pic"
    ffmpeg(*inputs, "-i", encode(PICTURES, "plain.mp4", *H264), *art, "-map", 2, "a.mp4")
    assert np.array_equal(read("a.mp4"), read("plain.mp4"))
    ffmpeg(*inputs, *art, "song.flac")
    with pytest.raises(fieldlight.FieldlightError, match=r"song\.flac: audio only"):
        read("song.flac")


@pytest.mark.parametrize(("name", "codec"), [("a.webm", "libvpx-vp9"), ("a.mkv", "ffv1")])
def test_alpha_goes_over_black(name, codec):
    save(np.dstack([flat(200), np.full((16, 16), 64, np.uint8)]), "a.png")
    ffmpeg("-i", "a.png", "-c:v", codec, "-pix_fmt", "yuva420p", name)
    assert abs(read(name) - 50).max() <= 2


@pytest.mark.parametrize("name", ["a b.mkv", "concat:a|b.mkv", "100%d.mkv", "映像 ü.mkv", "no extension"])
def test_any_name(name):
    assert np.array_equal(read(encode(PICTURES, name, "-c:v", "ffv1", "-pix_fmt", "bgr0", "-f", "matroska")), PICTURES)


@pytest.mark.parametrize("name", ["a.mkv", "a.mp4", "a.png"])
def test_standard_input(name):
    path = save(PICTURES[0], name) if name == "a.png" else encode(PICTURES, name, *H264)
    subprocess.run([*FIELDLIGHT, "record", "-", "-o", "out", "-p", "rgb"], input=Path(path).read_bytes(), check=True)
    assert np.array_equal([np.moveaxis(fields.lc, 0, 2) for fields in fieldlight.open_recording("out")], read(path))


@pytest.mark.parametrize("name", ["a.mkv", "a.mp4", "a.avi"])
def test_a_truncated_file_gives_the_frames_that_it_has(name, caplog):
    whole = read(encode(PICTURES * 6, name, *H264, "-g", 1, *(["-movflags", "+faststart"] * name.endswith("4"))))
    assert not caplog.text
    data = Path(name).read_bytes()
    found = read(write(name, data[: len(data) * 2 // 3]))
    assert 18 <= len(found) < 36
    assert np.array_equal(found[:-1], whole[: len(found) - 1])
    assert name in caplog.text


def test_damage_in_the_middle_is_passed_over(caplog):
    data = bytearray(Path(encode(PICTURES * 6, "a.avi", "-c:v", "png")).read_bytes())
    at = data.index(b"IDAT", len(data) // 2)
    data[at + 4 : at + 40] = bytes(36)
    assert len(read(write("a.avi", bytes(data)))) == 35
    assert "damaged" in caplog.text


def test_an_empty_file_is_refused_by_name(cli):
    cli("record", write("void.mp4", ""), "-o", "out", fails=True).refused("void.mp4", "empty")


def test_a_size_past_the_limit_is_refused_from_the_header(cli):
    write("huge.y4m", "YUV4MPEG2 W16000 H16000 F25:1 C420\nFRAME\n")
    cli("record", "huge.y4m", "-o", "out", fails=True).refused("huge.y4m", "limit")


def test_8k_works():
    picture = np.tile(PICTURES[0], (90, 120, 1))
    assert np.array_equal(shown("rgb", picture).lc[1], picture[..., 1])


@pytest.mark.slow
def test_the_awkward_files_record_every_frame_and_compare(cli, data):
    for path in sorted((data / "awkward").iterdir()):
        with av.open(path) as container:
            stream = max(container.streams.video, key=lambda each: each.width)
            expected = sum(1 for _ in container.decode(stream))
        cli("record", path, "-o", "out", "--force", "-p", "rgb", "--size", "32x24")
        assert len(fieldlight.open_recording("out")) == expected, path.name
    assert "rgbw" in cli("compare", data / "awkward", "-p", "rgbw", "--frames", 1, "--size", "32x24").out
