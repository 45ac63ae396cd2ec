"""Simulated viewers at the real window, who know only its pixels."""

import csv
import json
import random
import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from fieldlight.studies.experiment.answer_log import AnswerLog
from fieldlight.studies.experiment.answers import COLUMNS
from fieldlight.studies.experiment.plan import Pair, plan
from simulated_viewers import chooses_first, simulated_answers
from support import ROOT, save, wait_for, write
from window_driver import RunningPlayer, xdotool

pytestmark = [pytest.mark.paced, pytest.mark.usefixtures("screen")]
CARD_GREY = 64


class Viewer:
    pixels, press = RunningPlayer.pixels, RunningPlayer.press

    def __init__(self, *arguments):
        picture = np.zeros((54, 96, 3), np.uint8)
        picture[:, 30:60] = 255
        common = "experiment", "run", save(picture, Path("bar.png")), "-o", "answers.csv", "--seconds", 0.5
        command = [sys.executable, ROOT / "tests/player/blind_probe.py", *map(str, (*common, *arguments))]
        with Path("log").open("w") as log:
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        self.read = []

    def __enter__(self):
        self.until("Photosensitivity")
        self.id = xdotool("search", "--onlyvisible", "--name", "fieldlight").split()[-1]
        xdotool("windowfocus", self.id)
        self.read.append(xdotool("getwindowname", self.id))
        self.press("Return")
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    def next_card(self):
        line = self.process.stdout.readline()
        assert line.startswith('"'), line + Path("log").read_text()
        self.read.append(json.loads(line))
        return self.read[-1]

    def until(self, words):
        while words not in self.next_card():
            pass

    def watch(self):
        """Up to the question: for each showing, whether white broke up into colours."""
        fringes = []
        while "Which" not in (card := self.next_card()):
            if not card:
                self.press("2")  # Too early to be an answer.
                (pixels,) = wait_for(lambda: [p for p in [self.pixels()] if p[0, 0, 0] != CARD_GREY and p.max() > 200])
                fringes.append(np.ptp(pixels, axis=2).max() > 100)
        return fringes

    def finish(self, key):
        self.press(key)
        assert self.process.wait(60) == 0, Path("log").read_text()
        return self.process.stdout.read()


def rows():
    with Path("answers.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_viewer_practises_answers_is_killed_and_goes_on(cli):
    scores, chance, given = {"rgb": -1.0, "rgbw": 1.0}, random.Random(0), []
    arguments = "-p", "rgb,rgbw", "--viewer", "=007", "--repeats", 3

    def answer(viewer):
        pair = Pair("bar.png", *("rgb" if has_fringes else "rgbw" for has_fringes in viewer.watch()))
        given.append((pair, chooses_first(scores, pair, chance)))
        viewer.press("Left" if given[-1][1] else "2")

    with Viewer(*arguments, "--practice", 1) as viewer:
        viewer.watch()
        viewer.press("1")
        viewer.until("That was the practice")
        assert not rows()
        viewer.press("Return")
        answer(viewer)
        viewer.until("Trial 2 of 3")
        cli("experiment", "run", "bar.png", "-o", "answers.csv", *arguments, fails=True).refused("another run")
        assert "rgb" not in " ".join(viewer.read) + Path("log").read_text()
    assert len(rows()) == 1
    with Viewer(*arguments, "--practice", 0) as viewer:
        viewer.until("Trial 2 of 3")
        answer(viewer)
        answer(viewer)
        viewer.until("Thank you")
        assert "=007 has answered 3 of 3" in viewer.finish("Return")

    assert [pair for pair, _ in given] == plan(["bar.png"], scores, 3, 0, "=007")
    kept = [(Pair(r["scene"], r["condition_A"], r["condition_B"]), r["is_A_selected"] == "1") for r in rows()]
    assert kept == given
    assert [(r["observer"], r["session_id"], r["presentation"]) for r in rows()] == [("'=007", s, "eye") for s in "122"]
    for row in rows():
        assert (float(row["cbu_A"]) > float(row["cbu_B"])) == (row["condition_A"] == "rgb")
    with closing(AnswerLog(Path("answers.csv"))) as log:
        for each in simulated_answers(scores, viewers=7, seed=0):
            row = each.viewer, 1, *each.pair, int(each.chose_first), "eye"
            log.add(dict(zip(COLUMNS, row, strict=False)))
    result = json.loads(cli("experiment", "scale", "answers.csv", "--json", "-").out)
    assert result["viewers"]["=007"]["answers"] == 3
    for name, score in scores.items():
        assert result["conditions"][name]["low"] < score < result["conditions"][name]["high"]


def test_fields_are_shown_in_turn_only_where_the_flash_check_allows_both():
    # 160 Hz is enough for three fields, and not for four.
    write("bgr.yaml", "fields: [B, G, R]")
    with Viewer(
        "-p", "rgb,bgr.yaml,rgbw", "--viewer", "a", "--repeats", 1, "--practice", 0, "--refresh", 160, "--pan", "1,0"
    ) as viewer:
        for _ in range(3):
            viewer.until("Which")
            viewer.press("1")
        viewer.until("Thank you")
        assert not Path("log").read_text().count("strobe")
        viewer.finish("Escape")
    assert "would strobe" in Path("log").read_text()
    for row in rows():
        if "rgbw" in (row["condition_A"], row["condition_B"]):
            assert (row["presentation"], row["fields"], row["late_fields"]) == ("eye", "0", "0")
        elif not re.search("can't be held|broken off", Path("log").read_text()):  # as on a busy machine
            assert row["presentation"] == "sequential"
            assert int(row["fields"]) > int(row["late_fields"])
