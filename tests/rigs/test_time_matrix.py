"""Time and seeking in every container, with each codec that it takes, with and without B-frames."""

import pytest

from fieldlight.media.inputs import open_source
from fieldlight.media.streams import seeking, video
from numbered import assert_in_time, assert_seeks_as_it_plays, joined, number_of, numbered
from support import decode, ffmpeg

CODECS = {
    "h264": ("-c:v libx264 -bf 0", "avi mp4 ts flv mpg"),
    "h264-b": ("-c:v libx264 -bf 3 -b_strategy 0", "avi mp4 mov mkv ts m2ts flv asf nut h264 mpg"),
    "h264-open": ("-c:v libx264 -x264-params open-gop=1:b-adapt=0:scenecut=0", "avi mp4 mkv ts"),
    "h264-16b": ("-c:v libx264 -g 30 -x264-params bframes=16:b-adapt=0:scenecut=0", "avi"),
    "h264-interlaced": ("-c:v libx264 -flags +ildct+ilme -top 1", "mp4 ts"),
    "hevc": ("-c:v libx265 -x265-params log-level=none:b-adapt=0", "mp4 mkv ts hevc"),
    "mpeg1": ("-c:v mpeg1video -q 4 -bf 2", "mpg"),
    "mpeg2": ("-c:v mpeg2video -q 4", "mpg ts"),
    "mpeg2-b": ("-c:v mpeg2video -q 4 -bf 2", "mpg vob ts avi mkv mov m2v"),
    "mpeg2-small": ("-c:v mpeg2video -q 31 -bf 2", "mpg vob"),
    "mpeg2-interlaced": ("-c:v mpeg2video -q 4 -bf 2 -flags +ildct+ilme -top 1", "vob mkv"),
    "mpeg4-b": ("-c:v mpeg4 -q 4 -bf 2", "avi mp4 mkv ts asf"),
    "wmv": ("-c:v wmv2 -q 4", "wmv"),
    "flv": ("-c:v flv -q 4", "flv"),
    "theora": ("-c:v libtheora -q 7", "ogv"),
    "vp8": ("-c:v libvpx", "webm ogv"),
    "vp9": ("-c:v libvpx-vp9 -speed 8", "webm ivf"),
}


@pytest.mark.parametrize(("codec", "suffix"), [(c, s) for c, (_, suffixes) in CODECS.items() for s in suffixes.split()])
def test_every_container(codec, suffix, caplog):
    assert_in_time(numbered(f"a.{suffix}", CODECS[codec][0]), range(50), every=3)
    assert not caplog.text


def test_packed_b_frames():
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=96x64:d=2", "-c:v", "libxvid", "-bf", 2, "-g", 12, "a.avi")
    source = open_source("a.avi")
    whole = list(source.pictures())
    assert len(whole) == len(decode("a.avi", "gray", (64, 96)))
    assert whole[-1].time == pytest.approx(1.96, abs=0.1)
    assert_seeks_as_it_plays(source, whole)


@pytest.mark.parametrize("suffix", ["mp4", "mkv", "ts"])
def test_a_copy_of_an_avi_keeps_its_disorder(suffix):
    ffmpeg("-fflags", "+genpts", "-i", numbered("a.avi", CODECS["h264-b"][0]), "-c", "copy", f"a.{suffix}")
    assert_in_time(f"a.{suffix}", range(50), every=2)


@pytest.mark.parametrize("suffix", ["mp4", "mov"])
def test_an_edit_list(suffix):
    ffmpeg("-ss", 0.28, "-i", numbered("whole.mp4", CODECS["h264-b"][0]), "-c", "copy", f"a.{suffix}")
    assert_in_time(f"a.{suffix}", range(7, 50))


@pytest.mark.parametrize("skimmed_bytes", [0, 1 << 30])
@pytest.mark.parametrize("offsets", [(95441,), (0, 0, 0), (0, 500), (1, 0)])
@pytest.mark.parametrize(("codec", "suffix"), [("h264-b", "ts"), ("mpeg2-b", "vob")])
def test_joins_and_wraps_in_short_and_long_files(codec, suffix, offsets, skimmed_bytes, monkeypatch, caplog):
    monkeypatch.setattr(seeking, "_ALWAYS_SKIMMED_BYTES", skimmed_bytes)
    length = 120 // len(offsets)
    parts = [
        numbered(f"{n}.{suffix}", f"{CODECS[codec][0]} -output_ts_offset {offset}", range(n * length, (n + 1) * length))
        for n, offset in enumerate(offsets)
    ]
    name = joined(f"a.{suffix}", *parts)
    assert open_source(name).duration == pytest.approx(4.8, abs=0.13 if skimmed_bytes == 0 else 1e-3)
    assert_in_time(name, range(120), every=11)
    assert "it ends at" not in caplog.text


@pytest.mark.parametrize("suffix", ["mp4", "mkv", "ts", "flv"])
def test_a_variable_rate(suffix):
    source = open_source(numbered(f"a.{suffix}", "-c:v libx264 -vf setpts=N*N -vsync passthrough"))
    whole = list(source.pictures())
    assert [picture.time for picture in whole] == pytest.approx([number_of(picture) ** 2 / 25 for picture in whole])
    assert_seeks_as_it_plays(source, whole, every=3)


@pytest.mark.parametrize("skimmed_bytes", [0, 1 << 30])
@pytest.mark.parametrize("suffix", ["mp4", "mkv", "avi", "flv", "asf", "ts", "mpg"])
def test_a_seek_decodes_little(suffix, skimmed_bytes, monkeypatch):
    monkeypatch.setattr(seeking, "_ALWAYS_SKIMMED_BYTES", skimmed_bytes)
    codec = "mpeg2video" if suffix == "mpg" else "libx264"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=64x48:d=20", "-g", 25, "-bf", 2, "-c:v", codec, f"a.{suffix}")
    source, decoded, decode_frames = open_source(f"a.{suffix}"), [], video.decode_frames
    monkeypatch.setattr(video, "decode_frames", lambda *given: (decoded.append(1) or f for f in decode_frames(*given)))
    assert next(source.pictures(18.5)).time == pytest.approx(18.48)
    assert 0 < len(decoded) < 125
