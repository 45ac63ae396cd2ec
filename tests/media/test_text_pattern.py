import numpy as np
import pytest

import fieldlight


def frame_at(seconds, size=(320, 200)):
    return next(fieldlight.read_frames("pattern:text", size=size, start=seconds)).rgb()


def test_the_page_scrolls_up_and_the_ticker_left():
    first, later = frame_at(0), frame_at(0.25)
    assert np.array_equal(later[20:140], first[35:155])
    assert np.array_equal(later[:15, :-45], first[:15, 45:])
    assert set(first[20:140].argmax(axis=2)[first[20:140].max(axis=2) > 150]) == {0, 1, 2}


def test_subtitles_appear_and_go():
    has_box = [(frame_at(seconds)[150:] == 0).all(axis=2).any() for seconds in (0, 1.4, 1.6, 2.1)]
    assert has_box == [True, True, False, True]


@pytest.mark.parametrize("size", [(1, 1), (3, 500), (700, 2), (161, 121)])
def test_any_size_gives_the_same_picture_each_time(size):
    assert frame_at(3, size).shape == (size[1], size[0], 3)
    assert np.array_equal(frame_at(3, size), frame_at(3, size))
