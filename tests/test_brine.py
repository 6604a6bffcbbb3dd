import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from petro_models import brine

temperatures = st.floats(0, 374)


def test_one_molal_brine_at_25_degrees():
    assert brine.conductivity(1, 25) == pytest.approx(8.2729, abs=5e-5)


def test_it_agrees_with_measured_brine_to_five_percent():
    # CRC Handbook of Chemistry and Physics, page 5-71, at second hand: NaCl at 20 °C.
    mass_percent = np.array([0.5, 1, 2, 5, 10, 15, 20])
    millisiemens_per_cm = np.array([8.2, 16.0, 30.2, 70.1, 126, 171, 204])
    sigma = brine.conductivity(brine.molality(1e4 * mass_percent), 20)
    assert sigma == pytest.approx(millisiemens_per_cm / 10, rel=0.05)


def test_salt_and_heat_both_raise_conductivity_throughout_the_range():
    c, t = (np.linspace(*ends, 40) for ends in brine.SEN_GOODE_RANGE.values())
    sigma = brine.conductivity(c[:, None], t)
    assert (sigma[0] == 0).all()
    assert (np.diff(sigma, axis=0) > 0).all()
    assert (np.diff(sigma[1:], axis=1) > 0).all()


@pytest.mark.parametrize("molality", [0.001, 0.1, 1])
def test_arps_agrees_with_sen_and_goode_up_to_boiling(molality):
    t = np.linspace(20, 100, 9)
    rw = 1 / brine.conductivity(molality, t)
    assert brine.arps(rw[0], measured_at=20, temperature=t) == pytest.approx(
        rw, rel=0.04
    )


def test_arps_matches_its_fahrenheit_form():
    rw = brine.arps(0.1, measured_at=25, temperature=100)
    assert rw == pytest.approx(0.1 * (77 + 6.77) / (212 + 6.77), rel=1e-3)


@given(temperatures, temperatures)
def test_arps_round_trip(first, second):
    there = brine.arps(0.3, measured_at=first, temperature=second)
    assert brine.arps(there, measured_at=second, temperature=first) == pytest.approx(
        0.3
    )


def test_a_mole_of_salt_in_a_kilogram_of_water():
    assert brine.molality(1e6 * 58.44 / 1058.44) == pytest.approx(1)


def test_extrapolation_warns_once_and_names_the_value():
    with pytest.warns(UserWarning, match="molality = 6 .* temperature = 5 ") as caught:
        sigma = brine.conductivity([[1], [6]], [5, 25])
    assert len(caught) == 1
    assert np.isfinite(sigma).all()


def test_a_null_temperature_is_a_gap_and_not_an_extrapolation():
    with pytest.warns(UserWarning, match="1 of 3 values of temperature") as caught:
        sigma = brine.conductivity(1, [25, -999.25, 30])
    assert len(caught) == 1
    assert np.isnan(sigma).tolist() == [False, True, False]


def test_a_series_stays_a_series_and_keeps_its_gaps():
    t = pd.Series([25, np.nan], index=[1000, 1001])
    for result in (
        brine.conductivity(1, t),
        brine.arps(1, measured_at=20, temperature=t),
    ):
        assert result.isna().to_dict() == {1000: False, 1001: True}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: brine.conductivity(35_000, 25), "molality = 35000"),
        (lambda: brine.conductivity(1, -30), "temperature = -30"),
        (lambda: brine.molality(1e6), "ppm = 1e"),
        (lambda: brine.arps(0, measured_at=20, temperature=30), "rw = 0"),
        (lambda: brine.arps(1, measured_at=-21.5, temperature=30), "measured_at"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
