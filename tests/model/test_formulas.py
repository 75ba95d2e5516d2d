"""A formula is text: it is read rightly, or refused in one line."""

import math
import random
import re

import pytest

import mct1evo
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.errors import InputError
from mct1evo.model.expressions import coefficients, evaluated, name
from mct1evo.model.formulas import parse
from mct1evo.running.command import snakemake_options
from mct1evo.study.command_line import setting
from mct1evo.study.study import Study

VALUES = {"x": 0.7, "a": 1.9, "b": 0.3}
PYTHON = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt, "min": min, "max": max}
PYTHON["hill"] = lambda level, half, n: max(level, 0) ** n / (half**n + max(level, 0) ** n)


def meaning(word):
    if word not in VALUES:
        raise LookupError("unknown name")
    return name(word)


def random_formula(rng, depth):
    if not depth:
        return rng.choice([*VALUES, "2", "0.5", "1e-1", "0", "1"])
    a, b = (random_formula(rng, rng.randrange(depth)) for _ in range(2))
    forms = ["{} + {}", "{} - {}", "{} * {}", "({}) / (2 + ({})^2)", "-{} * ({})", "({})^2 - {}"]
    forms += ["min({}, {})", "max({}, {}, b)", "exp(-({})^2) * {}", "log(1 + ({})^2) + {}"]
    forms += ["sqrt(a + ({})^2)^b - {}", "hill({}, a, 2 + b) * {}", "2^-b^2 * {} + {}"]
    return rng.choice(forms).format(a, b)


def test_random_formulas_have_the_value_that_python_gives():
    rng, polynomials = random.Random(0), 0
    for text in (random_formula(rng, 4) for _ in range(400)):
        expected = eval(text.replace("^", "**"), PYTHON | VALUES)
        formula = parse(text, meaning).value
        assert evaluated([formula], VALUES)[0] == pytest.approx(expected, abs=1e-9), text
        if 0 < formula.degree < 9:
            terms = enumerate(evaluated(coefficients(formula, 9), VALUES))
            assert sum(c * VALUES["x"] ** n for n, c in terms) == pytest.approx(expected, abs=1e-9)
            polynomials += 1
    assert polynomials > 30


def test_mangled_formulas_are_read_or_refused_in_one_line():
    rng, refused = random.Random(1), 0
    pieces = [*"()+-*/^,. _'\"[]:=\\\n\0é%@", "lambda", "if", "__import__", "1e999", "9" * 400]
    pieces += ["**", "//", "1j", "True", "not ", "hill", "0x", "...", "a.b", "(" * 250, "-" * 900]
    for _ in range(3000):
        text = random_formula(rng, 3)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(pieces) + text[at + rng.randrange(3) :]
        try:
            assert parse(text, meaning).value.names <= {*VALUES}
        except InputError as error:
            assert "\n" not in str(error) and len(str(error)) < 200
            refused += 1
    assert 2000 < refused < 3000


def opened(folder, variant, **more):
    return Study.open(folder, {"variants": {"mine": variant}} | more)


@pytest.mark.parametrize(
    ("variant", "message"),
    [
        ({"death": "d^2 + gama_G"}, "rates.death: at character 7, `gama_G`: .*mean gamma_G"),
        ({"death": "2 x"}, "rates.death: at character .*the \\* in 2\\*x"),
        ({"death": "d * (cells"}, "rates.death: at character 5: this is no formula"),
        ({"death": "__import__('os')"}, 'at character 12: "\'" has no place'),
        ({"death": "d.real"}, "`d.real`: a formula may hold"),
        ({"death": "hill(d, 1)"}, "hill takes 3 arguments"),
        ({"death": "d / (1 - 1)"}, "no finite number"),
        ({"death": "growth", "growth": "death"}, "growth → death → growth"),
        ({"death": "d + " * 300 + "d"}, "1201 characters, and a formula may have 1000"),
        ({"death": "exp(" * 45 + "d" + ")" * 45}, "nested more than 40 deep"),
        ({"dying": "d"}, "unknown rate 'dying'"),
    ],
)
def test_a_bad_rate_is_refused_with_its_key_and_place(tmp_path, variant, message):
    with pytest.raises(InputError, match=f"^config: variants.mine.*{message}"):
        opened(tmp_path, {"rates": variant})


@pytest.mark.parametrize(
    ("states", "message"),
    [
        ({"s": {"start": "cells", "change": 1}}, "s.start: .*only numbers and parameters"),
        ({"lactate": {"change": 1}}, "means something else"),
        ({"lambda": {"change": 1}}, "means something else"),
        ({f"s{n}": {"change": 1} for n in range(7)}, "there are 7, and a variant may have 6"),
    ],
)
def test_a_bad_state_is_refused(tmp_path, states, message):
    with pytest.raises(InputError, match=f"^config: variants.mine.states.*{message}"):
        opened(tmp_path, {"states": states})


@pytest.mark.parametrize(
    ("rates", "place"),
    [
        ({"growth": "growth - 0.1 * x^3"}, "rates.growth: at character 16, `x^3`"),
        ({"signalling": "0.1 * exp(-x)"}, "rates.signalling: at character 7, `exp(-x)`"),
        ({"fluctuation": "beta * x"}, "rates.fluctuation: at character 8, `x`"),
    ],
)
def test_what_does_not_stay_gaussian_is_offered_the_grid(tmp_path, rates, place):
    message = f"variants.mine.{re.escape(place)}.*grid solver"
    with pytest.raises(InputError, match=message):
        opened(tmp_path, {"rates": rates}, calibrations={"full": {"variant": "mine"}})
    with pytest.raises(InputError, match=message):
        mct1evo.simulate("full", variant="mine", settings={"variants": {"mine": {"rates": rates}}})


@pytest.mark.parametrize("line", ["[{}]", "{{<<: [{}]}}"])
def test_nested_aliases_are_refused_before_they_are_written_out(tmp_path, line):
    entries = ["a0: &a0 {k: 1}"]
    entries += [f"a{n}: &a{n} {line.format(', '.join([f'*a{n - 1}'] * 9))}" for n in range(1, 13)]
    (file := tmp_path / "flood.yaml").write_text("\n".join(entries))
    flow = f"seed={{{', '.join(entries)}}}"
    mct1evo.init(tmp_path)
    for read in (
        lambda: read_mapping(file),
        lambda: setting(flow),
        lambda: snakemake_options(["--config", flow], tmp_path),
    ):
        with pytest.raises(InputError, match="with its aliases"):
            read()
