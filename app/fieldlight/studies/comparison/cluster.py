"""Trials on a Dask cluster. Workers need this version of fieldlight, and the inputs at the same paths."""

import logging
from collections.abc import Iterator, Mapping

from fieldlight.errors import FieldlightError
from fieldlight.studies.comparison.fingerprint import code_fingerprint
from fieldlight.studies.comparison.trial import Outcome, Outcomes, Trial, run_trial

_CONNECT_SECONDS = 10
_log = logging.getLogger(__name__)


def run_on_cluster(address: str, trials: Mapping[int, Trial]) -> Iterator[tuple[int, Outcomes]]:
    """As they finish. Dask gives the trials of a worker that dies to another."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise FieldlightError("--scheduler needs Dask. Install it with: pip install 'dask[distributed]'") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FieldlightError(f"no Dask scheduler answers at {address}. Start one with 'dask scheduler'") from error
    with client:
        if not client.nthreads():
            _log.warning("%s has no workers yet; waiting. Start some with: dask worker %s", address, address)
        futures = {client.submit(_run, trial, code_fingerprint(), pure=False): index for index, trial in trials.items()}
        for future in as_completed(list(futures), loop=client.loop):
            try:
                outcomes = future.result()
            except Exception as error:  # Whatever went wrong there must not cost the other results.
                trial = trials[futures[future]]
                problem = f"{trial.entry.name} failed on the cluster: {error}"
                outcomes = {eye: Outcome(problem=problem) for eye in trial.eyes}
            yield futures.pop(future), outcomes


def _run(trial: Trial, fingerprint: str) -> Outcomes:
    if fingerprint != code_fingerprint():
        raise FieldlightError("the worker has another version of fieldlight. Install the same one everywhere")
    return run_trial(trial)
