"""The names by which a pipeline asks for a controller."""

from fieldlight.control.feedback import FeedbackSearch
from fieldlight.control.global_optimiser import GlobalOptimiser
from fieldlight.control.interface import Controller
from fieldlight.control.lamp_scaling import LuminanceDimming, TransmittanceScaling
from fieldlight.control.local_colour import GreenBase, LocalColour, LocalPrimaries, TwoColours
from fieldlight.control.optimiser import Optimiser
from fieldlight.control.votes import CyanOrYellow, SmallestChannelVote
from fieldlight.control.zone_rules import ZoneRule

CONTROLLERS: dict[str, type[Controller]] = {
    "fixed": Controller,
    "cyan-or-yellow": CyanOrYellow,
    "vote": SmallestChannelVote,
    "feedback": FeedbackSearch,
    "local-colour": LocalColour,
    "green-base": GreenBase,
    "local-primaries": LocalPrimaries,
    "two-colours": TwoColours,
    "optimiser": Optimiser,
    "global-optimiser": GlobalOptimiser,
    "zone-rule": ZoneRule,
    "luminance": LuminanceDimming,
    "fidelity": TransmittanceScaling,
}
