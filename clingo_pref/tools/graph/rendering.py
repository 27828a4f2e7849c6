"""A graph in Graphviz's language, and as JSON."""

from __future__ import annotations

import textwrap

from .results import BLOCKAGE, DERIVATION, PRIORITY, SUPPORT, GraphEdge, GraphRule, RuleGraph

_WIDTH, _LINES = 56, 6
_GREY, _BLUE, _RED = "#57606a", "#0b5cad", "#cf222e"
_EDGES = {
    SUPPORT: {"label": "0", "color": _GREY},
    BLOCKAGE: {"label": "1", "color": _GREY, "style": "dashed"},
    PRIORITY: {"label": "outranks", "color": _BLUE, "penwidth": "1.8"},
    DERIVATION: {"label": "ranks", "color": _BLUE, "style": "dotted"},
}
_FILLS = {None: "#ffffff", True: "#d3f2d9", False: "#e6e8eb"}


def dot_text(graph: RuleGraph) -> str:
    lines = [
        "digraph rules {",
        '  graph [fontname="Helvetica", fontsize=11, bgcolor="white", pad=0.15, nodesep=0.45];',
        '  node [fontname="Helvetica", fontsize=11, shape=box, style="rounded,filled", margin="0.18,0.08"];',
        '  edge [fontname="Helvetica", fontsize=10, arrowsize=0.8];',
    ]
    if caption := _caption(graph):
        lines.append(f"  label={_quoted(' ', *caption)};")
    # Where edges run both ways, dot puts the rule on top that it meets first.
    higher = {edge.source for edge in graph.edges if edge.kind == PRIORITY}
    indexes = sorted(range(len(graph.rules)), key=lambda index: index not in higher)
    lines += (_rule(index, graph.rules[index]) for index in indexes)
    lines += map(_edge, graph.edges)
    return "\n".join([*lines, "}", ""])


def _caption(graph: RuleGraph) -> list[str]:
    lines = []
    if graph.atoms is not None:
        verdict = "Preferred" if graph.preferred else "Not preferred"
        verdict = "Answer set" if graph.semantics == "none" else f"{verdict} under {graph.semantics}"
        atoms = [*map(str, graph.atoms[:12]), *["..."] * (len(graph.atoms) > 12)]
        lines.append(f"{verdict}: {' '.join(atoms) or 'no shown atom'}")
        lines += ["The cycle of waiting is red."] * any(rule.on_cycle for rule in graph.rules)
    if graph.omitted:
        lines.append(f"{len(graph.rules):,} of {len(graph.rules) + graph.omitted:,} rules.")
    if graph.simplified:
        lines.append("Facts, and what they decide, are left out.")
    return lines


def _rule(index: int, rule: GraphRule) -> str:
    lines = [rule.text] if rule.name is None else [str(rule.name), rule.text]
    if rule.applied is not None and rule.name is not None:
        place = "waits" if rule.height is None else f"height {rule.height}"
        lines.append(f"{'applied' if rule.applied else 'not applied'}, {place}")
    look = {"fillcolor": _FILLS[rule.applied], "color": "#afb8c1" if rule.name is None else "#24292f"}
    if rule.on_cycle:
        look |= {"color": _RED, "penwidth": "2.2"}
    return f"  n{index} [label={_quoted(*lines)}, {_attributes(look)}];"


def _edge(edge: GraphEdge) -> str:
    look = dict(_EDGES[edge.kind])
    if edge.conditional:
        look |= {"label": "outranks, if derived", "arrowhead": "empty"}
    if edge.on_cycle:
        look |= {"color": _RED, "penwidth": "2.2"}
    look |= {"label": f" {look['label']} ", "fontcolor": look["color"]}
    return f"  n{edge.source} -> n{edge.target} [{_attributes(look)}];"


def _attributes(look: dict[str, str]) -> str:
    return ", ".join(f'{key}="{value}"' for key, value in look.items())


def _quoted(*lines: str) -> str:
    """Graphviz reads backslash sequences and entities in a label, so the user's are escaped."""
    wrapped = []
    for line in lines:
        text = "".join(each if each.isprintable() else f"\\u{ord(each):04x}" for each in line[:2000])
        if len(text) <= _WIDTH:
            wrapped.append(text)
        else:
            # A long atom stays whole, unless it is far too long.
            pieces = textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
            wrapped += [each if len(each) <= 300 else each[:300] + "..." for each in pieces[:_LINES]]
            wrapped += ["..."] * (len(pieces) > _LINES)
    escaped = (each.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for each in wrapped)
    return '"' + "\\n".join(escaped) + '"'


def graph_json(graph: RuleGraph) -> dict[str, object]:
    return {
        "rules": [
            vars(rule) | {"name": None if rule.name is None else str(rule.name)} for rule in graph.rules
        ],
        "edges": list(map(vars, graph.edges)),
        "semantics": graph.semantics,
        "atoms": None if graph.atoms is None else list(map(str, graph.atoms)),
        "preferred": graph.preferred,
        "simplified": graph.simplified,
        "omitted": graph.omitted,
    }
