"""fieldlight experiment run"""

import argparse
import logging
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fieldlight import resources
from fieldlight.cli import arguments as shared
from fieldlight.cli.play import add_screen
from fieldlight.cli.progress import TrialProgress, stopping_on_signals
from fieldlight.media.collected_warnings import collected_warnings
from fieldlight.player.blind.blind_player import BlindPlayer, Names, Response, Scene, Script
from fieldlight.player.launch import Launch
from fieldlight.player.screen.refusals import OVERRIDE
from fieldlight.player.state import Choice
from fieldlight.settings import options
from fieldlight.studies.comparison.cache import Cache
from fieldlight.studies.comparison.runner import Runner
from fieldlight.studies.comparison.setups import panels_of
from fieldlight.studies.experiment.answer_log import AnswerLog
from fieldlight.studies.experiment.answers import PRESENTATIONS
from fieldlight.studies.experiment.plan import Pair, practice
from fieldlight.studies.experiment.sitting import Sitting, check_viewer
from fieldlight.studies.experiment.stimuli import Stimuli, methods_of, scenes_of

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "--set zones=8x8,16x16 makes a method of each value. To go on later, run the same command again."
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="a video, a picture, a folder or pattern:demo")
    shared.add_method(parser, several=True)
    shared.add_shown_on(parser)
    parser.add_argument("--viewer", required=True, metavar="ID", help="who is looking")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="ANSWERS.csv", help="it is added to")
    for flag, parse, default, what in (
        ("--repeats", options.integer(1, 1000), 2, "times that each pair is asked on each input"),
        ("--practice", options.integer(0, 100), 3, "trials at the start that don't count"),
        ("--seconds", options.number(0.5, 60), 3.0, "for which each method is shown"),
        ("--seed", options.integer(0, 2**32), 0, "decides the order, together with the viewer's id"),
    ):
        described = f"{what} (default: {default:g})"
        parser.add_argument(flag, type=shared.checked(parse), default=default, metavar="N", help=described)
    parser.add_argument(
        "--view",
        type=shared.checked(options.choice(*PRESENTATIONS)),
        dest="presentation",
        metavar="|".join(PRESENTATIONS),
        help="eye simulates the eye in every trial (default: fields in turn where the flash check allows both)",
    )
    add_screen(parser)
    shared.add_input(parser)
    shared.add_eye(parser, can_follow=True)


def run(arguments: argparse.Namespace) -> None:
    check_viewer(arguments.viewer)
    stimuli = _stimuli(arguments)
    with stopping_on_signals(), closing(AnswerLog(arguments.output)) as log:
        sitting = Sitting(log, stimuli, arguments.viewer, arguments.repeats, arguments.seed)
        if sitting.left:
            with _warnings_held_back():
                _player(arguments, stimuli, sitting).run()
    print(sitting.summary())


@contextmanager
def _warnings_held_back() -> Iterator[None]:
    """One that came as its method was shown would give that away."""
    held: list[str] = []
    try:
        with collected_warnings("fieldlight") as held:
            yield
    finally:
        for warning in sorted(set(held)):
            _log.warning("%s", warning.removesuffix(f". {OVERRIDE}"))  # A test has no such flag.


def _stimuli(arguments: argparse.Namespace) -> Stimuli:
    (panel,) = panels_of([shared.display_of(arguments)], [arguments.shown_on] if arguments.shown_on else [], {})
    sweeps = {key: [each.strip() for each in given.split(",")] for key, given in shared.settings_of(arguments).items()}
    methods = methods_of(shared.every(arguments, "pipeline"), sweeps, panel)
    excerpt, eye = shared.excerpt_of(arguments), shared.eye_of(arguments, can_follow=True)
    scenes = scenes_of(arguments.inputs, excerpt, arguments.seconds)
    return Stimuli(scenes, methods, panel, eye, excerpt, arguments.seconds)


def _player(arguments: argparse.Namespace, stimuli: Stimuli, sitting: Sitting) -> BlindPlayer:
    def measure() -> None:
        print(f"{len(sitting.left)} of {len(sitting.plan)} trials to go. Measuring the methods first.", file=sys.stderr)
        with TrialProgress() as progress:
            sitting.measure(Runner(Cache(resources.user_cache() / "compare"), progress))

    def keep(names: Names, response: Response) -> None:
        sitting.keep(Pair(*names), response.chose_first, response.columns())

    methods = {}
    for name, variant in stimuli.methods.items():
        pipeline = str(variant.pipeline)
        tunings = frozenset((pipeline, *setting) for setting in variant.settings.items())
        methods[name] = Choice((pipeline,), shared.display_of(arguments), arguments.shown_on, tunings=tunings)
    launch = Launch(
        (),
        next(iter(methods.values())),
        (),
        view=arguments.presentation,
        eye=stimuli.eye,
        refresh=arguments.refresh,
        frames=arguments.frames,
        is_fullscreen=arguments.fullscreen,
        monitor=arguments.monitor and arguments.monitor - 1,
    )
    scenes = {name: Scene(s.entry.location, s.excerpt.input, s.excerpt.start) for name, s in stimuli.scenes.items()}
    warm_up = practice(sitting.plan, arguments.practice, arguments.seed, arguments.viewer)
    script = Script(scenes, methods, warm_up, sitting.left, sitting.answered, stimuli.seconds, measure, keep)
    return BlindPlayer(launch, script)
