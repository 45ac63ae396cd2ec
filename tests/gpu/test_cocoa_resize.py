"""Drawing from the second thread on macOS, against a fake of Cocoa that resizes under the context's lock."""

import ctypes
import sys
import threading
from types import SimpleNamespace

import pytest

from fieldlight.player.screen.poll_watch import PollWatch

CONTEXT = 0x7F00_0000_1000


class CocoaWindow:
    """Its poll blocks, as while an edge is held, and tries to resize in the middle of the other thread's drawing."""

    def __init__(self):
        self.lock, self._thread = threading.Lock(), threading.local()
        self.is_drawing, self.has_tried = threading.Event(), threading.Event()
        self.resized_while_drawing = None

    def make_current(self):
        self._thread.context = CONTEXT

    def release_context(self):
        self._thread.context = None

    def poll(self):
        assert self.is_drawing.wait(10)
        self.resized_while_drawing = not self.lock.locked()
        self.has_tried.set()

    def library(self, _name):
        locks = {CONTEXT: self.lock}
        return SimpleNamespace(
            CGLGetCurrentContext=lambda: self._thread.context,
            CGLLockContext=lambda context: locks[context.value].acquire(),
            CGLUnlockContext=lambda context: locks[context.value].release(),
        )


@pytest.mark.parametrize("fails", [False, True])
def test_a_resize_waits_for_the_steady_picture_and_no_longer(monkeypatch, fails):
    window = CocoaWindow()

    def show_steady():
        window.is_drawing.set()
        assert window.has_tried.wait(10)
        if fails:
            raise MemoryError

    watch = PollWatch(window, show_steady)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        patch.setattr(ctypes, "CDLL", window.library)
        if fails:
            with pytest.raises(MemoryError):
                watch.poll()
        else:
            assert watch.poll()
    watch.close()
    assert window.resized_while_drawing is False
    assert not window.lock.locked()
