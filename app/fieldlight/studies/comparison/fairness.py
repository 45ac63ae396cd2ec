"""Like with like: on a real panel, solving through its colour model outweighs the choice of method."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fieldlight.control.dimming import DIMMING_OPTIONS
from fieldlight.display.profile import Display
from fieldlight.methods.method import Method, load_method
from fieldlight.settings.document import normal_key
from fieldlight.studies.comparison.setups import DisplaySetup
from fieldlight.studies.comparison.variants import Variant

# Y.-L. Chen's compensated methods are dimmed as well, and are still the plain ones' counterparts.
_MAY_DIFFER_IN_A_PAIR = {"name", "summary", "compensation", *(option.name for option in DIMMING_OPTIONS)}


@dataclass(frozen=True)
class Lineup:
    """The methods that are ranked together on one panel."""

    panel: DisplaySetup
    variants: list[Variant]
    note: str = ""  # how their compensation was matched, or that it wasn't
    baseline: Variant | None = None  # for `cbu_ratio`, where that isn't plain rgb


def like_with_like(panel: DisplaySetup, variants: Sequence[Variant], are_named: bool) -> Lineup:
    """Where some methods compensate and that matters, the others are made to.

    Those stay as they are whose compensation the user has set, or that the user has named beside their counterpart.
    """
    modelled = list(filter(_compensates, variants))
    if not variants or not compensation_matters(panel.display, [variant.method for variant in variants]):
        return Lineup(panel, list(variants))
    if not modelled:
        return Lineup(panel, list(variants), "" if all(map(_is_set, variants)) else _nobody_compensates(panel.display))
    plain = [variant for variant in variants if not _compensates(variant)]
    paired = [v for v in variants if are_named and _has_counterpart(v, plain if _compensates(v) else modelled)]
    has_advantage = any(variant not in paired for variant in modelled)
    raised = [v for v in plain if has_advantage and v not in paired and "compensation" not in v.method.own_keys]
    left = [variant for variant in plain if variant not in raised]
    is_set_for_all = not plain and all(_is_set(variant) for variant in variants)
    matched = [_compensating(variant) if variant in raised else variant for variant in variants]
    rgb, baseline = load_method("rgb"), None
    if (raised or is_set_for_all) and panel.runs(rgb):
        own = _compensating(Variant("rgb", "rgb", {}, panel.placed(rgb)))
        baseline = next((variant for variant in matched if variant.method.resolved() == own.method.resolved()), own)
    return Lineup(panel, matched, _note(panel.display, raised, left, baseline), baseline)


def compensation_matters(display: Display, methods: Sequence[Method]) -> bool:
    """Whether the panel differs from what intensity compensation assumes."""
    optics = display.optics
    return (
        not np.allclose(optics.native_to_srgb, np.eye(3))
        or not np.allclose(optics.modulated, np.vstack([np.eye(3), np.ones(3)]))
        or not np.allclose(optics.crosstalk, np.eye(3))
        or any(display.timing.carry(len(method.fields)).is_slow for method in methods)
    )


def _compensates(variant: Variant) -> bool:
    return bool(variant.method.options["compensation"] == "colour")


def _is_set(variant: Variant) -> bool:
    return "compensation" in map(normal_key, variant.settings)


def _compensating(variant: Variant) -> Variant:
    return replace(variant, method=replace(variant.method, options=variant.method.options | {"compensation": "colour"}))


def _has_counterpart(variant: Variant, others: Sequence[Variant]) -> bool:
    def essence(each: Variant) -> dict[str, Any]:
        return {key: value for key, value in each.method.resolved().items() if key not in _MAY_DIFFER_IN_A_PAIR}

    return essence(variant) in map(essence, others)


def _note(display: Display, raised: Sequence[Variant], left: Sequence[Variant], baseline: Variant | None) -> str:
    sentences = []
    if raised:
        sentences.append(
            f"To rank like with like, compensation=colour is also given to {_names(raised)}; "
            "--set compensation=intensity takes it from all."
        )
    # A sweep of compensation shows in the labels.
    if unlabelled := [variant for variant in left if not _is_set(variant)]:
        sentences.append(
            f"Not like with like: compensation=colour is off for {_names(unlabelled)} and on for the rest; "
            "--set compensation=colour gives it to all."
        )
    if baseline:
        sentences.append("cbu_ratio is against rgb with compensation=colour.")
    return " ".join([f"On {display.name}, compensation changes the figures.", *sentences]) if sentences else ""


def _nobody_compensates(display: Display) -> str:
    return (
        f"No method here compensates for the colours and response of {display.name}, so their errors are mostly the "
        "display's. --set compensation=colour gives it to all."
    )


def _names(variants: Iterable[Variant]) -> str:
    return ", ".join(dict.fromkeys(variant.method.name for variant in variants))
