"""Simulated viewers with known scores, who answer the planner's trials. Run it to measure the intervals' coverage."""

import random
from statistics import NormalDist

import numpy as np

from fieldlight.studies.experiment import scaling
from fieldlight.studies.experiment.answers import Answer
from fieldlight.studies.experiment.plan import plan

SCORES = {"a": -1.2, "b": -0.3, "c": 0.4, "d": 1.1}


def chooses_first(scores, pair, chance):
    """Thurstone's viewer: a lead of 1 JOD is seen three times in four."""
    return scores[pair.first] - scores[pair.second] + chance.gauss(0, 1 / NormalDist().inv_cdf(0.75)) > 0


def simulated_answers(scores, viewers, seed, scenes=2, repeats=2, taste=0.0):
    """Each viewer's own scores lie about the true ones, with `taste` as their standard deviation."""
    chance, answers = random.Random(seed), []
    for viewer in (f"v{number}" for number in range(viewers)):
        own = {name: score + chance.gauss(0, taste) for name, score in scores.items()}
        pairs = plan(map(str, range(scenes)), scores, repeats, seed, viewer)
        answers += [Answer(viewer, pair, chooses_first(own, pair, chance)) for pair in pairs]
    return answers


def wins_of(answers, methods):
    methods, viewers = list(methods), sorted({answer.viewer for answer in answers})
    wins = np.zeros((len(viewers), len(methods), len(methods)))
    for answer in answers:
        _, chosen, other = answer.pair if answer.chose_first else answer.pair.swapped()
        wins[viewers.index(answer.viewer), methods.index(chosen), methods.index(other)] += 1
    return wins


def coverage(experiments, viewers, taste, scores=SCORES, resamples=scaling.RESAMPLES):
    """The share of intervals that hold the true score, their mean half-width, and the share of viewers singled out."""
    truth, held, widths, apart = np.array(list(scores.values())), [], [], []
    for seed in range(experiments):
        wins = wins_of(simulated_answers(scores, viewers, seed, taste=taste), scores)
        _, low, high = scaling.scale(wins, resamples=resamples)
        held.append((low <= truth) & (truth <= high))
        widths.append((high - low) / 2)
        apart.append(scaling.agreement(wins)[1])
    return np.mean(held), np.mean(widths), np.mean(apart)


if __name__ == "__main__":
    print("viewers  taste  held  half-width  singled out")
    for count in (1, 2, 3, 5, 10, 20):
        for spread in (0.0, 0.5):
            print("{:7} {:6} {:6.1%} {:8.2f} {:12.1%}".format(count, spread, *coverage(500, count, spread)), flush=True)
