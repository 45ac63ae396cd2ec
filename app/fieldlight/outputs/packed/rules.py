"""Which methods and recordings a projector can light."""

import logging
from collections.abc import Mapping
from functools import cache
from typing import Any

from fieldlight import resources
from fieldlight.control.roles import Kinds, Role, kinds_of
from fieldlight.display.profile import Display
from fieldlight.errors import FieldlightError
from fieldlight.methods.method import Method, load_method
from fieldlight.methods.placement import on_display
from fieldlight.outputs.packed.packings import PACKINGS, Packing
from fieldlight.recording.reader import RecordingReader
from fieldlight.wording import counted

_log = logging.getLogger(__name__)


def method_objection(packing: Packing, method: Method, display: Display | None = None) -> str | None:
    values = (on_display(method, display) if display else method).options
    reason = _objection(packing, kinds_of(values["fields"]), values)
    return reason and f"--pack {packing.name} can't light {method.name}: {reason}"


def check_method(packing: Packing, method: Method, display: Display) -> None:
    if reason := method_objection(packing, method, display):
        raise FieldlightError(f"{reason}. {_alternatives(packing)}")


def check_recording(packing: Packing, recording: RecordingReader) -> None:
    layout = recording.layout
    if reason := _objection(packing, layout.kinds, recording.manifest["pipeline"]):
        raise FieldlightError(f"--pack {packing.name} can't light {recording.path}: {reason}. {_alternatives(packing)}")
    if not packing.is_quad and (bits := layout.display.profile["lc_bits"]) > packing.bits:
        raise FieldlightError(
            f"{recording.path} has {bits}-bit codes, and --pack {packing.name} holds {packing.bits}. "
            f"Pack its source, or record on a display with lc_bits: {packing.bits}"
        )
    warn_unless_linear(packing, layout.display)


def warn_unless_linear(packing: Packing, display: Display) -> None:
    if not packing.is_quad and display.curve.gamma != 1:
        _log.warning("the codes are for the tone curve of %s, but a projector is linear in light", display.name)


def _objection(packing: Packing, kinds: Kinds, values: Mapping[str, Any]) -> str | None:
    if packing.is_quad:
        return None
    if len(kinds) != packing.slots:
        return f"it has {counted(len(kinds), 'field')}, and a frame holds {packing.slots}"
    reason = None if packing.has_own_leds else _needs_own_leds(kinds, values)
    return reason and f"{reason}, and the projector only switches each LED on or off in a fixed pattern"


def _needs_own_leds(kinds: Kinds, values: Mapping[str, Any]) -> str | None:
    """A recording's `values` may lack keys."""
    levels = values.get("levels") if isinstance(values.get("levels"), list | tuple) else ()
    lit_levels = {level for level, kind in zip(levels or (), kinds, strict=False) if kind.role is not Role.BLACK}
    has_chosen_colour = any(kind.role is Role.CHOSEN for kind in kinds)
    reasons = {
        "its colours follow the picture": has_chosen_colour or values.get("controller", "fixed") != "fixed",
        "it needs a white LED": any(kind.uses_white_led for kind in kinds),
        "its order changes": values.get("order", "fixed") != "fixed",
        "it has zones": str(values.get("zones", "1x1")) != "1x1",
        "it dims its fields": values.get("dimming", "none") != "none",
        "its fields have different levels": len(lit_levels) > 1,
    }
    return next((reason for reason, applies in reasons.items() if applies), None)


@cache
def _alternatives(packing: Packing) -> str:
    names = resources.shipped_names(resources.PIPELINES)
    lit = ", ".join(name for name in names if not method_objection(packing, load_method(name)))
    own_leds = "" if packing.has_own_leds else f"With 'play --leds' it takes any method of {packing.slots} fields, and "
    return f"It can light {lit}. {own_leds}--pack {PACKINGS['quad'].name} emulates every method"
