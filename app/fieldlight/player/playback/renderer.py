"""Turns a clip into finished frames on its own thread and GL context, so that no swap waits for it."""

import contextlib
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence

from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError
from fieldlight.media.picture import Picture
from fieldlight.media.prefetch import Prefetcher
from fieldlight.pipeline.fields import Fields
from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.player.launch import Launch
from fieldlight.player.playback.capture import Recorder
from fieldlight.player.playback.clip import Clip, Item
from fieldlight.player.playback.frame_queue import FrameQueue, Ready
from fieldlight.player.playback.live_figures import LiveFigures
from fieldlight.player.playback.look import FileWatch, Look
from fieldlight.player.playback.workshop import Workshop
from fieldlight.player.priority import giving_way
from fieldlight.player.state import Choice, State
from fieldlight.views.shot import steady_anchor

_IDLE_SECONDS = 0.02
_WATCH_SECONDS = 0.15
_LONGEST_SKIPPING_SECONDS = 0.1


class Renderer:
    """Other threads use `call`, `wake` and `close`. The rest runs on this one, or before it starts."""

    def __init__(self, workshop: Workshop, launch: Launch, state: State) -> None:
        self._workshop, self._launch, self._state = workshop, launch, state
        gpu = self.gpu = workshop.gpu
        self.frames = FrameQueue()
        self.recorder = Recorder(gpu, self.frames, launch.output, launch.input, state)
        self.figures = LiveFigures(gpu)
        self.position = 0.0  # where the screen has got to; earlier frames needn't be rendered
        self.skipped, self._last_skipped = 0, -1.0
        self.failure: BaseException | None = None
        self.after_work: Callable[[], None] = lambda: None
        self._look = Look.load(gpu, state.choice, launch.overrides)
        self._watch, self._watched_at = FileWatch(self._look.files), 0.0
        self._clip: Clip | None = None
        self._generation, self._start = 0, 0.0
        self._decoder: Prefetcher[Item] | None = None
        self._backlog: deque[Item] = deque()
        self._anchors: list[int] = []
        self._rendered_at = 0.0
        self._calls: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="render", daemon=True)

    @property
    def is_skipping(self) -> bool:
        """Whether a frame after the one on screen has been left out to catch up."""
        shown = self.frames.taken
        return shown is not None and self._last_skipped > shown.time

    def start(self) -> None:
        self._thread.start()

    def call(self, function: Callable[[], None]) -> None:
        self._calls.put(function)

    def wake(self) -> None:
        self.call(lambda: None)

    def close(self) -> None:
        if self._thread.is_alive():
            self._calls.put(None)
            self._thread.join()
        self._close_decoder()

    def seek(self, generation: int, clip: Clip, start: float) -> None:
        self._close_decoder()
        self._generation, self._clip, self._start = generation, clip, start
        self._backlog.clear()
        self._last_skipped = -1.0
        for engine in self._look.engines:
            engine.restart()

    def choose(self, choice: Choice, is_reload: bool = False) -> None:
        """Switch between cycles. If the new method fails, the last good one keeps running."""
        state = self._state
        if choice != state.choice:
            return  # A later key has overtaken this one.
        try:
            look = Look.load(self.gpu, choice, self._launch.overrides)
            if is_reload:
                self._watch = FileWatch((*look.files, *self._watch.files))
            for engine in look.engines:
                engine.check_shaders()
        except FieldlightError as error:
            state.warn(str(error))
            if is_reload:
                state.tell("")
                state.problem = str(error)
            elif state.choice == choice:
                state.choice = self._look.choice
            return
        self._look, self._watch, state.problem = look, FileWatch(look.files), ""
        self._backlog.extendleft(reversed(self.frames.recall()))
        self._rendered_at, self._anchors = 0.0, []
        if is_reload:
            state.tell("Reloaded")

    def first_size(self) -> Size:
        content = self._first_item().content
        return content.size if isinstance(content, Picture) else Size(*content.lc.shape[2:0:-1])

    def _first_item(self) -> Item:
        assert self._clip is not None
        while not self._backlog:
            if not self._fetch(timeout=None):
                raise FieldlightError(f"{self._clip.name} has no frames to play")
        return self._backlog[0]

    def warm_up(self, pipelines: Sequence[str]) -> list[GpuFields]:
        """Compile what the hotkeys will need. Returns a sample of each method's fields."""
        content = self._first_item().content
        if not isinstance(content, Picture):
            return list(self._made_and_shown(self._look, content)[1])
        samples = self._try_out(self._look, content)
        for name in pipelines:
            with contextlib.suppress(FieldlightError):  # The display may not run it.
                look = Look.load(self.gpu, Choice((name,), self._state.choice.display), self._launch.overrides)
                samples += self._try_out(look, content)
        return samples

    def _try_out(self, look: Look, picture: Picture) -> list[GpuFields]:
        made, panes = self._made_and_shown(look, picture)
        for engine, fields in zip(look.engines, made, strict=True):
            steady_anchor(self.gpu, fields)
            engine.restart()
        return list(panes)

    def _made_and_shown(
        self, look: Look, content: Picture | Fields
    ) -> tuple[tuple[GpuFields, ...], tuple[GpuFields, ...]]:
        with self.gpu as gpu:
            if isinstance(content, Picture):
                made = tuple(engine.render(content) for engine in look.engines)
            else:
                made = (GpuFields.upload(gpu, content),)
        return made, tuple(self._workshop.for_window(fields, content) for fields in made)

    def _run(self) -> None:
        try:
            is_busy = True
            while self._run_calls(0 if is_busy else _IDLE_SECONDS):
                self.recorder.catch_up()
                is_busy = self._generation == self.frames.generation and self.frames.has_room
                if is_busy:
                    self._render_next()
                self._annotate()
                self._reload_if_saved()
                self.after_work()
        except BaseException as error:
            self.failure = error
        finally:
            self.recorder.finish(self.recorder.switch_off())

    def _run_calls(self, patience: float) -> bool:
        with contextlib.suppress(queue.Empty):
            while function := self._calls.get(timeout=patience):
                function()
                patience = 0
            return False
        return True

    def _fetch(self, timeout: float | None) -> bool:
        """False at the end of the clip."""
        assert self._clip is not None
        self._decoder = self._decoder or Prefetcher(giving_way(self._clip.items(self._start)))
        try:
            item = self._decoder.get(timeout)
        except queue.Empty:
            return True
        except FieldlightError as error:
            self._state.warn(str(error))
            return False
        self._backlog.extend([item] if item else [])
        return item is not None

    def _render_next(self) -> None:
        assert self._clip is not None
        has_more = len(self._backlog) > 1 or self._fetch(0 if self._backlog else _IDLE_SECONDS)
        if not self._backlog:
            if not has_more:
                self.frames.put(self._generation, None)
            return
        item = self._backlog.popleft()
        may_skip = not self.recorder.is_on and time.perf_counter() < self._rendered_at + _LONGEST_SKIPPING_SECONDS
        if may_skip and item.time + 2 / self._clip.rate < self.position and has_more:
            self.skipped, self._last_skipped = self.skipped + 1, item.time
            return
        try:
            made, panes = self._made_and_shown(self._look, item.content)
        except FieldlightError as error:
            self._state.warn(f"{self._clip.name}: {error}")
            self.frames.put(self._generation, None)
            return
        frame = Ready(self._clip, item, self._look, panes, made)
        self._add_anchors(frame)
        self.frames.put(self._generation, frame)
        self._rendered_at = time.perf_counter()

    def _add_anchors(self, frame: Ready) -> None:
        if frame.anchors or self._state.view not in ("eye", "error"):
            return
        earlier = self._anchors if len(self._anchors) == len(frame.panes) else [None] * len(frame.panes)
        self._anchors = frame.anchors = [
            steady_anchor(self.gpu, *pair) for pair in zip(frame.made, earlier, strict=True)
        ]

    def _annotate(self) -> None:
        if shown := self.frames.taken:
            for frame in (shown, *self.frames.waiting()):
                self._add_anchors(frame)
            if self._state.shows_statistics:
                self.figures.update(shown, self._state.eye)

    def _reload_if_saved(self) -> None:
        if time.perf_counter() > self._watched_at + _WATCH_SECONDS:
            self._watched_at = time.perf_counter()
            if self._watch.has_changed():
                self.choose(self._look.choice, is_reload=True)

    def _close_decoder(self) -> None:
        if self._decoder:
            self._decoder.close()
            self._decoder = None
