"""Checking the safety of rules as the user wrote them, so that no message quotes a rewritten rule."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from clingo import Control, MessageCode, ast

from .parsing import failure

THEORY = "#theory clingo_pref { term {}; &rule/1: term, body; &prefer/2: term, head }."
"""Lets clingo read both statements as they stand."""


def check_safety(rules: Sequence[ast.AST], restore: Callable[[str], str] = str) -> None:
    unsafe: list[str] = []

    def log(_: MessageCode, message: str) -> None:
        # Atoms of other theories have no definition here; that is for the real control to judge.
        if "unsafe variables" in message:
            unsafe.append(restore(message))

    control = Control(["--warn=none"], logger=log, message_limit=20 + 10 * len(rules))
    control.add(THEORY)
    try:
        with ast.ProgramBuilder(control) as builder:
            for rule in rules:
                builder.add(rule)
        control.ground([])
    except RuntimeError:
        if unsafe:
            raise failure(unsafe[:20]) from None
