"""Read a formula. It is parsed against what is allowed, and never run."""

import ast
import math
import re
import warnings
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from mct1evo.model import expressions
from mct1evo.model.errors import InputError
from mct1evo.model.expressions import Expr, apply, most, number, uptake

LONGEST, DEEPEST = 1000, 40
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
Functions = dict[str, tuple[int, Callable[..., Expr]]]  # with the number of their arguments
FUNCTIONS: Functions = {
    "exp": (1, expressions.exp),
    "log": (1, expressions.log),
    "sqrt": (1, expressions.sqrt),
    "min": (2, lambda *values: reduce(expressions.least, values)),
    "max": (2, lambda *values: reduce(most, values)),
    "hill": (3, lambda level, half, exponent: uptake(most(level, 0), half, exponent)),
}


class Formula(NamedTuple):
    value: Expr
    places: dict[Expr, str]  # where each part stands in the text, the innermost first


def parse(text: str, meaning: Callable[[str], Expr], functions: Functions = FUNCTIONS) -> Formula:
    """`meaning` gives that of a name, or raises LookupError with the cause."""
    if len(text) > LONGEST:
        raise InputError(f"it has {len(text)} characters, and a formula may have {LONGEST}")
    text = re.sub(r"[\t\r\n]", " ", text).strip(" ")
    if odd := re.search(r"[^A-Za-z0-9_ .,()+\-*/^]", text):
        raise InputError(f"at character {odd.start() + 1}: {odd[0]!r} has no place in a formula")
    return _Parser(text, meaning, functions).formula()


class _Parser:
    def __init__(self, text: str, meaning: Callable[[str], Expr], functions: Functions) -> None:
        self.text, self.meaning, self.functions = text, meaning, functions
        self.places: dict[Expr, str] = {}
        # Python reads ^ as something else. These are the text's own places, for those of its own.
        self.columns = [i for i, sign in enumerate(f"{text} ") for _ in range(1 + (sign == "^"))]

    def formula(self) -> Formula:
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(self.text.replace("^", "**"), mode="eval").body
        except SyntaxError as error:
            if "too many nested" not in error.msg:
                at = self.columns[min((error.offset or 0) - 1, len(self.columns) - 1)] + 1
                raise InputError(
                    f"at character {at}: this is no formula; look for a missing bracket, number "
                    "or sign, such as the * in 2*x"
                ) from None
        except (RecursionError, MemoryError):
            pass
        else:
            return Formula(self.read(tree, 1), self.places)
        raise InputError(f"it is nested more than {DEEPEST} deep")

    def place(self, node: ast.expr) -> str:
        start, end = self.columns[node.col_offset], self.columns[node.end_col_offset or 0]
        shown = self.text[start:end]
        return f"at character {start + 1}, `{shown[:40]}{'…' * (len(shown) > 40)}`"

    def read(self, node: ast.expr, depth: int) -> Expr:
        try:
            if depth > DEEPEST:
                raise LookupError(f"it is nested more than {DEEPEST} deep")
            value = self.value(node, depth + 1)
            if value.operation == "number" and not math.isfinite(value.value):
                raise OverflowError
        except LookupError as error:
            raise InputError(f"{self.place(node)}: {error.args[0]}") from None
        except OverflowError:
            raise InputError(f"{self.place(node)}: this is no finite number") from None
        self.places.setdefault(value, self.place(node))
        return value

    def value(self, node: ast.expr, depth: int) -> Expr:
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return number(value)
            case ast.Name(id=name) if name not in self.functions:
                return self.meaning(name)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                inner = self.read(operand, depth)
                return -inner if isinstance(sign, ast.USub) else inner
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                both = self.read(left, depth), self.read(right, depth)
                if isinstance(sign, ast.Div) and both[1] is expressions.ZERO:
                    raise OverflowError
                return apply(_OPERATORS[type(sign)], *both)
            case ast.Call(func=ast.Name(id=name), args=given, keywords=[]) if (
                name in self.functions
            ):
                count, function = self.functions[name]
                if len(given) != count and not (name in ("min", "max") and len(given) > count):
                    raise LookupError(f"{name} takes {count} argument{'s' * (count > 1)}")
                return function(*(self.read(argument, depth) for argument in given))
        raise LookupError(
            f"a formula may hold numbers, names, + - * / ^ and calls of {', '.join(FUNCTIONS)}"
        )
