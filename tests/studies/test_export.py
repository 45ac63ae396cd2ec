import json
import subprocess

import numpy as np
import pytest
from PIL import Image

import oracle
from support import decode, encode, save, scene, shown, write

PICTURE = scene(0, 45, 63)


def exported(cli, *arguments):
    cli("export", *arguments, "-o", "view.png", "--force")
    return np.asarray(Image.open("view.png")).astype(int)


def tiled(four):
    return np.vstack([np.hstack(four[:2]), np.hstack(four[2:])])


def test_each_view_shows_what_it_says(cli):
    still, fields = save(PICTURE, "a.png"), shown("rgbw", PICTURE)
    light = fields.light()
    expected = {
        "original": PICTURE,
        "perceived": PICTURE,
        "eye": oracle.codes(oracle.retina(light)),
        "fields": tiled(oracle.codes(light)),
        "sequential --field 2": oracle.codes(light[1]),
        "lc": tiled(fields.lc)[..., None],
    }
    for view, wanted in expected.items():
        assert abs(exported(cli, still, "-p", "rgbw", "--view", *view.split()) - wanted).max() <= 1, view
    backlight = exported(cli, still, "-p", "rgbw", "--view", "backlight")
    assert backlight[20::45, 30::63].reshape(4, 3).tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255] * 3]
    heat = exported(cli, still, "-p", "rgbw", "--view", "error").sum(axis=2)
    assert np.corrcoef(heat.ravel(), oracle.delta_e(oracle.retina(light), oracle.linear(PICTURE)).ravel())[0, 1] > 0.9


def test_a_recording_exports_as_its_source_does(cli):
    video = encode([scene(n, 45, 63) for n in range(4)], "a.mkv")
    cli("record", video, "-o", "out", "-p", "dfsc-4x4")
    assert np.array_equal(exported(cli, "out", "--frames", 3), exported(cli, video, "-p", "dfsc-4x4", "--frames", 3))
    cli("export", "out", "-o", "b.png", "-p", "rgb", fails=True).refused("its own method")


def probed(path):
    command = ["ffprobe", "-v", "error", "-show_streams", "-of", "json", path]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["streams"][0]


def test_a_video_is_ordinary_h264_in_the_right_colours(cli):
    cli("export", encode([PICTURE] * 5, "a.mkv"), "-o", "a: 100%d.mp4", "--view", "perceived")
    stream = probed("file:a: 100%d.mp4")
    assert [stream[key] for key in ("codec_name", "pix_fmt", "color_space", "nb_frames")] == [
        "h264",
        "yuv420p",
        "bt709",
        "5",
    ]
    assert float(stream["duration"]) == pytest.approx(0.2)
    assert abs(decode("a: 100%d.mp4", "rgb24", (46, 64, 3))[:, :45, :63] - PICTURE.astype(int)).mean() < 3


@pytest.mark.parametrize(("view", "steps"), [("sequential", 1), ("slow", 12)])
def test_fields_in_slow_motion(cli, view, steps):
    cli("export", encode([PICTURE] * 2, "a.mkv"), "-o", "slow.mp4", "-p", "rgb", "--view", view)
    frames = decode("slow.mp4", "rgb24", (46, 64, 3))
    assert len(frames) == 6 * steps
    assert frames[::steps].mean(axis=(1, 2)).argmax(axis=1).tolist() == [0, 1, 2, 0, 1, 2]
    assert float(probed("slow.mp4")["duration"]) == pytest.approx(3)


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ("-o mine.png", "--force"),
        ("-o a.txt", ".mp4"),
        ("-o no/a.png", "folder"),
        ("-o a.png --view lc --field 5", "4 fields"),
    ],
)
def test_a_mistake_leaves_no_file(cli, tmp_path, arguments, word):
    write("mine.png", "mine")
    cli("export", "pattern:bars", "--size", "32x18", *arguments.split(), fails=True).refused(word)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.png", "mine")]
