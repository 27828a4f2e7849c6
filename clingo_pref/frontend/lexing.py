"""Just enough of clingo's lexer to find a few statements in a large file without parsing it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate, chain

MAX_NESTING = 1000
"""The deepest nesting of parentheses. clingo recurses on terms, and far deeper ones crash it."""
MAX_CHAIN = 5000
"""The most operators in one term. Each nests it one level deeper."""

# Strings of letters and digits cannot be mistaken for anything, so they are skipped with the code.
_CODE = re.compile(r'(?:[^"%#]+|"[A-Za-z0-9_ ]*"|#(?!script\b|!)){0,512}')
_STRING = re.compile(r'"(?:[^\\"\n]+(?=[\\"])|\\["\\n])*"')
_IN_BLOCK_COMMENT = re.compile(r"%\*|\*%|%[^\n]*")

# A dot beside an operator character may belong to an operator, and `[...]` may follow a final dot.
# To miss the end of a statement is harmless: two statements are then taken as one stretch.
_OPERATOR = r"/!<=>+\-*\\?&@|:;~^."
_END = re.compile(rf"\.(?<![{_OPERATOR}]\.)(?![{_OPERATOR}]|\s*\[)")

_NAME = r"[_']*[a-z][A-Za-z0-9_']*"
_SIMPLE = rf'{_NAME}|-?[1-9][0-9]*|0|"[A-Za-z0-9_ ]*"'
_TERM = rf"(?:(?:{_NAME})?\( *(?:{_SIMPLE})(?: *, *(?:{_SIMPLE}))* *\)|{_SIMPLE})"
_PLAIN_FACTS = re.compile(rf"(?:\s*{_NAME}(?:\( *{_TERM}(?: *, *{_TERM})* *\))?\.(?!\.)){{1,512}}")
_KEYWORD = re.compile(r"not\b|preferred\(")
# One atom and a full stop. Between its parentheses, nested up to eight deep, clingo accepts only terms.
_BALANCED = r"[^()]*(?:\(" * 7 + r"[^()]*" + r"\)[^()]*)*" * 7
_FACTS = re.compile(rf"(?:\s*(?:-\s*)?{_NAME}\s*(?:\({_BALANCED}\)\s*)?\.(?!\.)){{1,512}}")
_NOT_PARENTHESES = bytes(set(range(256)) - set(b"()"))
_OPERATORS, _SEPARATORS = b"+-*/\\^?&~|", b",;:."
_TO_CHAINS = bytes.maketrans(_OPERATORS + _SEPARATORS, b"+" * len(_OPERATORS) + b"," * len(_SEPARATORS))
_NOT_IN_CHAINS = bytes(set(range(256)) - set(_OPERATORS + _SEPARATORS))


def mask(text: str) -> str:
    """The text with comments blanked and the insides of strings and scripts filled, at equal length."""
    pieces: list[str] = []
    copied = position = 0
    while position < len(text):
        skipped = _CODE.match(text, position)
        if skipped and skipped.end() > position:
            position = skipped.end()
            continue
        end, replacement = _masked_token(text, position)
        pieces += text[copied:position], replacement
        copied = position = end
    return "".join((*pieces, text[copied:])) if pieces else text


def _masked_token(text: str, start: int) -> tuple[int, str]:
    if text[start] == '"':
        string = _STRING.match(text, start)
        if not string:
            return start + 1, '"'
        return string.end(), '"'.ljust(string.end() - start - 1, "_") + '"'
    if text.startswith("#script", start):
        end = _find(text, "#end", start)
        return end, "#script".ljust(end - start)
    if text.startswith("%*", start):
        depth = 0
        for token in _IN_BLOCK_COMMENT.finditer(text, start):
            depth += (token[0] == "%*") - (token[0] == "*%")
            if not depth:
                return token.end(), " " * (token.end() - start)
        # Left open: keep the opening, so that clingo gets to report it.
        return len(text), "%*".ljust(len(text) - start)
    end = _find(text, "\n", start)
    return end, " " * (end - start)


def _find(text: str, needle: str, start: int) -> int:
    index = text.find(needle, start)
    return len(text) if index < 0 else index


def statements_with(pattern: re.Pattern[str], code: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Stretches of whole statements in masked `code[start:end]` that cover every match of the pattern."""
    while hit := pattern.search(code, start, end):
        first = code.rfind(".", start, hit.start())
        while first >= 0 and not _END.match(code, first):
            first = code.rfind(".", start, first)
        last = _END.search(code, hit.end(), end)
        stop = last.end() if last else end
        yield max(first + 1, start), stop
        start = stop


def statements_but_facts(
    code: str, start: int, end: int, but_with: re.Pattern[str] | None = None
) -> Iterator[tuple[int, int]]:
    """Stretches that cover all but what is surely a fact. A fact that matches `but_with` is covered too."""
    special = statements_with(but_with, code, start, end) if but_with else ()
    for stop, following in chain(special, [(end, end)]):
        while start < stop:
            if facts := _FACTS.match(code, start, stop):
                start = facts.end()
                continue
            last = _END.search(code, start, stop)
            first, start = start, last.end() if last else stop
            if not code[first:start].isspace():
                yield first, start
        if stop < following:
            yield stop, following
        start = following


def statements_but_plain_facts(code: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Stretches that cover all but the facts that are too plain to give a message or a priority."""
    while start < end:
        facts = _PLAIN_FACTS.match(code, start, end)
        if facts and not _KEYWORD.search(code, start, facts.end()):
            start = facts.end()
            continue
        last = _END.search(code, start, end)
        stop = facts.end() if facts else last.end() if last else end
        yield start, stop
        start = stop


def too_deep(code: str) -> int | None:
    """The offset of the first parenthesis in masked code that is nested past the limit."""
    parentheses = code.encode("ascii", "ignore").translate(None, _NOT_PARENTHESES)
    rounds = 4
    for _ in range(rounds):
        parentheses = parentheses.replace(b"()", b"")
    if (
        max(accumulate(1 if byte == ord("(") else -1 for byte in parentheses), default=0) + rounds
        <= MAX_NESTING
    ):
        return None
    depth = 0
    for token in re.finditer(r"[()]|\.\s", code):
        # A statement that forgot a parenthesis must not count against those after it.
        depth = depth + 1 if token[0] == "(" else depth - 1 if token[0] == ")" else 0
        if depth > MAX_NESTING:
            return token.start()
    return None


def too_long(code: str) -> int | None:
    """The offset of the first operator in masked code that is past the limit for one term."""
    data = code.encode("ascii", "replace")
    if b"+" * (MAX_CHAIN + 1) not in data.translate(_TO_CHAINS, _NOT_IN_CHAINS):
        return None
    length = 0
    for token in re.finditer(b"[+,]", data.translate(_TO_CHAINS)):
        length = length + 1 if token[0] == b"+" else 0
        if length > MAX_CHAIN:
            return token.start()
    return None
