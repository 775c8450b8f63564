"""The LLVM code for each word of `runtime.lanes`, and for arithmetic on lanes."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from batten.arrays import WIDTH


class LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Lanes({item})")


FLOAT_LANES, _INTEGER_LANES = LanesType(types.float64), LanesType(types.int64)
_POSITIONS = ir.VectorType(ir.IntType(64), WIDTH)(list(range(WIDTH)))


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: LanesType) -> None:
        item = manager.lookup(kind.item).get_value_type()
        super().__init__(manager, kind, ir.VectorType(item, WIDTH))


def _emitted(define: Callable[..., Any]) -> Callable[..., Any]:
    """A function of compiled code, from one that maps argument types to a signature and code."""
    made: Callable[..., Any] = intrinsic(define)
    return made


def _pack(builder: Any, items: list[Any]) -> Any:
    vector = ir.Constant(ir.VectorType(items[0].type, WIDTH), ir.Undefined)
    for position, item in enumerate(items):
        vector = builder.insert_element(vector, item, cgutils.int32_t(position))
    return vector


def _unpack(builder: Any, vector: Any) -> list[Any]:
    return [builder.extract_element(vector, cgutils.int32_t(i)) for i in range(WIDTH)]


def convert(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    """Emit a conversion, which copies a single number into every lane."""
    if not isinstance(wanted, LanesType):
        return context.cast(builder, value, kind, wanted)
    if not isinstance(kind, LanesType):
        return _pack(builder, [context.cast(builder, value, kind, wanted.item)] * WIDTH)
    if kind == wanted:
        return value
    change = builder.sitofp if wanted == FLOAT_LANES else builder.fptosi
    return change(value, context.get_value_type(wanted))


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    pairs = zip(values, signature.args, strict=True)
    return [convert(context, builder, *pair, signature.return_type) for pair in pairs]


def _define_operator(operations: tuple[Any, ...], on_floats: str, on_integers: str | None) -> None:
    def result(left: Any, right: Any) -> Any:
        kinds = (left, right)
        items = [kind.item if isinstance(kind, LanesType) else kind for kind in kinds]
        if tuple(items) == kinds or not all(isinstance(item, types.Number) for item in items):
            return None
        stays_whole = on_integers and all(isinstance(item, types.Integer) for item in items)
        return _INTEGER_LANES if stays_whole else FLOAT_LANES

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        name = on_floats if signature.return_type == FLOAT_LANES else on_integers
        return getattr(builder, str(name))(*_operands(context, builder, signature, values))

    for operation in operations:
        type_callable(operation)(lambda _: result)
        for pair in (LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType):
            lower_builtin(operation, *pair)(emit)


_define_operator((operator.add, operator.iadd), "fadd", "add")
_define_operator((operator.sub, operator.isub), "fsub", "sub")
_define_operator((operator.mul, operator.imul), "fmul", "mul")
_define_operator((operator.truediv, operator.itruediv), "fdiv", None)


def _llvm_function(name: str, *kinds: Any) -> Any:
    """Signature and code of one of LLVM's own functions, on floats or, if any is, on lanes."""
    wide = any(isinstance(kind, LanesType) for kind in kinds)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = _operands(context, builder, signature, values)
        shape = ir.FunctionType(operands[0].type, [operand.type for operand in operands])
        full_name = f"llvm.{name}.v{WIDTH}f64" if wide else f"llvm.{name}.f64"
        function = cgutils.get_or_insert_function(builder.module, shape, full_name)
        return builder.call(function, operands)

    return (FLOAT_LANES if wide else types.float64)(*kinds), emit


@_emitted
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    return _llvm_function("fmuladd", a, b, c)


@_emitted
def sqrt(_: Any, value: Any) -> Any:
    return _llvm_function("sqrt", value)


@_emitted
def absolute(_: Any, value: Any) -> Any:
    return _llvm_function("fabs", value)


@_emitted
def larger(_: Any, a: Any, b: Any) -> Any:
    return _llvm_function("maxnum", a, b)


@_emitted
def either(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choice = builder.select(*values)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return types.int64(types.boolean, types.int64, types.int64), emit


def _conversion(value: Any, wanted: Any) -> Any:
    return wanted(value), lambda *emitting: _operands(*emitting)[0]


@_emitted
def spread(_: Any, value: Any) -> Any:
    return _conversion(value, FLOAT_LANES)


@_emitted
def like(_: Any, model: Any, value: Any) -> Any:
    kind = FLOAT_LANES if isinstance(model, LanesType) else types.float64
    return kind(model, value), lambda *emitting: _operands(*emitting)[1]


@_emitted
def whole(_: Any, value: Any) -> Any:
    return _conversion(value, _INTEGER_LANES)


@_emitted
def run(_: Any, first: Any, last: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start, end = values
        steps = [builder.add(start, start.type(i), flags=["nsw"]) for i in range(WIDTH)]
        items = [builder.select(builder.icmp_signed("<", i, end), i, end) for i in steps]
        return _pack(builder, items)

    return _INTEGER_LANES(types.int64, types.int64), emit


@_emitted
def lane(_: Any, lanes: Any, position: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return lanes.item(lanes, types.int64), emit


@_emitted
def with_lane(_: Any, lanes: Any, position: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, index, item = values
        here = builder.icmp_signed("==", _pack(builder, [index] * WIDTH), _POSITIONS)
        return builder.select(here, _pack(builder, [item] * WIDTH), vector)

    return lanes(lanes, types.int64, lanes.item), emit


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Where an index tuple points in an array: one place, or one a lane if any index is lanes."""
    kind, index_kinds = signature.args[:2]
    array = context.make_array(kind)(context, builder, values[0])
    axes = [
        _unpack(builder, index) if isinstance(index_kind, LanesType) else [index] * WIDTH
        for index, index_kind in zip(
            cgutils.unpack_tuple(builder, values[1]), index_kinds, strict=True
        )
    ]
    count = WIDTH if any(isinstance(index, LanesType) for index in index_kinds) else 1
    checked = context.enable_boundscheck
    return [
        cgutils.get_item_pointer(context, builder, kind, array, list(index), boundscheck=checked)
        for index in list(zip(*axes, strict=True))[:count]
    ]


@_emitted
def gather(_: Any, array: Any, index: Any) -> Any:
    wide = any(isinstance(kind, LanesType) for kind in index)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items = [builder.load(place) for place in _addresses(context, builder, signature, values)]
        return _pack(builder, items) if wide else items[0]

    return (LanesType(array.dtype) if wide else array.dtype)(array, index), emit


@_emitted
def scatter(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places = _addresses(context, builder, signature, values)
        items = _unpack(builder, values[2]) if isinstance(value, LanesType) else [values[2]]
        for item, place in zip(items, places, strict=True):
            builder.store(item, place)
        return context.get_dummy_value()

    return types.none(array, index, value), emit
