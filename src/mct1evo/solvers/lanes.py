"""numba types for several numbers that are computed as one, each in its own lane.

Arithmetic, comparisons, `abs`, `min`, `max`, `where` and `math.sqrt` work lane by lane, and a plain
number counts for every lane. So a formula that is written for numbers compiles to vector
instructions, and no lane can affect another.
"""

import math
import operator
from collections.abc import Callable
from itertools import product
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)

from mct1evo.solvers.compilable import where

# Two AVX2 registers: while one waits for a result, the processor works on the other. A few sets
# are done sooner in one.
LANES, FEW_LANES = 8, 4
# A flag that changes no arithmetic, but keeps a caller's fast math off these instructions. Left to
# itself, the compiler would round differently for each width.
AS_WRITTEN = ("afn",)
# Of compiled formulas: two arrays to read, one to fill, and the stride of the first.
FUNCTION = ir.FunctionType(ir.VoidType(), [ir.DoubleType().as_pointer()] * 3 + [ir.IntType(64)])
builtin: Any = intrinsic  # its first argument is numba's own, which mypy cannot know


class _Lanes(types.Type):
    """In compiled code, one value of the LLVM type `layout`."""

    def __init__(self, name: str, width: int, layout: Any) -> None:
        super().__init__(f"{name}_{width}")
        self.width, self.layout = width, layout


class _Table(_Lanes):
    """A pointer to vectors, read as `table[i]`."""


register_model(_Lanes)(register_model(_Table)(lambda m, t: models.PrimitiveModel(m, t, t.layout)))


def numbers(width: int) -> _Lanes:
    return _Lanes("numbers", width, ir.VectorType(ir.DoubleType(), width))


def flags(width: int) -> _Lanes:
    return _Lanes("flags", width, ir.VectorType(ir.IntType(1), width))


def _spread(builder: Any, value: Any, width: int) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    first = builder.insert_element(numbers(width).layout(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), width)(None))


def define(function: Any, result: Any, kinds: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Compile `function` as `emit(builder, *values)`. Each kind is `numbers` or `flags`."""
    results = {
        given: result(width)
        for width in (LANES, FEW_LANES)
        for given in product(
            *({k(width), types.float64 if k is numbers else k(width)} for k in kinds)
        )
        if set(given) != {types.float64}
    }

    def lower(_context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_spread(builder, v, signature.return_type.width) for v in values))

    typers = (
        lambda a: results.get((a,)),
        lambda a, b: results.get((a, b)),
        lambda a, b, c: results.get((a, b, c)),
    )
    type_callable(function)(lambda _: typers[len(kinds) - 1])
    for given in results:
        lower_builtin(function, *given)(lower)


def llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(values[0].type, [value.type for value in values])
        full_name = f"llvm.{name}.v{values[0].type.count}f64"
        function = cgutils.get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, values, fastmath=AS_WRITTEN)

    return emit


times_plus = llvm("fmuladd")


def times(builder: Any, x: Any, y: Any) -> Any:
    return builder.fmul(x, y, flags=AS_WRITTEN)


def over(builder: Any, x: Any, y: Any) -> Any:
    return builder.fdiv(x, y, flags=AS_WRITTEN)


def plus(builder: Any, x: Any, y: Any) -> Any:
    """A product among the terms is fused with the sum."""
    for term, other in ((y, x), (x, y)):
        if getattr(term, "opname", "") == "fmul":
            return times_plus(builder, *term.operands, other)
    return builder.fadd(x, y, flags=AS_WRITTEN)


def minus(builder: Any, x: Any, y: Any) -> Any:
    if getattr(y, "opname", "") == "fmul":
        return times_plus(builder, _negated(builder, y.operands[0]), y.operands[1], x)
    return plus(builder, x, _negated(builder, y))


def _negated(builder: Any, x: Any) -> Any:
    return builder.fneg(x, flags=AS_WRITTEN)


def comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.fcmp_ordered(sign, x, y)


def extreme(sign: str) -> Callable[..., Any]:
    """As in Python, a NaN that comes first is kept."""
    return lambda builder, x, y: builder.select(builder.fcmp_ordered(sign, y, x), y, x)


ONE, TWO = (numbers,), (numbers, numbers)
for _name, _emit in {"add": plus, "sub": minus, "mul": times, "truediv": over}.items():
    define(getattr(operator, _name), numbers, TWO, _emit)
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    define(getattr(operator, _name), flags, TWO, comparison(_code))
define(min, numbers, TWO, extreme("<"))
define(max, numbers, TWO, extreme(">"))
define(abs, numbers, ONE, llvm("fabs"))
define(math.sqrt, numbers, ONE, llvm("sqrt"))
define(operator.neg, numbers, ONE, _negated)
define(operator.and_, flags, (flags, flags), ir.IRBuilder.and_)
define(operator.or_, flags, (flags, flags), ir.IRBuilder.or_)
define(operator.invert, flags, (flags,), ir.IRBuilder.not_)
define(where, numbers, (flags, *TWO), ir.IRBuilder.select)


@builtin
def as_bits(_: Any, given: Any) -> Any:
    """An integer whose bit i is the flag of lane i."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(given.width)), ir.IntType(64))

    return types.int64(given), emit


def _table_maker(width: int) -> Any:
    def as_table(_: Any, array: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            return context.make_array(array)(context, builder, values[0]).data

        return _Table("table", width, ir.DoubleType().as_pointer())(array), emit

    return builtin(as_table)


# Of a contiguous array by (field, lane), which the caller must keep alive.
as_table, as_narrow_table = _table_maker(LANES), _table_maker(FEW_LANES)


@type_callable(operator.getitem)
def _type_read(_: Any) -> Any:
    return lambda table, index: numbers(table.width) if isinstance(table, _Table) else None


@type_callable(operator.setitem)
def _type_write(_: Any) -> Any:
    return lambda table, index, value: types.none if isinstance(table, _Table) else None


def _address(builder: Any, kind: _Table, table: Any, index: Any) -> Any:
    first = builder.gep(table, [builder.mul(index, index.type(LANES))])
    return builder.bitcast(first, numbers(kind.width).layout.as_pointer())


@lower_builtin(operator.getitem, _Table, types.Integer)
def _read(_context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(builder, signature.args[0], *values), align=8)


@lower_builtin(operator.setitem, _Table, types.Integer, types.Any)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, (table, index, value) = signature.args[0], values
    address = _address(builder, kind, table, index)
    builder.store(_spread(builder, value, kind.width), address, align=8)
    return context.get_dummy_value()


@builtin
def call(_: Any, function: Any, table: Any, given: Any, out: Any) -> Any:
    """Of `native.compiled`, for lanes. It reads from the fields 0 and `given`, and fills `out`."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        address, first, *fields = values
        pointers = [first, *(builder.gep(first, [builder.mul(f, f.type(LANES))]) for f in fields)]
        builder.call(builder.inttoptr(address, FUNCTION.as_pointer()), [*pointers, address.type(1)])
        return context.get_dummy_value()

    return types.none(types.int64, table, types.int64, types.int64), emit


@builtin
def call_once(_: Any, function: Any, first: Any, given: Any, out: Any) -> Any:
    """Of `native.compiled`, for one lane. Only the array `first` need not be contiguous."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arrays = [
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args[1:], values[1:], strict=True)
        ]
        stride = builder.lshr(builder.extract_value(arrays[0].strides, 0), values[0].type(3))
        pointers = [array.data for array in arrays]
        builder.call(builder.inttoptr(values[0], FUNCTION.as_pointer()), [*pointers, stride])
        return context.get_dummy_value()

    return types.none(types.int64, first, given, out), emit
