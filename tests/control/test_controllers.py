"""Votes and the feedback search."""

import itertools

import numpy as np
import pytest

import fieldlight
import oracle
from support import figures, flat, scene, shown

COLOURS = {"W": (1, 1, 1), "C": (0, 1, 1), "M": (1, 0, 1), "Y": (1, 1, 0)}
SAMPLES = {"W": (150, 140, 145), "C": (30, 180, 200), "M": (220, 40, 190), "Y": (230, 200, 50)}


@pytest.mark.parametrize("pattern", COLOURS)
def test_dfsc_leaves_out_the_smallest_channel(pattern):
    fields = shown("dfsc", flat(SAMPLES[pattern]))
    assert fields.names == ("R", "G", "B", pattern)
    assert tuple(fields.backlight[3, 0, 0]) == (*COLOURS[pattern], 0)


def test_dfsc_needs_a_clear_margin_and_a_significant_share():
    picture = flat(SAMPLES["W"], 10, 10)
    picture[:3] = SAMPLES["Y"]
    assert shown("dfsc", picture).names[3] == "W"
    assert shown("dfsc", picture, share=0.29).names[3] == "Y"
    assert shown("dfsc", picture, margin=0.01).names[3] == "M"
    assert shown("dfsc", picture, pattern="c").names[3] == "C"
    assert shown("dfsc", flat((255, 0, 0))).names[3] == "W"


def test_each_block_votes_for_itself():
    patterns = np.random.default_rng(0).choice(list(COLOURS), (3, 5))
    picture = np.array([[SAMPLES[p] for p in row] for row in patterns], np.uint8).repeat(150, 0).repeat(7, 1)
    fields = shown("dfsc-4x4", picture, zones="5x3")
    assert np.array_equal(fields.backlight[3, ..., :3], [[COLOURS[p] for p in row] for row in patterns])


@pytest.mark.parametrize("seed", range(6))
def test_rgbcy_counts_every_pixel(seed):
    picture = np.random.default_rng(seed).integers(100, 104, (141, 203, 3), np.uint8)
    r, g, b = np.moveaxis(picture, 2, 0)
    assert shown("rgbcy", picture).names[3] == ("Y" if (r >= g).sum() > (b >= g).sum() else "C")


@pytest.mark.parametrize("pipeline", ["dfsc", "rgbcy"])
def test_a_pattern_applies_to_the_next_frame_except_at_the_start(pipeline):
    with fieldlight.Processor(pipeline) as processor:
        assert [processor.process(flat(SAMPLES[p])).names[3] for p in "YCCY"] == list("YYCC")
        processor.reset()
        assert processor.process(flat(SAMPLES["C"])).names[3] == "C"


def cost(picture, colour):
    target = oracle.linear(picture)
    backlight = np.broadcast_to(np.vstack([colour, np.eye(3)])[:, None, None], (4, *target.shape))
    light = oracle.peel(target, backlight, "DRGB")[..., None] * backlight
    return oracle.luv_distance(oracle.retina(light), target).mean()


def test_the_exhaustive_search_finds_the_oracle_s_best_colour():
    picture = scene(1, 24, 156)
    best = min(cost(picture, np.array(colour) / 7) for colour in itertools.product(range(8), repeat=3))
    found = shown("rgbd", picture, search="exhaustive").backlight[0, 0, 0, :3]
    assert cost(picture, found) <= 1.02 * best


def excess_in_the_fourth_frame_after_each_cut(pictures):
    excess = []
    with fieldlight.Processor("rgbd") as processor:
        processor.process(pictures[-1])
        for picture in pictures:
            colour = [processor.process(picture) for _ in range(4)][-1].backlight[0, 0, 0, :3]
            best = shown("rgbd", picture, search="exhaustive").backlight[0, 0, 0, :3]
            excess.append(cost(picture, colour) / cost(picture, best) - 1)
    return excess


def test_the_search_settles_within_four_frames_of_a_cut():
    # The median, as the cost has several valleys and three rounds don't always find the lowest.
    assert np.median(excess_in_the_fourth_frame_after_each_cut([scene(seed, 48, 312) for seed in range(10)])) <= 0.03


@pytest.mark.parametrize("top", [0, 333, 955, 1072])
def test_the_search_finds_a_thin_band_at_any_height(top):
    picture = np.zeros((1080, 1920, 3), np.uint8)
    picture[top : top + 8, np.arange(1920) // 20 % 2 == 0] = 255, 255, 0
    assert shown("rgbd", picture).backlight[0, 0, 0, :3].tolist() == [1, 1, 0]


def test_the_search_finds_the_second_valley_of_a_green_photograph(stills):
    picture = (next(iter(stills.values()))[::4] * np.array([0.6, 1, 0.5])).astype(np.uint8)
    found, best = (shown("rgbd", picture, search=s).backlight[0, 0, 0, :3] for s in ("feedback", "exhaustive"))
    assert cost(picture, found) <= 1.05 * cost(picture, best)


@pytest.mark.slow
def test_the_search_settles_on_photographs(stills):
    crops = [np.ascontiguousarray(picture[:512:4, :512]) for picture in stills.values()]
    assert np.mean(excess_in_the_fourth_frame_after_each_cut(crops)) <= 0.03


def test_the_search_shows_what_it_knew_before_and_then_holds_still():
    warm, cool = scene(1, tint=(1, 0.8, 0.4)), scene(2, tint=(0.4, 0.8, 1))
    with fieldlight.Processor("rgbd") as processor:
        colours = [tuple(processor.process(p).backlight[0, 0, 0]) for p in [warm] * 8 + [cool] * 20]
    assert colours[8] == colours[7]
    assert colours[7][0] > colours[7][2]
    assert colours[11][0] < colours[11][2]
    assert len(set(colours[16:])) == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_search_ends_as_low_as_the_exhaustive_one_on_green_pictures(seed):
    tint = np.random.default_rng(seed).uniform((0.4, 0.95, 0.3), (0.8, 1, 0.8))
    picture = scene(100 + seed, tint=tint)
    best = figures("rgbd", picture, search="exhaustive")["cbu_luv"]
    assert figures("rgbd", picture, frames=10)["cbu_luv"] < 1.1 * best
