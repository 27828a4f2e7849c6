"""`Domains` through clingo's public API alone, for a clingo whose iterators we do not know. It is slower.

That API lists no atom whose name starts with `#`, but it lists theory atoms. So each hidden predicate gets
a directive `&clingo_pref_atoms("#rule7",2) { (A,B) : #rule7(A,B) }.`, which names its atoms.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

from clingo import Function, Number, String, Symbol, ast, parse_term  # noqa: TID251 (it reads only what clingo printed)
from clingo.control import Control

from ..program.ground import Atom
from .c_api import RawSymbol, raw
from .domains import Domains, Entry, Signature

_WORD = "clingo_pref_atoms"
THEORY = f"#theory {_WORD} {{ term {{ - : 0, unary }}; &{_WORD}/2: term, directive }}."


def declare(hidden: Signature, add: Callable[[ast.AST], None]) -> None:
    """Add the directive for a hidden predicate."""
    position = ast.Position("<clingo-pref>", 1, 1)
    place = ast.Location(position, position)
    variables = [ast.Variable(place, f"V{index}") for index in range(hidden[1])]
    atom = ast.SymbolicAtom(ast.Function(place, hidden[0], variables, 0))
    element = ast.TheoryAtomElement(variables, [ast.Literal(place, ast.Sign.NoSign, atom)])
    name = [ast.SymbolicTerm(place, each) for each in (String(hidden[0]), Number(hidden[1]))]
    add(ast.Defined(place, *hidden, 1))
    add(ast.Rule(place, ast.TheoryAtom(place, ast.Function(place, _WORD, name, 0), [element], None), []))


class PublicDomains(Domains):
    def __init__(self) -> None:
        self.visible = []
        self._entries: dict[Signature, dict[Symbol, Atom]] = defaultdict(dict)
        self._read: dict[tuple[object, Signature], set[Atom]] = defaultdict(set)

    def update(self, control: Control) -> None:
        atoms = control.symbolic_atoms
        self.visible = [("-" * (not positive) + name, arity) for name, arity, positive in atoms.signatures]
        for name, arity in self.visible:
            found = atoms.by_signature(name.removeprefix("-"), arity, not name.startswith("-"))
            self._entries[name, arity] = {atom.symbol: atom.literal for atom in found}
        for directive in (each for each in control.theory_atoms if each.term.name == _WORD):
            name = parse_term(str(directive.term.arguments[0])).string
            for element in directive.elements:
                symbol = Function(name, [parse_term(str(term)) for term in element.terms])
                if (atom := atoms[symbol]) is not None:
                    self._entries[name, len(element.terms)][symbol] = atom.literal

    def unread_atoms(self, reader: object, signature: Signature) -> Iterator[Entry]:
        read = self._read[reader, signature]
        for symbol, atom in self._entries[signature].items():
            if atom and atom not in read:
                read.add(atom)
                yield atom, list(map(raw, symbol.arguments))

    def unread_literals(self, reader: object, signature: Signature, most: int = 0) -> list[Atom] | None:
        return [atom for atom, _ in self.unread_atoms(reader, signature)] or None

    def anonymous(self) -> list[Atom]:
        """The public API does not list them."""
        return []

    def symbols_without_literal(
        self, signature: Signature, start: int, end: int, before: Atom
    ) -> list[RawSymbol]:
        entries = list(self._entries[signature].items())[start:end]
        return [raw(symbol) for symbol, atom in entries if not 0 < atom < before]

    def size(self, signature: Signature, least: int = 0) -> int:
        return len(self._entries[signature])

    def skip_all(self) -> None:
        """This reader knows atoms by their literals, which a cleanup leaves alone."""
