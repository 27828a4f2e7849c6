"""Logging as a Control that someone else made would log. clingo's API tells neither its logger nor its `--warn`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from clingo import Application, MessageCode, _internal
from clingo.control import Control

from . import hosts

Logger = Callable[[MessageCode, str], None]

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_UNLIKELY_LIMIT = 0x5EEDF00D
_MAX_WORDS_TO_SEARCH = 2048


def print_message(_: MessageCode, text: str) -> None:
    # As in clingo, a message that cannot be written stops nothing.
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def logger_of(control: Control) -> Logger:
    """Passes a message to the control's logger, unless the control has that kind of warning off."""
    log, index = _logger(control), _index_of_disabled()
    disabled = 0 if index is None else _words(control)[index]
    return lambda code, text: None if disabled >> code.value & 1 else log(code, text)


def _logger(control: Control) -> Logger:
    if not control._free:
        application = hosts.application()
        own = application is not None and _internal._overwritten(Application, application, "logger")  # type: ignore[no-untyped-call]
        return application.logger if application and own else print_message
    # The constructor keeps its logger alive here, before anything else.
    kept = [_ffi.from_handle(each) for each in control._mem[:1] if _ffi.typeof(each) is _ffi.typeof("void*")]
    logger: Logger = kept[0] if kept and callable(kept[0]) else print_message
    return logger


def _words(control: Control) -> Any:
    return _ffi.cast("uint32_t*", control._rep)


@cache
def _index_of_disabled() -> int | None:
    """Where a control's memory has one bit for each kind of warning that is off. None if we cannot tell.

    They lie just after its message limit. Two controls that differ in one bit confirm that.
    """
    loud, quiet = (Control(options, None, _UNLIKELY_LIMIT) for options in ([], ["--warn=no-other"]))
    limit = next((i for i in range(_MAX_WORDS_TO_SEARCH) if _words(loud)[i] == _UNLIKELY_LIMIT), None)
    for index in () if limit is None else (limit + 1, limit + 2):
        if (_words(loud)[index], _words(quiet)[index]) == (0, 1 << MessageCode.Other.value):
            return index
    return None
