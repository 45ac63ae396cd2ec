"""The player under a long run of random keys, clicks and resizes."""

import random
from pathlib import Path

from fieldlight.player.controls.keys import load_bindings
from window_driver import BUTTONS, RunningPlayer, long_clips, send, xdotool


def test_a_thousand_random_events_leave_it_running_and_no_larger(screen):
    keys = [key for binding in load_bindings() for key in binding.keys if binding.action != "quit"]
    keys = [key for key in keys if key.split("+")[-1] not in BUTTONS]
    # Playing past the last file would rightly end the player, so there are many.
    with RunningPlayer(*long_clips() * 200, "--refresh", 240, "--allow-flicker") as player:

        def usage_after_events():
            draw = random.Random(1)
            for _ in range(250):
                kind = draw.random()
                if kind < 0.06:
                    xdotool("windowsize", player.id, draw.randint(1, 400), draw.randint(1, 300))
                elif kind < 0.12:
                    player.point(draw.randint(50, 270), player.ask("window.size.height") - 2, "click", 1)
                elif (key := draw.choice(keys)) in "gd":
                    player.press(key, "Down", "Escape")
                else:
                    send(player, key)
            player.press("Escape", "Escape", "1", "Home", "shift+Right")
            player.expect("not window.events and renderer._calls.empty() and not playback._is_seeking")
            return player.ask("usage()")

        # A run leaves the toggles flipped, so it takes two to compile most shaders and fill the pools,
        # and only every other run ends in a like state.
        _, first, _, second = (usage_after_events() for _ in range(4))
        player.quit()
    assert "Traceback" not in Path("player.log").read_text()
    assert second["megabytes"] < 1.15 * first["megabytes"]
    assert second["gl_objects"] < 1.25 * first["gl_objects"]
    assert second["threads"] <= first["threads"] + 2
