"""The report's charts hold the table's numbers, and it says what they rest on."""

import base64
import csv
import json
import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text

import fieldlight
from fieldlight.studies.charts import chart
from fieldlight.studies.point_labels import label_points
from support import figures, save, scene

PICTURE = scene(3, 24, 32)


def reported(cli, *flags):
    out = cli("compare", save(PICTURE, "a.png"), *flags, "--report", "r.html", "--json", "r.json").out
    page = Path("r.html").read_text()
    found = re.findall(r'download="([^"]+)" href="data:[^,]+,([^"]+)"', page)
    files = {name: base64.b64decode(data).decode() for name, data in found}
    return out, page, files, json.loads(Path("r.json").read_text())["results"]


def test_a_numeric_sweep_is_a_curve_a_method_with_its_data(cli):
    sweep = ["--display", "ocb-32", "--set", "timing.response_ms=2,0.5,1"]
    _, page, files, results = reported(cli, "-p", "rgb,rgbw", *sweep)
    assert files.keys() == {"sweep.svg", "sweep.csv"}
    assert "LC response (ms)" in files["sweep.svg"]
    drawn = {(row[0], row[1]): float(row[2]) for row in list(csv.reader(files["sweep.csv"].splitlines()))[1:]}
    assert drawn == pytest.approx({(r["pipeline"], r["options"]["timing.response_ms"]): r["cbu"] for r in results})
    facts = dict(re.findall("<dt>([^<]*)</dt><dd>(.*?)</dd>", page))
    assert facts["LC response"] == "2 ms; 0.5 ms; 1 ms"
    assert ("assumed" in facts["Leakage when closed"], "assumed" in facts["Diagonal"]) == (True, False)


def test_filter_lcds_are_listed_apart_and_each_row_names_its_hardware(cli):
    out, page, files, results = reported(cli, "-p", "lcd,rgb,dfsc-4x4")
    rows = [line.split()[:5] for line in out.splitlines()[1:]]
    assert rows[0] == ["1", "dfsc-4x4", "4", "240", "4x4"]
    assert (rows[2][:2], rows[3][:2]) == (["Filter", "LCDs,"], ["-", "lcd"])
    assert [row["is_reference"] for row in results] == [False, False, True]
    assert "dotted line" in page and "Hollow" in page
    assert ">dfsc-4x4<" in files["break-up-and-power.svg"]


def test_crowded_labels_cover_neither_each_other_nor_a_point():
    points = np.random.default_rng(1).normal(0.5, 0.03, (14, 2)).tolist()
    with chart(10, 5) as figure:
        axes = figure.subplots()
        axes.set(xlim=(0, 1), ylim=(0, 1))
        label_points(axes, points, [f"a long name {number}" for number in range(len(points))])
        figure.draw_without_rendering()
        boxes = [Text.get_window_extent(text) for text in axes.texts]  # without their lines
        assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
        assert not any(box.contains(*centre) for box in boxes for centre in axes.transData.transform(points))


def test_python_sweeps_pans_and_shows_on_another_display():
    rows = fieldlight.compare(PICTURE, ["rgbd", "dfsc-4x4"], sweep={"zones": ["2x2", (4, 3)], "eye_speed": [6, 12]})
    by_setting = {(row["pipeline"], row["zones"], row["eye_speed"]): row["cbu"] for row in rows}
    assert len(by_setting) == len(rows) == 6
    assert by_setting["rgbd", None, 12] > by_setting["rgbd", None, 6]
    alone = figures("dfsc-4x4", PICTURE, zones="4x3", eye={"eye_speed": 6})
    assert by_setting["dfsc-4x4", (4, 3), 6] == alone["cbu"]
    (row,) = fieldlight.compare(PICTURE, "rgb", pan=(4, 0), frames=2, shown_on={"leakage": 0.05})
    assert row["cbu_following"] > 0 and row["color_error"] > 1
