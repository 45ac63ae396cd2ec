"""The player under sway, on a 60 Hz and a 240 Hz monitor. Sway's timer jitters, so nothing here is timed."""

import csv
import json
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from support import FIELDLIGHT, wait_for
from window_driver import ProbedPlayer

pytestmark = pytest.mark.paced

SLOW, FAST = "HEADLESS-1", "HEADLESS-2"
CONFIG = f"""
output {SLOW} mode --custom 320x200@60Hz position 0 0
output {FAST} mode --custom 320x200@240Hz position 320 0
default_border none
xwayland disable
swaybg_command -
"""
NOBODY = 65534
# Two fields need 100 Hz: too many for the slow monitor, and safe on the fast one even if sway's timer lags.
PLAY = ("pattern:bars", "--size", "64x40", "-p", "two-field", "--present-log", "log.csv")


class Sway:
    def __init__(self, folder):
        self.socket = wait_for(lambda: next(folder.glob("sway-ipc.*"), None), "sway to start")
        self.display = wait_for(lambda: next(folder.glob("wayland-?"), None), "sway's socket")

    def __call__(self, *words):
        return json.loads(subprocess.check_output(["swaymsg", "-r", "-s", self.socket, *words], timeout=60))

    def window(self):
        """Its monitor, and whether it is fullscreen."""
        for output in self("-t", "get_tree")["nodes"]:
            for workspace in output["nodes"]:
                for window in workspace["nodes"]:
                    return output["name"], bool(window["fullscreen_mode"])
        return None


@pytest.fixture
def sway(monkeypatch):
    # Not under pytest's folder, which other users can't enter.
    with tempfile.TemporaryDirectory() as name, Path("sway.log").open("w") as log:
        folder, user = Path(name), {}
        (folder / "config").write_text(CONFIG)
        if os.getuid() == 0:  # Sway refuses to run as root.
            user = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
            for path in (folder, folder / "config"):
                shutil.chown(path, NOBODY, NOBODY)
        environment = {
            **{"PATH": os.environ["PATH"], "HOME": name, "XDG_RUNTIME_DIR": name},
            **{"WLR_BACKENDS": "headless", "WLR_HEADLESS_OUTPUTS": "2", "WLR_RENDERER": "pixman"},
            "WLR_LIBINPUT_NO_DEVICES": "1",
        }
        command = ["sway", "-c", folder / "config"]
        with subprocess.Popen(command, env=environment, cwd=folder, stderr=log, **user) as process:
            try:
                running = Sway(folder)
                monkeypatch.setenv("XDG_RUNTIME_DIR", name)
                monkeypatch.setenv("WAYLAND_DISPLAY", running.display.name)
                running("focus", "output", SLOW)
                yield running
            finally:
                process.kill()


def rows():
    lines = Path("log.csv").read_text().splitlines(keepends=True)
    return list(csv.DictReader(line for line in lines if line.endswith("\n")))


def expect_flashing(player):
    first = len(rows())
    wait_for(lambda: sum(row["name"] != "" for row in rows()[first:]) > 40, lambda: f"fields\n{player.messages}")


def expect_refusal(player):
    player.expect("state.view == 'eye' and 'strobe at 6' in state.why_not_sequential")


def number_of(monitor, player):
    return 1 + [rate > 100 for _, _, rate in player.ask("window.monitors")].index(monitor == FAST)


def test_it_flashes_on_the_fast_monitor_alone_and_follows_moves(sway):
    with ProbedPlayer(*PLAY) as player:
        expect_refusal(player)
        assert {(row["view"], row["name"]) for row in rows()} <= {("eye", "")}
        for _ in range(2):
            sway("move container to output", FAST, ", focus output", FAST)
            expect_flashing(player)
            player.expect("state.view == 'sequential' and not state.why_not_sequential")
            sway("move container to output", SLOW, ", focus output", SLOW)
            moved_at = player.ask("presenter.swaps")
            expect_refusal(player)
            player.ask("presenter.guard.choose_view('lc')")
            player.expect("state.view == 'lc' and not presenter.refresh_rate.is_measuring")
            assert sum(row["name"] != "" for row in rows()[moved_at:]) <= 2
            player.ask("presenter.guard.choose_view('sequential')")
            expect_refusal(player)
    # A second field never comes without the first just before it.
    names = "".join(row["name"] or "-" for row in rows())
    assert "D2" not in names.replace("D1D2", "")


def test_f_stays_on_the_window_s_monitor_and_monitor_chooses_one(sway):
    with ProbedPlayer(*PLAY) as player:
        numbers = {monitor: number_of(monitor, player) for monitor in (FAST, SLOW)}
        for monitor, number in numbers.items():
            sway("move container to output", monitor, ", focus output", monitor)
            player.expect(f"window._wayland.monitors() == [{number - 1}]")
            for is_fullscreen in (True, False):
                player.ask("window.events.append(Event('key', 'f'))")
                wait_for(lambda wanted=(monitor, is_fullscreen): sway.window() == wanted, sway.window)
    for monitor, other in ((FAST, SLOW), (SLOW, FAST)):
        sway("focus output", other)
        with ProbedPlayer(*PLAY, "--force", "--monitor", numbers[monitor]) as player:
            wait_for(lambda wanted=(monitor, True): sway.window() == wanted, sway.window)
            (expect_flashing if monitor == FAST else expect_refusal)(player)


def test_a_hidden_window_comes_back_and_obeys_ctrl_c(sway):
    sway("focus output", FAST)
    with subprocess.Popen([*FIELDLIGHT, "play", *PLAY], stderr=subprocess.PIPE, text=True) as process:
        try:
            for _ in range(2):
                sway("workspace shown")
                first = len(rows()) if Path("log.csv").exists() else 0
                wait_for(lambda n=first: Path("log.csv").exists() and any(row["name"] for row in rows()[n:]), "fields")
                sway("workspace other")
                wait_for(lambda: [row["name"] for row in rows()[-5:]] == [""] * 5, "swaps while hidden")
            process.send_signal(signal.SIGINT)
            _, messages = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == 130, messages
    assert "Traceback" not in messages


def test_doctor_finds_vsync(sway):
    def refresh_line():
        report = subprocess.run([*FIELDLIGHT, "doctor"], capture_output=True, text=True, check=True, timeout=60).stdout
        assert "60 Hz" in report
        assert "240 Hz" in report
        return next(line for line in report.splitlines() if line.split()[1] == "refresh")

    wait_for(lambda: "Hz measured. Three fields in turn need" in refresh_line(), refresh_line)
