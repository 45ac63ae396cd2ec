"""Which cycle is due: the playlist, pausing, seeking and speed. Runs on the main thread, and never waits."""

import math
import time
from collections import deque
from collections.abc import Sequence
from functools import partial

from fieldlight.errors import FieldlightError
from fieldlight.player.launch import Launch
from fieldlight.player.playback.clip import Clip
from fieldlight.player.playback.frame_queue import CycleTiming, RenderedCycle
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.playback.timeline import Timeline
from fieldlight.player.sound.speaker import Speaker
from fieldlight.player.state import State

# If the frames fall further behind than this, the clock waits for them.
_MOST_LAG_SECONDS = 0.5
_JUST_BEFORE = 1e-3
_FIRST_CYCLE_SECONDS = 1 / 60


def open_first(launch: Launch, names: Sequence[str], indices: Sequence[int], state: State) -> tuple[int, Clip]:
    """The first of those entries that opens. Raises the last one's error if none does."""
    for index in indices[:-1]:
        try:
            return index, Clip(names[index], launch)
        except FieldlightError as error:
            state.warn(f"skipped {error}")
    return indices[-1], Clip(names[indices[-1]], launch)


class Playback:
    def __init__(self, launch: Launch, state: State, renderer: RenderThread, index: int, clip: Clip) -> None:
        self._launch, self._state, self._renderer = launch, state, renderer
        self.playlist, self.index, self.clip = list(launch.inputs), index, clip
        self.timeline = Timeline()
        self.is_paused = launch.is_paused
        self.shown: RenderedCycle | None = None
        self.missed = 0  # frames that no cycle showed
        self.repeated = 0  # flashed cycles that weren't ready, and so were the one before again
        self.speaker = Speaker(lambda: self.timeline, lambda: state.gain)
        self._is_seeking = self._is_opening = False
        self._steps = 0  # forward from the frame on screen, asked for and not yet seen
        self._next_cycle_at = 0.0
        self._seconds, self._is_flashing = _FIRST_CYCLE_SECONDS, state.view in ("sequential", "lc")
        self._is_unflashed = False
        self._opened: deque[tuple[list[str], int, Clip] | None] = deque()
        self._ends_if_none_opens = False
        self._loop_start = 0.0
        # The frames just shown stay alive until the GPU is surely done with them.
        self._retired: deque[RenderedCycle] = deque(maxlen=2)
        renderer.seek(self._hold_at(launch.start), clip, launch.start)

    @property
    def position(self) -> float:
        return self.timeline.at(time.perf_counter())

    def advance(self, starts: float, lasts: float = 0.0) -> bool:
        """Once for each flashed cycle, which `starts` then and `lasts` so long. True if `shown` has changed.

        Under a steady picture `lasts` is 0, and cycles pass at the simulated display's own rate.
        """
        frames = self._renderer.frames
        self._take_opened()
        count = self._cycles_to_flash(starts, lasts) if lasts else self._cycles_passed(starts)
        following = starts + lasts if lasts else max(starts, self._next_cycle_at + count * self._seconds)
        due = frames.take(count, self._timing(following))
        if due:
            self._show(due, starts, following)
            self._is_unflashed = not lasts
            self._renderer.wake()
        elif lasts and count and not self._is_seeking:
            self.repeated += 1
        position = self.timeline.at(starts + lasts / 2)
        # However late it is, the last frame gets its cycle.
        has_shown_last = self.shown and self.shown.is_last and not any(cycle.begun for cycle in due)
        if frames.has_failed or (has_shown_last and not self._is_seeking):
            self._steps = 0
            self._reach_end(position)
        elif self.shown and self.timeline.is_running and not self.clip.is_live:
            limit = self.shown.until + _MOST_LAG_SECONDS + self._seconds * self.timeline.speed
            if position > limit:
                self.timeline = self.timeline._replace(position=limit, since=starts)
        return bool(due)

    def _cycles_to_flash(self, starts: float, lasts: float) -> int:
        """One, unless the cycle on screen has yet to be flashed."""
        if not self._is_flashing:
            self._renderer.frames.discard()
            self._renderer.wake()
        was_unflashed, self._is_unflashed = self._is_unflashed, False
        self._seconds, self._is_flashing, self._next_cycle_at = lasts, True, starts + lasts
        return 0 if was_unflashed and not self._is_seeking else 1

    def _cycles_passed(self, now: float) -> int:
        if self._is_seeking or self.shown is None:
            self._next_cycle_at = now
            return 1
        if now < self._next_cycle_at:
            return 0
        if self._is_flashing:
            self._renderer.frames.discard()
            self._renderer.wake()
        self._seconds, self._is_flashing = 1 / self.shown.panes[-1].layout.display.timing.frame_rate, False
        # A screen that is far behind takes all there is; the rest of the time is simply lost.
        self._next_cycle_at = max(self._next_cycle_at, now - _MOST_LAG_SECONDS)
        return min(1 + int((now - self._next_cycle_at) / self._seconds), len(self._renderer.frames.outlook()[1]))

    def _timing(self, following: float) -> CycleTiming:
        """For the cycle that starts at the moment `following`."""
        timing = CycleTiming(self._seconds, self._is_flashing, 0.0 if self.is_paused else self.timeline.speed)
        if self._is_seeking or self.shown is None:
            return timing
        position = self.timeline.at(following + self._seconds / 2)
        return timing._replace(position=position, held_frame=self.shown.item.number + self._steps)

    def _make_again(self) -> None:
        """The waiting cycles no longer fit. One is kept while flashing, so that the order doesn't stall."""
        frames = self._renderer.frames
        frames.take(0, self._timing(max(time.perf_counter(), self._next_cycle_at)))
        frames.discard(keep=self._is_flashing)
        self._renderer.wake()

    def set_paused(self, is_paused: bool) -> None:
        if is_paused == self.is_paused:
            return
        self.is_paused, self._steps = is_paused, 0
        timeline = self.timeline.rebased(time.perf_counter())
        if is_paused and self.shown and not self._is_seeking:
            # Frames that were running late must not go on appearing.
            timeline = timeline._replace(position=self.shown.time)
        self.timeline = timeline._replace(is_running=not is_paused and not self._is_seeking)
        self._make_again()
        if not is_paused:
            self._restart_sound()

    def set_speed(self, speed: float) -> None:
        self.timeline = self.timeline.rebased(time.perf_counter())._replace(speed=speed)
        self._restart_sound()

    def seek(self, target: float) -> None:
        if not self.clip.is_seekable:
            self._state.tell("This input can't seek")
            return
        last = self.clip.duration - _JUST_BEFORE if self.clip.duration else math.inf
        target = 0.0 if self.clip.is_still else max(0.0, min(target, last))
        self._renderer.call(partial(self._renderer.seek, self._hold_at(target), self.clip, target))

    def cue(self, clip: Clip, start: float) -> None:
        """Goes to a clip that is open already, and waits at `start`. A loop then returns there too."""
        self.set_paused(True)
        self.clip, self._loop_start = clip, start
        self.seek(start)

    def step(self, forward: bool) -> None:
        self.set_paused(True)
        if forward:
            self._steps += 1
            self._make_again()
        elif self.shown:
            self.seek(self.timeline.position - _JUST_BEFORE)

    def go_to(self, step: int, ends_if_none_opens: bool = False) -> None:
        """The next or the previous entry of the playlist."""
        count = len(self.playlist)
        indices = [self.index + step * distance for distance in range(1, count + 1)]
        indices = [index % count for index in indices if self._state.loops or 0 <= index < count]
        self._ends_if_none_opens = ends_if_none_opens
        if indices:
            self._open(self.playlist, indices)
        elif ends_if_none_opens:
            self._state.wants_to_quit = True
        else:
            self._state.tell("No more files")

    def replace_playlist(self, names: list[str]) -> None:
        self._ends_if_none_opens = False
        self._open(names, range(len(names)))

    def _open(self, names: list[str], indices: Sequence[int]) -> None:
        def open_clip() -> None:
            try:
                self._opened.append((names, *open_first(self._launch, names, indices, self._state)))
            except FieldlightError as error:
                self._state.warn(str(error))
                self._opened.append(None)

        self._is_opening = True
        self._renderer.call(open_clip)

    def _take_opened(self) -> None:
        while self._opened:
            opened, self._is_opening = self._opened.popleft(), False
            if opened is None:
                self._state.wants_to_quit |= self._ends_if_none_opens
                continue
            self.playlist, self.index, self.clip = opened
            self._state.tell(self.clip.name)
            self._renderer.call(partial(self._renderer.seek, self._hold_at(0.0), self.clip, 0.0))

    def _hold_at(self, target: float) -> int:
        self._is_seeking, self._steps = True, 0
        self.timeline = self.timeline._replace(position=target, is_running=False)
        return self._renderer.frames.start_generation(self._timing(0.0), self.clip.is_live)

    def _show(self, due: list[RenderedCycle], starts: float, following: float) -> None:
        earlier, self.shown = self.shown, due[-1]
        self._retired.extend([earlier] if earlier else [])
        self._next_cycle_at = following
        begun = sum(len(cycle.begun) for cycle in due)
        if not (self._is_seeking or self.is_paused):
            self.missed += max(0, begun - 1)
            return
        self._steps = self._steps if self._is_seeking else max(0, self._steps - begun)
        self._is_seeking = False
        self.timeline = Timeline(self.shown.time, starts, self.timeline.speed, not self.is_paused)
        self._renderer.frames.take(0, self._timing(following))
        if not self.is_paused:
            self._restart_sound()

    def _reach_end(self, position: float) -> None:
        has_played_out = self._is_seeking or not self.shown or position >= self.shown.until
        if not has_played_out or self.is_paused or self._is_opening or self.clip.stays_open:
            return
        if self._state.loops and len(self.playlist) == 1 and self.clip.is_seekable and not self._is_seeking:
            self.seek(self._loop_start)
        else:
            self.go_to(1, ends_if_none_opens=True)

    def _restart_sound(self) -> None:
        self.speaker.play(self.clip.sound, self.position, self.timeline.speed)
