import pytest

from mct1evo.analyses.fit.summary import cautions


@pytest.mark.parametrize(("made", "warned"), [(2, False), (13, True)])
def test_more_than_two_lactate_from_one_glucose_is_a_caution(full_fit, made, warned):
    fit = full_fit.assign(kappa_L=made * full_fit.kappa_G)
    assert ("one glucose in full (13)" in " ".join(cautions({"full": fit}))) == warned
