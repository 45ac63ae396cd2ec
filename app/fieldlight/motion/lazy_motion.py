"""The motion that a method would find in a picture, for showing it where the method doesn't look for any."""

from copy import copy
from typing import TYPE_CHECKING

from fieldlight.arrays import Array
from fieldlight.media.picture import Picture
from fieldlight.motion.motion import Motion

if TYPE_CHECKING:
    from fieldlight.motion.flow import FlowTracker


class LazyMotion:
    """A picture and the one before it. Nothing is worked out until the vectors are asked for."""

    def __init__(self, picture: Picture, before: "LazyMotion | None" = None) -> None:
        self.picture, self.earlier = picture, before.picture if before else None
        self._earlier_tracker = before._tracker if before else None
        self._tracker: FlowTracker | None = None  # once it has seen this picture
        self._motion: Motion | None = None

    def vectors(self, cycle_seconds: float) -> Array | None:
        """As `GpuFields.motion` has them."""
        if self._tracker is None:
            from fieldlight.motion.flow import FlowTracker  # OpenCV is slow to import.

            self._tracker = copy(self._earlier_tracker) or FlowTracker()
            if self.earlier and not self._earlier_tracker:
                self._tracker.follow(self.earlier)
            self._motion = self._tracker.follow(self.picture)
        return self._motion.per_cycle(cycle_seconds) if self._motion else None


def motion_after(before: LazyMotion | None, picture: Picture) -> LazyMotion:
    """A picture that is shown again keeps its motion."""
    return before if before and before.picture is picture else LazyMotion(picture, before)
