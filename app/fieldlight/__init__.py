"""A real-time GPU video processor for field-sequential-colour displays.

The names here are the whole public interface; the submodules may change from release to release.
"""

from fieldlight.api import Frame, Processor, pipelines, read_frames
from fieldlight.errors import FieldlightError
from fieldlight.pipeline.fields import Fields
from fieldlight.recording.reader import open_recording

__all__ = ["FieldlightError", "Fields", "Frame", "Processor", "open_recording", "pipelines", "read_frames"]
