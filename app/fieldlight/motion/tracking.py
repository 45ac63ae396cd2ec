"""Finding a picture's motion before its turn."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from typing import TYPE_CHECKING, NamedTuple

from fieldlight.media.picture import Picture
from fieldlight.motion.motion import Motion
from fieldlight.overlap import one_behind

if TYPE_CHECKING:
    from fieldlight.motion.flow import FlowTracker


class Tracked(NamedTuple):
    motion: Motion | None
    tracker: "FlowTracker"  # as it is once it has seen the picture


def tracked(tracker: "FlowTracker", picture: Picture) -> Tracked:
    """`tracker` stays as it is, since the picture may never be shown."""
    tracker = copy(tracker)
    return Tracked(tracker.follow(picture), tracker)


def tracked_ahead(
    tracker: "FlowTracker", seen: Picture | None, pictures: Iterable[Picture]
) -> Iterator[tuple[Picture, Tracked]]:
    """A worker searches the next picture while the caller has this one. `seen` is the tracker's last picture."""
    latest = Tracked(None, tracker)

    def follow(picture: Picture) -> Tracked:
        nonlocal seen, latest
        if picture is not seen:
            seen, latest = picture, tracked(latest.tracker, picture)
        return latest

    with ThreadPoolExecutor(1, "motion") as worker:
        for picture, search in one_behind((each, worker.submit(follow, each)) for each in pictures):
            yield picture, search.result()
