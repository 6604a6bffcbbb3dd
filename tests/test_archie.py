import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from petro_models import archie

fractions, exponents = st.floats(0.01, 1), st.floats(1, 5)


def test_pure_brine_has_the_resistivity_of_brine():
    assert archie.resistivity(1, 1, rw=0.07, m=1.7, n=2.4) == 0.07


def test_humble_formula_overshoots_the_brine_point():
    assert 1 / archie.formation_factor(1, **archie.HUMBLE) == pytest.approx(
        1.613, abs=5e-4
    )


def test_saturation_matches_fifty_digit_arithmetic():
    with mpmath.workdps(50):
        exact = (mpmath.mpf(0.62) * 0.05 / (mpmath.mpf(0.2) ** 2.15 * 20)) ** (
            1 / mpmath.mpf(2.3)
        )
    sw = archie.water_saturation(20, 0.2, rw=0.05, n=2.3, **archie.HUMBLE)
    assert sw == pytest.approx(float(exact), rel=1e-14)


@given(fractions, fractions, exponents, exponents, st.floats(0.3, 3))
def test_saturation_inverts_resistivity(sw, phi, m, n, a):
    rock = {"rw": 0.04, "m": m, "n": n, "a": a}
    rt = archie.resistivity(sw, phi, **rock)
    assert archie.water_saturation(rt, phi, **rock, outside="nan") == pytest.approx(sw)


@given(st.floats(0.01, 0.99), exponents)
def test_exponents_of_a_single_plug_come_back(fraction, exponent):
    factor = archie.formation_factor(fraction, m=exponent, a=0.8)
    index = archie.resistivity_index(fraction, n=exponent)
    assert archie.cementation_exponent(factor, fraction, a=0.8) == pytest.approx(
        exponent
    )
    assert archie.saturation_exponent(index, fraction) == pytest.approx(exponent)


def test_an_exponent_is_undefined_at_the_ends():
    assert np.isnan(archie.cementation_exponent([1, 2, 5], [1, 1, 0])).all()
    assert np.isnan(archie.saturation_exponent([1, 2, 5], [1, 1, 0])).all()


def test_below_the_wet_resistivity_no_saturation_will_do():
    assert archie.water_saturation(1, 0.2, rw=0.1) == 1
    assert np.isnan(archie.water_saturation(1, 0.2, rw=0.1, outside="nan"))


def test_no_brine_no_current():
    assert archie.resistivity([0, 1], [0.2, 0], rw=0.1).tolist() == [np.inf, np.inf]
    assert archie.water_saturation(np.inf, 0.2, rw=0.1) == 0


def test_a_plug_of_unit_area_and_length_has_its_resistance_as_resistivity():
    diameter = 2 / np.sqrt(np.pi)
    assert archie.plug_resistivity(7, length=1, diameter=diameter) == pytest.approx(7)
    assert archie.plug_resistivity(7, length=2, diameter=2 * diameter) == pytest.approx(
        14
    )
