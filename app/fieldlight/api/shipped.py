"""The names of what comes with fieldlight."""

from fieldlight import resources


def pipelines() -> list[str]:
    """The names of the shipped methods."""
    return resources.shipped_names(resources.PIPELINES)


def displays() -> list[str]:
    """The names of the shipped displays."""
    return resources.shipped_names(resources.DISPLAYS)
