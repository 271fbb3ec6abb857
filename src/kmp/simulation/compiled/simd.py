"""Vector (SIMD) operations, with which the kernel simulates `WIDTH` realisations at once.

A *pack* holds one number for each of those realisations, and each of its places is a *lane*.

- Packs have the operators + - * / & | ^ << >> < > ==, which work lane by lane. There is no unary
  minus, and >> always shifts in zeros.
- A scalar operand is cast to the pack's type, so a float32 pack never becomes float64. Mixing
  two types of pack needs an explicit `convert`.
- An `if` cannot act on single lanes. Compute both outcomes, and choose with `where`.
- Every operation is an exact integer one or a single IEEE rounding, so all processors give the
  same bits.

Each function is a numba intrinsic, which only compiled code can call. Its body runs during the
compilation, when each parameter holds its argument's *type*. It returns the call's signature,
`result_type(argument_types)`, so `pack(pack)` means "takes a pack, and returns one of that type".
It also returns a function `emit` that writes the LLVM instructions for the arguments' `values`.
Callers leave out the first parameter, which is numba's own.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from kmp.simulation.compiled.pack_type import (
    INT32,
    PackType,
    as_pack,
    as_packs,
    common_pack_type,
    shuffle,
)
from kmp.simulation.work import WIDTH

Pack: TypeAlias = Any  # for annotations; `PackType` is what numba sees
_Intrinsic: TypeAlias = tuple[Any, Callable[..., Any]]  # a signature, and its `emit`

# `shuffle(builder, a, b, order)` is like np.concatenate([a, b])[order]. These two orders give
# a0 b0 a2 b2 ... and a1 b1 a3 b3 ...
_WEAVE_EVEN = [lane if lane % 2 == 0 else WIDTH + lane - 1 for lane in range(WIDTH)]
_WEAVE_ODD = [item + 1 for item in _WEAVE_EVEN]


def _call_llvm(builder: Any, name: str, pack_type: PackType, operands: Any) -> Any:
    """Call one of LLVM's own functions on packs of floats."""
    function_type = ir.FunctionType(operands[0].type, [operand.type for operand in operands])
    full_name = f"llvm.{name}.v{WIDTH}f{pack_type.dtype.bitwidth}"
    function = cgutils.get_or_insert_function(builder.module, function_type, full_name)
    return builder.call(function, operands)


def _fence(builder: Any, pack_type: PackType, value: Any) -> Any:
    """Return a pack of floats unchanged, but keep the optimiser from seeing how it was made."""
    return _call_llvm(builder, "arithmetic.fence", pack_type, [value])


# Making and converting packs


@intrinsic
def full(_: Any, value: Any) -> _Intrinsic:
    """Make a pack with the same value in every lane."""
    pack_type = PackType(value)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return as_pack(context, builder, values[0], value, pack_type)

    return pack_type(value), emit


@intrinsic
def lane_numbers(_: Any) -> _Intrinsic:
    """Make the pack 0, 1, ... WIDTH - 1, as int32."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return ir.Constant(ir.VectorType(INT32, WIDTH), list(range(WIDTH)))

    return PackType(types.int32)(), emit


@intrinsic
def convert(_: Any, pack: Any, dtype: Any) -> _Intrinsic:
    """Give the same values another type. Integers widen as unsigned, and narrow to their low bits.

    Floats cannot be converted to integers.
    """
    old = pack.dtype
    new = dtype.instance_type
    if isinstance(old, types.Float):
        instruction = "fpext" if new.bitwidth > old.bitwidth else "fptrunc"
    elif isinstance(new, types.Float):
        instruction = "sitofp" if old.signed else "uitofp"
    else:
        instruction = "zext" if new.bitwidth > old.bitwidth else "trunc"

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cast = getattr(builder, instruction)
        return cast(values[0], context.get_value_type(signature.return_type))

    return PackType(new)(pack, dtype), emit


@intrinsic
def reinterpret(_: Any, pack: Any, dtype: Any) -> _Intrinsic:
    """Read the same bits as another type, as numpy's `view` does."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(signature.return_type))

    return PackType(dtype.instance_type)(pack, dtype), emit


# Lane by lane


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> _Intrinsic:
    """Return a * b + c with one rounding: a fused multiply-add."""
    pack_type = common_pack_type(a, b, c)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = as_packs(context, builder, values, signature.args)
        return _call_llvm(builder, "fma", pack_type, operands)

    return pack_type(a, b, c), emit


@intrinsic
def high_product(_: Any, pack: Any, factor: Any) -> _Intrinsic:
    """Return the upper 32 bits of the 64-bit product of a pack of uint32 and a scalar."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        half = WIDTH // 2
        wide_type = ir.VectorType(ir.IntType(64), half)
        factors = as_pack(context, builder, values[1], types.uint32, PackType(types.uint64))
        factors = shuffle(builder, factors, factors, range(half))

        # Two neighbouring lanes are read as one 64-bit item, so that they multiply in place.
        neighbours = builder.bitcast(values[0], wide_type)
        even_lanes = builder.and_(neighbours, ir.Constant(wide_type, [0xFFFFFFFF] * half))
        odd_lanes = builder.lshr(neighbours, ir.Constant(wide_type, [32] * half))
        even_products = builder.bitcast(builder.mul(even_lanes, factors), values[0].type)
        odd_products = builder.bitcast(builder.mul(odd_lanes, factors), values[0].type)

        # Read as 32-bit items again, the products have their upper halves at the odd places.
        return shuffle(builder, even_products, odd_products, _WEAVE_ODD)

    return pack(pack, types.uint32), emit


@intrinsic
def sqrt(_: Any, pack: Any) -> _Intrinsic:
    """Take the square root in each lane of a pack of floats."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _call_llvm(builder, "sqrt", pack, values)

    return pack(pack), emit


@intrinsic
def where(_: Any, condition: Any, yes: Any, no: Any) -> _Intrinsic:
    """Choose in each lane, as numpy's `where` does. One of the two choices must be a pack."""
    pack_type = common_pack_type(yes, no)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = as_packs(context, builder, values[1:], signature.args[1:])
        return builder.select(values[0], *choices)

    return pack_type(condition, yes, no), emit


@intrinsic
def bit_mask(_: Any, condition: Any) -> _Intrinsic:
    """Return 32 ones in the lanes where the condition holds, and 32 zeros in the others."""
    words_type = PackType(types.uint32)
    floats_type = PackType(types.float32)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.sext(values[0], context.get_value_type(words_type))
        # Hide that the mask came from a condition, or LLVM may rewrite `x & mask` as a `where`,
        # which is slow in `generator.suspend`. The fence takes only floats, hence the casts.
        as_floats = builder.bitcast(mask, context.get_value_type(floats_type))
        return builder.bitcast(_fence(builder, floats_type, as_floats), mask.type)

    return words_type(condition), emit


# Across the lanes


@intrinsic
def any_lane(_: Any, condition: Any) -> _Intrinsic:
    """Tell whether the condition holds in at least one lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits_type = ir.IntType(WIDTH)
        bits = builder.bitcast(values[0], bits_type)
        return builder.icmp_unsigned("!=", bits, bits_type(0))

    return types.boolean(condition), emit


@intrinsic
def total(_: Any, pack: Any) -> _Intrinsic:
    """Add up a pack of floats in a fixed order, by folding it in half again and again."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        folded = values[0]
        while folded.type.count > 1:
            half = folded.type.count // 2
            lower = shuffle(builder, folded, folded, range(half))
            upper = shuffle(builder, folded, folded, range(half, 2 * half))
            folded = builder.fadd(lower, upper)
        return builder.extract_element(folded, INT32(0))

    return pack.dtype(pack), emit


# Memory. Arrays are contiguous and one-dimensional, and no bound is checked.


@intrinsic
def load(_: Any, array: Any, index: Any) -> _Intrinsic:
    """Return array[index : index + WIDTH] as a pack."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items, start = values
        return builder.load(_address(context, builder, array, items, start, WIDTH), align=1)

    return PackType(array.dtype)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, pack: Any) -> _Intrinsic:
    """Set array[index : index + WIDTH] = pack."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        items, start, stored = values
        builder.store(stored, _address(context, builder, array, items, start, WIDTH), align=1)

    return types.void(array, types.intp, PackType(array.dtype)), emit


@intrinsic
def load_strided(_: Any, array: Any, index: Any, stride: Any) -> _Intrinsic:
    """Return array[index::stride][:WIDTH] as a pack."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items, position, step = values
        lanes = []
        for _ in range(WIDTH):
            address = _address(context, builder, array, items, position, count=1)
            lanes.append(builder.load(address, align=1))
            position = builder.add(position, step)
        return _concatenate(builder, lanes)

    return PackType(array.dtype)(array, types.intp, types.intp), emit


@intrinsic
def load_pairs(_: Any, array: Any, places: Any, index: Any) -> _Intrinsic:
    """Return the packs array[k] and array[k + 1], where k is places[index : index + WIDTH].

    Each lane loads its two items together. The processor's own indexed load (gather) is far slower.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _pair_addresses(context, builder, signature, values)
        pairs = [builder.load(address, align=1) for address in addresses]
        even_lanes = _concatenate(builder, pairs[0::2])  # left0 right0 left2 right2 ...
        odd_lanes = _concatenate(builder, pairs[1::2])  # left1 right1 left3 right3 ...
        left = shuffle(builder, even_lanes, odd_lanes, _WEAVE_EVEN)
        right = shuffle(builder, even_lanes, odd_lanes, _WEAVE_ODD)
        return context.make_tuple(builder, signature.return_type, [left, right])

    two_packs = types.UniTuple(PackType(array.dtype), 2)
    return two_packs(array, places, types.intp), emit


@intrinsic
def store_pairs(_: Any, array: Any, places: Any, index: Any, left: Any, right: Any) -> _Intrinsic:
    """Set array[k] = left and array[k + 1] = right, where k is places[index : index + WIDTH]."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lefts, rights = values[3:]
        even_lanes = shuffle(builder, lefts, rights, _WEAVE_EVEN)  # left0 right0 left2 right2 ...
        odd_lanes = shuffle(builder, lefts, rights, _WEAVE_ODD)  # left1 right1 left3 right3 ...
        # Without the fences LLVM folds these two wide shuffles into twice as many narrow ones.
        even_lanes = _fence(builder, left, even_lanes)
        odd_lanes = _fence(builder, left, odd_lanes)
        for lane, address in enumerate(_pair_addresses(context, builder, signature, values)):
            source = even_lanes if lane % 2 == 0 else odd_lanes
            start = lane - lane % 2
            pair = shuffle(builder, source, source, [start, start + 1])
            builder.store(pair, address, align=1)

    return types.void(array, places, types.intp, left, right), emit


@intrinsic
def watch(_: Any, array: Any) -> _Intrinsic:
    """Return array[0], read afresh each time because another thread may write it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first_item = context.make_array(array)(context, builder, values[0]).data
        return builder.load_atomic(first_item, "monotonic", align=array.dtype.bitwidth // 8)

    return array.dtype(array), emit


def _address(
    context: Any, builder: Any, array_type: Any, array: Any, index: Any, count: int
) -> Any:
    """Return a pointer to array[index : index + count], typed as one vector."""
    assert array_type.ndim == 1 and array_type.layout == "C"
    first_item = context.make_array(array_type)(context, builder, array).data
    vector_type = ir.VectorType(context.get_data_type(array_type.dtype), count)
    return builder.bitcast(builder.gep(first_item, [index]), vector_type.as_pointer())


def _pair_addresses(context: Any, builder: Any, signature: Any, values: Any) -> Iterator[Any]:
    """Yield each lane's pointer to array[k : k + 2], for `load_pairs` and `store_pairs`."""
    array_type, places_type = signature.args[:2]
    array, places, index = values[:3]
    first_place = context.make_array(places_type)(context, builder, places).data
    for lane in range(WIDTH):
        position = builder.add(index, index.type(lane))
        k = builder.load(builder.gep(first_place, [position]))
        yield _address(context, builder, array_type, array, builder.zext(k, index.type), count=2)


def _concatenate(builder: Any, vectors: list[Any]) -> Any:
    """Join vectors of equal length, two at a time. Their number must be a power of two."""
    while len(vectors) > 1:
        all_items = range(2 * vectors[0].type.count)
        vectors = [
            shuffle(builder, first, second, all_items)
            for first, second in zip(vectors[0::2], vectors[1::2], strict=True)
        ]
    return vectors[0]
