"""A statement of the source. The compiler, its analyses and the tools all read this one type."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import product
from typing import NamedTuple

from clingo.ast import AST, ASTType, Location, Sign

from ..clingo5.fast_rewrite import simple_priority, simple_rule
from ..clingo5.terms import has_variable, without_strings
from ..errors import PreferenceError, error, span
from . import declarations
from .files import BASE, Part, Source
from .places import MISSING_SPACE, Lines, Place
from .trees import Signature, atom_of, body_of, functions, head_literals, is_atom, signatures
from .words import CONFLICT, DECLARATIONS, DEFAULT, NATIVE_WORDS, PREFER, RULE, UNIQUE, Word, word_of

_POOL = re.compile(r";(?! )")
"""clingo prints a space after every `;` but that of a pool."""
_PREDICATE = re.compile(r"(-?[_']*[a-z][A-Za-z0-9_']*)/([1-9][0-9]*)")
_EMPTY_BRACES = re.compile(r'("(?:[^"\\]|\\.)*")|(?<=[)\w]) \{ \}(?=[.;]| :-)')
_WITHOUT_AGGREGATE = (
    "for the best few under a limit, use ranked rules: `got(C) :- &rule(w(C)), wish(C), not 2 { got(D) : D != C }.`",
    "or use a choice, a plain constraint and weak constraints",
    "only a count of inputs can go into a rule of its own, whose head then stands in the conflict",
)
_UNPRINTED = ASTType.Script, ASTType.Comment


class Origin(NamedTuple):
    """What the statements of one section share."""

    part: Part = BASE
    source: Source | None = None
    lines: Lines | None = None
    """Set if the trees have the line numbers of `lines`, and not yet the user's."""
    foreign: Collection[str] = ()
    """The words of ours that another theory has taken."""


class Statement(NamedTuple):
    """`name`, `arguments` and `body` are those of one of the `alternatives`, which have no pools there.

    >>> from clingo_pref.syntax.parsing import statements_in
    >>> (statement,) = statements_in("flies(X) :- &default(birds;bats), wings(X).")
    >>> [(str(each.name), *map(str, each.body)) for each in statement.alternatives()]
    [('birds', 'wings(X)'), ('bats', 'wings(X)')]
    """

    tree: AST
    """Nothing may change it, since other statements and compiled programs share its nodes."""
    text: str
    """As clingo prints it. `quote` has the user's own spelling."""
    origin: Origin
    head_word: Word | None = None
    body_words: tuple[tuple[int, Word], ...] = ()
    """Each after its position in the body."""
    simple: tuple[str, ...] = ()
    """For a ground `&rule` or `&prefer` that `fast_rewrite` can take: its names as text."""

    # Two statements with the same text are still two statements.
    def __hash__(self) -> int:
        return id(self)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other

    @property
    def place(self) -> Place:
        return Place(self.locate(self.tree.location), self.origin.source)

    def locate(self, location: Location) -> Location:
        """The user's view of the location of a node in the tree."""
        return self.origin.lines.location(location) if self.origin.lines else location

    @property
    def parameters(self) -> tuple[str, ...]:
        """The parameters of its program part."""
        return self.origin.part.parameters

    @property
    def quote(self) -> str:
        """As written, on one line and without comments."""
        written = self.place.text
        # The place of one element of a #minimize is no whole statement.
        return written if written.endswith((".", "]")) else self.text

    @property
    def words(self) -> list[Word]:
        return [*filter(None, [self.head_word]), *(word for _, word in self.body_words)]

    def has(self, word: Word) -> bool:
        return word in self.words

    @property
    def name(self) -> AST | None:
        """The N of `&rule(N)` or `&default(N)`."""
        named = (self.tree.body[at].atom for at, word in self.body_words if word in (RULE, DEFAULT))
        return next((_arguments(atom)[0] for atom in named), None)

    @property
    def arguments(self) -> list[AST]:
        """The arguments of the word in the head."""
        return _arguments(self.tree.head) if self.head_word else []

    @property
    def listed(self) -> list[Signature]:
        """The predicates of a `&unique`."""
        found = map(_listed_predicate, self.tree.head.elements) if self.head_word is UNIQUE else ()
        return [each for each in found if each]

    @property
    def body(self) -> list[AST]:
        """The literals, without our words."""
        ours = {at for at, _ in self.body_words}
        return [literal for at, literal in enumerate(body_of(self.tree)) if at not in ours]

    @property
    def is_fact(self) -> bool:
        """Whether it is one of the user's atoms, with no body."""
        tree = self.tree
        return ":" not in without_strings(self.text) and tree.ast_type == ASTType.Rule and is_atom(tree.head)

    @property
    def is_declaration(self) -> bool:
        """Whether it is an `&input` or an `&output`."""
        return self.head_word in DECLARATIONS

    @property
    def has_other_theory(self) -> bool:
        """Whether it has a theory atom that is none of our words."""
        if "&" not in self.text or self.tree.ast_type == ASTType.TheoryDefinition:
            return False
        atoms = [each.atom for each in self.body if each.ast_type == ASTType.Literal]
        atoms += [self.tree.head] if self.tree.ast_type == ASTType.Rule and not self.head_word else []
        return any(atom.ast_type == ASTType.TheoryAtom for atom in atoms)

    @property
    def has_variables(self) -> bool:
        return not self.simple and has_variable(self.text)

    @property
    def derives(self) -> set[Signature]:
        """The user's predicates that its head can make true."""
        if self.tree.ast_type == ASTType.External:
            return signatures(self.tree.atom)
        literals = head_literals(self.tree.head) if self.tree.ast_type == ASTType.Rule else []
        return set().union(*(signatures(each) for each in literals if each.sign == Sign.NoSign))

    @property
    def conditions(self) -> list[AST]:
        """The body, and all else in the statement that reads an atom: `d(X)` in `{ p(X) : d(X) }.`"""
        kind = self.tree.ast_type
        if kind != ASTType.Rule:
            return self.body if kind in (ASTType.External, ASTType.ShowTerm) else [self.tree]
        head = self.tree.head
        if head.ast_type in (ASTType.Literal, ASTType.TheoryAtom):
            return self.body if self.head_word or is_atom(head) else [head, *self.body]
        elements = (
            each.condition if head.ast_type == ASTType.HeadAggregate else each for each in head.elements
        )
        inside = (each for element in elements for each in element.condition)
        return [*(each for each in head_literals(head) if not is_atom(each)), *inside, *self.body]

    def alternatives(self) -> list[Statement]:
        """The statements that its pools stand for. Raises if one of them misuses a word.

        Pools in aggregates and conditions are left to the grounder. `AST.unpool` would make two rules of
        `h :- p((a;b),X) : d(X).`, where the grounder lets each X choose.
        """
        found = [self._replace(tree=each) for each in self._unpooled()] if _POOL.search(self.text) else [self]
        for each in found if not self.simple else ():
            _check(each)
        return found

    def error(self, node: AST, text: str, *ways_out: str) -> PreferenceError:
        """For a mistake at one node of the tree."""
        return error(span(self.locate(node.location)), f"{text}:", printed(self.tree), *ways_out)

    def _unpooled(self) -> list[AST]:
        def choices(node: AST) -> list[AST]:
            atom = node.atom if node.ast_type == ASTType.Literal else node
            is_plain = atom.ast_type in (ASTType.SymbolicAtom, ASTType.Comparison)
            return list(node.unpool(condition=False)) if is_plain or word_of(atom, foreign) else [node]

        tree, foreign = self.tree, self.origin.foreign
        if "body" not in tree.child_keys:
            return [tree]
        bodies = [tree.update(body=body) for body in product(*map(choices, tree.body))]
        if tree.ast_type != ASTType.Rule:
            return bodies
        return [each.update(head=head) for head in choices(tree.head) for each in bodies]


def read(tree: AST, origin: Origin) -> Statement:
    """Find our words in a parsed statement. The text only saves a walk through the tree."""
    text = "" if tree.ast_type in _UNPRINTED else printed(tree)
    if "&" not in text:
        return Statement(tree, text, origin)
    if rule := simple_rule(text):
        return Statement(tree, text, origin, None, ((rule[0], RULE),), rule[1:])
    if names := simple_priority(text):
        return Statement(tree, text, origin, PREFER, (), names)
    if not NATIVE_WORDS.search(without_strings(text)):
        return Statement(tree, text, origin)
    head_word = word_of(tree.head, origin.foreign) if tree.ast_type == ASTType.Rule else None
    atoms = (each.atom if each.ast_type == ASTType.Literal else each for each in body_of(tree))
    body_words = ((at, word) for at, atom in enumerate(atoms) if (word := word_of(atom, origin.foreign)))
    return Statement(tree, text, origin, head_word, tuple(body_words))


def printed(tree: AST) -> str:
    """A statement as clingo prints it, but for the braces that it puts after `&rule(...)`."""
    text = str(tree)
    if '"' not in text:
        text = text.replace(") { }", ")")
    if text.startswith("&unique"):
        text = re.sub(r"\((-?) ?([\w']+) / (\d+)\)", r"\1\2/\3", text)
    return _EMPTY_BRACES.sub(lambda hit: hit[1] or "", text) if " { }" in text else text


def _arguments(atom: AST) -> list[AST]:
    return list(next(functions(atom.term))[1].arguments)


def _listed_predicate(element: AST) -> Signature | None:
    found = _PREDICATE.fullmatch(re.sub(r"[() ]", "", str(element)))
    return (found[1], int(found[2])) if found else None


def _check(statement: Statement) -> None:
    tree = statement.tree
    if word := statement.head_word:
        _check_side(statement, tree.head, tree.head, word, in_head=True)
        if word is UNIQUE:
            _check_unique(statement, tree.head)
        else:
            _check_arguments(statement, tree.head, tree.head, word)
        if statement.is_declaration:
            _check_declaration(statement, word)
    is_named = False
    for at, word in statement.body_words:
        literal = tree.body[at]
        # clingo gives a negated theory atom a range that ends before it begins.
        node = literal if literal.sign == Sign.NoSign else literal.atom
        _check_side(statement, node, literal.atom, word, in_head=False)
        if literal.sign != Sign.NoSign:
            way_out = "it marks its own rule; remove the `not`"
            raise statement.error(node, f"&{word.name} cannot be negated", way_out)
        _check_arguments(statement, node, literal.atom, word)
        if word is CONFLICT:
            _check_conflict(statement, node)
        else:
            _check_name(statement, node, word, is_second=is_named)
            is_named = True


def _check_side(statement: Statement, node: AST, atom: AST, word: Word, *, in_head: bool) -> None:
    if atom.guard is not None and atom.guard.operator_name.startswith("."):
        raise statement.error(atom, "a space is missing between two statements", MISSING_SPACE)
    if word is CONFLICT and in_head:
        raise _outside_constraint(statement, node)
    if word.in_head != in_head:
        side = "head" if in_head else "body"
        raise statement.error(node, f"&{word.name} cannot stand in a {side}", word.misplaced)


def _check_arguments(statement: Statement, node: AST, atom: AST, word: Word) -> None:
    if len(_arguments(atom)) not in word.arities:
        raise statement.error(node, "wrong number of arguments", word.usage)
    if len(atom.elements) or atom.guard is not None:
        raise statement.error(node, f"nothing can follow the arguments of &{word.name}", word.usage)


def _check_unique(statement: Statement, head: AST) -> None:
    if len(statement.tree.body):
        raise statement.error(head, "&unique cannot have a body", "for a condition, use `:- &conflict, ...`")
    if len(statement.listed) < len(head.elements) or head.guard is not None or str(head.term) != UNIQUE.name:
        raise statement.error(head, "this is no list of predicates", UNIQUE.usage)


def _check_declaration(statement: Statement, word: Word) -> None:
    if len(statement.tree.body):
        raise statement.error(statement.tree.head, f"&{word.name} cannot have a body", "state it as a fact")
    if mistake := declarations.mistake_in(word, statement.arguments):
        raise statement.error(*mistake)


def _check_name(statement: Statement, node: AST, word: Word, *, is_second: bool) -> None:
    tree = statement.tree
    if statement.head_word and statement.head_word.never_named:
        raise statement.error(node, *statement.head_word.never_named)
    has_one_head = statement.head_word is PREFER or (tree.ast_type == ASTType.Rule and atom_of(tree.head))
    if word is DEFAULT and not has_one_head:
        way_out = "write one default for each atom, or name this rule with &rule"
        raise statement.error(node, "the head of a default must be one atom or a &prefer", way_out)
    if tree.ast_type not in (ASTType.Rule, ASTType.Minimize):
        raise statement.error(node, "only rules and weak constraints can be named", "remove the &rule")
    if is_second:
        raise statement.error(node, "a rule cannot have two names", "keep one &rule or &default")


def _check_conflict(statement: Statement, node: AST) -> None:
    if statement.tree.ast_type != ASTType.Rule or str(statement.tree.head) != "#false":
        raise _outside_constraint(statement, node)
    allowed = ASTType.SymbolicAtom, ASTType.Comparison, ASTType.BooleanConstant
    for literal in statement.body:
        if literal.ast_type != ASTType.Literal or literal.atom.ast_type not in allowed:
            text = "a conflict cannot hold an aggregate or a conditional literal"
            raise statement.error(literal, text, *_WITHOUT_AGGREGATE)


def _outside_constraint(statement: Statement, node: AST) -> PreferenceError:
    return statement.error(node, "&conflict can stand only in the body of a constraint", CONFLICT.misplaced)
