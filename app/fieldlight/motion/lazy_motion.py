"""The motion that a method would find in a picture, for showing it where the method doesn't look for any."""

from fieldlight.arrays import Array
from fieldlight.media.picture import Picture
from fieldlight.motion.tracking import Tracked


class LazyMotion:
    """A picture and the one before it. Nothing is worked out until the vectors are asked for."""

    def __init__(self, picture: Picture, before: "LazyMotion | None" = None) -> None:
        self.picture, self.earlier = picture, before.picture if before else None
        self._tracked: Tracked = before._tracked if before and before._tracked.picture is self.earlier else Tracked()

    def vectors(self, cycle_seconds: float) -> Array | None:
        """As `GpuFields.motion` has them."""
        if self.earlier and self._tracked.picture is None:
            self._tracked = self._tracked.then(self.earlier)
        self._tracked = self._tracked.then(self.picture)
        return self._tracked.motion.per_cycle(cycle_seconds) if self._tracked.motion else None


def motion_after(before: LazyMotion | None, picture: Picture) -> LazyMotion:
    """A picture that is shown again keeps its motion."""
    return before if before and before.picture is picture else LazyMotion(picture, before)
