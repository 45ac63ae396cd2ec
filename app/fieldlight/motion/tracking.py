"""Finding a picture's motion before its turn."""

from copy import copy
from typing import TYPE_CHECKING, NamedTuple

from fieldlight.media.picture import Picture
from fieldlight.motion.motion import Motion

if TYPE_CHECKING:
    from fieldlight.motion.flow import FlowTracker


class Tracked(NamedTuple):
    """What is known once a picture has been seen. It never changes, since the picture after may never be shown."""

    picture: Picture | None = None
    motion: Motion | None = None
    tracker: "FlowTracker | None" = None

    def then(self, picture: Picture) -> "Tracked":
        from fieldlight.motion.flow import FlowTracker  # OpenCV is slow to import.

        if picture is self.picture:
            return self
        tracker = copy(self.tracker) or FlowTracker()
        return Tracked(picture, tracker.follow(picture), tracker)
