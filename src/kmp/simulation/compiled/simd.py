"""Packs: one number for each of `WIDTH` realisations, as a numba type with ordinary operators.

A pack is an LLVM vector, which LLVM cuts into the registers that the processor has. Every
operation is an exact integer one or a single IEEE rounding, so all processors give the same bits.
A scalar that meets a pack takes the pack's type; nothing is widened behind one's back.

This is the only file that speaks LLVM. Its functions can be called from compiled code alone.
"""

import operator
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from kmp.simulation.work import WIDTH

Pack: TypeAlias = Any  # for annotations; `_PackType` is what numba sees
_Typed: TypeAlias = tuple[Any, Callable[..., Any]]  # a signature and its code generator


class _PackType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Pack({dtype})")


@register_model(_PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pack: _PackType) -> None:
        element = manager.lookup(pack.dtype).get_value_type()
        super().__init__(manager, pack, ir.VectorType(element, WIDTH))


def _shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), list(order))
    return builder.shuffle_vector(first, second, mask)


def _as_pack(context: Any, builder: Any, value: Any, given: Any, pack: _PackType) -> Any:
    if isinstance(given, _PackType):
        return value
    empty = ir.Constant(context.get_value_type(pack), ir.Undefined)
    scalar = context.cast(builder, value, given, pack.dtype)
    one = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return _shuffle(builder, one, empty, [0] * WIDTH)


def _as_packs(context: Any, builder: Any, values: Any, given: Any) -> list[Any]:
    pack = _common(*given)
    assert pack is not None
    return [_as_pack(context, builder, *pair, pack) for pair in zip(values, given, strict=True)]


def _common(*given: Any) -> _PackType | None:
    """The one pack type among the operands. Mixing two needs an explicit `convert`."""
    packs = {each for each in given if isinstance(each, _PackType)}
    return packs.pop() if len(packs) == 1 else None


def _call(builder: Any, name: str, pack: _PackType, operands: Any) -> Any:
    kind = ir.FunctionType(operands[0].type, [each.type for each in operands])
    name = f"llvm.{name}.v{WIDTH}f{pack.dtype.bitwidth}"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any, count: int) -> Any:
    """A pointer to `count` consecutive items of a contiguous one-dimensional array."""
    assert kind.ndim == 1 and kind.layout == "C"
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    items = ir.VectorType(context.get_data_type(kind.dtype), count)
    return builder.bitcast(first, items.as_pointer())


# Operators


def _define(function: Any, emit: Callable[..., Any], result: _PackType | None = None) -> None:
    @type_callable(function)
    def _type(context: Any) -> Any:
        return lambda left, right: _common(left, right) and (result or _common(left, right))

    @lower_builtin(function, _PackType, _PackType)
    @lower_builtin(function, _PackType, types.Number)
    @lower_builtin(function, types.Number, _PackType)
    def _lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pack: Any = _common(*signature.args)
        return emit(builder, pack.dtype, *_as_packs(context, builder, values, signature.args))


def _arithmetic(name: str, integer: str = "", real: str = "") -> None:
    def emit(builder: Any, dtype: Any, left: Any, right: Any) -> Any:
        return getattr(builder, real if isinstance(dtype, types.Float) else integer)(left, right)

    _define(getattr(operator, name), emit)
    _define(getattr(operator, "i" + name.rstrip("_")), emit)


def _comparison(name: str, symbol: str) -> None:
    def emit(builder: Any, dtype: Any, left: Any, right: Any) -> Any:
        if isinstance(dtype, types.Float):
            return builder.fcmp_ordered(symbol, left, right)
        return (builder.icmp_signed if dtype.signed else builder.icmp_unsigned)(symbol, left, right)

    _define(getattr(operator, name), emit, _PackType(types.boolean))


_arithmetic("add", "add", "fadd")
_arithmetic("sub", "sub", "fsub")
_arithmetic("mul", "mul", "fmul")
_arithmetic("truediv", real="fdiv")
_arithmetic("and_", "and_")
_arithmetic("or_", "or_")
_arithmetic("xor", "xor")
_arithmetic("lshift", "shl")
_arithmetic("rshift", "lshr")
_comparison("lt", "<")
_comparison("gt", ">")
_comparison("eq", "==")


# Making and converting packs


@intrinsic
def full(_: Any, value: Any) -> _Typed:
    """The same value in every lane."""
    pack = _PackType(value)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return _as_pack(context, builder, values[0], value, pack)

    return pack(value), emit


@intrinsic
def lane_numbers(_: Any) -> _Typed:
    """0, 1, ... WIDTH - 1 as int32."""
    numbers = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), list(range(WIDTH)))
    return _PackType(types.int32)(), lambda *_: numbers


@intrinsic
def convert(_: Any, pack: Any, dtype: Any) -> _Typed:
    """The same values in another type. Integers widen as unsigned and narrow to their low bits."""
    old, new = pack.dtype, dtype.instance_type
    if isinstance(old, types.Float):
        cast = "fpext" if new.bitwidth > old.bitwidth else "fptrunc"
    elif isinstance(new, types.Float):
        cast = "sitofp" if old.signed else "uitofp"
    else:
        cast = "zext" if new.bitwidth > old.bitwidth else "trunc"

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, cast)(values[0], context.get_value_type(signature.return_type))

    return _PackType(new)(pack, dtype), emit


@intrinsic
def reinterpret(_: Any, pack: Any, dtype: Any) -> _Typed:
    """The same bits in another type."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(signature.return_type))

    return _PackType(dtype.instance_type)(pack, dtype), emit


# Lane by lane


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> _Typed:
    """a * b + c with one rounding."""
    pack: Any = _common(a, b, c)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _call(builder, "fma", pack, _as_packs(context, builder, values, signature.args))

    return pack(a, b, c), emit


@intrinsic
def high_product(_: Any, pack: Any, factor: Any) -> _Typed:
    """The upper 32 bits of the product of two uint32. Even and odd lanes multiply in place."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        half = WIDTH // 2
        wide = ir.VectorType(ir.IntType(64), half)
        factors = _as_pack(context, builder, values[1], types.uint32, _PackType(types.uint64))
        factors = _shuffle(builder, factors, factors, range(half))
        both = builder.bitcast(values[0], wide)
        even = builder.and_(both, ir.Constant(wide, [0xFFFFFFFF] * half))
        odd = builder.lshr(both, ir.Constant(wide, [32] * half))
        even, odd = (builder.bitcast(builder.mul(x, factors), values[0].type) for x in (even, odd))
        return _shuffle(builder, even, odd, _unpacking(1))

    return pack(pack, types.uint32), emit


@intrinsic
def sqrt(_: Any, pack: Any) -> _Typed:
    return pack(pack), lambda context, builder, _, values: _call(builder, "sqrt", pack, values)


@intrinsic
def where(_: Any, condition: Any, yes: Any, no: Any) -> _Typed:
    pack: Any = _common(yes, no)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = _as_packs(context, builder, values[1:], signature.args[1:])
        return builder.select(values[0], *choices)

    return pack(condition, yes, no), emit


@intrinsic
def bit_mask(_: Any, condition: Any) -> _Typed:
    """32 ones or 32 zeros a lane. The fence keeps LLVM from turning its use back into `where`."""
    words, reals = _PackType(types.uint32), _PackType(types.float32)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        mask = builder.sext(values[0], context.get_value_type(words))
        as_reals = builder.bitcast(mask, context.get_value_type(reals))
        return builder.bitcast(_call(builder, "arithmetic.fence", reals, [as_reals]), mask.type)

    return words(condition), emit


# Across the lanes


@intrinsic
def any_lane(_: Any, condition: Any) -> _Typed:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(condition), emit


@intrinsic
def total(_: Any, pack: Any) -> _Typed:
    """The sum of a pack of floats, added in a fixed order."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        rest = values[0]
        while half := rest.type.count // 2:
            halves = (_shuffle(builder, rest, rest, range(at, at + half)) for at in (0, half))
            rest = builder.fadd(*halves)
        return builder.extract_element(rest, ir.IntType(32)(0))

    return pack.dtype(pack), emit


# Memory. Arrays are contiguous and one-dimensional, and no bound is checked.


@intrinsic
def load(_: Any, array: Any, index: Any) -> _Typed:
    """array[index : index + WIDTH]"""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, values[0], values[1], WIDTH), align=1)

    return _PackType(array.dtype)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, pack: Any) -> _Typed:
    """array[index : index + WIDTH] = pack"""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        items, at, stored = values
        builder.store(stored, _address(context, builder, array, items, at, WIDTH), align=1)

    return types.void(array, types.intp, _PackType(array.dtype)), emit


@intrinsic
def load_strided(_: Any, array: Any, index: Any, stride: Any) -> _Typed:
    """array[index::stride][:WIDTH]"""
    pack = _PackType(array.dtype)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        items, at, step = values
        found = []
        for _ in range(WIDTH):
            found.append(builder.load(_address(context, builder, array, items, at, 1), align=1))
            at = builder.add(at, step)
        return _join(builder, found)

    return pack(array, types.intp, types.intp), emit


def _pair_addresses(context: Any, builder: Any, signature: Any, values: Any) -> Iterator[Any]:
    array, places = signature.args[:2]
    first = context.make_array(places)(context, builder, values[1]).data
    for lane in range(WIDTH):
        place = builder.load(builder.gep(first, [builder.add(values[2], values[2].type(lane))]))
        yield _address(context, builder, array, values[0], builder.zext(place, values[2].type), 2)


@intrinsic
def load_pairs(_: Any, array: Any, places: Any, index: Any) -> _Typed:
    """array[k] and array[k + 1], for each k in places[index : index + WIDTH].

    One plain load a lane fetches both, which is much faster than the processor's two gathers.
    """
    pack = _PackType(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _pair_addresses(context, builder, signature, values)
        pairs = [builder.load(address, align=1) for address in addresses]
        even, odd = _join(builder, pairs[0::2]), _join(builder, pairs[1::2])
        sides = [_shuffle(builder, even, odd, _unpacking(side)) for side in (0, 1)]
        return context.make_tuple(builder, signature.return_type, sides)

    return types.UniTuple(pack, 2)(array, places, types.intp), emit


@intrinsic
def store_pairs(_: Any, array: Any, places: Any, index: Any, left: Any, right: Any) -> _Typed:
    """The reverse of `load_pairs`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        # Without the fence LLVM folds these two wide shuffles into twice as many narrow ones.
        woven = [_shuffle(builder, values[3], values[4], _unpacking(side)) for side in (0, 1)]
        woven = [_call(builder, "arithmetic.fence", left, [each]) for each in woven]
        for lane, address in enumerate(_pair_addresses(context, builder, signature, values)):
            source, at = woven[lane % 2], lane // 2 * 2
            builder.store(_shuffle(builder, source, source, [at, at + 1]), address, align=1)

    return types.void(array, places, types.intp, left, right), emit


def _join(builder: Any, parts: list[Any]) -> Any:
    while len(parts) > 1:
        order = range(2 * parts[0].type.count)
        parts = [_shuffle(builder, parts[k], parts[k + 1], order) for k in range(0, len(parts), 2)]
    return parts[0]


def _unpacking(side: int) -> list[int]:
    """The shuffle that alternates the even (side 0) or odd (side 1) items of two vectors."""
    return [lane // 2 * 2 + side + lane % 2 * WIDTH for lane in range(WIDTH)]


@intrinsic
def watch(_: Any, array: Any) -> _Typed:
    """array[0], read afresh each time because another thread may write it."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = context.make_array(array)(context, builder, values[0]).data
        return builder.load_atomic(first, "monotonic", array.dtype.bitwidth // 8)

    return array.dtype(array), emit
