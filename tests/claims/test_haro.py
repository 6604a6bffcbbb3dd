"""Haro's numbers, against values computed independently."""

import pytest

from petro_models import claims


@pytest.fixture(scope="module")
def ledger():
    return claims.table("haro").set_index("statement")


@pytest.mark.parametrize(
    ("start", "value", "verdict"),
    [
        ("R² between measured F", 0.88507, "reproduced"),
        ("R² with δ found", 1, "reproduced"),
        ("R² with ε found", 1, "reproduced"),
        ("Mean δ", 99.9544, "differs"),
        ("Spread of δ", 7.4284, "differs"),
        ("δ of a straight fracture", 180, "reproduced"),
        ("b at Sw", 1, "reproduced"),
    ],
)
def test_haros_recomputed_values(ledger, start, value, verdict):
    (row,) = ledger[ledger.index.str.startswith(start)].itertuples()
    assert (row.recomputed, row.verdict) == (pytest.approx(value, rel=1e-5), verdict)


def test_nothing_about_the_cored_well_can_be_tested(ledger):
    assert set(ledger.verdict[ledger.topic == "well"]) == {"untestable"}
