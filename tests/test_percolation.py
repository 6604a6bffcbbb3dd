import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given
from hypothesis import strategies as st

from petro_models import archie, percolation

vertices = st.fixed_dictionaries(
    {
        "phi_min": st.floats(-0.2, 0.08),
        "sw_min": st.floats(-0.2, 0.25),
        "sigma_min": st.floats(-0.02, 0.06),
    }
)


@given(vertices)
def test_every_vertex_honours_the_brine_point(vertex):
    assert percolation.conductivity(1, 1, **vertex) == pytest.approx(1)


def test_a_vertex_at_the_origin_is_archie():
    rock = {"rw": 0.05, "m": 1.8, "n": 2.3, "a": 0.7}
    expected = archie.resistivity(0.4, 0.2, **rock)
    assert percolation.resistivity(0.4, 0.2, **rock) == pytest.approx(expected)


def test_eq_22c_by_hand():
    vertex = {"phi_min": 0.2, "sw_min": 0.5, "sigma_min": 0.1}
    sigma = percolation.conductivity(0.75, 0.4, **vertex, m=1.5, n=3, a=2)
    assert sigma == pytest.approx(0.1 + 0.9 * (1 / 8) * (1 / 8) / 2)


@given(vertices)
def test_less_brine_never_conducts_better(vertex):
    steps = np.linspace(0, 1, 41)
    sigma = percolation.conductivity(steps[:, None], steps, **vertex)
    assert (np.diff(sigma, axis=0) >= 0).all()
    assert (np.diff(sigma, axis=1) >= 0).all()
    assert (sigma >= 0).all()


@given(vertices, st.floats(0.3, 1), st.floats(0.1, 1), st.floats(1, 3), st.floats(1, 3))
def test_saturation_inverts_resistivity(vertex, sw, phi, m, n):
    rock = {"rw": 0.05, "m": m, "n": n, "a": 1.3, **vertex}
    rt = percolation.resistivity(sw, phi, **rock)
    assume(np.isfinite(rt))
    assert percolation.water_saturation(rt, phi, **rock) == pytest.approx(sw)


def test_saturation_beyond_either_end_of_the_model():
    rock, rt = {"rw": 1, **percolation.HAMADA}, [2, 100]  # the vertex caps Rt at 17
    assert percolation.water_saturation(rt, 0.25, **rock).tolist() == [1, 0.232]
    assert np.isnan(percolation.water_saturation(rt, 0.25, **rock, outside="nan")).all()


def test_a_rock_below_its_threshold_has_no_saturation_to_find():
    rock = {"rw": 0.1, "phi_min": 0.05}
    assert percolation.resistivity(1, 0.02, **rock) == np.inf
    assert percolation.water_saturation(50, 0.02, **rock) == 1
    assert np.isnan(percolation.water_saturation(50, 0.02, **rock, outside="nan"))


def test_a_negative_saturation_vertex_does_not_give_negative_water():
    assert percolation.water_saturation(1e6, 0.2, rw=0.1, sw_min=-0.2) == 0


def test_threshold_is_the_root_of_eq_8():
    phi, x, y = sp.Symbol("phi"), sp.Rational(-91, 1000), sp.Rational(-15, 1000)
    root = max(sp.solve(y + (1 - y) * ((phi - x) / (1 - x)) ** 2))
    assert percolation.threshold(-0.091, -0.015) == pytest.approx(
        float(root), rel=1e-13
    )
    assert percolation.threshold(0.03, 0) == 0.03
    assert np.isnan(percolation.threshold(0.03, 0.001))


def test_connected_brine_is_eq_17():
    phi, sw, x, y = 0.3, 0.6, 0.04, 0.15
    eq17 = (phi - x / (1 - x) * (1 - phi)) * (sw - y / (1 - y) * (1 - sw))
    assert percolation.connected_brine(sw, phi, phi_min=x, sw_min=y) == pytest.approx(
        eq17
    )


def test_the_m_surface_makes_archie_agree():
    phi = np.linspace(0.06, 0.9, 9)
    m = percolation.cementation_exponent(phi, phi_min=0.05)
    np.testing.assert_allclose(phi**m, ((phi - 0.05) / 0.95) ** 2)
    assert percolation.cementation_exponent(0.04, phi_min=0.05) == np.inf


def test_quadratic_coefficients_are_eq_8_multiplied_out():
    phi, vertex = np.linspace(0.2, 1, 5), percolation.WINSAUER
    expanded = np.polyval(percolation.quadratic_coefficients(**vertex), phi)
    np.testing.assert_allclose(expanded, percolation.conductivity(1, phi, **vertex))


def test_straight_tubes_are_wholly_efficient():
    sigma = percolation.efficiency_conductivity(0.5, 0.2, a0=0, b0=1)
    assert sigma == pytest.approx(0.1)
    index = percolation.generalised_index(5, 2)
    assert percolation.efficiency(index, 0.1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("angle", 2.105979),
        ("arithmetic", 7 / 3),
        ("geometric", 10.5 ** (1 / 3)),
        ("harmonic", 126 / 61),
    ],
)
def test_averages_of_three_exponents(method, expected):
    assert percolation.average_exponent([1.5, 2, 3.5], method) == pytest.approx(
        expected
    )


def test_a_level_line_and_an_upright_one_average_to_45_degrees():
    assert percolation.average_exponent([0, np.inf]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(([],), "empty"), (([2, -1],), "n = -1"), (([2], "median"), "choose from")],
)
def test_what_cannot_be_averaged(arguments, message):
    with pytest.raises(ValueError, match=message):
        percolation.average_exponent(*arguments)
