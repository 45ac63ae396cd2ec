"""One viewer's sitting: what is left to ask, and a row for each answer."""

import logging
from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime

from fieldlight.errors import FieldlightError
from fieldlight.files import printable
from fieldlight.measure.figures import Figures
from fieldlight.studies.comparison.runner import Runner
from fieldlight.studies.experiment.answer_log import AnswerLog
from fieldlight.studies.experiment.answers import FIGURES, PRESENTATIONS
from fieldlight.studies.experiment.plan import Pair, plan, still_to_ask
from fieldlight.studies.experiment.stimuli import Stimuli
from fieldlight.wording import counted

_log = logging.getLogger(__name__)


def check_viewer(viewer: str) -> None:
    if not viewer or viewer != viewer.strip() or not viewer.isprintable():
        raise FieldlightError(f"--viewer {viewer!r}: give an id of printable characters, with no space at either end")


class Sitting:
    def __init__(self, log: AnswerLog, stimuli: Stimuli, viewer: str, repeats: int, seed: int) -> None:
        self._log, self._stimuli, self._viewer, self._seed = log, stimuli, viewer, seed
        self._setups = {name: stimuli.setup(name) for name in stimuli.methods}
        self._check_same_setups()
        own = [answer for answer in log.earlier if answer.viewer == viewer]
        self._session = 1 + max((int(answer.session) for answer in own if answer.session.isdecimal()), default=0)
        self.plan = plan(stimuli.scenes, stimuli.methods, repeats, seed, viewer)
        self.left = still_to_ask(self.plan, (answer.pair for answer in own))
        self.answered = len(self.plan) - len(self.left)
        self._figures: dict[tuple[str, str], Figures] = {}
        self._presentations: Counter[str] = Counter()
        if outside := len(own) - self.answered:
            _log.warning(
                "the file keeps %s of this viewer's from outside this plan", counted(outside, "earlier answer")
            )

    def measure(self, runner: Runner) -> None:
        self._figures = self._stimuli.figures(runner)

    def keep(self, pair: Pair, chose_first: bool, showing: Mapping[str, str | float]) -> None:
        """`showing` has the columns that only the window knows."""
        row: dict[str, str | float] = {
            "observer": self._viewer,
            "session_id": self._session,
            "scene": pair.scene,
            "is_A_selected": int(chose_first),
            "seed": self._seed,
            "display": printable(str(self._stimuli.panel)),
            "eye": str(self._stimuli.eye),
            "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
            **showing,
        }
        for side, method in zip("AB", pair[1:], strict=True):
            figures = self._figures[pair.scene, method]
            row |= {f"condition_{side}": method, f"setup_{side}": self._setups[method]}
            row |= {f"{key}_{side}": round(figures[key], 5) for key in FIGURES if key in figures}
        self._log.add(row)
        self.answered += 1
        self._presentations[str(row["presentation"])] += 1

    def summary(self) -> str:
        where = f", in {self._log.path}" if self.answered else ""
        sentences = [f"{self._viewer} has answered {self.answered} of {counted(len(self.plan), 'trial')}{where}."]
        sentences += [
            f"Shown as {PRESENTATIONS[key]} this time: {count}." for key, count in self._presentations.items()
        ]
        return " ".join(sentences + ["Run the same command to go on."] * (self.answered < len(self.plan)))

    def _check_same_setups(self) -> None:
        for answer in self._log.earlier:
            for name, setup in zip(answer.pair[1:], answer.setups, strict=True):
                if setup and setup != self._setups.get(name, setup):
                    raise FieldlightError(
                        f"{self._log.path} has answers on {name} with another pipeline, display, eye, --seconds or "
                        "way of reading the input. Run it as before, or give -o another name"
                    )
