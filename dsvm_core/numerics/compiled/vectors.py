"""Short vectors of doubles for Numba, which LLVM maps to whatever SIMD the processor has.

An agent holds a few dozen points and a few parameters. Such loops are too short for the auto-vectoriser.
Indices count doubles from the start of a C-contiguous array, and are not checked.
"""

import math
import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.cgutils import get_or_insert_function
from numba.extending import models, overload, register_model

intrinsic: Any = extending.intrinsic  # its own annotations miss that callers omit the first argument

POINT_WIDTH = 8
STATE_WIDTH = 4


class Vector(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Vector{width}")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector_type: Vector) -> None:
        super().__init__(manager, vector_type, ir.VectorType(ir.DoubleType(), vector_type.width))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any, vector: Any) -> Any:
    start = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(start, [index]), vector.as_pointer())


def _shuffle(builder: Any, value: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order))


def _spread(builder: Any, value: Any, vector: Any) -> Any:
    if value.type == vector:
        return value
    first = builder.insert_element(ir.Constant(vector, None), value, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * vector.count)


def _multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    signature = ir.FunctionType(a.type, [a.type] * 3)
    function = get_or_insert_function(builder.module, signature, f"llvm.fmuladd.v{a.type.count}f64")
    return builder.call(function, [a, b, c])


def _sources(width: int) -> tuple[Any, Any]:
    vector_type = Vector(width)
    vector = ir.VectorType(ir.DoubleType(), width)

    @intrinsic
    def load(_: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.load(_address(context, builder, array, args[0], args[1], vector), align=8)

        return vector_type(array, types.intp), emit

    @intrinsic
    def fill(_: Any, value: Any) -> Any:
        return vector_type(types.float64), lambda context, builder, signature, args: _spread(builder, args[0], vector)

    return load, fill


load_points, fill_points = _sources(POINT_WIDTH)
load_state, fill_state = _sources(STATE_WIDTH)


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, array, args[0], args[1], args[2].type), align=8)

    return types.void(array, types.intp, value), emit


@intrinsic
def total(_: Any, vector_type: Any) -> Any:
    """Return the sum of the elements."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = args[0]
        while value.type.count > 1:
            order = list(range(value.type.count))
            half = len(order) // 2
            value = builder.fadd(_shuffle(builder, value, order[:half]), _shuffle(builder, value, order[half:]))
        return builder.extract_element(value, ir.IntType(32)(0))

    return types.float64(vector_type), emit


def _bound(builder: Any, value: Any, limit: Any, keep_if: str) -> Any:
    return builder.select(builder.fcmp_ordered(keep_if, value, limit), value, limit)


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    return a(a, b), lambda context, builder, signature, args: _bound(builder, args[0], args[1], ">")


@intrinsic
def by_sign(_: Any, z: Any, if_positive: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", args[0], ir.Constant(args[0].type, None)), args[1], args[2])

    return z(z, if_positive, otherwise), emit


@intrinsic
def exp(_: Any, vector_type: Any) -> Any:
    """Compute e^v to 1e-14, with v clipped to ±200 so that nothing overflows or turns subnormal."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = args[0].type
        integers = ir.VectorType(ir.IntType(64), vector.count)

        def constant(value: float, kind: Any = vector) -> Any:
            return ir.Constant(kind, [value] * vector.count)

        v = _bound(builder, _bound(builder, args[0], constant(200.0), "<"), constant(-200.0), ">")
        # Adding 1.5·2⁵² rounds v / ln 2 to a whole k, and leaves k in the low bits.
        rounder = constant(1.5 * 2.0**52)
        rounded = _multiply_add(builder, v, constant(1 / math.log(2)), rounder)
        remainder = _multiply_add(builder, builder.fsub(rounded, rounder), constant(-math.log(2)), v)
        series = constant(1 / math.factorial(11))
        for power in range(10, -1, -1):
            series = _multiply_add(builder, series, remainder, constant(1 / math.factorial(power)))
        exponent = builder.shl(builder.bitcast(rounded, integers), constant(52, integers))
        return builder.bitcast(builder.add(builder.bitcast(series, integers), exponent), vector)

    return vector_type(vector_type), emit


def _define(operation: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        vector_type = a if isinstance(a, Vector) else b

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            operands = [_spread(builder, value, context.get_value_type(vector_type)) for value in args]
            return getattr(builder, instruction)(*operands, flags=["contract"])

        return vector_type(*(kind if isinstance(kind, Vector) else types.float64 for kind in (a, b))), emit

    @overload(operation, inline="always")
    def _on_vectors(a: Any, b: Any) -> Any:
        def implementation(a: Any, b: Any) -> Any:
            return apply(a, b)

        return implementation if isinstance(a, Vector) or isinstance(b, Vector) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
