"""Short vectors that compiled code keeps in processor registers and treats like floats.

Numba does not vectorise loops as short as an element's four Gauss points or a band's block of eight
rows. LLVM splits these vectors to suit whatever processor it compiles for. Indices are flat, into a
contiguous array, and are not checked. A vector has the precision of the array that it was loaded from.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

Lanes = Any  # for annotations: such a vector, or a plain float


class _Vector(types.Type):
    def __init__(self, count: int, element: Any) -> None:
        self.count, self.element = count, element
        super().__init__(f"Lanes{count}_{element}")

    @property
    def native(self) -> Any:
        return ir.VectorType(ir.DoubleType() if self.element == types.float64 else ir.FloatType(), self.count)


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, kind.native)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: _Vector) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), kind.native.as_pointer())


def _loader(count: int) -> Any:
    def load(_: Any, array: Any, index: Any) -> Any:
        kind = _Vector(count, array.dtype)

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, signature, arguments, kind), align=4)

        return kind(array, index), build

    return intrinsic(load)


load4, load8 = _loader(4), _loader(8)


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Rounds, if the array is of single precision and the lanes are not."""
    kind = _Vector(lanes.count, array.dtype)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        value = arguments[2] if kind == lanes else builder.fptrunc(arguments[2], kind.native)
        builder.store(value, _address(context, builder, signature, arguments, kind), align=4)

    return types.void(array, index, lanes), build


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order))


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, half = arguments[0], getattr(lanes, "count", 1) // 2
        while half:
            low, high = (_shuffled(builder, vector, list(range(at, at + half))) for at in (0, half))
            vector, half = builder.fadd(low, high), half // 2
        return builder.extract_element(vector, ir.IntType(32)(0)) if isinstance(lanes, _Vector) else vector

    return getattr(lanes, "element", types.float64)(lanes), build


@intrinsic
def totals(_: Any, rows: Any) -> Any:
    """The `total` of each of a tuple of vectors, as a vector. There must be as many as each has lanes."""
    count = rows.count

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors, width = cgutils.unpack_tuple(builder, arguments[0]), 1
        while len(vectors) > 1:
            # Each round adds neighbouring groups of `width` lanes, and interleaves the sums of two vectors.
            picks = [at + (count - width) * (at // width % 2) for at in range(count)]
            orders = [ir.VectorType(ir.IntType(32), count)([at + by for at in picks]) for by in (0, width)]
            pairs = zip(vectors[::2], vectors[1::2], strict=True)
            vectors = [builder.fadd(*(builder.shuffle_vector(a, b, order) for order in orders)) for a, b in pairs]
            width *= 2
        return vectors[0]

    return rows.dtype(rows), build


@intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments)

    return lanes.element(lanes, index), build


def _lanewise(emit: Callable[..., Any]) -> Any:
    """An operation on two floats or vectors, in any mixture."""

    def operation(_: Any, first: Any, second: Any) -> Any:
        kind = next((k for k in (first, second) if isinstance(k, _Vector)), types.float64)

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            def widened(value: Any, given: Any) -> Any:
                if given == kind:
                    return value
                value = context.cast(builder, value, given, getattr(kind, "element", kind))
                if not isinstance(kind, _Vector):
                    return value
                return _shuffled(
                    builder, builder.insert_element(kind.native(None), value, ir.IntType(32)(0)), [0] * kind.count
                )

            return emit(builder, *map(widened, arguments, signature.args))

        return kind(first, second), build

    return intrinsic(operation)


def _length(builder: Any, a: Any, b: Any) -> Any:
    squares = builder.fadd(builder.fmul(a, a), builder.fmul(b, b))
    name = f"llvm.sqrt.v{a.type.count}f64" if isinstance(a.type, ir.VectorType) else "llvm.sqrt.f64"
    root = cgutils.get_or_insert_function(builder.module, ir.FunctionType(a.type, [a.type]), name)
    return builder.call(root, [squares])


larger = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smaller = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
exceeds = _lanewise(lambda builder, a, b: builder.uitofp(builder.fcmp_ordered(">", a, b), a.type))  # 1.0 or 0.0
length = _lanewise(_length)


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    operation = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract", "arcp")))

    @overload(symbol)
    def _(a: Any, b: Any) -> Any:
        def apply(a: Any, b: Any) -> Any:
            return operation(a, b)

        return apply if isinstance(a, _Vector) or isinstance(b, _Vector) else None


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)
