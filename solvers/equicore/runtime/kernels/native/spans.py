"""Arrays in compiled code: an address, a length and the size of an item.

Numba's own arrays are seven words long and test each index for its sign. These compile in far less time, and read as
64-bit integers, so each kernel is compiled once, whatever the width of its weights.
"""

import operator
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.extending import NativeValue, box, models, register_model, unbox

from equicore.runtime.kernels import prefetch
from equicore.runtime.kernels.native.declaring import INT32, INT64, call, declare

ADDRESS, LENGTH, ITEM_BYTES = range(3)
_ITEM_BYTES = {"uint8": (1,), "int32": (4,), "int64": (8,), "weights": (4, 8), "float64": (8,)}
_LAYOUT = ir.LiteralStructType([cgutils.voidptr_t, INT64, INT64])
_NUMBER_FORMATS = b"Bilqd"
_NATIVE_ORDERS = b"=<" if sys.byteorder == "little" else b"=>"
_CONTIGUOUS_WITH_FORMAT = 0x3C  # PyBUF_C_CONTIGUOUS | PyBUF_FORMAT
_BUFFER_ADDRESS, _BUFFER_BYTES, _BUFFER_ITEM_BYTES, _BUFFER_FORMAT, _BUFFER_WORDS = 0, 2, 3, 5, 10  # in Py_buffer


class Span(types.Type):  # type: ignore[misc]
    def __init__(self, items: str) -> None:
        self.items, self.sizes = items, _ITEM_BYTES[items]
        super().__init__(f"span_{items}")


@register_model(Span)
class _SpanModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Span) -> None:
        super().__init__(manager, kind, _LAYOUT)


def make_span(builder: Any, address: Any, length: Any, item_bytes: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, (address, length, item_bytes), _LAYOUT)


def at_item(builder: Any, kind: Span, span: Any, position: Any, emit: Callable[[Any], Any]) -> Any:
    """Emit code for a typed pointer to an item, once for each size that it may have. `emit` gives a value or None."""

    def emit_for(size: int) -> Any:
        items = builder.bitcast(builder.extract_value(span, ADDRESS), ir.IntType(8 * size).as_pointer())
        return emit(builder.gep(items, [position]))

    if len(kind.sizes) == 1:
        return emit_for(kind.sizes[0])
    is_narrow = builder.icmp_signed("==", builder.extract_value(span, ITEM_BYTES), INT64(kind.sizes[0]))
    return either(builder, is_narrow, lambda: emit_for(kind.sizes[0]), lambda: emit_for(kind.sizes[1]))


def check_bounds(context: Any, builder: Any, span: Any, first: Any, count: int) -> None:
    """With NUMBA_BOUNDSCHECK=1, raise unless the span has `count` items from `first` on."""
    if config.BOUNDSCHECK:
        is_beyond = builder.icmp_signed(">", builder.add(first, INT64(count)), builder.extract_value(span, LENGTH))
        with builder.if_then(builder.or_(is_beyond, builder.icmp_signed("<", first, INT64(0))), likely=False):
            context.call_conv.return_user_exc(builder, IndexError, ("a kernel left its array",))


def either(builder: Any, condition: Any, *emitters: Callable[[], Any]) -> Any:
    """The value of the first emitter if the condition holds, which is likely; and else of the second."""
    outcomes = []
    with builder.if_else(condition, likely=True) as branches:
        for branch, emit in zip(branches, emitters, strict=True):
            with branch:
                outcomes.append((emit(), builder.block))
    if outcomes[0][0] is None:
        return None
    joined = builder.phi(outcomes[0][0].type)
    for outcome in outcomes:
        joined.add_incoming(*outcome)
    return joined


def _offset(builder: Any, kind: Span, span: Any, position: Any) -> Any:
    size = INT64(kind.sizes[0]) if len(kind.sizes) == 1 else builder.extract_value(span, ITEM_BYTES)
    return builder.gep(builder.extract_value(span, ADDRESS), [builder.mul(position, size)])


@declare(len, types.int64, Span)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], LENGTH)


@declare(
    operator.getitem, lambda span, _: types.float64 if span.items == "float64" else types.int64, Span, types.Integer
)
def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    convert = {"uint8": builder.zext, "float64": builder.bitcast}.get(signature.args[0].items, builder.sext)
    check_bounds(context, builder, arguments[0], arguments[1], 1)
    result = context.get_value_type(signature.return_type)
    return at_item(
        builder, signature.args[0], arguments[0], arguments[1], lambda item: convert(builder.load(item), result)
    )


@declare(operator.setitem, types.none, Span, types.Integer, types.Integer)
@declare(operator.setitem, types.none, Span, types.Integer, types.Boolean)
def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    def write(item: Any) -> None:
        builder.store(builder.trunc(builder.zext(arguments[2], INT64), item.type.pointee), item)

    check_bounds(context, builder, arguments[0], arguments[1], 1)
    at_item(builder, signature.args[0], arguments[0], arguments[1], write)
    return context.get_dummy_value()


@declare(operator.getitem, lambda span, _: span, Span, types.SliceType)
def _slice(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    span, bounds = arguments[0], context.make_helper(builder, signature.args[1], arguments[1])
    check_bounds(context, builder, span, bounds.start, 0)
    length = builder.extract_value(span, LENGTH)
    stop = builder.select(builder.icmp_signed("<", bounds.stop, length), bounds.stop, length)
    span = builder.insert_value(span, _offset(builder, signature.args[0], span, bounds.start), ADDRESS)
    return builder.insert_value(span, builder.sub(stop, bounds.start), LENGTH)


@declare(prefetch, types.none, Span, types.Integer)
def _prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    emit_prefetch(builder, _offset(builder, signature.args[0], *arguments))
    return context.get_dummy_value()


def emit_prefetch(builder: Any, address: Any) -> None:
    read, keep_in_all_caches, data_cache = INT32(0), INT32(3), INT32(1)
    call(builder, "llvm.prefetch.p0", ir.VoidType(), address, read, keep_in_all_caches, data_cache)


def _from_python(kind: Span, array: Any, c: Any) -> Any:
    """Anything but contiguous numbers of the right size raises. The caller keeps the array alive."""
    builder = c.builder
    span = cgutils.alloca_once(builder, _LAYOUT)
    is_unfit = builder.not_(builder.call(_reader(builder.module), [array, span]))
    with builder.if_then(builder.not_(is_unfit)):
        size = builder.extract_value(builder.load(span), ITEM_BYTES)
        with builder.if_then(builder.not_(_is_among(builder, size, kind.sizes)), likely=False):
            c.pyapi.err_set_string("PyExc_TypeError", f"a kernel expected an array of {kind.items}")
    return NativeValue(builder.load(span), is_error=c.pyapi.c_api_error())


def _reader(module: Any) -> Any:
    """A function that fills in a span from a Python buffer. It gives the item size 0 to all but numbers."""
    kind = ir.FunctionType(ir.IntType(1), [cgutils.voidptr_t, _LAYOUT.as_pointer()])
    function = cgutils.get_or_insert_function(module, kind, "equicore_read_span")
    if function.is_declaration:
        function.linkage = "internal"
        function.attributes.add("noinline")
        builder, (array, span) = ir.IRBuilder(function.append_basic_block()), function.args
        buffer = builder.alloca(INT64, _BUFFER_WORDS)
        status = call(builder, "PyObject_GetBuffer", INT32, array, buffer, INT32(_CONTIGUOUS_WITH_FORMAT))
        with builder.if_then(cgutils.is_not_null(builder, status)):
            builder.ret(cgutils.false_bit)
        address, length, size, letters = (
            builder.load(builder.gep(buffer, [INT64(word)]))
            for word in (_BUFFER_ADDRESS, _BUFFER_BYTES, _BUFFER_ITEM_BYTES, _BUFFER_FORMAT)
        )
        is_number = _is_native_number(builder, builder.inttoptr(letters, cgutils.voidptr_t))
        fields = builder.inttoptr(address, cgutils.voidptr_t), builder.udiv(length, size)
        builder.store(make_span(builder, *fields, builder.select(is_number, size, INT64(0))), span)
        call(builder, "PyBuffer_Release", ir.VoidType(), buffer)
        builder.ret(cgutils.true_bit)
    return function


def _is_native_number(builder: Any, letters: Any) -> Any:
    """A buffer's format is one letter, which may follow a sign for the byte order."""
    skipped = builder.zext(_is_among(builder, builder.load(letters), _NATIVE_ORDERS), INT64)
    return _is_among(builder, builder.load(builder.gep(letters, [skipped])), _NUMBER_FORMATS)


def _is_among(builder: Any, value: Any, choices: Any) -> Any:
    found = cgutils.false_bit
    for choice in choices:
        found = builder.or_(found, builder.icmp_unsigned("==", value, value.type(choice)))
    return found


def _to_python(kind: Span, span: Any, c: Any) -> Any:
    """A list of the three fields, which the workspace turns into an array."""
    address, length, size = (c.builder.extract_value(span, field) for field in (ADDRESS, LENGTH, ITEM_BYTES))
    fields = c.pyapi.list_new(INT64(3))
    for at, field in enumerate((c.builder.ptrtoint(address, INT64), length, size)):
        c.pyapi.list_setitem(fields, INT64(at), c.pyapi.long_from_longlong(field))
    return fields


unbox(Span)(_from_python)
box(Span)(_to_python)
