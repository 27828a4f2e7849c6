"""The examples of chapter 5 of Konczak's thesis, and the counterexamples to four of its claims."""

import pytest

from clingo_pref.tools.equiv import equiv, simplify


def program(rules, order=""):
    """Names the rules r1, r2, ... by position. In `order`, `2<1` gives r1 priority over r2."""
    named = [
        f"{head.strip()} :- &rule(r{number}){',' * bool(body)}{body}.\n"
        for number, (head, _, body) in enumerate((rule.partition(":-") for rule in rules.split(".")[:-1]), 1)
    ]
    return "".join(named + [f"&prefer(r{pair[2]},r{pair[0]}).\n" for pair in order.split()])


def holds_under(first, second, notion):
    return "".join(each for each in "DWB" if equiv(first, second, notion=notion, semantics=each))


EVEN_LOOP = "a :- not b. b :- not a."

# The semantics under which the two programs are equivalent: ordinarily, n-strongly and strongly.
EXAMPLES = {
    "Example 22": (("a. b :- a.",), ("a. b :- a.", "2<1"), "DWB", "DWB", ""),
    "Example 23": ((EVEN_LOOP, "2<1"), (f"{EVEN_LOOP} a :- not a.", "2<1"), "DWB", "", ""),
    "Example 24": (("a.",), (EVEN_LOOP, "2<1"), "DWB", "", ""),
    "Example 25": (("a. b.",), ("a. b :- a.",), "DWB", "DWB", ""),
    "Examples 27 and 31": (("a.",), ("a. a :- a.",), "DWB", "DWB", "DW"),
    "Example 28": (("a. b :- a.",), ("a. b :- a. a :- b.",), "DWB", "DWB", ""),
    "Example 29": (("a.",), ("a. b :- not b.",), "", "", ""),
    "Example 30": (("a. b :- not a.",), ("a. c :- not a.",), "DWB", "DWB", "DWB"),
    "Example 32": (("a. c :- not c.",), ("a.",), "", "", ""),
    "Example 33": (("a. b. c :- a. c :- a, b.",), ("a. b. c :- a.",), "DWB", "DWB", ""),
    "Example 34": (("a :- b, not c. c :- b.",), ("c :- b.",), "DWB", "DWB", "DWB"),
    "Example 35": (("b :- a. a.",), ("b :- a. a. b.",), "DWB", "DWB", ""),
    "Section 5.2.1": (("a. b.", "2<1"), ("a. b. a :- b.", "2<1"), "DWB", "DWB", ""),
    "(5.2)": (("a. a :- a.", "1<2"), ("a. a :- a.",), "B", "B", ""),
    "(5.3)": (("a. b :- a. b.", "1<2"), ("a. b :- a. b.",), "WB", "WB", ""),
    "(5.4)": (("a. a :- a. y :- not a.", "1<3"), ("a. y :- not a.", "1<2"), "DW", "DW", "DW"),
    "(5.5)": (("a. b. a :- not b.", "2<3"), ("a. b. c :- not b.", "2<3"), "D", "D", ""),
    "Theorem 5.2.9": (("a. b :- not a. b.", "1<2"), ("a. b :- not a. b.",), "WB", "WB", ""),
    "NONMIN": (("a. b. y :- not a. a :- b.", "1<3"), ("a. b. y :- not a.", "1<3"), "", "", ""),
    "WGPPE": (("b :- a. a. y :- not b.", "1<3"), ("b :- a. a. y :- not b. b.", "1<3"), "", "", ""),
    "against Theorem 5.2.10": (("b. a :- c, not b.", "1<2"), ("b. a :- c, not b.",), "DWB", "", ""),
    "against Lemma 5.2.12": (
        ("a. b :- a. y :- not b.", "1<3"),
        ("a. b :- a. y :- not b. b.", "1<3"),
        "B",
        "B",
        "",
    ),
    "against Lemma 5.2.13": (("a :- not b. a :- b.",), ("a :- not c. a :- c.",), "DWB", "", ""),
    "against Theorem 5.2.3": (
        ("b :- a. y :- not b.", "1<2"),
        ("b :- a, not b. y :- not b.",),
        "DWB",
        "D",
        "",
    ),
}


@pytest.mark.parametrize("example", EXAMPLES)
def test_example(example):
    first, second, *expected = EXAMPLES[example]
    pair = program(*first), program(*second)
    assert [holds_under(*pair, notion) for notion in ("ordinary", "n-strong", "strong")] == expected


@pytest.mark.parametrize(
    ("example", "condition", "only_in", "rules"),
    [
        ("Example 22", "priorities", "second", ("a :- &rule(r1).", "b :- &rule(r2), a.")),
        ("Example 23", "here-and-there", "second", ("a :- &rule(r3), not a.",)),
        ("Example 28", "contributing-rules", "second", ("a :- &rule(r3), b.",)),
        ("Example 33", "contributing-rules", "first", ("c :- &rule(r4), a, b.",)),
    ],
)
def test_strong_names_the_condition_and_its_rules(example, condition, only_in, rules):
    first, second, *_ = EXAMPLES[example]
    (difference,) = equiv(program(*first), program(*second), notion="strong").differences
    assert (difference.condition, difference.only_in, difference.rules) == (condition, only_in, rules)


# Tables 5.1 and 5.2: the semantics under which the last rule goes, strongly and n-strongly.
RANKED = "p :- &rule(p), not q. q :- &rule(q), not p. &prefer(p,q).\n"
TRANSFORMATIONS = {
    "TAUT": ("q :- q, b.", "DW", "DW"),
    "RED-": ("a. b :- c, not a.", "DWB", "DWB"),
    "CONTRA": ("a :- b, not b.", "DWB", "DWB"),
    "NONMIN": ("a :- b. a :- b, c.", "", "DWB"),
    "S-IMP": ("c :- b. a :- b, not c.", "DWB", "DWB"),
    "WGPPE": ("a :- b. b :- c. a :- c.", "", "DWB"),
}


@pytest.mark.parametrize("name", TRANSFORMATIONS)
def test_simplify_follows_the_tables(name):
    rules, *expected = TRANSFORMATIONS[name]
    text = RANKED + rules
    last = text.rpartition(". ")[2].splitlines()[-1]
    for notion, wanted in zip(("strong", "n-strong"), expected, strict=True):
        results = {each: simplify(text, notion=notion, semantics=each).program for each in "DWB"}
        assert "".join(each for each in "DWB" if last not in results[each]) == wanted


@pytest.mark.parametrize(
    ("rules", "order", "goes_under"),
    [
        pytest.param("a. b :- a, not c.", "2<1", "DWB", id="Theorem 5.2.7"),
        pytest.param("a. b :- a.", "1<2", "B", id="Theorem 5.2.8"),
        pytest.param("a. b :- not a. b.", "1<2", "WB", id="Theorem 5.2.9"),
        pytest.param("b. a :- c, not b.", "1<2", "", id="against Theorem 5.2.10"),
    ],
)
def test_simplify_removes_priorities_where_the_theorems_hold(rules, order, goes_under):
    results = {each: simplify(program(rules, order), notion="n-strong", semantics=each) for each in "DWB"}
    assert "".join(each for each in "DWB" if "&prefer" not in results[each].program) == goes_under
