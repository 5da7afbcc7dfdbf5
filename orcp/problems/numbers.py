"""Exact numbers: reading them from what users give, and writing them back."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from orcp.problems import limits
from orcp.problems.errors import InputError, quoted

Number = int | Fraction
# What a constructor accepts. A float stands for its shortest decimal form, so 0.35 is 7/20.
Numeric = int | Fraction | Decimal | float | str

_SMALL = 10**limits.DIGITS


def simplest(value: Number) -> Number:
    return value.numerator if value.denominator == 1 else value


def signed(value: object, what: str, digits: int = limits.RESULT_DIGITS) -> Number:
    """`value` as an exact number of either sign."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal | str):
        raise InputError(f"{what} must be a number, not {quoted(value)}")
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        above, slash, below = str(value).partition("/")
        number = _decimal(above, value, what, digits)
        if slash:
            divisor = _decimal(below, value, what, digits)
            if not divisor:
                raise InputError(f"{what} divides by zero: {quoted(value)}")
            number /= divisor
    if max(abs(number.numerator), number.denominator) > 10**digits:
        raise _too_long(what, digits)
    return simplest(number)


def _decimal(text: str, value: object, what: str, digits: int) -> Fraction:
    try:
        number = Decimal(text.replace("_", "?"))  # Decimal would read 1_0 as ten
    except InvalidOperation:
        raise InputError(f"{what} must be a number, not {quoted(value)}") from None
    if not number.is_finite():
        raise InputError(f"{what} must be finite, not {quoted(value)}")
    # 1e999999999 is short to write and endless to expand.
    if len(text) > 3 * digits or abs(number.adjusted()) > 2 * digits:
        raise _too_long(what, digits)
    return Fraction(number)


def _too_long(what: str, digits: int) -> InputError:
    return InputError(f"{what} has more than the limit of {digits} digits")


def amount(value: object, what: str) -> Number:
    """A duration, weight, cost or date: exact and not negative."""
    if type(value) is int and 0 <= value <= _SMALL:
        return value
    number = signed(value, what, limits.DIGITS)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {quoted(value)}")
    return number


def whole(value: object, what: str, least: int = 0) -> int:
    if type(value) is int and least <= value <= _SMALL:
        return value
    number = amount(value, what)
    if not isinstance(number, int) or number < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {quoted(value)}")
    return number


def common_denominator(values: Iterable[Number], what: str) -> int:
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common > _SMALL:
            raise _too_long(f"the common denominator of the {what}", limits.DIGITS)
    return common


def to_json(value: Number | None) -> int | str | None:
    """An integer as a number, any other value as a string such as "7/2"."""
    if value is None:
        return None
    return value.numerator if value.denominator == 1 else str(value)


def to_text(value: Number) -> str:
    """An exact decimal where one exists (3.5), else a fraction (10/3)."""
    places = value.denominator.bit_length()
    shifted = abs(value) * 10**places
    if value.denominator == 1 or shifted.denominator != 1:
        return str(value)
    units, rest = divmod(shifted.numerator, 10**places)
    return f"{'-' if value < 0 else ''}{units}.{rest:0{places}d}".rstrip("0")
