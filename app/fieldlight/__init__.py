"""A real-time GPU video processor for field-sequential-colour displays.

The names here are the whole public interface; the submodules may change from release to release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fieldlight.api.fields import Fields, score
    from fieldlight.api.frames import Frame, read_frames
    from fieldlight.api.processor import Processor
    from fieldlight.api.recordings import open_recording, write_recording
    from fieldlight.api.shipped import displays, pipelines
    from fieldlight.errors import FieldlightError
    from fieldlight.studies.comparison.rows import compare

    __version__: str

__all__ = [
    "FieldlightError",
    "Fields",
    "Frame",
    "Processor",
    "compare",
    "displays",
    "open_recording",
    "pipelines",
    "read_frames",
    "score",
    "write_recording",
]
_HOMES = {
    "FieldlightError": "errors",
    "Fields": "api.fields",
    "Frame": "api.frames",
    "Processor": "api.processor",
    "compare": "studies.comparison.rows",
    "displays": "api.shipped",
    "open_recording": "api.recordings",
    "pipelines": "api.shipped",
    "read_frames": "api.frames",
    "score": "api.fields",
    "write_recording": "api.recordings",
}


def __getattr__(name: str) -> Any:
    """Names load on first use, so that each command imports only what it needs."""
    if name == "__version__":
        return import_module("importlib.metadata").version("fieldlight")
    if name not in _HOMES:
        raise AttributeError(f"module 'fieldlight' has no attribute {name!r}")
    return getattr(import_module(f"fieldlight.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, "__version__"})
