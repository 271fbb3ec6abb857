"""Typesetting a user's formula for a label, in matplotlib's mathematical text. Private.

The text is made from the formula's checked syntax tree, so nothing that the user typed is passed on
but numbers and known names.
"""

import ast

from kmp.figure_specs.formulas import Formula

_SYMBOLS = {
    "x": "x",
    "e": "e",
    "pi": r"\pi",
    "nu": r"\nu",
    "exchanged": "k",
    "left_bath": r"T_\mathrm{left}",
    "right_bath": r"T_\mathrm{right}",
    "bath_difference": r"\Delta T",
    "relaxation_time": r"t_\mathrm{relax}",
}

# How tightly each kind of expression holds together. A looser one needs brackets in a tighter one.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def typeset(formula: Formula) -> str:
    """The whole formula, between $ signs."""
    text, _ = _typeset(formula.tree)
    return f"${text}$"


def times(label: str, factor: Formula | None) -> str:
    """An axis's label, followed by the factor by which its quantity has been multiplied."""
    if factor is None:
        return label
    match factor.tree:
        case ast.BinOp(left=ast.Constant(value=1.0), op=ast.Div(), right=divisor):
            return f"{label} $/\\,{_within(divisor, _POWER)}$"
    return rf"{label} $\times\,{_within(factor.tree, _PRODUCT)}$"


def _within(node: ast.expr, tightness: int) -> str:
    """An expression's text, in brackets if it is looser than this."""
    text, own_tightness = _typeset(node)
    return text if own_tightness >= tightness else f"({text})"


def _typeset(node: ast.expr) -> tuple[str, int]:
    """An expression's text, and how tightly that holds together."""
    match node:
        case ast.Constant(value=float(number)):
            digits, _, power = f"{number:.12g}".partition("e")
            if power:
                return rf"{digits}\times10^{{{int(power)}}}", _PRODUCT
            return digits, _ATOM
        case ast.Name(id=name):
            return _SYMBOLS.get(name, rf"\mathrm{{{name}}}"), _ATOM
        case ast.Call(func=ast.Name(id=name), args=arguments):
            listed = ", ".join(_within(argument, _SUM) for argument in arguments)
            return rf"\mathrm{{{name}}}({listed})", _ATOM
        case ast.UnaryOp(op=sign, operand=operand):
            text = _within(operand, _PRODUCT)
            return f"{{-}}{text}" if isinstance(sign, ast.USub) else text, _SUM
        case ast.BinOp(left=left, op=operator, right=right):
            return _typeset_operation(left, operator, right)
    raise NotImplementedError(f"a formula cannot hold {ast.dump(node)}")


def _typeset_operation(left: ast.expr, operator: ast.operator, right: ast.expr) -> tuple[str, int]:
    match operator:
        case ast.Add():
            return f"{_within(left, _SUM)} + {_within(right, _PRODUCT)}", _SUM
        case ast.Sub():
            return f"{_within(left, _SUM)} - {_within(right, _PRODUCT)}", _SUM
        case ast.Div():
            return f"{_within(left, _PRODUCT)}/{_within(right, _POWER)}", _PRODUCT
        case ast.Pow():
            # Matplotlib's parser is slow with powers of powers, so they are written on one level.
            exponent = _within(right, _SUM)
            if "^" in exponent:
                return rf"\mathrm{{pow}}({_within(left, _SUM)}, {exponent})", _ATOM
            return f"{_within(left, _ATOM)}^{{{exponent}}}", _POWER

    # A product needs no sign, unless a number follows, or it could be read as part of a divisor.
    first = _within(left, _PRODUCT)
    second = _within(right, _PRODUCT)
    follows_division = isinstance(left, ast.BinOp) and isinstance(left.op, ast.Div)
    sign = r" \times " if second[0].isdigit() or follows_division else r"\,"
    return f"{first}{sign}{second}", _PRODUCT
