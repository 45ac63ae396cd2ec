"""OpenGL's error flags. Asking for them can stall a threaded driver, so draws are checked only on request."""

import logging
import os

import moderngl

from fieldlight.errors import FieldlightError

# A driver may hold several flags, and a lost context may never stop reporting.
_MOST_FLAGS = 8
_log = logging.getLogger(__name__)


class ErrorChecks:
    def __init__(self, context: moderngl.Context) -> None:
        self._context = context
        self._warned: set[str] = set()
        self.is_strict = os.environ.get("FIELDLIGHT_CHECK_GL") == "1"
        self._take_flags()  # moderngl asks about limits that not every driver knows.

    def check(self, doing: str) -> None:
        for flag in self._take_flags():
            if flag == "GL_OUT_OF_MEMORY":
                raise FieldlightError(
                    f"the GPU ran out of memory while {doing}. Pass a smaller --size, or close other programs"
                )
            if self.is_strict:
                raise RuntimeError(f"{flag} while {doing}")
            if flag not in self._warned:
                self._warned.add(flag)
                _log.warning("OpenGL reported %s, so results may be wrong. FIELDLIGHT_CHECK_GL=1 finds the pass", flag)

    def _take_flags(self) -> list[str]:
        flags: list[str] = []
        while len(flags) < _MOST_FLAGS and (flag := self._context.error) != "GL_NO_ERROR":
            flags.append(flag)
        return flags
