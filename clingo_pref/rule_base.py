"""A rule base that is loaded once, and its decisions."""

from __future__ import annotations

import html
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from .api import Answers
from .cases.loaded import BATCH, Loaded
from .cases.records import Case, RecordReader
from .cases.spellings import BadValueError
from .cases.values import text_of
from .cases.verdicts import OK, Verdict
from .clingo5 import c_api, pickling
from .errors import PreferenceError
from .syntax.files import File
from .syntax.messages import Logger
from .syntax.program import SourceProgram
from .syntax.settings import Settings

if TYPE_CHECKING:
    from .tools.why import WhyResult

__all__ = ["Decision", "RuleBase"]


class Decision:
    """What a rule base makes of one case. Only a decision whose status is `ok` has values."""

    __slots__ = ("_case", "_loaded", "_verdict")

    def __init__(self, loaded: Loaded, case: Case, verdict: Verdict) -> None:
        self._loaded, self._case, self._verdict = loaded, case, verdict

    @property
    def key(self) -> Any:
        """As the record has it. With no key, the cases are numbered from 1."""
        return self._case.key

    @property
    def status(self) -> str:
        """`ok`, `bad-input`, `timeout`, `arithmetic`, `no-answer`, `undecided` or `no-value`."""
        return self._verdict.status

    @property
    def detail(self) -> str:
        """Why the status is not `ok`."""
        return self._verdict.detail

    @property
    def values(self) -> dict[str, Any]:
        """The value of each output. An `optional` one can be None, and one with `many` is a list."""
        pairs = zip(self._loaded.fields.outputs, self._verdict.values, strict=False)
        return {output.name: value.copy() if isinstance(value, list) else value for output, value in pairs}

    @property
    def by(self) -> dict[str, tuple[str, ...]]:
        """For each output, the sorted names of the rules that decide it."""
        return {
            output.name: names
            for output, names in zip(self._loaded.fields.outputs, self._verdict.by, strict=False)
        }

    def why(self, output: str, value: object = None) -> WhyResult:
        """Why the output has its value, or has none. With a `value`: why it has that one, or has not."""
        from .tools.why.in_case import output_atom, why_in_case

        outputs = {each.name: each for each in self._loaded.fields.outputs}
        if output not in outputs:
            raise PreferenceError(
                f"error: there is no output {output!r}\n  choose one of {', '.join(outputs)}"
            )
        field = outputs[output]
        try:
            term = None if value is None else field.type.symbol(value, None)
        except BadValueError as problem:
            raise PreferenceError(
                f"error: {value!r} {problem}\n  give a value that {output} can have"
            ) from None
        return why_in_case(self._loaded, self._case, output_atom(self._case, field, term))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Decision) and self._shown() == other._shown()

    def __hash__(self) -> int:
        return hash((self.status, self.detail, *self._verdict.by))

    def _shown(self) -> tuple[object, ...]:
        return text_of(self.key), self.status, self.detail, self.values, self.by

    def __repr__(self) -> str:
        rest = f"values={self.values!r}, by={self.by!r}" if self.status == OK else f"detail={self.detail!r}"
        return f"Decision(key={self.key!r}, status={self.status!r}, {rest})"

    def _repr_html_(self) -> str:
        rows = [(name, text_of(value), "; ".join(self.by[name])) for name, value in self.values.items()]
        title = f"{self._loaded.fields.key_name} {text_of(self.key)}: {self.status}"
        if self.status != OK:
            return f"<p><b>{html.escape(title)}</b><br>{html.escape(self.detail)}</p>"
        body = "".join(f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
        header = "<tr><th>output</th><th>value</th><th>by</th></tr>"
        return f"<table><caption>{html.escape(title)}</caption>{header}{body}</table>"

    def __reduce__(self) -> tuple[Any, ...]:
        # The rule base stays outside, so that a list of decisions has it only once.
        case = self._case._replace(terms=()), list(map(c_api.symbol, self._case.terms))
        return _unpickled, (self._loaded, pickling.dumps((*case, self._verdict)))


def _unpickled(loaded: Loaded, data: bytes) -> Decision:
    case, terms, verdict = pickle.loads(data)
    return Decision(loaded, case._replace(terms=list(map(c_api.raw, terms))), verdict)


class RuleBase:
    """Rules that are read once. Threads can share a RuleBase, and it can be pickled for another process.

    >>> rules = RuleBase('''
    ...     &input(age, int).  &output(fare, decimal(2)).
    ...     fare(K,250) :- &default(full), age(K,_).
    ...     fare(K,100) :- &default(child), age(K,A), A < 16.
    ...     &unique { fare/2 }.  &prefer(child, full).''')
    >>> rules.decide({"Age": "12"})
    Decision(key=1, status='ok', values={'fare': Decimal('1.00')}, by={'fare': ('child',)})

    The arguments are those of `solve`. The `timeout` holds for each case, and for each call of `solve`.
    """

    def __init__(
        self,
        text: str = "",
        files: Iterable[File] = (),
        *,
        semantics: str | None = None,
        syntax: str | None = None,
        strategy: str | None = None,
        shortcuts: bool = True,
        arguments: Sequence[str] = (),
        logger: Logger | None = None,
        context: object = None,
        timeout: float | None = None,
    ) -> None:
        program = SourceProgram.read(text, files, Settings(semantics, syntax, strategy), arguments)
        self._start(Loaded(program, shortcuts, context, timeout), logger)
        self._loaded.check(logger)

    def _start(self, loaded: Loaded, logger: Logger | None = None) -> None:
        self._loaded, self._logger = loaded, logger
        self._reader = lru_cache(partial(_reader, loaded))

    def __getstate__(self) -> Loaded:
        """The logger stays behind. It has had the warnings."""
        return self._loaded

    def __setstate__(self, loaded: Loaded) -> None:
        self._start(loaded)

    def decide(
        self, record: Mapping[Any, object], *, decimal_mark: str | None = None, date_order: str | None = None
    ) -> Decision:
        """`decimal_mark` (point or comma) and `date_order` (dmy or mdy) settle texts such as 1,234 and 03/04/2024."""
        (case,) = self._reader(decimal_mark, date_order).cases([record], 1)
        (verdict,) = self._loaded.decide([case])
        return Decision(self._loaded, case, verdict)

    def decide_all(
        self,
        records: Iterable[Mapping[Any, object]],
        *,
        decimal_mark: str | None = None,
        date_order: str | None = None,
    ) -> Iterator[Decision]:
        """A decision for each record, in order. It reads ahead as many records as it has decided, up to 1,000."""
        reader, records, first = self._reader(decimal_mark, date_order), iter(records), 1
        while cases := reader.cases(islice(records, min(first, BATCH)), first):
            for verdict, case in zip(self._loaded.decide(cases), cases, strict=True):
                yield Decision(self._loaded, case, verdict)
            first += len(cases)

    def solve(self, text: str = "", files: Iterable[File] = ()) -> Answers:
        """As `solve`, for the rule base with more facts. Other statements work too, and cost compiling it again."""
        return Answers(self._loaded.run_with(SourceProgram.read(text, files), self._logger))


def _reader(loaded: Loaded, decimal_mark: str | None, date_order: str | None) -> RecordReader:
    return RecordReader(loaded.fields, decimal_mark, date_order)
