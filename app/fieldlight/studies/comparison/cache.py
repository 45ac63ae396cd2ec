"""Finished trials on disk, so that a rerun does only what is new."""

import hashlib
import json
import logging
from dataclasses import asdict
from pathlib import Path

from fieldlight.files import write_text
from fieldlight.measure.eye import Eye
from fieldlight.settings.options import plain
from fieldlight.studies.comparison.fingerprint import code_fingerprint
from fieldlight.studies.comparison.trial import Outcome, Trial

_log = logging.getLogger(__name__)


def trial_key(trial: Trial, eye: Eye) -> str:
    panel = trial.panel
    decisive = [
        code_fingerprint(),
        trial.entry.location,
        trial.entry.stamp(),
        trial.variant.recorded.stamp() if trial.variant.recorded else trial.variant.method.resolved(),
        plain(panel.display.profile),
        plain(panel.shown_on.profile) if panel.shown_on else None,
        asdict(eye),
        asdict(trial.excerpt),
        trial.judges,
    ]
    return hashlib.sha256(json.dumps(decisive, sort_keys=True).encode()).hexdigest()[:32]


class Cache:
    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def get(self, key: str, needs_pictures: bool) -> Outcome | None:
        if self._folder is None:
            return None
        try:
            outcome = Outcome(**json.loads((self._folder / f"{key}.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
        return outcome if outcome.figures and (outcome.pictures or not needs_pictures) else None

    def put(self, key: str, outcome: Outcome) -> None:
        if self._folder is None or outcome.problem:
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_text(self._folder / f"{key}.json", json.dumps(asdict(outcome)))
        except OSError as error:
            _log.warning("%s: results can't be kept for a rerun: %s", self._folder, error.strerror)
            self._folder = None
