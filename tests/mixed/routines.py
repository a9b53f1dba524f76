"""What PostgreSQL's manual says of the functions, casts and patterns that the generator uses."""

import math
import re
from collections.abc import Callable
from datetime import date, timedelta
from fractions import Fraction
from typing import Any

from relations import Undetermined
from values import Known


def rounded(number: int | Fraction) -> int:
    if Fraction(number).denominator == 2:
        raise Undetermined("a half is rounded by its type")
    return round(number)


# The type of the operands, and all results: none for NULL, and any number for a set.
FUNCTIONS: dict[str, tuple[Any, Callable[..., list[Known]]]] = {
    "abs": (int | Fraction, lambda x: [abs(x)]),
    "floor": (int | Fraction, lambda x: [math.floor(x)]),
    "div": (int | Fraction, lambda x, y: [math.trunc(Fraction(x, y))]),
    "generate_series": (int, lambda first, last: list(range(first, last + 1))),
    "::integer": (int | Fraction, lambda x: [rounded(x)]),
    "::numeric": (int | Fraction, lambda x: [x]),
    "greatest": (int | Fraction | str, lambda x, y: [max(x, y)]),
    "least": (int | Fraction | str, lambda x, y: [min(x, y)]),
    "lower": (str, lambda text: [text.lower()]),
    "upper": (str, lambda text: [text.upper()]),
    "length": (str, lambda text: [len(text)]),
    "substring": (str, lambda text, pattern: re.findall(pattern, text)[:1]),
    "regexp_split_to_table": (str, lambda text, _: list(text)),
    "::date": (str, lambda time: [time[:10]]),
    "date_pli": (str | int, lambda day, days: [str(date.fromisoformat(day) + timedelta(days))]),
}
SETS = ("generate_series", "regexp_split_to_table")
OF_TIMES = ("::date", "date_pli")


def like(text: str, pattern: str) -> bool:
    return re.fullmatch(pattern.replace("%", ".*").replace("_", "."), text) is not None


PATTERNS: dict[str, Callable[[str, str], bool]] = {
    "like": like, "not like": lambda text, pattern: not like(text, pattern),
    "ilike": lambda text, pattern: like(text.lower(), pattern.lower()),
    "~": lambda text, pattern: re.search(pattern, text) is not None}


def is_time(value: Known) -> bool:
    return isinstance(value, str) and value[:1].isdigit()


def call(name: str, operands: tuple[Known, ...]) -> list[Known]:
    """Raises ZeroDivisionError."""
    kind, compute = FUNCTIONS[name]
    selects = name in ("greatest", "least")
    if (not all(isinstance(each, kind) for each in operands) or (not selects and is_time(operands[0]) != (name in OF_TIMES))
            or (selects and len({(isinstance(each, str), is_time(each)) for each in operands}) > 1)):
        raise Undetermined("a call on a mixed argument")
    if not selects and any(isinstance(each, Fraction) and 10 ** 20 % each.denominator for each in operands):
        raise Undetermined("a fraction is rounded for a call")
    return compute(*operands)


def matches_pattern(operator: str, text: Known, pattern: Known) -> bool:
    if not isinstance(text, str) or is_time(text):
        raise Undetermined("a call on a mixed argument")
    return PATTERNS[operator](text, str(pattern))
