"""Polynomials, and `math.exp` and `math.log` for lanes, right to about 1e-13.

The C library takes one number at a time. These are plain arithmetic, with no call and no branch.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.polynomial import Chebyshev, Polynomial

from mct1evo.solvers.lanes import ONE, define, minus, numbers, over, plus, times, times_plus

LN_2 = math.log(2.0)
# Added to a number, this rounds it to a whole one, and leaves that in the lowest bits.
ROUNDER = 1.5 * 2.0**52


def _bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


def _like(vector: Any, value: float) -> Any:
    """The same constant in every lane."""
    return vector.type([value] * vector.type.count)


def _words(builder: Any, x: Any) -> Any:
    return builder.bitcast(x, ir.VectorType(ir.IntType(64), x.type.count))


def _unrounded(builder: Any, x: Any) -> Any:
    return minus(builder, x, _like(x, ROUNDER + 1023))


def series_of(function: Callable[[float], float], degree: int, span: Sequence[float]) -> Any:
    """The coefficients of a polynomial that is close to the function all over the span."""
    return Chebyshev.interpolate(np.vectorize(function), degree, span).convert(kind=Polynomial).coef


def polynomial(terms: Sequence[Any], x: Any, times_plus: Any, times: Any) -> Any:
    """Four terms at a time, so that fewer steps have to wait for each other."""

    def horner(terms: Sequence[Any], power: Any) -> Any:
        total = terms[-1]
        for term in terms[-2::-1]:
            total = times_plus(total, power, term)
        return total

    for _ in range(2):
        terms = [horner(terms[i : i + 2], x) for i in range(0, len(terms), 2)]
        x = times(x, x)
    return horner(terms, x)


def _emit_polynomial(builder: Any, series: Any, x: Any) -> Any:
    terms = [_like(x, float(coefficient)) for coefficient in series]
    return polynomial(terms, x, partial(times_plus, builder), partial(times, builder))


_EXP = series_of(math.exp, 9, [-LN_2 / 2, LN_2 / 2])
# ln((1 + s)/(1 − s))/s as a function of s²
_LOG = series_of(lambda q: 2 * math.atanh(q**0.5) / q**0.5, 5, [0, (3 - 8**0.5) ** 2])


def emit_exp(builder: Any, x: Any) -> Any:
    """Beyond ±700 it stays at its value there."""
    for sign, limit in ((">", _like(x, 700.0)), ("<", _like(x, -700.0))):
        x = builder.select(builder.fcmp_ordered(sign, x, limit), limit, x)
    shifted = times_plus(builder, x, _like(x, 1 / LN_2), _like(x, ROUNDER + 1023))
    doublings, bits = _unrounded(builder, shifted), _words(builder, shifted)
    power = builder.bitcast(builder.shl(bits, _like(bits, 52)), x.type)
    rest = _emit_polynomial(builder, _EXP, times_plus(builder, doublings, _like(x, -LN_2), x))
    return times(builder, rest, power)


def emit_log(builder: Any, x: Any) -> Any:
    """For a finite x above 1e-308."""
    bits, root_half, one = _words(builder, x), _bits(0.5**0.5), _like(x, 1.0)
    # This moves the mantissa's range from [1, 2) to [√½, √2).
    bits = builder.add(bits, _like(bits, _bits(1.0) - root_half))
    mantissa = builder.and_(bits, _like(bits, 2**52 - 1))
    near_one = builder.bitcast(builder.add(mantissa, _like(bits, root_half)), x.type)
    exponent = builder.or_(builder.lshr(bits, _like(bits, 52)), _like(bits, _bits(ROUNDER)))
    doublings = _unrounded(builder, builder.bitcast(exponent, x.type))
    s = over(builder, minus(builder, near_one, one), plus(builder, near_one, one))
    series = _emit_polynomial(builder, _LOG, times(builder, s, s))
    return times_plus(builder, s, series, times(builder, doublings, _like(x, LN_2)))


define(math.exp, numbers, ONE, emit_exp)
define(math.log, numbers, ONE, emit_log)
