"""Teaches numba the type of a pack, and its operators. Functions on packs are in `simd.py`.

A *pack* holds one number for each of `WIDTH` realisations, and each of its places is a *lane*. It
is an LLVM vector, which LLVM cuts into the registers that the processor has.

Only this file and `simd.py` write LLVM instructions. Their code runs while numba compiles the
simulation, not while it simulates. `builder` writes the instructions, a `value` is the result of
an instruction, and `context` translates numba's types into LLVM's.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from kmp.simulation.work import WIDTH

INT32 = ir.IntType(32)


class PackType(types.Type):
    """numba's type for a pack of numbers of the type `dtype`."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Pack({dtype})")


@register_model(PackType)
class _PackModel(models.PrimitiveModel):
    """Tells numba to hold a pack as an LLVM vector."""

    def __init__(self, manager: Any, pack_type: PackType) -> None:
        element = manager.lookup(pack_type.dtype).get_value_type()
        super().__init__(manager, pack_type, ir.VectorType(element, WIDTH))


def common_pack_type(*operand_types: Any) -> Any:
    """Return the one type of pack among the operands, or None if there is not exactly one."""
    pack_types = {operand for operand in operand_types if isinstance(operand, PackType)}
    return pack_types.pop() if len(pack_types) == 1 else None


def shuffle(builder: Any, first: Any, second: Any, order: Sequence[int]) -> Any:
    """Lay two vectors end to end, and make a new one of the items that `order` lists."""
    mask = ir.Constant(ir.VectorType(INT32, len(order)), list(order))
    return builder.shuffle_vector(first, second, mask)


def as_pack(context: Any, builder: Any, value: Any, value_type: Any, pack_type: PackType) -> Any:
    """Cast a scalar to the pack's type and repeat it in every lane. A pack is returned as it is."""
    if isinstance(value_type, PackType):
        return value
    empty = ir.Constant(context.get_value_type(pack_type), ir.Undefined)
    scalar = context.cast(builder, value, value_type, pack_type.dtype)
    in_first_lane = builder.insert_element(empty, scalar, INT32(0))
    return shuffle(builder, in_first_lane, empty, [0] * WIDTH)


def as_packs(context: Any, builder: Any, values: Any, value_types: Any) -> list[Any]:
    """Turn the scalars among some operands into packs of the same type as the others."""
    pack_type = common_pack_type(*value_types)
    assert pack_type is not None
    return [
        as_pack(context, builder, value, value_type, pack_type)
        for value, value_type in zip(values, value_types, strict=True)
    ]


def _define_operator(
    function: Any, emit: Callable[..., Any], result_type: PackType | None = None
) -> None:
    """Define a binary operator for two packs of one type, and for a pack and a scalar.

    `function` is the operator, such as `operator.add`, and `emit(builder, dtype, left, right)`
    writes its instruction. The result has the type of the pack, unless `result_type` is given.
    numba calls `_type` below when it infers types, and `_lower` when it generates code.
    """

    def type_of_result(left: Any, right: Any) -> Any:
        pack_type = common_pack_type(left, right)
        if pack_type is None:
            return None  # numba then tries the operator's other meanings
        return pack_type if result_type is None else result_type

    @type_callable(function)
    def _type(context: Any) -> Any:
        return type_of_result

    @lower_builtin(function, PackType, PackType)
    @lower_builtin(function, PackType, types.Number)
    @lower_builtin(function, types.Number, PackType)
    def _lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        dtype = common_pack_type(*signature.args).dtype
        left, right = as_packs(context, builder, values, signature.args)
        return emit(builder, dtype, left, right)


def _define_arithmetic(plain: Any, in_place: Any, *, integer: str = "", real: str = "") -> None:
    """Define a pair such as + and +=. `integer` and `real` name LLVM's instructions for it."""

    def emit(builder: Any, dtype: Any, left: Any, right: Any) -> Any:
        instruction = real if isinstance(dtype, types.Float) else integer
        return getattr(builder, instruction)(left, right)

    _define_operator(plain, emit)
    _define_operator(in_place, emit)


def _define_comparison(function: Any, symbol: str) -> None:
    def emit(builder: Any, dtype: Any, left: Any, right: Any) -> Any:
        if isinstance(dtype, types.Float):
            return builder.fcmp_ordered(symbol, left, right)  # false if either is NaN
        if dtype.signed:
            return builder.icmp_signed(symbol, left, right)
        return builder.icmp_unsigned(symbol, left, right)

    _define_operator(function, emit, result_type=PackType(types.boolean))


_define_arithmetic(operator.add, operator.iadd, integer="add", real="fadd")
_define_arithmetic(operator.sub, operator.isub, integer="sub", real="fsub")
_define_arithmetic(operator.mul, operator.imul, integer="mul", real="fmul")
_define_arithmetic(operator.truediv, operator.itruediv, real="fdiv")
_define_arithmetic(operator.and_, operator.iand, integer="and_")
_define_arithmetic(operator.or_, operator.ior, integer="or_")
_define_arithmetic(operator.xor, operator.ixor, integer="xor")
_define_arithmetic(operator.lshift, operator.ilshift, integer="shl")
_define_arithmetic(operator.rshift, operator.irshift, integer="lshr")  # shifts in zeros
_define_comparison(operator.lt, "<")
_define_comparison(operator.gt, ">")
_define_comparison(operator.eq, "==")
