"""Structs: mutable state that routines pass as one pointer.

A named tuple is passed field by field, seven words to an array, so a kernel with much state is slow both to
compile and to call. A struct's fields are 64-bit integers, arrays and other structs. Python sees the same
memory under the same names, so routines still run as plain Python.
"""

import operator
from functools import partial
from typing import Any, Protocol, TypeVar, get_args

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.typing import signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

Item = TypeVar("Item")
_WORD = ir.IntType(64)
_POINTER = _WORD.as_pointer()


class Array(Protocol[Item]):
    """A field with integers or rows. In Python it is a NumPy array. No index may be negative."""

    def __getitem__(self, index: int, /) -> Item: ...
    def __setitem__(self, index: int, item: Item, /) -> None: ...
    def __len__(self) -> int: ...


class Row:
    """An item of an array, whose annotations name its integer fields."""

    @classmethod
    def table(cls, count: int, **columns: Any) -> Any:
        """So many rows, with zeros in the columns that are not given."""
        table = np.zeros(count, [(name, np.int64) for name in cls.__annotations__])
        for name, column in columns.items():
            table[name] = column
        return table.view(np.recarray)

    @classmethod
    def room(cls, count: int) -> Any:
        """So many rows that are not yet set. Until they are, they cost neither time nor memory."""
        return np.empty(count, [(name, np.int64) for name in cls.__annotations__]).view(np.recarray)


class Struct:
    """A subclass's annotations name its fields. Integers start at 0; the others are given, and stay."""

    def __init_subclass__(cls) -> None:
        for name, (offset, kind) in _layout(cls).items():
            if kind is int:
                setattr(cls, name, _integer_field(offset))
        cls._numba_type_ = _StructType(cls)  # type: ignore[attr-defined]

    def __init__(self, **fields: Any) -> None:
        layout = _layout(type(self))
        self._words = np.zeros(2 * len(layout), np.int64)
        self._address = self._words.ctypes.data
        for name, (offset, kind) in layout.items():
            value = fields.pop(name, 0) if kind is int else fields.pop(name)
            if _is_array(kind):
                value = np.ascontiguousarray(value, np.int64) if get_args(kind)[0] is int else value
                self._words[offset : offset + 2] = value.ctypes.data, len(value)
            elif kind is not int:
                self._words[offset] = value._address
            setattr(self, name, value)
        if fields:
            raise TypeError(f"{type(self).__name__} has no field {next(iter(fields))}.")

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is made from the fields, since the addresses would be the original's."""
        return partial(type(self), **{name: getattr(self, name) for name in _layout(type(self))}), ()


def _is_array(kind: Any) -> bool:
    return getattr(kind, "__origin__", None) is Array


def _integer_field(offset: int) -> property:
    return property(lambda self: self._words.item(offset), lambda self, value: self._words.put(offset, value))


def _layout(owner: Any) -> dict[str, tuple[int, Any]]:
    """Each field's offset in words, and its annotation. An array takes two: its address and its length."""
    layout, offset = {}, 0
    for name, kind in owner.__annotations__.items():
        layout[name] = offset, kind
        offset += 2 if _is_array(kind) else 1
    return layout


class _StructType(types.Type):  # type: ignore[misc]
    """A pointer to a struct or a row."""

    def __init__(self, owner: type) -> None:
        self.owner = owner
        super().__init__(owner.__name__)

    @property
    def key(self) -> type:
        return self.owner


class _ArrayType(types.Type):  # type: ignore[misc]
    """A pointer to an array's address and length."""

    def __init__(self, item: type) -> None:
        self.item = item
        super().__init__(f"{item.__name__}s")

    @property
    def key(self) -> type:
        return self.item


@register_model(_StructType)
@register_model(_ArrayType)
class _PointerModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _POINTER)


def _numba_type(kind: Any) -> Any:
    if kind is int:
        return types.int64
    return _ArrayType(get_args(kind)[0]) if _is_array(kind) else _StructType(kind)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> Any:
        field = _layout(struct.owner).get(name)
        return field and _numba_type(field[1])


def _type_array_operation(operation: Any, typer: Any) -> None:
    def generic(_: Any, arguments: Any, __: Any) -> Any:
        return typer(arguments[0]) if arguments and isinstance(arguments[0], _ArrayType) else None

    infer_global(operation)(type("ArrayOperation", (AbstractTemplate,), {"generic": generic}))


_type_array_operation(operator.getitem, lambda array: signature(_numba_type(array.item), array, types.int64))
_type_array_operation(operator.setitem, lambda array: signature(types.none, array, types.int64, types.int64))
_type_array_operation(len, lambda array: signature(types.int64, array))


def _tagged(builder: Any, access: Any, name: str) -> Any:
    """Tell LLVM that fields of different names never overlap, so that it keeps them in registers."""
    module = builder.module
    kind = module.add_metadata([name, module.add_metadata(["struct"]), _WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, _WORD(0)]))
    return access


def _load_pointer(builder: Any, place: Any) -> Any:
    return _tagged(builder, builder.load(builder.bitcast(place, _POINTER.as_pointer())), "pointer")


@lower_getattr_generic(_StructType)  # type: ignore[untyped-decorator]
def _get_field(context: Any, builder: Any, struct: _StructType, pointer: Any, name: str) -> Any:
    offset, kind = _layout(struct.owner)[name]
    place = builder.gep(pointer, [_WORD(offset)])
    if kind is int:
        return _tagged(builder, builder.load(place), f"{struct}.{name}")
    return place if _is_array(kind) else _load_pointer(builder, place)


@lower_setattr_generic(_StructType)  # type: ignore[untyped-decorator]
def _set_field(context: Any, builder: Any, call: Any, arguments: Any, name: str) -> None:
    struct, given = call.args
    place = builder.gep(arguments[0], [_WORD(_layout(struct.owner)[name][0])])
    value = context.cast(builder, arguments[1], given, types.int64)
    _tagged(builder, builder.store(value, place), f"{struct}.{name}")


@lower_builtin(len, _ArrayType)  # type: ignore[untyped-decorator]
def _length(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return _tagged(builder, builder.load(builder.gep(arguments[0], [_WORD(1)])), "length")


def _item_place(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    item, (array, index) = call.args[0].item, arguments[:2]
    if config.BOUNDSCHECK:
        cgutils.do_boundscheck(context, builder, index, _length(context, builder, call, arguments))
    width = 1 if item is int else len(_layout(item))
    return builder.gep(_load_pointer(builder, array), [builder.mul(index, _WORD(width))])


@lower_builtin(operator.getitem, _ArrayType, types.int64)  # type: ignore[untyped-decorator]
def _get_item(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    place = _item_place(context, builder, call, arguments)
    return _tagged(builder, builder.load(place), "item") if call.args[0].item is int else place


@lower_builtin(operator.setitem, _ArrayType, types.int64, types.int64)  # type: ignore[untyped-decorator]
def _set_item(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    _tagged(builder, builder.store(arguments[2], _item_place(context, builder, call, arguments)), "item")
    return context.get_dummy_value()


@unbox(_StructType)  # type: ignore[untyped-decorator]
def _unbox(struct: _StructType, value: Any, unboxer: Any) -> Any:
    address = unboxer.pyapi.object_getattr_string(value, "_address")
    pointer = unboxer.builder.bitcast(unboxer.pyapi.long_as_voidptr(address), _POINTER)
    unboxer.pyapi.decref(address)
    return NativeValue(pointer)
