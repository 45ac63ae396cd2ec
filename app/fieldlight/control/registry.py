"""The names by which a pipeline asks for a controller."""

from fieldlight.control.feedback import FeedbackSearch
from fieldlight.control.interface import Controller
from fieldlight.control.votes import CyanOrYellow, SmallestChannelVote

CONTROLLERS: dict[str, type[Controller]] = {
    "fixed": Controller,
    "cyan-or-yellow": CyanOrYellow,
    "vote": SmallestChannelVote,
    "feedback": FeedbackSearch,
}
