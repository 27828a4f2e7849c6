"""A logger for a Control that we own: it restores the user's places, and turns errors into exceptions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from clingo import MessageCode

from ..clingo5.c_api import raised_by_clingo
from ..clingo5.logging import Logger, print_message
from ..errors import PreferenceError, ScriptError, failure
from .arguments import warning_enabled
from .places import Lines

__all__ = ["Logger", "Messages", "mute", "print_message"]


def mute(code: MessageCode, text: str) -> None:
    """A logger for a run whose warnings were given before."""


class Messages:
    def __init__(
        self, arguments: Sequence[str] = (), logger: Logger | None = None, *, collect: bool = True
    ) -> None:
        """With `collect`, errors are kept for the exception and not passed to the logger."""
        self.lines = Lines()
        self.repeats = True
        """Whether an undefined atom is reported at each ground call, and not only at the first."""
        self._arguments = arguments
        self._logger = logger or print_message
        self._errors: list[str] | None = [] if collect else None
        self._muted = False
        self._said: set[str] = set()
        self._raised: BaseException | None = None
        """What the user's logger has raised. To pass it on through clingo would end the process."""

    def log(self, code: MessageCode, text: str) -> None:
        """Takes clingo's messages."""
        if code == MessageCode.RuntimeError and self._errors is not None:
            self._errors.append(self.lines.restore(text))
        elif code in (MessageCode.AtomUndefined, MessageCode.GlobalVariable) and self._is_repeated(text):
            return
        elif code == MessageCode.RuntimeError or not self._muted:
            try:
                if self._raised is None:
                    self._logger(code, self.lines.restore(text))
            except BaseException as problem:
                self._raised = problem

    def _is_repeated(self, text: str) -> bool:
        """clingo says these things at each call of the grounder, and we make more calls than the user knows of."""
        if self._muted or (self.repeats and "no atoms over signature" not in text):
            return False
        # A translation copies a literal with other names for its variables, so the place alone has to tell.
        key = text if "no atoms over signature" in text else text.partition("\n")[0]
        is_old = key in self._said
        self._said.add(key)
        return is_old

    def check_logger(self) -> None:
        """Raise what the logger has raised inside clingo, if anything."""
        problem, self._raised = self._raised, None
        if problem is not None:
            raise problem

    def warn(self, code: MessageCode, text: str) -> None:
        """Takes ours."""
        if warning_enabled(self._arguments, "file-included" if code == MessageCode.FileIncluded else "other"):
            self._logger(code, text)

    def undefined_operation(self, text: str) -> None:
        """Takes what we report in clingo's place."""
        if warning_enabled(self._arguments, "operation-undefined"):
            self.log(MessageCode.OperationUndefined, text)

    def describe(self, problem: RuntimeError) -> str:
        """The text of clingo's exception. It wraps that of a script in a traceback of its own frames."""
        return self.lines.restore(str(problem).rpartition(f"{ScriptError.__name__}: ")[2])

    @contextmanager
    def muted(self) -> Iterator[None]:
        """Drop clingo's messages, but for its errors."""
        self._muted = True
        try:
            yield
        finally:
            self._muted = False

    @contextmanager
    def failures(self) -> Iterator[None]:
        """Raise PreferenceError, with clingo's messages, where clingo raises RuntimeError."""
        try:
            yield
        except RuntimeError as problem:
            if not raised_by_clingo(problem):
                raise
            if self._errors:
                errors, self._errors = self._errors, []
                raise failure(errors) from None
            text = self.describe(problem).rstrip()
            raise PreferenceError(text if "error:" in text else f"error: {text}") from None
        finally:
            self.check_logger()
