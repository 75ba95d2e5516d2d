"""A numba type for eight numbers that are computed as one, each in its own lane.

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
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

from mct1evo.model.compilable import where
from mct1evo.model.parameters import COLUMN

# Two AVX2 registers: while one waits for a result, the processor works on the other.
LANES = 8
REALS, WORDS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)
FUSE = ("contract",)


class _Lanes(types.Type):
    """In compiled code, one value of the LLVM type `layout`."""

    def __init__(self, name: str, layout: Any) -> None:
        super().__init__(name)
        self.layout = layout


class _Table(_Lanes):
    """A pointer to vectors, read as `table[i]`. The first are also read by parameter name."""


register_model(_Lanes)(register_model(_Table)(lambda m, t: models.PrimitiveModel(m, t, t.layout)))
NUMBERS = _Lanes("lanes", REALS)
FLAGS = _Lanes("lane_flags", ir.VectorType(ir.IntType(1), LANES))
TABLE = _Table("lane_table", REALS.as_pointer())


_builtin: Any = intrinsic  # its first argument is numba's own, which mypy cannot know


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    first = builder.insert_element(REALS(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def define(function: Any, result: Any, kinds: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Compile `function` of these types as `emit(builder, *values)`."""
    choices = [(kind, types.float64) if kind == NUMBERS else (kind,) for kind in kinds]
    accepted = [given for given in product(*choices) if set(given) != {types.float64}]

    def typer(first: Any, second: Any = None, third: Any = None) -> Any:
        return result if (first, second, third)[: len(kinds)] in accepted else None

    def lower(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return emit(builder, *(_spread(builder, value) for value in values))

    typers = (lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c))
    type_callable(function)(lambda _: typers[len(kinds) - 1])
    for given in accepted:
        lower_builtin(function, *given)(lower)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, x: Any) -> Any:
        kind, full_name = ir.FunctionType(REALS, [REALS]), f"llvm.{name}.v{LANES}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])

    return emit


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, x, y: getattr(builder, name)(x, y, flags=FUSE)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.fcmp_ordered(sign, x, y)


def _extreme(sign: str) -> Callable[..., Any]:
    """As in Python, a NaN that comes first is kept."""
    return lambda builder, x, y: builder.select(builder.fcmp_ordered(sign, y, x), y, x)


ONE, TWO = (NUMBERS,), (NUMBERS, NUMBERS)
for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    define(getattr(operator, _name), NUMBERS, TWO, _arithmetic(_code))
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    define(getattr(operator, _name), FLAGS, TWO, _comparison(_code))
define(min, NUMBERS, TWO, _extreme("<"))
define(max, NUMBERS, TWO, _extreme(">"))
define(abs, NUMBERS, ONE, _llvm("fabs"))
define(math.sqrt, NUMBERS, ONE, _llvm("sqrt"))
define(operator.neg, NUMBERS, ONE, lambda builder, x: builder.fneg(x))
define(operator.and_, FLAGS, (FLAGS, FLAGS), ir.IRBuilder.and_)
define(operator.or_, FLAGS, (FLAGS, FLAGS), ir.IRBuilder.or_)
define(operator.invert, FLAGS, (FLAGS,), ir.IRBuilder.not_)
define(where, NUMBERS, (FLAGS, *TWO), ir.IRBuilder.select)


@_builtin
def as_bits(_: Any, flags: Any) -> Any:
    """An integer whose bit i is the flag of lane i."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(flags), emit


@_builtin
def as_table(_: Any, array: Any) -> Any:
    """A contiguous array by (field, lane). The caller must keep it alive."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        return builder.bitcast(data, TABLE.layout)

    return TABLE(array), emit


@type_callable(operator.getitem)
def _type_read(_: Any) -> Any:
    return lambda table, index: NUMBERS if table == TABLE else None


@type_callable(operator.setitem)
def _type_write(_: Any) -> Any:
    return lambda table, index, value: types.none if table == TABLE else None


@infer_getattr
class _Parameters(AttributeTemplate):
    key = TABLE

    def generic_resolve(self, _table: Any, name: str) -> Any:  # type: ignore[override]
        return NUMBERS if name in COLUMN else None


@lower_builtin(operator.getitem, _Table, types.Integer)
def _read(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    return builder.load(builder.gep(values[0], [values[1]]), align=8)


@lower_builtin(operator.setitem, _Table, types.Integer, types.Any)
def _write(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    builder.store(_spread(builder, values[2]), builder.gep(values[0], [values[1]]), align=8)
    return context.get_dummy_value()


@lower_getattr_generic(_Table)
def _read_parameter(context: Any, builder: Any, _kind: Any, table: Any, name: str) -> Any:
    return _read(context, builder, None, (table, ir.IntType(64)(COLUMN[name])))
