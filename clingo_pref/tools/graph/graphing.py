"""The library function `graph`."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Sequence

from clingo import Symbol

from ...errors import PreferenceError
from ...frontend.messages import Logger
from ...frontend.sources import TEXT_NAME, File
from ...solver.analysis import no_collection
from ...solver.heights import Heights
from ...solver.settings import Settings
from ...solver.source import SourceProgram
from ..common.answers import AnswerSet, AnswerSets
from ..common.arguments import check_count, parse_atoms, parse_symbol
from ..common.grounding import Grounded
from ..common.vocabulary import Vocabulary
from ..common.wording import selection_text
from .elements import PRIORITY, GraphEdge, GraphRule
from .general import Constraints, general_sketch
from .marking import Edge, cycle_edges
from .normal import normal_sketch
from .results import RuleGraph, narrowing_hint
from .sketch import Bundle, Sketch, bundles, surroundings

MAX_EDGES = 1_000_000


def graph(
    text: str = "",
    files: Iterable[File] = (),
    *,
    semantics: str | None = None,
    syntax: str | None = None,
    arguments: Sequence[str] = (),
    answer: int | None = None,
    rejected: bool = False,
    with_atoms: Iterable[str | Symbol] = (),
    without_atoms: Iterable[str | Symbol] = (),
    around: str | Symbol | None = None,
    radius: int = 1,
    facts: bool = True,
    logger: Logger | None = None,
) -> RuleGraph:
    """The rule dependency graph of the ground program.

    >>> drawn = graph("a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s).")
    >>> [(str(drawn.rules[e.source].name), e.kind, str(drawn.rules[e.target].name)) for e in drawn.edges]
    [('r', '1', 's'), ('r', 'priority', 's'), ('s', '1', 'r')]

    Any of `answer`, `rejected`, `with_atoms` and `without_atoms` colors it by an answer set. `answer` counts
    from 1, with the preferred ones first, or left out if `rejected` is set. `around` keeps the rules within
    `radius` edges of those that have this name, or else this head.
    """
    check_count(radius, "the radius")
    if answer is not None and (not isinstance(answer, int) or answer < 1):
        raise PreferenceError(f"error: there is no answer set number {answer!r}\n  they count from 1")
    wanted, unwanted = parse_atoms(with_atoms), parse_atoms(without_atoms)
    centre = None if around is None else parse_symbol(around, "name")
    paths = [os.fspath(each) for each in ([files] if isinstance(files, (str, os.PathLike)) else files)]
    constraints = Constraints()
    program = SourceProgram.read(text, paths, Settings(semantics, syntax), arguments)
    grounded = Grounded(program, logger, [constraints])
    chosen = grounded.semantics
    with no_collection():
        waiting_graph = grounded.graph(chosen)
        words = Vocabulary(grounded, waiting_graph)
        normal = normal_sketch(grounded, paths, arguments, chosen, facts)
        sketch = normal or general_sketch(grounded, words, waiting_graph, constraints)
        found = heights = None
        if answer or rejected or wanted or unwanted:
            search = AnswerSets(grounded, words, chosen, wanted, unwanted)
            found = _answer(search, answer or 1, rejected, selection_text(wanted, unwanted))
            heights = sketch.heights(search.heights(found.values))
        rules, edges = _draw(sketch, heights, centre, radius)
    return RuleGraph(
        rules,
        edges,
        semantics=chosen.name if chosen else "none",
        atoms=found.shown if found else None,
        preferred=not heights.deadlocks if heights else None,
        simplified=normal is None,
        omitted=len(sketch.vertices) - len(rules),
        files=tuple(each.name for each in grounded.program.reader.sources if each.name != TEXT_NAME),
    )


def _answer(search: AnswerSets, number: int, rejected: bool, which: str) -> AnswerSet:
    found, count = search.nth(number, rejected=rejected)
    if found:
        return found
    what = f"{'rejected ' * rejected}answer set{'s' * (count > 1)}{which}"
    if count:
        raise PreferenceError(f"error: the program has only {count} {what}\n  choose a number up to {count}")
    problem = f"error: the program has no {what}" + ", even without priorities" * (not rejected)
    raise PreferenceError(
        "\n  ".join([problem, *search.notes, "choose another, or draw the graph without one"])
    )


def _draw(
    sketch: Sketch, heights: Heights | None, centre: Symbol | None, radius: int
) -> tuple[tuple[GraphRule, ...], tuple[GraphEdge, ...]]:
    links = list(bundles(sketch, heights.true if heights else None))
    on_cycle, marked = cycle_edges(sketch, heights) if heights and heights.deadlocks else (set(), set())
    # The cycle may take a priority that follows only by transitivity.
    implied = [Bundle([source], [target], kind) for source, target, kind in marked if kind == PRIORITY]
    kept: Iterable[int] = range(len(sketch.vertices))
    if centre is not None:
        kept = sorted(surroundings(links + implied, _centre(sketch, centre), radius))
    number = {vertex: index for index, vertex in enumerate(kept)}
    rules = []
    for index in number:
        vertex = sketch.vertices[index]
        name = None if vertex.name is None else sketch.names[vertex.name]
        applied = vertex.is_applied(heights.true) if heights else None
        height = vertex.height(heights) if heights else None
        rules.append(GraphRule(name, *vertex.describe(), applied, height, index in on_cycle))
    edges = _edges(links + implied, number)
    return tuple(rules), tuple(
        GraphEdge(number[source], number[target], kind, conditional, (source, target, kind) in marked)
        for (source, target, kind), conditional in sorted(edges.items())
    )


def _edges(links: list[Bundle], kept: dict[int, int]) -> dict[Edge, bool]:
    edges: dict[Edge, bool] = {}
    narrowed = [
        ([each for each in bundle.sources if each in kept], [each for each in bundle.targets if each in kept])
        for bundle in links
    ]
    if sum(len(sources) * len(targets) for sources, targets in narrowed) > MAX_EDGES:
        raise PreferenceError(
            f"error: the graph has more than {MAX_EDGES:,} edges\n  {narrowing_hint(statements=False)}"
        )
    for bundle, (sources, targets) in zip(links, narrowed, strict=True):
        for source in sources:
            for target in targets:
                edges.setdefault((source, target, bundle.kind), bundle.conditional)
    return edges


def _centre(sketch: Sketch, centre: Symbol) -> list[int]:
    names = {name for name, symbol in enumerate(sketch.names) if symbol is not None and symbol == centre}
    found = [index for index, vertex in enumerate(sketch.vertices) if vertex.name in names]
    if not found:
        atoms = {atom for atom, symbol in sketch.symbols.items() if symbol == centre}
        found = [index for index, vertex in enumerate(sketch.vertices) if not atoms.isdisjoint(vertex.heads)]
    if not found:
        spellings = [str(sketch.names[each.name]) for each in sketch.vertices if each.name is not None]
        near = difflib.get_close_matches(str(centre), spellings[:20_000], n=1, cutoff=0.3)
        way_out = f"did you mean {near[0]}?" if near else "give a name with all its arguments"
        raise PreferenceError(f"error: no ground rule has the name or the head {centre}\n  {way_out}")
    return found
