"""The real player, with its LED backlight on a pseudo-terminal."""

import csv
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from led_wire import Wire, codes, parse
from support import encode, save, scene, wait_for, write
from window_driver import RunningPlayer

pytestmark = [pytest.mark.paced, pytest.mark.usefixtures("screen")]
# A loaded machine drops refreshes, which the strobe guard must not hold against it here.
PACE = "--refresh", 240, "--allow-flicker"


class Listener:
    """Reads all the time, as a device does."""

    def __init__(self, wire):
        self.port, self.packets = wire.port, []
        self._wire, self._is_stopped = wire, False
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def unplug(self):
        self._is_stopped = True
        self._thread.join()
        self._wire.unplug()

    def wait_for_last(self, fields):
        wait_for(lambda: self.packets and self.packets[-1].fields == fields, f"a packet of {fields} fields")

    def _run(self):
        while not self._is_stopped:
            if frame := self._wire.frame(0.02):
                self.packets.append(parse(frame))


@pytest.fixture
def device():
    with Wire() as wire:
        listener = Listener(wire)
        yield listener
        listener.unplug()


def test_a_recordings_levels_are_sent_and_the_leds_are_dark_in_other_views_and_at_the_end(cli, device):
    encode([scene(n, 48, 64) for n in range(4)], "a.mkv", "-c:v", "ffv1")
    cli("record", "a.mkv", "-p", "redim-4x4", "-o", "out")
    recorded = [codes(backlight).tolist() for backlight in np.load("out/backlight.npy")]

    def cycles():
        lit = [packet for packet in device.packets if packet.fields]
        return [[packet.levels for packet in lit[at : at + 4]] for at in range(0, len(lit) - 3, 4)]

    with RunningPlayer("out", "--loop", "--leds", device.port, *PACE) as player:
        wait_for(lambda: all(frame in cycles() for frame in recorded), "every frame's levels")
        player.press("v")
        player.expect("not presenter.is_flashing")
        device.wait_for_last(0)
        player.press("shift+v")
        device.wait_for_last(4)
        player.quit()
    device.wait_for_last(0)
    assert all(cycle in recorded for cycle in cycles())
    assert {packet.field_us for packet in device.packets} == {0, 4167}


def test_a_method_that_doesnt_fit_and_an_unplugged_port_each_leave_a_steady_picture_for_a_while(device):
    Path("backlight").symlink_to(device.port)
    with RunningPlayer(save(scene(0, 48, 64), "a.png"), "-p", "rgb", "--leds", "backlight", *PACE) as player:
        device.wait_for_last(3)
        player.press(player.ask("str(_launch.hotkey_pipelines.index('stencil') + 1)"))
        wait_for(lambda: "firmware holds 16 zones" in player.messages, lambda: player.messages)
        device.wait_for_last(0)
        assert player.ask("state.view") == "eye"
        player.press(player.ask("str(_launch.hotkey_pipelines.index('rgbd') + 1)"))
        device.wait_for_last(4)

        device.unplug()
        player.expect("state.view == 'eye' and not presenter.is_flashing and 'unplugged' in state.notice")
        assert "unplugged" in player.ask("state.why_not_sequential")
        with Wire() as again:
            Path("backlight").unlink()
            Path("backlight").symlink_to(again.port)
            assert [again.packet().fields for _ in range(2)] == [0, 4]
            player.quit()
        assert "Traceback" not in player.messages


def test_a_grid_too_large_for_the_baud_rate_is_refused_at_the_start(device):
    arguments = save(scene(0, 48, 64), "a.png"), "-p", "dfsc-4x4", "--leds", device.port, "--leds-baud", 115200, *PACE
    command = [sys.executable, "-m", "fieldlight", "play", *map(str, arguments)]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2
    assert "= 254400 baud, and it has 115200" in ended.stderr
    assert not any(packet.fields for packet in device.packets)


def test_a_packed_frames_fields_share_its_refresh_and_unplugging_leaves_black(device):
    picture = save(scene(0, 48, 64), "a.png")
    packed = "--pack", "dlp-4x6", "--refresh", 60, "--allow-flicker"
    with RunningPlayer(picture, "-p", "dfsc-4x4", "--leds", device.port, *packed) as player:
        wait_for(lambda: len(device.packets) > 40, lambda: player.messages)
        lit = [packet for packet in device.packets if packet.fields][:36]
        assert [(p.field, p.fields, p.field_us, len(p.levels)) for p in lit] == [(n, 4, 4167, 16) for n in range(4)] * 9
        assert player.pixels().any()
        device.unplug()
        wait_for(lambda: "unplugged" in player.messages, lambda: player.messages)
        player.expect_pixels(np.zeros((48, 64, 3)), tolerance=0)
        player.quit()


def test_an_optimised_backlight_reaches_the_leds(device):
    picture = save(scene(0, 48, 64, tint=(0.7, 0.6, 0.4)), "a.png")
    with RunningPlayer(picture, "-p", "rgb", "--leds", device.port, *PACE) as player:
        device.wait_for_last(3)
        player.press("b")
        device.wait_for_last(4)
        player.expect("playback.shown.method_names == ['optimal-global'] and presenter.is_flashing")
        player.quit()


def test_one_zone_behind_a_monitor_is_refused_until_each_field_is_sent_twice(device):
    write("monitor.yaml", "timing: {addressing_ms: 2.6, settling_ms: 1}")
    arguments = save(scene(0, 48, 64), "a.png"), "-p", "rgb", "--display", "monitor.yaml", "--exact", "--patch"
    arguments += "--leds", device.port, "--refresh", 360, "--allow-flicker"
    command = [sys.executable, "-m", "fieldlight", "play", *map(str, arguments)]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2
    assert "2.78 ms − 2.60 to write the panel" in ended.stderr and "add --leds-repeat 2," in ended.stderr

    with RunningPlayer(*arguments, "--leds-repeat", 2, "--present-log", "log.csv") as player:
        wait_for(lambda: sum(bool(packet.fields) for packet in device.packets) > 20, lambda: player.messages)
        player.quit()
    lit = [(packet.field, packet.field_us) for packet in device.packets if packet.fields]
    assert lit[:8] == [(255, 5556), (0, 5556), (1, 5556), (2, 5556)] * 2
    with Path("log.csv").open() as log:
        assert "RRGGBBRRGGBB" in "".join(row["name"] for row in csv.DictReader(log))
