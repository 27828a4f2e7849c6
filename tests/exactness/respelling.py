"""Other ways to write a program, which clingo takes for the same."""

import random
import re

TOKEN = re.compile(r"\d+\.\.\d+|&\w+|#\w+\+?|\w+|:-|:~|\.\.|[<>!]=|\*\*|\S")
GAPS = (" ", "\n", "\t", ' % p. q :- &rule(r), #external " {\n', " %* a, b. *% ", '%* "\n%* : *% not. *%')
FIXED = ("not", "true", "false", "free", "i", "j", "t")
"""Keywords, the inputs that a script sets, and the parameter of the incremental mode."""


def respelled(text, seed):
    """With commas and bars for `;`, primes on names, pools for intervals, and comments and line breaks anywhere.

    The seed decides the primes and pools for all texts alike.
    """
    rng, pieces = random.Random(f"{seed}{text}"), []
    in_show = False
    for token in with_separators(TOKEN.findall(text), rng):
        # With a comment in it, clingo reads `#show p/1.` as a division.
        in_show = token == "#show" or (in_show and token != ".")
        if re.fullmatch(r"[A-Za-z]\w*", token) and token not in FIXED:
            token = random.Random(f"{seed}{token}").choice(("@", "@", "'@", "@'", "_'@")).replace("@", token)
        elif re.fullmatch(r"\d\.\.\d", token) and seed % 2:
            token = f"({';'.join(map(str, range(int(token[0]), int(token[-1]) + 1)))})"
        elif token[0] == "&" and rng.random() < 0.2:
            token = f"&{rng.choice(GAPS)}{token[1:]}"
        pieces += (
            token,
            rng.choice(GAPS[: 3 if in_show else None])
            if rng.random() < 0.15
            else " "
            if token[-1] not in "(),-"
            else "",
        )
    return "".join(pieces) + "\n"


def with_separators(tokens, rng):
    """Only a `;` can end a condition in a body, and in a head only `;` or `|`."""
    depth, in_body, in_condition, head_has_condition = 0, False, False, False
    for token in tokens:
        depth += (token in "({[") - (token in ")}]")
        if not depth and token == ";":
            others = "," * (not in_condition) if in_body else "|" + "," * (not head_has_condition)
            token, in_condition = rng.choice(";" + others * 2), False
        elif not depth and token == ":":
            in_condition = head_has_condition = True
        elif not depth and token in (":-", ":~", "."):
            in_body, in_condition, head_has_condition = token != ".", False, False
        yield token


def plainly_spelled(text):
    """An atom or a message of a respelled program, without the primes."""
    return text.replace("_'", "").replace("'", "")
