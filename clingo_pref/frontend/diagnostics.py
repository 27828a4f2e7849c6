"""Messages about a ground program, traced back to the user's source."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from clingo import Control
from clingo.ast import AST, ASTType, Sign

from ..errors import PreferenceError, error, message, span
from ..program.ground import Atom
from .naming import Naming, Pair
from .rewriting import PrioritySite
from .syntax import NATIVE, body_of, quote
from .trees import head_literals, signatures

_LISTED = 20


def _where(site: PrioritySite | None) -> str:
    return span(site.locate(site.location)) if site else "<program>"


def cycle_error(naming: Naming, names: Sequence[int]) -> PreferenceError:
    pairs = list(zip(names, [*names[1:], names[0]], strict=True))
    lines = [
        f"{naming.symbol(higher)} outranks {naming.symbol(lower)} ({_where(naming.priority_site((higher, lower)))})"
        for higher, lower in pairs[:_LISTED]
    ]
    if len(pairs) > _LISTED:
        lines.append(f"... and {len(pairs) - _LISTED} more, back to {naming.symbol(names[0])}")
    where = _where(naming.priority_site(pairs[0]))
    return error(where, "the priorities form a cycle:", *lines, "remove one of them")


def late_priority_error(naming: Naming, pair: Pair) -> PreferenceError:
    _, number = max(naming.stated[pair])
    return error(
        _where(naming.priority_site(pair) if number is None else naming.priority_sites[number]),
        f"the priority of {naming.symbol(pair[0])} over {naming.symbol(pair[1])} gets a new way to be derived",
        "an earlier solve call drew conclusions from its old ways, and these cannot be taken back",
        "ground all rules for this priority before the first solve call, or use new names in each step",
    )


def unmatched_names(naming: Naming, syntax: str) -> Iterator[tuple[object, str]]:
    """Warnings for names that no rule can have, each with a key that is the same in later steps."""
    program = naming.program
    suspects: dict[tuple[PrioritySite | None, int], str] = {}
    ghosts = {name for name, markers in enumerate(program.markers) if not markers and naming.is_ghost(name)}
    if ghosts:
        for pair in naming.stated:
            if not ghosts.isdisjoint(pair) and len(suspects) < _LISTED:
                site = naming.priority_site(pair)
                for side in (side for side in (0, 1) if pair[side] in ghosts):
                    suspects.setdefault((site, side), str(naming.symbol(pair[side])))
    # A statement with no ground instance, and one whose every instance is wrong, are judged as written.
    unchecked = {site for site, _ in suspects if site}
    if syntax == NATIVE:
        unchecked.update(
            site for number, site in enumerate(naming.priority_sites) if number not in naming.grounded_sites
        )
    for site in unchecked:
        for side, written in enumerate(naming.site_patterns(site)):
            if not naming.rule_patterns.matches(written):
                suspects[site, side] = str((site.higher, site.lower)[side])
    ordered = sorted(
        suspects.items(),
        key=lambda item: (item[0][0] is not None and item[0][0].location.begin.line, item[0][1]),
    )
    spellings = list({str(site.name): None for site in naming.rule_sites}) if suspects else []
    for (site, side), text in ordered[:_LISTED]:
        where = span(site.locate((site.higher, site.lower)[side].location)) if site else "<program>"
        yield (
            (where, side),
            message(where, "warning", "no rule has this name:", text, *_nearest(text, spellings)),
        )


def _nearest(text: str, spellings: list[str]) -> list[str]:
    import difflib

    return [f"did you mean {match}?" for match in difflib.get_close_matches(text, spellings, n=1, cutoff=0.3)]


def doubtful_error(control: Control, loop: Iterable[Atom], statements: Iterable[AST]) -> PreferenceError:
    members = set(loop)
    symbols = [atom.symbol for atom in control.symbolic_atoms if atom.literal in members]
    predicates = {("-" * symbol.negative + symbol.name, len(symbol.arguments)) for symbol in symbols}
    candidates = [
        (literal, rule)
        for rule in statements
        if rule.ast_type == ASTType.Rule
        and any(signatures(head) & predicates for head in head_literals(rule.head))
        for literal in body_of(rule)
        if _can_saturate(literal) and signatures(literal) & predicates
    ]
    details = [
        f"it depends on its own rule's head, through {', '.join(map(str, sorted(symbols)[:5]))},",
        "and is neither a lower nor an upper bound, so no order of derivation tells when it holds",
        "split it into bounds in separate rules, or take the recursion out of it",
    ]
    text = "a recursive aggregate or condition bears on a priority:"
    if not candidates:
        return error("<program>", text, *details)
    # Counts with plain bounds are fine, so blame one last.
    literal, rule = max(
        candidates,
        key=lambda pair: (
            any(sign in str(pair[0]) for sign in ("!=", "-")) or pair[0].ast_type != ASTType.Literal
        ),
    )
    return error(span(literal.location), text, quote(rule), *details)


def _can_saturate(literal: AST) -> bool:
    if literal.ast_type == ASTType.ConditionalLiteral:
        return True
    return bool(
        literal.sign == Sign.NoSign and literal.atom.ast_type in (ASTType.Aggregate, ASTType.BodyAggregate)
    )
