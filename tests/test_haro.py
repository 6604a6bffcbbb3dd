import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from petro_models import archie, datasets, fitting, haro

FRACTIONS = st.floats(1e-3, 0.999)


def test_the_example_well():
    assert haro.coefficient(88) == pytest.approx(1.439557, abs=1e-6)
    assert haro.exponent(88) == pytest.approx(2.045455, abs=1e-6)
    rock = {"rw": 1, **haro.EXAMPLE_WELL}
    assert haro.resistivity(1, 0.25, **rock) == pytest.approx(24.53099, abs=1e-5)
    sw = haro.water_saturation([50, 100, 500], 0.25, **rock)
    assert sw == pytest.approx([0.578251, 0.377767, 0.151620], abs=1e-6)


@pytest.mark.parametrize(("rt", "delta", "zeta"), [(30, 102, 47), (4e4, 40, 80)])
def test_the_six_equations_solved_together_in_high_precision(rt, delta, zeta):
    def equations(sw, epsilon):
        a, b = (1 / mpmath.sin(mpmath.radians(x) / 2) for x in (delta, epsilon))
        power = a * b * 0.1 / (mpmath.mpf(0.2) ** (mpmath.mpf(180) / delta) * rt)
        tangents = mpmath.tan(mpmath.radians(zeta)) * mpmath.tan(
            epsilon * mpmath.pi / 360
        )
        return 180 / epsilon * mpmath.log(sw) - mpmath.log(power), tangents * (
            1 - sw
        ) - 1

    with mpmath.workdps(40):
        sw, epsilon = map(float, mpmath.findroot(equations, (0.4, 180 - 1.7 * zeta)))
    found = haro.water_saturation(rt, 0.2, rw=0.1, delta=delta, zeta=zeta)
    assert found == pytest.approx(sw, abs=1e-10)
    assert haro.saturation_angle(sw, zeta=zeta) == pytest.approx(epsilon)


@given(FRACTIONS, FRACTIONS)
def test_straight_paths_conduct_by_their_volume(sw, phi):
    rt = haro.resistivity(sw, phi, rw=1, delta=180, zeta=0)
    assert rt == pytest.approx(1 / (phi * sw))


@given(FRACTIONS, FRACTIONS, st.floats(40, 180), st.floats(0, 80))
def test_it_is_archies_law_with_its_own_coefficients(sw, phi, delta, zeta):
    angles = [delta, haro.saturation_angle(sw, zeta=zeta)]
    (a, b), (m, n) = haro.coefficient(angles), haro.exponent(angles)
    rt = haro.resistivity(sw, phi, rw=0.1, delta=delta, zeta=zeta)
    assert rt == pytest.approx(archie.resistivity(sw, phi, rw=0.1, a=a * b, m=m, n=n))


@pytest.mark.parametrize("zeta", [0, 10, 45, 80, 87])
def test_the_index_falls_steadily_from_infinity_to_one(zeta):
    index = haro.resistivity_index(np.linspace(0, 1, 2001), zeta=zeta)
    assert (index[0], index[-1]) == (np.inf, 1)
    assert (np.diff(index) < 0).all()
    ends = haro.saturation_angle([0, 1], zeta=zeta)
    assert ends == pytest.approx([180 - 2 * zeta, 180])


def test_an_insulator_is_dry():
    assert haro.water_saturation(np.inf, 0.2, rw=1, delta=90, zeta=45) == 0


@pytest.mark.parametrize("angle", [60, 90, 135, 180, 270])
def test_the_corner_field_solves_laplace_and_no_current_crosses_a_wall(angle):
    def at(field, z):
        return field(np.abs(z), np.degrees(np.angle(z)) % 360, angle=angle)

    z, h = 0.8 * np.exp(1j * np.radians(angle * np.linspace(0.1, 0.9, 9))), 1e-4
    steps = (h, -h, 1j * h, -1j * h, 0)
    east, west, north, south, here = (at(haro.corner_potential, z + d) for d in steps)
    assert (east + west + north + south - 4 * here) / h**2 == pytest.approx(0, abs=1e-5)
    rise = at(haro.corner_stream, z + 1j * h) - at(haro.corner_stream, z - 1j * h)
    assert rise == pytest.approx(east - west, abs=1e-10)  # Cauchy and Riemann
    assert haro.corner_stream(0.8, [0, angle], angle=angle) == pytest.approx([0, 0])


@given(FRACTIONS, st.floats(5, 180))
def test_a_plug_gives_back_its_delta(phi, delta):
    factor = haro.formation_factor(phi, delta=delta)
    assert haro.plug_delta(factor, phi) == pytest.approx(delta, abs=1e-8)


@given(FRACTIONS, st.floats(0, 85))
def test_a_reading_gives_back_its_epsilon_and_zeta(sw, zeta):
    index, epsilon = (
        f(sw, zeta=zeta) for f in (haro.resistivity_index, haro.saturation_angle)
    )
    assert haro.plug_epsilon(index, sw) == pytest.approx(epsilon, abs=1e-8)
    assert haro.plug_zeta(index, sw) == pytest.approx(zeta, abs=1e-6)


@pytest.mark.parametrize("angle", [haro.plug_delta, haro.plug_epsilon, haro.plug_zeta])
def test_no_angle_fits_an_end_point_an_insulator_or_better_than_straight_tubes(angle):
    ratio, fraction = [9, 1, 9, np.inf, 3.9, np.nan], [0, 1, 1, 0.25, 0.25, 0.25]
    assert np.isnan(angle(ratio, fraction)).all()
    assert np.isnan(angle(3.9, 0.25))


def test_nacatoch_plug_by_plug():
    core = datasets.nacatoch()
    delta = haro.plug_delta(core.formation_factor, core.phi)
    assert (delta.mean(), delta.std()) == pytest.approx((99.9544, 7.4284), abs=1e-4)
    assert (delta.min(), delta.max()) == pytest.approx((85.83, 123.93), abs=5e-3)


def test_nacatoch_with_one_angle():
    core = datasets.nacatoch()
    fit = fitting.fit(core, "haro", space="conductivity")
    assert fit.params == pytest.approx({"delta": 100.5855}, abs=1e-4)
    assert fit.ssr == pytest.approx(0.0151333, abs=1e-7)
    for space, loo in [
        ("conductivity", 0.015644),
        ("log", 4.677),
        ("resistivity", 3609),
    ]:
        table = fitting.compare(core, ["haro"], space=space)
        assert table.loo_ssr["haro"] == pytest.approx(loo, rel=1e-4)


@pytest.mark.parametrize("space", ["log", "conductivity", "resistivity"])
@pytest.mark.parametrize(("delta", "zeta"), [(88, 35), (50, 75), (170, 12)])
def test_a_fit_to_drained_plugs_finds_both_angles(space, delta, zeta):
    phi, sw = np.repeat([0.1, 0.2, 0.3], 4), np.tile([1, 0.7, 0.5, 0.3], 3)
    core = pd.DataFrame({"plug": phi, "phi": phi, "sw": sw})
    core["formation_factor"] = haro.formation_factor(phi, delta=delta)
    core["resistivity_index"] = haro.resistivity_index(sw, zeta=zeta)
    params = fitting.fit(core, "haro", space=space).params
    assert params == pytest.approx({"delta": delta, "zeta": zeta})
    rt = core.formation_factor * core.resistivity_index
    np.testing.assert_allclose(haro.water_saturation(rt, phi, rw=1, **params), sw, 1e-6)


def test_the_average_angle_follows_the_current_and_counts_pores_alike():
    assert haro.average_angle([70, 70, 70], [1, 5, 9]) == pytest.approx(70)
    assert haro.average_angle([[60, 180], [100, 20]], [[1, 1], [900, 0]]) == 110
    assert np.isnan(haro.average_angle([60, np.nan], [1, 1]))


@pytest.mark.parametrize(
    ("angles", "current", "message"),
    [
        ([60, 90], [1], "one shape"),
        ([], [], "not empty"),
        ([60, 90], [0, 0], "0 on every path"),
        ([60, 90], [1, -1], "current_density = -1"),
        ([60, 190], [1, 1], "angles = 190"),
    ],
)
def test_the_average_angle_names_what_is_wrong(angles, current, message):
    with pytest.raises(ValueError, match=message):
        haro.average_angle(angles, current)


@pytest.mark.parametrize(
    ("name", "value"), [("delta", 0), ("delta", 181), ("zeta", 90), ("zeta", -1)]
)
def test_an_impossible_angle_is_named(name, value):
    with pytest.raises(ValueError, match=f"{name} = {value} is outside"):
        haro.water_saturation(9, 0.2, rw=1, **{**haro.EXAMPLE_WELL, name: value})
