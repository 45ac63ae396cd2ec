"""A cycle as a value. The player, every command and Python all make theirs with `cycle_after`."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

from fieldlight.display.profile import Display
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.picture import Picture
from fieldlight.media.source import Source
from fieldlight.methods.method import Method
from fieldlight.motion.true_motion import LONGEST_HOLD, Vectors, with_true_motion

if TYPE_CHECKING:
    from fieldlight.motion.reference_flow import ReferenceFlow


@dataclass(frozen=True, eq=False)
class Cycle:
    """One run through the fields."""

    picture: Picture  # A picture that is the same object as the last is not uploaded, measured or solved again.
    number: int = 0  # sets the order of the fields
    seconds: float = 0.0  # of the video that it lasts, by which motion is scaled
    age: float = 0.0  # seconds for which the picture has been shown already
    time: float = 0.0  # of the video
    is_drawn: bool = True  # or else only the controller runs
    true_motion: Vectors | None = None


def cycle_after(earlier: Cycle | None, picture: Picture, display: Display, rate: float | None = None) -> Cycle:
    """`rate` is cycles to a second of the video. Without it a pan's counts, as that is in pixels a cycle."""
    seconds = 1 / (rate or (picture.scroll.rate if picture.scroll else display.timing.frame_rate))
    age = earlier.age + earlier.seconds if earlier and earlier.picture is picture else 0.0
    return Cycle(picture, earlier.number + 1 if earlier else 0, seconds, age, picture.time)


def read_cycles(
    source: Source, excerpt: Excerpt, display: Display, flow: Callable[[], "ReferenceFlow"] | None = None
) -> Generator[Cycle, None, None]:
    """With a `flow` to find it, they have their true motion."""
    count, rate = excerpt.frames, excerpt.cycle_rate
    has_own_motion = not source.unpanned.is_still
    if flow and count and has_own_motion:
        # Up to the next picture, so that a frame's motion doesn't depend on where the reading stops.
        excerpt = replace(excerpt, frames=count + math.ceil(LONGEST_HOLD * (rate or source.rate) / source.rate))
    with closing(excerpt.pictures(source)) as pictures:
        cycle, of_flow = None, flow() if flow and has_own_motion else None
        for number, (picture, motion) in enumerate(islice(with_true_motion(pictures, of_flow), count)):
            cycle = cycle_after(cycle, picture, display, rate)
            time = excerpt.start + number / rate if rate else picture.time
            yield replace(cycle, time=time, is_drawn=number % excerpt.every == 0, true_motion=motion)


def settled(cycles: Iterable[Cycle], method: Method) -> Iterator[Cycle]:
    """The controller first has its time on the first picture."""
    settling = method.controller.settling_frames - 1
    for cycle in cycles:
        if cycle.number == 0:
            yield from (replace(cycle, number=number, is_drawn=False) for number in range(settling))
        yield replace(cycle, number=cycle.number + settling)
