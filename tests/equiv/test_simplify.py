import random
import re
from collections import Counter

import pytest

from clingo_pref.errors import PreferenceError
from clingo_pref.tools.equiv import equiv, simplify

from ..oracle import Rule, prefer
from ..programs import SCALE, text
from . import pairs
from .test_random import assert_nothing_separates


def parse(program):
    """What is left of a text that `untidy` made, as rules for the oracle."""
    rules = []
    for statement in re.sub(r"(?s)%\*.*?\*%|%[^\n]*", "", program).split(".")[:-1]:
        head, _, body = statement.partition(":-")
        if priority := re.search(r"&prefer\((\w+),(\w+)\)", head):
            rules.append(prefer(*priority.groups()))
            continue
        literals = [each.split() for each in body.split(";") if "&rule" not in each]
        pos, neg, double = (tuple(each[-1] for each in literals if len(each) == n) for n in (1, 2, 3))
        name = next(iter(re.findall(r"&rule\((\w+)\)", body)), None)
        rules.append(Rule(tuple(re.findall(r"-?\w+", head)), pos, neg, name, "{" in head, double))
    return rules


def untidy(rng, program):
    """With comments, line breaks and both separators in odd places."""
    words = text(program).replace(";", " ;").split()
    comments = [f"%* é{number}, . *%" if number % 2 else f"% é{number} :- .\n" for number in range(4)]
    for comment in comments:
        words.insert(rng.randrange(len(words) + 1), comment)
    return "".join(word + rng.choice([" ", " ", " ", "\n", "\t"]) for word in words), comments


@pytest.mark.parametrize("semantics", ["D", "W", "B", "none"])
@pytest.mark.parametrize("notion", ["strong", "n-strong"])
def test_no_extension_tells_the_result_from_the_input(notion, semantics):
    rng = random.Random(notion + semantics)
    kinds = Counter()
    for _ in range(5 * SCALE):
        program = pairs.ordered_program(rng) + [pairs.classical_rule(rng)] * (semantics == "none")
        source, comments = untidy(rng, program)
        result = simplify(source, notion=notion, semantics=semantics)
        kinds.update(each.kind for each in result.removed)
        pair = [program, parse(result.program)]
        assert_nothing_separates(rng, pair, semantics)
        if notion == "strong" and semantics != "none":
            extensions = pairs.random_ranked_extensions(rng, pair, 8)
            assert not any(pairs.separates(pair, *each, semantics) for each in extensions), source
        assert all(comment.strip() in result.program for comment in comments)
        for index in range(len(pair[1])):
            smaller = text(pair[1][:index] + pair[1][index + 1 :])
            assert not equiv(source, smaller, notion=notion, semantics=semantics), source
    assert kinds


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", ""),
        ("a.  b :- a, c.  % why\n", "a.  b :- c.  % why\n"),
        ("a. b :- c, a.", "a. b :- c.\n"),
        ("a. b :- c; a; d.", "a. b :- c; d.\n"),
        ("a. c. b :- a, c.", "a. c. b.\n"),
        ("a. b :- &rule(r), a.", "a. b :- &rule(r).\n"),
        ("a. b :- a, &rule(r).", "a. b :- &rule(r).\n"),
        ("a. :- a.", ":- .\n"),
        ("a :- b, b.", "a :- b.\n"),
        ("-a. b :- -a, not not -a, not a.", "-a. b.\n"),
        ("a.\nb :-\n    a,\n    c.\n", "a.\nb :-\n    c.\n"),
        ("a.\nb :- c, % one\n    a. % two\n", "a.\nb :- c % one\n    . % two\n"),
        ("% one\na.\n\n% two\nb :- not a.\nc.\n", "% one\na.\n\n% two\nc.\n"),
        ('p("é. %"). q :- p("é. %"), r.', 'p("é. %"). q :- r.\n'),
        ("p(1..3). p(2). q :- p(1;2), r.", "p(1..3). q :- r.\n"),
        ("#const n=2. p(n). p(1+1). #show p/1.", "#const n=2. p(n). #show p/1.\n"),
        ("a.\n#program base.\na.\nb.\n", "a.\n#program base.\nb.\n"),
        ("a. {a}. {b} :- a. b; c :- b.", "a. {b}.\n"),
        ("a. b :- c, 1 {a; d}, not 2 {a}.", "a. b :- c.\n"),
        ("a :- 1 {b; c}. a :- b. a :- #sum{2:c; 1:d} > 1.", "a :- 1 {b; c}.\n"),
        ("a.\r\na.\r\nb.\r\n", "a.\nb.\n"),
    ],
)
def test_what_stays_keeps_its_text(before, after):
    assert simplify(before, notion="n-strong").program == after


def test_each_removal_has_a_place_and_a_reason():
    program = (
        "a :- &rule(x), not b.\nb :- &rule(y), not a.\nc :- &rule(z), not a.\n"
        "&prefer(x,y).\n&prefer(y,z).\n&prefer(x,z).\n&prefer(x,y).\n&prefer(z,gone).\n"
        "d :- e, not e.\nd :- d.\nf.\nf.\nd :- not f.\n:- g, f.\n"
    )
    assert sorted((int(x.location.split(":")[1]), x.kind, x.reason) for x in simplify(program).removed) == [
        (6, "priority", "it follows from the other priorities"),
        (7, "priority", "it is stated twice"),
        (8, "priority", "the order on the rules is the same without it"),
        (9, "rule", "its body needs e to be both true and false"),
        (10, "rule", "its head is in its own positive body"),
        (12, "rule", "it repeats the rule at <block>:11:1-3"),
        (13, "rule", "the fact f always blocks it"),
        (14, "literal", "it is a fact"),
    ]


def test_included_files_come_in_place_and_no_file_changes(tmp_path):
    contents = {"main.lp": 'a.\n#include "part.lp".\nc :- b, d.\n', "part.lp": "% part\nb :- a."}
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
    assert simplify(files=[tmp_path / "main.lp"]).program == "a.\n% part\nb.\n\nc :- d.\n"
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == contents


def test_the_nomore_format_keeps_its_names():
    program = "a :- name(r1).\nb :- name(r2), a.\nname(r1;r2).\npreferred(r1,r2).\n"
    assert simplify(program).program == program
    assert simplify(program, notion="n-strong").program == "a :- name(r1).\nb :- name(r2).\nname(r1;r2).\n"


def test_there_is_no_ordinary_simplification():
    with pytest.raises(PreferenceError, match="choose strong or n-strong"):
        simplify("a.", notion="ordinary")
