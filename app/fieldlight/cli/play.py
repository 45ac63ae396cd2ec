"""fieldlight play"""

import argparse
from pathlib import Path

from fieldlight.cli import arguments as shared
from fieldlight.cli.led_arguments import add_leds, leds_of
from fieldlight.cli.packing import add_packing, display_for, input_options_for, packing_of, patch_of, pipeline_for
from fieldlight.cli.progress import stopping_on_signals
from fieldlight.errors import FieldlightError
from fieldlight.files import check_takes_files, check_writable
from fieldlight.measure.eye import USUAL_SPEED
from fieldlight.player.launch import DEMO, Launch
from fieldlight.player.opening import opening_pair
from fieldlight.player.playback.playlist import playlist_of
from fieldlight.player.player import Player
from fieldlight.player.state import Choice
from fieldlight.settings import options
from fieldlight.settings.defaults import is_set_by_user, load_defaults
from fieldlight.views.catalogue import VIEWS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Press ? in the window for the keys."
    parser.add_argument(
        "inputs",
        nargs="*",
        metavar="INPUT",
        help=f"a folder, a recording, {shared.INPUT_HELP} (default: a demo of rgb beside optimal)",
    )
    shared.add_method(parser)
    shared.add_shown_on(parser)
    parser.add_argument("--split", metavar="PIPELINE", help="show this method on the left of a split view")
    parser.add_argument("--view", type=shared.checked(options.choice(*VIEWS)), help=f"one of {', '.join(VIEWS)}")
    add_screen(parser)
    parser.add_argument("--allow-flicker", action="store_true", help="show fields in turn even at a rate that strobes")
    parser.add_argument("--no-retention-guard", action="store_true", help="never add a refresh to spare an LCD")
    parser.add_argument("--present-log", type=Path, metavar="FILE", help="write a CSV row for each buffer swap")
    parser.add_argument("--pause", action="store_true", help="start paused")
    parser.add_argument("--loop", action="store_true", help="start again at the end")
    parser.add_argument("--mute", action="store_true", help="start without sound")
    shared.add_output(parser, "DIR", "where recordings and screenshots go (default: here)", required=False)
    shared.add_cycle_rate(parser, "make r record")
    exact_help = "show the lc view pixel for pixel, with the status in the terminal"
    add_packing(parser).add_argument("--exact", action="store_true", help=exact_help)
    add_leds(parser)
    shared.add_input(parser)
    shared.add_eye(parser, can_follow=True)


def add_screen(parser: argparse.ArgumentParser) -> None:
    rate = shared.checked(options.number(1, 2000))
    parser.add_argument("--refresh", type=rate, metavar="HZ", help="pace by the clock where the monitor gives no vsync")
    parser.add_argument("--fullscreen", action="store_true", help="start in fullscreen")
    parser.add_argument(
        "--monitor", type=shared.checked(options.integer(1, 64)), metavar="N", help="as 'doctor' numbers them"
    )


def _asks_for_fields(arguments: argparse.Namespace) -> bool:
    """Whether a flag was given that is of use only while fields are shown in turn."""
    flags = "exact", "pack", "leds", "refresh", "allow_flicker", "no_retention_guard"
    return (
        arguments.view in ("sequential", "lc")
        or any(vars(arguments)[flag] for flag in flags)
        or bool(patch_of(arguments))
    )


def _pipelines(arguments: argparse.Namespace, pipeline: str, is_opening: bool) -> tuple[str, ...]:
    has_chosen = arguments.pipeline or arguments.set or is_set_by_user("pipeline")
    if is_opening and not has_chosen and (pair := opening_pair(shared.display_of(arguments), arguments.shown_on)):
        return arguments.split or pair[0], pair[1]
    return (arguments.split, pipeline) if arguments.split else (pipeline,)


def launch_of(arguments: argparse.Namespace) -> Launch:
    leds = leds_of(arguments)
    packing = packing_of(arguments, has_own_leds=leds is not None)
    defaults, pipeline = load_defaults(), pipeline_for(packing, arguments)
    is_exact = arguments.exact or packing is not None
    if is_exact and (arguments.split or arguments.view not in (None, "sequential" if packing else "lc")):
        flag = "--pack" if packing else "--exact"
        raise FieldlightError(f"{flag} gives the whole window to one method's fields. Leave out --split and --view")
    if arguments.present_log:
        check_writable(arguments.present_log, arguments.force)
    if arguments.output and arguments.output.is_file():
        raise FieldlightError(f"{arguments.output} is a file. Give -o a folder")
    if arguments.output and arguments.output.is_dir():
        check_takes_files(arguments.output, arguments.output)
    reading = input_options_for(packing, arguments)
    asks_for_fields = _asks_for_fields(arguments)
    # The opening's two methods can't be shown in turn together, as their numbers of fields differ.
    is_opening = not (arguments.inputs or asks_for_fields)
    pipelines = _pipelines(arguments, pipeline, is_opening)
    repeats = leds.repeats if leds else 1
    return Launch(
        tuple(playlist_of(arguments.inputs or [DEMO], reading)),
        Choice(pipelines, display_for(packing, arguments), arguments.shown_on, packing=packing, repeats=repeats),
        tuple(defaults["hotkey_pipelines"]),
        overrides={pipeline: shared.settings_of(arguments)},
        input=reading,
        # Packed frames keep the rules of the lc view: no stand-in, and no extra refresh.
        view="lc" if is_exact else arguments.view,
        eye=shared.eye_of(arguments, can_follow=True),
        refresh=arguments.refresh,
        frames=arguments.frames,
        start=arguments.start,
        cycle_rate=arguments.cycle_rate,
        output=arguments.output or Path(),
        present_log=arguments.present_log,
        allows_flicker=arguments.allow_flicker,
        guards_retention=not arguments.no_retention_guard,
        is_paused=arguments.pause,
        loops=arguments.loop,
        is_fullscreen=arguments.fullscreen,
        monitor=arguments.monitor and arguments.monitor - 1,
        volume=defaults["volume"],
        is_muted=arguments.mute,
        is_exact=is_exact,
        patch=patch_of(arguments),
        leds=leds,
        asks_for_fields=asks_for_fields,
        is_opening=is_opening,
        scales_eye=arguments.eye_speed == USUAL_SPEED,  # One that was typed is text.
    )


def run(arguments: argparse.Namespace) -> None:
    with stopping_on_signals():
        Player(launch_of(arguments)).run()
