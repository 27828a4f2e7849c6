% @share of an amount with a stated rounding, and @days and whole @years between two dates
#script (python)
import datetime as _datetime

import clingo as _clingo


def _integer(term):
    if term.type != _clingo.SymbolType.Number:
        raise ValueError(f"{term} is no integer")
    return term.number


def _date(term):
    """Dates are numbers such as 20240603."""
    number = _integer(term)
    try:
        return _datetime.date(number // 10000, number // 100 % 100, number % 100)
    except ValueError:
        raise ValueError(f"{term} is no date such as 20240603") from None


def share(amount, numerator, denominator, rounding):
    """Amount * Numerator / Denominator. Only the result has to fit in 32 bits."""
    product, divisor = _integer(amount) * _integer(numerator), _integer(denominator)
    size, rest = divmod(abs(product), abs(divisor))
    is_negative = (product < 0) != (divisor < 0)
    beyond_half = 2 * rest - abs(divisor)
    away_from_zero = {
        "down": False,
        "up": rest > 0,
        "floor": rest > 0 and is_negative,
        "ceiling": rest > 0 and not is_negative,
        "half_up": beyond_half >= 0,
        "half_down": beyond_half > 0,
        "half_even": beyond_half > 0 or (beyond_half == 0 and size % 2 == 1),
    }
    if str(rounding) not in away_from_zero:
        raise ValueError(f"{rounding} is no rounding; choose one of {', '.join(away_from_zero)}")
    result = (size + away_from_zero[str(rounding)]) * (-1 if is_negative else 1)
    if not -(2**31) <= result < 2**31:
        raise OverflowError(f"{result} overflows 32 bits")
    return _clingo.Number(result)


def days(start, end):
    """Negative if the end comes first."""
    return _clingo.Number((_date(end) - _date(start)).days)


def years(start, end):
    """Whole years, as for an age. A year from 29 February is whole on 1 March if there is no 29th."""
    sign = 1 if _date(start) <= _date(end) else -1
    return _clingo.Number(sign * (abs(end.number - start.number) // 10000))
#end.
