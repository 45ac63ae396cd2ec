"""Where the outside judges order the methods differently from our own figure, or from each other."""

from itertools import combinations

from fieldlight.studies.comparison.columns import COLUMNS
from fieldlight.studies.comparison.judges import JUDGES
from fieldlight.studies.comparison.ranking import Ranking, Standing

_OWN_KEY = "cbu"
_PAIRS_NAMED = 3


def verdict_keys(ranking: Ranking) -> dict[str, str]:
    """The figures that judge the moving eye, by their judges' names. Empty without an outside judge."""
    figures = ranking.standings[0].figures
    outside = {judge.title: judge.keys[0] for judge in JUDGES.values() if judge.keys[0] in figures}
    return {"Break-up in ΔE00": _OWN_KEY} | outside if outside else {}


def places(ranking: Ranking, key: str) -> list[int]:
    """Of the contenders. Those whose figures print the same share a place."""
    costs = [_printed_cost(standing, key) for standing in ranking.contenders]
    return [1 + sum(other < cost for other in costs) for cost in costs]


def disagreements(ranking: Ranking) -> list[str]:
    """A sentence for each two judges that disagree, or one that says that none do."""
    judges = {title: places(ranking, key) for title, key in verdict_keys(ranking).items()}
    labels = [standing.variant.label for standing in ranking.contenders]
    if not judges or len(labels) < 2:
        return []
    sentences = []
    for (first, theirs), (second, others) in combinations(judges.items(), 2):
        best_first = sorted(range(len(labels)), key=others.__getitem__)
        turned = [
            f"{labels[above]} above {labels[below]}"
            for above, below in combinations(best_first, 2)
            if others[above] < others[below] and theirs[above] > theirs[below]
        ]
        if turned:
            more = f" ({_PAIRS_NAMED} of {len(turned)} such pairs)" if len(turned) > _PAIRS_NAMED else ""
            named = ", ".join(turned[:_PAIRS_NAMED])
            sentences.append(f"{first} and {second} disagree: {second} puts {named}{more}.")
    return sentences or ["All judges agree on the order."]


def _printed_cost(standing: Standing, key: str) -> float:
    column = COLUMNS[key]
    return column.cost(float(column.text(standing.figures[key])))
