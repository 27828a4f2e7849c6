"""Reading the lines of aspif that clingo wrote."""

from __future__ import annotations

from typing import NamedTuple

from ...program.ground import Atom, Literal, Rule

FREE, TRUE, FALSE, RELEASED = range(4)


class Heuristic(NamedTuple):
    modifier: int
    atom: Atom
    bias: int
    priority: int
    condition: list[Literal]


class TheoryAtom(NamedTuple):
    atom: Atom
    """0 for a directive."""
    name: int
    elements: list[int]
    guard: list[int]
    """The operator and the term, or nothing."""


class Compound(NamedTuple):
    function: int
    """A term, or -1, -2, -3 for a tuple, a set, a list."""
    arguments: list[int]


class Statements:
    def __init__(self, ground: str) -> None:
        self.rules: list[Rule] = []
        self.costs: dict[int, list[tuple[Literal, int]]] = {}
        """The weighted literals of each level."""
        self.projected: list[Atom] | None = None
        self.outputs: list[tuple[str, list[Literal]]] = []
        self.externals: dict[Atom, int] = {}
        self.heuristics: list[Heuristic] = []
        self.edges: list[tuple[int, int, list[Literal]]] = []
        self.terms: dict[int, str | Compound] = {}
        """Each comes after its subterms."""
        self.elements: dict[int, tuple[list[int], list[Literal]]] = {}
        self.theory_atoms: list[TheoryAtom] = []
        for line in ground.split("\n")[:-1]:
            if line[0] == "4":
                self.outputs.append(read_output(line))
            elif line.startswith("9 1 "):
                _, _, term, _, name = line.split(" ", 4)
                self.terms[int(term)] = name
            else:
                kind, *numbers = map(int, line.split())
                if kind == 1:
                    self.rules.append(_rule(numbers))
                elif kind == 9:
                    self._theory(numbers[0], numbers[1], numbers[2:])
                else:
                    self._directive(kind, numbers)

    def _directive(self, kind: int, numbers: list[int]) -> None:
        if kind == 2:
            self.costs.setdefault(numbers[0], []).extend(zip(numbers[2::2], numbers[3::2], strict=True))
        elif kind == 3:
            self.projected = self.projected or []
            self.projected += numbers[1:]
        elif kind == 5:
            if self.externals.get(numbers[0]) != RELEASED:
                self.externals[numbers[0]] = numbers[1]
        elif kind == 6:
            self.rules += [Rule((), (-literal,)) for literal in numbers[1:]]
        elif kind == 7:
            self.heuristics.append(Heuristic(numbers[0], numbers[1], numbers[2], numbers[3], numbers[5:]))
        elif kind == 8:
            self.edges.append((numbers[0], numbers[1], numbers[3:]))
        else:
            raise RuntimeError(f"this clingo writes aspif statements of an unknown type, {kind}")

    def _theory(self, kind: int, index: int, numbers: list[int]) -> None:
        if kind == 0:
            self.terms[index] = str(numbers[0])
        elif kind == 2:
            self.terms[index] = Compound(numbers[0], numbers[2:])
        elif kind == 4:
            self.elements[index] = numbers[1 : 1 + numbers[0]], numbers[2 + numbers[0] :]
        else:
            end = 2 + numbers[1]
            self.theory_atoms.append(TheoryAtom(index, numbers[0], numbers[2:end], numbers[end:]))


def read_output(line: str) -> tuple[str, list[Literal]]:
    _, size, rest = line.split(" ", 2)
    # The size counts bytes.
    data = rest.encode()
    return data[: int(size)].decode(), list(map(int, data[int(size) :].split()[1:]))


def _rule(numbers: list[int]) -> Rule:
    end = 2 + numbers[1]
    head, choice = numbers[2:end], bool(numbers[0])
    if not numbers[end]:
        return Rule(head, numbers[end + 2 :], choice)
    return Rule(head, numbers[end + 3 :: 2], choice, numbers[end + 4 :: 2], numbers[end + 1])
