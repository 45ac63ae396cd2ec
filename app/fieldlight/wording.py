"""Wording that messages share."""


def counted(count: int, noun: str, plural: str = "") -> str:
    """1 frame, 2 frames. `plural` is for words that don't just add an s."""
    return f"{count} {noun_for(count, noun, plural)}"


def noun_for(count: int, noun: str, plural: str = "") -> str:
    return noun if count == 1 else plural or f"{noun}s"
