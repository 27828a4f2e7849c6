"""Rewriting a program statement by statement: telling what each one says, and what it therefore needs.

`marking` has the rules that stand for ours. If the whole program is known, two kinds of rule need less than
those. One that no priority can outrank can always come first, so it does without the guard and may yield facts.
One that no priority mentions loses its name.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from clingo.ast import AST, ASTType, Defined

from ..clingo5.fast_rewrite import Editor
from ..errors import PreferenceError
from ..program.shortcuts import ALL, Shortcuts
from ..syntax import declarations, dialects, words
from ..syntax.building import atom_literal, number, tuple_of
from ..syntax.dialects import AUTO, NATIVE, NOMORE
from ..syntax.files import Part
from ..syntax.safety import check_safety
from ..syntax.statements import Statement
from ..syntax.trees import is_atom
from .marking import Marking
from .possible_priorities import Name, PossiblePriorities, simple_names
from .sites import (
    GUARD,
    PREFER,
    RANK,
    UNIQUE,
    ConflictSite,
    PrioritySite,
    RuleSite,
    Sites,
    UniqueSite,
    WordSite,
)

_BIND = "bind each variable in a positive atom of the body"
_ADD_BODY = "add a body that binds them, or use defaults, whose names need no variables"


class Rewritten(NamedTuple):
    statement: Statement
    """If the source has a pool, one of its alternatives."""
    trees: list[AST]
    """The plain statements that stand for it."""
    site: RuleSite | ConflictSite | WordSite | None = None
    priority: int | None = None
    """For a `&prefer`, the number of its site."""


class Rewriter:
    """Rewrites statements one by one, in the order of the source, and remembers their sites."""

    def __init__(self, requested: str = AUTO, *, origins: bool = False, shortcuts: Shortcuts = ALL) -> None:
        """With `origins`, no name is dropped, and unnamed rules get markers too."""
        self.requested, self.origins, self.shortcuts = requested, origins, shortcuts
        self.sites = Sites()
        self.possible: PossiblePriorities | None = None
        """Set once all priorities are known."""
        self.foreign: set[str] = set()
        """The words that are another theory's."""
        self.uses_native = self.has_nomore_names = False
        self._directives: set[str] = set()
        """The other theories' atoms that can have no body."""
        self._unchecked: list[tuple[Statement, str]] = []
        """Rules with variables whose safety is yet to be checked, each with the way out."""
        self._two_names: PreferenceError | None = None
        self._marking, self._editor = Marking(), Editor()

    @property
    def syntax(self) -> str:
        """The syntax of the statements so far."""
        if self.requested != AUTO:
            return self.requested
        is_nomore = self.sites.priorities[NOMORE] and self.has_nomore_names and not self.uses_native
        return NOMORE if is_nomore else NATIVE

    @property
    def reads_nomore(self) -> bool:
        """While the syntax is open, `name/1` marks its rule in case that `preferred/2` follows."""
        return self.requested == NOMORE or (self.requested == AUTO and not self.uses_native)

    def note_theories(self, code: str) -> None:
        """Call this for a source before its statements are read."""
        self.foreign |= words.words_defined_in(code)
        self._directives.update(words.directives_in(code))

    def start_section(self, part: Part) -> None:
        self._marking.start_section(part)

    def rewrite(self, statement: Statement) -> list[Rewritten]:
        """The result needs the `declarations`."""
        if self._is_simple(statement):
            return [self._simple(statement)]
        nomore = self.reads_nomore and dialects.NOMORE_WORDS.search(statement.text)
        if not (statement.words or nomore or (self.origins and statement.tree.ast_type == ASTType.Rule)):
            return [Rewritten(statement, [statement.tree])]
        size, found = len(self.sites), []
        for each in statement.alternatives():
            trees = self._marking.rules = []
            priority = len(self.sites.priorities[NATIVE]) if each.head_word is words.PREFER else None
            site = self._native(each) if each.words else self._nomore(each) if nomore else self._unnamed(each)
            found.append(Rewritten(each, trees, site, priority))
        if len(self.sites) > size and statement.has_variables:
            self._unchecked.append((statement, _way_to_safety(statement)))
        return found

    def declarations(self) -> list[AST]:
        """The `#external`, `#defined` and the like that the statements since the last call need."""
        found, self._marking.declarations = self._marking.declarations, []
        return found

    def trees(self, statement: Statement) -> Iterator[AST]:
        """All that stands for a statement, with its declarations."""
        rewritten = self.rewrite(statement)
        if self._marking.declarations:
            yield from self.declarations()
        for each in rewritten:
            yield from each.trees

    def check(self) -> None:
        """Raise for an unsafe rule among those since the last call."""
        rules, self._unchecked = self._unchecked, []
        check_safety(rules)

    def finish(self) -> None:
        """Raise for what is a mistake only in the light of the whole program."""
        if self._two_names and self.syntax == NOMORE:
            raise self._two_names

    def _is_simple(self, statement: Statement) -> bool:
        if not statement.simple or not self.shortcuts.fast_rewriting:
            return False
        if statement.parameters or self.requested == NOMORE:
            return False
        # `a : :- &rule(r).` is a disjunction, and is printed like a normal rule.
        return not self.origins if statement.head_word else self._editor.has_literal_head(statement.tree)

    def _simple(self, statement: Statement) -> Rewritten:
        """What `_native` does, ten times faster, for a ground normal rule or priority."""
        self.uses_native, marking, editor, tree = True, self._marking, self._editor, statement.tree
        if statement.head_word:
            priority = self._add_priority(statement)
            return Rewritten(statement, [editor.hide_priority(tree, PREFER[0], priority)], None, priority)
        position, single_head = statement.body_words[0][0], not statement.text.startswith("#false")
        marked, guarded = self._treatment(simple_names(statement)[0], statement)
        marker = (marking.new_name(), 1) if marked else ("", 0)
        site = self._add_site(RuleSite(statement, NATIVE, marker, single_head))
        if not marked:
            return Rewritten(statement, [editor.without_literal(tree, position)], site)
        marking.declare(marker)
        trees = editor.split_rule(tree, position, marker[0], marking.external(GUARD) if guarded else None)
        return Rewritten(statement, list(trees), site)

    def _native(self, statement: Statement) -> RuleSite | ConflictSite | WordSite | None:
        if self.requested == NOMORE:
            raise dialects.wrong_syntax(statement)
        self.uses_native = True
        if statement.is_declaration:
            self._marking.rules += _defined(statement)
            return None
        if statement.head_word and statement.head_word not in (words.PREFER, words.RANK, words.UNIQUE):
            return self._other_word(statement, statement.head_word)
        tree, marking, site = self._without_words(statement), self._marking, RuleSite(statement, NATIVE)
        if statement.has(words.CONFLICT):
            self.sites.conflicts.append(marking.conflict(tree, statement))
            return self.sites.conflicts[-1]
        if statement.has(words.DEFAULT):
            possible, name = self.possible, (site.name, statement.parameters)
            between = not possible or (possible.can_outrank(*name) and possible.can_be_outranked(*name))
            return self._add_site(marking.default(tree, site, between=between))
        if statement.has(words.RULE):
            return self._named(tree, site)
        if statement.head_word is words.PREFER:
            return self._unnamed(statement, tree)
        marking.rules.append(tree)
        return None

    def _other_word(self, statement: Statement, word: words.Word) -> WordSite:
        tree, site = self._marking.word(statement)
        self.sites.words[word].append(site)
        if self.origins:
            # Tools show what the atom does, and a fact would leave nothing of that.
            self._add_site(self._marking.mark(tree, RuleSite(statement), guarded=True))
        else:
            self._marking.rules.append(tree)
        return site

    def _without_words(self, statement: Statement) -> AST:
        """The tree with a hidden atom for a word in its head, and no word in its body."""
        tree, sites, word = statement.tree.update(body=statement.body), self.sites, statement.head_word
        if word is words.PREFER:
            site = number(self._add_priority(statement))
            hidden, arguments = PREFER, [*statement.arguments, site, tuple_of(self._marking.constants())]
        elif word is words.RANK:
            hidden, arguments = RANK, [*statement.arguments, number(len(sites.ranks))]
            sites.ranks.append(PrioritySite(statement))
        elif word is words.UNIQUE:
            hidden, arguments = UNIQUE, [number(len(sites.uniques))]
            sites.uniques.append(UniqueSite(statement, tuple(statement.listed)))
        else:
            head = tree.head if tree.ast_type == ASTType.Rule else tree
            if head.ast_type == ASTType.TheoryAtom and str(head.term).partition("(")[0] in self._directives:
                way_out = "it always holds, and is no rule; remove the &rule"
                raise statement.error(statement.tree, "a theory directive cannot be named", way_out)
            return tree
        self._marking.declare(hidden)
        return tree.update(head=atom_literal(hidden[0], arguments, tree.location))

    def _add_priority(self, statement: Statement) -> int:
        self._marking.declare(PREFER)
        self.sites.priorities[NATIVE].append(PrioritySite(statement))
        return len(self.sites.priorities[NATIVE]) - 1

    def _nomore(self, statement: Statement) -> RuleSite | None:
        external = dialects.external_priorities(statement) if self.requested == NOMORE else []
        atoms = dialects.preferred_atoms(statement) + external
        self.sites.priorities[NOMORE] += [PrioritySite(statement, atom) for atom in atoms]
        names = dialects.name_atoms(statement)
        self.has_nomore_names |= bool(names)
        if len(names) > 1:
            self._two_names = self._two_names or dialects.two_names(statement, names[1])
        return (
            self._named(statement.tree, RuleSite(statement, NOMORE))
            if len(names) == 1
            else self._unnamed(statement)
        )

    def _unnamed(self, statement: Statement, tree: AST | None = None) -> RuleSite | None:
        tree = statement.tree if tree is None else tree
        is_rule = self.origins and tree.ast_type == ASTType.Rule
        if not is_rule or (not len(tree.body) and is_atom(tree.head)):
            self._marking.rules.append(tree)
            return None
        # Without the guard facts still follow from facts. A choice yields none, and must not lose its marker.
        kind = tree.head.ast_type
        chooses = kind in (ASTType.Aggregate, ASTType.HeadAggregate)
        chooses |= kind == ASTType.Disjunction and not any(len(each.condition) for each in tree.head.elements)
        return self._add_site(self._marking.mark(tree, RuleSite(statement), guarded=chooses))

    def _named(self, tree: AST, site: RuleSite) -> RuleSite:
        marked, guarded = self._treatment(site.name, site.statement)
        if marked:
            return self._add_site(self._marking.mark(tree, site, guarded=guarded))
        self._marking.drop_name(tree, site)
        return self._add_site(site)

    def _treatment(self, name: Name, statement: Statement) -> tuple[bool, bool]:
        """Whether a rule of that name needs a marker, and whether the marker needs the guard."""
        if not self.possible or self.possible.can_be_outranked(name, statement.parameters):
            return True, True
        outranks = self.possible.can_outrank(name, statement.parameters)
        # Tools show what a higher rule blocks, and a fact would leave nothing of that.
        return outranks or self.origins, outranks and self.origins

    def _add_site(self, site: RuleSite) -> RuleSite:
        self.sites.rules.append(site)
        if site.syntax:
            self._marking.note_part()
        return site


def _defined(declaration: Statement) -> list[AST]:
    """To solving, an input is a predicate that may have no atom, and an output is nothing."""
    if declaration.head_word is not words.INPUT:
        return []
    return [Defined(declaration.tree.location, *declarations.read(declaration.arguments).predicate, 1)]


def _way_to_safety(statement: Statement) -> str:
    if statement.head_word is words.PREFER and not statement.body:
        return _ADD_BODY
    return "\n  ".join([_BIND, *(statement.head_word.if_unsafe if statement.head_word else ())])
