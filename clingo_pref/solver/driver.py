"""What clingo does with a loaded program that has no `main`: one solve call, or the incremental mode."""

from __future__ import annotations

from collections.abc import Generator

from clingo import Control, Function, Number, SolveResult, Symbol, SymbolType

from .control import PreferenceControl


def steps(control: Control, incmode: bool) -> Generator[None, SolveResult, None]:
    """Grounds, and stops for each solve call. Send it the result of that call."""
    if not incmode:
        control.ground([("base", [])])
        if isinstance(control, PreferenceControl):
            control.prepare_only_call()
        yield
        return
    least, most = _number(control.get_const("imin")) or 0, _number(control.get_const("imax"))
    stop = control.get_const("istop")
    awaited = "SAT" if stop is None or stop.type == SymbolType.Number else str(stop).strip('"')
    control.add("check", ["t"], "#external query(t).")
    step = 0
    while most is None or step < most:
        if step:
            control.release_external(Function("query", [Number(step - 1)]))
        control.ground([("check", [Number(step)]), ("step", [Number(step)]) if step else ("base", [])])
        control.assign_external(Function("query", [Number(step)]), True)
        result = yield
        step += 1
        outcome = "SAT" if result.satisfiable else "UNSAT" if result.unsatisfiable else "UNKNOWN"
        if result.interrupted or (step >= least and outcome == awaited):
            return


def drive(control: Control, incmode: bool) -> SolveResult | None:
    """Ground and solve to the end. Returns the last result."""
    run = steps(control, incmode)
    result = None
    try:
        next(run)
        while True:
            result = control.solve()
            run.send(result)
    except StopIteration:
        return result


def _number(symbol: Symbol | None) -> int | None:
    return symbol.number if symbol is not None and symbol.type == SymbolType.Number else None
