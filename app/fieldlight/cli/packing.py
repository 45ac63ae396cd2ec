"""The arguments of packed frames and of the photodiode's patch, for play and export."""

import argparse
from dataclasses import replace
from itertools import permutations

from fieldlight.cli import arguments as shared
from fieldlight.errors import FieldlightError
from fieldlight.media.source import FittedInput, InputOptions
from fieldlight.methods.method import load_method
from fieldlight.outputs.packed.packings import PACKINGS, QUADRANT, WORD_ORDER, Packing
from fieldlight.outputs.packed.rules import method_objection
from fieldlight.outputs.patch import CORNERS, Patch
from fieldlight.settings import options


def add_packing(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("projectors and panels")
    names, corners = shared.checked(options.choice(*PACKINGS)), shared.checked(options.choice(*CORNERS))
    group.add_argument("--pack", type=names, help=f"several fields in each video frame: {', '.join(PACKINGS)}")
    group.add_argument(
        "--channel-order",
        type=lambda text: "".join(filter(str.isalpha, text)).upper(),
        choices=["".join(order) for order in permutations("RGB")],
        metavar="ORDER",
        help=f"the channels that hold the fields of --pack channels (default: {WORD_ORDER})",
    )
    slots, side = shared.checked(options.integer(1, 4)), shared.checked(options.integer(1, 4096))
    group.add_argument("--slots", type=slots, metavar="N", help="quadrants for each field of --pack quad")
    group.add_argument("--patch", action="store_true", help="mark each cycle's first field, for a photodiode")
    group.add_argument("--patch-size", type=side, metavar="PX", help=f"its side (default: {Patch.side})")
    group.add_argument("--patch-corner", type=corners, metavar="CORNER", help=f"one of {', '.join(CORNERS)}")
    return group


def packing_of(arguments: argparse.Namespace, has_own_leds: bool = False) -> Packing | None:
    if arguments.channel_order and arguments.pack != "channels":
        raise FieldlightError("--channel-order goes with --pack channels")
    if arguments.slots and arguments.pack != "quad":
        raise FieldlightError("--slots goes with --pack quad")
    if not arguments.pack:
        return None
    packing = replace(PACKINGS[arguments.pack], slots_per_field=arguments.slots, has_own_leds=has_own_leds)
    if packing.is_quad and has_own_leds:
        raise FieldlightError("--pack quad holds each field's light, colour and all. Leave out --leds")
    return packing.in_order(arguments.channel_order) if arguments.channel_order else packing


def patch_of(arguments: argparse.Namespace) -> Patch | None:
    if not (arguments.patch or arguments.patch_size or arguments.patch_corner):
        return None
    return Patch(arguments.patch_size or Patch.side, arguments.patch_corner or Patch.corner)


def pipeline_for(packing: Packing | None, arguments: argparse.Namespace) -> str:
    """The default gives way to one that the projector can light."""
    name = shared.pipeline_of(arguments)
    if packing and not arguments.pipeline and method_objection(packing, load_method(name)):
        return packing.usual_method
    return name


def display_for(packing: Packing | None, arguments: argparse.Namespace) -> str:
    return (arguments.display or "linear") if packing else shared.display_of(arguments)


def input_options_for(packing: Packing | None, arguments: argparse.Namespace) -> InputOptions:
    reading = shared.input_options_of(arguments)
    if packing and packing.is_quad and not reading.size:
        return FittedInput(**vars(replace(reading, size=QUADRANT)))
    return reading
