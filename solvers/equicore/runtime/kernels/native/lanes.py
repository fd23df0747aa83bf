"""Lanes as LLVM vectors, which it cuts to the width that the processor has."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from equicore.runtime.kernels import lanes
from equicore.runtime.kernels.lanes import LANES
from equicore.runtime.kernels.native.declaring import INT32, INT64, call, declare
from equicore.runtime.kernels.native.spans import LENGTH, Span, at_item, check_bounds, either, emit_prefetch

_CACHE_LINE, _LOOKAHEAD = 64, 4096  # bytes
_VECTOR = ir.VectorType(INT64, LANES)
_ARITHMETIC = {operator.add: "add", operator.sub: "sub", operator.mul: "mul", operator.and_: "and_"}
_COMPARISONS = {operator.lt: "<", operator.le: "<=", operator.eq: "==", operator.ne: "!=", operator.gt: ">"}


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(f"lanes{bits}")


@register_model(Vector)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.IntType(kind.bits), LANES))


_AMOUNTS, _MASK = Vector(64), Vector(1)


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    first = builder.insert_element(_VECTOR(None), value, INT32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INT32, LANES)(None))


def _declare_operator(function: Any) -> None:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        one, other = arguments[0], _spread(builder, arguments[1])
        if function in _COMPARISONS:
            return builder.icmp_signed(_COMPARISONS[function], one, other)
        return getattr(builder, _ARITHMETIC[function])(one, other)

    declare(function, _MASK if function in _COMPARISONS else lambda one, _: one, Vector, types.Type)(emit)


for _function in (*_ARITHMETIC, *_COMPARISONS):
    _declare_operator(_function)


@declare(lanes.load_whole, _AMOUNTS, Span, types.Integer)
def _load_whole(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    def load(item: Any) -> Any:
        vector, size = ir.VectorType(item.type.pointee, LANES), item.type.pointee.width // 8
        if signature.args[0].items == "weights":  # these come from memory, and are read in order
            for line in range(0, size * LANES, _CACHE_LINE):
                emit_prefetch(builder, cgutils.pointer_add(builder, item, _LOOKAHEAD + line, cgutils.voidptr_t))
        return builder.sext(builder.load(builder.bitcast(item, vector.as_pointer()), align=size), _VECTOR)

    check_bounds(context, builder, arguments[0], arguments[1], LANES)
    return at_item(builder, signature.args[0], arguments[0], arguments[1], load)


@declare(lanes.load, _AMOUNTS, Span, types.Integer)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    remaining = builder.sub(builder.extract_value(arguments[0], LENGTH), arguments[1])
    inside = builder.icmp_signed("<", _VECTOR(list(range(LANES))), _spread(builder, remaining))

    def load(item: Any) -> Any:
        vector, size = ir.VectorType(item.type.pointee, LANES), item.type.pointee.width // 8
        name, address = f"llvm.masked.load.v{LANES}{vector.element}.p0", builder.bitcast(item, vector.as_pointer())
        return builder.sext(call(builder, name, vector, address, INT32(size), inside, vector(None)), _VECTOR)

    return either(
        builder,
        builder.icmp_signed(">=", remaining, INT64(LANES)),
        lambda: _load_whole(context, builder, signature, arguments),
        lambda: at_item(builder, signature.args[0], arguments[0], arguments[1], load),
    )


@declare(lanes.store, types.none, Span, types.Integer, Vector)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    def store(item: Any) -> None:
        vector, size = ir.VectorType(item.type.pointee, LANES), item.type.pointee.width // 8
        builder.store(builder.trunc(arguments[2], vector), builder.bitcast(item, vector.as_pointer()), align=size)

    check_bounds(context, builder, arguments[0], arguments[1], LANES)
    at_item(builder, signature.args[0], arguments[0], arguments[1], store)
    return context.get_dummy_value()


@declare(lanes.repeated, _AMOUNTS, types.Integer)
def _repeated(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _spread(builder, arguments[0])


@declare(lanes.choose, _AMOUNTS, Vector, Vector, Vector)
def _choose(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.select(*arguments)


@declare(lanes.greater, _AMOUNTS, Vector, Vector)
def _greater(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.select(builder.icmp_signed(">", *arguments), *arguments)


@declare(lanes.highest, types.int64, Vector)
def _highest(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return call(builder, f"llvm.vector.reduce.smax.v{LANES}i64", INT64, arguments[0])


@declare(lanes.bits, types.int64, Vector)
def _bits(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.zext(builder.bitcast(arguments[0], ir.IntType(LANES)), INT64)


@declare(lanes.lowest_bit, types.int64, types.Integer)
def _lowest_bit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], ir.IntType(1)(1))


@declare(lanes.bit_count, types.int64, types.Integer)
def _bit_count(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.ctpop(arguments[0])


@declare(lanes.floor, types.float64, types.Float)
def _floor(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return call(builder, "llvm.floor.f64", arguments[0].type, arguments[0])
