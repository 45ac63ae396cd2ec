"""The glfw window: its contexts, monitors, and input as named events."""

import sys
import time
from collections import deque
from typing import Any, NamedTuple

import glfw

from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.headless import GL_FIX
from fieldlight.player.controls.keys import NAMED_KEYS, key_name
from fieldlight.player.screen.monitors import list_monitors, monitors_under
from fieldlight.player.screen.wayland import WaylandSurface

_GLFW_NAMES = {"esc": "escape"}
_KEY_NAMES = {getattr(glfw, f"KEY_{_GLFW_NAMES.get(name, name).upper()}"): name for name in NAMED_KEYS}
_KEY_NAMES[glfw.KEY_KP_ENTER] = "enter"
_DOUBLE_CLICK_SECONDS = 0.3
_SMALLEST_SIDE = 320
_SWAPS_TO_APPEAR = 3
_MOST_OF_THE_MONITOR = 0.9


class Event(NamedTuple):
    kind: str  # key, repeat (of a held key), press, release, move, drop, expose
    value: Any = None


class _Loader:
    """Gives moderngl glfw's own function addresses, which also works where it can't detect the context."""

    def __init__(self, handle: Any, stays_current: bool) -> None:
        self._handle, self._stays_current = handle, stays_current

    def load_opengl_function(self, name: str) -> int:
        return glfw.get_proc_address(name) or 0

    def __enter__(self) -> None:
        if not self._stays_current:
            glfw.make_context_current(self._handle)

    def __exit__(self, *_: object) -> None:
        if not self._stays_current:
            glfw.make_context_current(None)

    def release(self) -> None:
        """glfw owns the context."""


class Window:
    # Windows and macOS stay inside the poll for as long as a title bar, an edge or a menu is held.
    poll_may_block = sys.platform in ("win32", "darwin")

    def __init__(self, monitor: int | None = None) -> None:
        self.monitors = list_monitors()
        if monitor is not None and not 0 <= monitor < len(self.monitors):
            raise FieldlightError(
                f"there is no monitor {monitor + 1}; 'fieldlight doctor' lists the {len(self.monitors)} here"
            )
        self._chosen_monitor = monitor
        hints = {
            glfw.CONTEXT_VERSION_MAJOR: 3,
            glfw.CONTEXT_VERSION_MINOR: 3,
            glfw.OPENGL_PROFILE: glfw.OPENGL_CORE_PROFILE,
            glfw.OPENGL_FORWARD_COMPAT: True,
            glfw.VISIBLE: False,
            glfw.DEPTH_BITS: 0,
            glfw.STENCIL_BITS: 0,
            glfw.AUTO_ICONIFY: False,
        }
        for hint, value in hints.items():
            glfw.window_hint(hint, value)
        self._handle = glfw.create_window(640, 360, "fieldlight", None, None)
        worker = self._handle and glfw.create_window(1, 1, "", None, self._handle)
        if not worker:
            glfw.terminate()
            raise FieldlightError(f"no window with OpenGL 3.3 could be opened. {GL_FIX}")
        glfw.make_context_current(worker)
        self.worker_gpu = Gpu(_Loader(worker, stays_current=False))
        self.make_current()
        self.gpu = Gpu(_Loader(self._handle, stays_current=True), has_window=True)
        self.events: deque[Event] = deque()
        self.size, self.scale = Size(640, 360), 1.0
        self._back_buffer_size = self.size
        self._windowed: tuple[int, ...] | None = None
        self._modifiers, self._is_repeat, self._clicked_at = 0, False, 0.0
        self.moves = 0  # counts whatever may have put the window on another monitor
        is_wayland = glfw.get_platform() == glfw.PLATFORM_WAYLAND
        self._wayland = WaylandSurface(self._handle, self._moved) if is_wayland else None
        self._listen()
        glfw.make_context_current(None)

    def make_current(self) -> None:
        glfw.make_context_current(self._handle)

    def release_context(self) -> None:
        """So that another thread may make it current."""
        glfw.make_context_current(None)

    def show(self, picture: Size, title: str, is_exact: bool = False) -> None:
        """At the picture's own size, unless that is tiny or larger than the monitor and needn't be exact."""
        scale = float(max(1, -(-_SMALLEST_SIDE // max(picture))))
        if self.monitors:
            screen = self.monitors[self._chosen_monitor or 0].size
            if picture.width * scale > screen.width or picture.height * scale > screen.height:
                scale = _MOST_OF_THE_MONITOR * min(screen.width / picture.width, screen.height / picture.height)
        glfw.set_window_size(self._handle, *(max(1, round(side * scale)) for side in picture))
        if is_exact:
            self.fit(picture)
            glfw.set_input_mode(self._handle, glfw.CURSOR, glfw.CURSOR_HIDDEN)
        if self._chosen_monitor is not None and self.can_be_placed:
            glfw.set_window_pos(self._handle, *glfw.get_monitor_workarea(glfw.get_monitors()[self._chosen_monitor])[:2])
        self.set_title(title)
        glfw.show_window(self._handle)
        glfw.poll_events()
        # Some systems forget a swap interval that was set while the window was hidden.
        self._ask_for_vsync()
        self._resized()
        if self._wayland:
            # It is on no monitor until its first picture has been shown.
            for _ in range(_SWAPS_TO_APPEAR):
                self.swap_blank()
                glfw.poll_events()

    def fit(self, frame: Size) -> None:
        """Asks for a framebuffer of that size. On HiDPI screens a window's units are larger than pixels."""
        if not self.is_fullscreen:
            units, pixels = glfw.get_window_size(self._handle)[0], glfw.get_framebuffer_size(self._handle)[0]
            # X11 reports a resize late, so there the two sizes may be of different moments.
            has_units = glfw.get_platform() in (glfw.PLATFORM_COCOA, glfw.PLATFORM_WAYLAND) and units and pixels
            glfw.set_window_size(self._handle, *(-(-side * units // pixels) if has_units else side for side in frame))

    def set_title(self, title: str) -> None:
        glfw.set_window_title(self._handle, f"{title} - fieldlight".encode(errors="replace").decode())

    def swap(self) -> float:
        """Returns the time of the refresh that let it through."""
        if self._wayland:
            self.flush()
            self._wayland.wait_for_refresh()
            refreshed_at = time.perf_counter()
            glfw.swap_buffers(self._handle)
            return refreshed_at
        glfw.swap_buffers(self._handle)
        self.gpu.wait_for_back_buffer(self.size)
        if self.size != self._back_buffer_size:
            # That picture went to a buffer which was taken before the resize.
            self._back_buffer_size = self.size
            self.events.append(Event("expose"))
        return time.perf_counter()

    def swap_blank(self) -> float:
        self.gpu.clear_screen(self.size)
        return self.swap()

    def flush(self) -> None:
        """Lets the drawing start ahead of a wait for the swap."""
        self.gpu.fences.flush()

    def poll(self, wait: float = 0.0) -> None:
        if wait > 0:
            glfw.wait_events_timeout(wait)
        else:
            glfw.poll_events()

    @property
    def is_closing(self) -> bool:
        return bool(glfw.window_should_close(self._handle))

    @property
    def is_fullscreen(self) -> bool:
        return self._windowed is not None

    @property
    def is_synced(self) -> bool:
        """Whether swaps are sure to wait for the monitor that the window is on."""
        return self._wayland is not None

    @property
    def can_be_placed(self) -> bool:
        return self._wayland is None

    @property
    def monitor_index(self) -> int:
        """The monitor that holds most of the window."""
        return next(iter(self._monitors_under()), self._chosen_monitor or 0)

    @property
    def reported_rate(self) -> float:
        """That of the slowest monitor under the window, or else of the fastest that it could be on. 0 if unknown."""
        rates = [monitor.rate for monitor in list_monitors()]
        if under := self._monitors_under():
            return min((rates[index] for index in under if rates[index]), default=0.0)
        return max(rates, default=0.0) if all(rates) else 0.0

    def _monitors_under(self) -> list[int]:
        return self._wayland.monitors() if self._wayland else monitors_under(self._handle)

    def enter_fullscreen(self, index: int) -> None:
        monitors = glfw.get_monitors()
        if not monitors:
            return
        self._chosen_monitor = index % len(monitors)
        self._windowed = self._windowed or (*glfw.get_window_pos(self._handle), *glfw.get_window_size(self._handle))
        mode = glfw.get_video_mode(monitors[self._chosen_monitor])
        self._set_monitor(monitors[self._chosen_monitor], 0, 0, *mode.size, mode.refresh_rate)

    def leave_fullscreen(self) -> None:
        if self._windowed:
            place, self._windowed = self._windowed, None
            self._set_monitor(None, *place, glfw.DONT_CARE)

    def close(self) -> None:
        if self._wayland:
            self._wayland.close()
        glfw.terminate()

    def _set_monitor(self, monitor: Any, *place_and_rate: int) -> None:
        glfw.set_window_monitor(self._handle, monitor, *place_and_rate)
        self._ask_for_vsync()
        # The rate may differ even on the same monitor, past the compositor.
        self._moved()

    def _ask_for_vsync(self) -> None:
        # Wayland's own wait never ends while the window is hidden, so there `swap` does the waiting.
        glfw.swap_interval(0 if self._wayland else 1)

    def _moved(self, *_: object) -> None:
        self.moves += 1

    def _listen(self) -> None:
        handle = self._handle
        glfw.set_key_callback(handle, self._on_key)
        glfw.set_char_callback(handle, self._on_character)
        glfw.set_mouse_button_callback(handle, self._on_button)
        glfw.set_scroll_callback(handle, self._on_scroll)
        glfw.set_cursor_pos_callback(handle, lambda _, *at: self.events.append(Event("move", self._in_pixels(*at))))
        glfw.set_drop_callback(handle, lambda _, paths: self.events.append(Event("drop", list(paths))))
        glfw.set_window_pos_callback(handle, self._moved)
        glfw.set_framebuffer_size_callback(handle, self._resized)
        glfw.set_window_content_scale_callback(handle, self._resized)
        glfw.set_window_refresh_callback(handle, lambda _: self.events.append(Event("expose")))

    def _resized(self, *_: object) -> None:
        self.size = Size(*glfw.get_framebuffer_size(self._handle))
        self.scale = glfw.get_window_content_scale(self._handle)[0] or 1.0
        self.events.append(Event("expose"))

    def _in_pixels(self, x: float, y: float) -> tuple[float, float]:
        """The pointer moves in window units, which on HiDPI screens are larger than pixels."""
        width, height = glfw.get_window_size(self._handle)
        return x * self.size.width / max(width, 1), y * self.size.height / max(height, 1)

    def _key(self, name: str, modifiers: int) -> None:
        held = (bool(modifiers & bit) for bit in (glfw.MOD_CONTROL, glfw.MOD_ALT, glfw.MOD_SHIFT))
        self.events.append(Event("repeat" if self._is_repeat else "key", key_name(name, *held)))
        self._is_repeat = False

    def _on_key(self, _: Any, key: int, scancode: int, action: int, modifiers: int) -> None:
        self._modifiers, self._is_repeat = modifiers, action == glfw.REPEAT
        if action == glfw.RELEASE:
            return
        if key in _KEY_NAMES:
            self._key(_KEY_NAMES[key], modifiers)
        elif modifiers & (glfw.MOD_CONTROL | glfw.MOD_ALT) and (name := glfw.get_key_name(key, scancode)):
            self._key(name, modifiers)

    def _on_character(self, _: Any, code: int) -> None:
        """Characters come by what they are, not where they sit, so `?` works on every layout."""
        character = chr(code)
        if character != " ":
            self._key(character.lower(), self._modifiers & glfw.MOD_SHIFT if character.isalpha() else 0)

    def _on_button(self, handle: Any, button: int, action: int, modifiers: int) -> None:
        if button == glfw.MOUSE_BUTTON_RIGHT and action == glfw.PRESS:
            self._key("right_click", modifiers)
        elif button == glfw.MOUSE_BUTTON_LEFT and action == glfw.RELEASE:
            self.events.append(Event("release"))
        elif button == glfw.MOUSE_BUTTON_LEFT:
            is_double = time.perf_counter() < self._clicked_at + _DOUBLE_CLICK_SECONDS
            self._clicked_at = 0.0 if is_double else time.perf_counter()
            self.events.append(Event("press", (*self._in_pixels(*glfw.get_cursor_pos(handle)), is_double)))

    def _on_scroll(self, handle: Any, _across: float, up: float) -> None:
        control = any(glfw.get_key(handle, key) for key in (glfw.KEY_LEFT_CONTROL, glfw.KEY_RIGHT_CONTROL))
        if up:
            self._key("wheel_up" if up > 0 else "wheel_down", glfw.MOD_CONTROL * control)
