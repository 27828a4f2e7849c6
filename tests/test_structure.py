"""The package keeps its layers, its modules keep their secrets, and its examples run."""

import ast
import doctest
import importlib
import re
from importlib.util import resolve_name
from pathlib import Path

import clingo
import pytest

from .programs import ROOT

LAYERS = [
    ("errors",),
    ("program",),
    ("paper", "clingo5"),
    ("engine",),
    ("syntax",),
    ("compiler",),
    ("readback",),
    ("slips",),
    ("solver",),
    ("as_written",),
    ("reasons",),
    ("cases",),
    ("tables",),
    ("tools.common",),
    ("tools",),
    ("api", "plugin", "preference_theory", "rule_base"),
    ("cli", "__main__", ""),
]
"""A module may import from its own part, and from those on earlier lines. Each tool is a part of its own."""


WITHOUT_CLINGO = ("program", "paper", "engine")

PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "clingo_pref").rglob("*.py"))
}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in PATHS.items()}
CLINGOS_OWN = {
    name
    for path in Path(clingo.__file__).parent.glob("*.py")
    for name in re.findall(r"\b_\w+", path.read_text("utf-8"))
}


def part_of(module):
    """Such as `engine` or `tools.trace`. The package itself is the empty part."""
    words = module.split(".")[1:]
    return ".".join(words[: 2 if words[:1] == ["tools"] else 1])


def layer_of(part):
    name = part if part == "tools.common" else part.partition(".")[0]
    return next(at for at, layer in enumerate(LAYERS) if name in layer)


def imports(module, tree):
    """Each import, wherever it stands: its line, the module, and the name that is taken from it."""
    package = module if module not in PATHS or PATHS[module].stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for name in (alias.name for alias in node.names):
                yield (
                    (node.lineno, f"{source}.{name}", "")
                    if f"{source}.{name}" in PATHS
                    else (node.lineno, source, name)
                )


def wrong_imports(module, tree):
    own = part_of(module)
    for line, source, name in imports(module, tree):
        top, other = source.partition(".")[0], part_of(source)
        if top == "clingo" and own in WITHOUT_CLINGO:
            yield f"line {line} imports clingo"
        elif top == "clingo_pref" and other != own and name != "__version__":
            is_tool = own.startswith("tools.") and own != "tools.common"
            if layer_of(other) > layer_of(own):
                yield f"line {line} imports {source}, which comes later"
            elif layer_of(other) == layer_of(own) and (is_tool or own in ("paper", "clingo5")):
                yield f"line {line} imports its neighbour {source}"


def is_private(name):
    return (
        name.startswith("_")
        and not name.endswith("__")
        and name not in ("_replace", "_asdict", "_fields", "_make")
    )


def private_accesses(module, tree):
    """Uses of a private name that the module does not define. `clingo5` may use clingo's and Python's."""
    own, leans_on_internals = defined(tree), part_of(module) == "clingo5"
    for line, source, name in imports(module, tree):
        is_allowed = leans_on_internals and not source.startswith("clingo_pref")
        if any(map(is_private, [name, *source.split(".")])) and not is_allowed:
            yield f"line {line} imports {source} {name}"
    for node in ast.walk(tree):
        name = node.attr if isinstance(node, ast.Attribute) else None
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("getattr", "setattr", "hasattr"):
            name = getattr(node.args[1], "value", None)
        is_allowed = name in own or (leans_on_internals and name not in ONLY_OURS)
        if isinstance(name, str) and is_private(name) and not is_allowed:
            yield f"line {node.lineno} uses {name}"


def defined(tree):
    """The names that a module gives to its functions, classes, variables and the attributes of `self`."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            names.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            names.update([node.attr] if getattr(node.value, "id", "") in ("self", "cls") else [])
    return names


ONLY_OURS = set().union(*map(defined, TREES.values())) - CLINGOS_OWN


BEHIND_RUN = ("theory", "preparation", "staging", "enforcement", "cleanup")


def reaches_past_run(module, tree):
    """Tools get their Control, and all that is known of it, from a `Run`."""
    is_tool = layer_of(part_of(module)) > layer_of("solver") and module != "clingo_pref.preference_theory"
    for line, source, _ in imports(module, tree) if is_tool else ():
        if source.removeprefix("clingo_pref.solver.") in BEHIND_RUN or source.endswith("compiler.compiling"):
            yield f"line {line} imports {source}"


@pytest.mark.parametrize("check", [wrong_imports, private_accesses, reaches_past_run])
def test_no_module_offends(check):
    offences = [f"{module}: {offence}" for module, tree in TREES.items() for offence in check(module, tree)]
    assert not offences, "\n".join(offences)


@pytest.mark.parametrize(
    ("check", "module", "code"),
    [
        (wrong_imports, "engine.new", "from clingo_pref.solver import run"),
        (wrong_imports, "engine.new", "def f():\n    import clingo.ast"),
        (wrong_imports, "tools.trace", "from ..equiv import equiv"),
        (wrong_imports, "tools.trace", "from ... import api"),
        (wrong_imports, "tools.trace", "from ... import solve"),
        (wrong_imports, "tools.common", "from .. import explain"),
        (private_accesses, "tools.trace", "from ...api import _answers"),
        (private_accesses, "tools.trace", "theory._budget = 0"),
        (private_accesses, "tools.trace", "getattr(theory, '_budget')"),
        (reaches_past_run, "tools.trace", "from clingo_pref.solver.theory import Theory"),
        (private_accesses, "solver", "from clingo._internal import ffi"),
    ],
)
def test_the_checks_find_offences(check, module, code):
    assert len(list(check(f"clingo_pref.{module}", ast.parse(code)))) == 1


@pytest.mark.parametrize("module", [name for name, path in PATHS.items() if ">>>" in path.read_text("utf-8")])
def test_doctests(module):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert attempted and not failed
