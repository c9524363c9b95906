"""Vector instructions for the kernels. They are plain LLVM, which fits them to the host's registers.

Numba's bounds checks cannot see these, so they make their own when NUMBA_BOUNDSCHECK is set.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.registry import cpu_target
from numba.cpython.unsafe.numbers import trailing_zeros as trailing_zeros
from numba.extending import intrinsic

WINDOW = 64
"""Periods in one vector of bytes."""
ALIGNMENT = 1 if "+avx512bw" in cpu_target.target_context.codegen().magic_tuple()[2] else 32
"""Without AVX-512 it pays to start windows at multiples of this: a load then takes its bytes straight from
the last task's store."""
BLOCK = 32
"""Periods in a block, which holds so many bytes for each of four resources in turn."""
STRIP = 128
"""Bytes that `bytes_apart` compares."""
QUAD = 4
"""Resources that are tested together."""

_WORD = ir.IntType(64)


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, offset: Any, lanes: int) -> Any:
    """A pointer to `lanes` elements of a flat array, as one vector."""
    parts = context.make_array(array_type)(context, builder, array)
    if config.BOUNDSCHECK:
        for index in (offset, builder.add(offset, _WORD(lanes - 1))):
            cgutils.do_boundscheck(context, builder, index, parts.nitems)
    vector = ir.VectorType(context.get_data_type(array_type.dtype), lanes)
    return builder.bitcast(builder.gep(parts.data, [offset]), vector.as_pointer()), vector


def _load(builder: Any, pointer: Any, vector: Any) -> Any:
    return builder.load(pointer, align=1, typ=vector)


def _splat(builder: Any, value: Any, vector: Any) -> Any:
    one = builder.insert_element(ir.Constant(vector, ir.Undefined), value, ir.IntType(32)(0))
    lanes = ir.Constant(ir.VectorType(ir.IntType(32), vector.count), [0] * vector.count)
    return builder.shuffle_vector(one, one, lanes)


def _excess(builder: Any, left: Any, right: Any) -> Any:
    """max(left - right, 0) in each byte."""
    kind = ir.FunctionType(left.type, [left.type] * 2)
    subtract = cgutils.get_or_insert_function(builder.module, kind, f"llvm.usub.sat.v{left.type.count}i8")
    return builder.call(subtract, [left, right])


def _rows(context: Any, builder: Any, signature: Any, args: Any) -> Iterator[tuple[Any, Any, Any]]:
    """For each of a quad's demands: the pointer to its window, the window, and its units in every byte."""
    demands, vector = _pointer(context, builder, signature.args[2], args[2], args[3], 2 * QUAD)
    word = vector.element
    first = builder.bitcast(demands, word.as_pointer())
    fields = [builder.load(builder.gep(first, [_WORD(field)]), typ=word) for field in range(2 * QUAD)]
    for row, units in zip(fields[:QUAD], fields[QUAD:], strict=True):
        offset = builder.add(args[1], builder.zext(row, _WORD))
        pointer, window = _pointer(context, builder, signature.args[0], args[0], offset, WINDOW)
        repeated = _splat(builder, units, ir.VectorType(word, WINDOW // 4))
        yield pointer, _load(builder, pointer, window), builder.bitcast(repeated, window)


def _all_fit(builder: Any, rows: Iterable[tuple[Any, Any, Any]]) -> Any:
    """One comparison of the joined shortfalls has half the latency of four chained ones."""
    shortfalls = [_excess(builder, need, have) for _, have, need in rows]
    joined = builder.or_(builder.or_(*shortfalls[:2]), builder.or_(*shortfalls[2:]))
    return builder.icmp_unsigned("==", joined, ir.Constant(joined.type, None))


def _window_fits(_: Any, free: Any, start: Any, demands: Any, at: Any) -> Any:
    """Bit t is set where four demands all fit in period start + t.

    `demands[at:]` holds the offsets of four rows of `free`, then four amounts, each repeated in four bytes.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(_all_fit(builder, _rows(context, builder, signature, args)), _WORD)

    return types.uint64(free, types.int64, demands, types.int64), emit


def _window_take(_: Any, free: Any, start: Any, demands: Any, at: Any, periods: Any) -> Any:
    """Subtract four demands, of different rows, in period start + t wherever bit t of `periods` is set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        chosen = builder.bitcast(args[4], ir.VectorType(ir.IntType(1), WINDOW))
        for pointer, have, need in list(_rows(context, builder, signature, args)):
            builder.store(builder.select(chosen, builder.sub(have, need), have), pointer, align=1)

    return types.void(free, types.int64, demands, types.int64, types.uint64), emit


def _block_rows(
    context: Any, builder: Any, signature: Any, args: Any
) -> Iterator[list[tuple[Any, Any, Any]]]:
    """`_rows` for each of two blocks."""
    needs = []
    for resource in range(QUAD):
        pointer, word = _pointer(
            context, builder, signature.args[2], args[2], builder.add(args[3], _WORD(resource)), 1
        )
        units = builder.load(builder.bitcast(pointer, word.element.as_pointer()), typ=word.element)
        needs.append(_splat(builder, units, ir.VectorType(word.element, BLOCK // 4)))
    for block in range(WINDOW // BLOCK):
        rows = []
        for resource, need in enumerate(needs):
            offset = builder.add(args[1], _WORD((block * QUAD + resource) * BLOCK))
            pointer, row = _pointer(context, builder, signature.args[0], args[0], offset, BLOCK)
            rows.append((pointer, _load(builder, pointer, row), builder.bitcast(need, row)))
        yield rows


def _blocks_fit(_: Any, free: Any, offset: Any, demands: Any, at: Any) -> Any:
    """Bit t is set where four demands all fit in period t of the two blocks from `free[offset]` on.

    `demands[at:]` holds four amounts, each repeated in four bytes.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = _WORD(0)
        for block, rows in enumerate(_block_rows(context, builder, signature, args)):
            half = builder.bitcast(_all_fit(builder, rows), ir.IntType(BLOCK))
            bits = builder.or_(bits, builder.shl(builder.zext(half, _WORD), _WORD(block * BLOCK)))
        return bits

    return types.uint64(free, types.int64, demands, types.int64), emit


def _blocks_take(_: Any, free: Any, offset: Any, demands: Any, at: Any, masks: Any, mask_at: Any) -> Any:
    """Subtract four demands in period t of two blocks, wherever `masks[mask_at + t]` is 255 and not 0."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        for block, rows in enumerate(list(_block_rows(context, builder, signature, args))):
            place = builder.add(args[5], _WORD(block * BLOCK))
            mask = _load(builder, *_pointer(context, builder, signature.args[4], args[4], place, BLOCK))
            for pointer, have, need in rows:
                builder.store(builder.sub(have, builder.and_(need, mask)), pointer, align=1)

    return types.void(free, types.int64, demands, types.int64, masks, types.int64), emit


def _bytes_apart(_: Any, left: Any, right: Any, at: Any) -> Any:
    """The summed absolute difference of STRIP bytes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        one, other = (
            _load(builder, *_pointer(context, builder, kind, array, args[2], STRIP))
            for kind, array in zip(signature.args[:2], args[:2], strict=True)
        )
        apart = builder.or_(_excess(builder, one, other), _excess(builder, other, one))
        wide = ir.VectorType(_WORD, STRIP)
        kind = ir.FunctionType(_WORD, [wide])
        total = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.add.v{STRIP}i64")
        return builder.call(total, [builder.zext(apart, wide)])

    return types.int64(left, right, types.int64), emit


def _quads(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The pointer to the first array's quad, and the values of both arrays' quads."""
    left, vector = _pointer(context, builder, signature.args[0], args[0], args[1], QUAD)
    right, _ = _pointer(context, builder, signature.args[2], args[2], args[3], QUAD)
    return left, _load(builder, left, vector), _load(builder, right, vector)


def _quad_fits(_: Any, free: Any, offset: Any, units: Any, at: Any) -> Any:
    """Whether free[offset + r] >= units[at + r] for four resources."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        _, have, need = _quads(context, builder, signature, args)
        short = builder.bitcast(builder.icmp_signed("<", have, need), ir.IntType(QUAD))
        return builder.icmp_unsigned("==", short, ir.IntType(QUAD)(0))

    return types.boolean(free, types.int64, units, types.int64), emit


def _quad_take(_: Any, free: Any, offset: Any, units: Any, at: Any) -> Any:
    """Subtract units[at + r] from free[offset + r] for four resources."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer, have, need = _quads(context, builder, signature, args)
        builder.store(builder.sub(have, need), pointer, align=1)

    return types.void(free, types.int64, units, types.int64), emit


def _quad_copy(_: Any, target: Any, offset: Any, source: Any, at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer, _, values = _quads(context, builder, signature, args)
        builder.store(values, pointer, align=1)

    return types.void(target, types.int64, source, types.int64), emit


def _choose(_: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen if condition else otherwise`, without a branch that the processor would mispredict."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        selected = builder.select(*args)
        selected.set_metadata("unpredictable", builder.module.add_metadata([]))
        return selected

    return types.int64(types.boolean, types.int64, types.int64), emit


window_fits = intrinsic(_window_fits)
window_take = intrinsic(_window_take)
blocks_fit = intrinsic(_blocks_fit)
blocks_take = intrinsic(_blocks_take)
bytes_apart = intrinsic(_bytes_apart)
quad_fits = intrinsic(_quad_fits)
quad_take = intrinsic(_quad_take)
quad_copy = intrinsic(_quad_copy)
choose = intrinsic(_choose)
