"""Cameras by number or by name, in the form that each system's FFmpeg driver wants."""

import sys

import av
from av.device import DeviceInfo, enumerate_input_devices

from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.media.source import InputOptions
from fieldlight.media.streams.container import Device, DeviceRefused
from fieldlight.media.streams.video import VideoSource

# avfoundation takes only a rate that the camera lists. Its own default, 29.97, is one that few have.
_USUAL_RATES = (30, 60, 25, 29.97, 24, 50, 59.94, 20, 15)


def open_camera(name: str, camera: str, options: InputOptions) -> VideoSource:
    """`camera` is a number from 0, a name as the system shows it, or on Linux a device's path."""
    *earlier, last = _ways_to_open(name, camera, options.rate)
    for device in earlier:
        try:
            return VideoSource(name, device, options)
        except DeviceRefused:
            continue
    return VideoSource(name, last, options)


def _ways_to_open(name: str, camera: str, rate: float | None) -> list[Device]:
    if sys.platform == "win32":
        return [Device("dshow", f"video={_find(name, camera, 'dshow')}")]
    if sys.platform == "darwin":
        location = f"{_find(name, camera, 'avfoundation')}:none"
        rates = [rate, *_USUAL_RATES] if rate else _USUAL_RATES
        advice = "Allow the terminal to use the camera in System Settings, or give one of its rates with --input-rate"
        return [Device("avfoundation", location, {"framerate": f"{each:g}"}, advice) for each in rates]
    if camera.isdecimal():
        return [Device("v4l2", f"/dev/video{camera}")]
    return [Device("v4l2", camera if camera.startswith(("/", ".")) else _find(name, camera, "v4l2"))]


def _find(name: str, camera: str, driver: str) -> str:
    """The driver's own name for the camera, which unlike the shown one is unique and has no colon."""
    cameras = _cameras(driver)
    if not cameras:
        raise FieldlightError(f"{name}: can't be opened: no camera was found. Connect one, and allow its use")
    if camera.isdecimal():
        if int(camera) < len(cameras):
            return cameras[int(camera)].name
        choices = ", ".join(f"camera:{number} ({device.description})" for number, device in enumerate(cameras))
        raise FieldlightError(f"{name}: no such camera. Choose from: {choices}")
    for device in cameras:
        if camera.casefold() in (device.description.casefold(), device.name.casefold()):
            return device.name
    raise FieldlightError(unknown_name("camera", camera, [device.description for device in cameras]))


def _cameras(driver: str) -> list[DeviceInfo]:
    try:
        devices = enumerate_input_devices(driver)
    except (av.FFmpegError, ValueError):
        return []
    # Microphones are listed too. v4l2 lists only cameras, and gives no types.
    return [device for device in devices if "video" in device.media_types or driver == "v4l2"]
