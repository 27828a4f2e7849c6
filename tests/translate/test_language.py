"""What a translation keeps besides the answer sets, held to what clingo-pref itself finds."""

import random

import clingo
import pytest

import clingo_pref
from clingo_pref import PreferenceError
from clingo_pref.tools.translate import translate

from ..programs import SCALE, rich_program, text
from ..running import models, registered, solved
from .support import FORMS, SETTINGS, answers, grounded, has_answers, quiet, shown, translated

PAIR = "a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s).  {c; d}.\n"

both_forms = pytest.mark.parametrize("form", FORMS)


@both_forms
@pytest.mark.parametrize(
    "program",
    [
        "",
        "{a; b}. c :- a, not d.",
        PAIR + ":- #true.",
        PAIR + "e. :- e.",
        PAIR + "e. -e.",
        PAIR + "#show.",
        PAIR + "#show missing/3.",
        PAIR + "#show c/0. #show f(1) : a, not d. #show 7. #show (1,) : c. #show -3. #show #sup : b.",
        PAIR + "#show. #show a : c.",
        PAIR + "p(1..3) :- c. #show. #show p(X) : p(X), X > 1.",
        PAIR + "p(1..2). -p(3) :- c. #show -p/1.",
        PAIR + r'p("é \"q\" \\ \n % :- ") :- c. #show "#show a." : d.',
        PAIR + "_aux(1) :- c. __applied(r) :- d. _applied(r) :- b. _reached(1). e :- 1 { c; d; b } 1.",
        PAIR + "e ; f ; -e :- c. f :- e. g :- 3 <= #sum { 2: c; -1: d; 2,x: not b }.",
        PAIR + "#edge (1,2) : c. #edge (2,3) : a. #edge (3,1) : d.",
        PAIR + "#external e. #external f. [true] #external g. [free] #external h. [release]",
        PAIR + "#external e. [true] e :- b.",
        PAIR + "#external e. [true] e :- c, not c.",
        PAIR + "#external e. [free] e :- not e.",
        PAIR + "#external e. [free] e :- c. :- c.",
        "#external e. [free] e :- a. a :- &rule(r), not b. {b}. :- &rule(s), a. &prefer(s,r).",
        "#external e. [true] e :- &rule(r), not f. f :- &rule(s). &prefer(s,r).",
        "a :- name(r), not b. b :- name(s), not a. name(r;s). preferred(r,s).",
    ],
)
def test_same_answers(program, form):
    for semantics in ("D", "none"):
        assert answers(translated(program, form, semantics)) == solved(program, semantics)


def test_term_that_equals_an_atom():
    program = PAIR + "#show c : d."
    assert answers(translated(program, "text")) == solved(program)
    assert translated(program, "aspif").count("\n4 1 c ") == 2


def test_shown_complements_are_warned_of_in_aspif_only():
    def warnings(program, form):
        found = []
        translate(program, output=form, logger=lambda _, message: found.append(message))
        return found

    program = "{x; y}. #show. #show a : x. #show -a : y."
    assert "both a and -a are shown" in warnings(program, "aspif")[0]
    assert not warnings(program, "text")
    assert answers(translated(program, "text")) == [[], ["-a"], ["-a", "a"], ["a"]]
    assert not warnings("{a; -a; -b}. b. c. -c.", "aspif")


def priced(model):
    return shown(model), model.cost


def priced_answers(program, *arguments):
    found = clingo_pref.solve(program, arguments=["--opt-mode=enum", *arguments], logger=quiet)
    return sorted((sorted(map(str, answer.symbols)), answer.cost) for answer in found)


@both_forms
@pytest.mark.parametrize(
    "costs",
    [
        "#minimize { 1,x: c; 1,y: c; -2@3: d; 5@-1: not c; 1,x: d }.",
        ":~ b. [1@2]  :~ a, c. [-1@1]  :~ . [4]",
        ":~ c, &rule(w). [2]  &prefer(w,s).",
        "f :- &rule(t).  :~ not f. [1@7]  :~ c. [1]",
    ],
)
def test_costs(costs, form):
    expected = priced_answers(PAIR + costs)
    assert answers(translated(PAIR + costs, form), "--opt-mode=enum", read=priced) == expected


@both_forms
@pytest.mark.parametrize(
    ("projection", "count"),
    [("#project c.", 2), ("f :- &rule(t). &prefer(r,t). g :- not f. #project g.", 1), ("", 4)],
)
def test_projection(projection, count, form):
    assert len(answers(translated(PAIR + projection, form), "--project")) == count


@both_forms
@pytest.mark.parametrize(("signs", "first"), [(("true", "false"), "c"), (("false", "true"), "d")])
def test_heuristics(signs, first, form):
    program = PAIR + "#heuristic c : a. [2,{}] #heuristic d. [1@3,{}]".format(*signs)
    control = grounded(translated(program, form), "--heuristic=Domain")
    with control.solve(yield_=True) as handle:
        assert shown(next(iter(handle))) == ["a", first]


@both_forms
def test_externals_can_still_be_assigned(form):
    control = grounded(
        translated("#external e. a :- &rule(r), e, not b. b :- &rule(s), not a. &prefer(r,s).", form)
    )
    with control.backend() as backend:
        backend.add_external(control.symbolic_atoms[clingo.Function("e")].literal, clingo.TruthValue.True_)
    assert models(control) == [["a", "e"]]


@both_forms
def test_random_directives(form):
    rng = random.Random(form)
    for _ in range(25 * SCALE):
        one, two, three = rng.sample("abcde", 3)
        program = text(rich_program(rng)) + (
            f"#external {one}. [{rng.choice(('true', 'false', 'free'))}]\n"
            f":~ {two}, not {three}. [2@1]  :~ {one}. [-1]\n"
            + rng.choice(
                ("", f"#show {one}/0. #show t : {two}, not {three}.", f"#show. #show {two} : {one}.")
            )
        )
        try:
            expected = [priced_answers(program, setting) for setting in SETTINGS]
        except PreferenceError:
            with pytest.raises(PreferenceError):
                translated(program, form)
            continue
        plain = translated(program, form)
        assert any(has_answers(plain, each, "--opt-mode=enum", read=priced) for each in expected), program


THEORY = """#theory t {
    term { + : 1, binary, left; not : 2, unary; .. : 0, binary, left };
    &any/1 : term, {<=, =}, term, any;  &head/0 : term, head;  &body/0 : term, body;  &say/0 : term, directive
}.
"""


class Theories:
    """Reads the true theory atoms of a model, each with the elements that count."""

    def init(self, init):
        self.atoms = [
            (
                atom.literal,
                f"{atom.term} {atom.guard and (atom.guard[0], str(atom.guard[1]))}",
                [(list(map(str, each.terms)), list(each.condition)) for each in atom.elements],
            )
            for atom in init.theory_atoms
        ]

    def answers(self, control):
        control.register_propagator(self)
        with control.solve(yield_=True) as handle:
            return sorted((shown(model), sorted(self._read(model))) for model in handle)

    def _read(self, model):
        for literal, name, elements in self.atoms:
            counted = sorted(terms for terms, condition in elements if all(map(model.is_true, condition)))
            if not literal or model.is_true(literal):
                yield name, counted


@pytest.mark.parametrize(
    "atoms",
    [
        '&head { x + 1 + y : c; (1,), [a,b], {}, f("s t") ; : d; not 1..2 } :- a.',
        "e :- &body { 1 : c, not d }, a.",
        "&any(f(1)) { x } <= 2 :- c.  e :- &any(f(1)) { x } <= 2.  &any(2) { } = (a,b) :- b.",
        "n(-1; -f(-2); (a,-b)). &say { X : n(X) }. &any(X) { X + 1 } = X :- n(X), c.",
        "f :- &rule(t).  g :- &rule(t).  &prefer(r,t).  e :- &body { 1 : f }, not g.  e :- &body { 1 : g }.",
        "&head { 1 } :- &rule(t), not e.  e :- &rule(u), &body { 2 }.  &prefer(t,u).",
    ],
)
def test_theory_atoms(atoms, tmp_path):
    program = THEORY + PAIR + atoms
    control, theory = registered()
    theory.add(control, program)
    control.ground([("base", [])])
    theory.prepare(control)
    expected = Theories().answers(control)
    aspif, readable = (translated(program, form) for form in FORMS)
    (tmp_path / "in.aspif").write_text(aspif)
    assert "#theory t {" in readable
    for plain in (aspif, readable, translated("", "text", files=[tmp_path / "in.aspif"])):
        assert Theories().answers(grounded(plain)) == expected, plain


@both_forms
def test_aspif_input(form, tmp_path):
    program = PAIR + "f. g. e :- 2 {a; c; d}. #external x. [true] #show 1 : c, d. :~ c. [2]"
    (tmp_path / "in.aspif").write_text(translated(program, "aspif"))
    again = translated("", form, files=[tmp_path / "in.aspif"])
    assert answers(again, "--opt-mode=ignore") == solved(program, "D", "--opt-mode=ignore")


@pytest.mark.parametrize(
    "program",
    [
        "{name(r); name(s)}. a :- name(r), not b. b :- name(s), not a. preferred(r,s). c :- &rule(t).",
        "name(r;s). a :- name(r), not b. b :- name(s), not a. preferred(r,s). preferred(s,r).",
    ],
)
def test_text_is_not_taken_for_the_nomore_format(program):
    assert solved(translated(program, "text", "none")) == solved(program, "none")


def test_text_names_atoms_and_markers():
    plain = translated(
        "p(X) :- &rule(r(X)), X = 1..2, not q. q :- &rule(s), not p(1). &prefer(s,r(1)).", "text"
    )
    assert "\n_applied(r(2)) :- not q.\n" in plain
    assert "\np(2) :- _applied(r(2)).\n" in plain
    assert "\n_prefer(s,r(1)).\n" in plain


@pytest.mark.parametrize("semantics", "DWB")
@pytest.mark.parametrize(
    "family",
    [
        # Every two rules are ordered.
        "a(X) :- &rule(r(X)), X = 1..n, not a(X-1), not a(X+1). &prefer(r(X),r(X+1)) :- X = 1..n.",
        # Every rule of one group blocks every rule of the other.
        "{c(1..n)}. a :- &rule(r), c(X), not b. b :- &rule(s), c(X), not a. b :- c(1). &prefer(r,s).",
        # One large component.
        "{e(1..n)}. p(X\\n+1) :- p(X), e(X). p(X) :- &rule(lo(X)), X = 1..n, not q(X)."
        "q(X) :- &rule(hi(X)), X = 1..n, not p(X). &prefer(hi(X),lo(X)) :- e(X).",
    ],
)
def test_size_is_linear(family, semantics):
    small, large = (translated(family, "aspif", semantics, arguments=["-c", f"n={n}"]) for n in (100, 400))
    assert large.count("\n") <= 4.2 * small.count("\n")
    assert len(large.split()) <= 4.2 * len(small.split())


@both_forms
@pytest.mark.parametrize(
    ("program", "expected"),
    [
        (
            "c;a. e :- &rule(r). a :- &rule(t), c, not a. &prefer(s,r). &prefer(r,s) :- e, not a.",
            [["a", "e"]],
        ),
        ("&prefer(s,r) :- c. &prefer(r,s). a;c. {-a} :- not c. -a;e :- not not -a.", [["a"]]),
        ("b :- &rule(r), not c.  a;d :- b, c.  c;d;b :- not a.  :- c.", [["b"]]),
        (
            "{q(1)} :- &rule(s). p :- &rule(r), q(1), not q(_). &prefer(r,s). a;p. #show q/1.",
            [[], [], ["q(1)"]],
        ),
        ("a;b;c :- &rule(r). a :- b. b :- a.", [["a", "b"], ["c"]]),
    ],
)
def test_disjunctions_with_clasps_default_options(program, expected, form):
    assert answers(translated(program, form, "W")) == expected
