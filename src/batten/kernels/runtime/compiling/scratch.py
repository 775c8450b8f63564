"""The LLVM code for `runtime.scratch`: making a scratch array, and indexing it."""

import operator
from typing import Any

from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from batten.kernels.runtime.compiling.lanes import FLOAT_LANES, LanesType, convert


class _ScratchType(types.Type):  # type: ignore[misc]
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Scratch({item})")


@register_model(_ScratchType)
class _ScratchModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _ScratchType) -> None:
        super().__init__(
            manager, kind, [("items", types.CPointer(kind.item)), ("size", types.intp)]
        )


def _define_scratch(_: Any, model: Any, size: Any) -> Any:
    if not isinstance(size, types.IntegerLiteral):
        return None
    kind = _ScratchType(FLOAT_LANES if isinstance(model, LanesType) else types.float64)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        made = cgutils.create_struct_proxy(kind)(context, builder)
        with builder.goto_entry_block():  # Made once, even if asked for inside a loop.
            items = builder.alloca(context.get_value_type(kind.item), size.literal_value)
        made.items, made.size = items, context.get_constant(types.intp, size.literal_value)
        return made._getvalue()

    return kind(model, size), emit


scratch: Any = intrinsic(prefer_literal=True)(_define_scratch)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    held = cgutils.create_struct_proxy(signature.args[0])(context, builder, value=values[0])
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, held.size)
    return builder.gep(held.items, [index], inbounds=True)


def _type_of_item(held: Any, index: Any) -> Any:
    return held.item if isinstance(held, _ScratchType) else None


def _type_of_store(held: Any, index: Any, value: Any) -> Any:
    return types.none if isinstance(held, _ScratchType) else None


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values))


def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    item = convert(context, builder, values[2], signature.args[2], signature.args[0].item)
    builder.store(item, _address(context, builder, signature, values))
    return context.get_dummy_value()


type_callable(operator.getitem)(lambda _: _type_of_item)
type_callable(operator.setitem)(lambda _: _type_of_store)
lower_builtin(operator.getitem, _ScratchType, types.Integer)(_load)
lower_builtin(operator.setitem, _ScratchType, types.Integer, types.Any)(_store)
