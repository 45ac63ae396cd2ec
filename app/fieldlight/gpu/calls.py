"""OpenGL's functions through ctypes, which releases the interpreter lock during a call. moderngl never does."""

import ctypes
import sys
from collections.abc import Callable
from typing import Any

AddressOf = Callable[[str], int]


def gl_function(address_of: AddressOf, name: str, result: Any, *arguments: Any, may_wait: bool = True) -> Any:
    """One that can't wait keeps the lock, as getting it back from a busy thread takes far longer than the call."""
    if sys.platform == "win32":
        prototype = ctypes.WINFUNCTYPE
    else:
        prototype = ctypes.CFUNCTYPE if may_wait else ctypes.PYFUNCTYPE
    return prototype(result, *arguments)(address_of(name))
