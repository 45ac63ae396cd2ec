"""The windowless context on Windows and macOS, against a fake of glcontext's WGL and CGL back ends."""

import ctypes
import sys
from types import SimpleNamespace

import pytest

import fieldlight
from fieldlight.gpu import headless

OURS, THE_CALLERS, UNINITIALISED = 0x7F00_0000_1000, 0x7F00_0000_2000, 0xDEAD


class System:
    """Creating a context makes it current. Its __exit__ makes current whatever __enter__ saw."""

    def __init__(self, current):
        self.current, self._seen = current, UNINITIALISED

    def create(self, **_):
        self.current = OURS
        return self

    def __enter__(self):
        self._seen, self.current = self.current, OURS

    def __exit__(self, *_):
        self.current = self._seen

    def library(self, _name):
        def make_current(*handles):
            self.current = handles[-1].value

        return SimpleNamespace(
            wglGetCurrentDC=lambda: self.current and 1,
            wglGetCurrentContext=lambda: self.current,
            wglMakeCurrent=make_current,
            CGLGetCurrentContext=lambda: self.current,
            CGLSetCurrentContext=make_current,
        )


@pytest.mark.parametrize("platform", ["win32", "darwin"])
@pytest.mark.parametrize("before", [None, THE_CALLERS])
@pytest.mark.parametrize("fails", [False, True])
def test_creation_leaves_the_thread_as_it_was(monkeypatch, platform, before, fails):
    system = System(before)

    def gpu(_context):
        assert not fails, "too old"
        return system.current

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.setattr(ctypes, "WinDLL" if platform == "win32" else "CDLL", system.library, raising=False)
        patch.setattr(headless.glcontext, "default_backend", lambda: system.create)
        patch.setattr(headless, "Gpu", gpu)
        if fails:
            with pytest.raises(fieldlight.FieldlightError, match="too old"):
                headless._create.__wrapped__()
        else:
            assert headless._create.__wrapped__() == OURS
    assert system.current == before


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_each_use_puts_back_the_context_of_that_moment(monkeypatch, platform):
    system = System(None)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.setattr(ctypes, "WinDLL" if platform == "win32" else "CDLL", system.library, raising=False)
        patch.setattr(headless.glcontext, "default_backend", lambda: system.create)
        patch.setattr(headless, "Gpu", lambda loader: loader)
        loader = headless._create.__wrapped__()
    for before in (THE_CALLERS, None):
        system.current = before
        with loader:
            assert system.current == OURS
        assert system.current == before
