"""The normalised RMSE, against sums by hand."""

import numpy as np
import pytest

from mct1evo.analyses.fit.summary import misses
from mct1evo.data.points import Point
from mct1evo.inference.rmse import normalised_rmse, rmse_of


def test_it_is_the_distance_from_the_replicates_so_that_a_clumpy_tube_adds_nothing():
    readings = {1: (4.0, 5.0), 2: (6.0, 60.0), 3: (8.0,)}
    points = [Point("e", "cells", day, values, 1) for day, values in readings.items()]
    found = normalised_rmse(np.array([[4.5, 6.1, 8], [1, 6, 12]]), points, {"cells": 10})
    assert found["cells"] == pytest.approx([0, np.sqrt((9 + 16) / 3) / 10])


def test_a_fit_is_scaled_by_its_day_0_where_all_later_readings_are_0(full_fit):
    glucose = full_fit.observable == "glucose"
    fit = full_fit.assign(
        replicates=full_fit.replicates.where(~glucose, 0),
        predicted=full_fit.predicted.where(~glucose, 0.552),
    )
    table = misses({"full": fit}).set_index("observable")
    assert table.miss["glucose"] == pytest.approx(0.1)
    assert table.miss.to_dict() == rmse_of(fit)
