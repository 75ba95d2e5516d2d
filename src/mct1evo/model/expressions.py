"""Formulas as a graph, in which equal parts are one object. The solvers and the export read it."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np

# Below this share of the half-uptake concentration, uptake is linear. With a Hill coefficient
# under 1 its slope would be infinite at zero, where no solver could follow it.
TRACE = 1e-14
MOST_FACTORS = 16  # a whole power up to this is a product, and so takes a negative base


def _uptake(level: Any, half: Any, exponent: Any) -> Any:
    share = np.maximum(level / half, TRACE)
    return np.minimum(level / half / TRACE, 1) / (1 + share**-exponent)


# A condition is a number too: 1 if it holds, and otherwise 0.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
    "less": lambda a, b: np.less(a, b) * 1.0,
    "where": lambda condition, then, otherwise: np.where(condition > 0, then, otherwise),
    "uptake": _uptake,  # a Hill function. Below zero it is negative, which pulls an error back
}


def _arithmetic(operation: str) -> tuple[Callable[..., "Expr"], Callable[..., "Expr"]]:
    return lambda a, b: apply(operation, a, b), lambda a, b: apply(operation, b, a)


class Expr:
    """A `number`, a `name`, or one of OPERATIONS. The functions below make them."""

    def __init__(self, operation: str, operands: tuple["Expr", ...], value: Any) -> None:
        self.operation, self.operands, self.value = operation, operands, value
        own = frozenset([value] if operation == "name" else [])
        self.names: frozenset[str] = own.union(*(operand.names for operand in operands))
        self.degree = self._degree()

    def _degree(self) -> float:
        """In x; infinite if it is no polynomial."""
        degrees = [operand.degree for operand in self.operands]
        if not any(degrees):
            return float(self.value == "x")
        if self.operation == "*":
            return sum(degrees)
        switched = self.operation == "where" and not degrees[0]
        divided = self.operation == "/" and not degrees[1]
        return max(degrees) if self.operation in ("+", "-") or switched or divided else math.inf

    __add__, __radd__ = _arithmetic("+")
    __sub__, __rsub__ = _arithmetic("-")
    __mul__, __rmul__ = _arithmetic("*")
    __truediv__, __rtruediv__ = _arithmetic("/")
    __pow__, __rpow__ = _arithmetic("^")

    def __neg__(self) -> "Expr":
        return 0 - self


_node = cache(Expr)


def number(value: float) -> Expr:
    return _node("number", (), float(value))


def name(text: str) -> Expr:
    return _node("name", (), text)


def names(text: str) -> list[Expr]:
    return [name(word) for word in text.split()]


ZERO, ONE = number(0), number(1)


def apply(operation: str, *given: Expr | float) -> Expr:
    """What is known already is worked out, so that a term that is switched off is ZERO."""
    operands = tuple(each if isinstance(each, Expr) else number(each) for each in given)
    if all(operand.operation == "number" for operand in operands):
        with np.errstate(all="ignore"):
            return number(OPERATIONS[operation](*(np.float64(each.value) for each in operands)))
    first, last = operands[0], operands[-1]
    if operation == "where" and (first.operation == "number" or operands[1] is last):
        return last if first is ZERO else operands[1]
    if (operation in ("*", "/", "uptake") and first is ZERO) or (operation, last) == ("*", ZERO):
        return ZERO
    if (operation, last) in (("+", ZERO), ("-", ZERO), ("*", ONE), ("/", ONE)):
        return first
    if (operation, first) in (("+", ZERO), ("*", ONE)):
        return last
    if operation == "^" and last.value in range(-MOST_FACTORS, MOST_FACTORS + 1):
        product = math.prod([first] * abs(int(last.value)), start=ONE)
        return product if last.value >= 0 else 1 / product
    return _node(operation, operands, None)


def _function(operation: str) -> Callable[..., Expr]:
    return lambda *operands: apply(operation, *operands)


exp, log, sqrt, absolute, least, most, less, where, uptake = map(
    _function, ("exp", "log", "sqrt", "abs", "min", "max", "less", "where", "uptake")
)


def walk(roots: Iterable[Expr]) -> list[Expr]:
    """Each part once, after its operands."""
    done: dict[Expr, None] = {}
    waiting = list(roots)[::-1]
    while waiting:
        if missing := [operand for operand in waiting[-1].operands if operand not in done]:
            waiting += missing[::-1]
        else:
            done[waiting.pop()] = None
    return list(done)


def fold(roots: Sequence[Expr], visit: Callable[..., Any]) -> list[Any]:
    """`visit` gets a part, and what it has made of that part's operands."""
    made: dict[Expr, Any] = {}
    for part in walk(roots):
        made[part] = visit(part, *(made[operand] for operand in part.operands))
    return [made[root] for root in roots]


def rebuilt(part: Expr, *operands: Expr) -> Expr:
    return apply(part.operation, *operands) if operands else part


def substituted(roots: Sequence[Expr], replacements: Mapping[Expr, Expr]) -> list[Expr]:
    return fold(roots, lambda part, *operands: replacements.get(part) or rebuilt(part, *operands))


def evaluated(roots: Sequence[Expr], values: Mapping[str, Any]) -> list[Any]:
    """For numbers or arrays."""

    def visit(part: Expr, *operands: Any) -> Any:
        if operands:
            return OPERATIONS[part.operation](*operands)
        return np.asarray(values[part.value] if part.operation == "name" else part.value, float)

    with np.errstate(all="ignore"):
        return fold(roots, visit)


def coefficients(polynomial: Expr, count: int) -> list[Expr]:
    """The factors of 1, x, x² and so on."""

    def visit(part: Expr, *terms: list[Expr]) -> list[Expr]:
        if not (part.degree and terms):
            return [ZERO, ONE] if part.degree else [part]
        if part.operation == "*":
            product = [ZERO] * (len(terms[0]) + len(terms[1]) - 1)
            for i, left in enumerate(terms[0]):
                for j, right in enumerate(terms[1]):
                    product[i + j] += left * right
            return product
        if part.operation == "/":
            return [term / terms[1][0] for term in terms[0]]
        pairs = zip_longest(*terms[-2:], fillvalue=ZERO)
        if part.operation == "where":
            return [where(terms[0][0], *pair) for pair in pairs]
        return [(operator.add if part.operation == "+" else operator.sub)(*pair) for pair in pairs]

    return (fold([polynomial], visit)[0] + [ZERO] * count)[:count]
