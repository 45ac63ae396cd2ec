"""The serial port of an LED backlight, written from a thread of its own."""

import contextlib
import errno
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import serial
from serial.tools import list_ports

from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.outputs.leds.packets import Flash, cycle_packets, dark_packet
from fieldlight.outputs.leds.settings import LedSettings

_WRITE_SECONDS = 1.0
_RETRY_SECONDS = 0.5


class _Message(NamedTuple):
    due: float
    encode: Callable[[], bytes]


class LedLink:
    def __init__(self, settings: LedSettings) -> None:
        self.settings = settings
        self.failure: str | None = None  # until the port is plugged in again
        self._port = _open(settings)
        self._device = _device_at(settings.port)
        self._sequence = 0
        self._waiting: deque[_Message] = deque()
        self._changed = threading.Condition()
        self._is_closing = False
        self._thread = threading.Thread(target=self._run, name="leds", daemon=True)
        self._thread.start()

    def send_cycle(self, backlight: Array, field_seconds: float, flashes: Sequence[Flash] = ()) -> None:
        self._send(partial(cycle_packets, self._sequence, backlight.copy(), field_seconds, flashes))
        self._sequence += 1

    def send_dark(self) -> None:
        self._send(dark_packet)

    def close(self) -> None:
        """Leaves the LEDs dark."""
        with self._changed:
            self._is_closing = True
            self._changed.notify()
        self._thread.join()

    def _send(self, encode: Callable[[], bytes]) -> None:
        if not self.failure:
            with self._changed:
                self._waiting.append(_Message(time.perf_counter() + self.settings.delay, encode))
                self._changed.notify()

    def _run(self) -> None:
        while error := self._write_until_closing():
            has_stalled = isinstance(error, serial.SerialTimeoutException)
            what = "takes no more data" if has_stalled else "was unplugged, or has failed"
            fix = "Check the cable, and start the player again" if self._device is None else "Plug it in again"
            self.failure = f"the LED port {self.settings.port} {what}. {fix}"
            if self._device is None or not self._reopen(must_leave=has_stalled):
                return
            with self._changed:
                self._waiting.clear()
            self.failure = None

    def _write_until_closing(self) -> OSError | None:
        try:
            self._port.write(dark_packet())
            while message := self._next_due():
                self._port.write(message.encode())
            self._port.write(dark_packet())
        except OSError as error:
            # Closing would wait for what is unsent. On a port that has gone this raises termios's own error.
            with contextlib.suppress(Exception):
                self._port.reset_output_buffer()
            return error
        finally:
            with contextlib.suppress(OSError):
                self._port.close()
        return None

    def _reopen(self, must_leave: bool) -> bool:
        """False on closing. A stalled port must be unplugged first, or the picture would keep coming and going."""
        while True:
            with self._changed:
                if self._changed.wait_for(lambda: self._is_closing, _RETRY_SECONDS):
                    return False
            if _device_at(self.settings.port) != self._device:
                must_leave = False
            elif not must_leave:
                with contextlib.suppress(FieldlightError):
                    self._port = _open(self.settings)
                    return True

    def _next_due(self) -> _Message | None:
        """None on closing. After a stall only the newest is sent, as the pictures of the others have gone."""
        with self._changed:
            while not self._is_closing:
                now, message = time.perf_counter(), None
                while self._waiting and self._waiting[0].due <= now:
                    message = self._waiting.popleft()
                if message:
                    return message
                self._changed.wait(self._waiting[0].due - now if self._waiting else None)
        return None


def _device_at(name: str) -> tuple[object, ...] | None:
    """What tells this device from another that takes its name. None if it has gone, or nothing would tell."""
    names = {name.casefold(), os.path.realpath(name).casefold()}
    for port in list_ports.comports():
        if port.device.casefold() in names:
            return port.vid, port.pid, port.serial_number
    # A link is someone's name for one device. A bare pseudo-terminal's name goes to whichever opens next.
    return () if Path(name).is_symlink() and Path(name).exists() else None


def _open(settings: LedSettings) -> serial.Serial:
    name = settings.port
    try:
        # Not serial_for_url, which would also open sockets and files.
        return serial.Serial(name, settings.baud, write_timeout=_WRITE_SECONDS, exclusive=True)
    except (ValueError, NotImplementedError) as error:
        raise FieldlightError(f"{name} can't run at {settings.baud} baud. Give --leds-baud another rate") from error
    except OSError as error:
        ports = sorted(list_ports.comports())
        if error.errno == errno.EACCES:
            reason = f"no permission to open {name}. Join the group that owns it, often dialout"
        elif error.errno in (errno.EAGAIN, errno.EBUSY):
            reason = f"{name} is in use. Close the program that has it"
        elif name in (port.device for port in ports):
            reason = f"{name} can't be opened: {os.strerror(error.errno) if error.errno else error}"
        else:
            known = ", ".join(f"{port.device} ({port.description})".removesuffix(" (n/a)") for port in ports)
            advice = f"Give --leds one of: {known}" if ports else "This computer has none: plug the backlight in"
            reason = f"there is no serial port '{name}'. {advice}"
        raise FieldlightError(reason) from error
