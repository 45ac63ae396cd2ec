"""Sound output through PortAudio. Without a device, or the library, the player is simply silent."""

import queue
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from fieldlight.arrays import Array
from fieldlight.media.prefetch import Prefetcher
from fieldlight.media.streams.audio import SAMPLE_RATE, audio_blocks
from fieldlight.player.playback.timeline import Timeline
from fieldlight.player.sound.track import Block, SoundTrack

_BLOCK_SAMPLES = 1024
_BLOCKS_AHEAD = 128
_SLOWEST_WITH_SOUND = 0.25


def output_problem() -> str | None:
    """Why there can be no sound, if there can't."""
    try:
        import sounddevice

        sounddevice.check_output_settings(samplerate=SAMPLE_RATE, channels=2)
    except OSError:
        return "PortAudio is not installed (Debian and Ubuntu: apt install libportaudio2)"
    except Exception:  # PortAudio's own errors, which can't be named before it is imported
        return "there is no sound device"
    return None


class Speaker:
    def __init__(self, timeline: Callable[[], Timeline], gain: Callable[[], float]) -> None:
        self._timeline, self._gain = timeline, gain
        self._chores = ThreadPoolExecutor(1, "sound")
        self._stream: Any = None
        self._decoder: Prefetcher[Block] | None = None
        self._track: SoundTrack | None = None
        self._requests = 0
        self.problem: str | None = None

    def play(self, sound: tuple[Path, float] | None, start: float, speed: float) -> None:
        """Returns at once. Call it after every seek or change of speed."""
        self._track = None
        self._requests += 1
        self._chores.submit(
            self._restart, self._requests, sound if speed >= _SLOWEST_WITH_SOUND else None, start, speed
        )

    def close(self) -> None:
        self.play(None, 0, 1)
        self._chores.shutdown()
        if self._stream:
            self._stream.close()

    def _restart(self, request: int, sound: tuple[Path, float] | None, start: float, speed: float) -> None:
        self._track = None
        if self._decoder:
            self._decoder.close()
            self._decoder = None
        if request != self._requests or sound is None or not self._open():
            return
        decoder = self._decoder = Prefetcher(audio_blocks(*sound, start, speed), _BLOCKS_AHEAD)

        def next_block() -> Block | None:
            try:
                return decoder.get(timeout=0)
            except queue.Empty:
                return None
            except Exception as error:  # Damaged sound is no reason to stop the picture.
                self.problem = f"the sound can't be decoded: {error}"
                return None

        self._track = SoundTrack(next_block, speed)

    def _open(self) -> bool:
        if self._stream is None and self.problem is None:
            self.problem = output_problem()
            if self.problem is None:
                import sounddevice

                try:
                    self._stream = sounddevice.OutputStream(
                        SAMPLE_RATE, _BLOCK_SAMPLES, channels=2, dtype="float32", callback=self._fill
                    )
                    self._stream.start()
                except sounddevice.PortAudioError as error:
                    self.problem = f"the sound device can't be opened: {error}"
        return self._stream is not None

    def _fill(self, output: Array, count: int, clock: Any, _status: object) -> None:
        track, timeline = self._track, self._timeline()
        if track is None or not timeline.is_running:
            output.fill(0)
            return
        # Some host APIs leave the clock at zero.
        delay = clock.outputBufferDacTime - clock.currentTime
        heard_at = time.perf_counter() + (delay if 0 < delay < 1 else self._stream.latency)
        output[:] = track.pull(count, timeline.at(heard_at)) * self._gain()
