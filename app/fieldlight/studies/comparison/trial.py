"""One method on one input and one panel: the unit of work that is cached, and sent to workers."""

import base64
import io
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from PIL import Image

from fieldlight.arrays import Size
from fieldlight.engine.cycles import Cycle, read_cycles, settled
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Figures, Meter, mean_figures
from fieldlight.measure.following import PictureMotion
from fieldlight.media.collected_warnings import collected_warnings
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.isolated import open_isolated
from fieldlight.motion.true_motion import reference_flow
from fieldlight.studies.comparison.corpus import CorpusInput
from fieldlight.studies.comparison.judges import judged
from fieldlight.studies.comparison.setups import DisplaySetup
from fieldlight.studies.comparison.variants import Variant
from fieldlight.views.shot import Shot, steady_anchor

if TYPE_CHECKING:
    from fieldlight.motion.reference_flow import ReferenceFlow

SERIES = ("cbu", "cbu_following", "color_error", "color_error_tail", "power")
_PICTURE_SIDE = 800
# Warnings are told apart by nothing but when they come, so a process runs one trial at a time.
_running = threading.Lock()


@dataclass(frozen=True)
class Trial:
    entry: CorpusInput
    variant: Variant
    panel: DisplaySetup
    eyes: Sequence[Eye]  # the input is processed once, and measured for each
    excerpt: Excerpt
    wants_pictures: bool = False
    judges: Mapping[str, str] = field(default_factory=dict)  # their packages' versions, by their names


@dataclass
class Outcome:
    """Plain values, as JSON holds them. With a `problem` the rest is empty."""

    figures: Figures = field(default_factory=dict)
    series: dict[str, list[float]] = field(default_factory=dict)
    size: str = ""  # of the picture as it was processed
    pictures: dict[str, str] = field(default_factory=dict)  # base64 JPEG
    picture_time: float = 0.0
    warnings: list[str] = field(default_factory=list)
    problem: str = ""
    zones: str = ""  # of the fields. A user's controller chooses its own


Outcomes = dict[Eye, Outcome]


def run_trial(trial: Trial, on_frame: Callable[[], object] = lambda: None) -> Outcomes:
    gpu = headless_gpu()
    with _running, collected_warnings() as warnings:
        try:
            outcomes = _measured(gpu, trial, on_frame)
        except (FieldlightError, OSError) as error:
            problem = str(error).replace(trial.entry.location, trial.entry.name)
            outcomes = {eye: Outcome(problem=problem) for eye in trial.eyes}
    for outcome in outcomes.values():
        outcome.warnings = [text.replace(trial.entry.location, trial.entry.name) for text in warnings]
    return outcomes


def _measured(gpu: Gpu, trial: Trial, on_frame: Callable[[], object]) -> Outcomes:
    excerpt = trial.excerpt
    source = open_isolated(trial.entry.location, excerpt.input)
    meter: Meter | None = None
    rows: dict[Eye, list[Figures]] = {eye: [] for eye in trial.eyes}
    worst: dict[Eye, tuple[float, GpuFields]] = {}
    # A still is judged once, when the method has settled on it.
    excerpt = replace(excerpt, start=0.0, cycle_rate=None) if source.is_still else excerpt

    def read() -> Iterator[Cycle]:
        for cycle in read_cycles(source, excerpt, trial.panel.display, partial(_flow_of, trial.entry, excerpt)):
            on_frame()
            yield cycle

    for cycle, fields in _fields_for(gpu, trial, read(), source.is_still):
        meter = meter or Meter(gpu, fields.layout.display, trial.excerpt.cycle_rate)
        motion = PictureMotion(cycle.true_motion(cycle.seconds)) if cycle.true_motion and not source.is_still else None
        for eye in trial.eyes:
            figures = meter.measure(fields, eye, motion)
            figures |= judged(gpu, fields, eye, list(trial.judges)) if trial.judges else {}
            rows[eye].append({"time": cycle.time} | figures)
            # By rgb's break-up, so that every method shows the same frame.
            if eye not in worst or figures["cbu_rgb"] > worst[eye][0]:
                worst[eye] = figures["cbu_rgb"], fields
    outcomes = {}
    for eye in trial.eyes:
        figures, shown = mean_figures(rows[eye]), worst[eye][1]
        del figures["time"]
        series = {key: [row[key] for row in rows[eye]] for key in ("time", *SERIES) if key in rows[eye][0]}
        pictures = _pictures(gpu, shown, eye) if trial.wants_pictures else {}
        zones = Size.of(shown.backlight[0])
        outcomes[eye] = Outcome(figures, series, str(shown.size), pictures, shown.time, zones=str(zones))
    return outcomes


def _fields_for(gpu: Gpu, trial: Trial, cycles: Iterator[Cycle], is_still: bool) -> Iterator[tuple[Cycle, GpuFields]]:
    panel = trial.panel
    if recorded := trial.variant.recorded:
        return recorded.run(gpu, panel.shown_on, cycles, trial.excerpt.frames, is_still)
    engine = Engine(gpu, trial.variant.method, panel.display, panel.shown_on)
    return engine.run(settled(cycles, engine.method) if is_still else cycles)


@lru_cache(maxsize=1)
def _flow_of(_entry: CorpusInput, _excerpt: Excerpt) -> "ReferenceFlow":
    """An input's trials run one after another, and share this."""
    return reference_flow()


def _pictures(gpu: Gpu, fields: GpuFields, eye: Eye) -> dict[str, str]:
    anchor, pictures = steady_anchor(gpu, fields, eye=eye), {}
    for view in ("original", "eye", "fields", "backlight"):
        image, file = Image.fromarray(Shot(view, None, eye, anchor).render(gpu, fields, _PICTURE_SIDE)), io.BytesIO()
        # Fringes are colour detail, which chroma subsampling would blur.
        image.save(file, "jpeg", quality=85, subsampling=0)
        pictures[view] = base64.b64encode(file.getvalue()).decode()
    return pictures
