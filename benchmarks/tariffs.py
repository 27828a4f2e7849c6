"""Two rule bases for cases, each as defaults, as the plain clingo that one would write by hand, and for zen-engine.

A tariff is a chain of decisions. Each has articles, of which the last that applies wins.
"""

from __future__ import annotations

import random
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

BOOL = "bool"
_NAME = re.compile(r"[a-z_]+")


class Tariff(NamedTuple):
    inputs: Mapping[str, str]
    """The type of each, but for the key `id`."""
    decisions: Mapping[str, Sequence[str]]
    """Each article is `value` or `value if condition, condition`. Amounts are in cents."""
    outputs: Sequence[str]


SHIPPING = Tariff(
    {
        "total": "decimal(2)",
        "kilos": "int(0,1000)",
        "to": "one_of(home,abroad)",
        "member": BOOL,
        "voucher": BOOL,
    },
    {
        "fee": [
            "500",
            "200 if member",
            "0 if total >= 5000",
            "100 * kilos if kilos > 20",
            "1500 + 100 * kilos if to = abroad",
            "0 if voucher",
        ]
    },
    ["fee"],
)

INSURANCE = Tariff(
    {
        "age": "int(17,99)",
        "licensed": "int(0,80)",
        "claims": "int(0,9)",
        "points": "int(0,12)",
        "mileage": "int(0,100000)",
        "power": "int(20,600)",
        "worth": "decimal(2)",
        "area": "one_of(rural,town,city)",
        "use": "one_of(leisure,commute,trade)",
        "garage": BOOL,
        "tracker": BOOL,
        "loyal": BOOL,
    },
    {
        "driver": [
            "3", "2 if licensed >= 5", "1 if licensed >= 15, claims = 0",
            "4 if age < 25", "5 if points >= 6", "6 if points >= 9, claims > 1",
        ],
        "vehicle": [
            "2", "1 if power < 70", "3 if power > 150",
            "4 if worth > 4000000", "5 if power > 300", "6 if power > 300, worth > 6000000",
        ],
        "theft": [
            "2", "1 if area = rural", "3 if area = city",
            "4 if area = city, vehicle > 3", "1 if garage, tracker", "5 if vehicle = 6, area = city",
        ],
        "base": [
            "30000 + 4000 * vehicle", "25000 if vehicle = 1", "worth / 100 + 20000 if vehicle > 3",
            "60000 + 50 * power if use = trade", "18000 if mileage < 3000, vehicle < 4", "150000 if vehicle = 6",
        ],
        "loading": [
            "0", "10 if driver = 3", "35 if driver = 4",
            "20 * claims if claims > 1", "60 + 5 * points if driver >= 5", "200 if driver = 6, vehicle >= 5",
        ],
        "discount": [
            "0", "5 if loyal", "10 if claims = 0, licensed >= 3",
            "20 if driver = 1", "25 if driver = 1, loyal", "0 if points >= 6",
        ],
        "surcharge": [
            "0", "1500 if use = commute", "mileage / 10 if mileage > 20000",
            "2000 * theft if theft > 2", "12000 if theft = 5", "0 if tracker, mileage < 8000",
        ],
        "net": [
            "base + surcharge", "base * (100 - discount) / 100 + surcharge if discount > 0",
            "base * (100 + loading) / 100 + surcharge if loading > 0",
            "base * (100 + loading - discount) / 100 if loading > 0, discount > 0",
            "base if age > 75, mileage < 5000", "3 * base if driver = 6",
        ],
        "premium": [
            "net * 112 / 100", "22000 if net < 20000", "net if use = trade",
            "net * 105 / 100 if area = rural, loyal", "400000 if net > 360000", "net * 120 / 100 if vehicle = 6",
        ],
        "excess": [
            "25000", "15000 if driver = 1", "50000 if age < 25",
            "worth / 50 if vehicle >= 4", "10000 * claims if claims > 4", "200000 if theft = 5",
        ],
    },
    ["premium", "excess"],
)  # fmt: skip

TARIFFS = {"shipping": SHIPPING, "insurance": INSURANCE}


def _articles(articles: Sequence[str]) -> Iterator[tuple[int, str, list[str]]]:
    for number, article in enumerate(articles, 1):
        value, _, conditions = article.partition(" if ")
        yield number, value, conditions.split(", ") if conditions else []


def _body(tariff: Tariff, conditions: Sequence[str], value: str = "") -> list[str]:
    atoms, tests, names = [], [], _NAME.findall(value)
    for name, *rest in map(str.split, conditions):
        if not rest or rest[0] == "=":
            atoms.append(f"{name}({','.join(['K', *rest[1:]])})")
        else:
            names.append(name)
            tests.append(" ".join([name.upper(), *rest]))
    return [*(f"{name}(K,{name.upper()})" for name in dict.fromkeys(names)), *atoms, *tests] or ["id(K)"]


def with_defaults(tariff: Tariff) -> str:
    lines = ["&input(id, key).", *(f"&input({name}, {kind})." for name, kind in tariff.inputs.items())]
    lines += (f"&output({name}, decimal(2))." for name in tariff.outputs)
    for name, articles in tariff.decisions.items():
        for number, value, conditions in _articles(articles):
            body = ", ".join(_body(tariff, conditions, value))
            lines.append(f"{name}(K, {value.upper()}) :- &default({name}({number})), {body}.")
        lines += f"&unique {{ {name}/2 }}.", f"&rank({name}(N), N) :- N = 1..{len(articles)}."
    return "\n".join(lines)


def by_hand(tariff: Tariff) -> str:
    lines = [f"#show {name}/2." for name in tariff.outputs]
    for name, articles in tariff.decisions.items():
        overriding: list[str] = []
        for number, value, conditions in reversed(list(_articles(articles))):
            body = [*_body(tariff, conditions, value), *(f"not {each}" for each in overriding)]
            lines.append(f"{name}(K, {value.upper()}) :- {', '.join(body)}.")
            own = _body(tariff, conditions)
            overriding.append(own[0] if len(own) == 1 else f"{name}{number}(K)")
            lines += [f"{overriding[-1]} :- {', '.join(own)}."] * (len(own) > 1)
    return "\n".join(lines)


def for_zen(tariff: Tariff) -> dict[str, Any]:
    """A chain of decision tables, each with the policy that the first row wins."""
    nodes: list[dict[str, Any]] = [{"id": "in", "type": "inputNode", "name": "in"}]
    for name, articles in tariff.decisions.items():
        rows = [
            {
                "_id": str(number),
                "if": " and ".join(re.sub(r"= ([a-z]+)", r"= '\1'", each) for each in conditions).replace(
                    " = ", " == "
                ),
                "value": re.sub(r"^(.*) / (\d+)", r"floor(\1 / \2)", value),
                "by": f"'{name}({number})'",
            }
            for number, value, conditions in reversed(list(_articles(articles)))
        ]
        outputs = [
            {"id": "value", "name": name, "field": name},
            {"id": "by", "name": "by", "field": f"{name}_by"},
        ]
        table = {
            "hitPolicy": "first",
            "inputs": [{"id": "if", "name": "if"}],
            "outputs": outputs,
            "rules": rows,
        }
        nodes.append(
            {"id": name, "type": "decisionTableNode", "name": name, "content": table | {"passThrough": True}}
        )
    nodes.append({"id": "out", "type": "outputNode", "name": "out"})
    edges = [
        {"id": f"to_{later['id']}", "sourceId": earlier["id"], "targetId": later["id"]}
        for earlier, later in pairwise(nodes)
    ]
    return {"nodes": nodes, "edges": edges}


def records(tariff: Tariff, count: int) -> Iterator[dict[str, str]]:
    """As a table has them. Each has its own key, and amounts seldom repeat."""
    rng = random.Random(0)

    def value(kind: str) -> str:
        name, *parameters = re.findall(r"\w+", kind)
        if name == "int":
            low, high = map(int, parameters)
            return str(low + int((high - low) * rng.random() ** 3))
        if name == "decimal":
            return f"{10 ** rng.uniform(0, 5):.2f}"
        return rng.choice(parameters or ("yes", "no", "no", "no"))

    for number in range(count):
        yield {"id": f"c{number}", **{name: value(kind) for name, kind in tariff.inputs.items()}}
