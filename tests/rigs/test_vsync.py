"""The player under a vertical sync, wherever the driver waits for it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.paced

PLAYER = Path(__file__).with_name("vsync_player.py")
FRAMES = 30


@pytest.mark.parametrize(("place", "waits"), [("swap", "swap_waits"), ("draw", "unlocked_draw_waits")])
def test_each_wait_leaves_other_threads_free_and_comes_before_the_refresh_is_timed(screen, place, waits):
    play = f"pattern:bars --size 160x90 -p rgb --view sequential --refresh 240 --force --frames {FRAMES}".split()
    command = [sys.executable, PLAYER, place, "report.json", *play]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    report = json.loads(Path("report.json").read_text())
    assert report["locked_draw_waits"] == 0
    assert report["timed_before_their_refresh"] == 0
    assert report[waits] == report["swaps"] > 0
