"""Sound against the picture's clock, through a simulated sound card whose own clock is off."""

import sys
import types
from pathlib import Path

import numpy as np
import pytest

from fieldlight.media.inputs import open_source
from fieldlight.media.streams.audio import SAMPLE_RATE, audio_blocks
from fieldlight.player.playback.timeline import Timeline
from fieldlight.player.sound import speaker
from fieldlight.player.sound.track import SoundTrack
from support import ffmpeg, wait_for

BLOCK = 4096


@pytest.mark.parametrize("error", [-300e-6, 300e-6])
def test_ten_minutes_stay_in_step_without_a_jump(error):
    starts = np.arange(0, 610, 0.5)
    # Each sample holds the time at which it belongs.
    blocks = ((start, (start + np.arange(SAMPLE_RATE // 2) / SAMPLE_RATE)[:, None].repeat(2, 1)) for start in starts)
    track, random = SoundTrack(lambda: next(blocks, None), 1.0), np.random.default_rng(0)
    heard_at = np.arange(0.1, 600, BLOCK / SAMPLE_RATE * (1 + error))
    ends = np.array([track.pull(BLOCK, time + random.uniform(-0.004, 0.004))[[0, -1], 0] for time in heard_at])
    assert abs(ends[:, 0] - heard_at).max() < 0.040
    assert abs(ends[1:, 0] - ends[:-1, 1]).max() < 2 / SAMPLE_RATE


def beeping(name, *arguments):
    """A beep at the start of every second of the picture."""
    sound = "aevalsrc='sin(6000*t)*lt(mod(t,1),0.1)':s=44100:d=12"
    ffmpeg("-f", "lavfi", "-i", "color=s=32x32:d=12", "-f", "lavfi", "-i", sound, *arguments, name)
    return open_source(name).sound


def first_beep(samples, start, speed=1):
    return start + np.flatnonzero(abs(samples[:, 0]) > 0.3)[0] / SAMPLE_RATE * speed


@pytest.mark.parametrize(("name", "speed"), [("a.mp4", 1), ("a.ts", 1), ("a.webm", 1), ("a.mkv", 0.5), ("a.mp4", 1.5)])
def test_after_a_seek_the_beep_falls_on_its_second(name, speed):
    sound = beeping(name)
    for start in (0.5, 9.6, 3.4):
        blocks = audio_blocks(*sound, start, speed)
        track = SoundTrack(lambda blocks=blocks: next(blocks, None), speed)
        assert first_beep(track.pull(2 * SAMPLE_RATE, start), start, speed) == pytest.approx(np.ceil(start), abs=0.040)


def test_the_speaker_allows_for_the_card_s_delay_and_obeys_pause_and_volume(monkeypatch):
    callbacks, now = [], types.SimpleNamespace(timeline=Timeline(4.5, 0, 1, True), gain=1.0)

    def stream(*_, callback, **__):
        callbacks.append(callback)
        return types.SimpleNamespace(start=lambda: None, close=lambda: None)

    card = types.SimpleNamespace(check_output_settings=lambda **_: None, OutputStream=stream)
    monkeypatch.setitem(sys.modules, "sounddevice", card)
    monkeypatch.setattr(speaker, "time", types.SimpleNamespace(perf_counter=lambda: 0.0))

    def heard():
        # This card takes no time to play, so the decoder must be let catch up.
        wait_for(lambda: out._track and out._decoder._queue.full())
        output = np.ones((SAMPLE_RATE // 2, 2), np.float32)
        callbacks[0](output, len(output), types.SimpleNamespace(outputBufferDacTime=7.2, currentTime=7.0), None)
        return output

    out = speaker.Speaker(lambda: now.timeline, lambda: now.gain)
    out.play(beeping("a.mp4"), 4.5, 1)
    loud = heard()
    assert first_beep(loud, 4.7) == pytest.approx(5, abs=0.040)
    now.timeline, now.gain = Timeline(5.5, 0, 1, True), 0.5
    assert abs(heard()).max() == pytest.approx(abs(loud).max() / 2, rel=0.2)
    now.timeline = Timeline(5.8)
    assert not heard().any()
    out.close()


def test_no_sound_library_is_no_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    out = speaker.Speaker(Timeline, lambda: 1.0)
    out.play((Path("a.mp4"), 0.0), 0, 1)
    assert "sound" in wait_for(lambda: out.problem)
    out.close()
