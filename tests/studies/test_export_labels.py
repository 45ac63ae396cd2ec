import av
import numpy as np
from PIL import Image

import oracle
from fieldlight.views.labels import heat_map, named_tiles, with_error_scale
from support import encode, save, scene, shown

PICTURE = scene(0, 45, 63)


def exported(cli, *arguments):
    cli("export", save(PICTURE, "a.png"), "-p", "rgbw", *arguments, "-o", "view.png", "--force")
    return np.asarray(Image.open("view.png"))


def place_of(part, whole):
    """The top and left of the only copy."""
    corners = np.ndindex(whole.shape[0] - part.shape[0] + 1, whole.shape[1] - part.shape[1] + 1)
    (place,) = [(y, x) for y, x in corners if np.array_equal(whole[y : y + len(part), x : x + part.shape[1]], part)]
    return place


def test_each_field_is_whole_under_its_own_name(cli):
    plain, labelled = exported(cli, "--view", "fields"), exported(cli, "--view", "fields", "--labels")
    assert plain.shape == (90, 126, 3)
    strips = set()
    for index, name in enumerate("RGBW"):
        tile = plain[index // 2 * 45 :, index % 2 * 63 :][:45, :63]
        alone = named_tiles([tile], [name])
        place_of(alone, labelled)
        strips.add(alone[:-45].tobytes())
    assert len(strips) == 4
    assert np.array_equal(exported(cli, "--view", "sequential", "--field", 4, "--labels"), alone)


def test_the_scale_has_the_colours_of_the_map(cli):
    plain, labelled = exported(cli, "--view", "error"), exported(cli, "--view", "error", "--labels")
    errors = oracle.delta_e(oracle.retina(shown("rgbw", PICTURE).light()), oracle.linear(PICTURE))
    assert np.percentile(abs(heat_map(errors).astype(int) - plain), 99) <= 2
    assert place_of(plain, labelled)[0] == 0
    for error in (0, 20):
        assert (labelled[45:] == heat_map(np.array(error))).all(axis=2).any()


def test_labels_fit_pictures_of_any_shape():
    random = np.random.default_rng(0)
    for height, width in ((1, 1), (3, 900), (700, 2)):
        picture = random.integers(0, 256, (height, width, 3), np.uint8)
        assert with_error_scale(picture).shape[0] > height
        assert named_tiles([picture] * 5, ["RGB"] * 5).shape == named_tiles([picture] * 5, ["R"] * 5).shape


def test_a_video_has_labels_too_and_other_views_refuse_them(cli):
    wanted = exported(cli, "--view", "backlight", "--labels")
    cli("export", encode([PICTURE] * 2, "a.mkv"), "-p", "rgbw", "--view", "backlight", "--labels", "-o", "b.mp4")
    with av.open("b.mp4") as video:
        frames = [frame.to_ndarray(format="rgb24") for frame in video.decode(video=0)]
    assert len(frames) == 2
    assert abs(frames[1][:12].astype(int) - wanted[:12]).mean() < 4
    cli("export", "a.png", "--labels", "-o", "b.png", fails=True).refused("--labels goes with")
