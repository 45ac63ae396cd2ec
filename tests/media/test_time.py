"""Time, seeking and sound. tests/rigs/test_time_matrix.py has every container and codec."""

import numpy as np
import pytest
from PIL import Image

import fieldlight
from fieldlight.media.inputs import open_source
from fieldlight.media.streams.audio import SAMPLE_RATE, audio_blocks
from numbered import assert_in_time, beeping, joined, number_of, numbered
from support import encode, flat


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("a.avi", "-c:v libx264 -bf 3 -b_strategy 0"),
        ("a.vob", "-c:v mpeg2video -q 4 -bf 2 -flags +ildct+ilme -top 1"),
        ("wraps.ts", "-c:v libx264 -output_ts_offset 95441.5"),
    ],
)
def test_a_seek_gives_the_frames_of_a_full_decode(name, arguments, caplog):
    assert_in_time(numbered(name, arguments), range(50), every=3)
    assert open_source(name).duration == pytest.approx(2)
    assert not caplog.text


def test_a_pipe_has_the_same_times(monkeypatch):
    parts = [numbered(f"{n}.ts", "-c:v libx264", range(n, n + 20)) for n in (0, 20)]
    with joined("a.ts", *parts).open("rb") as stream:
        monkeypatch.setattr("sys.stdin", type("Pipe", (), {"buffer": stream}))
        found = [(number_of(picture), round(picture.time * 25, 3)) for picture in open_source("-").pictures(0.61)]
    assert found == [(n, n) for n in range(15, 40)]


def test_an_exported_picture_is_the_frame_on_screen(cli):
    encode([flat((200, 0, 0)), flat((0, 0, 200))], "a.mp4", "-pix_fmt", "yuv420p", rate=1)
    cli("record", "a.mp4", "-o", "recording", "-p", "rgb")
    for name, method in (("a.mp4", ("-p", "rgb")), ("recording", ())):
        for start, channel in ((0.5, 0), (1, 2), (1.99, 2)):
            cli("export", name, *method, "--start", start, "-o", "a.png", "--force")
            assert np.asarray(Image.open("a.png")).mean((0, 1)).argmax() == channel
        cli("export", name, "--start", 2, "-o", "b.png", fails=True).refused("earlier --start")
    assert [frame.time for frame in fieldlight.read_frames("a.mp4", start=0.5)] == [1]


@pytest.mark.parametrize(
    ("suffix", "before", "after", "offset"),
    [
        ("ts", "-c:a ac3 -ac 2", "-c:a ac3 -ac 6", 2),
        ("ts", "-c:a aac -ar 44100", "-c:a aac -ar 32000 -ac 2", 0),
        ("ts", "-c:a mp2 -output_ts_offset 95441.5", "-c:a mp2 -ar 32000", 300),
        ("vob", "-c:a ac3 -ac 6", "-c:a ac3 -ac 2", 0),
    ],
)
def test_sound_stays_with_the_picture_across_a_change(suffix, before, after, offset):
    parts = beeping(f"0.{suffix}", 0, before), beeping(f"1.{suffix}", 50, after, f"-output_ts_offset {offset}")
    source = open_source(joined(f"a.{suffix}", *parts))
    times = {number_of(picture): picture.time for picture in source.pictures()}
    beeps = np.array([times[number] + 0.5 for number in (0, 25, 50, 75)])
    for start in (0, 3.2):
        blocks = list(audio_blocks(*source.sound, start, 1))
        loud = blocks[0][0] + np.flatnonzero(abs(np.concatenate([b for _, b in blocks])[:, 0]) > 0.1) / SAMPLE_RATE
        onsets = loud[np.diff(loud, prepend=-1) > 0.3]
        assert onsets[onsets > start] == pytest.approx(beeps[beeps > start], abs=0.04)


def test_a_single_slide_lasts_as_long_as_its_stamp_says(cli):
    encode([flat(90)], "a.mp4", "-pix_fmt", "yuv420p", rate="1/3")
    cli("export", "a.mp4", "--start", 2.5, "-o", "a.png", "-p", "rgb")
    assert abs(np.asarray(Image.open("a.png"), int) - 90).max() <= 2
