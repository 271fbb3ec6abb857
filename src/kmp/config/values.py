"""The parsers that turn a config's text into numbers, words and lists.

A parser takes a value as it was read (text, None, a list or a dict) and returns it typed. Otherwise
it raises a ValueError whose message is the remedy alone, such as "use true or false". Some of the
functions here are parsers, and others make one. They are meant to be combined:

    optional(several(whole(1, 10)))    # reads ["2", "4"] as (2, 4), "2" as (2,), and None as None
"""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any
from unicodedata import category

from pydantic import BeforeValidator

from kmp._util.model_arguments import LARGEST, MAX_NU, SMALLEST
from kmp.config.hints import UnknownWord

Parser = Callable[[Any], Any]

SCALES = ("draft", "paper")  # a config has two sets of counts: quick ones, and publication-sized
FORMATS = ("pdf", "png", "svg", "eps", "tiff")
FLAG_REMEDY = "use true or false"

# kmp has its own folders shards, build and logs in results/. "null" and "none" are read as None.
_RESERVED_NAMES = ("shards", "build", "logs", "null", "none")
_TRUE = ("true", "yes", "on", "1")
_FALSE = ("false", "no", "off", "0")
_LONGEST_TEXT = 200  # characters
_LONGEST_PATH = 1000
_SPACES_AND_JOINERS = ("Zs", "Cf")  # Unicode categories that we allow but isprintable() rejects

# A number is a decimal (10_000, .5 or 1e4), a ratio of two (1/60), or a power (2^10 or 2**10).
_DECIMAL = r"[+-]?(?:\d[\d_]*\.?[\d_]*|\.\d+)(?:[eE][+-]?\d{1,3})?"
_DIVIDED_BY = rf"/ *(?P<divisor>{_DECIMAL})"
_RAISED_TO = r"(?:\^|\*\*) *(?P<power>[+-]?\d{1,3})"
_NUMBER = re.compile(rf"(?P<base>{_DECIMAL})(?: *(?:{_DIVIDED_BY}|{_RAISED_TO}))?")
_LONGEST_NUMBER = 99  # characters, so that a huge text cannot keep the patterns busy


def parsed(parse: Parser) -> BeforeValidator:
    """Attach a parser to a section's field, as in `Annotated[int, parsed(whole(1, 10))]`."""
    # Without the lambda, pydantic might pass a second argument to a parser such as `positive`.
    return BeforeValidator(lambda value: parse(value))


# Numbers


def _decimal(value: Any, remedy: str) -> Decimal:
    """Read a number in decimal arithmetic, in which a large whole number keeps every digit."""
    typed = str(value)
    match = _NUMBER.fullmatch(typed) if len(typed) <= _LONGEST_NUMBER else None
    if match is None:
        if isinstance(value, str) and "," in value:
            remedy += ", with a decimal point and no commas"
        raise ValueError(remedy)

    base = Decimal(match["base"].replace("_", ""))
    try:
        if match["divisor"] is not None:
            return base / Decimal(match["divisor"].replace("_", ""))
        if match["power"] is not None:
            return base ** Decimal(match["power"])
    except ArithmeticError:
        raise ValueError(remedy) from None
    return base


def whole(lowest: int, highest: int) -> Parser:
    """Make a parser of whole numbers from `lowest` to `highest`, both included."""

    def parse(value: Any) -> int:
        remedy = f"use a whole number from {lowest:,} to {highest:,}"
        number = _decimal(value, remedy)
        # Refuse 10.000, which may mean ten thousand, and 024, which is what YAML cuts from [1,024].
        if re.fullmatch(r"\d{1,3}\.\d{3}|0\d+", str(value)):
            raise ValueError(f"{remedy}, without thousands separators or leading zeros")
        if not lowest <= number <= highest or number != int(number):
            raise ValueError(remedy)
        return int(number)

    return parse


def positive(value: Any, otherwise: str = "") -> float:
    """Parse a number above 0. `otherwise`, such as "0 or ", is inserted in the error message."""
    remedy = f"use {otherwise}a number from {SMALLEST} to {LARGEST}"
    number = float(_decimal(value, remedy))
    if not SMALLEST <= number <= LARGEST:
        raise ValueError(remedy)
    return number


def zero_or_positive(value: Any) -> float:
    if _decimal(value, f"use 0 or a number from {SMALLEST} to {LARGEST}") == 0:
        return 0.0
    return positive(value, otherwise="0 or ")


def signed(value: Any) -> float:
    """Parse a number of either sign, such as the end of an axis."""
    largest = LARGEST**5  # which leaves room for the fourth power of an energy
    number = float(_decimal(value, "use a number"))
    if abs(number) > largest:
        raise ValueError(f"use a number below {largest:g}")
    return number


# Words and text


def flag(value: Any) -> bool:
    typed = str(value).lower()
    if typed not in _TRUE + _FALSE:
        raise ValueError(FLAG_REMEDY)
    return typed in _TRUE


def word(*choices: str) -> Parser:
    """Make a parser of one of these words, in any letter case and with - or _."""

    def parse(value: Any) -> str:
        typed = str(value).lower().replace("-", "_")
        if typed not in choices:
            raise UnknownWord(typed, choices)
        return typed

    return parse


def name(value: Any) -> str:
    """Parse a name. It becomes a file name and a Snakemake wildcard, so it must be plain."""
    if not isinstance(value, str) or not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", value):
        raise ValueError(
            "use a name of at most 64 letters (a to z), digits, _ and -, "
            "which begins with a letter or digit"
        )
    if value.lower() in _RESERVED_NAMES:
        raise ValueError("that name is reserved: choose another")
    return value


def text(value: Any) -> str:
    """Parse one line of free text, such as a title."""
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT or not _is_one_line(value):
        raise ValueError(
            f"use one line of at most {_LONGEST_TEXT} characters, in quotes. Single quotes keep a "
            "backslash as it is typed"
        )
    return value


def folders(value: Any) -> tuple[str, ...]:
    """Parse the path of a folder, or a list of paths. Null and [] both give none."""
    if value is None:
        return ()
    paths = value if _is_list(value) else [value]
    for path in paths:
        if not isinstance(path, str) or len(path) > _LONGEST_PATH or not _is_one_line(path):
            raise ValueError("give a list of folders, such as [../other-study/results/shards]")
    return tuple(paths)


def _is_one_line(typed: str) -> bool:
    return all(letter.isprintable() or category(letter) in _SPACES_AND_JOINERS for letter in typed)


# Parsers that are made of other parsers


def optional(parse: Parser) -> Parser:
    """Make a parser that also takes null, and returns None for it."""
    return lambda value: None if value is None else parse(value)


def word_or(words: Iterable[str], parse: Parser) -> Parser:
    """Make a parser that also takes these words, in any letter case."""

    def parse_either(value: Any) -> Any:
        typed = str(value).lower()
        if typed in words:
            return typed
        try:
            return parse(value)
        except ValueError as error:
            raise ValueError(f"{error}; or write {' or '.join(words)}") from None

    return parse_either


def several(parse: Parser, *, distinct: bool = True) -> Parser:
    """Make a parser of a list, which returns a tuple. A bare item counts as a list of one."""

    def parse_list(value: Any) -> tuple[Any, ...]:
        if not _is_list(value):
            _check_brackets(value)
            return (parse(value),)

        items = []
        for item in value:
            try:
                items.append(parse(item))
            except ValueError as error:
                raise ValueError(f"in place of {show(item)}, {error}") from None
        if not items:
            raise ValueError("give at least one")
        if distinct and len(set(items)) < len(items):
            raise ValueError("give each value once")
        return tuple(items)

    return parse_list


def one_or_several(parse: Parser, *, distinct: bool = True) -> Parser:
    """Make a parser that returns a tuple for a list, and a bare value for a bare value."""
    parse_list = several(parse, distinct=distinct)

    def parse_either(value: Any) -> Any:
        items = parse_list(value)
        return items if _is_list(value) else items[0]

    return parse_either


def pair(parse: Parser, meaning: str) -> Parser:
    """Make a parser of a list of two. `meaning` says in the remedy what the two are."""

    def parse_pair(value: Any) -> tuple[Any, ...]:
        if not _is_list(value) or len(value) != 2:
            raise ValueError(f"give {meaning}, in brackets")
        return tuple(parse(item) for item in value)

    return parse_pair


def per_scale(parse: Parser) -> Parser:
    """Make a parser of {draft: ..., paper: ...}. One bare value is used for both."""
    parse_scale = word(*SCALES)

    def parse_scales(value: Any) -> dict[str, Any]:
        by_scale = value if isinstance(value, dict) else dict.fromkeys(SCALES, value)
        return {parse_scale(scale): parse(item) for scale, item in sorted(by_scale.items())}

    return parse_scales


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def _is_list_of_lists(value: Any) -> bool:
    return _is_list(value) and any(_is_list(item) for item in value)


def _check_brackets(value: Any) -> None:
    """Refuse text that looks like a list without its brackets.

    The pattern's four alternatives catch "1, 2", "1,2,4", "png,pdf" and "1 2". Brackets would not
    mend a decimal comma ("0,5"), thousands ("1,000,000" or "1 000") or parentheses ("range(1, 9)"),
    so such text is left for the item's parser to refuse.
    """
    if not isinstance(value, str):
        return
    beginning = value[:_LONGEST_NUMBER]
    looks_like_list = re.search(r", |,\d{1,2},|[a-z],|\d \d", beginning)
    if not looks_like_list:
        return
    is_spaced_thousands = re.fullmatch(r"\d{1,3}( \d{3})+", beginning)
    if not is_spaced_thousands and "(" not in value:
        raise ValueError("put a list in brackets, with commas: [1, 2, 4]")


# The parameters of a chain


def rate(value: Any) -> float | str:
    """Parse a rate of exchange: a number, or the word nu."""
    if str(value).lower() == "nu":
        return "nu"
    return positive(value, otherwise="nu or ")


def exchanged(value: Any) -> int | str:
    """Parse how many pairs of degrees of freedom each side exchanges: a number, or the word nu."""
    return word_or(["nu"], whole(1, MAX_NU))(value)


def baths(value: Any) -> tuple[float, ...]:
    """Parse the temperatures of the left and right baths."""
    _check_brackets(value)
    if not _is_list(value) or len(value) != 2:
        raise ValueError(
            "give two temperatures, such as [0.5, 1.5], or null for an isolated chain. "
            "Write decimal points: a decimal comma splits a number in two"
        )
    return tuple(zero_or_positive(temperature) for temperature in value)


def one_or_more_baths(value: Any) -> tuple[Any, ...]:
    """Parse one pair of baths, or a list of pairs to be swept."""
    if not _is_list_of_lists(value):
        return baths(value)
    if None in value:
        raise ValueError("give an isolated chain an experiment of its own")
    return several(baths)(value)


def bath_correlations(value: Any) -> tuple[Any, ...]:
    """Parse the variances of the baths' temperatures: one for both, a pair, or a list of pairs."""
    parse_ends = pair(zero_or_positive, "one value, or left and right, or a list of such pairs")
    if _is_list_of_lists(value):
        return several(parse_ends)(value)
    if _is_list(value):
        return parse_ends(value)
    return parse_ends([value, value])


# The wording of remedies


def show(value: Any, room: int = 60) -> str:
    """A value as it might have been typed, on one line of at most `room` characters."""
    if _is_list(value):
        line = "[" + ", ".join(show(item) for item in value[:room]) + "]"
    elif isinstance(value, dict):
        line = "{" + ", ".join(f"{show(key)}: {show(item)}" for key, item in value.items()) + "}"
    elif value is None:
        line = "null"
    elif str(value).isprintable():
        line = str(value)
    else:
        line = repr(str(value))
    return line if len(line) <= room else line[: room - 3] + "..."
