"""Pass a named tuple of arrays to compiled code as one pointer.

Numba passes it field by field, seven words to an array, and writes out that packing at every call, which is
most of what it would spend on our kernels. A bundle is laid out once, when Python calls the kernel. Routines
read its fields by name or by unpacking, as they would the tuple's.
"""

from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import NativeValue, lower_builtin, lower_getattr_generic, models, register_model, unbox

_WORD = ir.IntType(64)


class Bundle(types.NamedTuple):  # type: ignore[misc]
    """The type of such a tuple. Its value points at its fields; a bundle among them lies in line."""


def bundled(kind: Any) -> Any:
    """The type under which a kernel takes an argument of this type."""
    if not isinstance(kind, types.BaseNamedTuple):
        return kind
    fields = [bundled(field) for field in kind]
    holds_arrays = any(isinstance(field, (types.Array, Bundle)) for field in fields)
    return Bundle(fields, kind.instance_class) if holds_arrays else kind


@register_model(Bundle)
class _BundleModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Bundle) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@cache
def _words(context: Any, kind: Any) -> int:
    if isinstance(kind, Bundle):
        return sum(_words(context, field) for field in kind)
    return int(-(-context.get_abi_sizeof(context.get_value_type(kind)) // 8))


def _field_place(context: Any, builder: Any, kind: Bundle, pointer: Any, index: int) -> Any:
    offset = sum(_words(context, field) for field in kind.types[:index])
    place = builder.gep(pointer, [_WORD(offset)], inbounds=True)
    if isinstance(kind[index], Bundle):
        return place
    return builder.bitcast(place, context.get_value_type(kind[index]).as_pointer())


def _field(context: Any, builder: Any, kind: Bundle, pointer: Any, index: int) -> Any:
    place = _field_place(context, builder, kind, pointer, index)
    if isinstance(kind[index], Bundle):
        return place
    # Marked as constant memory, so that a store to an array does not make LLVM load the field again.
    module, value = builder.module, builder.load(place)
    constant = module.add_metadata(["field", module.add_metadata(["bundle"]), _WORD(0)])
    value.set_metadata("tbaa", module.add_metadata([constant, constant, _WORD(0), _WORD(1)]))
    return value


@lower_getattr_generic(Bundle)  # type: ignore[untyped-decorator]
def _by_name(context: Any, builder: Any, kind: Bundle, pointer: Any, name: str) -> Any:
    return _field(context, builder, kind, pointer, kind.fields.index(name))


@lower_builtin("static_getitem", Bundle, types.IntegerLiteral)  # type: ignore[untyped-decorator]
def _by_position(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return _field(context, builder, call.args[0], arguments[0], arguments[1] % len(call.args[0]))


@unbox(Bundle)  # type: ignore[untyped-decorator]
def _unbox(kind: Bundle, value: Any, unboxer: Any) -> Any:
    """The dispatcher has checked the types, so nothing here can fail."""
    # Unoptimised, the wrapper compiles quickly, and LLVM cannot drop its stores to the "constant" memory.
    for attribute in ("noinline", "optnone"):
        unboxer.builder.function.attributes.add(attribute)
    pointer = cgutils.alloca_once(unboxer.builder, _WORD, size=_words(unboxer.context, kind))
    _fill(kind, value, pointer, unboxer)
    return NativeValue(pointer)


def _fill(kind: Bundle, value: Any, pointer: Any, unboxer: Any) -> None:
    builder, api = unboxer.builder, unboxer.pyapi
    for index, field in enumerate(kind):
        item = api.tuple_getitem(value, index)
        place = _field_place(unboxer.context, builder, kind, pointer, index)
        if isinstance(field, Bundle):
            _fill(field, item, place, unboxer)
        elif isinstance(field, types.Array):
            api.numba_array_adaptor(item, builder.bitcast(place, api.voidptr))
        else:
            builder.store(unboxer.unbox(field, item).value, place)
