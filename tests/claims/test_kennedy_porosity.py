"""Table H.1 against independent values, and the prose that rests on them."""

import numpy as np
import pytest

from petro_models import archie, claims, datasets, fitting, percolation


def test_table_h1_is_as_printed():
    core = datasets.nacatoch()
    assert core.plug.tolist() == list(range(1, 73))
    assert core.plug[core.uncertain].tolist() == [50, 55, 59, 62]
    assert core.phi.sum() == pytest.approx(18.529, abs=1e-9)
    assert core.formation_factor.sum() == pytest.approx(1581.720, abs=1e-9)
    m = archie.cementation_exponent(core.formation_factor, core.phi)
    assert (m.mean(), m.std()) == pytest.approx((2.011382, 0.167717), abs=1e-6)


@pytest.mark.parametrize(
    ("statement", "value", "verdict"),
    [
        ("SSR of Archie's law with m = 2", 0.0167671, "differs"),
        ("SSR of eq 8 at the printed vertex", 0.0165470, "differs"),
        ("SSR of Archie's law at its best m", 0.0166592, "differs"),
        ("Best m, with a = 1", 2.013074, "differs"),
        ("Slope a₀ of efficiency against φ", 0.863001, "reproduced"),
        ("Intercept b₀ of efficiency against φ", 0.038219, "reproduced"),
        ("Eq 8 at the printed vertex has a smaller SSR than m = 2", 1, "reproduced"),
        ("A free quadratic meets the porosity axis above zero", 1, "reproduced"),
    ],
)
def test_recomputed_values(statement, value, verdict):
    row = claims.table("kennedy", "porosity").set_index("statement").loc[statement]
    assert (row.recomputed, row.verdict) == (pytest.approx(value, rel=1e-5), verdict)


def test_the_order_that_the_chapter_describes():
    models = ["winsauer", "pptt", "archie", "threshold"]
    table = fitting.compare(datasets.nacatoch(), models, space="conductivity")
    assert table.ssr.sort_values().index.tolist() == models


def fit(model):
    return fitting.fit(datasets.nacatoch(), model, space="conductivity")


@pytest.mark.parametrize(
    ("model", "printed"),
    [
        ("archie", {"m": 1.995}),
        ("threshold", {"phi_min": -0.002}),
        ("pptt", percolation.NACATOCH),
    ],
)
def test_printed_parameters_are_within_two_standard_errors(model, printed):
    ours = fit(model)
    for name, value in printed.items():
        assert abs(ours.params[name] - value) < 2 * ours.stderr[name]


def test_the_plugs_show_no_threshold():
    threshold, pptt = fit("threshold"), fit("pptt")
    assert abs(threshold.params["phi_min"]) < threshold.stderr["phi_min"]
    assert 0 < pptt.params["sigma_min"] < 2 * pptt.stderr["sigma_min"]
    assert pptt.correlation.iloc[0, 1] > 0.9


def test_the_curvature_comes_mostly_from_the_brine_point():
    core = datasets.nacatoch()
    free = np.polyfit(core.phi, 1 / core.formation_factor, 2)
    assert free[0] < percolation.quadratic_coefficients(**fit("pptt").params)[0] / 2


def test_no_single_row_explains_the_printed_sum():
    core = datasets.nacatoch()
    squares = (1 / core.formation_factor - core.phi**2) ** 2
    assert 0.015234 not in (squares.sum() - squares).round(6).tolist()
