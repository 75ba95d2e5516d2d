"""Formulas as machine code, which the solvers call by its address.

So a solver is compiled once for all models, and a model's own part takes a moment.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numba
from llvmlite import binding, ir

from mct1evo.model import expressions
from mct1evo.model.expressions import TRACE, Expr, exp, fold, least, less, log, most, where
from mct1evo.solvers import cache as disk
from mct1evo.solvers import lanes
from mct1evo.solvers.elementary import emit_exp, emit_log

ROUNDING = 1e-9  # a number this little below 0 counts as 0, where it must not be negative
_ENGINES: list[Any] = []  # each owns the memory of its code


class Function(NamedTuple):
    """It reads its names from two arrays, and fills a third."""

    formulas: Sequence[Expr]
    first: Sequence[str]
    given: Sequence[str] = ()
    width: int = 1  # lanes. With more than one, each array is a table of `lanes`


def hill(log_level: Expr, exponent: Expr) -> Expr:
    """The level is the concentration over that at half uptake."""
    return 1 / (1 + exp(least(-exponent * log_level, 500)))


def guarded(formulas: Sequence[Expr], known: Mapping[Expr, Expr]) -> list[Expr]:
    """In the operations that can be compiled, and with some parts replaced by `known` ones."""

    def unless_negative(given: Expr, value: Expr) -> Expr:
        return where(less(-ROUNDING, given), value, math.nan)

    def visit(part: Expr, *operands: Expr) -> Expr:
        if part in known or not operands:
            return known.get(part, part)
        first, logarithm = operands[0], log(most(operands[0], 1e-300))
        match part.operation:
            case "uptake":
                level = first * (1 / operands[1])
                return hill(log(most(level, TRACE)), operands[2]) * least(level * (1 / TRACE), 1)
            case "^":
                return unless_negative(first, exp(operands[1] * logarithm))
            case "log":
                return unless_negative(first, logarithm)
            case "sqrt":
                return unless_negative(first, expressions.sqrt(most(first, 0)))
        return expressions.rebuilt(part, *operands)

    return fold(formulas, visit)


def _less(builder: Any, x: Any, y: Any) -> Any:
    return builder.fcmp_ordered("<", x, y)


def _where(builder: Any, condition: Any, then: Any, otherwise: Any) -> Any:
    if condition.type == then.type:  # a condition that was stored as a number
        condition = _less(builder, condition.type(None), condition)
    return builder.select(condition, then, otherwise)


_EMITTERS: dict[str, Any] = {
    "+": lanes.plus,
    "-": lanes.minus,
    "*": lanes.times,
    "/": lanes.over,
    "exp": emit_exp,
    "log": emit_log,
    "sqrt": lanes.llvm("sqrt"),
    "abs": lanes.llvm("fabs"),
    "min": lanes.extreme("<"),
    "max": lanes.extreme(">"),
    "less": _less,
    "where": _where,
}
_FOR_ONE_LANE = {"exp": lanes.llvm("exp"), "log": lanes.llvm("log")}  # the C library's


def _emit(module: ir.Module, title: str, function: Function) -> None:
    defined = ir.Function(module, lanes.FUNCTION, title)
    builder, kind = ir.IRBuilder(defined.append_basic_block()), lanes.numbers(function.width).layout
    emitters = _EMITTERS | (_FOR_ONE_LANE if function.width == 1 else {})
    whole = ir.IntType(64)

    def address(array: int, index: int) -> Any:
        stride = (
            whole(lanes.LANES) if function.width > 1 else whole(1) if array else defined.args[3]
        )
        first = builder.gep(defined.args[array], [builder.mul(whole(index), stride)])
        return builder.bitcast(first, kind.as_pointer())

    def visit(part: Expr, *operands: Any) -> Any:
        if operands:
            return emitters[part.operation](builder, *operands)
        if part.operation == "number":
            return kind([part.value] * function.width)
        array = int(part.value in function.given)
        index = (function.given if array else function.first).index(part.value)
        return builder.load(address(array, index), align=8)

    for index, value in enumerate(fold(function.formulas, visit)):
        builder.store(value, address(2, index), align=8)
    builder.ret_void()


@cache
def _processor() -> dict[str, str]:
    """The one that numba compiles for, so that its settings hold here too."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    config: Any = numba.config
    name, features = config.CPU_NAME, config.CPU_FEATURES
    if features is None:
        try:
            features = binding.get_host_cpu_features().flatten()
        except RuntimeError:
            features = ""
    return {"cpu": binding.get_host_cpu_name() if name is None else name, "features": features}


def compiled(*functions: Function) -> list[int]:
    """Their addresses, for `lanes.call` and `lanes.call_once`."""
    module, processor = ir.Module("formulas"), _processor()
    module.triple = binding.get_process_triple()
    for index, function in enumerate(functions):
        _emit(module, f"function_{index}", function)
    target = binding.Target.from_triple(module.triple)
    machine = partial(target.create_target_machine, **processor, opt=3, jit=True)
    key = f"{module}{processor}".encode()
    if (code := disk.recall("formulas", key)) is None:
        code = machine().emit_object(binding.parse_assembly(str(module)))
        disk.keep("formulas", key, code)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _ENGINES.append(engine)
    return [engine.get_function_address(f"function_{index}") for index in range(len(functions))]
