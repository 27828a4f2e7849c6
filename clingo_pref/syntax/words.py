"""The words of our language, as rows of one table. The lexer, the checks and the `#theory` all follow from it."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from clingo.ast import AST, ASTType

from .trees import functions


class Word(NamedTuple):
    name: str
    arities: tuple[int, ...]
    in_head: bool
    """A word stands either as the head of a rule, or as a literal in its body."""
    usage: str
    misplaced: str
    """The way out for a word that stands on the wrong side of `:-`."""
    never_named: tuple[str, str] | None = None
    """For a head word whose rule cannot have a name: the error, and the way out."""
    if_unsafe: tuple[str, ...] = ()
    """Further ways out, for a rule with an unsafe variable."""


RULE = Word(
    "rule", (1,), False,
    "&rule takes one argument: &rule(Name)",
    "put it in the body: `head :- &rule(Name), body.`",
)  # fmt: skip
DEFAULT = Word(
    "default", (1,), False,
    "&default takes one argument: &default(Name)",
    "put it in the body: `head :- &default(Name), body.`",
)  # fmt: skip
CONFLICT = Word(
    "conflict", (0,), False,
    "&conflict takes no argument: `:- &conflict, a, b.`",
    "write `:- &conflict, a, b.` beside the defaults for a and b",
)  # fmt: skip
PREFER = Word(
    "prefer", (2,), True,
    "&prefer takes two arguments: &prefer(Higher,Lower)",
    "derive it from a predicate of your own, as in `&prefer(A,B) :- over(A,B).`, and test that",
)  # fmt: skip
RANK = Word(
    "rank", (2,), True,
    "&rank takes two arguments: &rank(Name,Rank)",
    "derive it from a predicate of your own, as in `&rank(N,K) :- level(N,K).`, and test that",
    ("a rank must be a fact, and cannot be named", "remove the name, or use &prefer"),
)  # fmt: skip
UNIQUE = Word(
    "unique", (0,), True,
    "&unique takes predicates that have an argument: `&unique { tax/2; colour/1 }.`",
    "state it by itself: `&unique { tax/2 }.`",
)  # fmt: skip
EXCEPT = Word(
    "except", (1, 2), True,
    "&except takes the name of a default, and perhaps its head: &except(Name) or &except(Name,Atom)",
    "derive it from a predicate of your own, as in `&except(r,p(X)) :- exempt(X).`, and test that",
    ("the rule for an &except cannot be named",
     "derive an atom by default, and the exception from that: `a :- &default(n). &except(r) :- a.`"),
    ("for a value that the default computes, derive it in a predicate of its own, and use that in both",
     "or put the key in the name: `&default(pay(P))` and `&except(pay(P))`"),
)  # fmt: skip
INPUT = Word(
    "input", (2, 3), True,
    "&input takes a name, a type, and perhaps `optional` or `many`: &input(kilos, int)",
    "state it by itself, `&input(kilos, int).`, and read the field as kilos(K,V)",
)  # fmt: skip
OUTPUT = Word(
    "output", (2, 3), True,
    "&output takes a name, a type, and perhaps `optional` or `many`: &output(fee, decimal(2))",
    "state it by itself, `&output(fee, int).`, and conclude fee(K,V)",
)  # fmt: skip

WORDS = {word.name: word for word in (RULE, PREFER, DEFAULT, CONFLICT, RANK, UNIQUE, EXCEPT, INPUT, OUTPUT)}
DECLARATIONS = INPUT, OUTPUT
"""They say what a case has, and are no rules."""
PAPERS_WORDS = RULE, PREFER
"""The papers' ordered programs need only these two. A program's own `#theory` can take any other word for itself."""

NATIVE_WORDS = re.compile(rf"&\s*(?:{'|'.join(WORDS)})(?![A-Za-z0-9_'])")
_DEFINITION = re.compile(r"&\s*([\w']+)\s*/\s*\d+\s*:")
_DIRECTIVE = re.compile(rf"{_DEFINITION.pattern}(?:[^{{}};]|\{{[^}}]*\}})*,\s*directive\b")


def word_of(atom: AST, foreign: Collection[str] = ()) -> Word | None:
    """The word, if the node is one of our theory atoms. The `foreign` words belong to another theory."""
    if atom.ast_type != ASTType.TheoryAtom:
        return None
    name = next((function.name for _, function in functions(atom.term)), "")
    return None if name in foreign else WORDS.get(name)


def words_defined_in(code: str) -> set[str]:
    """The words of ours that a `#theory` in the code takes for itself."""
    defined = _DEFINITION.findall(code) if "#theory" in code else []
    return {name for name in defined if name in WORDS and WORDS[name] not in PAPERS_WORDS}


def directives_in(code: str) -> list[str]:
    """The theory atoms that a `#theory` in the code defines as directives."""
    return _DIRECTIVE.findall(code) if "#theory" in code else []


def theory_definition(foreign: Collection[str] = ()) -> str:
    """A `#theory` that lets clingo read our statements as they stand."""
    atoms = "; ".join(
        f"&{word.name}/{arity}: term, {'head' if word.in_head else 'body'}"
        for word in WORDS.values()
        if word.name not in foreign
        for arity in word.arities
    )
    return f"#theory clingo_pref {{ term {{ / : 0, binary, left; - : 1, unary }}; {atoms} }}."
