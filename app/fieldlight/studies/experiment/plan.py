"""Which pairs a viewer is shown, and in what order."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple


class Pair(NamedTuple):
    scene: str
    first: str
    second: str

    def swapped(self) -> "Pair":
        return Pair(self.scene, self.second, self.first)


def plan(scenes: Iterable[str], methods: Iterable[str], repeats: int, seed: int, viewer: str) -> list[Pair]:
    """Each repeat is a shuffled block of every pair on every scene, in the order opposite to the block before."""
    chance = random.Random(f"plan {seed} {viewer}")
    scenes, methods = sorted(scenes), sorted(methods)
    chance.shuffle(scenes)
    chance.shuffle(methods)
    pairs: list[Pair] = []
    for repeat in range(repeats):
        # By this parity each method comes first in half of its pairs, even within one block and scene.
        block = [
            Pair(scene, one, other) if (i + j + k + repeat) % 2 else Pair(scene, other, one)
            for k, scene in enumerate(scenes)
            for (i, one), (j, other) in combinations(enumerate(methods), 2)
        ]
        chance.shuffle(block)
        pairs += block
    return pairs


def practice(pairs: Sequence[Pair], count: int, seed: int, viewer: str) -> list[Pair]:
    """Drawn apart from the plan, so that they tell nothing of its first trials."""
    return random.Random(f"practice {seed} {viewer}").sample(pairs, min(count, len(pairs)))


def still_to_ask(pairs: Sequence[Pair], answered: Iterable[Pair]) -> list[Pair]:
    """Answers are matched by what was shown and not by their place, so they still count when the plan has changed."""
    unused = Counter(answered)

    def is_answered(pair: Pair) -> bool:
        unused[pair] -= 1
        return unused[pair] >= 0

    left = [pair for pair in pairs if not is_answered(pair)]
    return [pair for pair in left if not is_answered(pair.swapped())]
