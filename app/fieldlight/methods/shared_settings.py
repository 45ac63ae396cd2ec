"""`--set` takes a method's options and a display's keys alike. This tells them apart."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from fieldlight.display.profile import is_display_key
from fieldlight.methods.method import Method
from fieldlight.settings.document import normal_key

T = TypeVar("T")


def for_method_and_display(settings: Mapping[str, T], methods: Iterable[Method]) -> tuple[dict[str, T], dict[str, T]]:
    """A solve's own uniform may be called `white` or `leakage`, and then comes first.

    `methods` is read only if there is such a doubt.
    """
    doubtful = list(filter(is_display_key, settings))
    own_names = {name for method in methods for name in method.own_names} if doubtful else set()
    for_display = {key: settings[key] for key in doubtful if normal_key(key) not in own_names}
    return {key: value for key, value in settings.items() if key not in for_display}, for_display
