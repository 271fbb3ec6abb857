"""The formulas that a user may give a curve: `x_factor`, `y_factor` and `compare`.

A formula is arithmetic on numbers, a run's parameters and the usual functions, such as
`nu * (cells + 1) / bath_difference**2`. Python's parser reads it, `_check` refuses all else, and
the library simpleeval works it out. Every operation is numpy's on floats, so none can take long.
"""

import ast
import re
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

import numpy as np
from simpleeval import SimpleEval

from kmp.model import Chain, Floats, common_nu
from kmp.relaxation import relaxation_time


def _bath(chain: Chain, side: int) -> float | None:
    return chain.baths[side] if chain.baths else None


# How each name gets its value from a chain. It is None if the chain has no such thing.
PARAMETERS: dict[str, Callable[[Chain], float | None]] = {
    "nu": common_nu,
    "cells": lambda chain: chain.cells,
    "rate": lambda chain: chain.rate,
    "exchanged": lambda chain: chain.exchanged,
    "left_bath": partial(_bath, side=0),
    "right_bath": partial(_bath, side=1),
    "bath_difference": lambda chain: chain.baths[1] - chain.baths[0] if chain.baths else None,
    "relaxation_time": relaxation_time,
}
_CONSTANTS = {"pi": np.pi, "e": np.e}

_OF_ONE_ARGUMENT: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
_OF_SEVERAL_ARGUMENTS: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
_FUNCTIONS = _OF_ONE_ARGUMENT | _OF_SEVERAL_ARGUMENTS
_OPERATORS = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}

_LONGEST = 200  # characters
_LARGEST = 1e150  # A result may be this large, so that its product with a value is still finite.
_CHARACTERS = re.compile(r"[A-Za-z0-9_ .,+*/()^-]+")
_ONLY_ARITHMETIC = "use only numbers, names, + - * / ** and round brackets, as in nu * (cells + 1)"
_OVERFLOW = "it overflows: use smaller numbers and powers"


class Formula:
    """A checked formula. A fault in it raises a ValueError, whose message says how to mend it.

    Attributes:
        text: The formula as it was typed.
        tree: Its syntax tree, in which every number is a float.
        parameters: The names of the run's parameters that it uses.
    """

    def __init__(self, text: str, *, takes_x: bool = False) -> None:
        if len(text) > _LONGEST:
            raise ValueError(f"use at most {_LONGEST} characters")
        self.text = text.strip()
        self.tree = _parsed(self.text.replace("ν", "nu"))

        names = [*PARAMETERS, *_CONSTANTS]
        if takes_x:
            names.insert(0, "x")
        _check(self.tree, names)
        used = {node.id for node in ast.walk(self.tree) if isinstance(node, ast.Name)}
        self.parameters = [name for name in PARAMETERS if name in used]

    def parameters_of(self, chain: Chain) -> dict[str, float]:
        """The value in this chain of each parameter that the formula uses."""
        values = {}
        for name in self.parameters:
            value = PARAMETERS[name](chain)
            if value is None and name == "nu":
                raise ValueError("leave out nu: a chain of unequal cells has no one value of it")
            if value is None:
                raise ValueError(f"leave out {name}: a chain with no baths has none")
            values[name] = float(value)
        return values

    def factor(self, chain: Chain) -> float:
        """The formula's value for this chain, which must be finite and not zero."""
        parameters = self.parameters_of(chain)
        value = float(self._worked_out(parameters))
        if not 1 / _LARGEST < abs(value) < _LARGEST:  # which NaN fails too
            where = ", ".join(f"{name} = {number:g}" for name, number in parameters.items())
            outcome = f"it comes to {value:g} at {where}" if where else f"it comes to {value:g}"
            raise ValueError(f"{outcome}: give a factor that is finite and not zero")
        return value

    def along(self, x: Floats, chain: Chain) -> Floats:
        """The formula's values at each x. They are NaN where it has none, as 1/x has at 0."""
        values = self._worked_out({**self.parameters_of(chain), "x": x}) + np.zeros_like(x)
        values = np.where(np.isfinite(values), values, np.nan)
        if np.any(np.abs(values) > _LARGEST):
            raise ValueError(_OVERFLOW)
        return values

    def _worked_out(self, names: Mapping[str, Any]) -> Any:
        evaluator = SimpleEval(_OPERATORS, _FUNCTIONS, names={**_CONSTANTS, **names})
        errors: list[str] = []
        with np.errstate(all="ignore", over="call", call=lambda error, _: errors.append(error)):
            result = evaluator.eval(self.text, previously_parsed=self.tree)
        # An overflow on the way does no harm if the result is finite, as that of 1/cosh(1000) is.
        if errors and not np.all(np.isfinite(result)):
            raise ValueError(_OVERFLOW)
        return result


def _parsed(text: str) -> ast.expr:
    """A formula's syntax tree. As elsewhere in a config, ^ is a power."""
    # This refuses 2x, but not 2e3 or log10. Python's parser would print a warning for 2if.
    has_number_against_word = re.search(r"(?<![\w.])[\d.]+(?![eE][+-]?\d)[A-Za-z]", text)
    if not _CHARACTERS.fullmatch(text) or has_number_against_word:
        raise ValueError(_ONLY_ARITHMETIC)
    try:
        tree = ast.parse(text.replace("^", "**"), mode="eval").body
    except SyntaxError:
        raise ValueError(f"it is incomplete or lacks a sign: {_ONLY_ARITHMETIC}") from None

    # With whole numbers, a power such as 9**9**9 would be worked out to its last digit.
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and type(node.value) is int:
            node.value = float(node.value)
    return tree


def _check(node: ast.expr, names: list[str]) -> None:
    """Refuse all but numbers, these names, arithmetic, and calls of our functions."""
    match node:
        case ast.Constant(value=float(number)):
            if not np.isfinite(number):
                raise ValueError(_OVERFLOW)
        case ast.Name(id=name):
            if name not in names:
                raise ValueError(_remedy_for_name(name, names))
        case ast.UnaryOp(op=operator, operand=operand) if type(operator) in _OPERATORS:
            _check(operand, names)
        case ast.BinOp(op=operator, left=left, right=right) if type(operator) in _OPERATORS:
            _check(left, names)
            _check(right, names)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name in names:
                raise ValueError(f"put * between {name} and its bracket")
            _check_call(name, argument_count=len(arguments))
            for argument in arguments:
                _check(argument, names)
        case _:
            raise ValueError(_ONLY_ARITHMETIC)


def _check_call(name: str, argument_count: int) -> None:
    if name not in _FUNCTIONS:
        raise ValueError(f"there is no function {name}: use one of {', '.join(_FUNCTIONS)}")
    if name in _OF_ONE_ARGUMENT and argument_count != 1:
        raise ValueError(f"give {name} one argument")
    if name in _OF_SEVERAL_ARGUMENTS and argument_count < 2:
        raise ValueError(f"give {name} two arguments or more")


def _remedy_for_name(name: str, names: list[str]) -> str:
    if name == "N":
        return "there is no name N: the paper's N is cells - 1"
    if name == "x":
        return "a factor is one number for each run, so it cannot depend on x"
    return f"there is no name {name}: use one of {', '.join(names)}"
