"""A culture's own numbers, against closed forms of exponential growth."""

import math

import numpy as np
import pytest

from mct1evo.model.culture_numbers import NUMBERS, culture_numbers

RATE, USE, YIELD = 0.7, 1e-6, 1.6


def numbers(days, cells, glucose, lactate):
    found = culture_numbers(days, cells[None], glucose[None], lactate[None])
    return dict(zip(NUMBERS, found[:, 0], strict=True))


def test_a_culture_that_runs_out_of_glucose_and_turns_to_lactate():
    days = np.linspace(0, 5, 2001)
    cells = 1e6 * np.exp(RATE * days)
    used = np.minimum(USE * (cells - 1e6) / RATE, 10)
    spent, nearly = (math.log1p(amount * RATE) / RATE for amount in (10, 9.5))
    lactate = 1 + YIELD * used - 2 * np.maximum(days - spent, 0)
    assert numbers(days, cells, 10 - used, lactate) == pytest.approx(
        {
            "doubling_time": 24 * math.log(2) / RATE,
            "glucose_used": USE,
            "lactate_made": YIELD * USE,
            "lactate_yield": YIELD,
            "glucose_runs_out": nearly,
            "lactate_taken_up": 2 * (5 - spent),
        },
        rel=2e-3,
    )


def test_lactate_that_is_taken_up_while_glucose_lasts_does_not_cancel_the_yield():
    days = np.linspace(0, 4, 801)
    cells = 1e6 * np.exp(RATE * days)
    used = USE * (cells - 1e6) / RATE
    lactate = YIELD * np.minimum(used, used[600]) - 12 * np.maximum(days - 3, 0)
    found = numbers(days, cells, 40 - used, lactate)
    assert found["lactate_yield"] == pytest.approx(YIELD)
    assert found["lactate_made"] == pytest.approx(YIELD * USE, rel=1e-3)
    assert found["lactate_taken_up"] == pytest.approx(12)


def test_a_passage_with_fresh_medium_is_counted_out():
    days = np.concatenate([np.linspace(0, 2, 401), np.linspace(2 + 1e-7, 4, 401)])
    cells = 1e6 * np.exp(RATE * np.where(days > 2, days - 2, days))
    used = USE * (cells - 1e6) / RATE
    found = numbers(days, cells, 25 - used, YIELD * used)
    assert found["doubling_time"] == pytest.approx(24 * math.log(2) / RATE, rel=1e-3)
    assert found["glucose_used"] == pytest.approx(USE, rel=1e-3)
    assert found["lactate_taken_up"] == 0
    assert math.isnan(found["glucose_runs_out"])


def test_cells_that_do_not_grow_have_no_doubling_time():
    days, ones = np.linspace(0, 5, 11), np.ones(11)
    found = numbers(days, 1e6 * np.exp(-days), 0 * ones, ones)
    assert math.isnan(found["doubling_time"])
    assert math.isnan(found["lactate_yield"])
