"""Runs a controller that a user wrote in Python, and reports its exceptions with the user's file and line."""

import inspect
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from fieldlight.arrays import Array
from fieldlight.control.own_function import Function
from fieldlight.errors import FieldlightError, OwnCodeError


class OwnCode:
    """A function, or a class whose instances are called."""

    def __init__(self, target: Callable[..., Any], files: tuple[Path, ...] = ()) -> None:
        """`files` are the user's own, where an exception is looked for first."""
        code = _code_of(target)
        self._target = target
        self._files = set(map(str, files)) or ({code.co_filename} if code else set())
        self._where = f"{code.co_filename}:{code.co_firstlineno}" if code else str(files[0]) if files else ""
        self._name = name_of(target)

    def start(self, parameters: Mapping[str, Any]) -> Function:
        """With no memory of earlier pictures, if it is a class."""
        if inspect.isclass(self._target):
            with reported(self._name, self._files, self._where):
                function = self._target(**parameters)
        else:
            function = partial(self._target, **parameters)
        label = f"{self._where}: {self._name}" if self._where else self._name
        if not callable(function):
            raise OwnCodeError(f"{label} makes objects that can't be called. Give it __call__(self, picture)")

        def call(picture: Array) -> object:
            with reported(self._name, self._files, self._where):
                return function(picture)

        return Function(label, call)


@dataclass(frozen=True)
class GivenCode:
    """What a caller has handed over."""

    target: Callable[..., Any]

    def __post_init__(self) -> None:
        if not callable(self.target):
            raise FieldlightError(
                f"controller= takes a function or a class, not a {type(self.target).__name__}. "
                "To name a shipped controller or a file, use options={'controller': ...}"
            )

    def load(self) -> OwnCode:
        return OwnCode(self.target)


def name_of(target: object) -> str:
    target = target.func if isinstance(target, partial) else target
    return str(getattr(target, "__name__", type(target).__name__))


@contextmanager
def reported(what: str, files: set[str], where: str) -> Iterator[None]:
    """`where` stands in for an exception that never got into `files`, as with a wrong argument."""
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        detail = str(error)
        if isinstance(error, SyntaxError) and error.filename in files:
            places.append((error.filename, error.lineno or 1))
            detail = error.msg
        where = next((f"{file}:{line}" for file, line in reversed(places) if file in files), where)
        parts = where, f"{what} raised {type(error).__name__}", detail
        raise OwnCodeError(": ".join(filter(None, parts))) from error


def _code_of(target: Any) -> Any:
    """The code object that a call runs, if it is written in Python."""
    target = inspect.unwrap(target.func if isinstance(target, partial) else target)
    called = target if inspect.isroutine(target) else target.__call__
    return getattr(called, "__code__", None)
