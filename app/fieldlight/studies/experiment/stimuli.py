"""What a test shows: each method on each moving scene, and our figures for it."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from fieldlight.errors import FieldlightError
from fieldlight.files import printable
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Figures
from fieldlight.measure.following import not_following
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.inputs import is_camera, open_source
from fieldlight.recording.folder import is_recording
from fieldlight.settings.options import plain
from fieldlight.studies.comparison.corpus import CorpusInput, entries_of
from fieldlight.studies.comparison.runner import Runner
from fieldlight.studies.comparison.setups import DisplaySetup
from fieldlight.studies.comparison.trial import Trial
from fieldlight.studies.comparison.variants import Variant, variants_of

# Pixels a cycle, for a still that is given no pan: nothing breaks up unless the eye moves.
STILL_PAN = (8.0, 0.0)
_MEASURED_FRAMES = 12


@dataclass(frozen=True)
class Scene:
    entry: CorpusInput
    excerpt: Excerpt  # the part that is shown, and the frames of it that are measured


@dataclass(frozen=True)
class Stimuli:
    scenes: dict[str, Scene]
    methods: dict[str, Variant]
    panel: DisplaySetup
    eye: Eye
    excerpt: Excerpt
    seconds: float

    def setup(self, method: str) -> str:
        """A fingerprint of all that decides how the method looks. Its letter keeps it text in a spreadsheet."""
        displays = [plain(each.profile) for each in (self.panel.display, self.panel.shown_on) if each]
        decisive = [
            self.methods[method].method.resolved(),
            displays,
            repr(self.eye),
            asdict(self.excerpt),
            self.seconds,
        ]
        return "s" + hashlib.sha256(json.dumps(decisive, sort_keys=True).encode()).hexdigest()[:8]

    def figures(self, runner: Runner) -> dict[tuple[str, str], Figures]:
        """By scene and method."""
        eye = not_following(self.eye)
        trials = {
            (name, label): Trial(scene.entry, variant, self.panel, [eye], scene.excerpt)
            for name, scene in self.scenes.items()
            for label, variant in self.methods.items()
        }
        outcomes = [each[eye] for each in runner.outcomes(list(trials.values()))]
        if problem := next((outcome.problem for outcome in outcomes if outcome.problem), None):
            raise FieldlightError(problem)
        return {key: outcome.figures for key, outcome in zip(trials, outcomes, strict=True)}


def methods_of(
    pipelines: Sequence[str], sweeps: Mapping[str, Sequence[str]], panel: DisplaySetup
) -> dict[str, Variant]:
    variants = variants_of(pipelines, sweeps)
    if len(variants) < 2:
        raise FieldlightError("a test needs two methods or more. Name them as -p rgb,rgbw,rgbd")
    return {_as_name(each.label): replace(each, method=panel.placed(each.method)) for each in variants}


def scenes_of(inputs: Sequence[str], excerpt: Excerpt, seconds: float) -> dict[str, Scene]:
    """Each goes by its file's name, so that a test can go on from another folder, unless two have the same."""
    for name in inputs:
        if name == "-" or is_camera(name) or Path(name).is_fifo() or is_recording(Path(name)):
            raise FieldlightError(f"{name} can't be shown by each method in turn. Give a video, a picture or a pattern")
    entries = entries_of(inputs, excerpt.input, Path())
    names = [Path(entry.name).name for entry in entries]
    return {
        _as_name(name if names.count(name) == 1 else entry.name): _scene(entry, excerpt, seconds)
        for name, entry in zip(names, entries, strict=True)
    }


def _scene(entry: CorpusInput, excerpt: Excerpt, seconds: float) -> Scene:
    source = open_source(entry.location, excerpt.input)
    if source.unpanned.is_still:
        return Scene(entry, Excerpt(replace(excerpt.input, pan=excerpt.input.pan or STILL_PAN)))
    frames = math.ceil(seconds * source.rate)
    frames = min(frames, excerpt.frames or frames)
    return Scene(entry, replace(excerpt, frames=frames, every=max(1, frames // _MEASURED_FRAMES)))


def _as_name(text: str) -> str:
    """As it will be read back from the answers."""
    return printable(text).strip()
