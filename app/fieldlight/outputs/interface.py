"""What the presenter asks of anything that shows or lights fields."""

from collections.abc import Sequence
from typing import Protocol

from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.measure.following import PictureMotion


class CycleFields(Protocol):
    @property
    def panes(self) -> tuple[GpuFields, ...]:
        """One method's fields, or two for the split view."""
        ...

    @property
    def anchors(self) -> Sequence[int]:
        """For each pane, the field that a moving eye holds in place. Empty until a view needs them."""
        ...

    @property
    def motion(self) -> PictureMotion | None:
        """None until a view needs it, and where nothing moves."""
        ...


class Output(Protocol):
    """The presenter decides what each refresh carries, puts that to every output, and then swaps.

    No call may wait: an output with a slow link sends from a thread of its own. A `put` may be repeated
    before the swap, and then the last one counts.
    """

    def objection(self, cycle: CycleFields) -> str | None:
        """Why this output can't show these fields in turn. The strobe guard is not its concern."""
        ...

    def begin_cycle(self, cycle: CycleFields, starts: float) -> None:
        """Once before each cycle's first field, which is due at that `time.perf_counter()`."""
        ...

    def put_field(self, cycle: CycleFields, field: int) -> None:
        """Fields come in order, and may be repeated. A cycle is cut short only by a neutral or steady refresh.

        With packed frames, `field` counts the cycle's frames: it is always 0 where one frame holds them all.
        """
        ...

    def put_neutral(self, cycle: CycleFields) -> None:
        """A refresh that carries no field, and is safe to leave up."""
        ...

    def put_steady(self, cycle: CycleFields, always: bool) -> bool:
        """Fields are not being flashed. Returns whether it drew, which it need only do on a change or if `always`."""
        ...
