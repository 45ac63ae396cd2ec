"""A blind trial whose fields stop part of the way through."""

from types import SimpleNamespace

import pytest

from fieldlight.media.source import InputOptions
from fieldlight.player.blind.blind_player import BlindPlayer, Scene, Script
from fieldlight.player.blind.showings import Tally
from fieldlight.player.launch import Launch
from fieldlight.player.state import Choice

METHODS = {name: Choice((name,), "ideal") for name in ("rgb", "rgbw")}


@pytest.mark.parametrize(
    ("fates", "views"),
    [
        (["refused"], ["sequential"] * 2 + ["eye"] * 2),
        (["broken"], ["sequential"] * 4),
        (["broken", "broken"], ["sequential"] * 4 + ["eye"] * 2),
    ],
)
def test_both_methods_are_shown_again_and_in_one_way(fates, views):
    scenes = {"bars": Scene("pattern:bars", InputOptions(), 0)}
    player = BlindPlayer(Launch((), METHODS["rgb"], ()), Script(scenes, METHODS, [], [], 0, 1, None, None))
    fates, shown, refused = list(fates), [], set()

    def show(choice, clip, start, view, seconds, card):
        shown.append((choice.pipelines[0], view))
        yield
        if choice == METHODS["rgbw"] and fates:
            refused.update([choice] if fates.pop() == "refused" else [])
            return None
        return Tally(1, 1, 1, 0, 1, 0)

    player._showings = SimpleNamespace(show=show, refused=refused)
    steps = player._show_both(("bars", "rgb", "rgbw"), "Trial 1 of 1")
    with pytest.raises(StopIteration) as end:
        while True:
            next(steps)
    assert shown == list(zip(["rgb", "rgbw"] * 3, views, strict=False))
    assert end.value.value == (views[-1], [Tally(1, 1, 1, 0, 1, 0)] * 2)
