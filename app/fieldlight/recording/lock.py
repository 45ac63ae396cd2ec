"""One writer to a folder. The system drops the lock when its process ends, however it ends."""

import ctypes
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from fieldlight.errors import FieldlightError

# Windows can't lock a folder, so there an open file of this name stands for the lock.
LOCK_FILE = ".recording.lock"

_GENERIC_WRITE = 0x40000000
_SHARE_NOTHING = 0
_OPEN_ALWAYS = 4
_DELETE_ON_CLOSE = 0x04000000
_SHARING_VIOLATION = 32
_INVALID_HANDLE = ctypes.c_void_p(-1).value


def lock_folder(path: Path) -> Callable[[], object]:
    """Gives the call that unlocks it."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateFileW.restype = ctypes.c_void_p
        name = str(path / LOCK_FILE)
        handle = kernel.CreateFileW(name, _GENERIC_WRITE, _SHARE_NOTHING, None, _OPEN_ALWAYS, _DELETE_ON_CLOSE, None)
        if handle != _INVALID_HANDLE:
            return partial(kernel.CloseHandle, ctypes.c_void_p(handle))
        if (code := ctypes.get_last_error()) == _SHARING_VIOLATION:
            raise _in_use(path)
        raise FieldlightError(f"{path}: can't write: {ctypes.FormatError(code).rstrip('.')}. Choose another folder")
    import fcntl

    descriptor = os.open(path, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise _in_use(path) from None
    except OSError:
        pass  # No locks on this file system; creating the files exclusively still keeps runs apart.
    return partial(os.close, descriptor)


def _in_use(path: Path) -> FieldlightError:
    return FieldlightError(f"{path}: another fieldlight is recording there. Choose another folder")
