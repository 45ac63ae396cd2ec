"""Cameras, against fakes of FFmpeg's dshow, avfoundation and v4l2 drivers."""

import errno
from types import SimpleNamespace

import av
import pytest
from av.device import DeviceInfo

import fieldlight
from fieldlight.media.streams import cameras
from support import encode, flat

# By driver: what it calls two cameras, and what it must be given to open each.
NAMES = {
    "dshow": (["@device_pnp_a", "@device_pnp_b"], "video={}"),
    "avfoundation": (["0", "1"], "{}:none"),
    "v4l2": (["/dev/video0", "/dev/video1"], "{}"),
}
SHOWN = ["Front", "Desk: HD"]


@pytest.fixture
def plug_in(monkeypatch):
    clips = [encode([flat(level)] * 2, f"{level}.mkv") for level in (10, 20)]
    open_file = av.open

    def on(platform, rate=25, count=2):
        def devices(driver):
            types = [] if driver == "v4l2" else ["video"]
            found = [DeviceInfo(name, text, False, types) for name, text in zip(NAMES[driver][0], SHOWN, strict=True)]
            return [DeviceInfo("0", "Microphone", False, ["audio"])] * len(types) + found[:count]

        def open_device(location, _mode, format, options, **_):
            names, form = NAMES[format]
            locations = [form.format(name) for name in names]
            is_wrong_rate = format == "avfoundation" and abs(float(options.get("framerate", 29.97)) - rate) >= 0.01
            if location not in locations or is_wrong_rate:
                raise OSError(errno.EIO, "Input/output error")
            return open_file(clips[locations.index(location)])

        monkeypatch.setattr(cameras, "sys", SimpleNamespace(platform=platform))
        monkeypatch.setattr(cameras, "enumerate_input_devices", devices)
        monkeypatch.setattr(av, "open", open_device)

    return on


def level_of(name, **options):
    return next(fieldlight.read_frames(name, **options)).rgb().max()


@pytest.mark.parametrize("platform", ["win32", "darwin", "linux"])
def test_a_camera_opens_by_number_or_name(plug_in, platform):
    plug_in(platform)
    assert [level_of(f"camera:{camera}") for camera in ("", "0", "1", "front", "Desk: HD")] == [10, 10, 20, 10, 20]
    with pytest.raises(fieldlight.FieldlightError, match="Did you mean 'Front'"):
        level_of("camera:Frnt")


@pytest.mark.parametrize(("count", "words"), [(0, "no camera was found"), (2, r"camera:1 \(Desk: HD\)")])
def test_a_missing_camera_says_which_there_are(plug_in, count, words):
    plug_in("win32", count=count)
    with pytest.raises(fieldlight.FieldlightError, match=words):
        level_of("camera:2")


def test_an_unusual_rate_can_be_given_on_macos(plug_in):
    plug_in("darwin", rate=7.5)
    with pytest.raises(fieldlight.FieldlightError, match="--input-rate"):
        level_of("camera:0")
    assert level_of("camera:0", rate=7.5) == 10
