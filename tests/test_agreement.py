"""Every way through the engine gives the same fields and figures, for any two features together."""

import csv
import itertools
import json
import random
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fieldlight
from fieldlight.media.options import input_options
from lit_screen import LitScreen
from support import encode, scene, write

FEATURES = ("motion", "pan", "order", "cycle rate", "zones", "slow LC", "own controller", "shown on")
PAIRS = random.Random(0).sample(list(itertools.combinations(FEATURES, 2)), 28)
QUICK = [("motion", "pan"), ("motion", "order"), ("pan", "cycle rate")]
FRAMES, RATE = 5, 30
OWN = """
import numpy as np

def levels(picture):
    return np.array([picture.max(axis=(0, 1)), *np.eye(3)])[:, None, None]
"""


def moving_clip():
    return encode([np.roll(scene(3, 48, 64), 3 * n, axis=1) for n in range(FRAMES)], "a.mkv", rate=RATE)


def contents(frames):
    return [(fields.names, fields.lc.tobytes(), fields.backlight.tobytes()) for fields in frames]


def write_method_and_display(has):
    write("own.py", OWN)
    method = ["extends: stencil", "zones: 4x4" * ("zones" not in has), "order: turning" * ("order" in has)]
    method += ["controller: own.py:levels" * ("own controller" in has), f"motion: {'motion' in has}"]
    write("m.yaml", "\n".join(method))
    display = ["lc_bits: 8", "backlight: {zones: 3x2, spread: lorentz}" * ("zones" in has)]
    write("d.yaml", "\n".join([*display, "timing: {response_ms: 3}" * ("slow LC" in has)]))


@pytest.mark.parametrize(
    "has", [*QUICK, *(pytest.param(pair, marks=pytest.mark.slow) for pair in PAIRS[:10] if pair not in QUICK)], ids=str
)
def test_record_export_compare_python_and_the_player_agree(cli, monkeypatch, has):
    write_method_and_display(has)
    pan, rate = (4, 0) if "pan" in has else None, 60 if "cycle rate" in has else None
    shown_on = "linear" if "shown on" in has else None
    shown = ["--shown-on", shown_on] * bool(shown_on)
    given = [moving_clip(), "-p", "m.yaml", "--display", "d.yaml", *shown]
    given += ["--pan", "4,0"] * bool(pan) + ["--cycle-rate", rate] * bool(rate)

    cli("record", *given, "--metrics", "-o", "whole")
    recorded = list(fieldlight.open_recording("whole"))
    rows = list(csv.DictReader(Path("whole/frames.csv").read_text().splitlines()))
    assert len(recorded) == FRAMES * (2 if rate else 1)

    cli("record", *given, "--metrics", "-o", "resumed", "--frames", 3)
    cli("record", *given, "--metrics", "-o", "resumed", "--resume")
    for name in ("fields.mkv", "backlight.npy", "frames.csv"):
        assert Path("resumed", name).read_bytes() == Path("whole", name).read_bytes()

    series = json.loads(cli("compare", *given, "--json", "-").out)["results"][0]["inputs"][0]["series"]
    for key in ("cbu", "color_error", "power"):
        assert series[key] == pytest.approx([float(row[key]) for row in rows], rel=1e-5)

    for name, source in (("solved.png", given), ("replayed.png", ["whole", *shown])):
        cli("export", *source, "--view", "fields", "--frames", len(recorded), "-o", name)
    assert np.array_equal(Image.open("solved.png"), Image.open("replayed.png"))

    if not (pan and rate):  # read_frames scrolls once a frame.
        frames = [frame for frame in fieldlight.read_frames("a.mkv", pan=pan) for _ in range(2 if rate else 1)]
        with fieldlight.Processor("m.yaml", "d.yaml") as processor:
            processed = list(map(processor.process, frames))
            assert contents(processed) == contents(recorded)
            assert fieldlight.score(processed[-1], frames[-1]) == processor.measure()
            assert shown_on or processor.measure()["cbu"] == pytest.approx(float(rows[-1]["cbu"]), rel=1e-5)

    launch = {"input": input_options(pan=pan), "cycle_rate": rate, "allows_flicker": True}
    screen = LitScreen(monkeypatch, "a.mkv", ["m.yaml"], 60, "eye", False, ("d.yaml", shown_on), **launch)
    recorder = screen.renderer.recorder
    recorder.switch_on()
    screen.run(1)
    recorder.finish(recorder.switch_off())
    assert contents(fieldlight.open_recording("fieldlight-001")) == contents(recorded)


def test_a_pan_is_in_pixels_a_cycle_at_any_input_rate(cli):
    Image.fromarray(scene(3, 48, 64)).save("a.png")
    cli("record", "a.png", "--input-rate", 25, "--pan", "8,0", "-p", "rgb", "--set", "motion=true", "-o", "out")
    with fieldlight.Processor("rgb", options={"motion": True}) as processor:
        processed = map(processor.process, fieldlight.read_frames("a.png", rate=25, pan=(8, 0)))
        assert contents(processed) == contents(fieldlight.open_recording("out"))


def test_a_recording_of_a_shuffled_order_is_scored_in_each_cycle_s_own_order(cli):
    cli("record", moving_clip(), "-p", "mixed", "-o", "out")
    with fieldlight.Processor("mixed") as processor:
        for frame, fields in zip(fieldlight.read_frames("a.mkv"), fieldlight.open_recording("out"), strict=True):
            processor.process(frame)
            assert fieldlight.score(fields, frame) == processor.measure()
