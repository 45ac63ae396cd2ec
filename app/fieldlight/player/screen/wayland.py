"""What glfw 3.4 leaves out on Wayland: which monitors a window is on, and a wait for vsync that can end."""

import ctypes
import select
import time
from collections.abc import Callable
from ctypes import c_int, c_uint32, c_void_p
from typing import Any

import glfw

# A compositor sends no refreshes to a window that it doesn't show.
_HIDDEN_AFTER_SECONDS = 0.1
_FRAME_REQUEST = 3  # wl_surface.frame
# From this version of wl_surface on, it has more events than enter and leave.
_VERSION_WITH_MORE_EVENTS = 6
_OutputEvent = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_void_p)  # data, surface, output
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "wl_display_cancel_read": (None, c_void_p),
    "wl_display_create_queue": (c_void_p, c_void_p),
    "wl_display_dispatch_queue_pending": (c_int, c_void_p, c_void_p),
    "wl_display_flush": (c_int, c_void_p),
    "wl_display_get_fd": (c_int, c_void_p),
    "wl_display_prepare_read_queue": (c_int, c_void_p, c_void_p),
    "wl_display_read_events": (c_int, c_void_p),
    "wl_event_queue_destroy": (None, c_void_p),
    "wl_proxy_destroy": (None, c_void_p),
    "wl_proxy_get_listener": (c_void_p, c_void_p),
    "wl_proxy_get_version": (c_uint32, c_void_p),
    "wl_proxy_marshal_array_constructor": (c_void_p, c_void_p, c_uint32, c_void_p, c_void_p),
    "wl_proxy_set_queue": (None, c_void_p, c_void_p),
}


class WaylandSurface:
    def __init__(self, window: Any, moved: Callable[[], None]) -> None:
        """`moved` is called when the window enters or leaves a monitor, and when it comes out of hiding."""
        wl = self._wl = ctypes.CDLL("libwayland-client.so.0")
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(wl, name)
            function.restype, function.argtypes = result, arguments
        self._display, self._surface = glfw.get_wayland_display(), glfw.get_wayland_window(window)
        self._queue = wl.wl_display_create_queue(self._display)  # for our frame callback alone
        self._callback: int | None = None
        self._moved = moved
        self._is_hidden = False
        self._outputs: list[int] = []
        self._overhear_outputs()

    def monitors(self) -> list[int]:
        """Indices of those that show some of the window, the last entered first. Empty if that isn't known."""
        known = [glfw.get_wayland_monitor(monitor) for monitor in glfw.get_monitors()]
        return [known.index(output) for output in reversed(self._outputs) if output in known]

    def wait_for_refresh(self) -> None:
        """Before each swap: waits until the last one has been shown, or until the window seems hidden."""
        wl = self._wl
        if self._callback:
            if not self._has_event_within(_HIDDEN_AFTER_SECONDS):
                self._is_hidden = True
                return
            wl.wl_display_dispatch_queue_pending(self._display, self._queue)
            self._drop_callback()
        if self._is_hidden:
            self._is_hidden = False
            self._moved()
        new_id, interface = ctypes.byref(c_void_p()), ctypes.byref(c_int.in_dll(wl, "wl_callback_interface"))
        self._callback = wl.wl_proxy_marshal_array_constructor(self._surface, _FRAME_REQUEST, new_id, interface)
        wl.wl_proxy_set_queue(self._callback, self._queue)

    def close(self) -> None:
        self._drop_callback()
        self._wl.wl_event_queue_destroy(self._queue)

    def _drop_callback(self) -> None:
        callback, self._callback = self._callback, None
        if callback:
            self._wl.wl_proxy_destroy(callback)

    def _has_event_within(self, seconds: float) -> bool:
        wl, display, deadline = self._wl, self._display, time.perf_counter() + seconds
        # Preparing to read is refused once the queue holds an event.
        while wl.wl_display_prepare_read_queue(display, self._queue) == 0:
            is_readable = False
            try:
                wl.wl_display_flush(display)
                left = deadline - time.perf_counter()
                is_readable = bool(select.select([wl.wl_display_get_fd(display)], [], [], max(left, 0))[0])
            finally:
                # Also on Ctrl-C: a read left prepared would block every other reader.
                if not is_readable:
                    wl.wl_display_cancel_read(display)
            if not is_readable or wl.wl_display_read_events(display) != 0:
                return False
        return True

    def _overhear_outputs(self) -> None:
        """A surface takes one listener and glfw has set it, so ours takes its place and passes each event on.

        libwayland has no call for that. The listener is the second word of a proxy, which is checked first.
        """
        listener = self._wl.wl_proxy_get_listener(self._surface)
        slot = c_void_p.from_address(self._surface + ctypes.sizeof(c_void_p))
        is_known = self._wl.wl_proxy_get_version(self._surface) < _VERSION_WITH_MORE_EVENTS
        if not (listener and slot.value == listener and is_known):
            return
        glfw_enter, glfw_leave = (_OutputEvent * 2).from_address(listener)

        def enter(data: int, surface: int, output: int) -> None:
            glfw_enter(data, surface, output)
            self._outputs.append(output)
            self._moved()

        def leave(data: int, surface: int, output: int) -> None:
            glfw_leave(data, surface, output)
            self._outputs = [other for other in self._outputs if other != output]
            self._moved()

        self._listener = (_OutputEvent * 2)(_OutputEvent(enter), _OutputEvent(leave))
        slot.value = ctypes.addressof(self._listener)
