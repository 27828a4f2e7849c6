"""A logger for a Control that we own: it restores the user's places, and turns errors into exceptions."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from clingo import MessageCode

from ..errors import PreferenceError
from .parsing import Lines, failure

Logger = Callable[[MessageCode, str], None]


def print_message(_: MessageCode, text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def warning_enabled(arguments: Sequence[str], category: str) -> bool:
    """What clingo's `--warn` options say of a category, such as `other`."""
    enabled = True
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        if previous in ("-W", "--warn", "--war", "--wa"):
            value = argument
        elif argument.startswith("-W"):
            value = argument[2:]
        elif argument.startswith("--wa"):
            value = argument.partition("=")[2]
        else:
            continue
        enabled = {"none": False, f"no-{category}": False, "all": True, category: True}.get(value, enabled)
    return enabled


class Messages:
    def __init__(
        self, arguments: Sequence[str] = (), logger: Logger | None = None, *, collect: bool = True
    ) -> None:
        """With `collect`, errors are kept for the exception and not passed to the logger."""
        self.lines = Lines()
        self._arguments = arguments
        self._logger = logger or print_message
        self._errors: list[str] | None = [] if collect else None

    def log(self, code: MessageCode, text: str) -> None:
        """Takes clingo's messages."""
        if code == MessageCode.RuntimeError and self._errors is not None:
            self._errors.append(self.lines.restore(text))
        else:
            self._logger(code, self.lines.restore(text))

    def warn(self, code: MessageCode, text: str) -> None:
        """Takes ours."""
        if warning_enabled(self._arguments, "file-included" if code == MessageCode.FileIncluded else "other"):
            self._logger(code, text)

    @contextmanager
    def failures(self) -> Iterator[None]:
        """Raise PreferenceError, with clingo's messages, where clingo raises RuntimeError."""
        try:
            yield
        except RuntimeError as problem:
            if type(problem) is not RuntimeError:
                raise
            if self._errors:
                errors, self._errors = self._errors, []
                raise failure(errors) from None
            text = self.lines.restore(str(problem)).rstrip()
            raise PreferenceError(text if "error:" in text else f"error: {text}") from None
