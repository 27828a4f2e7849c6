"""The solver's messages about priorities, until `diagnostics` offers them without a Naming."""

from __future__ import annotations

import difflib
from collections.abc import Sequence

from ...errors import PreferenceError, error, message


def cycle_of_priorities(links: Sequence[tuple[object, object, str]]) -> PreferenceError:
    lines = (f"{higher} outranks {lower} ({where})" for higher, lower, where in links)
    return error(links[0][2], "the priorities form a cycle:", *lines, "remove one of them")


def unmatched_name(where: str, text: str, spellings: list[str]) -> str:
    hints = (
        f"did you mean {match}?" for match in difflib.get_close_matches(text, spellings, n=1, cutoff=0.3)
    )
    return message(where, "warning", "no rule has this name:", text, *hints)
