"""Glover's numbers, against values computed independently."""

import pytest

from petro_models import claims, datasets, lab_errors


@pytest.fixture(scope="module")
def ledger():
    return claims.table("glover").set_index("statement")


@pytest.mark.parametrize(
    ("statement", "value", "verdict"),
    [
        ("Mean of m with a free", 2.06218, "reproduced"),
        ("Standard deviation of m with a free", 0.40403, "reproduced"),
        ("Mean of a", 1.08134, "reproduced"),
        ("R² of the line for the change in m", 0.80051, "reproduced"),
        ("R² of the parabola for the gain in R²", 0.99539, "reproduced"),
        ("Change in hydrocarbon in place if m is 11 % too high, %", -6.251, "differs"),
        ("Change in hydrocarbon in place if m is 11 % too low, %", 5.204, "differs"),
        ("a if the plug is at 20 °C and the brine at 25", 1.1203, "differs"),
        ("A plug's m at φ = 0.005, if porosity is 0.02 too high", 3.016, "reproduced"),
        ("A plug's m at φ = 0.3, if porosity is 0.02 too high", 2.219, "differs"),
        ("Every plug's a, if porosity is 20 % too high", 1.466495, "reproduced"),
    ],
)
def test_recomputed_values(ledger, statement, value, verdict):
    row = ledger.loc[statement]
    assert (row.recomputed, row.verdict) == (pytest.approx(value, rel=2e-4), verdict)


def test_the_whole_summary_of_table_2_is_reproduced(ledger):
    assert ledger.verdict[ledger["where"] == "Table 2"].tolist() == ["reproduced"] * 15


def test_a_value_at_an_unstated_porosity_is_not_called_wrong(ledger):
    row = ledger.loc["A plug's m at low porosity, if porosity is 20 % too high"]
    assert row.verdict == "untestable"


def test_nacatoch_passes_a_blunt_check_and_its_two_lines_nearly_coincide():
    check = lab_errors.quality_check(datasets.nacatoch())
    assert not check.differs_from_one
    assert check.intervals["porosity_error"][1] > 0.1
    assert check.values["m"] == pytest.approx(check.m_archie, abs=0.05)


def test_a_fit_fails_only_for_an_offset_or_scatter_in_porosity(ledger):
    fits = ledger[ledger["where"] == "Discussion"]
    failed = fits.index[fits.verdict == "differs"].str.partition("despite ")
    assert [cause for _, _, cause in failed] == [
        "porosity 0.02 too high",
        "scatter of 0.015 in porosity",
    ]
