"""Turns a clip into finished cycles on its own thread and GL context, so that no swap waits for it."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

from fieldlight.arrays import Size
from fieldlight.control.sequence import TURNS
from fieldlight.engine.cycles import Cycle, cycle_after
from fieldlight.engine.fields import Fields
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.engine.memo import Memo
from fieldlight.errors import FieldlightError
from fieldlight.media.picture import Picture
from fieldlight.motion.lazy_motion import LazyMotion, motion_after
from fieldlight.player.launch import Launch
from fieldlight.player.playback.capture import Recorder
from fieldlight.player.playback.chosen_engines import ChosenEngines, FileWatch
from fieldlight.player.playback.clip import Clip, ClipFrame
from fieldlight.player.playback.contexts import RenderContexts
from fieldlight.player.playback.cycle_light import CycleLight
from fieldlight.player.playback.feed import Feed
from fieldlight.player.playback.frame_queue import CycleTiming, FrameQueue, RenderedCycle, Rendering
from fieldlight.player.playback.live_figures import LiveFigures
from fieldlight.player.playback.probe import PixelProbe
from fieldlight.player.state import Choice, State
from fieldlight.views.catalogue import EYE_VIEWS
from fieldlight.views.shot import Shot, steady_anchor

_IDLE_SECONDS = 0.02
_WATCH_SECONDS = 0.15
_LONGEST_WAIT_FOR_FRAMES = 0.1
# Fewer than for an export, as the anchor is found for every cycle of every side.
_ANCHOR_SAMPLES = 4000


class RenderThread:
    """Other threads use `call`, `wake` and `close`. The rest runs on this one, or before it starts."""

    def __init__(self, contexts: RenderContexts, launch: Launch, state: State) -> None:
        self._contexts, self._launch, self._state = contexts, launch, state
        gpu = self.gpu = contexts.gpu
        self.frames = FrameQueue()
        self.recorder = Recorder(gpu, self.frames, launch, state)
        self.figures = LiveFigures(gpu)
        self.probe = PixelProbe(gpu)
        self.failure: BaseException | None = None
        self.after_work: Callable[[], None] = lambda: None
        self._chosen = ChosenEngines.load(gpu, state.choice, launch.overrides)
        self._watch, self._watched_at = FileWatch(self._chosen.files), 0.0
        self._feed: Feed | None = None
        self._generation = 0
        self._cycle: Cycle | None = None  # the last one made
        self._renderings = Memo(TURNS)
        self._anchors: list[int] = []
        self._lazy_motion: LazyMotion | None = None  # of the last cycle made
        self._calls: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="render", daemon=True)

    def start(self) -> None:
        self._chosen.survive_code(self._show_code_failure)
        self._thread.start()

    def call(self, function: Callable[[], None]) -> None:
        self._calls.put(function)

    def wake(self) -> None:
        self.call(lambda: None)

    def close(self) -> None:
        if self._thread.is_alive():
            self._calls.put(None)
            self._thread.join()
        if self._feed:
            self._feed.close()

    def seek(self, generation: int, clip: Clip, start: float) -> None:
        if self._feed:
            self._feed.close()
        self._generation, self._feed = generation, Feed(clip, start, self._state.warn)
        self._lazy_motion = None
        for engine in self._chosen.engines:
            engine.restart()

    def choose(self, choice: Choice, is_reload: bool = False) -> None:
        """Switch between cycles. If the new method fails, the last good one keeps running."""
        state = self._state
        if choice != state.choice:
            return  # A later key has overtaken this one.
        try:
            chosen = ChosenEngines.load(self.gpu, choice, self._launch.overrides)
            if is_reload:
                self._watch = FileWatch((*chosen.files, *self._watch.files))
            for engine in chosen.engines:
                engine.check_shaders()
            shown = self.frames.taken.rendering.lazy_motion if self.frames.taken else None
            chosen.try_code(shown)
            chosen.catch_up(shown)
        except FieldlightError as error:
            state.refuse(str(error))
            if is_reload:
                state.tell("")
                state.problem = str(error)
            elif state.choice == choice:
                state.choice = self._chosen.choice
            return
        chosen.survive_code(self._show_code_failure)
        self._chosen, self._watch, state.problem = chosen, FileWatch(chosen.files), ""
        state.withdraw_refusal()
        self._anchors = []
        self.frames.discard()
        if is_reload:
            state.tell("Reloaded")

    def _show_code_failure(self, error: FieldlightError) -> None:
        """Once, and it stays on screen until the next save."""
        if not self._state.problem:
            self._state.warn(str(error))
            self._state.tell("")
            self._state.problem = str(error)

    def first_size(self) -> Size:
        content = self._first_item().content
        return content.size if isinstance(content, Picture) else Size.of(content.lc[0])

    def _first_item(self) -> ClipFrame:
        assert self._feed is not None
        item = self._feed.peek(patience=None)
        if item is None:
            raise FieldlightError(f"{self._feed.clip.name} has no frames to play")
        return item

    def warm_up(self, pipelines: Iterable[str]) -> list[GpuFields]:
        """Compile what the hotkeys will need. Returns a sample of each method's fields."""
        first = self._first_item()
        content = first.content
        if not isinstance(content, Picture):
            return list(self._replay(content, first.original).panes)
        samples = self._try_out(self._chosen, content)
        for name in pipelines:
            with contextlib.suppress(FieldlightError):  # The display may not run it.
                chosen = ChosenEngines.load(
                    self.gpu, replace(self._state.choice, pipelines=(name,)), self._launch.overrides
                )
                samples += self._try_out(chosen, content)
        return samples

    def _try_out(self, chosen: ChosenEngines, picture: Picture) -> list[GpuFields]:
        rendering = self._render(chosen, Cycle(picture))
        self._renderings = Memo(TURNS)
        for view in ("eye", self._state.view):
            self._read_light(rendering, view)
        for engine, fields in zip(chosen.engines, rendering.made, strict=True):
            steady_anchor(self.gpu, fields, samples=_ANCHOR_SAMPLES)
            engine.restart()
        return list(rendering.panes)

    def _render(self, chosen: ChosenEngines, cycle: Cycle, expected: Picture | None = None) -> Rendering:
        made = tuple(engine.render(cycle, expected) for engine in chosen.engines)
        return self._renderings.get(made, lambda: self._for_window(made))

    def _replay(self, fields: Fields, original: Picture | None) -> Rendering:
        return self._renderings.get(fields, lambda: self._for_window((self._contexts.replay(fields, original),)))

    def _for_window(self, made: tuple[GpuFields, ...]) -> Rendering:
        light = None if self._launch.allows_flicker else CycleLight(self.gpu, made)
        return Rendering(tuple(map(self._contexts.for_window, made)), made, light)

    def _run(self) -> None:
        try:
            is_busy = True
            while self.run_calls(0 if is_busy else _IDLE_SECONDS):
                is_busy = self.work()
        except BaseException as error:
            self.failure = error
        finally:
            self.recorder.finish(self.recorder.switch_off())

    def work(self) -> bool:
        """One round. False if there was no cycle to make."""
        self.recorder.catch_up()
        self._take_back()
        is_busy = self._generation == self.frames.generation and self.frames.has_room
        if is_busy:
            self._render_next()
        self._annotate()
        self._reload_if_saved()
        self.after_work()
        return is_busy

    def run_calls(self, patience: float) -> bool:
        """False once it is to close."""
        with contextlib.suppress(queue.Empty):
            while function := self._calls.get(timeout=patience):
                function()
                patience = 0
            return False
        return True

    def _take_back(self) -> None:
        if self._feed and (recalled := self.frames.recall(self._generation)):
            last, items = recalled
            self._feed.rewind(last.item if last else None, items)
            self._cycle = last.cycle if last else None
            self._lazy_motion = last.rendering.lazy_motion if last else None

    def _render_next(self) -> None:
        feed = self._feed
        assert feed is not None
        if feed.current is None and feed.peek(_IDLE_SECONDS) is None:
            if feed.has_run_out:
                self.frames.put(self._generation, None)
            return
        timing, waiting = self.frames.outlook()
        begun = _frames_begun(feed, timing, waiting)
        item, following = feed.current, feed.peek(0)
        assert item is not None
        try:
            if isinstance(item.content, Fields):
                rendering = self._replay(item.content, item.original)
            else:
                has_stepped = timing.speed == 0 and bool(begun) and item.number == timing.held_frame
                self._cycle = self._next_cycle(item.content, timing, has_stepped)
                # Work done ahead is lost if that picture is skipped, and gains nothing where each pass is waited for.
                is_worth_expecting = len(begun) <= 1 and not self.gpu.waits_for_passes
                expected = _expected_picture(feed, timing, waiting) if is_worth_expecting else None
                rendering = self._render(self._chosen, self._cycle, expected)
                self._lazy_motion = rendering.lazy_motion = motion_after(self._lazy_motion, item.content)
                rendering.cycle_seconds = self._cycle.seconds
        except FieldlightError as error:
            self._state.warn(f"{feed.clip.name}: {error}")
            self.frames.put(self._generation, None)
            return
        until = following.time if following else item.time + 1 / feed.clip.rate
        self._prepare_view(rendering)
        cycle = RenderedCycle(
            feed.clip, self._generation, item, begun, until, feed.has_run_out, self._cycle, self._chosen, rendering
        )
        self.frames.put(self._generation, cycle)

    def _next_cycle(self, picture: Picture, timing: CycleTiming, has_stepped: bool) -> Cycle:
        earlier, is_paused = self._cycle, timing.speed == 0
        cycle = cycle_after(
            earlier, picture, self._chosen.engines[-1].display, 1 / (timing.seconds * (timing.speed or 1))
        )
        if earlier and is_paused:
            cycle = replace(cycle, age=min(cycle.age, earlier.age))
        # The eye rests on a paused picture. A simulated one keeps the motion, to be studied.
        if timing.is_flashing:
            return replace(cycle, seconds=0.0) if is_paused else cycle
        # Where the fields are seen one by one, a changing order would be a strobe. There it moves only by steps.
        return replace(cycle, number=earlier.number) if earlier and not has_stepped else cycle

    def _prepare_view(self, frame: Rendering) -> None:
        view, eye = self._state.steady_view, self._state.eye
        if self._state.needs_motion:
            frame.find_motion()
        if view in EYE_VIEWS and not frame.anchors:
            earlier = self._anchors if len(self._anchors) == len(frame.panes) else [None] * len(frame.panes)
            self._anchors = frame.anchors = [
                steady_anchor(self.gpu, fields, anchor, eye, _ANCHOR_SAMPLES)
                for fields, anchor in zip(frame.made, earlier, strict=True)
            ]
        self._read_light(frame, view)

    def _read_light(self, frame: Rendering, view: str) -> None:
        if frame.light:
            anchors = frame.anchors or [0] * len(frame.made)
            frame.light.read(view, [Shot(view, None, self._state.eye, each, motion=frame.motion) for each in anchors])

    def _annotate(self) -> None:
        if shown := self.frames.taken:
            for cycle in (shown, *self.frames.outlook()[1]):
                self._prepare_view(cycle.rendering)
            if self._state.shows_statistics:
                self.figures.update(shown.rendering, self._state.eye)
            self.probe.update(shown.rendering, self._state.eye, self._state.shows_probe)

    def _reload_if_saved(self) -> None:
        if time.perf_counter() > self._watched_at + _WATCH_SECONDS:
            self._watched_at = time.perf_counter()
            if self._watch.has_changed():
                self.choose(self._chosen.choice, is_reload=True)


def _frames_begun(feed: Feed, timing: CycleTiming, waiting: list[RenderedCycle]) -> list[ClipFrame]:
    """Moves the feed on to the frame for the cycle that will follow those waiting."""
    if timing.speed == 0:
        return feed.advance(lambda _, number: number <= timing.held_frame, _LONGEST_WAIT_FOR_FRAMES)
    if feed.current is None:
        return feed.advance(lambda *_: False, 0)
    if feed.clip.is_live:
        return feed.advance(lambda *_: True, 0)
    position, patience = _position(feed.current, timing, waiting), _LONGEST_WAIT_FOR_FRAMES
    if timing.position is not None and timing.is_flashing:
        patience = (len(waiting) - 2) * timing.seconds  # A late frame costs less than a late cycle.
    return feed.advance(lambda time, _: time <= position, patience)


def _expected_picture(feed: Feed, timing: CycleTiming, waiting: list[RenderedCycle]) -> Picture | None:
    """That of the cycle after the one being made, if it can be told."""
    current, following = feed.current, feed.peek(0)
    if current is None or following is None or timing.speed == 0 or feed.clip.is_live:
        return None
    lateness = _position(current, timing, waiting) + timing.seconds * timing.speed - following.time
    content = (current if lateness < 0 else following).content
    return content if isinstance(content, Picture) and lateness < 1 / feed.clip.rate else None


def _position(current: ClipFrame, timing: CycleTiming, waiting: list[RenderedCycle]) -> float:
    """The clip's time at the cycle that will follow those waiting."""
    step = timing.seconds * timing.speed
    if timing.position is None:
        return (waiting[0].time if waiting else current.time) + (len(waiting) + 0.5) * step
    return timing.position + len(waiting) * step
