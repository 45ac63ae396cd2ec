"""Arguments that several commands share."""

import argparse
import logging
import re
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from fieldlight.display.profile import Display, load_display
from fieldlight.engine.engine import Engine
from fieldlight.errors import FieldlightError
from fieldlight.files import check_distinct, check_writable, unused_path
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import FOLLOW, USUAL_SPEED, Eye
from fieldlight.measure.following import following
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.options import TAG_OPTIONS, input_options
from fieldlight.media.source import InputOptions
from fieldlight.methods.method import Method, load_method
from fieldlight.methods.shared_settings import for_method_and_display
from fieldlight.settings import options
from fieldlight.settings.defaults import load_defaults
from fieldlight.settings.document import Node

INPUT_HELP = "a video, a picture, numbered pictures (shot%%04d.png), pattern:demo, camera:0, or - for standard input"
_log = logging.getLogger(__name__)


def checked(parse: options.Parser) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return parse(Node(text, ""))
        except FieldlightError as error:
            raise argparse.ArgumentTypeError(str(error).removeprefix(": ")) from error

    return convert


class _Repeatable(argparse.Action):
    """Where a command takes one value the last one counts, and where it takes several `every` has them all."""

    def __call__(self, parser: Any, arguments: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        earlier = getattr(arguments, self.dest)
        if earlier not in (None, value) and not self.const:
            _log.warning("this command takes one %s, so %s is used and %s is not", flag, value, earlier)
        vars(arguments).setdefault(f"every_{self.dest}", []).append(value)
        setattr(arguments, self.dest, value)


def every(arguments: argparse.Namespace, key: str) -> list[str]:
    """The names that a flag was given, between commas or by repeating it."""
    given = getattr(arguments, f"every_{key}", [])
    return list(dict.fromkeys(name for each in given for name in pipeline_names(each)))


def add_method(parser: argparse.ArgumentParser, several: bool = False, several_displays: bool = False) -> None:
    what = "names or YAML files, separated by commas" if several else "a name or a YAML file (default: rgbd)"
    metavar = "A,B,..." if several else "PIPELINE"
    parser.add_argument("-p", "--pipeline", action=_Repeatable, const=several, metavar=metavar, help=what)
    panel = "the panel to simulate (default: ideal)"
    parser.add_argument("--display", action=_Repeatable, const=several_displays, metavar="NAME|FILE", help=panel)
    setting = "a pipeline's option, as zones=8x8, or a display's key, as timing.response_ms=2"
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=setting)


def add_shown_on(parser: argparse.ArgumentParser, several: bool = False) -> None:
    what = "solve for --display, but show on this one"
    parser.add_argument("--shown-on", action=_Repeatable, const=several, metavar="NAME|FILE", help=what)


def _seconds(node: Node) -> float:
    """A number, or minutes and seconds as 1:02.5, with hours before them if need be."""
    if ":" not in node.text:
        return options.number(0, 1e9)(node)
    if not (clock := re.fullmatch(r"(?:(\d{1,5}):(?=[0-5]?\d:))?(\d{1,7}):([0-5]?\d(?:\.\d*)?)", node.text)):
        raise node.error(f"{node.text[:40]!r} is not a time. Write seconds, or 1:30, or 1:02:30.5")
    return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3])


def add_input(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the input")
    group.add_argument("--frames", type=checked(options.integer(1, 10**12)), metavar="N", help="stop after N frames")
    group.add_argument("--start", type=checked(_seconds), default=0.0, metavar="S", help="seconds, or a time as 1:30")
    group.add_argument(
        "--size", metavar="WxH", help="scale to exactly this size. 480x and x270 keep the aspect, and 480 is 480x480"
    )
    group.add_argument(
        "--pan", metavar="DX,DY", help="scroll by so many pixels a cycle, right and down, wrapping round"
    )
    for option in TAG_OPTIONS:
        group.add_argument(
            f"--input-{option.name}", metavar=option.name.upper(), help=f"override the tag: {option.help}"
        )
    group.add_argument("--input-size", metavar="WxH", help="of raw video, unless its name tells")
    group.add_argument("--input-format", metavar="PIXELS", help="of raw video, as FFmpeg names it: yuv420p10le")


def add_cycle_rate(parser: argparse.ArgumentParser, what: str = "run", can_sweep: bool = False) -> None:
    def one_rate(node: Node) -> Any:
        if can_sweep and re.fullmatch(r"[\d. ]+(,[\d. ]+)+", node.text):
            rates = node.text.replace(" ", "")
            raise node.error(
                f"it takes one rate. To compare rates, sweep the display's: --set timing.frame_rate={rates}"
            )
        return options.number(1, 1000)(node)

    parser.add_argument(
        "--cycle-rate",
        type=checked(one_rate),
        metavar="HZ",
        help=f"{what} this many cycles a second, repeating or dropping frames (default: a cycle a frame)",
    )


def add_eye(parser: argparse.ArgumentParser, can_follow: bool = False) -> None:
    group = parser.add_argument_group("the moving eye")
    speed_help = "pixels a frame (default: 24), degrees a second as 30deg/s, pursuit (90) or saccade (200)"
    speed_help += f"; or {FOLLOW}, to follow the picture's own motion" if can_follow else ""
    group.add_argument("--eye-speed", default=USUAL_SPEED, metavar="PX", help=speed_help)
    group.add_argument("--eye-direction", default="right", metavar="WAY", help="right, up, left, down, or an angle")
    exposure_help = "cycles that it sums, where their order changes (default: 3, and 1 in a saccade)"
    group.add_argument("--exposure", metavar="N", help=exposure_help)
    group.add_argument("--smear", action="store_true", help="count the time for which each field is lit")
    add_viewing_distance(group)


def add_viewing_distance(parser: Any) -> None:
    distance = checked(options.number(0.01, 100))
    parser.add_argument("--viewing-distance", type=distance, metavar="M", help="in metres (default: the display's)")


def add_plot(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "FILE", "the plot: .png, .svg or .pdf (default: a new file here)", required=False)


def plot_path(arguments: argparse.Namespace, stem: str) -> Path:
    path = arguments.output or unused_path(Path(), f"fieldlight-{stem}", ".png")
    if path.suffix.casefold() not in (".png", ".svg", ".pdf"):
        raise FieldlightError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    check_writable(path, arguments.force)
    check_distinct([path], [arguments.input] if "input" in arguments else [])
    return path


def add_output(parser: argparse.ArgumentParser, metavar: str, what: str, required: bool = True) -> None:
    parser.add_argument("-o", "--output", type=Path, required=required, metavar=metavar, help=what)
    add_force(parser)


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace output that exists")


def settings_of(arguments: argparse.Namespace) -> dict[str, str]:
    for setting in arguments.set:
        if "=" not in setting:
            raise FieldlightError(f"--set {setting}: write it as KEY=VALUE, like --set zones=8x8")
    return dict(setting.split("=", 1) for setting in arguments.set)


def pipeline_of(arguments: argparse.Namespace) -> str:
    return arguments.pipeline or load_defaults()["pipeline"]


def pipeline_names(given: str) -> list[str]:
    return [given] if Path(given).is_file() else [name.strip() for name in given.split(",") if name.strip()]


def display_of(arguments: argparse.Namespace) -> str:
    return arguments.display or load_defaults()["display"]


def shown_on_of(arguments: argparse.Namespace) -> Display | None:
    name = getattr(arguments, "shown_on", None)
    return load_display(name) if name else None


def method_and_display_keys(arguments: argparse.Namespace, pipeline: str) -> tuple[Method, dict[str, str]]:
    """The method with its share of `--set`, and the share that is the display's."""
    for_method, for_display = for_method_and_display(settings_of(arguments), map(load_method, [pipeline]))
    return load_method(pipeline, for_method), for_display


def engine_of(arguments: argparse.Namespace, pipeline: str | None = None) -> Engine:
    method, display_keys = method_and_display_keys(arguments, pipeline or pipeline_of(arguments))
    display = load_display(display_of(arguments), display_keys)
    return Engine(headless_gpu(), method, display, shown_on_of(arguments))


def input_options_of(arguments: argparse.Namespace) -> InputOptions:
    tags = {option.name: getattr(arguments, f"input_{option.name}") for option in TAG_OPTIONS}
    raw = {"raw_size": arguments.input_size, "raw_format": arguments.input_format}
    return input_options(size=arguments.size, pan=arguments.pan, **raw, **tags)


def excerpt_of(arguments: argparse.Namespace) -> Excerpt:
    every, cycle_rate = getattr(arguments, "every", 1), getattr(arguments, "cycle_rate", None)
    return Excerpt(input_options_of(arguments), arguments.start, arguments.frames, every, cycle_rate)


def eye_of(arguments: argparse.Namespace, can_follow: bool = False) -> Eye:
    follows = can_follow and str(arguments.eye_speed).strip().casefold() == FOLLOW
    speed = USUAL_SPEED if follows else arguments.eye_speed
    eye = Eye.parse(speed, arguments.eye_direction, arguments.viewing_distance, arguments.exposure, arguments.smear)
    return following(eye) if follows else eye


def add_subcommands(parser: argparse.ArgumentParser, commands: dict[str, tuple[ModuleType, str]]) -> None:
    """Each name has its module and its line of help. The chosen name becomes the argument `action`."""
    choices = parser.add_subparsers(dest="action", required=True, metavar="|".join(commands))
    for name, (command, text) in commands.items():
        command.add_arguments(choices.add_parser(name, help=text, description=text))
