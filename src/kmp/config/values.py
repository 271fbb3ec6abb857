"""The kinds of value in a config, parsed from text. Each ValueError's message is the remedy."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from difflib import get_close_matches
from typing import Any
from unicodedata import category

from pydantic import BeforeValidator

from kmp._util.model_arguments import LARGEST, MAX_NU, SMALLEST

Parser = Callable[[Any], Any]
SCALES = ("draft", "paper")
FORMATS = ("pdf", "png", "svg")
_RESERVED_NAMES = ("shards", "build", "logs", "null", "none")  # the first three are in results/

_DECIMAL = r"[+-]?(?:\d[\d_]*\.?[\d_]*|\.\d+)(?:[eE][+-]?\d{1,3})?"
_NUMBER = re.compile(rf"({_DECIMAL})(?: *(?:/ *({_DECIMAL})|(?:\^|\*\*) *([+-]?\d{{1,3}})))?")


def _decimal(value: Any, remedy: str) -> Decimal:
    match = _NUMBER.fullmatch(str(value)) if len(str(value)) < 100 else None
    if match is None:
        comma = isinstance(value, str) and "," in value
        raise ValueError(remedy + (", with a decimal point and no commas" if comma else ""))
    number, divisor, power = (text and Decimal(text.replace("_", "")) for text in match.groups())
    try:
        if divisor is not None:
            return Decimal(number) / Decimal(divisor)
        return Decimal(number) ** Decimal(power) if power is not None else Decimal(number)
    except ArithmeticError:
        raise ValueError(remedy) from None


def whole(lowest: int, highest: int) -> Parser:
    def parse(value: Any) -> int:
        remedy = f"use a whole number from {lowest:,} to {highest:,}"
        number = _decimal(value, remedy)
        # 10.000 may be ten thousand, and [1,024] reads as 1 and 024.
        if re.fullmatch(r"\d{1,3}\.\d{3}|0\d+", str(value)):
            raise ValueError(f"{remedy}, without thousands separators or leading zeros")
        if not lowest <= number <= highest or number != int(number):
            raise ValueError(remedy)
        return int(number)

    return parse


def positive(value: Any, otherwise: str = "") -> float:
    remedy = f"use {otherwise}a number from {SMALLEST} to {LARGEST}"
    number = float(_decimal(value, remedy))
    if not SMALLEST <= number <= LARGEST:
        raise ValueError(remedy)
    return number


def signed(value: Any) -> float:
    number = float(_decimal(value, "use a number"))
    if abs(number) > LARGEST**5:
        raise ValueError(f"use a number below {LARGEST**5:g}")
    return number


def zero_or_positive(value: Any) -> float:
    is_zero = not _decimal(value, f"use 0 or a number from {SMALLEST} to {LARGEST}")
    return 0.0 if is_zero else positive(value, "0 or ")


def rate(value: Any) -> float | str:
    return "nu" if str(value).lower() == "nu" else positive(value, "nu or ")


def exchanged(value: Any) -> int | str:
    parsed: int | str = word_or(["nu"], whole(1, MAX_NU))(value)
    return parsed


def baths(value: Any) -> tuple[float, ...]:
    _check_brackets(value)
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(
            "give two temperatures, such as [0.5, 1.5], or null for an isolated chain. "
            "Write decimal points: a decimal comma splits a number in two"
        )
    return tuple(map(zero_or_positive, value))


def flag(value: Any) -> bool:
    text = str(value).lower()
    if text not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError("use true or false")
    return text in ("true", "yes", "on", "1")


def word(*choices: str) -> Parser:
    def parse(value: Any) -> str:
        text = str(value).lower().replace("-", "_")
        if text not in choices:
            raise ValueError(choose(text, choices))
        return text

    return parse


def name(value: Any) -> str:
    """Names become file names and Snakemake's wildcards, so they are kept plain."""
    if not isinstance(value, str) or not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", value):
        raise ValueError(
            "use a name of at most 64 letters (a to z), digits, _ and -, "
            "which begins with a letter or digit"
        )
    if value.lower() in _RESERVED_NAMES:
        raise ValueError("that name is reserved: choose another")
    return value


def text(value: Any) -> str:
    letters = value if isinstance(value, str) and len(value) <= 200 else "\n"
    if not all(c.isprintable() or category(c) in ("Zs", "Cf") for c in letters):  # spaces, joiners
        raise ValueError("use one line of at most 200 characters, in quotes")
    return letters


def several(parse: Parser, *, distinct: bool = True) -> Parser:
    """A list, or one item that stands for a list of one."""

    def parse_list(value: Any) -> tuple[Any, ...]:
        _check_brackets(value)
        items = []
        for item in value if isinstance(value, list | tuple) else [value]:
            try:
                items.append(parse(item))
            except ValueError as error:
                if item is value:
                    raise
                raise ValueError(f"in place of {show(item)}, {error}") from None
        if not items:
            raise ValueError("give at least one")
        if distinct and len(set(items)) < len(items):
            raise ValueError("give each value once")
        return tuple(items)

    return parse_list


def one_or_more(parse: Parser, *, distinct: bool = True) -> Parser:
    """Unlike `several`, this leaves one value as it is."""
    many = several(parse, distinct=distinct)
    return lambda value: many(value) if isinstance(value, list | tuple) else many(value)[0]


def _check_brackets(value: Any) -> None:
    """A decimal comma has no space after it, and separators of thousands have three digits."""
    if isinstance(value, str) and re.search(r", |,\d{1,2},|[a-z],|\d \d", value[:99]):
        is_one = re.fullmatch(r"\d{1,3}( \d{3})+", value[:99]) or "(" in value
        if not is_one:
            raise ValueError("put a list in brackets, with commas: [1, 2, 4]")


def one_or_more_baths(value: Any) -> tuple[Any, ...]:
    if isinstance(value, list | tuple) and any(isinstance(each, list | tuple) for each in value):
        if None in value:
            raise ValueError("give an isolated chain an experiment of its own")
        pairs: tuple[Any, ...] = several(baths)(value)
        return pairs
    return baths(value)


def bath_correlations(value: Any) -> tuple[Any, ...]:
    """One value stands for both ends. A sweep is a list of pairs, as for the baths."""
    both = pair(zero_or_positive, "one value, or left and right, or a list of such pairs")
    if not isinstance(value, list | tuple):
        value = [value, value]
    is_swept = any(isinstance(each, list | tuple) for each in value)
    parsed: tuple[Any, ...] = (several(both) if is_swept else both)(value)
    return parsed


def pair(parse: Parser, meaning: str) -> Parser:
    def parse_pair(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError(f"give {meaning}, in brackets")
        return tuple(map(parse, value))

    return parse_pair


def word_or(words: Iterable[str], parse: Parser) -> Parser:
    def parse_either(value: Any) -> Any:
        try:
            return str(value).lower() if str(value).lower() in words else parse(value)
        except ValueError as error:
            raise ValueError(f"{error}; or write {' or '.join(words)}") from None

    return parse_either


def optional(parse: Parser) -> Parser:
    return lambda value: None if value is None else parse(value)


def per_scale(parse: Parser) -> Parser:
    def parse_scales(value: Any) -> dict[str, Any]:
        given = value if isinstance(value, dict) else dict.fromkeys(SCALES, value)
        return {word(*SCALES)(scale): parse(each) for scale, each in sorted(given.items())}

    return parse_scales


def parsed(parse: Parser) -> BeforeValidator:
    return BeforeValidator(lambda value: parse(value))


def choose(given: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    by_lower_case = {choice.lower(): choice for choice in choices}
    near = get_close_matches(given.lower(), by_lower_case, n=1)
    if near:
        return f"did you mean {by_lower_case[near[0]]}?"
    return f"use one of {', '.join(choices)}"


def show(value: Any, room: int = 60) -> str:
    """A value as it might have been typed, on one short line."""
    if isinstance(value, list | tuple):
        text = "[" + ", ".join(show(item) for item in value[:room]) + "]"
    elif isinstance(value, dict):
        text = "{" + ", ".join(f"{show(key)}: {show(item)}" for key, item in value.items()) + "}"
    else:
        text = "null" if value is None else str(value)
        text = text if text.isprintable() else repr(text)
    return text if len(text) <= room else text[: room - 3] + "..."
