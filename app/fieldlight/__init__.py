"""A real-time GPU video processor for field-sequential-colour displays.

The names here are the whole public interface; the submodules may change from release to release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fieldlight.api.processor import Frame, Processor, pipelines, read_frames
    from fieldlight.errors import FieldlightError
    from fieldlight.pipeline.fields import Fields
    from fieldlight.recording.reader import open_recording

__all__ = ["FieldlightError", "Fields", "Frame", "Processor", "open_recording", "pipelines", "read_frames"]
_HOMES = {"FieldlightError": "errors", "Fields": "pipeline.fields", "open_recording": "recording.reader"}


def __getattr__(name: str) -> Any:
    """Names load on first use, so that each command imports only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'fieldlight' has no attribute {name!r}")
    return getattr(import_module(f"fieldlight.{_HOMES.get(name, 'api.processor')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
