"""Polynomials, and `math.exp` and `math.log` for lanes, right to about 1e-13.

The C library takes one number at a time. These are plain arithmetic, with no call and no branch.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from mct1evo.solvers.exact.lanes import FUSE, LANES, NUMBERS, ONE, REALS, WORDS, define

LN_2 = math.log(2.0)
# Added to a number, this rounds it to a whole one, and leaves that in the lowest bits.
ROUNDER = 1.5 * 2.0**52


def _bits(value: float) -> Any:
    return WORDS([int(np.float64(value).view(np.int64))] * LANES)


def _each(value: float) -> Any:
    return REALS([float(value)] * LANES)


def _times_plus(builder: Any, x: Any, y: Any, z: Any) -> Any:
    return builder.fadd(builder.fmul(x, y, flags=FUSE), z, flags=FUSE)


def _series(function: Callable[[float], float], degree: int, span: Sequence[float]) -> Any:
    """The coefficients of a polynomial that is close to the function all over the span."""
    return Chebyshev.interpolate(np.vectorize(function), degree, span).convert(kind=Polynomial).coef


def _emit_polynomial(builder: Any, series: Any, x: Any) -> Any:
    """Four terms at a time, so that fewer steps have to wait for each other."""

    def horner(terms: list[Any], power: Any) -> Any:
        total = terms[-1]
        for term in terms[-2::-1]:
            total = _times_plus(builder, total, power, term)
        return total

    terms = [_each(coefficient) for coefficient in series]
    for _ in range(2):
        terms = [horner(terms[i : i + 2], x) for i in range(0, len(terms), 2)]
        x = builder.fmul(x, x)
    return horner(terms, x)


def approximated(function: Callable[[float], float], degree: int, span: Sequence[float]) -> Any:
    """The function, which for lanes is a polynomial that follows it over the span."""
    series = _series(function, degree, span)
    define(function, NUMBERS, ONE, lambda builder, x: _emit_polynomial(builder, series, x))
    return function


_EXP = _series(math.exp, 9, [-LN_2 / 2, LN_2 / 2])
# ln((1 + s)/(1 − s))/s as a function of s²
_LOG = _series(lambda q: 2 * math.atanh(q**0.5) / q**0.5, 5, [0, (3 - 8**0.5) ** 2])


def _emit_exp(builder: Any, x: Any) -> Any:
    """Beyond ±700 it stays at its value there."""
    for sign, limit in ((">", _each(700)), ("<", _each(-700))):
        x = builder.select(builder.fcmp_ordered(sign, x, limit), limit, x)
    shifted = _times_plus(builder, x, _each(1 / LN_2), _each(ROUNDER + 1023))
    doublings = builder.fsub(shifted, _each(ROUNDER + 1023))
    power = builder.shl(builder.bitcast(shifted, WORDS), WORDS([52] * LANES))
    rest = _emit_polynomial(builder, _EXP, _times_plus(builder, doublings, _each(-LN_2), x))
    return builder.fmul(rest, builder.bitcast(power, REALS), flags=FUSE)


def _emit_log(builder: Any, x: Any) -> Any:
    """For a finite x above 1e-308."""
    # The offset moves the mantissa's range from [1, 2) to [√½, √2).
    offset = builder.sub(_bits(1.0), _bits(0.5**0.5))
    bits = builder.add(builder.bitcast(x, WORDS), offset)
    mantissa = builder.and_(bits, WORDS([2**52 - 1] * LANES))
    near_one = builder.bitcast(builder.add(mantissa, _bits(0.5**0.5)), REALS)
    exponent = builder.or_(builder.lshr(bits, WORDS([52] * LANES)), _bits(ROUNDER))
    doublings = builder.fsub(builder.bitcast(exponent, REALS), _each(ROUNDER + 1023))
    s = builder.fdiv(builder.fsub(near_one, _each(1)), builder.fadd(near_one, _each(1)))
    series = _emit_polynomial(builder, _LOG, builder.fmul(s, s))
    return _times_plus(builder, s, series, builder.fmul(doublings, _each(LN_2)))


define(math.exp, NUMBERS, ONE, _emit_exp)
define(math.log, NUMBERS, ONE, _emit_log)
